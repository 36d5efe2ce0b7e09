/** The numbers of WebAssembly's binary format. */
import type { RegisterType } from '../../../bytecode/program.js'

export type LocalType = RegisterType | 'v128'

export const TYPE_CODES: Record<LocalType, number> = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, v128: 0x7b }

/** The opcodes that are written by number. `bytesOfMnemonic` has the others. */
export const enum Code {
  block = 0x02,
  loop = 0x03,
  if = 0x04,
  else = 0x05,
  end = 0x0b,
  br = 0x0c,
  brIf = 0x0d,
  brTable = 0x0e,
  call = 0x10,
  callIndirect = 0x11,
  localGet = 0x20,
  localSet = 0x21,
  localTee = 0x22,
  /** Those of `i64`, `f32` and `f64` follow it. */
  i32Const = 0x41,
  i32Add = 0x6a,
  /** In place of the type of a block. */
  noResult = 0x40,
}

const INTEGER_TESTS = 'eqz eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u'
const FLOAT_TESTS = 'eq ne lt gt le ge'
const INTEGER_ARITHMETIC = 'clz ctz popcnt add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u rotl rotr'
const FLOAT_ARITHMETIC = 'abs neg ceil floor trunc nearest sqrt add sub mul div min max copysign'
const SATURATIONS = 'trunc_sat_f32_s trunc_sat_f32_u trunc_sat_f64_s trunc_sat_f64_u'
const CONVERSIONS = 'convert_i32_s convert_i32_u convert_i64_s convert_i64_u'

/** Runs of consecutive opcodes: the first one's bytes, what each name starts with, and the names. */
const RUNS: [first: number[], prefix: string, names: string][] = [
  [[0x00], '', 'unreachable'],
  [[0x0f], '', 'return'],
  [[0x1a], '', 'drop select'],
  [[0x28], '', 'i32.load i64.load f32.load f64.load i32.load8_s i32.load8_u i32.load16_s i32.load16_u'],
  [[0x36], '', 'i32.store i64.store f32.store f64.store i32.store8 i32.store16'],
  [[0x45], 'i32.', INTEGER_TESTS],
  [[0x50], 'i64.', INTEGER_TESTS],
  [[0x5b], 'f32.', FLOAT_TESTS],
  [[0x61], 'f64.', FLOAT_TESTS],
  [[0x67], 'i32.', INTEGER_ARITHMETIC],
  [[0x79], 'i64.', INTEGER_ARITHMETIC],
  [[0x8b], 'f32.', FLOAT_ARITHMETIC],
  [[0x99], 'f64.', FLOAT_ARITHMETIC],
  [[0xa7], 'i32.', 'wrap_i64'],
  [[0xac], 'i64.', 'extend_i32_s extend_i32_u'],
  [[0xb2], 'f32.', `${CONVERSIONS} demote_f64`],
  [[0xb7], 'f64.', `${CONVERSIONS} promote_f32`],
  [[0xbc], '', 'i32.reinterpret_f32 i64.reinterpret_f64 f32.reinterpret_i32 f64.reinterpret_i64'],
  [[0xc0], 'i32.', 'extend8_s extend16_s'],
  [[0xfc, 0], 'i32.', SATURATIONS],
  [[0xfc, 4], 'i64.', SATURATIONS],
]

/** The same for vectors, whose opcodes are 0xfd and a number. A dash stands for one that is not used. */
const VECTOR_RUNS: [first: number, prefix: string, names: string][] = [
  [0, 'v128.', 'load'],
  [11, 'v128.', 'store'],
  [15, '', 'i8x16.splat - i32x4.splat i64x2.splat f32x4.splat f64x2.splat'],
  [35, 'i8x16.', 'eq - - lt_u'],
  [78, 'v128.', 'and - or xor'],
  [100, 'i8x16.', 'bitmask'],
  [110, 'i8x16.', 'add - - sub'],
  [161, 'i32x4.', 'neg'],
  [171, 'i32x4.', 'shl shr_s shr_u add - - sub - - - mul'],
  [193, 'i64x2.', 'neg'],
  [203, 'i64x2.', 'shl shr_s shr_u add - - sub - - - mul'],
  [224, 'f32x4.', 'abs neg - sqrt add sub mul div'],
  [236, 'f64x2.', 'abs neg - sqrt add sub mul div'],
]

const OTHERS: Record<string, number[] | undefined> = {
  'global.get': [0x23, 0],
  'global.set': [0x24, 0],
  'memory.copy': [0xfc, 10, 0, 0],
  'memory.fill': [0xfc, 11, 0],
}

const LANE = 'i32x4.extract_lane'

/** The place of `name` in a run, or -1. */
const placeIn = (prefix: string, names: string, name: string): number =>
  name.startsWith(prefix) && names.includes(name.slice(prefix.length))
    ? names.split(' ').indexOf(name.slice(prefix.length))
    : -1

function lookUp(name: string): number[] | undefined {
  for (let row = 0; row < RUNS.length; row++) {
    const { 0: first, 1: prefix, 2: names } = RUNS[row]
    const place = placeIn(prefix, names, name)
    if (place >= 0) return first.with(-1, first.at(-1)! + place)
  }
  for (const [first, prefix, names] of VECTOR_RUNS) {
    const place = placeIn(prefix, names, name)
    const number = first + place
    if (place >= 0) return number < 0x80 ? [0xfd, number] : [0xfd, number, 1]
  }
  return name.startsWith(LANE) ? [0xfd, 27, Number(name.slice(LANE.length))] : OTHERS[name]
}

// A program uses a few dozen, so they are looked up as they are needed.
const mnemonics = new Map<string, number[] | undefined>()

/** The bytes of an instruction, up to any alignment and offset. `i32.` may be left out of its name. */
export function bytesOfMnemonic(name: string): number[] | undefined {
  if (!mnemonics.has(name))
    mnemonics.set(name, name.includes('.') ? lookUp(name) : (lookUp(`i32.${name}`) ?? lookUp(name)))
  return mnemonics.get(name)
}
