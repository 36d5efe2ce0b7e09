import fs from 'node:fs'
import { fileURLToPath } from 'node:url'
import t from 'tap'
import { startEditor } from './editor.js'

const editor = await startEditor({
  'shapes.xx': '// Shapes.\nint area(int width) { return width }\n',
  'tools/user.xx': 'import "../shapes.xx"\nprint(area(width: 1))\n',
})
t.teardown(() => editor.stop())

const PROGRAM = `/// Draws a line.
void draw(
    /// Where it starts.
    int from as start,
    #alias(w) named int width := 2 + 3,
) {}
/// A place.
class Point {
    /// Across.
    int x := 4
    /// Moves it.
    void move(int by := 1) {}
}
class Pixel : Point { void move(int by) {} }
enum Color { Red, Green := 5 }
const limit := 10
`

for (const [code, expected] of [
  ['dr‸aw(1)', /void draw\(int from, named int width := 2 \+ 3\)\n```\n\nDraws a line\.[^]*Where it starts\./],
  ['draw(fr‸om: 1)', /int from\n```\n\nWhere it starts\./],
  ['draw(1, ‸w: 1)', /named int width := 2 \+ 3/],
  ['draw(wid‸th: 1)', /named int width := 2 \+ 3/],
  ['var p‸ := {Point()}', /Point\[\] p/],
  ['Po‸int p', /class Point\n```\n\nA place\./],
  ['Point().‸x', /int Point\.x := 4\n```\n\nAcross\./],
  ['Point(‸x: 1)', /int x := 4\n```\n\nAcross\./],
  ['Pixel().mo‸ve()', /void move\(int by := 1\)\n```\n\nMoves it\./],
  ['print(Color.Gr‸een)', /Color\.Green := 5/],
  ['print(li‸mit)', /const int limit := 10/],
  ['print("a".sp‸lit(","))', /string\[\] split\(string separator/],
  ['pri‸nt(1)', /Writes any number of values/],
  ['T unused<pattern T>(T[] items) { return it‸ems[0] }', /T\[\] items/],
  ['print("😀", "\\(lim‸it)")', /const int limit/],
]) {
  t.test(`hover in ${code}`, async (t) =>
    t.match((await editor.ask('hover', PROGRAM + code))?.contents.value, expected),
  )
}

t.test('there is no hover in a comment', async (t) => t.equal(await editor.ask('hover', '// pri‸nt'), null))

const place = ({ uri, range }) => `${editor.nameOf(uri)}:${range.start.line + 1} ${editor.textAt({ uri, range })}`

for (const [code, expected] of [
  ['dr‸aw(1)', 'main.xx:2 draw'],
  ['draw(fr‸om: 1)', 'main.xx:4 from'],
  ['draw(1, w‸: 1)', 'main.xx:5 width'],
  ['new Point(‸x: 1)', 'main.xx:10 x'],
  ['Pixel().move(b‸y: 1)', 'main.xx:14 by'],
  ['void all(...) { draw(...) }\nall(1, wid‸th: 1)', 'main.xx:5 width'],
  ['class Ring<pattern T, int N> { T[‸N] items }', 'main.xx:17 N'],
  ['class Ring<int N> {}\nRing<‸N: 2> ring', 'main.xx:17 N'],
  ['class Box<pattern T> {\n‸T item }\nBox<Point> box', 'main.xx:17 T'],
  ['import "shapes.xx"\narea(wid‸th: 1)', 'shapes.xx:2 width'],
  ['import "sha‸pes.xx"', 'shapes.xx:1 '],
]) {
  t.test(`definition in ${code}`, async (t) => t.equal(place(await editor.ask('definition', PROGRAM + code)), expected))
}

t.test("a library name leads to the library's file, which opens with no errors", async (t) => {
  const { uri, range } = await editor.ask('definition', 'print(Math.sq‸rt(2.0))')
  editor.write(fs.readFileSync(fileURLToPath(uri), 'utf8'), uri)
  t.equal(editor.textAt({ uri, range }), 'sqrt')
  t.same(await editor.diagnostics(uri), [])
  editor.close(uri)
})

t.test('references reach files that are not open', async (t) => {
  const code = 'import "shapes.xx"\narea(wid‸th: 1)\nint width'
  const find = async (includeDeclaration) =>
    (await editor.ask('references', code, { context: { includeDeclaration } })).map(place)
  t.same(await find(true), ['main.xx:2 width', 'shapes.xx:2 width', 'shapes.xx:2 width', 'tools/user.xx:2 width'])
  t.same(await find(false), ['main.xx:2 width', 'shapes.xx:2 width', 'tools/user.xx:2 width'])
})

t.test('highlights tell a name from the one it hides', async (t) => {
  const found = await editor.ask('documentHighlight', 'int ‸n\n{\nint n\nn++\n}\nn++')
  t.same(
    found.map(({ range }) => range.start.line),
    [0, 5],
  )
})

t.test('document symbols, also past a syntax error', async (t) => {
  const names = ({ name, children }) => (children ? `${name}(${children.map(names)})` : name)
  const symbols = await editor.ask('documentSymbol', `print(1 +)\n${PROGRAM}`)
  t.same(symbols.map(names), ['draw', 'Point(x,move)', 'Pixel(move)', 'Color(Red,Green)', 'limit'])
})

t.test('document symbols are flat for an editor that asks for no tree', async (t) => {
  const plain = await startEditor({}, {})
  t.match(await plain.ask('documentSymbol', 'class A { int b }'), [
    { name: 'A' },
    { name: 'b', containerName: 'A', location: {} },
  ])
  await plain.stop()
})
