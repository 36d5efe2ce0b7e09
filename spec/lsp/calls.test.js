import t from 'tap'
import { startEditor, WHOLE_FILE } from './editor.js'

const editor = await startEditor()
t.teardown(() => editor.stop())

const PROGRAM = `void draw(int x, int y := 0, named int width := 1, named bool fill := false) {}
void open(positional string path, int mode := 0) {}
void area(double radius) {}
void area(double width, double height) {}
void logged(string what, ...) { draw(..., fill: true) }
class Point {
    int x, y
    private int secret
    static int made
    int length() { return x }
}
enum Color { Red, Green }
Point p
Point[] points
`

const complete = (code) => editor.ask('completion', PROGRAM + code)
const namesOf = (items) => items.map(({ label }) => label).join(' ')

for (const [code, expected] of [
  ['draw(‸', 'x y width fill'],
  ['draw(1, ‸)', 'y width fill'],
  ['draw(1, width: 2, ‸', 'y fill'],
  ['draw(1, width: 2, f‸\nprint(1)', 'y fill'],
  ['draw(‸, width: 2)', 'x y fill'],
  ['draw(\n    fill: true,\n    ‸\n)', 'x y width'],
  ['draw(\n    fill: true,\n    ‸', 'x y width'],
  ['draw(x: ‸)', ''],
  ['draw(x: "a,b".find("b", ‸), y: 2)', 'from'],
  ['void f() {\n    if true { draw(y: 1, ‸ }\n}', 'x width fill'],
  ['open(‸)', 'mode'],
  ['area(‸)', 'radius width height'],
  ['area(width: 1, ‸)', 'height'],
  ['var q := new Point(y: 1, ‸', 'x'],
  ['var q := p with (‸)', 'x y'],
  ['logged("a", 1, ‸)', 'y width'],
  ['print(1, ‸)', 'separator end'],
  ['proc<void(int left, int right)> f\nf(1, ‸)', 'right'],
  ['draw(1\nint n := ‸', ''],
]) {
  t.test(`labels in ${code}`, async (t) => {
    const labels = (await complete(code)).filter(({ insertText }) => insertText?.endsWith(': '))
    t.equal(namesOf(labels), expected)
  })
}

t.test('after a label, only labels are offered', async (t) =>
  t.equal(namesOf(await complete('draw(x: 1, ‸)')), 'y width fill'),
)

for (const [code, expected] of [
  ['p.‸', 'x y length toString'],
  ['p.‸\nprint(1)', 'x y length toString'],
  ['p.le‸', 'x y length toString'],
  ['print("\\(p.‸)")', 'x y length toString'],
  ['if p.‸', 'x y length toString'],
  ['draw(width: new Point().‸', 'x y length toString'],
  ['points.map(each => each.‸', 'x y length toString'],
  ['int f<pattern T>(T unused, Point@ q) {\n    return q.‸\n}', 'x y length toString'],
  ['class Deep { private int own\n    void f() { this.‸ } }', 'own f toString'],
  ['Point.‸', 'made'],
  ['Color c := Color.‸', 'Red Green values parse'],
  ['// p.‸', ''],
  ['print("p.‸")', ''],
]) {
  t.test(`members in ${code}`, async (t) => t.equal(namesOf(await complete(code)), expected))
}

t.test("members include the library's, with their signatures", async (t) => {
  const items = await complete('points.‸')
  t.match(
    items.find(({ label }) => label === 'append'),
    { detail: /append.*value/, documentation: { value: /./ } },
  )
  t.notMatch(namesOf(items), /toUpper/)
  t.match(namesOf(await complete('Math.‸')), /\bsqrt\b/)
})

t.test('names are those in scope at the cursor', async (t) => {
  const names = namesOf(
    await complete('void f(int given) {\n    { int gone }\n    int early\n    ‸\n    int late\n}'),
  ).split(' ')
  for (const name of ['given', 'early', 'draw', 'Point', 'print', 'Math', 'foreach', 'int'])
    t.ok(names.includes(name), name)
  for (const name of ['gone', 'late', 'lengthOf']) t.notOk(names.includes(name), name)
})

for (const [code, expected] of [
  ['draw(‸', 'int x'],
  ['draw(1, ‸', 'int y := 0'],
  ['draw(fill: tr‸ue, x: 1)', 'named bool fill := false'],
  ['draw(fill: true, ‸x: 1)', 'int x'],
  ['draw(1, width: ‸', 'named int width := 1'],
  ['draw(x: 1, fi‸', 'named bool fill := false'],
  ['draw(1, 2, ‸)', 'named int width := 1'],
  ['draw(width: (1 + ‸2))', 'named int width := 1'],
  ['draw(width: "abc".find("b", ‸))', 'int from := 0'],
  ['open("a, b‸', 'positional string path'],
  ['area(1.0, ‸', 'double height'],
  ['area(height: ‸', 'double height'],
  ['new Point(y: ‸', 'int y'],
  ['print(1, 2, ‸3)', 'string... values'],
  ['draw(1, nothing: ‸2)', ''],
]) {
  t.test(`signature help in ${code}`, async (t) => {
    const { signatures, activeSignature, activeParameter } = await editor.ask('signatureHelp', PROGRAM + code)
    const { label, parameters } = signatures[activeSignature]
    t.equal(parameters[activeParameter] && label.slice(...parameters[activeParameter].label), expected)
  })
}

t.test('there is no signature help outside the parentheses', async (t) => {
  t.equal(await editor.ask('signatureHelp', `${PROGRAM}draw(1)‸`), null)
  t.equal(await editor.ask('signatureHelp', `${PROGRAM}points.map(proc(Point q) { return ‸1 })`), null)
})

t.test('inlay hints name the parameters of positional literals only', async (t) => {
  const code = 'draw(-1, p.x, width: 3)\nopen("é😀", 2)\nprint(1, Point(5, 6))\narea(1.5, 2.5)\n"a".repeat(3)'
  const hints = await editor.ask('inlayHint', PROGRAM + code, { range: WHOLE_FILE })
  t.same(
    hints.map(({ position, label }) => `${position.line - 14}:${position.character} ${label}`),
    ['0:5 x:', '1:12 mode:', '2:15 x:', '2:18 y:', '3:5 width:', '3:10 height:', '4:11 count:'],
  )
})
