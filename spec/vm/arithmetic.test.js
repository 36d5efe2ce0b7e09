// Holds every opcode that computes a number to a model in BigInt, on edge values and seeded random ones.
import fc from 'fast-check'
import t from 'tap'
import { allOpcodes, registerTypeOf } from '../../build/bytecode/opcodes.js'
import { GLOBALS_START } from '../../build/bytecode/program.js'
import { assemble, immediate, instanceOf, register } from './assemble.js'

const ACCESS = { i32: 'Int32', u32: 'Uint32', i64: 'BigInt64', u64: 'BigUint64', f32: 'Float32', f64: 'Float64' }
const isFloat = (type) => type[0] === 'f'
const widthOf = (type) => Number(type.slice(1))

function write(view, at, type, value) {
  const whole = () => (widthOf(type) === 64 ? value : Number(BigInt.asIntN(32, value)))
  view[`set${ACCESS[type]}`](at, isFloat(type) ? value : whole(), true)
}

function read(view, at, type) {
  const value = view[`get${ACCESS[type]}`](at, true)
  return isFloat(type) ? value : BigInt(value)
}

function stored(value, type, as = type) {
  const view = new DataView(new ArrayBuffer(8))
  write(view, 0, type, value)
  return read(view, 0, as)
}

function saturated(value, low, high) {
  if (Number.isNaN(value)) return 0n
  return value <= low ? low : value >= high ? high : BigInt(Math.trunc(value))
}

/** Rounds once: the bits that a double cannot hold only say whether any of them is set. */
function nearestFloat(value) {
  if (typeof value === 'number') return Math.fround(value)
  if (value < 0n) return -nearestFloat(-value)
  return Math.fround(Number(value < 2n ** 53n || value % 2048n === 0n ? value : ((value >> 11n) | 1n) << 11n))
}

const unsigned = (value, type) => BigInt.asUintN(widthOf(type), value)
const count = (value, type) => BigInt.asUintN(widthOf(type) === 64 ? 6 : 5, value)
const toInteger = (low, high) => (a) => (typeof a === 'bigint' ? a : saturated(a, low, high))

const TESTS = {
  Equal: (a, b) => a === b,
  NotEqual: (a, b) => a !== b,
  Less: (a, b) => a < b,
  LessOrEqual: (a, b) => a <= b,
}

const MODELS = {
  move: (a) => a,
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  remainder: (a, b) => a % b,
  divideUnsigned: (a, b, type) => unsigned(a, type) / unsigned(b, type),
  remainderUnsigned: (a, b, type) => unsigned(a, type) % unsigned(b, type),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shiftLeft: (a, b, type) => a << count(b, type),
  shiftRight: (a, b, type) => a >> count(b, type),
  shiftRightUnsigned: (a, b, type) => unsigned(a, type) >> count(b, type),
  negate: (a) => -a,
  leadingZeros: (a, _, type) => BigInt(widthOf(type) - (a === 0n ? 0 : unsigned(a, type).toString(2).length)),
  extend8: (a) => BigInt.asIntN(8, a),
  extend16: (a) => BigInt.asIntN(16, a),
  squareRoot: Math.sqrt,
  absolute: Math.abs,
  floor: Math.floor,
  ceiling: Math.ceil,
  truncate: Math.trunc,
  toI32: toInteger(-(2n ** 31n), 2n ** 31n - 1n),
  toU32: toInteger(0n, 2n ** 32n - 1n),
  toI64: toInteger(-(2n ** 63n), 2n ** 63n - 1n),
  toU64: toInteger(0n, 2n ** 64n - 1n),
  toF32: nearestFloat,
  toF64: Number,
  bitsToI32: (a) => stored(a, 'f32', 'i32'),
  bitsToI64: (a) => stored(a, 'f64', 'i64'),
  bitsToF32: (a) => stored(a, 'i32', 'f32'),
  bitsToF64: (a) => stored(a, 'i64', 'f64'),
}
for (const [name, test] of Object.entries(TESTS)) {
  MODELS[name[0].toLowerCase() + name.slice(1)] = MODELS[`jumpIf${name}`] = (a, b) => BigInt(test(a, b))
  MODELS[`jumpUnless${name}`] = (a, b) => BigInt(!test(a, b))
}

const POWERS = [0, 1, 5, 6, 16, 24, 31, 32, 33, 53, 54, 63].map((power) => 2n ** BigInt(power))
const INTEGER_EDGES = POWERS.flatMap((power) => [power - 1n, power, power + 1n, -power, -power - 1n])
const FLOAT_EDGES = [
  -0,
  0.5,
  -0.5,
  -1.5,
  1e-320,
  1e300,
  2 ** 64,
  NaN,
  Infinity,
  -Infinity,
  ...INTEGER_EDGES.map(Number),
]
const anyInteger = fc
  .tuple(fc.bigInt(-(2n ** 63n), 2n ** 63n), fc.bigInt(0n, 63n))
  .map(([bits, shift]) => bits >> shift)
const RANDOM_INTEGERS = fc.sample(anyInteger, { seed: 1, numRuns: 40, unbiased: true })
const INTEGERS = [...INTEGER_EDGES, 2n ** 60n + 2n ** 36n + 1n, ...RANDOM_INTEGERS]
const FLOATS = [...FLOAT_EDGES, ...RANDOM_INTEGERS.map((value) => Number(value) / 1000)]

const valuesOf = (type) => [...new Set((isFloat(type) ? FLOATS : INTEGERS).map((value) => stored(value, type)))]

/** Loads the operands from globals and stores the result in one. With `inPlace`, the result replaces the first operand. */
function procedureFor(opcode, inPlace) {
  const types = opcode.operands.filter((kind) => kind !== 'target')
  const type = opcode.result ?? 'i32'
  const result = inPlace && type === types[0] ? 0 : types.length
  const operands = types.map((_, index) => register(index))
  const body = opcode.result
    ? [[opcode.name, result, ...operands]]
    : [[opcode.name, ...operands, 'taken'], ['return.i32', immediate(0)], 'taken', ['move.i32', result, immediate(1)]]
  const code = [
    ['store.i32', immediate(GLOBALS_START), 16, immediate(0)],
    ...types.map((kind, index) => [`load.${kind}`, index, immediate(GLOBALS_START), 8 * index]),
    ...(inPlace ? ['apart', ['jumpIfEqual.i32', immediate(0), immediate(1), 'apart']] : []),
    ...body,
    [`store.${type}`, immediate(GLOBALS_START), 16, register(result)],
    ['return.i32', immediate(0)],
  ]
  return { registers: [...types, type], code }
}

const opcodes = allOpcodes().filter(({ family }) => family in MODELS)
const procedures = opcodes.flatMap((opcode) => [procedureFor(opcode, false), procedureFor(opcode, true)])
const instance = instanceOf(assemble(procedures))

function firstMistake(procedure, { family, variant, operands, result = 'i32' }) {
  const secondType = family.startsWith('shift') ? 'i32' : variant
  const seconds = operands.length > 1 ? valuesOf(secondType) : [0n]
  for (const a of [...valuesOf(variant), ...(isFloat(variant) ? [-0] : [])]) {
    for (const b of seconds) {
      if (b === 0n && /^(divide|remainder)/.test(family)) continue
      if (Number.isNaN(a) && family.startsWith('bits')) continue
      write(instance.view, GLOBALS_START, registerTypeOf(variant), a)
      if (operands.length > 1) write(instance.view, GLOBALS_START + 8, registerTypeOf(secondType), b)
      instance.call(procedure, [])
      const found = read(instance.view, GLOBALS_START + 16, result)
      const wanted = stored(MODELS[family](a, b, variant), result)
      if (!Object.is(found, wanted)) return `${a}, ${b} gives ${found}, not ${wanted}`
    }
  }
  return undefined
}

opcodes.forEach((opcode, index) => {
  t.equal(firstMistake(2 * index, opcode) ?? firstMistake(2 * index + 1, opcode), undefined, opcode.name)
})
