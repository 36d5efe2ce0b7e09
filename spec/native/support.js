import fs from 'node:fs'
import path from 'node:path'
import { execute, xxvm } from '../support/command.js'
import { findFault } from '../support/markers.js'
import { testOf } from '../support/programs.js'
import { scratchFolder } from '../support/scratch.js'

export const fixturePath = (name) => path.join(import.meta.dirname, 'fixtures', name)

/** The named fixtures, as `workspace` takes files. */
export const fixtures = (...names) =>
  Object.fromEntries(names.map((name) => [name, fs.readFileSync(fixturePath(name))]))

/** A new folder that holds `files`, and the ways to work in it. */
export function workspace(files) {
  const cwd = scratchFolder(files)
  const pathOf = (name) => path.join(cwd, name)
  return {
    pathOf,
    names: () => fs.readdirSync(cwd).sort(),
    read: (name) => fs.readFileSync(pathOf(name), 'utf8'),
    write: (name, text, mode) => fs.writeFileSync(pathOf(name), text, { mode }),
    xxvm: (words, env) => xxvm(words, { cwd, env }),
    build: (words, env) => xxvm(['build', ...words], { cwd, env: { CXX: undefined, ...env } }),
    run: (file, words = [], options) => execute(file, words, { cwd, ...options }),
  }
}

export const SILENT_SUCCESS = { status: 0, stdout: '', stderr: '' }

export const printed = (stdout) => ({ ...SILENT_SUCCESS, stdout })

/** Asserts that a run of a fixture met the markers in it. */
export function assertMarkers(t, fixture, result, title) {
  t.equal(findFault(testOf(fixturePath(fixture)), result), undefined, title)
}
