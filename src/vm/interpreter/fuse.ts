/** Turns the sequences of instructions that programs run most into single ops. */
import { decodeAt, encodeValue, modeOf, NONE, REGISTER } from '../../bytecode/instructions.js'
import type { Assembler } from './assembler.js'
import { linkReturn } from './calls.js'
import { Op } from './dispatch.js'
import { select, wordsOf } from './select.js'
import type { Step } from './steps.js'

/** Gives the number of steps that it has translated, from `first` on, or 0. */
type Rule = (out: Assembler, first: Step, second: Step) => number

const resultOf = ({ result }: Step) => encodeValue(REGISTER, result)

/** The operand of `second` beside `first`'s result, which must be on the side given, if one is. */
function partnerOf(first: Step, { operands: [left, right] }: Step, side?: 'left' | 'right'): number | undefined {
  const value = resultOf(first)
  if (left === right) return undefined
  return left === value && side !== 'right' ? right : right === value && side !== 'left' ? left : undefined
}

/** `first`'s result serves only as one operand of `second`. The op takes `first`'s operands and then the other one. */
const feeding =
  (op: Op, side?: 'left' | 'right'): Rule =>
  (out, first, second) => {
    const partner = partnerOf(first, second, side)
    if (partner === undefined || !out.diesAt(second, first.result)) return 0
    const operands = first.opcode.family === 'load' ? addressOf(out, first) : wordsOf(out, first).slice(1)
    out.emit(op, out.result(second), ...operands, out.operand(second.opcode.result as 'i32' | 'f64', partner))
    return 2
  }

const addressOf = (out: Assembler, { operands: [base, offset] }: Step) => out.address(base, offset)

/** Two independent steps of one kind. */
const paired =
  (op: Op): Rule =>
  (out, first, second) => {
    out.emit(op, ...wordsOf(out, first), ...wordsOf(out, second))
    return 2
  }

/** `first` keeps its result, and `second` compares it. */
const testing =
  (op: Op, side?: 'left' | 'right'): Rule =>
  (out, first, second) => {
    const partner = partnerOf(first, second, side)
    if (partner === undefined) return 0
    const words = first.opcode.family === 'load' ? [out.result(first), ...addressOf(out, first)] : wordsOf(out, first)
    out.emitJump(op, second.position, second.operands[2], ...words, out.word(partner))
    return 2
  }

const storing =
  (op: Op): Rule =>
  (out, first, store) => {
    if (store.operands[2] !== resultOf(first) || !out.diesAt(store, first.result)) return 0
    const [, left, right] = wordsOf(out, first)
    out.emit(op, left, ...addressOf(out, store), right)
    return 2
  }

const either =
  (one: Rule, other: Rule): Rule =>
  (out, first, second) =>
    one(out, first, second) || other(out, first, second)

const ADD_JUMPS: Record<string, Rule | undefined> = {
  'jumpIfLess.i32': either(testing(Op.addJumpIfLess, 'left'), testing(Op.addJumpIfGreater, 'right')),
  'jumpIfLessOrEqual.i32': testing(Op.addJumpIfLessOrEqual, 'left'),
  'jumpIfNotEqual.i32': testing(Op.addJumpIfNotEqual),
}

/** The second of two additions is better spent on the jump that follows it. */
const twoAdditions: Rule = (out, first, second) => {
  const third = out.ahead(2)
  if (third && ADD_JUMPS[third.opcode.name] && partnerOf(second, third) !== undefined) return 0
  return feeding(Op.addThree)(out, first, second) || paired(Op.addTwice)(out, first, second)
}

/** By the names of the two opcodes. */
const PAIRS: Record<string, Record<string, Rule | undefined> | undefined> = {
  'move.i32': { 'move.i32': paired(Op.moveTwice) },
  'add.i32': { ...ADD_JUMPS, 'add.i32': twoAdditions },
  'multiply.i32': { 'add.i32': feeding(Op.multiplyAdd) },
  'shiftRightUnsigned.i32': { 'xor.i32': feeding(Op.xorShift) },
  'multiply.f64': {
    'add.f64': feeding(Op.multiplyAddDouble),
    'subtract.f64': feeding(Op.multiplySubtractDouble, 'right'),
  },
  'add.f64': { 'store.f64': storing(Op.addStoreDouble) },
  'subtract.f64': { 'store.f64': storing(Op.subtractStoreDouble) },
  'load.i32': {
    'jumpIfEqual.i32': testing(Op.loadJumpIfEqual),
    'jumpIfNotEqual.i32': testing(Op.loadJumpIfNotEqual),
  },
  'load.f64': {
    'add.f64': feeding(Op.loadAddDouble),
    'subtract.f64': feeding(Op.loadSubtractDouble, 'left'),
    'multiply.f64': feeding(Op.loadMultiplyDouble),
  },
}

const ELEMENT_ACCESSES: Record<string, [buffer: Op, array: Op] | undefined> = {
  'load.i32': [Op.loadBuffer, Op.loadArray],
  'load.f32': [Op.loadBuffer, Op.loadArray],
  'load.u8': [Op.loadBufferByte, Op.loadArrayByte],
  'load.f64': [Op.loadBufferDouble, Op.loadArrayDouble],
  'store.i32': [Op.storeBuffer, Op.storeArray],
  'store.f32': [Op.storeBuffer, Op.storeArray],
  'store.i8': [Op.storeBufferByte, Op.storeArrayByte],
  'store.f64': [Op.storeBufferDouble, Op.storeArrayDouble],
}

/** As a limit, read as unsigned. */
const NO_LIMIT = -1

const accessElement: Rule = (out, element, access) => {
  const ops = ELEMENT_ACCESSES[access.opcode.name]
  const [base, offset, value] = access.operands
  if (!ops || base !== resultOf(element)) return 0
  const loads = access.result !== NONE
  if (!loads && (value === base || !out.diesAt(access, element.result))) return 0
  const { family } = element.opcode
  const [address, ...words] = wordsOf(out, element)
  if (family === 'element') words.push(NO_LIMIT)
  const op = ops[family === 'bufferElement' ? 0 : 1]
  if (loads) out.emit(op, out.result(access), ...words, offset, address)
  else out.emit(op, out.operand(access.opcode.operands[2] as 'i32' | 'f64', value), ...words, offset)
  return 2
}

/** The loads and stores whose ops test for null by themselves. */
const checksNull = ({ opcode: { family, variant } }: Step) =>
  (family === 'load' || family === 'store') && variant !== 'i64' && !variant.endsWith('16')

const checksDivisor = ({ opcode: { family, variant } }: Step) =>
  variant === 'i32' && (family.startsWith('divide') || family.startsWith('remainder'))

/** Where the op for `second` raises the very fault that `check` would, it stands in for it, at the check's position. */
const absorbCheck: Rule = (out, { opcode, operands: [value] }, second) => {
  const absorbs =
    opcode.family === 'checkNull'
      ? checksNull(second) && second.operands[0] === value
      : checksDivisor(second) && second.operands[1] === value
  if (!absorbs || modeOf(value) !== REGISTER) return 0
  out.place++
  const count = translate(out, second)
  out.place--
  return 1 + count
}

/** `jumpIfEqual p, 0` over a `count` or a `release` of p, which pass over null by themselves. */
const skipNull: Rule = (out, { operands: [pointer, zero, target], position }, second) => {
  const { opcode, operands } = second
  if (out.known(zero) !== 0 || operands[0] !== pointer || target <= position) return 0
  const skips =
    opcode.family === 'count' ? target === second.next : opcode.family === 'release' && target === operands[2]
  if (!skips) return 0
  select(out, second)
  return 2
}

function divideByShift(out: Assembler, step: Step): number {
  const divisor = out.known(step.operands[1]) ?? 0
  if (divisor <= 0 || (divisor & (divisor - 1)) !== 0) return 0
  out.emit(Op.divideByShift, out.result(step), out.word(step.operands[0]), 31 - Math.clz32(divisor), divisor - 1)
  return 1
}

function returnAtOnce(out: Assembler, { operands: [target] }: Step): number {
  const to = decodeAt(out.image.machine.program.code, target)
  if (!to.opcode.family.startsWith('return') || to.position < out.steps[out.place].position) return 0
  linkReturn(out, to)
  return 1
}

/** By the name of the first opcode alone. */
const OPENINGS: Record<string, Rule | undefined> = {
  element: accessElement,
  bufferElement: accessElement,
  arrayElement: accessElement,
  checkNull: absorbCheck,
  'checkDivisor.i32': absorbCheck,
  'jumpIfEqual.i32': skipNull,
}

function fuse(out: Assembler, first: Step): number {
  const { name } = first.opcode
  if (name === 'divide.i32') return divideByShift(out, first)
  if (name === 'jump') return returnAtOnce(out, first)
  const second = out.ahead(1)
  const rule = second && (OPENINGS[name] ?? PAIRS[name]?.[second.opcode.name])
  return rule ? rule(out, first, second) : 0
}

/** Translates the current step, with any that it can be fused with, and gives their number. */
export function translate(out: Assembler, step: Step): number {
  const fused = fuse(out, step)
  if (fused === 0) select(out, step)
  return Math.max(fused, 1)
}
