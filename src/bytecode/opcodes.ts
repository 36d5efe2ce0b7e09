/**
 * The one opcode table: the encoder, decoder, verifier, disassembler and the format's page all read it. A file names
 * its opcodes, so rows may be added anywhere, but a name keeps its operands and meaning for ever.
 */
import type { RegisterType } from './program.js'

/** An operand of a register type is a value (see `instructions.ts`). The others are plain numbers or indices. */
export type OperandKind =
  | RegisterType
  | 'offset'
  | 'size'
  | 'number'
  | 'target'
  | 'heapType'
  | 'procedure'
  | 'table'
  | 'foreign'
  | 'callMap'
  | 'faultKind'

export interface Opcode {
  number: number
  /** The family, then a dot and the variant if it has variants: `add.i32`. */
  name: string
  family: string
  variant: string
  /** The first word after the opcode names the register to write. For `call`, the callee gives its type, if any. */
  result: RegisterType | 'call' | undefined
  operands: OperandKind[]
  /** After the operands comes a count, and that many of these. */
  list: 'arguments' | 'targets' | undefined
  /** Where the `target` is among the operands, or -1. */
  targetIndex: number
  /** Whether control can go on to the next instruction. */
  continues: boolean
}

/**
 * In a form, `T` is the variant's register type. What stands before `<` is the result, `…` marks a list, and `!` an
 * instruction that never goes on to the next. An effect calls the operands a, b, c and so on.
 */
export type Family = readonly [name: string, variants: string, form: string, effect: string]

const INTEGERS = 'i32 i64'
const FLOATS = 'f32 f64'
const NUMBERS = 'i32 i64 f32 f64'

// prettier-ignore
export const FAMILIES: readonly Family[] = [
  ['move', NUMBERS, 'T < T', 'Gives a.'],
  ['add', NUMBERS, 'T < T T', 'Gives a + b.'],
  ['subtract', NUMBERS, 'T < T T', 'Gives a - b.'],
  ['multiply', NUMBERS, 'T < T T', 'Gives a × b.'],
  ['divide', NUMBERS, 'T < T T', 'Gives a ÷ b; integers are signed, and the quotient is truncated.'],
  ['remainder', NUMBERS, 'T < T T', 'Gives the remainder of a ÷ b, with the sign of a.'],
  ['divideUnsigned', INTEGERS, 'T < T T', 'Gives a ÷ b, unsigned.'],
  ['remainderUnsigned', INTEGERS, 'T < T T', 'Gives the remainder of a ÷ b, unsigned.'],
  ['and', INTEGERS, 'T < T T', 'Gives the bits set in both a and b.'],
  ['or', INTEGERS, 'T < T T', 'Gives the bits set in a or b.'],
  ['xor', INTEGERS, 'T < T T', 'Gives the bits in which a and b differ.'],
  ['shiftLeft', INTEGERS, 'T < T i32', 'Gives a shifted left by b modulo the width.'],
  ['shiftRight', INTEGERS, 'T < T i32', 'Gives a shifted right by b modulo the width, keeping the sign.'],
  ['shiftRightUnsigned', INTEGERS, 'T < T i32', 'Gives a shifted right by b modulo the width, filling with zeros.'],
  ['negate', NUMBERS, 'T < T', 'Gives -a.'],
  ['leadingZeros', INTEGERS, 'T < T', 'Gives the number of zero bits above the highest set bit of a.'],
  ['extend8', 'i32', 'T < T', 'Gives the low 8 bits of a, sign-extended.'],
  ['extend16', 'i32', 'T < T', 'Gives the low 16 bits of a, sign-extended.'],
  ['squareRoot', FLOATS, 'T < T', 'Gives the square root of a.'],
  ['absolute', FLOATS, 'T < T', 'Gives a without its sign.'],
  ['floor', FLOATS, 'T < T', 'Gives a rounded down.'],
  ['ceiling', FLOATS, 'T < T', 'Gives a rounded up.'],
  ['truncate', FLOATS, 'T < T', 'Gives a rounded toward zero.'],

  ['toI32', 'i64 f32 f64', 'i32 < T', 'Gives a as a signed integer: an integer wraps; a float truncates and saturates, and NaN gives 0.'],
  ['toU32', FLOATS, 'i32 < T', 'Gives a as an unsigned integer, likewise.'],
  ['toI64', 'i32 u32 f32 f64', 'i64 < T', 'Gives a as a signed integer, likewise.'],
  ['toU64', FLOATS, 'i64 < T', 'Gives a as an unsigned integer, likewise.'],
  ['toF32', 'i32 u32 i64 u64 f64', 'f32 < T', 'Gives the nearest float to a.'],
  ['toF64', 'i32 u32 i64 u64 f32', 'f64 < T', 'Gives the nearest double to a.'],
  ['bitsToI32', 'f32', 'i32 < T', 'Gives the bits of a.'],
  ['bitsToI64', 'f64', 'i64 < T', 'Gives the bits of a.'],
  ['bitsToF32', 'i32', 'f32 < T', 'Gives the float whose bits are a.'],
  ['bitsToF64', 'i64', 'f64 < T', 'Gives the double whose bits are a.'],

  ['equal', NUMBERS, 'i32 < T T', 'Gives 1 if a = b, else 0.'],
  ['notEqual', NUMBERS, 'i32 < T T', 'Gives 0 if a = b, else 1.'],
  ['less', 'i32 u32 i64 u64 f32 f64', 'i32 < T T', 'Gives 1 if a < b, else 0.'],
  ['lessOrEqual', 'i32 u32 i64 u64 f32 f64', 'i32 < T T', 'Gives 1 if a ≤ b, else 0.'],
  ['jump', '', 'target !', 'Goes to a.'],
  ['jumpIfEqual', NUMBERS, 'T T target', 'Goes to c if a = b.'],
  ['jumpIfNotEqual', NUMBERS, 'T T target', 'Goes to c unless a = b.'],
  ['jumpIfLess', 'i32 u32 i64 u64 f32 f64', 'T T target', 'Goes to c if a < b.'],
  ['jumpIfLessOrEqual', 'i32 u32 i64 u64 f32 f64', 'T T target', 'Goes to c if a ≤ b.'],
  ['jumpUnlessLess', FLOATS, 'T T target', 'Goes to c unless a < b.'],
  ['jumpUnlessLessOrEqual', FLOATS, 'T T target', 'Goes to c unless a ≤ b.'],
  ['switch', '', 'i32 number target …targets !', 'Goes to target number a - b of the list, or to c if it has none. All lie ahead.'],

  ['load', 'i8 u8 i16 u16 i32 i64 f32 f64', 'T < i32 offset', 'Gives what is stored at address a + b, extended.'],
  ['store', 'i8 i16 i32 i64 f32 f64', 'i32 offset T', 'Stores c, truncated, at address a + b.'],
  ['element', '', 'i32 < i32 i32 size', 'Gives the address a + b × c.'],
  ['bufferElement', '', 'i32 < i32 i32 size', 'The same, but `index out of range` unless b is below the length of buffer a.'],
  ['arrayElement', '', 'i32 < i32 i32 size size', 'The same, but `index out of range` unless b is below d.'],
  ['copy', '', 'i32 offset i32 offset i32 size', 'Copies e × f bytes from address c + d to a + b. They may overlap.'],
  ['clear', '', 'i32 offset i32 size', 'Sets c × d bytes at address a + b to zero.'],
  ['checkDivisor', INTEGERS, 'T', 'Is `division by zero` if a is 0.'],
  ['checkNull', '', 'i32', 'Is `null pointer` if a is 0.'],
  ['checkAlive', '', 'i32', 'Is `null pointer` if a is 0, and `dangling pointer` if box a has no owners.'],

  ['newBox', '', 'i32 < heapType', 'Gives a box with one owner, one observer and state 0.'],
  ['newBuffer', '', 'i32 < heapType i32', 'Gives a buffer with one owner, length 0 and room for b elements.'],
  ['free', '', 'i32', 'Gives back the memory of block a.'],
  ['slideBuffer', '', 'i32 < i32 i32 i32', 'Moves the header of buffer a by c × (b - a) bytes, takes c from its length and capacity, and gives its new address. Gives a, unchanged, if that would be less than 24 bytes after the address that `newBuffer` gave.'],
  ['count', '', 'i32 offset number', 'Adds c to the counter at address a + b.'],
  ['release', '', 'i32 offset target', 'Takes 1 from the counter at address a + b, and goes to c if it is still above 0.'],
  ['jumpIfPinned', '', 'i32 target', 'Goes to b if the owners of buffer a are 0 or less.'],
  ['jumpIfShares', '', 'i32 target', 'Unless buffer a is pinned, adds an owner and goes to b.'],
  ['jumpIfUnique', '', 'i32 target', 'Goes to b if the owners of buffer a are at most 1.'],
  ['jumpIfRoom', '', 'i32 i32 target', 'Goes to c if buffer a has exactly one owner and room for b elements.'],

  ['call', '', 'call < callMap procedure …arguments', 'Calls b, placing the arguments by map a.'],
  ['callTable', '', 'call < callMap table i32 …arguments', 'Calls entry c of table b, likewise.'],
  ['callForeign', '', 'call < callMap foreign …arguments', "Calls the host's procedure b, likewise."],
  ['return', NUMBERS, 'T !', 'Returns a.'],
  ['returnVoid', '', '!', 'Returns no value.'],
  ['fail', '', 'faultKind i32 i32 !', 'Ends the program with error a, whose details are string b. A trail c, unless null or empty, replaces the call stack.'],
  ['unreachable', '', '!', 'Is never run by a valid program.'],

  ['compareBytes', '', 'i32 < i32 i32 i32 i32 i32', 'Gives -1, 0 or 1, comparing e bytes of a from index b with those of c from index d.'],
  ['equalBytes', '', 'i32 < i32 i32', 'Gives 1 if buffers a and b have the same length and bytes, else 0.'],
  ['findByte', '', 'i32 < i32 i32 i32 i32', 'Gives the first index of byte d in a, from b up to c, or -1.'],
  ['findBytes', '', 'i32 < i32 i32 i32', 'Gives the first index, from b on, at which buffer a has the bytes of buffer c, which is not empty, or -1.'],
  ['findNonAscii', '', 'i32 < i32', 'Gives the index of the first byte of buffer a that is above 127, or its length.'],
  ['copyOtherCase', '', 'i32 i32 i32 i32', 'Copies c bytes from b to a, and flips bit 5 of those from d up to d + 26.'],
  ['shortcut', '', 'f64 < i32 i32 i32 f64 f64', 'Gives NaN, or the sine (a = 0), cosine (1), exponential (2) or logarithm (3) of d, or d to the power of e (4), exactly as the library goes on to work it out from tables b and c.'],
  ['hashBytes', '', 'i32 < i32', 'Gives a hash of the bytes of buffer a.'],
  ['findHash', '', 'i32 < i32 i32 i32', 'Searches a hash table for hash c. Buffer a has the first slot of each bucket, by c modulo its length, unsigned; b has for each slot a hash and the next slot, both `i32`. Gives the slot, or -1 if a is empty, or at a first slot below 0 or a next one that is not lower, unsigned.'],
  ['formatInteger', '', 'i32 < i32 i32 i64 i32', 'Writes c in decimal into a at index b, signed unless d is 0, and gives the number of bytes.'],
  ['hostWrite', '', 'i32 < i32 i32 i32 i32', 'Writes d bytes of b from index c to handle a; gives 0 or an error.'],
  ['hostRead', '', 'i32 < i32 i32 i32 i32', 'Reads up to d bytes from handle a into b at index c; gives their number or an error.'],
  ['hostFlush', '', '', 'Flushes standard output.'],
  ['hostOpen', '', 'i32 < i32 i32', 'Opens path a to read (b = 0), write (1), append (2) or write only if it is new (3); gives a handle or an error.'],
  ['hostClose', '', 'i32 < i32', 'Closes handle a; gives 0 or an error.'],
  ['hostFileKind', '', 'i32 < i32', 'Gives 1 if path a is a file, 2 if it is a directory, or an error.'],
  ['hostRemove', '', 'i32 < i32', 'Removes the file or empty directory a; gives 0 or an error.'],
  ['hostMakeDirectory', '', 'i32 < i32', 'Makes the directory a; gives 0 or an error.'],
  ['hostText', '', 'i32 < i32 i32 i32 i32', 'Gives the length of the arguments (a = 0), of the names in directory b (1), of environment variable b (2) or of the reply of the last service (3), or an error. Writes the text into c if it fits in d bytes.'],
  ['hostClock', '', 'f64 < i32', 'Gives seconds on a steady clock (a = 0) or since 1970 (1).'],
  ['hostExit', '', 'i32', 'Flushes the output and ends the program with status a.'],
  ['hostService', '', 'i32 < i32 i32', 'Asks the host for service a, with request b; gives 0 or an error.'],
]

/** The register type that holds a variant's values: `u8` and `u32` are both in an `i32`. */
export function registerTypeOf(variant: string): RegisterType {
  return variant === 'f32' || variant === 'f64' ? variant : variant.endsWith('64') ? 'i64' : 'i32'
}

export function isValueKind(kind: OperandKind): kind is RegisterType {
  return kind === 'i32' || kind === 'f64' || kind === 'i64' || kind === 'f32'
}

/** An opcode's number is its family's row times this, plus its variant's place in the row. */
const MAX_VARIANTS = 8

// Rows are expanded as they are asked for, because a short script uses few and must start quickly.
const byNumber: (Opcode | undefined)[] = new Array<undefined>(FAMILIES.length * MAX_VARIANTS)
const byName = new Map<string, Opcode>()

export function opcodeNumbered(number: number): Opcode | undefined {
  return byNumber[number] ?? expand(number)
}

export function opcodeNamed(name: string): Opcode | undefined {
  const known = byName.get(name)
  if (known) return known
  const [family, variant = ''] = name.split('.')
  for (let row = 0; row < FAMILIES.length; row++) {
    if (FAMILIES[row][0] !== family) continue
    const opcode = opcodeNumbered(row * MAX_VARIANTS + FAMILIES[row][1].split(' ').indexOf(variant))
    return opcode?.name === name ? opcode : undefined
  }
  return undefined
}

export function allOpcodes(): Opcode[] {
  return Array.from(byNumber, (_, number) => opcodeNumbered(number)).filter((opcode) => opcode !== undefined)
}

function expand(number: number): Opcode | undefined {
  const row = FAMILIES[Math.floor(number / MAX_VARIANTS)]
  const variant = row?.[1].split(' ')[number % MAX_VARIANTS]
  if (variant === undefined) return undefined
  const [family, , form] = row
  const words = form === '' ? [] : form.replace(/\bT\b/g, registerTypeOf(variant)).split(' ')
  const result = words[1] === '<' ? (words.splice(0, 2)[0] as Opcode['result']) : undefined
  const continues = !form.endsWith('!')
  if (!continues) words.pop()
  const list = form.includes('…') ? (words.pop()!.slice(1) as Opcode['list']) : undefined
  const name = variant === '' ? family : `${family}.${variant}`
  const operands = words as OperandKind[]
  const targetIndex = operands.indexOf('target')
  const opcode = { number, name, family, variant, result, operands, list, targetIndex, continues }
  byName.set(name, opcode)
  return (byNumber[number] = opcode)
}
