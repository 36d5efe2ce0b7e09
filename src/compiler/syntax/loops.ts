/** The loops. */
import { parseBareHeader, parseBlock } from './blocks.js'
import { accept, advance, at, finish, inside, isContextual, peek, spanOf, tokenAt, type Parser } from './cursor.js'
import { atDeclaration, parseDeclaration } from './declarations.js'
import { parseExpression } from './expressions.js'
import { findDeclaredName, NO_TYPE } from './lookahead.js'
import { complain, expect, expected, expectName, fail, fix, respell } from './mistakes.js'
import { invalidExpression } from './operands.js'
import { parseHeaderValue, parseSimpleStatement } from './statements.js'
import type { Expression, LoopVariable, Statement } from './tree.js'
import { parseType } from './types.js'

export function parseWhile(parser: Parser): Statement {
  const { start, kind } = advance(parser)
  const condition = parseHeaderValue(parser)
  return finish(parser, start, {
    kind: 'while',
    condition,
    until: kind === 'until',
    testFirst: true,
    body: parseBlock(parser),
  })
}

export function parseDo(parser: Parser): Statement {
  const { start } = advance(parser)
  const body = parseBlock(parser)
  const until = at(parser, 'until')
  const hasTest = accept(parser, 'while') || accept(parser, 'until')
  if (!hasTest) expected(parser, "'while' or 'until'")
  const condition = hasTest ? parseExpression(parser) : invalidExpression(parser, body.end)
  return finish(parser, start, { kind: 'while', condition, until, testFirst: false, body })
}

function parseLoopVariable(parser: Parser): LoopVariable {
  const { start } = parser.token
  const isConst = accept(parser, 'const')
  const isInferred =
    accept(parser, 'var') ||
    at(parser, '&') ||
    isContextual(peek(parser), 'in') ||
    findDeclaredName(parser, parser.index) === NO_TYPE
  const written = isInferred ? undefined : parseType(parser)
  const isReference = written ? written.kind === 'reference' : accept(parser, '&')
  const type = written?.kind === 'reference' ? written.target : written
  const name = inside(parser, false, 'header', () => expectName(parser, "a loop variable's name"))
  return finish(parser, start, { name, type, isReference, isConst })
}

function expectColon(parser: Parser): boolean {
  if (!isContextual(parser.token, 'in')) return expect(parser, ':')
  respell(parser, ':', "a loop's variable is followed by ':', not 'in'")
  return true
}

/** Whether the header starts like `i :`, `int i :` or `key, value :`. */
function atLoopVariable(parser: Parser): boolean {
  let { index } = parser
  while (/^(const|var|&)$/.test(tokenAt(parser, index).kind)) index++
  const isColon = (at: number): boolean => tokenAt(parser, at).kind === ':' || isContextual(tokenAt(parser, at), 'in')
  if (isColon(index + 1) || (tokenAt(parser, index + 1).kind === ',' && isColon(index + 3))) return true
  const name = findDeclaredName(parser, index)
  return name !== NO_TYPE && isColon(name + 1)
}

export function parseFor(parser: Parser): Statement | undefined {
  const first = advance(parser)
  const unroll = first.kind === 'attribute'
  if (unroll && !expect(parser, 'for', "'#unroll' goes before a loop such as 'for i : 0 .. 3'")) return undefined
  const keyword = spanOf(parser, peek(parser, -1))
  const { failures } = parser
  const header = parseBareHeader(parser, 'for', () =>
    atLoopVariable(parser) ? parseWalk(parser) : parseClauses(parser),
  )
  if (header.kind === 'foreach' && parser.failures === failures && at(parser, '{')) {
    complain(
      parser,
      keyword,
      "'for' takes a range, such as '0 ..< n'; a collection is walked by 'foreach'",
      fix("write 'foreach'", keyword, 'foreach'),
    )
  } else if (unroll && header.kind === 'for') {
    complain(parser, spanOf(parser, first), "'#unroll' needs a range with constant bounds, as in 'for i : 0 .. 3'")
  }
  const body = parseBlock(parser)
  return finish(parser, first.start, header.kind === 'range' ? { ...header, unroll, body } : { ...header, body })
}

export function parseForeach(parser: Parser): Statement {
  const keyword = spanOf(parser, advance(parser))
  const header = parseBareHeader(parser, 'foreach', () => parseWalk(parser))
  if (header.kind === 'foreach') return finish(parser, keyword.start, { ...header, body: parseBlock(parser) })
  complain(
    parser,
    keyword,
    "'foreach' takes a collection; a range is walked by 'for'",
    fix("write 'for'", keyword, 'for'),
  )
  return finish(parser, keyword.start, { ...header, unroll: false, body: parseBlock(parser) })
}

type Walk =
  | { kind: 'foreach'; variables: LoopVariable[]; collection: Expression }
  | { kind: 'range'; variable: LoopVariable; from: Expression; to: Expression; inclusive: boolean; step?: Expression }

/** The header of a `foreach` or of a range's `for`. Both are read here, so that the wrong keyword is one error. */
function parseWalk(parser: Parser): Walk {
  const variables = [parseLoopVariable(parser)]
  while (accept(parser, ',')) variables.push(parseLoopVariable(parser))
  const { start } = parser.token
  const from = expectColon(parser) ? parseExpression(parser) : invalidExpression(parser, start)
  const inclusive = !at(parser, '..<')
  if (at(parser, '...')) respell(parser, '..', "a range is written with '..', or with '..<' to leave out its end")
  else if (!accept(parser, '..') && !accept(parser, '..<')) {
    const isWhole = at(parser, '{') || at(parser, ')') || parser.token.startsLine
    return { kind: 'foreach', variables, collection: isWhole ? from : invalidExpression(parser, start) }
  }
  if (variables.length > 1) fail(parser, variables[1], 'a range has one loop variable')
  const to = inside(parser, parser.linesMatter, 'range', () => parseExpression(parser))
  const step = accept(parser, '->') ? parseExpression(parser) : undefined
  return { kind: 'range', variable: variables[0], from, to, inclusive, step }
}

function parseClauses(parser: Parser): { kind: 'for'; initial?: Statement; condition?: Expression; step?: Statement } {
  const forms = "write 'for i : 0 ..< n' or 'for int i := 0; i < n; i++'"
  const { failures } = parser
  const initial = at(parser, ';')
    ? undefined
    : atDeclaration(parser)
      ? parseDeclaration(parser, 'clause')
      : parseSimpleStatement(parser)
  const condition = expect(parser, ';', forms) && !at(parser, ';') ? parseExpression(parser) : undefined
  const step =
    expect(parser, ';', forms) && !at(parser, '{') && !at(parser, ')') ? parseSimpleStatement(parser) : undefined
  if (parser.failures === failures) return { kind: 'for', initial, condition, step }
  const doubt = invalidExpression(parser, parser.token.start)
  return { kind: 'for', initial: initial?.kind === 'variables' ? initial : undefined, condition: doubt }
}
