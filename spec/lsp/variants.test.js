import t from 'tap'
import { startEditor } from './editor.js'

const editor = await startEditor()
t.teardown(() => editor.stop())

const PROGRAM = `enum Shape {
    /// A round one.
    Circle(double radius),
    Rect(double width, double height),
    Empty

    double area() { return 0 }
}
enum Color { Red, Green; bool isWarm() { return this = Red } }
enum Result<pattern T> { Ok(T value), Failed }
class User { string name }
Shape shape
Color color
User? user
`

for (const [code, expected] of [
  ['Shape.‸', 'Circle Rect Empty'],
  ['Result.‸', 'Ok Failed'],
  ['Color.‸', 'Red Green values parse'],
  ['var made := new Shape.‸', 'Circle Rect Empty'],
  ['shape.‸', 'area toString'],
  ['color.‸', 'isWarm toString'],
  ['user?.‸', 'name toString'],
  ['user.‸', ''],
  ['switch shape {\n    case ‸\n}', 'Circle Rect Empty'],
  ['switch color {\n    case Red: break\n    case G‸\n}', 'Red Green'],
  ['if shape is ‸ { }', 'Circle Rect Empty'],
  ['Shape.Rect(width: 1, ‸)', 'height'],
  ['switch shape {\n    case Rect(height:, ‸): break\n}', 'width'],
  ['if shape is Rect(width: w, ‸) { }', 'height'],
]) {
  t.test(`completes ${JSON.stringify(code)}`, async (t) => {
    const items = await editor.ask('completion', PROGRAM + code)
    t.equal(items.map(({ label }) => label).join(' '), expected)
  })
}

t.test('offers bound names where they can be used', async (t) => {
  for (const code of [
    'if shape is Circle(bound) { print(‸) }',
    'if const bound := user and ‸ { }',
    'print(switch shape { case Circle(bound): ‸; default: 0 })',
  ]) {
    const items = await editor.ask('completion', PROGRAM + code)
    t.ok(
      items.some(({ label }) => label === 'bound'),
      code,
    )
  }
})

for (const [code, expected] of [
  ['Shape.Cir‸cle(1)', /Shape\.Circle\(double radius\)[^]*A round one/],
  ['if shape is Emp‸ty { }', /Shape\.Empty\n/],
  ['Sha‸pe other', /enum Shape/],
  ['Res‸ult.Ok(1)', /enum Result<pattern T>/],
  ['if const found := user { print(fou‸nd) }', /const User found/],
  ['print(us‸er)', /User\? user/],
]) {
  t.test(`describes ${code}`, async (t) =>
    t.match((await editor.ask('hover', PROGRAM + code)).contents.value, expected),
  )
}

const ENUM = 'enum E { A(int size), B(int side) }\nE e\n'

for (const [title, before, after = before.replaceAll('old', 'fresh')] of [
  [
    'a member',
    'enum E { ‸old(int n), B }\nswitch E.old(1) { case old(n): print(n); case B: print(new E.old(2) is E.old) }',
  ],
  ['a member of a pattern', 'enum E<pattern T> { old(T n); bool f() { return this is old } }\nvar e := E.‸old(1)'],
  ["an enum's pattern parameter", 'enum E<pattern ‸old> { A(old n) }'],
  ['a method of a plain enum', 'enum E { A; void ‸old() { } }\nE.A.old()'],
  [
    'a bound name',
    'int? n\nif const old := n and old > 0 { print(‸old) }\nconst old := n else { throw new Error() }',
    'int? n\nif const fresh := n and fresh > 0 { print(fresh) }\nconst old := n else { throw new Error() }',
  ],
  ['a name that two labels bind', `${ENUM}switch e { case A(old), B(side: old): print(‸old) }`],
  [
    'a name that its label binds',
    `${ENUM}if e is A(size:) { print(‸size) }`,
    `${ENUM}if e is A(size: fresh) { print(fresh) }`,
  ],
  [
    'a field',
    'enum E { A(int ‸old) }\nif E.A(old: 1) is A(old:) { print(old) }',
    'enum E { A(int fresh) }\nif E.A(fresh: 1) is A(fresh: old) { print(old) }',
  ],
]) {
  t.test(`renames ${title}`, async (t) => {
    const edit = await editor.ask('rename', before, { newName: 'fresh' })
    t.same(editor.applied(edit), { 'main.xx': after.replace('‸', '') })
  })
}

t.test("outlines an enum's members and methods", async (t) => {
  editor.write(PROGRAM)
  const [shape] = await editor.request('documentSymbol')
  t.same(
    shape.children.map(({ name }) => name),
    ['Circle', 'Rect', 'Empty', 'area'],
  )
})
