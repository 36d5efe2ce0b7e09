// Files as people save them give the result of a clean file, with carets in the right place.
import t from 'tap'
import { analyze } from '../../build/compiler/analyze.js'
import { decodeSource } from '../../build/source/decode.js'
import { renderDiagnostic } from '../../build/source/render.js'
import { xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const PROGRAM =
  '#!/usr/bin/env xxvm\n/* café\n */\nint größe := 1 +\n    2 // €\nif größe > 0 {\n    print("é€", größe)\n}\n'
const windows1252 = (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1')

const FORMS = {
  clean: (text) => Buffer.from(text),
  'byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'Windows-1252': windows1252,
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'no final newline': (text) => Buffer.from(text.trimEnd()),
}

function messagesOf(bytes, colour = false) {
  const decoded = decodeSource('a.xx', Buffer.from(bytes))
  return [...decoded.diagnostics, ...analyze(decoded.file).diagnostics].map((each) => renderDiagnostic(each, colour))
}

for (const [name, save] of Object.entries(FORMS)) {
  t.test(name, async (t) => {
    const file = 'my programs/é ü.xx'
    const { status, stdout, stderr } = xxvm(['run', file], { cwd: scratchFolder({ [file]: save(PROGRAM) }) })
    t.same({ status, stdout }, { status: 0, stdout: 'é€ 3\n' })
    t.match(stderr, name === 'Windows-1252' ? /^my programs\/é ü.xx:2:7: warning: .*Windows-1252/ : /^$/)
    t.equal(
      messagesOf(save(PROGRAM.replace('größe)', 'qqqqqq)'))).at(-1),
      `a.xx:7:17: error: unknown name 'qqqqqq'\n        print("é€", qqqqqq)\n                    ^~~~~~`,
    )
  })
}

t.test('only the bytes that are not UTF-8 are read as Windows-1252', async (t) => {
  const { file, diagnostics } = decodeSource(
    'a.xx',
    Buffer.concat([Buffer.from('// 好'), windows1252('é€'), Buffer.from('é')]),
  )
  t.equal(file.text, '// 好é€é')
  t.match(diagnostics, { length: 1, 0: { severity: 'warning', span: { start: 4 } } })
  t.same(decodeSource('a.xx', Buffer.from('// \ufffd')).diagnostics, [])
})

t.test('what is not text is refused with one error', async (t) => {
  t.match(messagesOf(Buffer.from('print(1)', 'utf16le')), { length: 1, 0: /UTF-16 without a byte-order mark/ })
  t.match(messagesOf(Buffer.from('\x89PNG\r\n\x1a\n\0\0', 'latin1')), { length: 1, 0: /not text/ })
  t.match(messagesOf([0xff, 0xfe, 0x70]), { length: 1, 0: /half a character/ })
})

t.test('an accent is the same name whether it is one character or two', async (t) => {
  t.same(messagesOf('int caf\u00e9\nprint(cafe\u0301)'), [])
})

t.test('the caret counts tabs, wide characters and combining marks', async (t) => {
  t.same(messagesOf('\tprint("你好😀e\u0301",\tnope)'), [
    `a.xx:1:17: error: unknown name 'nope'\n        print("你好😀e\u0301",    nope)\n${' '.repeat(28)}^~~~`,
  ])
})

t.test('a very long line is cut around the caret', async (t) => {
  const [, source, caret] = messagesOf(`print(${'1, '.repeat(500)}qqqq${', 1'.repeat(500)})`)[0].split('\n')
  t.match(source, /^ {4}\.\.\..{160}\.\.\.$/)
  t.equal(caret.indexOf('^'), source.indexOf('qqqq'))
})

t.test('colour is asked for, and never comes from the source', async (t) => {
  const source = 'print(nope) // \x1b[2J'
  t.notOk(messagesOf(source)[0].includes('\x1b'))
  t.ok(messagesOf(source, true)[0].includes('\x1b[1;31merror:'))
})
