/**
 * Finds the jumps that only choose between values, as a minimum or a `?:` does. V8 would keep them as branches, and a
 * branch that depends on data is often mispredicted; `select` is not.
 */
import type { Instruction } from '../../bytecode/instructions.js'
import { writeOperation, writeTest } from './instructions.js'
import type { Outline } from './outline.js'
import { templateOf } from './templates.js'
import { registerValue, setRegister, type Translation } from './translation.js'
import { localAt } from './wasm/writer.js'

export interface Choice {
  /** How many instructions it stands for, from the jump up to where the two ways meet. */
  count: number
  /** What runs if the jump is taken, and if it is not. */
  taken: Instruction[]
  passed: Instruction[]
}

const MAX_ARM = 3

/** Gives the choice that the jump with this index makes, if that is all it does. */
export function choiceAt({ instructions, arrivals }: Outline, index: number): Choice | undefined {
  const { opcode, operands } = instructions[index]
  const first = instructions[index + 1] as Instruction | undefined
  // Only a comparison has variants.
  if (opcode.variant === '' || !first || !(templateOf(first.opcode).isCheap || first.opcode.family === 'jump')) return

  /** The cheap instructions from `start` on, up to one that something else jumps to. */
  function armAt(start: number, arrivalsAtStart: number): Instruction[] {
    const arm: Instruction[] = []
    for (let next = instructions[start]; next && arm.length < MAX_ARM; next = instructions[start + arm.length]) {
      const expected = arm.length === 0 ? arrivalsAtStart : 0
      if ((arrivals.get(next.position) ?? 0) !== expected || !templateOf(next.opcode).isCheap) break
      arm.push(next)
    }
    return arm
  }

  const target = operands[opcode.targetIndex]
  const passed = armAt(index + 1, 0)
  if (passed.at(-1)?.next === target) return { count: 1 + passed.length, taken: [], passed }
  const skip = instructions[index + 1 + passed.length]
  if (skip?.opcode.family !== 'jump' || skip.next !== target || arrivals.has(skip.position)) return undefined
  const taken = armAt(index + 2 + passed.length, 1)
  const count = 2 + passed.length + taken.length
  return taken.at(-1)?.next === skip.operands[0] ? { count, taken, passed } : undefined
}

/** Runs both arms from the same registers, and keeps the results of one. */
export function writeChoice(translation: Translation, jump: Instruction, { taken, passed }: Choice): void {
  const { out, procedure } = translation
  const written = [...new Set([...taken, ...passed].map(({ result }) => result))]
  const spare = (index: number) => out.local(`$passed ${written[index]}`, procedure.registers[written[index]])

  writeTest(translation, jump)
  out.write('(set $taken)')
  for (const register of written) out.value(registerValue(translation, register))
  for (const instruction of passed) writeOperation(translation, instruction)
  for (let index = written.length - 1; index >= 0; index--) {
    out.value(registerValue(translation, written[index]))
    out.set(spare(index))
    setRegister(translation, written[index])
  }
  for (const instruction of taken) writeOperation(translation, instruction)
  written.forEach((register, index) => {
    out.write('(select a b $taken)', [registerValue(translation, register), localAt(spare(index))])
    setRegister(translation, register)
  })
}
