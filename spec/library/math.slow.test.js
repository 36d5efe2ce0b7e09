// The elementary functions against GCC's binary128 ones, which have 60 bits to spare.
import t from 'tap'
import { seededRandom } from '../support/random.js'
import { answers, bitsOfDouble, doubleOfBits, driver, needingQuadmath, quadOracle } from './support.js'

const SAMPLES = Number(process.env.XXVM_MATH_SAMPLES ?? 3000)
const random = seededRandom(3)

const within = (low, high) => () => low + (high - low) * (Number(random.bits(53)) / 2 ** 53)
const anyDouble = () => doubleOfBits(random.bits(64))
const anyPositive = () => doubleOfBits(random.bits(63))
const small = () => within(-1, 1)() * 2 ** -random.below(60)
const nearOne = () => 1 + small()
const nearQuarterTurn = () => (random.below(2 ** random.between(1, 24)) * Math.PI) / 2 + small() * 1e-5

const angles = [within(-7, 7), within(-1e6, 1e6), small, nearQuarterTurn, anyDouble]
const positives = [within(0, 4), nearOne, anyPositive]
const sines = [within(-1, 1), small, nearOne]
const exponents = [within(-1, 1), within(-30, 30), within(-750, 715), small]
const coordinates = [within(-2, 2), small, anyDouble]
const powerInRange = (x) => within(-745, 710)() / Math.log(x)

/** For each function, the ways to draw `x`, and for some the ways to draw `y` from it. */
const FUNCTIONS = {
  ...Object.fromEntries(['sin', 'cos', 'tan'].map((name) => [name, [angles]])),
  ...Object.fromEntries(['log', 'log2', 'log10', 'cbrt'].map((name) => [name, [positives]])),
  ...Object.fromEntries(['exp', 'sinh', 'cosh', 'tanh'].map((name) => [name, [exponents]])),
  asin: [sines],
  acos: [sines],
  atan: [coordinates],
  pow: [
    [...positives, within(-9, 0)],
    [within(-8, 8), () => random.between(-40, 40), powerInRange],
  ],
  atan2: [coordinates, [...coordinates, (x) => x * within(-3, 3)()]],
  hypot: [coordinates, [...coordinates, (x) => x * within(-3, 3)()]],
}

const EDGES = [
  0,
  0.5,
  1,
  2,
  3,
  10,
  709.78,
  710.4,
  745.1,
  2 ** 53,
  1e22,
  6381956970095103 * 2 ** 797,
  5e-324,
  2 ** -1022,
  Number.MAX_VALUE,
  Infinity,
  NaN,
]
const edges = EDGES.flatMap((value) => [value, -value])

t.test('Math is within one unit in the last place', needingQuadmath(), async (t) => {
  const [program, oracle] = [driver('math.xx'), quadOracle()]
  for (const [name, [xs, ys]] of Object.entries(FUNCTIONS)) {
    const drawn = random.several(SAMPLES, SAMPLES, () => random.pick(xs)()).map((x) => [x, ys ? random.pick(ys)(x) : 0])
    const inputs = [...edges.flatMap((x) => (ys ? edges : [0]).map((y) => [x, y])), ...drawn]
    const questions = inputs.map(([x, y]) => `${name} ${bitsOfDouble(x)} ${bitsOfDouble(y)}`)
    const results = answers(program, questions)
    const errors = oracle(questions.map((question, at) => `error ${question} ${results[at]}`)).map((text) =>
      Number(text),
    )
    const worst = errors.reduce(
      (found, error, at) => (error <= errors[found] || Number.isNaN(errors[found]) ? found : at),
      0,
    )
    t.ok(
      errors.length === inputs.length && errors[worst] < 1,
      `${name}: at worst ${errors[worst]}, for ${inputs[worst]}`,
    )
  }
})

t.test("the interpreter's shortcuts give the bits that the library's own code does", async (t) => {
  const program = driver('math.xx')
  for (const name of ['sin', 'cos', 'exp', 'log', 'pow']) {
    const [xs, ys] = FUNCTIONS[name]
    const drawn = random.several(SAMPLES, SAMPLES, () => random.pick(xs)())
    const questions = drawn.map((x) => `${name} ${bitsOfDouble(x)} ${bitsOfDouble(ys ? random.pick(ys)(x) : 0)}`)
    const [interpreted, translated] = ['off', 'always'].map((jit) =>
      answers(program, questions, undefined, jit).map((bits) => doubleOfBits(BigInt(bits))),
    )
    const differing = questions.filter((_, at) => !Object.is(interpreted[at], translated[at]))
    t.strictSame(differing.slice(0, 5), [], name)
  }
})
