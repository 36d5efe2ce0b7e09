import t from 'tap'
import { analyze } from '../../build/compiler/analyze.js'
import { formatSource } from '../../build/compiler/format/index.js'
import { parseFile } from '../../build/compiler/syntax/parser.js'
import { decodeSource, MAX_SOURCE_BYTES } from '../../build/source/decode.js'
import { sourceOf } from './sources.js'

function syntaxErrors(text) {
  const diagnostics = []
  parseFile(sourceOf(text), diagnostics)
  return diagnostics.map(({ message }) => message)
}

const NESTINGS = {
  parentheses: (n) => `var x := ${'('.repeat(n)}1${')'.repeat(n)}`,
  blocks: (n) => `${'{\n'.repeat(n)}${'}\n'.repeat(n)}`,
  'if statements': (n) => `${'if true {\n'.repeat(n)}${'}\n'.repeat(n)}`,
  calls: (n) => `int f(int x) { return x }\nvar x := ${'f('.repeat(n)}1${')'.repeat(n)}`,
  literals: (n) => `var x := ${'{'.repeat(n)}1${'}'.repeat(n)}`,
  signs: (n) => `var x := ${'- '.repeat(n)}1`,
  casts: (n) => `var x := ${'(int) '.repeat(n)}1`,
  choices: (n) => `var x := ${'true ? 1 : '.repeat(n)}2`,
  interpolations: (n) => `var x := ${'"\\('.repeat(n)}1${')"'.repeat(n)}`,
  'method calls': (n) => `var x := ""${'.trim()'.repeat(n)}`,
  lambdas: (n) => `var x := ${'proc() { return '.repeat(n)}1${' }'.repeat(n)}`,
  suffixes: (n) => `int${'*'.repeat(n)} x`,
  'pattern arguments': (n) => `class B<pattern T> {}\n${'B<'.repeat(n)}int${'>'.repeat(n)} x`,
}

for (const [name, make] of Object.entries(NESTINGS)) {
  t.test(`nested ${name}`, async (t) => {
    const messagesAt = (depth) => analyze(sourceOf(make(depth))).diagnostics.map(({ message }) => message)
    t.same(messagesAt(256), [], 'at the limit')
    t.type(formatSource(sourceOf(make(256)), []), 'string', 'and they can be formatted')
    for (const depth of [257, 5000])
      t.match(messagesAt(depth), { length: 1, 0: /nesting limit is 256/ }, `${depth} deep`)
  })
}

const many = (count, make, separator) => Array.from({ length: count }, (_, index) => make(index)).join(separator)

for (const [name, text] of Object.entries({
  'a sum of 10,000 terms': `var x := ${many(10_000, (n) => `a${n}`, ' + ')}`,
  '2,000 else ifs': many(2000, (n) => `if x = ${n} { f() }`, ' else '),
  'a literal of 100,000 elements': `var x := {${many(100_000, String, ', ')}}`,
  '10,000 comparisons that look like patterns': `f(${many(10_000, (n) => `a < b${n}`, ', ')})`,
})) {
  t.test(`${name} can be parsed and formatted`, async (t) => t.type(formatSource(sourceOf(text), []), 'string'))
}

// A parser that guessed and went back, or that recursed without bound, would never finish these.
for (const piece of [
  '(',
  '[',
  '{',
  'a<',
  'a<(',
  '(a ',
  'proc<',
  '"\\(',
  'a[',
  'x => ',
  'if x ',
  'class A ',
  'new ',
  '/*',
  ')',
  '}',
]) {
  t.test(`20,000 of ${piece} on one line are one error`, async (t) =>
    t.equal(syntaxErrors(piece.repeat(20_000)).length, 1),
  )
}

t.test('a file of stray characters is one error', async (t) => {
  t.match(syntaxErrors('$\n'.repeat(100_001)), { length: 1, 0: /stray characters/ })
})

t.test('a file past the size limit is refused', async (t) => {
  t.match(decodeSource('big.xx', Buffer.alloc(MAX_SOURCE_BYTES + 1, ' ')).diagnostics, [{ message: /16 MiB/ }])
  t.same(decodeSource('big.xx', Buffer.alloc(MAX_SOURCE_BYTES, ' ')).diagnostics, [])
})
