/** What a generator holds while it is not running. lower/code/generators.ts says how it is kept. */
import { offsetOf } from '../../compiler/backends/bytecode/sizes.js'
import { isGenerator } from '../../compiler/check/model/types.js'
import { FINISHED, RUNNING } from '../../compiler/lower/code/generators.js'
import { closureShapeOf, closuresOf } from '../../compiler/lower/memory/layouts.js'
import { string } from './operators.js'
import type { Stack } from './stack.js'
import type { Named, Value } from './values.js'

/** Its state, and then its variables. Gives nothing for any other value. */
export function insideGenerator(stack: Stack, value: Value): Named[] | undefined {
  const { reader, program } = stack
  const { lowering, procedures } = program
  const box = isGenerator(value.type) ? Number(reader.scalarOf(value)) : 0
  if (box === 0 || !isGenerator(value.type)) return undefined
  const [source] = closuresOf(lowering, value.type).find(([, selector]) => selector === reader.word(box)) ?? []
  if (!source?.generator) return undefined
  const { layout, positions } = closureShapeOf(lowering, source)
  const fieldAt = (position: number): number => box + offsetOf(layout, [position])
  const state = reader.word(fieldAt(positions.get('state')!))
  const words = state === FINISHED ? 'finished' : state === RUNNING ? 'running' : state === 0 ? 'not started' : 'paused'
  const heading = { name: '(state)', value: string(`${source.name}, ${words}`) }
  const facts = procedures.get(source)
  if (!facts || state === FINISHED) return [heading]
  if (state !== 0) {
    const addresses = fieldAt(layout.fields.findIndex((field) => field.layout === facts.addresses))
    return [heading, ...stack.live(facts.variables, addresses)]
  }
  const kept = source.generator.kept.map((variable) => ({
    name: variable.name,
    value: { type: variable.type, address: fieldAt(positions.get(variable)!) },
  }))
  return [heading, ...kept]
}
