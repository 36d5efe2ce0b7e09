import t from 'tap'
import { startEditor } from './editor.js'

const editor = await startEditor({
  'shape.xx': 'class Shape { void scale(double amount) {} }\n',
  'deep/square.xx': 'import "../shape.xx"\nclass Square : Shape { void scale(double amount) { print(amount) } }\n',
})
t.teardown(() => editor.stop())

const rename = async (code, newName = 'fresh') => editor.applied(await editor.ask('rename', code, { newName }))

// `$old` is a name that changes, and `old` one that stays.
for (const [title, code] of Object.entries({
  'a parameter, its uses and its labels': 'int f(int $‸old, int b := $old) { return $old }\nint old := f($old: 1)',
  'from a label': 'void f(int $old) {}\nvoid g(int old) {}\nf($o‸ld: 1)\ng(old: 1)',
  'one overload only': 'void f(int $‸old) {}\nvoid f(string old) {}\nf($old: 1)\nf(old: "")',
  'a label, not its local name': 'int f(int $‸old as n) { return n }\nf($old: 1)',
  'a local name, not its label': 'int f(int old as $‸old) { return $old }\nf(old: 1)',
  'a label, not its alias': 'void f(#alias(other) int $‸old) {}\nf($old: 1)\nf(other: 1)',
  'an alias, not its label': 'void f(#alias($old) int own) {}\nf($‸old: 1)\nf(own: 1)',
  'every override, up and down':
    'class A { void m(int $old) }\nclass B : A { void m(int $‸old) { print($old) } }\nclass C : A { void m(int $old) {} }\n' +
    'A@ a := new class A() { void m(int $old) {} }\na.m($old: 1)\nC().m($old: 2)',
  'a label that is forwarded':
    'void f(int $‸old) {}\nvoid g(...) { f(...) }\nvoid unused(...) { f(..., $old: 2) }\ng($old: 1)',
  'a label in a pattern that nothing uses': 'void f(int $‸old) {}\nclass Box<pattern T> { void m() { f($old: 1) } }',
  'a label in a call that lacks an argument': 'void f(int $‸old, int b) {}\nf($old: 1)',
  "an init's label in a delegation":
    'class A { init(int $‸old) {} }\nclass B : A { init() : base($old: 1) {} }\nnew A($old: 2)',
  'a field and the labels made of it': 'class P { int $‸old }\nvar p := P($old: 1) with ($old: 2)\nprint("\\(p.$old)")',
  'a named result':
    '(int $‸old, int b) f() {\n$old := 1\nreturn ($old: $old, b: 2) }\nvar ($old: n) := f()\nprint(f().$old)',
  'a method and its overrides': 'class A { void $old() {} }\nclass B : A { void $‸old() { base.$old() } }\nB().$old()',
  'a class':
    'class $‸old {}\nT same<pattern T>(T x) { return x }\n$old@ p := new $old()\nprint(same($old()), p is $old)',
  'a pattern parameter': 'class Ring<pattern T, int $‸old> { T[$old] items }\nRing<T: int, $old: 2> ring',
  'an enum member': 'enum E { $‸old, Other }\nswitch E.$old { case E.$old: print(1)\ndefault: print(2) }',
  'the methods that one pattern calls':
    'class A { void $‸old() {} }\nclass B { void $old() {} }\nclass C { void old() {} }\nvoid f<pattern T>(T x) { x.$old() }\nf(A())\nf(B())',
  'a loop variable': 'for $‸old : 1 .. 2 { print($old) }\nforeach old : {1} { print(old) }',
  'both halves of a shorthand': 'void f(int $‸old) { f($old:) }',
})) {
  t.test(`renames ${title}`, async (t) => {
    t.same(await rename(code.replaceAll('$', '')), { 'main.xx': code.replace('‸', '').replaceAll('$old', 'fresh') })
  })
}

t.test('a shorthand is written out when one half is renamed', async (t) => {
  t.match(await rename('void f(int ‸old) {}\nint old\nf(old:)'), { 'main.xx': /\nint old\nf\(fresh: old\)$/ })
  t.match(await rename('void f(int old) {}\nint ‸old\nf(old:)'), { 'main.xx': /\nint fresh\nf\(old: fresh\)$/ })
})

t.test('a rename reaches overrides in files that are not open', async (t) => {
  t.same(await rename('import "shape.xx"\nShape().scale(amo‸unt: 2.0)', 'factor'), {
    'main.xx': 'import "shape.xx"\nShape().scale(factor: 2.0)',
    'shape.xx': 'class Shape { void scale(double factor) {} }\n',
    'deep/square.xx': 'import "../shape.xx"\nclass Square : Shape { void scale(double factor) { print(factor) } }\n',
  })
})

for (const [code, name, reason] of [
  ['int ‸n', 'two words', /not a name/],
  ['int ‸n', '', /not a name/],
  ['int ‸n', 'while', /keyword/],
  ['void f(int ‸a, int b) {}', 'b', /twice/],
  ['int outer\nvoid f(int ‸n) { print(outer) }', 'outer', /hide/],
  ['print(1, ‸end: "")', 'last', /standard library/],
  ['class A { ‸init() {} }', 'make', /fixed by the language/],
  ['class S { int w }\nvoid f(int ‸w) {}\nf(...S())', 'width', /'w'/],
]) {
  t.test(`refuses '${name}' in ${code}`, (t) => t.rejects(rename(code, name), { message: reason }))
}

t.test('preparing gives the name, or nothing', async (t) => {
  t.equal(editor.textAt({ range: await editor.ask('prepareRename', 'int co‸unt') }), 'count')
  t.equal(await editor.ask('prepareRename', 'print(1‸2)'), null)
})
