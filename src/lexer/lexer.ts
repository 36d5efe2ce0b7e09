/** From text to tokens. moo finds each token's start; what nests, which is comments and strings, is read by hand. */
import moo from 'moo'
import { bytesOfText } from '../portable/text.js'
import { describeStray, nameLengthAt } from './characters.js'
import type { Diagnostic, Help } from '../source/diagnostic.js'
import { adviceForNumber, kindOfNumber, readQuoted, type Complain } from './literals.js'
import type { SourceFile } from '../source/source.js'
import { findPieceEnd, LONG_QUOTE, readLongString, type TextRange } from './long-strings.js'
import { BUILT_IN_TYPE_NAMES, KEYWORDS, SIGNS, type Comment, type Token, type TokenKind } from './tokens.js'

export interface Lexed {
  /** The last is of kind `end`. */
  tokens: Token[]
  comments: Comment[]
  mistakes: Diagnostic[]
}

interface Scan extends Lexed {
  file: SourceFile
  complain: Complain
  startsLine: boolean
  indent: number
  documentation: string | undefined
  /** For each string whose interpolation is being read: its first token, and the parentheses open inside. */
  interpolations: { firstToken: number; parentheses: number; long?: LongString }[]
}

/** The pieces so far of a string in `"""`. Their bytes are known only once its closing quotes are. */
type LongString = (TextRange & { token: number })[]

const KINDS = new Map<string, TokenKind>()
for (const kind of [...KEYWORDS, ...SIGNS]) KINDS.set(kind, kind)
for (const name of BUILT_IN_TYPE_NAMES) KINDS.set(name, 'builtIn')

// Few rules, because each is compiled on every start of the command.
const rules = moo.compile({
  space: /[ \t\f]+/,
  word: /[A-Za-z_]\w*/,
  lineBreak: { match: /[\r\n][ \t]*/, lineBreaks: true },
  comment: /\/\/[^\r\n]*|\/\*/,
  sign: /[(){}[\],;@~]|\?(?:\?|\.(?!\.))?|\.\.[.<]?|\.|[-=]>|\+\+|--|&&|\|\||::|(?:<<|>>|[-+*/%&|^<>=!:])=?/,
  number: /0[xXoObB]\w*|\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]?\d)?\w*/,
  other: { match: /#[A-Za-z_]\w*|[^]/, lineBreaks: true },
})

const TAB_WIDTH = 4

/** About what the largest file of ordinary code has. One of only signs would have four times as many. */
const MAX_TOKENS = 4_000_000

/** Far fewer than this show that the file is no program. */
const MAX_MISTAKES = 100_000

/** `ranges` holds a start and an end for each part of the text to read. */
export function tokenize(file: SourceFile, ranges: readonly number[] = [0, file.text.length]): Lexed {
  const scan: Scan = {
    file,
    tokens: [],
    comments: [],
    mistakes: [],
    complain: (start, end, message, help) => report(scan, start, end, message, help ? { message: help } : undefined),
    startsLine: true,
    indent: 0,
    documentation: undefined,
    interpolations: [],
  }
  for (let index = 0; index < ranges.length; index += 2) readRange(scan, ranges[index], ranges[index + 1])
  const end = ranges[ranges.length - 1]
  scan.startsLine = true
  scan.indent = 0
  add(scan, 'end', '', end, end)
  return scan
}

function readRange(scan: Scan, from: number, to: number): void {
  const { text } = scan.file
  let at = from
  if (at === 0 && text.startsWith('#!')) scan.comments.push({ start: 0, end: (at = endOfLine(text, 0)) })
  rules.reset(text.slice(at, to))
  for (let match = rules.next(); match; match = rules.next()) {
    const matchEnd = at + match.text.length
    at = match.type === 'space' ? matchEnd : read(scan, match, at, matchEnd)
    if (scan.tokens.length > MAX_TOKENS)
      return refuse(scan, `the file is too large: the limit is ${MAX_TOKENS.toLocaleString('en')} tokens`)
    if (scan.mistakes.length > MAX_MISTAKES)
      return refuse(scan, 'the file has too many stray characters to be source code')
    if (at !== matchEnd) rules.reset(text.slice(at, to))
  }
  if (scan.interpolations.length > 0) abandonString(scan, to, to)
}

function refuse(scan: Scan, message: string): void {
  scan.tokens = []
  scan.mistakes = []
  scan.complain(0, 0, message)
}

/** Takes in what moo matched, and gives the offset to go on from. */
function read(scan: Scan, { type, text }: moo.Token, start: number, end: number): number {
  switch (type) {
    case 'word':
      if (text === 'r' && scan.file.text[end] === '"') return readRawString(scan, start)
      if (scan.file.text.charCodeAt(end) > 0x7f) return readName(scan, start)
      return add(scan, KINDS.get(text) ?? 'name', text, start, end, true)
    case 'sign':
      return readSign(scan, KINDS.get(text)!, start, end)
    case 'lineBreak':
      if (scan.interpolations.length > 0) abandonString(scan, start, start)
      scan.startsLine = true
      scan.indent = text.length - 1
      if (text.includes('\t')) scan.indent += (text.split('\t').length - 1) * (TAB_WIDTH - 1)
      return end
    case 'comment':
      return text === '/*' ? readBlockComment(scan, start) : readLineComment(scan, text, start, end)
    case 'number': {
      if (scan.file.text[end] === "'" && /\w/.test(scan.file.text[end + 1] ?? '')) return readGrouped(scan, start)
      const digits = text.replaceAll('_', '')
      const kind = kindOfNumber(digits)
      if (!kind) scan.complain(start, end, `'${text.slice(0, 40)}' is not a number`, adviceForNumber(digits))
      return add(scan, kind ?? 'invalid', digits, start, end)
    }
    default:
      if (text === '"') return readString(scan, start)
      if (text === "'") return readChar(scan, start)
      if (text.length > 1) return add(scan, 'attribute', text, start, end)
      return nameLengthAt(scan.file.text, start) > 0 ? readName(scan, start) : readStray(scan, start)
  }
}

function add(scan: Scan, kind: TokenKind, text: string, start: number, end: number, isWord = false): number {
  const { startsLine, indent, documentation } = scan
  scan.tokens.push({ kind, text, start, end, isWord, startsLine, indent, documentation, partner: -1 })
  scan.startsLine = false
  scan.documentation = undefined
  return end
}

function report(scan: Scan, start: number, end: number, message: string, help?: Help): void {
  scan.mistakes.push({ severity: 'error', span: { file: scan.file, start, end }, message, help: help && [help] })
}

function endOfLine(text: string, from: number): number {
  const lineEnd = /[\r\n]|$/g
  lineEnd.lastIndex = from
  return lineEnd.exec(text)!.index
}

function readName(scan: Scan, start: number): number {
  const end = start + nameLengthAt(scan.file.text, start)
  const text = scan.file.text.slice(start, end).normalize()
  return add(scan, KINDS.get(text) ?? 'name', text, start, end, true)
}

function readSign(scan: Scan, kind: TokenKind, start: number, end: number): number {
  const interpolation = scan.interpolations.at(-1)
  if (interpolation && kind === '(') interpolation.parentheses++
  if (interpolation && kind === ')' && interpolation.parentheses-- === 0) return readString(scan, start)
  if (kind !== '>>') return add(scan, kind, kind, start, end)
  add(scan, kind, kind, start, start + 1)
  return add(scan, '>', '>', start + 1, end)
}

function readLineComment(scan: Scan, text: string, start: number, end: number): number {
  scan.comments.push({ start, end })
  if (text[2] === '/' && text[3] !== '/') {
    const line = text.slice(text[3] === ' ' ? 4 : 3).trimEnd()
    scan.documentation = scan.documentation === undefined ? line : `${scan.documentation}\n${line}`
  }
  return end
}

function readBlockComment(scan: Scan, start: number): number {
  const { text } = scan.file
  const marks = /\/\*|\*\/|[\r\n]/g
  marks.lastIndex = start + 2
  for (let depth = 1; depth > 0;) {
    const mark = marks.exec(text)?.[0]
    if (!mark) {
      scan.complain(
        start,
        start + 2,
        "unterminated comment: this '/*' has no '*/'",
        "comments nest, so each '/*' needs its own '*/'",
      )
      return add(scan, 'invalid', '/*', start, text.length)
    }
    if (mark.length === 1) scan.startsLine = true
    else depth += mark === '/*' ? 1 : -1
  }
  scan.comments.push({ start, end: marks.lastIndex })
  return marks.lastIndex
}

/** Reads one piece of a string, which starts at a quote or at the `)` of an interpolation. */
function readString(scan: Scan, start: number): number {
  const { file, interpolations, tokens } = scan
  const isFirst = file.text[start] === '"'
  if (isFirst ? file.text.startsWith(LONG_QUOTE, start) : interpolations.at(-1)!.long)
    return readLongPiece(scan, start, start + (isFirst ? LONG_QUOTE.length : 1), false)
  const { value, end, endsAt } = readQuoted(file.text, start + 1, '"', scan.complain)
  if (endsAt === 'line') return abandonString(scan, start, end)
  const firstToken = isFirst ? tokens.length : interpolations.pop()!.firstToken
  if (endsAt === 'quote') return add(scan, isFirst ? 'string' : 'stringEnd', value, start, end)
  interpolations.push({ firstToken, parentheses: 0 })
  return add(scan, isFirst ? 'stringStart' : 'stringMiddle', value, start, end)
}

function readRawString(scan: Scan, start: number): number {
  const { text } = scan.file
  if (text.startsWith(LONG_QUOTE, start + 1)) return readLongPiece(scan, start, start + 1 + LONG_QUOTE.length, true)
  const stops = /["\r\n]|$/g
  stops.lastIndex = start + 2
  const { index } = stops.exec(text)!
  if (text[index] !== '"') return abandonString(scan, start, index)
  return add(scan, 'string', bytesOfText(text.slice(start + 2, index)), start, index + 1)
}

function readLongPiece(scan: Scan, start: number, from: number, isRaw: boolean): number {
  const { file, interpolations, tokens } = scan
  const isFirst = file.text[start] !== ')'
  const found = findPieceEnd(file.text, from, isRaw)
  if (!found) {
    const first = interpolations[0] ? tokens.splice(interpolations[0].firstToken)[0].start : start
    scan.interpolations = []
    scan.complain(first, first + LONG_QUOTE.length, `unterminated string: it has no closing '${LONG_QUOTE}'`)
    return add(scan, 'invalid', '/*', first, file.text.length)
  }
  const { firstToken, long = [] } = isFirst ? { firstToken: tokens.length } : interpolations.pop()!
  long.push({ from, to: found.to, token: tokens.length })
  if (found.endsAt === 'interpolation') {
    interpolations.push({ firstToken, parentheses: 0, long })
    return add(scan, isFirst ? 'stringStart' : 'stringMiddle', '', start, found.end)
  }
  add(scan, isFirst ? 'string' : 'stringEnd', '', start, found.end)
  readLongString(file.text, long, isRaw, scan.complain).forEach(
    (bytes, index) => (tokens[long[index].token].text = bytes),
  )
  return found.end
}

/** Makes one invalid token of a string that its line does not close, with all the strings around it. */
function abandonString(scan: Scan, pieceStart: number, end: number): number {
  const outermost = scan.interpolations[0]
  const first = outermost && scan.tokens.splice(outermost.firstToken)[0]
  const start = first?.start ?? pieceStart
  const inInterpolation = first && scan.file.text[pieceStart] !== ')'
  scan.interpolations = []
  scan.startsLine = first?.startsLine ?? scan.startsLine

  const curly = scan.file.text.slice(start, end).search(/[\u201c\u201d]/)
  if (curly >= 0) reportStray(scan, start + curly)
  else if (inInterpolation) scan.complain(start, end, "unterminated string: its '\\(' has no ')' on this line")
  else
    scan.complain(
      start,
      end,
      `unterminated string: it has no closing '"' on this line`,
      `a line break in a string is '\\n', and a string of several lines goes in '"""'`,
    )
  return add(scan, 'invalid', '"', start, end)
}

/** `1'000`, as C++ has it. */
function readGrouped(scan: Scan, start: number): number {
  const { file } = scan
  const grouped = /[\w.+-]*(?:'\w+(?:\.\d\w*)?)+/y
  grouped.lastIndex = start
  const [written] = grouped.exec(file.text)!
  const [end, replacement] = [start + written.length, written.replaceAll("'", '_')]
  const help = { message: `write '${replacement.slice(0, 40)}'`, fix: { span: { file, start, end }, replacement } }
  report(scan, start, end, "digits are grouped with '_' in XieXie", help)
  return add(scan, 'invalid', written, start, end)
}

function readChar(scan: Scan, start: number): number {
  const { value, end, endsAt } = readQuoted(scan.file.text, start + 1, "'", scan.complain)
  if (endsAt === 'quote' && [...value].length === 1) return add(scan, 'char', value, start, end)
  if (endsAt === 'quote') {
    scan.complain(start, end, 'a char literal holds exactly one character', 'a string goes in double quotes: "…"')
  } else {
    const curly = scan.file.text.slice(start, end).search(/[\u2018\u2019]/)
    if (curly >= 0) reportStray(scan, start + curly)
    else scan.complain(start, end, 'unterminated char literal: it has no closing quote on this line')
  }
  return add(scan, 'invalid', "'", start, end)
}

function reportStray(scan: Scan, start: number): { end: number; meant?: string } {
  const character = String.fromCodePoint(scan.file.text.codePointAt(start)!)
  const end = start + character.length
  const { message, help, meant } = describeStray(character, { file: scan.file, start, end })
  report(scan, start, end, message, help)
  return { end, meant }
}

// What follows a stray character and belongs to the same mistake: up to a closing quote of any shape, or more strays.
const REST_OF_STRING = /[^"`\u201c-\u201f\xab\xbb\r\n]*[^\r\n]?/y
const REST_OF_CHAR = /[^'\u2018-\u201b\r\n]*[^\r\n]?/y
const REST_OF_STRAYS = /[^ -~\s]*/y

/** Reports a character that starts no token, and goes on as if what it stands for had been written. */
function readStray(scan: Scan, start: number): number {
  const { text } = scan.file
  const { end, meant } = reportStray(scan, start)
  if (meant === '' || meant === ' ') return end
  if (meant && KINDS.has(meant)) return readSign(scan, KINDS.get(meant)!, start, end)
  if (text[start] === '#') return endOfLine(text, start)
  const isQuote = meant === '"' || meant === "'"
  const skipped = meant === '"' ? REST_OF_STRING : meant === "'" ? REST_OF_CHAR : REST_OF_STRAYS
  skipped.lastIndex = end
  skipped.test(text)
  if (isQuote) straightenBoth(scan, start, skipped.lastIndex, meant)
  return add(scan, 'invalid', text[start], start, skipped.lastIndex)
}

/** Widens the fix for an opening curly quote so that it mends the closing one too. */
function straightenBoth({ file, mistakes }: Scan, start: number, end: number, quote: string): void {
  if (end - start < 2 || !/["'`\u2018-\u201f\xab\xbb]/.test(file.text[end - 1])) return
  const replacement = quote + file.text.slice(start + 1, end - 1) + quote
  mistakes.at(-1)!.help![0].fix = { span: { file, start, end }, replacement }
}
