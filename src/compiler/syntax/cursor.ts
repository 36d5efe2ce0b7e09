/** The parser's place in the tokens. */
import type { Diagnostic } from '../../source/diagnostic.js'
import type { SourceFile, Span } from '../../source/source.js'
import type { Token, TokenKind } from '../../lexer/tokens.js'
import type { Vocabulary } from './contextual.js'
import type { Name } from './tree.js'

export interface Parser {
  file: SourceFile
  tokens: Token[]
  index: number
  /** `tokens[index]`. */
  token: Token
  /** For each `{` that lacks its `}`, the index before which it ends. */
  unclosed: Map<number, number>
  vocabulary: Vocabulary
  /** The index of the first token of the statement or member being read. */
  statementStart: number

  /** False inside brackets, where a line break ends nothing. */
  linesMatter: boolean
  /** What the expression being read stands in: a header ends at `{`, a range at `->`, pattern arguments at `>`. */
  within: 'plain' | 'header' | 'range' | 'angles'
  /** `base.` calls up only inside a class, and only where no variable is called `base`. */
  baseIsKeyword: boolean
  /** In a procedure whose result is written `Generator<…>`. */
  inGenerator: boolean
  /** Counts the `yield`s of the procedure being read. */
  yields: number
  depth: number
  /** The greatest depth in the operand being read, which each `.`, `[]` and call after it adds to. */
  deepest: number

  diagnostics: Diagnostic[]
  /** A line gets one syntax error at most. */
  faultyLines: Set<number>
  doubtfulLines: Set<number>
  allowed: Span[]
  /** Counts the errors, shown or not, after which the tree may not be what was meant. */
  failures: number
  /** Set by a failure, until the next statement or list item: what fails meanwhile is the same mistake. */
  recovering: boolean
  reportedDepth: boolean
  /** A member of the class being read could not be made out. */
  lostMember: boolean
  /** Keywords that were declared as names. The declaration has been reported, so their uses are not. */
  misusedKeywords: Set<string>
}

export function moveTo(parser: Parser, index: number): void {
  parser.index = Math.min(index, parser.tokens.length - 1)
  parser.token = parser.tokens[parser.index]
}

export function advance(parser: Parser): Token {
  const { token } = parser
  if (token.kind !== 'end') parser.token = parser.tokens[++parser.index]
  return token
}

export const tokenAt = ({ tokens }: Parser, index: number): Token => tokens[Math.min(index, tokens.length - 1)]

export const peek = (parser: Parser, ahead = 1): Token => tokenAt(parser, parser.index + ahead)

export const at = (parser: Parser, kind: TokenKind): boolean => parser.token.kind === kind

/** Whether the token carries on what came before it, with no line break that counts in between. */
export const continues = (parser: Parser, token = parser.token): boolean => !token.startsLine || !parser.linesMatter

export const atInLine = (parser: Parser, kind: TokenKind): boolean => parser.token.kind === kind && continues(parser)

export const isContextual = (token: Token, word: string): boolean => token.kind === 'name' && token.text === word

export function accept(parser: Parser, kind: TokenKind): boolean {
  if (parser.token.kind !== kind) return false
  advance(parser)
  return true
}

export const acceptInLine = (parser: Parser, kind: TokenKind): boolean => continues(parser) && accept(parser, kind)

export const previousEnd = ({ tokens, index }: Parser): number => (index > 0 ? tokens[index - 1].end : 0)

/** From the offset to the end of the last token that was read. */
export const spanFrom = (parser: Parser, start: number): Span => ({
  file: parser.file,
  start,
  end: Math.max(start, previousEnd(parser)),
})

export const spanOf = ({ file }: Parser, { start, end }: Token): Span => ({ file, start, end })

/** Makes a node of the fields, with the span from the offset to the last token that was read. */
export function finish<const Fields extends object>(
  parser: Parser,
  start: number,
  fields: Fields,
): Mutable<Fields> & Span {
  const node = fields as Fields & Span
  node.file = parser.file
  node.start = start
  node.end = Math.max(start, previousEnd(parser))
  return node as Mutable<Fields> & Span
}

type Mutable<Fields> = { -readonly [Key in keyof Fields]: Fields[Key] extends readonly [] ? never[] : Fields[Key] }

export function takeWord(parser: Parser): Name {
  const { text, start, end } = advance(parser)
  return { file: parser.file, start, end, text }
}

/** Stands for a name that was not written. */
export function missingName(parser: Parser): Name {
  const end = previousEnd(parser)
  return { file: parser.file, start: end, end, text: '' }
}

/** Reads with other rules for line breaks and for where an expression ends. */
export function inside<Result>(
  parser: Parser,
  linesMatter: boolean,
  within: Parser['within'],
  read: () => Result,
): Result {
  const { linesMatter: outerLinesMatter, within: outerWithin } = parser
  parser.linesMatter = linesMatter
  parser.within = within
  const result = read()
  parser.linesMatter = outerLinesMatter
  parser.within = outerWithin
  return result
}
