// Seeded documents, whole and damaged, against JSON.parse.
import { isDeepStrictEqual } from 'node:util'
import t from 'tap'
import { seededRandom } from '../support/random.js'
import { answers, driver } from './support.js'

const random = seededRandom(5)
const program = driver('json.xx')
const NUMBERS = [
  '0',
  '-0',
  '7',
  '-12',
  '3.25',
  '1e3',
  '-2.5E-7',
  '0.1e+2',
  '123456789012',
  '9007199254740993',
  '5e-324',
]
const STRINGS = [
  '',
  'a',
  'id',
  'name',
  'café',
  '谢😀',
  '\\n\\t\\"\\\\\\/',
  '\\u0061',
  '\\ud83d\\ude00',
  '\\u0000',
  'x y',
]
const PIECES = [...'{}[]",:\\-+.eE0 \n\tu', 'null', 'tru', '\\u12', '\\ud800', '\0', 'é'].map((text) =>
  Buffer.from(text),
)

const space = () => random.pick(['', '', '', ' ', '\n', '\r\n\t'])
const string = () => `"${random.pick(STRINGS)}"`

function documentOf(depth) {
  const inner = () => space() + documentOf(depth - 1) + space()
  const object = (keys) => `{${keys.map((key) => `${space()}${key}${space()}:${inner()}`)}${space()}}`

  // The parser has a quick way for objects whose keys repeat, which must notice where they stop repeating.
  const records = (keys) =>
    `[${random.several(2, 4, () => object(random.chance(0.7) ? keys : [...keys.slice(0, random.below(3)), ...random.several(0, 2, string)]))}]`
  return random.oneOf([
    [2, () => random.pick([...NUMBERS, 'true', 'false', 'null'])],
    [1, string],
    [depth, () => `[${random.several(0, 3, inner)}${space()}]`],
    [depth, () => object(random.several(0, 3, string))],
    [depth, () => records(random.several(0, 3, string))],
  ])
}

function damaged(bytes) {
  const at = random.below(bytes.length)
  const [before, after] = [bytes.subarray(0, at), bytes.subarray(at + random.below(3))]
  const inserted = random.pick([random.pick(PIECES), random.pick(PIECES), Buffer.of(), Buffer.of(random.below(256))])
  return random.chance(0.1) ? before : Buffer.concat([before, inserted, after])
}

/** The library refuses what is not UTF-8 and what overflows a double, and makes half a surrogate pair U+FFFD. */
function parsed(bytes) {
  const strictly = (_, value) => {
    if (Math.abs(value) === Infinity && typeof value === 'number') throw new RangeError()
    if (value?.constructor === Object)
      return Object.fromEntries(Object.entries(value).map(([key, each]) => [key.toWellFormed(), each]))
    return typeof value === 'string' ? value.toWellFormed() : value
  }
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes), (key, value) => strictly(key, value))
  } catch {
    return undefined
  }
}

function agrees(bytes, answer) {
  const expected = parsed(bytes)
  if (expected !== undefined) return isDeepStrictEqual(parsed(Buffer.from(answer)), expected)
  const [, line, column] = /^error (\d+) (\d+) true$/.exec(answer) ?? []
  return column >= 1 && column <= bytes.toString('latin1').split(/\r\n?|\n/)[line - 1]?.length + 1
}

const ask = (documents) =>
  answers(
    program,
    documents.map((bytes) => bytes.toString('hex')),
  )

t.test('every document gives its value or an error with a place', async (t) => {
  const whole = random.several(600, 600, () => Buffer.from(documentOf(3)))
  const documents = [...whole, ...whole.flatMap((bytes) => random.several(6, 6, () => damaged(bytes)))]
  const results = ask(documents)
  const wrong = documents.flatMap((bytes, at) => (agrees(bytes, results[at]) ? [] : [[bytes.toString(), results[at]]]))
  t.strictSame(wrong.slice(0, 3), [], `${wrong.length} of ${documents.length} differ`)
  t.ok(results.filter((answer) => answer.startsWith('error')).length > 1500, 'the damage tells')
})

t.test('nesting stops at 512', async (t) => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth)
  const texts = [nested(512), nested(513), '['.repeat(100_000), '{"a":'.repeat(20_000)]
  t.strictSame(ask(texts.map((text) => Buffer.from(text))), [
    nested(512),
    'error 1 513 true',
    'error 1 513 true',
    'error 1 2561 true',
  ])
})
