// Text and CSV as people save them give the same result, however the input is cut into pieces.
import t from 'tap'
import { decodeSource } from '../../build/source/decode.js'
import { runBytecode } from '../support/in-memory.js'
import { seededRandom } from '../support/random.js'
import { driver, inPieces } from './support.js'

const random = seededRandom(15)
const program = driver('data-files.xx')

function read(how, bytes, largestPiece = 5) {
  const options = { read: inPieces(bytes, () => random.between(1, largestPiece)), host: { arguments: [how] } }
  const { status, stdout, stderr } = runBytecode(program, { ...options, maxMemory: 16 << 20 })
  return status === 0 ? JSON.parse(stdout) : stderr
}

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')
const WIDE = [utf16, (text) => utf16(text).swap16()]
const SAVERS = [...WIDE, (text) => Buffer.from(text), (text) => Buffer.from(`\uFEFF${text}`)]
const linesOf = (text, ends) => text.split(ends).slice(0, text.split(ends).at(-1) === '' ? -1 : undefined)
const anyText = () => random.several(0, 12, () => random.pick([...'ab é€😀\r\n', '\r\n'])).join('')

t.test('Encoding.Auto decodes as source files are decoded', async (t) => {
  const strays = () => Buffer.from(random.several(0, 4, () => random.between(0x80, 0xf5)))
  const files = [
    ...random.several(12, 12, () => random.pick(SAVERS)(anyText())),
    ...random.several(12, 12, () =>
      Buffer.concat([Buffer.from(anyText()), strays(), Buffer.from(anyText()), strays()]),
    ),
    Buffer.from(Array.from({ length: 128 }, (_, index) => 0x80 + index)),
  ]
  t.strictSame(
    files.map((bytes) => read('decoded', bytes)),
    files.map((bytes) => linesOf(decodeSource('a', bytes).file.text, /\r\n?|\n/)),
  )
})

t.test('plain lines decodes UTF-16, and leaves a lone CR', async (t) => {
  const texts = random.several(8, 8, anyText)
  t.strictSame(
    texts.map((text) => read('lines', random.pick(WIDE)(text))),
    texts.map((text) => linesOf(text, /\r?\n/)),
  )
})

t.test('what cannot be decoded is refused by name', async (t) => {
  t.match(read('decoded', Buffer.from('ab', 'utf16le'), 1000), /standard input: .*UTF-16 without a byte-order mark/)
  t.match(read('decoded', Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0])), /UTF-32/)
  t.match(read('lines', utf16('abc').subarray(0, -1)), /half a character/)
  t.strictSame(read('decoded', utf16('a\ud800b\udc00')), ['a\ufffdb\ufffd'])
})

t.test('composed joins again all that Unicode takes apart', async (t) => {
  const whole = Array.from({ length: 0x2000 }, (_, code) => [code, 0x3040 + (code >> 5), 0xac00 + code])
  const text = whole
    .map((codes) => codes.map((code) => `${String.fromCodePoint(code)} `).join(''))
    .join('')
    .normalize()
  t.ok(read('composed', Buffer.from(text.normalize('NFD')), 1 << 20) === text)
})

function anyTable(height) {
  const width = random.between(2, 4)
  const field = () => random.pick(['', 'x', '1.5', 'a,b', 'c;d', 'e\tf', 'two\r\nlines', '"', 'é😀', ' g '])
  return random.several(1, height, () => ['k', ...random.several(width - 1, width - 1, field)])
}

function savedAs(rows) {
  const [separator, end] = [random.pick([...',;\t|']), random.pick(['\n', '\r\n', '\r'])]
  const needsQuotes = (field) => random.chance(0.1) || /["\n]/.test(field) || field.includes(separator)
  const written = (field) => (needsQuotes(field) ? `"${field.replaceAll('"', '""')}"` : field)
  const header = rows[0].map((_, column) => `h${column}`)
  const lines = [header, ...rows].map((row) => row.map(written).join(separator))
  const blank = () => (random.chance(0.1) ? random.pick(['', ' ', separator]) + end : '')
  const text = lines.map((line) => blank() + line).join(end) + random.pick(['', end])
  return { rows: [header, ...rows], bytes: random.pick(SAVERS)(text) }
}

t.test('CSV in any encoding, with any separator and line end', async (t) => {
  const small = random.several(25, 25, () => savedAs([...anyTable(4)].flatMap((row) => [row, row.map(() => 'z')])))
  t.strictSame(
    small.map(({ bytes }) => read('csv', bytes)),
    small.map(({ rows }) => rows),
  )
  for (const { rows, bytes } of [savedAs(anyTable(4000)), savedAs([['k', 'a "long"\n'.repeat(12_000)]])]) {
    t.ok(JSON.stringify(read('csv', bytes, 3000)) === JSON.stringify(rows), `${bytes.length} bytes`)
  }
})
