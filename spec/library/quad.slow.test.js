// `quad` against GCC's `__float128`, bit for bit.
import t from 'tap'
import { seededRandom } from '../support/random.js'
import { answers, assertAnswers, driver, needingQuadmath, quadOracle } from './support.js'

const random = seededRandom(2)
const times = (count, make) => random.several(count, count, make)
const ONES = (1n << 112n) - 1n
const BIAS = 16383

const quadOf = (negative, field, fraction) =>
  `${(negative ? 1n << 63n : 0n) | (BigInt(field) << 48n) | (fraction >> 64n)} ${BigInt.asUintN(64, fraction)}`

/** Long runs of ones and zeros make the carries and the ties that random bits never do. */
function randomFraction() {
  const run = () => ONES >> BigInt(random.below(113))
  return random.pick([
    () => random.bits(112),
    () => run() ^ run(),
    () => run() ^ run() ^ run(),
    () => random.bits(112) & ~run(),
  ])()
}

const near = (field, spread) => Math.min(Math.max(field + random.between(-spread, spread), 0), 32766)
const randomField = () =>
  random.pick([near(BIAS, 130), near(BIAS, 130), near(BIAS, 1100), near(0, 120), near(32766, 5), random.below(32767)])
const randomQuad = (field = randomField()) => quadOf(random.chance(0.5), field, randomFraction())

const edges = [0, 1, BIAS - 1, BIAS, BIAS + 63, BIAS + 112, 32766, 32767].flatMap((field) =>
  [0n, 1n, ONES].flatMap((fraction) => [false, true].map((negative) => quadOf(negative, field, fraction))),
)

t.test('quad', needingQuadmath(), async (t) => {
  const [program, oracle] = [driver('quad.xx'), quadOracle()]
  const check = (title, questions, linesEach = 1) => {
    const repeated = questions.flatMap((question) => times(linesEach, (index) => `${question}, line ${index + 1}`))
    assertAnswers(t, title, repeated, answers(program, questions), oracle(questions))
  }

  check(
    'arithmetic on edge values',
    edges.flatMap((a) => edges.map((b) => `arithmetic ${a} ${b}`)),
    11,
  )
  const pairs = times(8000, () => {
    const field = randomField()
    return `arithmetic ${randomQuad(field)} ${randomQuad(random.pick([near(field, 2), near(field, 120), randomField()]))}`
  })
  check('arithmetic on random values', pairs, 11)
  check(
    'widening',
    times(2000, () => `widen ${random.bits(random.pick([64, 64, random.between(1, 63)]))}`),
    3,
  )

  const exponent = () => (random.chance(0.97) ? random.between(-60, 40) : random.between(-5010, 4940))
  const tie = () => ((random.bits(112) | (1n << 112n)) * 2n + 1n) * 5n ** 113n * 10n + BigInt(random.between(-1, 1))
  const decimals = [
    ...times(600, () => `${random.bits(random.between(1, 150))}e${exponent()}`),
    ...times(200, () => `${tie()}e-114`),
  ]
  check(
    'parsing',
    [...decimals, '3e-4966', '4e-4966', '1.19e4932', '0e9999', '1e99999'].map((text) => `parse ${text}`),
  )
  check(
    'toFixed',
    times(400, () => `fixed ${randomQuad(near(BIAS, 130))} ${random.below(60)}`),
  )

  const finite = edges.slice(2, -6)
  const values = [
    ...finite,
    ...times(40, () => randomQuad(near(randomField(), 1) || 1)),
    ...times(400, () => randomQuad(near(BIAS, 200))),
  ]
  const printed = answers(
    program,
    values.map((value) => `print ${value}`),
  )
  const read = (texts) => oracle(texts.map((text) => `parse ${text}`))
  assertAnswers(t, 'what is printed reads back', printed, read(printed), values)
  const digitsOf = (text) => text.replace(/e.*|[-.]/g, '').replace(/^0+|0+$/g, '').length
  const shorter = read(
    oracle(values.map((value, at) => `scientific ${value} ${Math.max(digitsOf(printed[at]) - 2, 0)}`)),
  )
  t.strictSame(
    printed.filter((text, at) => digitsOf(text) > 1 && shorter[at] === values[at]),
    [],
    'no digit can be spared',
  )
})
