import fs from 'node:fs'
import path from 'node:path'
import { ROOT, xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { CASES, FILES } from './cases.js'

export const EXAMPLES = path.join(ROOT, 'examples')
export const names = Object.keys(CASES)

export const runOnVm = (name, args, options) => xxvm(['run', path.join(EXAMPLES, name), ...args], options)

/** `run(name, args, options)` starts an example. Takes the first `most` cases of each, and gives the pictures written. */
export function assertCases(t, run, most = Infinity) {
  const images = []
  for (const name of names) {
    for (const { args = [], input = '', writes, ...expected } of CASES[name].slice(0, most)) {
      const cwd = scratchFolder(FILES)
      const result = run(name, args, { cwd, input })
      const title = [name, ...args].join(' ')
      for (const [part, wanted] of Object.entries({ status: 0, stdout: '', stderr: '', ...expected })) {
        t[wanted instanceof RegExp ? 'match' : 'equal'](result[part], wanted, `${title}: ${part}`)
      }
      if (writes) images.push(fs.readFileSync(path.join(cwd, writes)))
    }
  }
  return images
}
