import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { formatSource } from '../../build/compiler/format/index.js'
import { parseFile } from '../../build/compiler/syntax/parser.js'
import { tokenize } from '../../build/lexer/lexer.js'
import { xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { seeded, sourceOf, sourcesIn } from '../syntax/sources.js'

const read = (...parts) => fs.readFileSync(path.join(...parts), 'utf8')
const [MESSY, TIDY] = ['messy.txt', 'tidy.txt'].map((name) => read(import.meta.dirname, name))
const format = (text) => formatSource(sourceOf(text), [])

/** The tree with no positions, or undefined if there is a syntax error. */
function treeOf(text) {
  const diagnostics = []
  const { statements } = parseFile(sourceOf(text), diagnostics)
  const plain = (key, value) =>
    /^(file|start|end)$/.test(key) ? undefined : typeof value === 'bigint' ? `${value}` : value
  return diagnostics.length > 0 ? undefined : JSON.stringify(statements, plain)
}

const commentsOf = (text) =>
  tokenize(sourceOf(text))
    .comments.map(({ start, end }) => text.slice(start, end).trimEnd().replace(/\r\n?/g, '\n'))
    .join('\n')

function faultOf(text) {
  const [tree, once] = [treeOf(text), format(text)]
  if (tree === undefined) return once === undefined ? undefined : 'formatted despite a syntax error'
  if (once === undefined) return 'refused'
  if (treeOf(once) !== tree) return 'the tree changed'
  if (commentsOf(once) !== commentsOf(text)) return 'the comments changed'
  return format(once) === once ? undefined : 'not stable'
}

t.test('the style', async (t) => t.equal(format(MESSY), TIDY))

t.test('every program keeps its tree and its comments, and is stable', async (t) => {
  const sources = sourcesIn('spec/programs', 'lib', 'examples', 'bench')
  t.ok(sources.length > 50)
  t.same(
    sources.flatMap(({ path, text }) => (faultOf(text) ? `${path}: ${faultOf(text)}` : [])),
    [],
  )
})

t.test('so it is with comments, line breaks and long names put anywhere', async (t) => {
  const INSERTED = [' /* a */ ', ' // b\n', '\n// c\n', '\n', '\n\n', ' /* d\n e */ ', '\n/* f */ ', ' /* g */\n\n']
  const statements = parseFile(sourceOf(MESSY), []).statements.map(({ start, end }) => MESSY.slice(start, end))
  const faults = []
  let sound = 0
  for (let seed = 1; seed <= Number(process.env.MUTATIONS ?? 2000); seed++) {
    const below = seeded(seed)
    let text = statements[below(statements.length)]
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const { tokens } = tokenize(sourceOf(text))
      const { kind, end } = tokens[below(tokens.length)]
      const inserted = kind === 'name' && below(2) ? 'x'.repeat(below(110)) : INSERTED[below(INSERTED.length)]
      text = text.slice(0, end) + inserted + text.slice(end)
    }
    if (treeOf(text)) sound++
    const fault = faultOf(text)
    if (fault) faults.push({ fault, text, once: format(text) })
  }
  t.ok(sound > 500, 'many of them still parse')
  t.same(faults.slice(0, 8), [])
})

t.test('files with no code', async (t) => {
  t.same(['', '\n\n', ';', '// a', '\n\n/* a */\n\n\n// b  \n'].map(format), [
    '',
    '',
    '',
    '// a\n',
    '/* a */\n\n// b\n',
  ])
})

t.test('the command', async (t) => {
  const broken = 'print( 1 +\n'
  const cwd = scratchFolder({
    'a.xx': 'print( 1 )\r\n',
    'in/b.xx': Buffer.from('\ufeffprint("é")', 'utf16le'),
    'in/c.xx': 'f()\n',
    'bad.txt': broken,
  })
  t.match(xxvm(['fmt', '--check', '.'], { cwd }), { status: 1, stdout: /^a\.xx\nin\/b\.xx\n$/ })
  t.equal(read(cwd, 'a.xx'), 'print( 1 )\r\n', '--check changes nothing')
  t.match(xxvm(['fmt', 'bad.txt', 'a.xx', 'in'], { cwd }), { status: 65, stderr: /^bad\.txt:1:\d+: error: / })
  t.same(
    ['bad.txt', 'a.xx', 'in/b.xx'].map((name) => read(cwd, name)),
    [broken, 'print(1)\n', 'print("é")\n'],
  )
  t.same(xxvm(['fmt', '--check', '.'], { cwd }), { status: 0, stdout: '', stderr: '' })
  t.same(xxvm(['fmt', '-'], { input: 'f( 1 )' }), { status: 0, stdout: 'f(1)\n', stderr: '' })
  t.match(xxvm(['fmt', 'absent.xx'], { cwd }), { status: 66 })
})

t.test('a file whose encoding is a guess is left as it is', async (t) => {
  const cyrillic = Buffer.from('print(  "\xcf\xf0\xe8" )\n', 'latin1')
  const cwd = scratchFolder({ 'a.xx': cyrillic })
  t.match(xxvm(['fmt', 'a.xx'], { cwd }), { status: 0, stderr: /warning: .*Windows-1252[^]*left as it is/ })
  t.same(fs.readFileSync(path.join(cwd, 'a.xx')), cyrillic)
  t.same(xxvm(['fmt', '-'], { input: cyrillic, encoding: 'buffer' }).stdout, cyrillic)
})
