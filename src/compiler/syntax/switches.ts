/** `switch`, as a statement and as an expression. */
import { parseBody, parseStatements } from './blocks.js'
import { accept, advance, at, finish, inside, peek, spanOf, takeWord, type Parser } from './cursor.js'
import { parseExpression } from './expressions.js'
import { findDeclaredName, isPointerSuffix, NO_TYPE } from './lookahead.js'
import { describe, expect, expected, fail, skipGroup } from './mistakes.js'
import { invalidExpression } from './operands.js'
import { parseHeaderValue } from './statements.js'
import type { Block, CaseHead, CaseLabel, Expression, Statement, Throw } from './tree.js'
import { parseType } from './types.js'

/** Reads what follows a case's `:`. It is told how many failures there were before the case. */
type ReadRest<Rest> = (endsCase: () => boolean, failures: number) => Rest

function parseCases<Rest extends object>(parser: Parser, readRest: ReadRest<Rest>): (CaseHead & Rest)[] {
  return parseBody(parser, (isOver) => {
    const endsCase = (): boolean => isOver() || at(parser, 'case') || at(parser, 'default')
    const found: (CaseHead & Rest)[] = []
    if (!endsCase() && !at(parser, 'end')) {
      const message = `expected 'case' or 'default', found ${describe(parser, parser.token)}`
      fail(parser, spanOf(parser, parser.token), message)
      while (!endsCase() && !at(parser, 'end')) skipGroup(parser)
    }
    while (!isOver() && !at(parser, 'end')) found.push(parseCase(parser, endsCase, readRest))
    return found
  })
}

/** `case Dog dog`. With a `*` or `&` between the names it is arithmetic on constants. */
function atBinding(parser: Parser): boolean {
  const name = findDeclaredName(parser, parser.index)
  return name !== NO_TYPE && parser.tokens[name].kind === 'name' && !isPointerSuffix(parser.tokens[name - 1].kind)
}

function parseLabel(parser: Parser): CaseLabel {
  const { start } = parser.token
  // A member may have the name of a built-in type, as `String` is.
  if (at(parser, 'builtIn') && /^(:|,|if)$/.test(peek(parser).kind))
    return { from: finish(parser, start, { kind: 'name', name: takeWord(parser) }), inclusive: true }
  if (atBinding(parser)) {
    const from: Expression = finish(parser, start, { kind: 'type', type: parseType(parser) })
    return { from, inclusive: true, binding: takeWord(parser) }
  }
  const from = parseExpression(parser)
  const inclusive = !at(parser, '..<')
  return { from, to: accept(parser, '..') || accept(parser, '..<') ? parseExpression(parser) : undefined, inclusive }
}

function parseCase<Rest extends object>(parser: Parser, endsCase: () => boolean, readRest: ReadRest<Rest>) {
  parser.recovering = false
  const { start, kind } = advance(parser)
  const { failures } = parser
  const labels: CaseLabel[] = []
  while (kind === 'case' && (labels.length === 0 || (accept(parser, ',') && !at(parser, ':'))))
    labels.push(parseLabel(parser))
  const hasGuard = kind === 'case' && !parser.token.startsLine && accept(parser, 'if')
  const guard = hasGuard ? inside(parser, true, 'header', () => parseExpression(parser)) : undefined
  if (!expect(parser, ':')) while (!parser.token.startsLine && !endsCase() && !accept(parser, ':')) skipGroup(parser)
  const rest = readRest(endsCase, failures)
  return { ...finish(parser, start, { labels, guard }), ...rest }
}

export function parseSwitch(parser: Parser): Statement {
  const { start } = advance(parser)
  const subject = parseHeaderValue(parser)
  const cases = parseCases(parser, (endsCase, failures) => {
    const bodyStart = peek(parser, -1).end
    const statements = parseStatements(parser, endsCase)
    const body: Block = finish(parser, bodyStart, { kind: 'block', statements, damaged: parser.failures > failures })
    return { body }
  })
  return finish(parser, start, { kind: 'switch', subject, cases })
}

export function parseSwitchValue(parser: Parser): Expression {
  const { start } = advance(parser)
  const { failures } = parser
  const subject = parseHeaderValue(parser)
  const help = "each case of a 'switch' that is used as a value gives one expression, or throws"
  const cases = parseCases(parser, (endsCase) => {
    if (endsCase() || /^(return|break|continue|var|const|if)$/.test(parser.token.kind))
      expected(parser, 'an expression', help)
    const thrown = at(parser, 'throw') && advance(parser)
    const given = parseExpression(parser)
    const value: Expression | Throw = thrown ? finish(parser, thrown.start, { kind: 'throw', value: given }) : given
    if (!accept(parser, ',')) accept(parser, ';')
    if (!endsCase()) expected(parser, "'case', 'default' or '}'", help)
    while (!endsCase() && !at(parser, 'end')) skipGroup(parser)
    return { value }
  })
  return parser.failures > failures
    ? invalidExpression(parser, start)
    : finish(parser, start, { kind: 'switchValue', subject, cases })
}
