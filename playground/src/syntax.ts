/** Colours for XieXie, bytecode and C++. They are worked out on the page, so they never lag behind the typing. */
import { HighlightStyle, StreamLanguage, syntaxHighlighting, type StringStream } from '@codemirror/language'
import { cpp } from '@codemirror/legacy-modes/mode/clike'
import { tags } from '@lezer/highlight'
import { BUILT_IN_TYPE_NAMES, KEYWORDS } from '../../src/lexer/tokens.js'

export const colours = syntaxHighlighting(
  HighlightStyle.define([
    { tag: [tags.keyword, tags.meta], class: 'token-keyword' },
    { tag: tags.typeName, class: 'token-type' },
    { tag: tags.function(tags.variableName), class: 'token-procedure' },
    { tag: tags.labelName, class: 'token-label' },
    { tag: tags.string, class: 'token-string' },
    { tag: [tags.number, tags.atom], class: 'token-number' },
    { tag: tags.comment, class: 'token-comment' },
  ]),
)

const ALWAYS_KEYWORDS = new Set<string>(KEYWORDS)
const TYPES = new Set<string>(BUILT_IN_TYPE_NAMES)
/** These are keywords only before another word or a value. */
const SOMETIMES_KEYWORDS = /^(named|positional|as|with|pattern|operator|interface|using|yield)$/
const WORD = /^[\p{L}_][\p{L}\p{N}\p{M}_]*/u
const CLOSERS: Record<string, string | undefined> = { '(': ')', '[': ']', '{': '}' }

interface State {
  /** What will close each bracket, string and comment that is open, the innermost last. */
  open: string[]
}

function readString(stream: StringStream, { open }: State): string {
  const quotes = open.at(-1)!
  while (!stream.eol()) {
    if (stream.match(quotes)) return (open.pop(), 'string')
    if (stream.match('\\(')) return (open.push('\\)'), 'string')
    if (stream.next() === '\\') stream.next()
  }
  if (quotes === '"') open.pop()
  return 'string'
}

function readComment(stream: StringStream, { open }: State): string {
  if (stream.match(/^.*?\*\//)) open.pop()
  else stream.skipToEnd()
  return 'comment'
}

function readWord(stream: StringStream, { open }: State): string | null {
  const word = stream.current()
  const startsArgument = open.at(-1) === ')' && /(^|[(,])\s*$/.test(stream.string.slice(0, stream.start))
  if (startsArgument && stream.match(/^:(?!=)/)) return 'labelName'
  if (/^(true|false|null)$/.test(word)) return 'atom'
  if (ALWAYS_KEYWORDS.has(word) || (SOMETIMES_KEYWORDS.test(word) && stream.match(/^ +[\p{L}\d"(.]/u, false)))
    return 'keyword'
  if (TYPES.has(word) || /^\p{Lu}(?![\p{Lu}\d_]+$)/u.test(word)) return 'typeName'
  return stream.peek() === '(' ? 'variableName.function' : null
}

function readToken(stream: StringStream, state: State): string | null {
  const { open } = state
  if (open.at(-1)?.startsWith('"')) return readString(stream, state)
  if (open.at(-1) === '*/') return readComment(stream, state)
  if (stream.eatSpace()) return null
  if (stream.match(/^(\/\/|#!).*/)) return 'comment'
  if (stream.match('/*')) return (open.push('*/'), readComment(stream, state))
  if (stream.match(/^r"[^"]*"?|^'(\\.[^']*|[^'\\]+)'/)) return 'string'
  if (stream.match(/^"(?:"")?/)) return (open.push(stream.current()), readString(stream, state))
  if (stream.match(/^\d\w*(\.\d\w*)?(?:(?<=e)[-+]\d+)?/i)) return 'number'
  if (stream.match(/^#\w+/)) return 'meta'
  if (stream.match(WORD)) return readWord(stream, state)
  const sign = stream.next()!
  if (CLOSERS[sign]) open.push(CLOSERS[sign])
  else if (sign === ')' && open.at(-1) === '\\)')
    return (open.pop(), stream.eol() ? readString(stream, state) : 'string')
  else if (sign === open.at(-1)) open.pop()
  return null
}

export const xiexie = StreamLanguage.define<State>({
  startState: () => ({ open: [] }),
  token: readToken,
  indent({ open }, after, { unit }) {
    if (/^["*]/.test(open.at(-1) ?? '')) return null
    return unit * Math.max(0, open.length - (/^[)\]}]/.test(after) ? 1 : 0))
  },
  languageData: {
    commentTokens: { line: '//' },
    indentOnInput: /^\s*[)\]}]$/,
    closeBrackets: { brackets: ['(', '[', '{', '"'] },
  },
})

export const bytecodeLanguage = StreamLanguage.define({
  token(stream) {
    if (stream.sol() && stream.match(/^(procedure|table|extern)\b/)) return 'keyword'
    if (/^procedure $/.test(stream.string.slice(0, stream.start)) && stream.match(/^[^(]+/))
      return 'variableName.function'
    if (stream.sol() && stream.match(/^ *\d+ /)) return 'comment'
    // A call's map has the colour that labels have in the source.
    if (stream.match(/^[^\s,;:]+ (→ slot \d+|← default)/)) return 'labelName'
    const before = stream.string.slice(0, stream.start)
    if (before.includes(';') || stream.peek() === ';') return (stream.match(/^\S+/) || stream.next(), 'comment')
    if (stream.match(/^-?\d[\w.]*/)) return 'number'
    if (stream.match(/^[if](32|64)\b/)) return 'typeName'
    if (!stream.match(/^[\w.]+/)) return (stream.next(), null)
    return /^ *\d+ +$/.test(before) ? 'variableName.function' : null
  },
})

export const cppLanguage = StreamLanguage.define(cpp)
