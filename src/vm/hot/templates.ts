/**
 * The WebAssembly of each opcode, in the notation of `wasm/text.ts`. `T` stands for the variant's register type, and
 * `_S` for its signedness.
 */
import { isValueKind, registerTypeOf, type Opcode } from '../../bytecode/opcodes.js'
import { HEADER, HEADER_SIZE, type RegisterType } from '../../bytecode/program.js'
import { BLOCK_TAG, FREE_LISTS, MAX_SMALL_BLOCK, NEXT_FREE, SIZE_MASK, TYPE_SHIFT } from '../layout.js'
import { raise, serve } from './convention.js'
import { recipeOf, type Recipe } from './wasm/text.js'
import type { Hint } from './wasm/writer.js'

/** A jump is taken if every test holds. */
interface Condition {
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

/** Texts by an opcode's name, or else by its family. `instructions.ts` adds the operands that a comment names. */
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
  findHash: `
    (block found
      (block absent
        (br_if absent (eqz (tee $length (load ${HEADER.length} a))))
        (br_if absent (lt_s (tee $slot (load 0 (add a (shl (rem_u c $length) 2)))) 0))
        (loop chain
          (br_if found (eq (load 0 (tee $link (add b (shl $slot 3)))) c))
          (br_if chain (gt_u $slot (tee $slot (load 4 $link))))))
      (set $slot -1))
    $slot`,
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

/** All that the translator needs to know about an opcode. */
export interface Template {
  /** An `operation` is its recipe and no more. One that is `sized` depends on how many bytes it works on. */
  kind: 'operation' | 'sized' | 'jump' | 'switch' | 'call' | 'host' | 'return'
  /** An operation, which leaves any result on the stack, or what a jump does before it goes. */
  recipe: Recipe | undefined
  tests: Recipe[]
  usuallyTaken: Hint
  /** The type of each operand that is a value. */
  types: (RegisterType | undefined)[]
  /** Whether it cannot fail, and takes about a cycle. Floats do not count: V8 has no `select` instruction for them. */
  isCheap: boolean
}

const CHEAP = ['move', 'add', 'subtract', 'and', 'or', 'xor', 'negate', 'shiftLeft', 'shiftRight', 'shiftRightUnsigned']

/** The opcodes whose one step can take long, and the number of bytes that each works on. */
export const BYTES_WORKED_ON: Record<string, string | undefined> = {
  copy: '(mul e f)',
  clear: '(mul c d)',
  compareBytes: 'e',
  findByte: '(sub c b)',
  findBytes: `(load ${HEADER.length} a)`,
  findNonAscii: `(load ${HEADER.length} a)`,
  copyOtherCase: 'c',
  equalBytes: `(load ${HEADER.length} a)`,
  hashBytes: `(load ${HEADER.length} a)`,
}

function kindOf({ family, targetIndex }: Opcode): Template['kind'] {
  if (targetIndex >= 0) return family === 'switch' ? 'switch' : 'jump'
  if (family === 'call' || family === 'callTable') return 'call'
  if (family === 'callForeign' || family.startsWith('host')) return 'host'
  if (family.startsWith('return')) return 'return'
  return family.startsWith('new') || BYTES_WORKED_ON[family] ? 'sized' : 'operation'
}

// The tables are made on first use, because a short script needs neither.
let operationTexts: Record<string, string | undefined> | undefined
let conditionTexts: Record<string, Condition | undefined> | undefined
const templates = new Map<Opcode, Template>()

export function templateOf(opcode: Opcode): Template {
  return templates.get(opcode) ?? createTemplate(opcode)
}

function createTemplate(opcode: Opcode): Template {
  const { name, family, variant } = opcode
  const condition = (conditionTexts ??= conditions())[family]
  const text = condition?.effect ?? (operationTexts ??= operations())[name] ?? operationTexts![family]
  const template: Template = {
    kind: kindOf(opcode),
    recipe: text === undefined ? undefined : recipeOf(specialize(text, opcode)),
    tests: condition?.tests.map((test) => recipeOf(specialize(test, opcode))) ?? [],
    usuallyTaken: condition?.usuallyTaken,
    types: opcode.operands.map((kind) => (isValueKind(kind) ? kind : undefined)),
    isCheap: variant[0] === 'i' && CHEAP.includes(family),
  }
  templates.set(opcode, template)
  return template
}
