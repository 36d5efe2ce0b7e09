/** Sequences of statements or members: where each one ends, and where the sequence does. */
import type { Span } from '../../source/source.js'
import type { Token } from '../../lexer/tokens.js'
import { accept, advance, at, finish, inside, moveTo, peek, spanOf, type Parser } from './cursor.js'
import { PRECEDENCE } from './expressions.js'
import { complain, expected, fail, failQuietly, fix, nested, skipGroup, skipStatement } from './mistakes.js'
import { invalidExpression } from './operands.js'
import { parseStatement } from './statements.js'
import type { Block, Statement } from './tree.js'

export type ReadItem<Item> = (parser: Parser) => Item | undefined

/** Reads statements or members until `isOver` says so, or the file ends. */
export function parseSequence<Item extends Statement>(
  parser: Parser,
  readItem: ReadItem<Item>,
  isOver: () => boolean,
): Item[] {
  const items: Item[] = []
  const { statementStart } = parser
  while (!at(parser, 'end') && !isOver()) {
    if (accept(parser, ';')) continue
    const { token: first, index } = parser
    parser.recovering = false
    parser.statementStart = index
    if (first.kind === '}') {
      const span = spanOf(parser, advance(parser))
      fail(parser, span, "this '}' closes nothing", fix('remove it', span, ''))
      continue
    }
    const isAllowed = acceptAllow(parser)
    const item = endItem(parser, readItem(parser), first, index)
    if (item && (isAllowed || hasAllow(item))) parser.allowed.push(item)
    if (item) items.push(item)
  }
  parser.statementStart = statementStart
  return items
}

/** `#allow` may stand before anything, and the documentation before it belongs to what follows. */
function acceptAllow(parser: Parser): boolean {
  const { kind, text, documentation } = parser.token
  if (kind !== 'attribute' || text !== '#allow') return false
  advance(parser)
  parser.token.documentation ??= documentation
  return true
}

const hasAllow = (item: Statement): boolean =>
  'attributes' in item && item.attributes.some(({ name }) => name === 'allow')

export function atStatementEnd(parser: Parser): boolean {
  const { kind, startsLine } = parser.token
  return startsLine || kind === ';' || kind === '}' || kind === 'case' || kind === 'default'
}

const ENDS_WITH_BLOCK = new Set<Statement['kind']>([
  'block',
  'if',
  'while',
  'forever',
  'for',
  'range',
  'foreach',
  'labelled',
  'unwrap',
  'switch',
  'try',
  'class',
  'enum',
  'procedure',
])

/** Checks that the item ends here, and gives what the checker may see of it. */
function endItem<Item extends Statement>(
  parser: Parser,
  item: Item | undefined,
  first: Token,
  index: number,
): Item | undefined {
  if (item && ENDS_WITH_BLOCK.has(item.kind) && peek(parser, -1).kind === '}') return item
  const isOver = (atStatementEnd(parser) || (!item && peek(parser, -1)?.kind === ':')) && parser.index > index
  const isWhole = isOver && !startsWithOperator(parser)
  if (isWhole && !parser.recovering) return item
  if (!isOver) expected(parser, 'the end of the statement')
  else if (!isWhole) reportLeadingOperator(parser)
  if (parser.index === index || !isWhole) skipGroup(parser)
  skipStatement(parser, first)
  return isWhole || !item ? item : withoutValue(parser, item)
}

/** An operator that can only be binary, or a `+` or `-` that is spaced as one, was meant to carry on the line before. */
function startsWithOperator(parser: Parser): boolean {
  const { kind, end } = parser.token
  if (kind === '+' || kind === '-') return peek(parser).start > end
  return kind === '?' || (PRECEDENCE.has(kind) && kind !== '*' && kind !== '&')
}

function reportLeadingOperator(parser: Parser): void {
  const { text } = parser.token
  const help = `to carry a statement on, end the line before with '${text}', or put the whole in parentheses`
  fail(parser, spanOf(parser, parser.token), `a line cannot start with '${text}'`, help)
}

/** A statement that was cut short still declares its names, but its last value may be a part of what was meant. */
function withoutValue<Item extends Statement>(parser: Parser, item: Item): Item | undefined {
  const node: Statement = item
  const blank = ({ start }: Span) => invalidExpression(parser, start)
  switch (node.kind) {
    case 'expression':
    case 'assign':
    case 'update':
      return undefined
    case 'variables':
      node.declarators.at(-1)!.value = blank(node)
      return item
    case 'procedure':
      node.damaged = true
      return item
    case 'alias':
    case 'destructure':
    case 'return':
    case 'yield':
    case 'throw':
    case 'delete':
      node.value = blank(node)
      return item
    default:
      return item
  }
}

/** Reads from the current `{` to its `}`. `read` is told how to know the end. */
export function parseBraced<Item>(parser: Parser, read: (isOver: () => boolean) => Item[]): Item[] {
  const { index, token: opener } = parser
  const end = parser.unclosed.get(index) ?? opener.partner
  const items = nested(parser, () => {
    advance(parser)
    return inside(parser, true, 'plain', () => read(() => parser.index >= end))
  })
  if (!items) {
    skipGroup(parser)
    return []
  }
  parser.recovering = false
  if (opener.partner >= 0) moveTo(parser, Math.max(parser.index, end + 1))
  else if (parser.tokens.at(-2)!.text === '/*') failQuietly(parser)
  else fail(parser, spanOf(parser, opener), "this '{' is never closed: expected '}'")
  return items
}

/** The braces after a header. If they are missing, indentation shows what they would have held. */
export function parseBody<Item>(parser: Parser, read: (isOver: () => boolean) => Item[]): Item[] {
  if (at(parser, '{')) return parseBraced(parser, read)
  const { indent } = parser.tokens[parser.statementStart]
  expected(
    parser,
    "'{'",
    parser.token.startsLine || parser.token.isWord || at(parser, ':') ? 'a body always has braces' : undefined,
  )
  const isOutside = (): boolean => {
    const { kind, startsLine, partner } = parser.token
    return kind === '}' ? partner >= 0 || startsLine : startsLine && parser.token.indent <= indent
  }
  while (!parser.token.startsLine && !at(parser, '{') && !at(parser, 'else') && !isOutside()) skipGroup(parser)
  if (at(parser, '{')) return parseBraced(parser, read)
  if (at(parser, 'else')) return []
  const items = nested(parser, () => inside(parser, true, 'plain', () => read(isOutside))) ?? []
  if (at(parser, '}') && parser.token.partner < 0) advance(parser)
  return items
}

export function parseStatements(parser: Parser, isOver: () => boolean): Statement[] {
  return parseSequence(parser, parseStatement, isOver)
}

export function parseBlock(parser: Parser): Block {
  const { start } = parser.token
  const { failures, yields } = parser
  const statements = parseBody(parser, (isOver) => parseStatements(parser, isOver))
  return finish(parser, start, {
    kind: 'block',
    statements,
    yields: parser.yields > yields,
    damaged: parser.failures > failures,
  })
}

/** The block of a procedure or a lambda, whose `yield`s are its own. */
export function parseOwnBlock(parser: Parser): Block {
  const { yields } = parser
  const body = parseBlock(parser)
  parser.yields = yields
  return body
}

/** Reads a header that C would put in parentheses, with or without them. */
export function parseBareHeader<Header>(parser: Parser, keyword: string, read: () => Header): Header {
  const { kind, partner } = parser.token
  if (kind !== '(' || partner < 0 || parser.tokens[partner + 1].kind !== '{')
    return inside(parser, true, 'header', read)
  const { start, end } = advance(parser)
  const whole = { file: parser.file, start, end: parser.tokens[partner].end }
  const bare = parser.file.text.slice(end, whole.end - 1)
  complain(parser, { ...whole, end }, `the header of '${keyword}' has no parentheses`, fix('remove them', whole, bare))
  const header = inside(parser, false, 'header', read)
  accept(parser, ')')
  return header
}
