/**
 * The WebAssembly of each opcode, in the notation of `wasm/text.ts`. `T` stands for the variant's register type, and
 * `_S` for its signedness.
 */
import { registerTypeOf, type Opcode } from '../../bytecode/opcodes.js'
import { HEADER, HEADER_SIZE } from '../../bytecode/program.js'
import { BLOCK_TAG, FREE_LISTS, MAX_SMALL_BLOCK, NEXT_FREE, SIZE_MASK, TYPE_SHIFT } from '../layout.js'
import { raise, serve } from './convention.js'

/** A jump is taken if every test holds. */
export interface Condition {
  tests: string[]
  /** What it does before it goes. */
  effect?: string
  usuallyTaken?: boolean
}

const OWNERS = `(load ${HEADER.owners} a)`

/** Takes `$block`, of `$size` bytes, from its free list. */
const ALLOCATE = `
  (set $list (shr_u $size 1))
  (rarely (eqz (tee $block (load ${FREE_LISTS} $list))) (set $block ${serve('refill', '$size')}))
  (store ${FREE_LISTS} $list (load ${NEXT_FREE + HEADER_SIZE} (tee $header (sub $block ${HEADER_SIZE}))))`

const initialize = (second: string, third: string) => `
  (store ${HEADER_SIZE + HEADER.owners} $header 1)
  (store ${HEADER_SIZE + HEADER.length} $header ${second})
  (store ${HEADER_SIZE + HEADER.capacity} $header ${third})
  (store ${HEADER_SIZE + BLOCK_TAG} $header (or (shl a ${TYPE_SHIFT}) $size))`

/** Texts by an opcode's name, or else by its family. The translator supplies the operands that a comment names. */
const operations = (): Record<string, string> => ({
  move: 'a',
  add: '(T.add a b)',
  subtract: '(T.sub a b)',
  multiply: '(T.mul a b)',
  // WebAssembly traps where the minimum is divided by -1.
  'divide.i32': '(choose i32 (eq b -1) (sub 0 a) (div_s a b))',
  'divide.i64': '(choose i64 (i64.eq b -1L) (i64.sub 0L a) (i64.div_s a b))',
  divide: '(T.div a b)',
  'remainder.f32': '(f32.demote_f64 (call remainder (f64.promote_f32 a) (f64.promote_f32 b)))',
  'remainder.f64': '(call remainder a b)',
  remainder: '(T.rem_s a b)',
  divideUnsigned: '(T.div_u a b)',
  remainderUnsigned: '(T.rem_u a b)',
  and: '(T.and a b)',
  or: '(T.or a b)',
  xor: '(T.xor a b)',
  'shiftLeft.i64': '(i64.shl a (i64.extend_i32_u b))',
  'shiftRight.i64': '(i64.shr_s a (i64.extend_i32_u b))',
  'shiftRightUnsigned.i64': '(i64.shr_u a (i64.extend_i32_u b))',
  shiftLeft: '(shl a b)',
  shiftRight: '(shr_s a b)',
  shiftRightUnsigned: '(shr_u a b)',
  'negate.i32': '(sub 0 a)',
  'negate.i64': '(i64.sub 0L a)',
  negate: '(T.neg a)',
  leadingZeros: '(T.clz a)',
  extend8: '(extend8_s a)',
  extend16: '(extend16_s a)',
  squareRoot: '(T.sqrt a)',
  absolute: '(T.abs a)',
  floor: '(T.floor a)',
  ceiling: '(T.ceil a)',
  truncate: '(T.trunc a)',

  'toI32.i64': '(wrap_i64 a)',
  toI32: '(trunc_sat_T_s a)',
  toU32: '(trunc_sat_T_u a)',
  'toI64.i32': '(i64.extend_i32_s a)',
  'toI64.u32': '(i64.extend_i32_u a)',
  toI64: '(i64.trunc_sat_T_s a)',
  toU64: '(i64.trunc_sat_T_u a)',
  'toF32.f64': '(f32.demote_f64 a)',
  toF32: '(f32.convert_T_S a)',
  'toF64.f32': '(f64.promote_f32 a)',
  toF64: '(f64.convert_T_S a)',
  bitsToI32: '(i32.reinterpret_f32 a)',
  bitsToI64: '(i64.reinterpret_f64 a)',
  bitsToF32: '(f32.reinterpret_i32 a)',
  bitsToF64: '(f64.reinterpret_i64 a)',

  equal: '(T.eq a b)',
  notEqual: '(T.ne a b)',
  less: '(T.lt_S a b)',
  lessOrEqual: '(T.le_S a b)',

  'load.i8': '(load8_s b a)',
  'load.u8': '(load8_u b a)',
  'load.i16': '(load16_s b a)',
  'load.u16': '(load16_u b a)',
  load: '(T.load b a)',
  'store.i8': '(store8 b a c)',
  'store.i16': '(store16 b a c)',
  store: '(T.store b a c)',
  element: '(add a (mul b c))',
  bufferElement: `
    (rarely (ge_u b (tee $length (load ${HEADER.length} a))) ${raise('outOfRange', 'b', '$length')})
    (add a (mul b c))`,
  arrayElement: `(rarely (ge_u b d) ${raise('outOfRange', 'b', 'd')}) (add a (mul b c))`,
  copy: '(call copy (add a b) (add c d) (mul e f))',
  clear: '(memory.fill (add a b) 0 (mul c d))',
  checkDivisor: `(rarely (T.eqz a) ${raise('divisionByZero')})`,
  checkNull: `(rarely (eqz a) ${raise('badPointer')})`,
  checkAlive: `
    (rarely (eqz a) ${raise('badPointer')})
    (rarely (eqz ${OWNERS}) ${raise('badPointer', '1')})`,

  // b is the size of the block.
  newBox: `
    (if (le_u b ${MAX_SMALL_BLOCK}) (set $size b) ${ALLOCATE} ${initialize('1', '0')})
    (if (gt_u b ${MAX_SMALL_BLOCK}) (set $block ${serve('newBox', 'a')}))
    $block`,
  // c is the size of an element, and d the most elements that a small block holds.
  newBuffer: `
    (block done
      (rarely (gt_u b d) (set $block ${serve('newBuffer', 'a', 'b')}) (br done))
      (set $size (and (add (mul b c) ${HEADER_SIZE + 7}) -8))
      ${ALLOCATE} ${initialize('0', 'b')})
    $block`,
  free: `
    (block done
      (set $header (sub a ${HEADER_SIZE}))
      (set $list (shr_u (and (load ${HEADER_SIZE + BLOCK_TAG} $header) ${SIZE_MASK}) 1))
      (rarely (eqz $list) (drop ${serve('free', 'a')}) (br done))
      (store ${HEADER_SIZE + NEXT_FREE} $header (load ${FREE_LISTS} $list))
      (store ${FREE_LISTS} $list a))`,
  slideBuffer: '(call slideBuffer a b c)',
  count: '(store b a (add (load b a) c))',

  fail: raise('fail', 'b', 'c'),
  unreachable: '(unreachable)',

  compareBytes: '(call compareBytes (add a b) (add c d) e)',
  equalBytes: '(call equalBytes a b)',
  findByte: '(call findByte a b c d)',
  findBytes: '(call findBytes a b c)',
  findNonAscii: '(call findNonAscii a)',
  copyOtherCase: '(call copyOtherCase a b c d)',
  // Translated code is as quick at the library's own method.
  shortcut: '(f64.reinterpret_i64 0x7ff8000000000000L)',
  hashBytes: '(call hashBytes a)',
  formatInteger: '(call formatInteger (add a b) c d)',
})

const conditions = (): Record<string, Condition> => ({
  jump: { tests: [] },
  jumpIfEqual: { tests: ['(T.eq a b)'] },
  jumpIfNotEqual: { tests: ['(T.ne a b)'] },
  jumpIfLess: { tests: ['(T.lt_S a b)'] },
  jumpIfLessOrEqual: { tests: ['(T.le_S a b)'] },
  jumpUnlessLess: { tests: ['(eqz (T.lt a b))'] },
  jumpUnlessLessOrEqual: { tests: ['(eqz (T.le a b))'] },
  release: { tests: ['(store b a (tee $count (sub (load b a) 1))) (gt_s $count 0)'], usuallyTaken: true },
  jumpIfPinned: { tests: [`(le_s ${OWNERS} 0)`], usuallyTaken: false },
  jumpIfShares: {
    tests: [`(gt_s (tee $count ${OWNERS}) 0)`],
    effect: `(store ${HEADER.owners} a (add $count 1))`,
    usuallyTaken: true,
  },
  jumpIfUnique: { tests: [`(le_s ${OWNERS} 1)`], usuallyTaken: true },
  jumpIfRoom: { tests: [`(eq ${OWNERS} 1)`, `(le_u b (load ${HEADER.capacity} a))`], usuallyTaken: true },
})

function specialize(text: string, { variant }: Opcode): string {
  const sign = variant[0] === 'f' ? '' : variant[0] === 'u' ? '_u' : '_s'
  return text.replaceAll('T', registerTypeOf(variant)).replaceAll('_S', sign)
}

// The tables are made on first use, because a short script needs neither.
let operationTexts: Record<string, string> | undefined
let conditionTexts: Record<string, Condition> | undefined
const operationsByNumber = new Map<number, string>()
const conditionsByNumber = new Map<number, Condition>()

/** It leaves the opcode's result, if any, on the stack. */
export function operationOf(opcode: Opcode): string {
  let text = operationsByNumber.get(opcode.number)
  if (text === undefined) {
    operationTexts ??= operations()
    text = specialize(operationTexts[opcode.name] ?? operationTexts[opcode.family], opcode)
    operationsByNumber.set(opcode.number, text)
  }
  return text
}

export function conditionOf(opcode: Opcode): Condition {
  let condition = conditionsByNumber.get(opcode.number)
  if (condition === undefined) {
    const general = (conditionTexts ??= conditions())[opcode.family]
    condition = { ...general, tests: general.tests.map((test) => specialize(test, opcode)) }
    conditionsByNumber.set(opcode.number, condition)
  }
  return condition
}
