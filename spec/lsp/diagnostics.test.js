import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { startEditor, WHOLE_FILE } from './editor.js'

const editor = await startEditor({
  'shapes.xx': 'int area(int width) { return width }\n',
  'broken.xx': 'int wrong := "text"\n',
})
const DRAW = 'void draw(int x, named int width := 1) {}\n'

t.test('diagnostics follow the edits, and count columns in UTF-16', async (t) => {
  editor.write(`${DRAW}print("😀é"); draw(1, widht: 2)\r\n`)
  const [found, ...others] = await editor.diagnostics()
  t.same(others, [])
  t.match(found, { severity: 1, message: /'widht'[^]*note: .*draw[^]*help: .*'width'/ })
  t.same(found.range.start, { line: 1, character: 22 })
  editor.change({ start: found.range.start, end: { line: 1, character: 27 } }, 'width')
  t.same(await editor.diagnostics(), [])
})

t.test('a warning is a warning', async (t) => {
  editor.write('void f(#formerly(sz) int size) {}\nf(sz: 1)')
  t.match(await editor.diagnostics(), [{ severity: 2 }])
})

t.test('an import is read from its unsaved buffer, and from the disk once that closes', async (t) => {
  editor.write('import "shapes.xx"\nprint(area(side: 2))')
  t.match(await editor.diagnostics(), [{ message: /'side'/ }])
  editor.write('int area(int side) { return side }', 'shapes.xx')
  t.same(await editor.diagnostics('main.xx', 0), [])
  editor.close('shapes.xx')
  t.match(await editor.diagnostics('main.xx', 1), [{ message: /'side'/ }])
})

t.test('errors in an import that is not open are shown there, until it is no longer imported', async (t) => {
  editor.write('import "broken.xx"')
  t.match(await editor.diagnostics('broken.xx', 1), [{ message: /string/ }])
  editor.write('print(1)')
  t.same(await editor.diagnostics('broken.xx', 0), [])
})

t.test('a missing import is found when it appears on the disk', async (t) => {
  editor.write('import "later.xx"')
  t.match(await editor.diagnostics(), [{ message: /cannot import/ }])
  fs.writeFileSync(path.join(editor.folder, 'later.xx'), '')
  editor.notify('workspace/didChangeWatchedFiles', { changes: [{ uri: editor.uriOf('later.xx'), type: 1 }] })
  t.same(await editor.diagnostics('main.xx', 0), [])
})

t.test('buffers with no file, odd paths and byte-order marks work', async (t) => {
  for (const name of ['untitled:Untitled-1', 'my café/a #1.xx']) {
    editor.write('\ufeffprint(nothing)', name)
    t.match(await editor.diagnostics(name), { length: 1, 0: { range: { start: { line: 0, character: 7 } } } }, name)
    editor.close(name)
  }
})

for (const [wrong, right] of [
  ['draw(1, widht: 2)', 'draw(1, width: 2)'],
  ['draw(1, width = 2)', 'draw(1, width: 2)'],
  ['int n = 1', 'int n := 1'],
  ['int n; n = 1', 'int n; n := 1'],
  ['print(true&&false)', 'print(true and false)'],
  ['print(!true)', 'print(not true)'],
  ['print(“hi”)', 'print("hi")'],
  ['for (i : 1 .. 2) {}', 'for i : 1 .. 2 {}'],
  ['print(1', 'print(1)'],
]) {
  t.test(`the quick fix for ${wrong}`, async (t) => {
    editor.write(DRAW + wrong)
    const diagnostics = await editor.diagnostics()
    const [action] = await editor.request('codeAction', { range: diagnostics[0].range, context: { diagnostics } })
    t.equal(action.kind, 'quickfix')
    t.same(editor.applied(action.edit), { 'main.xx': DRAW + right })
  })
}

t.test('formatting gives one edit, or none where the file is formatted or has a syntax error', async (t) => {
  const format = (text) => editor.ask('formatting', text, { options: { tabSize: 2, insertSpaces: false } })
  const edits = await format('if true{\nprint( 1 )}')
  t.same(editor.applied({ changes: { [editor.uriOf('main.xx')]: edits } }), {
    'main.xx': 'if true {\n    print(1)\n}\n',
  })
  t.same(await format('print(1)\n'), [])
  t.same(await format('print( 1 +'), [])
})

t.test('a file that is not open has no answers', async (t) => {
  t.equal(await editor.request('inlayHint', { range: WHOLE_FILE }, 'absent.xx'), null)
})

t.test('the server ends with status 0, and has logged no fault', async (t) => {
  t.same(editor.logged, [])
  t.equal(await editor.stop(), 0)
})
