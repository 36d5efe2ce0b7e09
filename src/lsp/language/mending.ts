/** The code around the cursor, mended so that the checker can read what is still being typed. */
import { pairBrackets } from '../../compiler/syntax/brackets.js'
import type { Argument } from '../../compiler/syntax/tree.js'
import { tokenize } from '../../lexer/lexer.js'
import type { SourceFile, Span } from '../../source/source.js'
import type { Token } from '../../lexer/tokens.js'
import type { Call } from './calls.js'
import { occurrencesOf } from './occurrences.js'
import type { Snapshot } from './snapshot.js'

export interface Cursor {
  /** Of the mended text, which is the editor's up to the cursor. */
  snapshot: Snapshot
  offset: number
  /** The part of a word that is before the cursor. */
  word: Span
  /** The token before that. */
  before?: Token
  inText: boolean
  call?: CallAtCursor
}

export interface CallAtCursor {
  call: Call
  earlier: Argument[]
  /** Absent where nothing has been typed yet. */
  current?: Argument
  later: Argument[]
  atArgumentStart: boolean
}

const PLACEHOLDER = 'unfinished__'
const CLOSERS: Partial<Record<Token['kind'], string>> = { '(': ')', '[': ']' }

function tokensOf(file: SourceFile): ReturnType<typeof tokenize> {
  const lexed = tokenize(file)
  pairBrackets(lexed.tokens)
  return lexed
}

/** The brackets that are open at the offset, innermost first. One that is never closed ends with its statement. */
function openersAt(tokens: Token[], offset: number): Token[] {
  const openers: Token[] = []
  let leastIndent = Infinity
  for (let index = tokens.findLastIndex(({ kind, end }) => end <= offset && kind !== 'end'); index >= 0; index--) {
    const { kind, partner, indent } = tokens[index]
    const isOpener = kind === '(' || kind === '[' || kind === '{'
    if (isOpener && (partner >= 0 || kind === '{' || indent < leastIndent)) openers.push(tokens[index])
    if (partner >= 0 && partner < index) index = partner
    if (tokens[index].startsLine) leastIndent = Math.min(leastIndent, tokens[index].indent)
  }
  return openers
}

function isInText({ tokens, comments }: ReturnType<typeof tokenize>, text: string, offset: number): boolean {
  const isLineComment = (start: number): boolean => text[start + 1] !== '*'
  return (
    comments.some(({ start, end }) => start < offset && (offset < end || (offset === end && isLineComment(start)))) ||
    tokens.some(
      ({ kind, start, end }) =>
        start < offset && (kind === 'invalid' ? offset <= end : offset < end && /^(string|char)/.test(kind)),
    )
  )
}

/**
 * With `needsName`, a name is put at the cursor if there is none, so that the checker asks what could stand there.
 * `check` is given `file` itself if that needs no mending.
 */
export function readCursor(
  file: SourceFile,
  offset: number,
  needsName: boolean,
  check: (file: SourceFile) => Snapshot,
): Cursor {
  const lexed = tokensOf(file)
  const typed = lexed.tokens.find(({ isWord, start, end }) => isWord && start <= offset && offset <= end)
  const word = { file, start: typed?.start ?? offset, end: offset }
  const before = lexed.tokens.findLast(({ kind, end }) => end <= word.start && kind !== 'end')
  const inText = isInText(lexed, file.text, offset)

  const restOfLine = lexed.tokens.filter(({ end }) => end > offset)
  const stop = restOfLine.findIndex(
    ({ kind, startsLine, start }) => (startsLine && start >= offset) || /^[{};]$/.test(kind),
  )
  const codeEnd = restOfLine[stop - 1]?.end ?? offset
  const closers = openersAt(lexed.tokens, offset).map(({ kind, partner }) => (partner < 0 ? (CLOSERS[kind] ?? '') : ''))
  // An open string takes the rest of its line, so it has to be closed first.
  const quote = lexed.tokens.some(({ kind, text, end }) => kind === 'invalid' && text === '"' && end === codeEnd)
    ? '"'
    : ''
  const name = needsName && !inText && typed?.kind !== 'name' ? PLACEHOLDER : ''
  const { text } = file
  const mended =
    text.slice(0, offset) + name + text.slice(offset, codeEnd) + quote + closers.join('') + text.slice(codeEnd)

  const snapshot = check(mended === text ? file : { path: file.path, text: mended, library: false })
  occurrencesOf(snapshot)
  const tokens = mended === text ? lexed.tokens : tokensOf(snapshot.file).tokens
  return { snapshot, offset, word, before, inText, call: findCall(snapshot, tokens, offset, word.start) }
}

function findCall(
  { file, index }: Snapshot,
  tokens: Token[],
  offset: number,
  wordStart: number,
): CallAtCursor | undefined {
  for (const opener of openersAt(tokens, offset)) {
    if (opener.kind === '{' && index.scopes.some(({ span }) => span.file === file && span.start === opener.start)) break
    if (opener.kind !== '(' || opener.partner < 0) continue
    const closer = tokens[opener.partner]
    const next = tokens[opener.partner + 1]
    // The call that makes an object of an anonymous class ends with the class's body.
    const ends = [closer.end, next.kind === '{' ? tokens[next.partner]?.end : undefined]
    const call = index.calls.find(
      ({ span }) => span.file === file && span.start < opener.start && ends.includes(span.end),
    )
    if (!call) continue
    const isBetween = ({ kind, start }: Token): boolean =>
      kind === ',' &&
      start > opener.start &&
      start < closer.start &&
      !call.arguments.some((each) => each.start <= start && start < each.end)
    const commas = tokens.filter(isBetween)
    const from = (commas.findLast(({ end }) => end <= offset) ?? opener).end
    const to = (commas.find(({ end }) => end > offset) ?? closer).start
    return {
      call,
      earlier: call.arguments.filter(({ start }) => start < from),
      current: call.arguments.find(({ start }) => from <= start && start < to),
      later: call.arguments.filter(({ start }) => start > to),
      atArgumentStart: !tokens.some(({ start }) => from <= start && start < wordStart),
    }
  }
  return undefined
}
