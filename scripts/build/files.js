import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))
export const SOURCE = join(ROOT, 'src')
export const MODULES = join(ROOT, 'build')
export const DIST = join(ROOT, 'dist')

/** The files that went into each bundle, for the tests. */
export const BUNDLE_CONTENTS = join(MODULES, 'bundles.json')

/** The full path of every file under a folder. */
export function filesUnder(folder) {
  if (!existsSync(folder)) return []
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)) : [join(folder, entry.name)],
  )
}

/** Replaces a file in one step, so that a program that starts during a build never loads half of it. */
export function writeOutput(path, text, mode = 0o644) {
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return
  mkdirSync(dirname(path), { recursive: true })
  const temporary = `${path}.${process.pid}`
  writeFileSync(temporary, text, { mode })
  renameSync(temporary, path)
}

export function removeAll(paths) {
  for (const path of paths) rmSync(path, { force: true })
}
