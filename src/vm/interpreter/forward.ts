/**
 * Removes copies that only the interpreter can do without. A global or a fixed frame's variable is a cell like any
 * register, so the instructions around a load or a store of it can use it where it is.
 */
import { encodeValue, modeOf, NONE, REGISTER } from '../../bytecode/instructions.js'
import { isValueKind } from '../../bytecode/opcodes.js'
import type { Assembler } from './assembler.js'
import type { Step } from './steps.js'

/** How far ahead the last use of a value is looked for. */
const REACH = 12

export function forwardCells(out: Assembler): void {
  const { steps } = out
  const kept: Step[] = []
  for (out.place = 0; out.place < steps.length; out.place++) {
    const step = steps[out.place]
    if (readInPlace(out, step)) {
      steps[out.place + 1].label = step.label
    } else {
      kept.push(step)
      if (writeInPlace(out, step)) out.place++
    }
  }
  out.steps = kept
  out.place = 0
}

const WRITERS = ['formatInteger', 'slideBuffer']

/** Whether it cannot write memory other than its result. */
const leavesMemory = ({ opcode: { result, family } }: Step) =>
  result === undefined
    ? family.startsWith('check') || (family.startsWith('jump') && family !== 'jumpIfShares')
    : result !== 'call' && !family.startsWith('host') && !WRITERS.includes(family)

/** The value that a step only copies to its result. Not a register, which would then outlive what liveness says. */
function sourceOf(out: Assembler, { opcode: { family, variant }, operands: [a, b] }: Step): number | undefined {
  if (family === 'move') return modeOf(a) === REGISTER ? undefined : a
  const cell = family === 'load' ? out.fixedCell(variant, a, b) : undefined
  return cell === undefined ? undefined : encodeValue(REGISTER, out.borrow(cell))
}

/** Gives whether the steps that read this one's result now read its source. */
function readInPlace(out: Assembler, copy: Step): boolean {
  const source = sourceOf(out, copy)
  if (source === undefined || out.isBorrowed(copy.result)) return false
  const readers: Step[] = []
  for (let step = out.ahead(1); step && readers.length < REACH; step = out.ahead(readers.length + 1)) {
    const { opcode, operands } = step
    readers.push(step)
    if (out.diesAt(step, copy.result)) {
      for (const reader of readers) replace(reader, encodeValue(REGISTER, copy.result), source)
      return true
    }
    if (!opcode.continues || !leavesMemory(step)) return false
    if (opcode.targetIndex >= 0 && out.isLiveAt(operands[opcode.targetIndex], copy.result)) return false
  }
  return false
}

function replace({ opcode, operands, list }: Step, old: number, value: number): void {
  opcode.operands.forEach((kind, index) => isValueKind(kind) && operands[index] === old && (operands[index] = value))
  if (opcode.list === 'arguments') list.forEach((each, index) => each === old && (list[index] = value))
}

/** Gives whether this step now puts its result where the next one would have stored it. */
function writeInPlace(out: Assembler, step: Step): boolean {
  const store = out.ahead(1)
  if (step.result === NONE || store?.opcode.family !== 'store') return false
  const [base, offset, value] = store.operands
  if (value !== encodeValue(REGISTER, step.result) || !out.diesAt(store, step.result)) return false
  const cell = out.fixedCell(store.opcode.variant, base, offset)
  if (cell === undefined || step.opcode.result === 'call') return false
  step.result = out.borrow(cell)
  return true
}
