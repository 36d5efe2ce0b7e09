/** Statements, but for loops and declarations. */
import type { TokenKind } from '../../lexer/tokens.js'
import { atStatementEnd, parseBareHeader, parseBlock } from './blocks.js'
import {
  accept,
  acceptInLine,
  advance,
  at,
  atInLine,
  continues,
  finish,
  inside,
  isContextual,
  peek,
  spanOf,
  takeWord,
  type Parser,
} from './cursor.js'
import { atDeclaration, parseDeclaration, parseImport } from './declarations.js'
import { parseExpression } from './expressions.js'
import { parseDo, parseFor, parseForeach, parseWhile } from './loops.js'
import { complain, describe, expected, expectName, fail, failQuietly, respell, skipGroup } from './mistakes.js'
import { invalidExpression, isMisusedKeyword } from './operands.js'
import { parseSwitch } from './switches.js'
import type { ArithmeticOperator, Block, Expression, Statement, StatementOf } from './tree.js'
import { parseType } from './types.js'

const UPDATES = new Set<TokenKind>(['+=', '-=', '*=', '/=', '%=', '<<=', '>>=', '&=', '^=', '|='])

// prettier-ignore
const STARTS_SIMPLE_STATEMENT = new Set<TokenKind>([
  'name', 'builtIn', 'this', '(', '*', '++', '--', 'new', 'proc', 'copy', 'valid', 'not', '!', '-', '+', '~', '&',
  'integer', 'float', 'char', 'string', 'stringStart', 'true', 'false', 'null', 'invalid',
])

const BELONGS_AFTER: Partial<Record<TokenKind, string>> = {
  else: "the '}' of an 'if'",
  catch: "the '}' of a 'try'",
  case: "the '{' of a 'switch'",
  default: "the '{' of a 'switch'",
}

export function parseStatement(parser: Parser): Statement | undefined {
  const { kind, start, text } = parser.token
  if (isMisusedKeyword(parser) && /^(:=|\.|\[|\+\+|--|.=)$/.test(peek(parser).kind)) return parseSimpleStatement(parser)
  switch (kind) {
    case '{':
      return parseBlock(parser)
    case 'if':
      return parseIf(parser)
    case 'while':
    case 'until':
      return parseWhile(parser)
    case 'do':
      return parseDo(parser)
    case 'forever':
      advance(parser)
      return finish(parser, start, { kind, body: parseBlock(parser) })
    case 'for':
      return parseFor(parser)
    case 'foreach':
      return parseForeach(parser)
    case 'switch':
      return parseSwitch(parser)
    case 'try':
      return parseTry(parser)
    case 'break':
    case 'continue':
      advance(parser)
      return finish(parser, start, { kind, label: atInLine(parser, 'name') ? takeWord(parser) : undefined })
    case 'return':
      return parseReturn(parser)
    case 'throw':
    case 'delete':
      advance(parser)
      return finish(parser, start, { kind, value: parseValueInLine(parser) })
    case 'import':
      return parseImport(parser)
    default:
  }
  if (kind === 'attribute' && text === '#unroll') return parseFor(parser)
  if (atLabel(parser)) return parseLabelled(parser)
  if (atYield(parser)) return parseYield(parser)
  if (atDeclaration(parser)) return parseDeclaration(parser, 'statement')
  if (STARTS_SIMPLE_STATEMENT.has(kind)) return parseSimpleStatement(parser)
  const place = BELONGS_AFTER[kind]
  const message = place
    ? `'${kind}' can only come after ${place}`
    : `expected a statement, found ${describe(parser, parser.token)}`
  fail(parser, spanOf(parser, parser.token), message)
  return undefined
}

const atLabel = (parser: Parser): boolean =>
  at(parser, 'name') &&
  peek(parser).kind === ':' &&
  /^(for|foreach|forever|while|until|do|#unroll)$/.test(peek(parser, 2).text) &&
  peek(parser, 2).kind !== 'string'

function parseLabelled(parser: Parser): Statement | undefined {
  const label = takeWord(parser)
  advance(parser)
  const loop = parseStatement(parser)
  return loop && finish(parser, label.start, { kind: 'labelled', label, loop })
}

/** These may also follow a variable or a procedure that is called `yield`. */
const AMBIGUOUS_AFTER_YIELD = new Set<TokenKind>(['(', '-', '+', '*', '&'])

function atYield(parser: Parser): boolean {
  const { token, vocabulary, inGenerator } = parser
  const { kind, start, startsLine } = peek(parser)
  if (!isContextual(token, 'yield') || startsLine || vocabulary.types.has('yield')) return false
  if (AMBIGUOUS_AFTER_YIELD.has(kind)) return !vocabulary.namesYield && (inGenerator || start > token.end)
  const isWith = isContextual(peek(parser), 'with') && peek(parser, 2).kind === '('
  return (
    !isWith &&
    kind !== '++' &&
    kind !== '--' &&
    (STARTS_SIMPLE_STATEMENT.has(kind) || /^(\.\.\.|\{|switch)$/.test(kind))
  )
}

function parseYield(parser: Parser): Statement {
  const { start } = advance(parser)
  parser.yields++
  const all = accept(parser, '...')
  return finish(parser, start, { kind: 'yield', all, value: parseValueInLine(parser) })
}

/** An assignment, an update or an expression. */
export function parseSimpleStatement(parser: Parser): Statement | undefined {
  const { start, kind: prefix } = parser.token
  if (accept(parser, '++') || accept(parser, '--')) {
    return finish(parser, start, {
      kind: 'update',
      target: parseExpression(parser),
      operator: prefix === '++' ? '+' : '-',
    })
  }
  const targets = parseExpressions(parser)
  const [target] = targets
  const { kind } = parser.token
  if (acceptInLine(parser, ':='))
    return finish(parser, start, { kind: 'assign', targets, values: parseExpressions(parser) })
  if (targets.length > 1) {
    expected(parser, "':='", "several places are assigned like 'a, b := b, a'")
    return undefined
  }
  const isStep = kind === '++' || kind === '--'
  if (!continues(parser) || (!isStep && !UPDATES.has(kind)))
    return finish(parser, start, { kind: 'expression', value: target })
  advance(parser)
  const operator = kind.slice(0, -1) as ArithmeticOperator
  return finish(parser, start, {
    kind: 'update',
    target,
    operator,
    value: isStep ? undefined : parseExpression(parser),
  })
}

function parseExpressions(parser: Parser): Expression[] {
  const values = [parseExpression(parser)]
  while (acceptInLine(parser, ',')) values.push(parseExpression(parser))
  return values
}

function parseValueInLine(parser: Parser): Expression {
  if (continues(parser)) return parseExpression(parser)
  expected(parser, 'an expression')
  return invalidExpression(parser, parser.token.start)
}

/** The last expression of a header. With no `{` after it, it may be only a part of what was meant. */
export function parseHeaderValue(parser: Parser): Expression {
  const value = inside(parser, parser.linesMatter, 'header', () => parseValueInLine(parser))
  const isWhole = at(parser, '{') || at(parser, ')') || parser.token.startsLine
  return isWhole ? value : invalidExpression(parser, value.start)
}

function parseReturn(parser: Parser): Statement {
  const { start } = advance(parser)
  const value = atStatementEnd(parser) ? undefined : parseExpression(parser)
  if (at(parser, ','))
    expected(parser, 'the end of the statement', "several results go in parentheses: 'return (a, b)'")
  return finish(parser, start, { kind: 'return', value })
}

const atForeignElseIf = ({ token }: Parser): boolean =>
  token.kind === 'name' && /^(elif|elseif|elsif)$/.test(token.text)

function parseIf(parser: Parser): Statement {
  const { start } = advance(parser)
  const branches: { condition: Expression; body: Block }[] = []
  for (;;) {
    branches.push({ condition: parseHeaderValue(parser), body: parseBlock(parser) })
    if (atForeignElseIf(parser) && (!parser.token.startsLine || peek(parser).kind === 'name')) {
      respell(parser, 'else if', `'${parser.token.text}' is written 'else if' in XieXie`)
    } else if (!accept(parser, 'else')) return finish(parser, start, { kind: 'if', branches })
    else if (!accept(parser, 'if'))
      return finish(parser, start, { kind: 'if', branches, otherwise: parseBlock(parser) })
  }
}

function parseTry(parser: Parser): Statement {
  const keyword = advance(parser)
  const body = parseBlock(parser)
  const catches: StatementOf<'try'>['catches'] = []
  while (at(parser, 'catch')) {
    const { start } = advance(parser)
    const header = parseBareHeader(parser, 'catch', () => {
      if (at(parser, '{')) expected(parser, 'a type', "to catch every error, write 'catch Error e'")
      const type = parseType(parser)
      return {
        type,
        name: parser.token.isWord && continues(parser) ? expectName(parser, "a variable's name") : undefined,
      }
    })
    catches.push(finish(parser, start, { ...header, body: parseBlock(parser) }))
  }
  if (isContextual(parser.token, 'finally') && peek(parser).kind === '{') {
    complain(
      parser,
      spanOf(parser, advance(parser)),
      "there is no 'finally'",
      "an object's 'release' runs however its block is left",
    )
    skipGroup(parser)
  } else if (catches.length === 0) {
    if (body.damaged) failQuietly(parser)
    else fail(parser, spanOf(parser, keyword), "this 'try' has no 'catch'")
  }
  return finish(parser, keyword.start, { kind: 'try', body, catches })
}
