// The life cycle, and what a client gets that announces less than the protocol has.
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { scratchFolder } from '../support/scratch.js'
import { CAPABILITIES, startEditor } from './editor.js'

const [bare, full] = await Promise.all([
  startEditor({}, null),
  startEditor({}, { ...CAPABILITIES, workspace: { workspaceFolders: true } }),
])
t.teardown(() => full.stop())

const PROGRAM = `/// Draws a *line*.
void draw(int x, named int width := 1) {}
enum Color { Red }
const int LIMIT := 3
`
const START = { position: { line: 0, character: 0 } }
const both = (...question) => Promise.all([bare, full].map((editor) => editor.ask(...question)))

t.test('before initialize, requests are refused and notifications dropped', async (t) => {
  bare.write('int early', 'early.xx')
  await t.rejects(bare.request('hover', START), { code: -32002 })
  await t.rejects(bare.connection.sendRequest('shutdown'), { code: -32002 })
  await t.rejects(bare.initialize(undefined), { code: -32602 })
  const offered = await bare.initialize({ workspace: { applyEdit: true } })
  t.equal(await bare.request('documentSymbol', {}, 'early.xx'), null)
  await t.rejects(bare.initialize({}), { code: -32600 }, 'it is sent once')
  t.same([offered.renameProvider, offered.codeActionProvider], [true, true], 'no options that were not announced')
  t.match(full.offered, { renameProvider: { prepareProvider: true }, codeActionProvider: { codeActionKinds: Array } })
})

t.test('a malformed request says so', async (t) => {
  bare.write(PROGRAM)
  await t.rejects(bare.request('hover', {}), { code: -32602, message: /position/ })
  await t.rejects(bare.connection.sendRequest('textDocument/hover'), { code: -32602 })
  await t.rejects(bare.request('nothing', {}), { code: -32601 })
})

t.test('Markdown goes only to a client that takes it', async (t) => {
  const [plain, marked] = await both('hover', `${PROGRAM}dr‸aw(1)`)
  t.same(plain.contents, { kind: 'plaintext', value: 'void draw(int x, named int width := 1)\n\nDraws a *line*.' })
  t.match(marked.contents, { kind: 'markdown', value: /^```xiexie\n/ })
  const documented = (await both('completion', `${PROGRAM}‸`)).map((all) => all.find(({ label }) => label === 'draw'))
  t.strictSame(
    documented.map(({ documentation }) => documentation),
    ['Draws a *line*.', { kind: 'markdown', value: 'Draws a *line*.' }],
  )
})

t.test('newer kinds and details go only to a client that takes them', async (t) => {
  const [older, newer] = await both('completion', `${PROGRAM}draw(‸`)
  t.ok(older.every(({ kind, labelDetails }) => kind <= 18 && !labelDetails))
  t.match(newer[0], { label: 'x', labelDetails: { detail: ':' } })
  t.equal(newer.find(({ label }) => label === 'LIMIT').kind, 21)
  const [flat, tree] = await both('documentSymbol', `${PROGRAM}class {}`)
  t.same([flat.find(({ name }) => name === 'Red').kind, tree[1].children[0].kind], [14, 22])
  t.ok(flat.every(({ name }) => name !== ''))
})

t.test('a parameter is a text, or offsets for a client that takes them', async (t) => {
  const [texts, offsets] = await both('signatureHelp', `${PROGRAM}draw(1, width: ‸`)
  t.strictSame(texts, {
    signatures: [
      {
        label: 'void draw(int x, named int width := 1)',
        documentation: 'Draws a *line*.',
        parameters: [{ label: 'int x' }, { label: 'named int width := 1' }],
      },
    ],
    activeSignature: 0,
    activeParameter: 1,
  })
  t.match(offsets.signatures[0], { parameters: [{ label: [10, 15] }], activeParameter: 1 })
})

t.test('where no parameter is active, none can be taken for it', async (t) => {
  const marked = `${PROGRAM}draw(1, nothing: ‸2)`
  const older = await both('signatureHelp', marked)
  t.strictSame(
    older.map(({ signatures, activeParameter }) => signatures[0].parameters[activeParameter].label),
    ['', [37, 37]],
  )
  const signatureHelp = { signatureInformation: { noActiveParameterSupport: true } }
  const newer = await startEditor({}, { textDocument: { signatureHelp } })
  const { signatures, activeParameter } = await newer.ask('signatureHelp', marked)
  t.strictSame([signatures[0].parameters.length, activeParameter], [2, null])
  t.equal(await newer.exit(), 1, 'an exit with no shutdown has status 1')
})

t.test('code actions keep to the kinds that are asked for, and to the form that the client takes', async (t) => {
  const fixes = (editor, only) => {
    const position = editor.write(`${PROGRAM}draw(1, wid‸ht: 2)`)
    return editor.request('codeAction', {
      range: { start: position, end: position },
      context: { diagnostics: [], only },
    })
  }
  t.same(await fixes(full, ['source.organizeImports', 'quickfix.other']), [])
  t.match(await fixes(full, ['refactor', 'quickfix']), [{ kind: 'quickfix', isPreferred: true, command: undefined }])

  const [command] = await fixes(bare)
  let applied
  bare.connection.onRequest('workspace/applyEdit', ({ edit }) => ((applied = bare.applied(edit)), { applied: true }))
  await bare.connection.sendRequest('workspace/executeCommand', command)
  t.same(applied, { 'main.xx': `${PROGRAM}draw(1, width: 2)` })
  t.notOk('relatedInformation' in (await bare.diagnostics())[0])
  t.ok('relatedInformation' in (await full.diagnostics())[0])
})

t.test("references follow the workspace's folders", async (t) => {
  const other = scratchFolder({ 'user.xx': `import "${full.folder}/shared.xx"\nshared()` })
  const count = async () => (await full.ask('references', 'void sh‸ared() {}', {}, 'shared.xx')).length
  t.equal(await count(), 1)
  const added = [{ uri: pathToFileURL(other).href, name: 'other' }]
  full.notify('workspace/didChangeWorkspaceFolders', { event: { added, removed: [] } })
  t.equal(await count(), 2)
})

t.test('after shutdown, requests are refused', async (t) => {
  await bare.connection.sendRequest('shutdown')
  await t.rejects(bare.request('hover', START), { code: -32600 })
  await t.rejects(bare.initialize({}), { code: -32600 })
  t.equal(await bare.exit(), 0)
})
