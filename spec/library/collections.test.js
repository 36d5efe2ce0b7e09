import t from 'tap'
import { seededRandom } from '../support/random.js'
import { answers, assertAnswers, driver } from './support.js'

const random = seededRandom(4)
const program = driver('collections.xx')
const braced = (items) => `{${items.join(', ')}}`

t.test('keys do not cluster', async (t) => {
  for (const line of answers(driver('hashing.xx'), [])) {
    const [family, size, load, passed] = line.split(';')

    // Truly random hashes would pass half the load.
    t.ok(size === '32000' && passed < 0.5, `${family}: a search passes ${passed} keys, at a load of ${load}`)
  }
})

t.test("maps and sets behave as JavaScript's through growth and removal", async (t) => {
  const model = new Map()
  const operations = {
    set: (key, value) => model.size < model.set(key, value).size,
    remove: (key) => `${model.has(key)} ${model.delete(key)}`,
    get: (key) => `${model.get(key) ?? 'none'} ${model.has(key)}`,
    list: () => `${model.size} ${braced([...model].map((entry) => entry.join(': ')))} ${braced([...model.keys()])}`,
  }
  const [questions, expected] = [[], []]
  for (let phase = 0; phase < 40; phase++) {
    const [range, growth, asQueue] = [random.pick([5, 60, 900]), random.fraction(), random.chance(0.3)]
    for (let step = 0; step < 800; step++) {
      const name = step % 200 === 0 ? 'list' : random.chance(0.2) ? 'get' : random.chance(growth) ? 'set' : 'remove'
      const key = (name === 'remove' && asQueue ? model.keys().next().value : undefined) ?? random.below(range)
      questions.push(`${name} ${key} v${step}`)
      expected.push(String(operations[name](key, `v${step}`)))
    }
  }
  assertAnswers(t, 'operations', questions, answers(program, questions), expected)
})

t.test("sorting is stable, like JavaScript's", async (t) => {
  const shapes = [
    () => random.below(1000),
    () => random.below(3),
    (at) => at,
    (at) => 5000 - at,
    (at) => at % 17,
    () => random.between(-2e9, 2e9),
  ]
  const sizes = [...Array(70).keys()].map((size) => size + 1).concat(255, 256, 257, 1000, 4097)
  const arrays = sizes.flatMap((size) => shapes.map((shape) => random.several(size, size, shape)))
  const questions = arrays.map((items) => `sort 10 ${items}`)
  const orders = [(a, b) => a - b, (a, b) => Math.trunc(a / 10) - Math.trunc(b / 10), undefined]
  const expected = arrays.map((items) => orders.map((order) => braced(items.toSorted(order))).join(' '))
  assertAnswers(t, 'arrays', questions, answers(program, questions), expected)
})

t.test('integers sort whatever their range', async (t) => {
  const drawn = (bits, offset) => BigInt.asIntN(64, random.bits(bits) + offset)
  const arrays = [1, 8, 9, 23, 31, 32, 33, 50, 63, 64].flatMap((bits) =>
    [70, 600, 4100].map((size) => {
      const offset = random.pick([0n, -5n, 2n ** 63n - 9n])
      return random.several(size, size, () => drawn(bits, offset))
    }),
  )
  const views = [(value) => value, (value) => BigInt.asUintN(64, value), (value) => BigInt.asUintN(32, value)]
  const sorted = (items) => views.map((view) => braced(items.map(view).sort((a, b) => Number(a - b)))).join(' ')
  const questions = arrays.map((items) => `wide 0 ${items}`)
  assertAnswers(t, 'arrays', questions, answers(program, questions), arrays.map(sorted))
})
