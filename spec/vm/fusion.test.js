// Seeded runs of instructions give the same result whether or not the linker may fuse them or forward their values.
import fc from 'fast-check'
import t from 'tap'
import { GLOBALS_START } from '../../build/bytecode/program.js'
import { assemble, constant, frame, immediate, instanceOf, register } from './assemble.js'

const INTEGERS = [0, 1, 2]
const DOUBLES = [3, 4]
const LONGS = [5, 6]
const [POINTER, BUFFER] = [7, 8]
const REGISTERS = ['i32', 'i32', 'i32', 'f64', 'f64', 'i64', 'i64', 'i32', 'i32']
const LONG_CONSTANTS = [2n, 2n ** 31n, 2n ** 32n, 1n, 1_000_000_007n, -8n, 2n ** 62n + 12_345n]
const GLOBALS_SIZE = 256

const pick = (values) => fc.constantFrom(...values)
const form = (...parts) => fc.tuple(...parts.map((part) => (typeof part === 'object' ? part : fc.constant(part))))
const run = (...instructions) => fc.tuple(...instructions)

const valueOf = {
  i32: fc.oneof(pick(INTEGERS.map(register)), pick([0, 1, 2, 8, -3].map(immediate))),
  f64: pick(DOUBLES.map(register)),
  i64: pick([...LONGS.map(register), ...LONG_CONSTANTS.map((_, index) => constant(index))]),
}
const resultOf = { i32: pick(INTEGERS), f64: pick(DOUBLES), i64: pick(LONGS) }

// Each type has its own eight bytes of any place, so no value is read as another type.
const OFFSETS = { i32: 0, u8: 4, i8: 4, f64: 8, i64: 16 }
const typeOf = (variant) => (variant.endsWith('8') ? 'i32' : variant)
const place = pick([register(POINTER), immediate(GLOBALS_START), frame(0)])
const load = (variant, base = place) => form(`load.${variant}`, resultOf[typeOf(variant)], base, OFFSETS[variant])
const store = (variant, base = place) => form(`store.${variant}`, base, OFFSETS[variant], valueOf[typeOf(variant)])
const access = (base) =>
  fc.oneof(
    ...['i32', 'u8', 'f64', 'i64'].map((type) => load(type, base)),
    ...['i32', 'i8', 'f64', 'i64'].map((type) => store(type, base)),
  )
const binary = (type, ...names) =>
  form(pick(names.map((name) => `${name}.${type}`)), resultOf[type], valueOf[type], valueOf[type])
const move = (type) => form(`move.${type}`, resultOf[type], valueOf[type])
const index = pick([0, 1, 2].map(immediate))
const element = fc.oneof(
  form(pick(['element', 'bufferElement']), POINTER, register(BUFFER), index, 24),
  form('arrayElement', POINTER, register(BUFFER), index, 24, 3),
)
const tests = ['jumpIfLess.i32', 'jumpIfLessOrEqual.i32', 'jumpIfEqual.i32', 'jumpIfNotEqual.i32']
const skip = form(pick(tests), valueOf.i32, valueOf.i32, 'end')
const integer = binary('i32', 'add', 'add', 'multiply', 'xor', 'shiftRightUnsigned')
const double = binary('f64', 'add', 'subtract', 'multiply')

const piece = fc.oneof(
  run(integer, integer),
  run(double, double),
  run(move('i32'), move('i32')),
  run(fc.oneof(move('f64'), move('i64'))),
  run(load('f64'), double, store('f64')),
  run(load('i32'), integer, store('i32')),
  run(load('i64'), binary('i64', 'add', 'multiply'), store('i64')),
  run(access(place)),
  run(element, access(register(POINTER))),
  run(form('checkNull', register(POINTER)), access(register(POINTER))),
  run(fc.oneof(integer, load('i32')), skip),
  run(form('divide.i32', resultOf.i32, valueOf.i32, pick([1, 2, 8, 3].map(immediate)))),
  run(binary('i64', 'divide', 'remainder', 'divideUnsigned', 'remainderUnsigned')),
)

const PROLOGUE = [
  ['newBuffer', BUFFER, 0, immediate(72)],
  ['store.i32', register(BUFFER), -12, immediate(3)],
  ['clear', register(BUFFER), 0, immediate(72), 1],
  ['clear', frame(0), 0, immediate(24), 1],
  ['clear', immediate(GLOBALS_START), 0, immediate(GLOBALS_SIZE), 1],
  ['move.i32', POINTER, register(BUFFER)],
  ...INTEGERS.map((number) => ['move.i32', number, immediate([7, -13, 1_000_003][number])]),
  ...DOUBLES.map((number) => ['toF64.i32', number, immediate(2 * number - 3)]),
  ...LONGS.map((number) => ['subtract.i64', number, constant(6), constant(number - 1)]),
]

/** Copies all memory, and the registers in `kept`, to the globals. The other registers die, which lets more be fused. */
const epilogue = (kept) => [
  'end',
  ...kept.map((number) => [`store.${REGISTERS[number]}`, immediate(GLOBALS_START), 128 + 8 * number, register(number)]),
  ['copy', immediate(GLOBALS_START), 24, frame(0), 0, immediate(24), 1],
  ['copy', immediate(GLOBALS_START), 48, register(BUFFER), 0, immediate(72), 1],
  ['return.i32', immediate(0)],
]

/** Nothing is fused or forwarded across a place that is jumped to. */
const separated = (instructions) => instructions.flatMap((each, at) => [each, ['jump', `after ${at}`], `after ${at}`])

const samples = fc.sample(
  fc.tuple(fc.array(piece, { minLength: 1, maxLength: 6 }), fc.subarray([0, 1, 2, 3, 4, 5, 6])),
  {
    seed: 3,
    numRuns: 2000,
    unbiased: true,
  },
)
const procedures = samples.flatMap(([pieces, kept]) =>
  [pieces.flat(), separated(pieces.flat())].map((body) => ({
    registers: REGISTERS,
    memory: 24,
    code: [...PROLOGUE, ...body, ...epilogue(kept)],
  })),
)
const instance = instanceOf(
  assemble(procedures, {
    globalsSize: GLOBALS_SIZE,
    constants: new Int32Array(new BigInt64Array(LONG_CONSTANTS).buffer),
  }),
)

function outcomeOf(procedure) {
  const { kind, fault } = instance.call(procedure, [])
  return kind === 'return' ? instance.bytes.slice(GLOBALS_START, GLOBALS_START + GLOBALS_SIZE).join() : fault.kind
}

const outcomes = samples.map((_, number) => [outcomeOf(2 * number), outcomeOf(2 * number + 1)])
t.equal(
  samples.find((_, number) => outcomes[number][0] !== outcomes[number][1]),
  undefined,
  'each run agrees with its separated twin',
)
t.ok(new Set(outcomes.flat()).size > 1500, 'the runs do different things')

t.test('a division of longs by a constant agrees with BigInt', async (t) => {
  const dividends = [0n, 1n, -1n, 2n ** 32n + 5n, 2n ** 63n - 1n, -(2n ** 63n), -(2n ** 40n) - 3n]
  const values = [...LONG_CONSTANTS, ...dividends]
  const pairs = LONG_CONSTANTS.flatMap((_, divisor) => values.map((_, dividend) => [dividend, divisor]))
  const code = pairs.flatMap(([dividend, divisor], at) =>
    ['divide', 'remainder'].flatMap((name, which) => [
      [`${name}.i64`, 0, constant(dividend), constant(divisor)],
      ['store.i64', immediate(GLOBALS_START), 16 * at + 8 * which, register(0)],
    ]),
  )
  const parts = { globalsSize: 16 * pairs.length, constants: new Int32Array(new BigInt64Array(values).buffer) }
  const divider = instanceOf(assemble([{ registers: ['i64'], code: [...code, ['return.i32', immediate(0)]] }], parts))
  divider.run()
  t.same(
    [...new BigInt64Array(divider.bytes.buffer, divider.bytes.byteOffset + GLOBALS_START, 2 * pairs.length)],
    pairs.flatMap(([a, b]) => [values[a] / values[b], values[a] % values[b]]),
  )
})
