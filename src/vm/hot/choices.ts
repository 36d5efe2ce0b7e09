/**
 * Finds the jumps that only choose between values, as a minimum or a `?:` does. V8 would keep them as branches, and a
 * branch that depends on data is often mispredicted; `select` is not.
 */
import { targetsOf, type Instruction } from '../../bytecode/instructions.js'
import { writeOperation, writeTest } from './instructions.js'
import { registerValue, setRegister, type Translation } from './translation.js'

export interface Choice {
  /** Where the two ways meet. */
  end: number
  /** What runs if the jump is taken, and if it is not. */
  taken: Instruction[]
  passed: Instruction[]
}

const MAX_ARM = 3

/** These cannot fail, and take about a cycle. V8 has no `select` instruction for floats. */
const CHEAP = /^(move|add|subtract|and|or|xor|negate|shiftLeft|shiftRight|shiftRightUnsigned)\.i(32|64)$/

const isComparison = ({ opcode }: Instruction) => opcode.targetIndex >= 0 && opcode.variant !== ''

/** By the position of the jump. */
export function findChoices(instructions: Instruction[]): Map<number, Choice> {
  const arrivals = new Map<number, number>()
  for (const instruction of instructions) {
    for (const target of targetsOf(instruction)) arrivals.set(target, (arrivals.get(target) ?? 0) + 1)
  }

  /** The cheap instructions from `index` on, up to one that something else jumps to. */
  function armAt(index: number, arrivalsAtStart: number): Instruction[] {
    const arm: Instruction[] = []
    for (let next = instructions[index]; next && arm.length < MAX_ARM; next = instructions[index + arm.length]) {
      const expected = arm.length === 0 ? arrivalsAtStart : 0
      if ((arrivals.get(next.position) ?? 0) !== expected || !CHEAP.test(next.opcode.name)) break
      arm.push(next)
    }
    return arm
  }

  const choices = new Map<number, Choice>()
  instructions.forEach((jump, index) => {
    if (!isComparison(jump)) return
    const [target] = targetsOf(jump)
    const passed = armAt(index + 1, 0)
    if (passed.at(-1)?.next === target) return void choices.set(jump.position, { end: target, taken: [], passed })
    const skip = instructions[index + 1 + passed.length]
    if (skip?.opcode.family !== 'jump' || skip.next !== target || arrivals.has(skip.position)) return
    const taken = armAt(index + 2 + passed.length, 1)
    if (taken.at(-1)?.next === skip.operands[0]) choices.set(jump.position, { end: skip.operands[0], taken, passed })
  })
  return choices
}

/** Leaves of each choice only its jump, which goes straight to the next instruction. */
export function withoutArms(instructions: Instruction[], choices: Map<number, Choice>): Instruction[] {
  const kept: Instruction[] = []
  for (const instruction of instructions) {
    const { position, opcode, operands } = instruction
    if (position < (kept.at(-1)?.next ?? 0)) continue
    const end = choices.get(position)?.end
    kept.push(end ? { ...instruction, next: end, operands: operands.with(opcode.targetIndex, end) } : instruction)
  }
  return kept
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
    out.write('(select a b $taken)', [registerValue(translation, register), { kind: 'register', index: spare(index) }])
    setRegister(translation, register)
  })
}
