/** Operators, from `?:` down to the postfix ones. */
import type { TokenKind } from '../../lexer/tokens.js'
import { textOf } from '../../source/source.js'
import { parseArguments, parseSubscripts } from './arguments.js'
import {
  acceptInLine,
  advance,
  at,
  atInLine,
  continues,
  finish,
  isContextual,
  peek,
  spanFrom,
  spanOf,
  takeWord,
  type Parser,
} from './cursor.js'
import { parseEnclosed } from './lists.js'
import { opensCast, opensPatternArguments } from './lookahead.js'
import { allowsDepth, complain, expect, expectName, expectWord, fail, fix, nested, respell } from './mistakes.js'
import { invalidExpression, isMisusedKeyword, parseOperand } from './operands.js'
import type { BinaryOperator, Expression, UnaryOperator } from './tree.js'
import { parsePatternArguments, parseTestedType, parseType } from './types.js'

/** Loosest first. */
const LEVELS: TokenKind[][] = [
  ['or', '||'],
  ['and', '&&'],
  ['=', '==', '!='],
  ['<', '>', '<=', '>=', 'is'],
  ['??'],
  ['|'],
  ['^'],
  ['&'],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
]

export const PRECEDENCE = new Map(LEVELS.flatMap((kinds, level) => kinds.map((kind) => [kind, level + 1] as const)))

const UNARY = new Set<TokenKind>(['-', '+', '~', 'not', '*', '&', 'valid', 'copy', '!'])

export function parseExpression(parser: Parser): Expression {
  const condition = parseBinary(parser, 1)
  if (!acceptInLine(parser, '?')) return condition
  const { start } = condition
  const ifTrue = nested(parser, parseExpression)
  const ifFalse = ifTrue && expect(parser, ':') && nested(parser, parseExpression)
  if (!ifTrue || !ifFalse) return invalidExpression(parser, start)
  return finish(parser, start, { kind: 'conditional', condition, ifTrue, ifFalse })
}

function parseBinary(parser: Parser, loosest: number): Expression {
  let left = parseUnary(parser)
  const { start } = left
  for (let tests = 0; ;) {
    const { kind } = parser.token
    const level = PRECEDENCE.get(kind)
    if (!level && loosest <= PRECEDENCE.get('is')! && atMembership(parser)) {
      left = refuseMembership(parser, left)
      continue
    }
    if (!level || level < loosest || !continues(parser)) return left
    if (parser.within === 'angles' && (kind === '>' || kind === '>>')) return left
    const operatorStart = parser.token.start
    const operator = takeOperator(parser)
    if (operator === 'is') {
      left = parseTest(parser, left)
      if (!allowsDepth(parser, parser.depth + ++tests)) return invalidExpression(parser, start)
    } else {
      const operatorSpan = spanFrom(parser, operatorStart)
      const right = parseBinary(parser, level + 1)
      left = finish(parser, start, { kind: 'binary', operator, operatorSpan, left, right })
    }
  }
}

const atMembership = (parser: Parser): boolean =>
  isContextual(at(parser, 'not') ? peek(parser) : parser.token, 'in') &&
  !parser.token.startsLine &&
  parser.within !== 'angles'

/** `key in map`, and `key not in map`. */
function refuseMembership(parser: Parser, left: Expression): Expression {
  const negation = acceptInLine(parser, 'not') ? 'not ' : ''
  const word = spanOf(parser, advance(parser))
  const right = parseUnary(parser)
  const written = `${negation}${textOf(right)}.contains(${textOf(left)})`
  complain(parser, word, "there is no 'in' in XieXie", fix(`write '${written}'`, spanFrom(parser, left.start), written))
  return invalidExpression(parser, left.start)
}

/** Reads what follows `is`. */
function parseTest(parser: Parser, operand: Expression): Expression {
  const type = parseTestedType(parser)
  const member = acceptInLine(parser, '.') ? expectWord(parser, "a member's name") : undefined
  const written = atInLine(parser, '(') ? parseArguments(parser) : undefined
  const binding = !written && atInLine(parser, 'name') ? takeWord(parser) : undefined
  if (operand.kind === 'unary' && operand.operator === 'not') {
    const test = spanFrom(parser, operand.operand.start)
    const help = fix(`write 'not (${textOf(test)})'`, test, `(${textOf(test)})`)
    complain(parser, operand, "'not' binds more tightly than 'is', so this tests a bool", help)
    return invalidExpression(parser, operand.start)
  }
  return finish(parser, operand.start, { kind: 'is', operand, type, member, arguments: written, binding })
}

/** `const name := value` in a condition. An `and` after the value goes on with the condition. */
function parseBinding(parser: Parser): Expression {
  const { start, kind } = advance(parser)
  const name = expectName(parser, "a variable's name")
  const example = "a condition takes the value of an optional like 'if const first := items.find(isOdd)'"
  const value = expect(parser, ':=', example) && nested(parser, () => parseBinary(parser, PRECEDENCE.get('and')! + 1))
  return value
    ? finish(parser, start, { kind: 'binding', isConst: kind === 'const', name, value })
    : invalidExpression(parser, start)
}

export function takeOperator(parser: Parser): BinaryOperator | 'is' {
  const { kind } = parser.token
  if (kind === '&&' || kind === '||') {
    const word = kind === '&&' ? 'and' : 'or'
    respell(parser, word, `'${kind}' is written '${word}' in XieXie`)
    return word
  }
  const { start, end } = advance(parser)
  if ((kind === '==' || kind === '!=') && at(parser, '=') && parser.token.start === end) {
    advance(parser)
    const [span, sign] = [spanFrom(parser, start), kind === '==' ? '=' : kind]
    complain(parser, span, `'${kind}=' is written '${sign}' in XieXie`, fix(`write '${sign}'`, span, sign))
  }
  if (kind === '>>') advance(parser)
  return kind === '==' ? '=' : (kind as BinaryOperator | 'is')
}

function parseUnary(parser: Parser): Expression {
  const { kind, start } = parser.token
  if (kind === '(' && opensCast(parser)) {
    const type = parseEnclosed(parser, ')', parseType)
    const operand = nested(parser, parseUnary)
    return type && operand ? finish(parser, start, { kind: 'cast', type, operand }) : invalidExpression(parser, start)
  }
  if ((kind === 'const' || kind === 'var') && parser.within === 'header' && peek(parser).isWord)
    return parseBinding(parser)
  if (!UNARY.has(kind) || isMisusedKeyword(parser)) return parsePostfix(parser)
  if (kind === '!') respell(parser, 'not', "'!' is written 'not' in XieXie")
  else advance(parser)
  const operator = kind === '!' ? 'not' : (kind as UnaryOperator)
  const operand = nested(parser, parseUnary)
  return operand ? finish(parser, start, { kind: 'unary', operator, operand }) : invalidExpression(parser, start)
}

function parsePostfix(parser: Parser): Expression {
  const outerDeepest = parser.deepest
  parser.deepest = parser.depth
  let value = parseOperand(parser)
  for (let isFirst = true; ; isFirst = false) {
    // A method call is one link of a chain, though it is two nodes.
    const isLink = !at(parser, '(') || (!isFirst && value.kind !== 'member')
    const { deepest } = parser
    const longer = parseSuffix(parser, value)
    if (!longer) break
    value = !isLink || allowsDepth(parser, deepest + 1) ? longer : invalidExpression(parser, value.start)
  }
  parser.deepest = Math.max(outerDeepest, parser.deepest)
  return value
}

function parseSuffix(parser: Parser, object: Expression): Expression | undefined {
  const { token } = parser
  const { start } = object
  if (token.kind === '?.' && peek(parser).kind === '[') {
    advance(parser)
    return finish(parser, start, { kind: 'tested', object })
  }
  if (token.kind === '.' || token.kind === '?.') return parseMember(parser, object)
  if (!continues(parser)) return undefined
  if (token.kind === '?' && atForeignIndex(parser)) {
    respell(parser, '?.', "'?[' is written '?.[' in XieXie")
    return finish(parser, start, { kind: 'tested', object })
  }
  if (token.kind === '(') {
    const { failures } = parser
    const written = parseArguments(parser)
    return finish(parser, start, {
      kind: 'call',
      callee: object,
      arguments: written,
      damaged: parser.failures > failures,
    })
  }
  if (token.kind === '[') {
    if (peek(parser).kind === ']') fail(parser, spanOf(parser, peek(parser)), "expected an index, found ']'")
    const written = parseSubscripts(parser)
    const [first] = written
    if (written.length > 1 || (first && (first.kind !== 'value' || first.label)))
      return finish(parser, start, { kind: 'subscript', object, arguments: written })
    return finish(parser, start, {
      kind: 'index',
      object,
      index: first?.value ?? invalidExpression(parser, token.start),
    })
  }
  if (isContextual(token, 'with') && peek(parser).kind === '(') {
    advance(parser)
    const { failures } = parser
    const written = parseArguments(parser)
    if (parser.failures > failures) return invalidExpression(parser, start)
    return finish(parser, start, { kind: 'with', object, arguments: written })
  }
  const isForeignDot = token.kind === '::' || (token.kind === '->' && parser.within !== 'range')
  return isForeignDot && peek(parser).isWord ? parseMember(parser, object) : undefined
}

/** `items?[0]`, as Swift and C# have it. */
const atForeignIndex = (parser: Parser): boolean =>
  peek(parser).kind === '[' && peek(parser).start === parser.token.end && peek(parser, 2).kind !== ']'

function parseMember(parser: Parser, object: Expression): Expression {
  const isOptional = at(parser, '?.')
  if (isOptional || at(parser, '.')) advance(parser)
  else respell(parser, '.', `'${parser.token.kind}' is written '.' in XieXie`)
  const isUnfinishedFloat = object.kind === 'integer' && !(parser.token.isWord && continues(parser))
  if (isUnfinishedFloat) {
    fail(parser, spanFrom(parser, object.start), "a number needs a digit after its '.'", `write '${object.value}.0'`)
    return invalidExpression(parser, object.start)
  }
  const name = expectWord(parser, "a member's name")
  const written = opensPatternArguments(parser) ? parsePatternArguments(parser) : undefined
  return finish(parser, object.start, { kind: 'member', object, name, arguments: written, isOptional })
}
