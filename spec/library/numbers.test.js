// Numbers as text and back, against JavaScript's conversions and exact arithmetic on bigints.
import t from 'tap'
import { seededRandom } from '../support/random.js'
import { answers, assertAnswers, bitsOfDouble, doubleOfBits, driver, floatOfBits } from './support.js'

const random = seededRandom(1)
const program = driver('numbers.xx')
const times = (count, make) => random.several(count, count, make)

function check(title, cases) {
  const questions = cases.map(([question]) => question)
  const expected = cases.map(([, answer]) => String(answer))
  assertAnswers(t, title, questions, answers(program, questions), expected)
}

const asXieXie = (value) => String(value).replace(/^-?\d+$/, '$&.0')

/** The exact value of a positive float's bits, as `significand` times 2 to the `exponent`. */
function partsOf(bits, width, bias) {
  const field = bits >> width
  const significand = BigInt.asUintN(Number(width), bits) + (field > 0n ? 1n << width : 0n)
  return [significand, (field || 1n) - bias - width]
}

/** Decimal text for the tie between a float and the next, and for values just beside it, with the bits each reads as. */
function aroundTie(bits, width, bias) {
  const [significand, exponent] = partsOf(bits, width, bias)
  const places = exponent < 1n ? 1n - exponent : 0n
  const digits = ((2n * significand + 1n) * 5n ** places) << (exponent < 1n ? 0n : exponent - 1n)
  return [
    [`${digits}e-${places}`, bits + (bits & 1n)],
    [`${digits}00000001e-${places + 8n}`, bits + 1n],
    [`${digits * 100n - 1n}e-${places + 2n}`, bits],
  ]
}

const doubles = [
  ...times(2047, (field) => [-1n, 0n, 1n].map((offset) => (BigInt(field) << 52n) + offset)).flat(),
  ...times(632, (index) => bitsOfDouble(Number(`1e${index - 323}`))),
  ...times(2000, () => bitsOfDouble(random.below(1e6) / 10 ** random.below(8))),
  ...times(500, () => random.bits(random.between(1, 52))),
  ...times(10_000, () => random.bits(63)),
].filter((bits) => bits > 0n && bits < 0x7ffn << 52n)
const floats = [
  ...times(254, (field) => BigInt(field + 1) << 23n),
  ...times(99, (at) => BigInt(at + 1)),
  ...times(5000, () => random.bits(31)),
].filter((bits) => bits < 0xffn << 23n)

check(
  'a double prints as in JavaScript',
  doubles.map((bits) => [`double ${bits}`, asXieXie(doubleOfBits(bits))]),
)
check(
  'it reads back',
  doubles.map((bits) => [`toDouble ${doubleOfBits(bits)}`, bits]),
)

const decimals = times(
  8000,
  () => `${random.bits(random.between(1, 90))}.${random.bits(random.between(1, 20))}e${random.between(-360, 310)}`,
)
decimals.push(`0.${'0'.repeat(400)}1e400`, `1${'0'.repeat(900)}1e-900`, `9007199254740993.${'0'.repeat(2000)}1`)
check(
  'any decimal reads as in JavaScript',
  decimals.map((text) => [`toDouble ${text}`, bitsOfDouble(Number(text))]),
)

const ties = (name, all, count, width, bias) =>
  [0n, ...times(count, () => random.pick(all))]
    .flatMap((bits) => aroundTie(bits, width, bias))
    .map(([text, bits]) => [`${name} ${text}`, bits])
check('ties between doubles go to the even one', ties('toDouble', doubles, 300, 52n, 1023n))
check('ties between floats go to the even one', ties('toFloat', floats, 1000, 23n, 127n))

t.test('a float prints with the fewest digits that read back', async (t) => {
  const printed = answers(
    program,
    floats.map((bits) => `float ${bits}`),
  )
  const isWrong = (text, at) => {
    const value = floatOfBits(floats[at])
    const digits = Number(text)
      .toExponential()
      .replace(/\.|e.*/g, '').length
    const shorter = digits > 1 && Math.fround(Number(value.toPrecision(digits - 1))) === value
    return Math.fround(Number(text)) !== value || shorter || text !== asXieXie(Number(text))
  }
  t.equal(printed.length, floats.length)
  t.strictSame(printed.filter(isWrong), [])
})

function exactFixed(bits, places) {
  const [significand, exponent] = partsOf(bits, 52n, 1023n)
  const scaled = (significand * 10n ** BigInt(places)) << (exponent > 0n ? exponent : 0n)
  const unit = 1n << (exponent < 0n ? -exponent : 0n)
  const whole = scaled / unit
  const digits = String(2n * (scaled % unit) + (whole & 1n) > unit ? whole + 1n : whole).padStart(places + 1, '0')
  return places > 0 ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits
}

const fixed = [
  ...[0, 1, 30].flatMap((places) => [0, 0.5, 0.95, 9.5, 99.995, 5e-324].map((value) => [bitsOfDouble(value), places])),
  ...times(500, () => [random.pick(doubles), random.below(400)]),
  // These end in a 5 just past the last place, and are at a tie or beside one.
  ...times(3000, (index) => [bitsOfDouble(Number(`${random.bits(index % 52)}.${'9'.repeat(index % 7)}5`)), index % 7]),
  ...times(3000, () => [bitsOfDouble(Number(random.bits(53)) / 2 ** random.below(70)), random.below(16)]),
  ...times(5000, () => [bitsOfDouble(random.below(1e7) / random.pick([8, 1000, 1024, 1e5])), random.below(24)]),
]
check(
  'toFixed rounds exactly',
  fixed.map(([bits, places]) => [`fixed ${bits} ${places}`, exactFixed(bits, places)]),
)

const integers = [
  -(2n ** 63n),
  2n ** 63n - 1n,
  ...times(2000, () => BigInt.asIntN(64, random.bits(random.between(1, 64)))),
]
const based = integers.map((value) => [value, random.between(2, 36)])
check(
  'toBase',
  based.map(([value, radix]) => [`base ${value} ${radix}`, value.toString(radix)]),
)
check(
  'toLong in any base',
  based.map(([value, radix]) => [`toLong ${value.toString(radix)} ${radix}`, value]),
)
