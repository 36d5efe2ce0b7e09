/** Chooses the interpreter's code for one bytecode instruction. */
import { CONSTANT, modeOf, payloadOf, type Instruction } from '../../bytecode/instructions.js'
import { isValueKind, registerTypeOf } from '../../bytecode/opcodes.js'
import type { RegisterType } from '../../bytecode/program.js'
import { blockSize, FREE_LISTS, MAX_SMALL_BLOCK, TYPE_SHIFT } from '../layout.js'
import type { Assembler } from './assembler.js'
import { linkCall, linkForeignCall, linkReturn } from './calls.js'
import { Op } from './dispatch.js'
import { SLOW_OPERATIONS } from './slow.js'
import type { Step } from './steps.js'

/** The opcodes that have an op with the same operands. A target comes first in it. */
const DIRECT: Record<string, Op | undefined> = {
  'add.i32': Op.add,
  'subtract.i32': Op.subtract,
  'multiply.i32': Op.multiply,
  'divide.i32': Op.divide,
  'remainder.i32': Op.remainder,
  'divideUnsigned.i32': Op.divideUnsigned,
  'remainderUnsigned.i32': Op.remainderUnsigned,
  'and.i32': Op.and,
  'or.i32': Op.or,
  'xor.i32': Op.xor,
  'shiftLeft.i32': Op.shiftLeft,
  'shiftRight.i32': Op.shiftRight,
  'shiftRightUnsigned.i32': Op.shiftRightUnsigned,
  'add.i64': Op.addLong,
  'subtract.i64': Op.subtractLong,
  'multiply.i64': Op.multiplyLong,
  'and.i64': Op.andLong,
  'or.i64': Op.orLong,
  'xor.i64': Op.xorLong,
  'shiftLeft.i64': Op.shiftLeftLong,
  'shiftRight.i64': Op.shiftRightLong,
  'shiftRightUnsigned.i64': Op.shiftRightUnsignedLong,
  'add.f64': Op.addDouble,
  'subtract.f64': Op.subtractDouble,
  'multiply.f64': Op.multiplyDouble,
  'divide.f64': Op.divideDouble,
  'negate.f64': Op.negateDouble,
  'squareRoot.f64': Op.squareRootDouble,
  'absolute.f64': Op.absoluteDouble,
  'floor.f64': Op.floorDouble,
  'add.f32': Op.addFloat,
  'subtract.f32': Op.subtractFloat,
  'multiply.f32': Op.multiplyFloat,
  'divide.f32': Op.divideFloat,
  'toI32.i64': Op.move,
  'toI32.f64': Op.doubleToInt,
  'toI64.i32': Op.intToLong,
  'toI64.u32': Op.unsignedToLong,
  'toF32.f64': Op.doubleToFloat,
  'toF64.i32': Op.intToDouble,
  'toF64.i64': Op.longToDouble,
  'toF64.f32': Op.floatToDouble,
  'equal.i32': Op.equal,
  'notEqual.i32': Op.notEqual,
  'less.i32': Op.less,
  'lessOrEqual.i32': Op.lessOrEqual,
  jump: Op.jump,
  'jumpIfEqual.i32': Op.jumpIfEqual,
  'jumpIfNotEqual.i32': Op.jumpIfNotEqual,
  'jumpIfLess.i32': Op.jumpIfLess,
  'jumpIfLessOrEqual.i32': Op.jumpIfLessOrEqual,
  'jumpIfLess.u32': Op.jumpIfBelow,
  'jumpIfLessOrEqual.u32': Op.jumpIfBelowOrEqual,
  'jumpIfLess.f64': Op.jumpIfLessDouble,
  'jumpIfLessOrEqual.f64': Op.jumpIfLessOrEqualDouble,
  'jumpUnlessLess.f64': Op.jumpUnlessLessDouble,
  'jumpUnlessLessOrEqual.f64': Op.jumpUnlessLessOrEqualDouble,
  'jumpIfEqual.f64': Op.jumpIfEqualDouble,
  'jumpIfNotEqual.f64': Op.jumpIfNotEqualDouble,
  'jumpIfEqual.i64': Op.jumpIfEqualLong,
  'jumpIfNotEqual.i64': Op.jumpIfNotEqualLong,
  jumpIfPinned: Op.jumpIfPinned,
  jumpIfShares: Op.jumpIfShares,
  jumpIfUnique: Op.jumpIfUnique,
  jumpIfRoom: Op.jumpIfRoom,
  bufferElement: Op.bufferElement,
  arrayElement: Op.arrayElement,
  checkNull: Op.checkNull,
  checkAlive: Op.checkAlive,
  'checkDivisor.i32': Op.checkDivisor,
  'checkDivisor.i64': Op.checkDivisorLong,
  free: Op.free,
  findHash: Op.findHash,
}

const LOADS: Record<string, Op> = {
  i8: Op.loadByte,
  u8: Op.loadByte,
  i16: Op.loadShort,
  u16: Op.loadShort,
  i32: Op.load,
  f32: Op.load,
  i64: Op.loadLong,
  f64: Op.loadDouble,
}

const STORES: Record<string, Op> = {
  i8: Op.storeByte,
  i16: Op.storeShort,
  i32: Op.store,
  f32: Op.store,
  i64: Op.storeLong,
  f64: Op.storeDouble,
}

const ON_SHORT_TEXT: Record<string, Op | undefined> = {
  hashBytes: Op.hashShort,
  equalBytes: Op.equalShort,
  findByte: Op.findInShort,
  findNonAscii: Op.findNonAsciiShort,
  compareBytes: Op.compareShort,
  formatInteger: Op.formatShort,
}

const JUMPS: Record<string, string | undefined> = {
  equal: 'jumpIfEqual',
  notEqual: 'jumpIfNotEqual',
  less: 'jumpIfLess',
  lessOrEqual: 'jumpIfLessOrEqual',
}

/** The result's word, then a word for each operand but a target. */
export function wordsOf(out: Assembler, instruction: Instruction): number[] {
  const { opcode, operands } = instruction
  const words = opcode.result ? [out.result(instruction)] : []
  for (let index = 0; index < operands.length; index++) {
    const kind = opcode.operands[index]
    if (kind !== 'target') words.push(isValueKind(kind) ? out.operand(kind, operands[index]) : operands[index])
  }
  return words
}

export function select(out: Assembler, instruction: Step): void {
  const { opcode, operands, position } = instruction
  const op = DIRECT[opcode.name]
  if (op === undefined) return selectSpecial(out, instruction)
  if (opcode.targetIndex < 0) out.emit(op, ...wordsOf(out, instruction))
  else out.emitJump(op, position, operands[opcode.targetIndex], ...wordsOf(out, instruction))
}

function selectSpecial(out: Assembler, instruction: Step): void {
  const { opcode, operands, result, position } = instruction
  const { family, variant } = opcode
  const [a, b, c] = operands
  const type = registerTypeOf(variant)
  switch (family) {
    case 'move':
    case 'bitsToI32':
    case 'bitsToI64':
    case 'bitsToF32':
    case 'bitsToF64':
      return out.emitMove(family !== 'move' && type === 'f64' ? 'i64' : type, out.register(result), out.cell(a))
    case 'load': {
      const cell = out.fixedCell(variant, a, b)
      if (cell !== undefined) return out.emitMove(type, out.register(result), cell)
      const to = out.result(instruction)
      out.emit(LOADS[variant], to, ...out.address(a, b))
      if (variant === 'i8' || variant === 'i16') out.emit(Op.extend, to, to, variant === 'i8' ? 24 : 16)
      return
    }
    case 'store': {
      const cell = out.fixedCell(variant, a, b)
      if (cell !== undefined) return out.emitMove(type, cell, out.cell(c))
      return void out.emit(STORES[variant], out.operand(type, c), ...out.address(a, b))
    }
    case 'count':
      return void out.emit(Op.count, c, ...out.address(a, b))
    case 'release':
      return out.emitJump(Op.release, position, c, ...out.address(a, b))
    case 'copy':
      return void out.emit(
        Op.copy,
        ...out.address(a, b),
        ...out.address(c, operands[3]),
        out.word(operands[4]),
        operands[5],
      )
    case 'extend8':
    case 'extend16':
      return void out.emit(Op.extend, out.result(instruction), out.word(a), family === 'extend8' ? 24 : 16)
    case 'element':
      return void out.emit(Op.multiplyAdd, out.result(instruction), out.word(b), out.integer(c), out.word(a))
    case 'newBox':
      return selectNewBox(out, instruction)
    case 'newBuffer':
      return void out.emit(
        Op.newBuffer,
        out.result(instruction),
        a,
        out.word(b),
        out.image.machine.program.heapTypes[a].size,
      )
    case 'switch':
      out.emit(Op.switch, out.word(a), b, instruction.list.length)
      out.emitTarget(c)
      return instruction.list.forEach((target) => out.emitTarget(target))
    case 'call':
    case 'callTable':
      return linkCall(out, instruction)
    case 'callForeign':
      return linkForeignCall(out, instruction)
    case 'return':
    case 'returnVoid':
      return linkReturn(out, instruction)
  }
  if (opcode.targetIndex >= 0) {
    const [op, ...words] = testOf(out, family, variant, a, b)
    return out.emitJump(op, position, c, ...words)
  }
  if (JUMPS[family]) return selectComparison(out, instruction, JUMPS[family])
  if (family === 'negate' && type[0] === 'i') {
    return void out.emit(DIRECT[`subtract.${type}`]!, out.result(instruction), out.integer(0), out.word(a))
  }
  const words = wordsOf(out, instruction)
  const short = ON_SHORT_TEXT[family]
  const attempt = short
    ? out.emit(short, 0, ...words)
    : type === 'i64'
      ? attemptDivision(out, instruction, words)
      : undefined
  out.emitSlow(SLOW_OPERATIONS[opcode.name]!, ...words)
  if (attempt !== undefined) out.land(attempt)
}

/** The usual case of a 64-bit division jumps over the slow operation. */
function attemptDivision(out: Assembler, { opcode, operands }: Step, [result, dividend, divisor]: number[]) {
  const divides = opcode.family.startsWith('divide')
  if (!divides && !opcode.family.startsWith('remainder')) return undefined
  const unwanted = out.scratch() >> 2
  const results = divides ? [result, unwanted] : [unwanted, result]
  const { constants } = out.image.machine.program
  const at = 2 * payloadOf(operands[1])
  const small = modeOf(operands[1]) === CONSTANT && constants[at + 1] === 0 ? constants[at] : 0
  const shift = 31 - Math.clz32(small)
  if (shift > 0 && small === 1 << shift) return out.emit(Op.divideLongByShift, 0, dividend, shift, ...results)
  return out.emit(Op.divideLong, 0, dividend, divisor, ...results)
}

/** A conditional jump, without its target. */
function testOf(out: Assembler, family: string, variant: string, left: number, right: number): number[] {
  if (variant === 'f32') return [DIRECT[`${family}.f64`]!, widened(out, left), widened(out, right)]
  const type: RegisterType = registerTypeOf(variant)
  const words = [out.operand(type, left), out.operand(type, right)]
  const op = DIRECT[`${family}.${variant}`]
  if (op !== undefined) return [op, ...words]
  // Flipping the top bit of both high words turns an unsigned comparison into a signed one.
  return [
    family === 'jumpIfLess' ? Op.jumpIfLessLong : Op.jumpIfLessOrEqualLong,
    ...words,
    variant === 'u64' ? 1 << 31 : 0,
  ]
}

function widened(out: Assembler, float: number): number {
  const double = out.scratch() >> 3
  out.emit(Op.floatToDouble, double, out.word(float))
  return double
}

function selectComparison(out: Assembler, instruction: Instruction, jump: string): void {
  const [op, ...words] = testOf(out, jump, instruction.opcode.variant, instruction.operands[0], instruction.operands[1])
  const test = out.emit(op, 0, ...words)
  out.emit(Op.move, out.result(instruction), out.integer(0))
  const skip = out.emit(Op.jump, 0)
  out.land(test)
  out.emit(Op.move, out.result(instruction), out.integer(1))
  out.land(skip)
}

function selectNewBox(out: Assembler, instruction: Instruction): void {
  const [heapType] = instruction.operands
  const size = blockSize(out.image.machine.program.heapTypes[heapType].size)
  // A list that is always empty makes the loop leave a large box to the allocator.
  if (size > MAX_SMALL_BLOCK) out.emit(Op.newBox, out.result(instruction), out.integer(0), heapType << TYPE_SHIFT)
  else out.emit(Op.newBox, out.result(instruction), (FREE_LISTS + size / 2) >> 2, (heapType << TYPE_SHIFT) | size)
}
