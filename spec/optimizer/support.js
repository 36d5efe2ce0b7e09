import { lower } from '../../build/compiler/lower/index.js'
import { optimize } from '../../build/compiler/optimize/index.js'
import { dominatorsOf, flowOf, loopsOf } from '../../build/compiler/ir/flow.js'
import { check } from '../../build/compiler/pipeline.js'
import { runBytecode, verifiedBytecode } from '../support/in-memory.js'

/** Gives a function from the optimiser's options, or none, to a fresh module. */
export function modulesOf(source) {
  const { program, diagnostics } = check({ path: 'test.xx', contents: source })
  if (!program) throw new Error(diagnostics.map(({ message }) => message).join('\n'))
  return (options) => {
    const module = lower(program)
    if (options) optimize(module, options)
    return module
  }
}

export const run = (module, options) => runBytecode(verifiedBytecode(module), { jit: 'off', ...options })

export const procedureNamed = (module, name) => module.procedures.find((procedure) => procedure.name === name)

export const instructionsOf = ({ blocks }) => blocks.flatMap(({ instructions }) => instructions)

/** How many instructions can take memory, in the procedure and in all that it calls. */
export function allocationsUnder(module, name) {
  const reached = new Set([procedureNamed(module, name)])
  let count = 0
  for (const procedure of reached) {
    for (const { op, callee } of instructionsOf(procedure)) {
      if (op === 'call') reached.add(callee)
      if (['allocate', 'unique', 'share'].includes(op)) count++
    }
  }
  return count
}

/** The instructions of each loop that holds no other, in the order that the loops are written. */
export function innerLoopsOf(procedure) {
  const flow = flowOf(procedure)
  const { all, innermost } = loopsOf(flow, dominatorsOf(flow))
  const blocksOf = (loop) => procedure.blocks.filter((block) => innermost[flow.numbers.get(block)] === loop)
  return all
    .filter((loop) => !all.some(({ parent }) => parent === loop))
    .map(blocksOf)
    .sort((a, b) => procedure.blocks.indexOf(a[0]) - procedure.blocks.indexOf(b[0]))
    .map((blocks) => instructionsOf({ blocks }))
}
