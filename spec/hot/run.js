import { compileToBytecode } from '../../build/compiler/pipeline.js'
import { createInstance } from '../../build/vm/index.js'
import { NODE_ENGINE } from '../../build/vm/node-engine.js'
import { countingModules } from './modules.js'

export function compile(contents) {
  const { output, diagnostics } = compileToBytecode({ path: 'test.xx', contents })
  if (!output) throw new Error(diagnostics[0].message)
  return output
}

/** Gives what the program printed, how it ended, and the number of modules that were compiled for it. */
export function run(program, options) {
  let output = ''
  let outcome
  const write = (_, bytes) => ((output += Buffer.from(bytes)), 0)
  const instance = createInstance(program, {
    host: { streams: { write, read: () => 0 }, engine: NODE_ENGINE },
    ...options,
  })
  const modules = countingModules(() => (outcome = instance.run()))
  return { output, outcome, modules }
}
