import t from 'tap'
import { startEditor } from './editor.js'

const TABLE = `class Row { string[] cells }
/// Many rows.
using Rows := Row[]
interface Sink { void take(Row row) }
Row parse(string line) { return Row() }
private int hidden() { return 1 }
`
const editor = await startEditor({ 'table.xx': TABLE, 'node_modules/units/metres.xx': 'const metre := 1\n' })
t.teardown(() => editor.stop())

const IMPORT = 'import "table.xx" as table\n'

t.test("completion after a module's name offers its public names", async (t) => {
  for (const code of ['table.‸', 'print(table.pa‸)', 'void f(table.R‸ row) {}']) {
    const answer = await editor.ask('completion', IMPORT + code)
    t.same((answer.items ?? answer).map(({ label }) => label).sort(), ['Row', 'Rows', 'Sink', 'parse'], code)
  }
})

t.test('definition', async (t) => {
  const definition = async (code) => {
    const [place] = [await editor.ask('definition', code)].flat()
    return `${editor.nameOf(place.uri)}:${place.range.start.line + 1}`
  }
  t.equal(await definition(`${IMPORT}table.pa‸rse("")`), 'table.xx:5')
  t.equal(await definition(`${IMPORT}table.Ro‸ws rows`), 'table.xx:3')
  t.equal(await definition(`${IMPORT}ta‸ble.Row row`), 'main.xx:1')
  t.equal(await definition('import "uni‸ts/metres.xx"'), 'node_modules/units/metres.xx:1')
  t.equal(await definition('print(1)\nouter: forever {\nforever { break ou‸ter } }'), 'main.xx:2')
})

t.test('hover', async (t) => {
  const hover = async (code) => (await editor.ask('hover', IMPORT + code)).contents.value
  t.match(await hover('table.Ro‸ws rows'), /using Rows := Row\[\][^]*Many rows/)
  t.match(await hover('table.Si‸nk@ sink'), /interface Sink/)
  t.match(await hover('class Base {}\nclass Bo‸th : Base, table.Sink {}'), /class Both : Base, table.Sink/)
})

const rename = async (code) => editor.applied(await editor.ask('rename', code, { newName: 'fresh' }))

// `$old` is a name that changes, and `old` one that stays.
for (const [title, code] of Object.entries({
  "a module's name": 'import "table.xx" as $old\n$old.Row row := $‸old.parse("")\nvoid f(int old) { print(old) }',
  'a name from using': 'class Node {}\nusing $old := Node\n$‸old@ first := new $old()\nNode second',
  'a class, not its other name': 'class $‸old {}\nusing Other := $old\nOther other',
  "a loop's label": '$old: forever { forever { continue $‸old } }\nold: forever { break old }',
  'the methods of all interfaces that one class joins':
    'interface A { void $‸old() }\ninterface B { void $old() }\nclass C : A, B { void $old() {} }\nclass D { void old() {} }',
  "a base's method that serves an interface":
    'interface A { void m(int $‸old) }\nclass Base { void m(int $old) {} }\nclass C : Base, A {}\nC().m($old: 1)',
  'a bound method': 'class C { void $‸old() {} }\nC c\nvar f := c.$old',
  'a class whose arguments are inferred': 'class $old<pattern T> { T value }\nprint($‸old(1), new $old("a"))',
})) {
  t.test(`rename: ${title}`, async (t) => {
    const expected = code.replace('‸', '').replaceAll('$old', 'fresh')
    t.same(await rename(code.replaceAll('$', '')), { 'main.xx': expected })
  })
}

t.test("rename: a name in a module, from after the module's name", async (t) => {
  t.same(await rename(`${IMPORT}table.pa‸rse("")`), {
    'main.xx': `${IMPORT}table.fresh("")`,
    'table.xx': TABLE.replace('parse', 'fresh'),
  })
})
