// Regex against JavaScript's RegExp, on the syntax that they share. REGEX_PATTERNS=2500 tries more; past that,
// some make RegExp itself backtrack for hours.
import t from 'tap'
import { runBytecode } from '../support/in-memory.js'
import { seededRandom } from '../support/random.js'
import { answers, assertAnswers, driver } from './support.js'

const PATTERNS = Number(process.env.REGEX_PATTERNS ?? 700)
const random = seededRandom(15)
const program = driver('regex.xx')

const LITERALS = ['a', 'a', 'b', 'b', 'c', 'B', '@', ' ', '1', 'é', '😀', '\\n', '\\.', '\\x61']
const CLASSES = [
  '.',
  '[ab]',
  '[^a]',
  '[a-c1]',
  '[^\\s@]',
  '[é-ü]',
  '[\\d.-]',
  '\\d',
  '\\w',
  '\\W',
  '\\s',
  '\\S',
  '\\p{L}',
]
const CHECKS = ['^', '$', '\\b', '\\B']
const LETTERS = [...'aaaabbbcAB@ 1.\néÉ😀']

/**
 * Gives { text, canBeEmpty }. JavaScript differs from RE2 on a repetition of what can be empty, and on a group inside a
 * repetition, which it clears on each round, so these are left out.
 */
function alternatives(depth, mayCapture) {
  const branches = random.several(1, random.chance(0.3) ? 3 : 1, () =>
    random.several(0, 4, () => item(depth, mayCapture)),
  )
  return {
    text: branches.map((items) => items.map(({ text }) => text).join('')).join('|'),
    canBeEmpty: branches.some((items) => items.every(({ canBeEmpty }) => canBeEmpty)),
  }
}

function item(depth, mayCapture) {
  if (random.chance(0.1)) return { text: random.pick(CHECKS), canBeEmpty: true }
  const count = random.pick(['', '', '', '', '*', '+', '?', '{2}', '{0,2}', '{1,3}', '{2,}', '{0}'])
  let atom = { text: random.pick(random.chance(0.6) ? LITERALS : CLASSES), canBeEmpty: false }
  if (depth > 0 && random.chance(0.3)) {
    const inner = alternatives(depth - 1, mayCapture && ['', '?'].includes(count))
    atom = { ...inner, text: `(${mayCapture && random.chance(0.7) ? '' : '?:'}${inner.text})` }
  }
  if (count === '' || atom.canBeEmpty) return atom
  return { text: atom.text + count + random.pick(['', '', '?']), canBeEmpty: /^[*?]|0/.test(count) }
}

const groupsOf = (pattern) => new RegExp(`${pattern}|`, 'u').exec('').length - 1

/** V8 can match an empty string between the halves of a surrogate pair, so this tries each character's start itself. */
function* matchesOf(regex, text) {
  for (let at = 0; at <= text.length;) {
    regex.lastIndex = at
    const match = regex.exec(text)
    if (match) yield match
    at += match?.[0].length || (text.codePointAt(at) > 0xffff ? 2 : 1)
  }
}

function expectedOf([pattern, flags, groups, ...texts]) {
  const regex = new RegExp(pattern, `${flags}uy`)
  return texts.map((text) => {
    const offset = (index) => Buffer.byteLength(text.slice(0, index))
    const found = []
    let [replaced, copied] = ['', 0]
    for (const match of matchesOf(regex, text)) {
      const end = match.index + match[0].length
      found.push(`${offset(match.index)}-${offset(end)}`, ...match.slice(1).map((group) => group ?? ''))
      replaced += `${text.slice(copied, match.index)}<${match[0]}>`
      copied = end
    }
    return [...found, replaced + text.slice(copied), ...(groups === 0 && text !== '' ? text.split(regex) : [])]
  })
}

function assertSame(t, title, cases) {
  const full = cases.map(([pattern, flags, ...texts]) => [pattern, flags, groupsOf(pattern), ...texts])
  const questions = full.map((each) => JSON.stringify(each))
  const actual = answers(program, questions).map((line) => JSON.stringify(JSON.parse(line)))
  assertAnswers(
    t,
    title,
    questions,
    actual,
    full.map((each) => JSON.stringify(expectedOf(each))),
  )
}

const textOf = (size, letters) => random.several(size, size, () => random.pick(letters)).join('')

t.test('generated patterns', async (t) => {
  const cases = Array.from({ length: PATTERNS }, () => [
    alternatives(3, true).text,
    random.pick(['', '', 'i', 'm', 'im']),
    ...random.several(5, 5, () => textOf(random.below(20), random.chance(0.3) ? ['a', 'b'] : LETTERS)),
  ])
  assertSame(t, 'patterns', cases)
})

t.test('long texts, in which the table of states fills up and skipping stops paying', async (t) => {
  assertSame(t, 'long texts', [
    ['(a[ab]{13})(c)', '', textOf(9_000, [...'ab'.repeat(40), 'c'])],
    ['[ab]*a[ab]{12}[cd]|b', '', textOf(3_000, [...'ab'.repeat(40), 'c', 'e'])],
    ['(\\w) (\\w)1', '', textOf(4_000, [...'ab1 '])],
  ])
})

t.test('Unicode classes and case', async (t) => {
  const spread = String.fromCodePoint(...Array.from({ length: 700 }, (_, index) => 0xa0 + index * 19))
  const classes = ['L', 'Lu', 'Ll', 'M', 'Nd', 'P', 'S', 'Z'].flatMap((name) => [`\\p{${name}}+`, `[^\\P{${name}}a]+`])
  const cased = [...'kKKsSſσςΣµμΜåÅÅǄǅǆßẞθϑϴΘiIıİжЖ𐐀𐐨']
  assertSame(t, 'classes', [
    ...classes.map((pattern) => [pattern, '', spread]),
    ...cased.flatMap((letter) => [letter, `[^${letter}]`]).map((pattern) => [pattern, 'i', cased.join('')]),
  ])
})

t.test('the work is in proportion to the text', async (t) => {
  const work = driver('regex-work.xx')
  const size = 10_000
  for (const [pattern, text, count] of [
    ['(a+)+$', `${'a'.repeat(size)}b`, 0],
    ['(a|aa)*c', 'a'.repeat(size), 0],
    ['(.*)(.*)(.*)=', `=${'x'.repeat(size)}`, 1],
    ['\\w+@\\d', `${'a'.repeat(size)}@`, 0],
    ['a*b|a', 'a'.repeat(size), size],
    ['(?:aa)*b|(?:aaa)*c|', 'a'.repeat(size), size + 1],
  ]) {
    const options = { stdin: `${pattern}\n${text}\n`, maxSteps: 200 * size, jit: 'off' }
    t.match(runBytecode(work, options), { status: 0, stdout: `${count}\n` }, pattern)
  }
})
