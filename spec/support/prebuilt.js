// Compiles as `xxvm run` does, with the prebuilt library in dist/.
import fs from 'node:fs'
import path from 'node:path'
import { verifyProgram } from '../../build/bytecode/verify.js'
import { optimize } from '../../build/compiler/optimize/index.js'
import { compileForRunning } from '../../build/compiler/prebuilt/index.js'
import { PrebuiltLibrary } from '../../build/compiler/prebuilt/library.js'

const DIST = path.join(import.meta.dirname, '../../dist')

let library

function openLibrary() {
  const name = fs.readdirSync(DIST).find((each) => each.startsWith('prebuilt-'))
  if (!name) throw new Error('the prebuilt library is missing: `npm run prepare` makes it')
  const text = fs.readFileSync(path.join(DIST, name), 'latin1')
  return new PrebuiltLibrary((start, end) => text.slice(start, end))
}

export function compileWithPrebuilt(source, optimizes) {
  const { output: runnable, ...checked } = compileForRunning(source, {}, (library ??= openLibrary()))
  if (!runnable) return checked
  // The command links a program for its trial before it optimises it, and that must leave no trace.
  let { program } = runnable.link()
  if (optimizes) {
    // Left to itself, the optimiser passes over code that runs once, which is most of a small program.
    runnable.optimizeWith((module, options) => optimize(module, { ...options, everything: true }))
    ;({ program } = runnable.link())
  }
  verifyProgram(program)
  return { ...checked, output: program }
}
