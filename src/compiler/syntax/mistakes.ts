/** Reporting syntax errors, each once, and finding the place to go on from. */
import type { Help } from '../../source/diagnostic.js'
import { positionOf, type Span } from '../../source/source.js'
import type { Token, TokenKind } from '../../lexer/tokens.js'
import { accept, advance, at, missingName, moveTo, peek, previousEnd, spanOf, takeWord, type Parser } from './cursor.js'
import type { Name } from './tree.js'

const MAX_NESTING = 256

/** Reports a mistake whose meaning is plain, so that parsing and checking go on as if it were mended. */
export function complain(parser: Parser, span: Span, message: string, help?: Help | string): void {
  const { file, start, end } = span
  const { line } = positionOf(file, start)
  if (parser.recovering || parser.faultyLines.has(line)) return
  parser.faultyLines.add(line)
  const advice = typeof help === 'string' ? { message: help } : help
  parser.diagnostics.push({ severity: 'error', span: { file, start, end }, message, help: advice && [advice] })
}

/** Reports a mistake after which the tree is in doubt. */
export function fail(parser: Parser, span: Span, message: string, help?: Help | string): void {
  if (!parser.recovering) parser.doubtfulLines.add(positionOf(parser.file, span.start).line)
  complain(parser, span, message, help)
  failQuietly(parser)
}

export function failQuietly(parser: Parser): void {
  parser.failures++
  parser.recovering = true
}

export const fix = (message: string, span: Span, replacement: string): Help => ({ message, fix: { span, replacement } })

/** Complains that the current token is another language's way to write `spelling`, and steps over it. */
export function respell(parser: Parser, spelling: string, message: string): void {
  const span = spanOf(parser, advance(parser))
  const { text } = parser.file
  const pad = (offset: number): string => (/^\w/.test(spelling) && /[^\s(]/.test(text[offset] ?? '') ? ' ' : '')
  const after = spelling === 'not' && text[span.end] === '(' ? ' ' : pad(span.end)
  complain(parser, span, message, fix(`write '${spelling}'`, span, pad(span.start - 1) + spelling + after))
}

export function describe({ file }: Parser, { kind, start, end }: Token): string {
  if (kind === 'end') return 'the end of the file'
  if (kind === 'string' || kind === 'stringStart') return 'a string'
  if (kind === 'stringMiddle' || kind === 'stringEnd') return "')'"
  if (kind === 'char') return 'a char literal'
  return kind === '>>' ? "'>>'" : `'${file.text.slice(start, Math.min(end, start + 40))}'`
}

function adviceFor({ kind }: Token): string | undefined {
  if (kind === ':=') return "assignment is a statement, never an expression; to compare, write '='"
  if (/^(\+\+|--|([-+*/%&|^]|<<|>>)=)$/.test(kind)) return `'${kind}' is a statement, never an expression`
  if (kind === '..' || kind === '..<') return "a range can only follow 'for i :' or 'case'"
  return undefined
}

/** Fails at the current token or, if that is on a later line, at the place where something is missing. */
export function expected(parser: Parser, what: string, help?: Help | string): void {
  const { token, file } = parser
  if (token.kind === 'invalid' && (!token.startsLine || token.text === '/*')) return failQuietly(parser)
  if (!token.startsLine || parser.index === 0) {
    return fail(
      parser,
      spanOf(parser, token),
      `expected ${what}, found ${describe(parser, token)}`,
      help ?? adviceFor(token),
    )
  }
  const end = previousEnd(parser)
  fail(parser, { file, start: end, end }, `expected ${what} after ${describe(parser, peek(parser, -1))}`, help)
}

export function expect(parser: Parser, kind: TokenKind, help?: string): boolean {
  if (accept(parser, kind)) return true
  expected(parser, `'${kind}'`, help)
  return false
}

/** Takes `:=`, or a `=` that was written for it. */
export function acceptInitialiser(parser: Parser): boolean {
  if (parser.token.startsLine && parser.linesMatter) return false
  if (!at(parser, '=')) return accept(parser, ':=')
  respell(parser, ':=', "'=' compares; a value is given with ':='")
  return true
}

/** A label or a member's name, which may be any word. */
export function expectWord(parser: Parser, what: string): Name {
  const { isWord, startsLine } = parser.token
  if (isWord && !(startsLine && parser.linesMatter)) return takeWord(parser)
  expected(parser, what)
  return missingName(parser)
}

/** The name that a declaration introduces. */
export function expectName(parser: Parser, what: string): Name {
  const { token } = parser
  const name = expectWord(parser, what)
  if (name.text === 'base') parser.baseIsKeyword = false
  if (name.text !== '' && token.kind !== 'name') {
    const role = token.kind === 'builtIn' ? 'a built-in type' : 'a keyword'
    complain(parser, name, `'${name.text}' is ${role}, so it cannot be ${what}`)
    parser.misusedKeywords.add(name.text)
  }
  return name
}

/** Whether a tree of that depth is allowed. */
export function allowsDepth(parser: Parser, depth: number): boolean {
  if (depth > parser.deepest) parser.deepest = depth
  if (depth <= MAX_NESTING) return true
  if (!parser.reportedDepth) {
    const message = `the code is nested too deeply: the nesting limit is ${MAX_NESTING} levels`
    complain(parser, spanOf(parser, parser.token), message, 'move the inner parts to variables or procedures')
  }
  parser.reportedDepth = true
  failQuietly(parser)
  return false
}

/** Reads one level deeper. Past the limit it reads nothing and gives undefined. */
export function nested<Result>(parser: Parser, read: (parser: Parser) => Result): Result | undefined {
  if (!allowsDepth(parser, parser.depth + 1)) return undefined
  parser.depth++
  const result = read(parser)
  parser.depth--
  return result
}

/** Steps over a token, or over the whole group that it opens. */
export function skipGroup(parser: Parser): void {
  const { index, token } = parser
  let last = token.partner > index && token.kind !== '<' ? token.partner : index
  while (parser.tokens[last].kind === 'stringMiddle') last = parser.tokens[last].partner
  moveTo(parser, parser.unclosed.get(index) ?? last + 1)
}

const NEVER_FIRST = new Set<TokenKind>([')', ']', '{', 'else', 'catch', '.', '?.'])

/** Skips what is left of a statement: the rest of its line, and the lines that are indented under it. */
export function skipStatement(parser: Parser, first: Token): void {
  while (!at(parser, 'end')) {
    const { kind, startsLine, indent, partner } = parser.token
    if (kind === '}' && (partner >= 0 || startsLine)) return
    if (startsLine && indent <= first.indent && !NEVER_FIRST.has(kind)) return
    if (accept(parser, ';') && parser.token.startsLine) return
    if (kind !== ';') skipGroup(parser)
  }
}
