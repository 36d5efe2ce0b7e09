/** Runs a program, and posts what it prints as it goes. It is given no files. */
import { compileToBytecode } from '../../../src/compiler/pipeline.js'
import { hostOf } from '../../../src/embed/host.js'
import { createInstance, missingForeigns, renderFault } from '../../../src/vm/index.js'
import { diagnosticsText, NO_IMPORTS, PATH } from './compiling.js'
import { Output } from './output.js'

export interface Ran {
  ending: 'refused' | 'fault' | 'exit'
  status: number
  /** Milliseconds. */
  compiling: number
  running: number
}

const MAX_MEMORY = 512 * 2 ** 20

export function run(contents: string, args: string[], stdin: string): Ran {
  const output = new Output()
  const start = performance.now()
  const compiled = compileToBytecode({ path: PATH, contents }, NO_IMPORTS)
  const compiling = performance.now() - start
  const { output: program } = compiled
  output.say('compiler', diagnosticsText(compiled))
  const missing = program ? missingForeigns(program, () => false) : []
  for (const { name } of missing) output.say('errors', `error: nothing supplies the extern procedure '${name}' here\n`)
  if (!program || missing.length > 0) return { ending: 'refused', status: 0, compiling, running: 0 }

  const granted = hostOf({ args, stdin }, output)
  const host = { ...granted, sleep: (seconds: number) => (output.flush(), granted.sleep!(seconds)) }
  const outcome = createInstance(program, { host, maxMemory: MAX_MEMORY, startsSmall: true }).run()
  output.flush()
  const running = performance.now() - start - compiling
  if (outcome.kind === 'return' || outcome.kind === 'exit')
    return {
      ending: 'exit',
      status: (outcome.kind === 'exit' ? outcome.status : outcome.value) & 0xff,
      compiling,
      running,
    }
  output.say('errors', outcome.kind === 'fault' ? renderFault(outcome.fault) : outcome.message)
  return { ending: 'fault', status: 0, compiling, running }
}
