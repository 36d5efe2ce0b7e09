/** What operators work on: literals, names, groups, `new` and lambdas. */
import { textOf } from '../../source/source.js'
import { parseArguments } from './arguments.js'
import { parseOwnBlock } from './blocks.js'
import { parseClassBody } from './classes.js'
import {
  accept,
  acceptInLine,
  advance,
  at,
  atInLine,
  continues,
  finish,
  inside,
  moveTo,
  peek,
  previousEnd,
  spanFrom,
  spanOf,
  takeWord,
  tokenAt,
  type Parser,
} from './cursor.js'
import { parseExpression } from './expressions.js'
import { parseList } from './lists.js'
import {
  findDeclaredName,
  isOnlyType,
  NO_TYPE,
  opensPatternArguments,
  skipType,
  startsNewStatement,
  startsWithModule,
} from './lookahead.js'
import { complain, expect, expected, expectName, expectWord, fail, failQuietly, fix, nested } from './mistakes.js'
import { parseSwitchValue } from './switches.js'
import type { Expression, LambdaParameter } from './tree.js'
import { parsePatternArguments, parseType } from './types.js'

export const invalidExpression = (parser: Parser, start: number): Expression =>
  finish(parser, start, { kind: 'invalid' })

/** Whether the current keyword stands for the variable that was wrongly given its name. */
export function isMisusedKeyword(parser: Parser): boolean {
  const { text, isWord } = parser.token
  if (parser.misusedKeywords.size === 0 || !isWord || !parser.misusedKeywords.has(text)) return false
  const next = peek(parser)
  return next.startsLine || (next.kind !== 'name' && next.kind !== 'this')
}

export function parseOperand(parser: Parser): Expression {
  const { kind, text, start } = parser.token
  if (startsNewStatement(parser) && parser.within !== 'angles' && isAwaited(parser)) return missingOperand(parser)
  if (kind === 'name' || isMisusedKeyword(parser)) return parseName(parser)
  switch (kind) {
    case 'integer':
      advance(parser)
      return finish(parser, start, { kind, value: BigInt(text) })
    case 'float':
      advance(parser)
      return finish(parser, start, { kind, digits: text })
    case 'char':
      advance(parser)
      return finish(parser, start, { kind, value: text.codePointAt(0)! })
    case 'true':
    case 'false':
      advance(parser)
      return finish(parser, start, { kind: 'bool', value: kind === 'true' })
    case 'null':
    case 'this':
      advance(parser)
      return finish(parser, start, { kind })
    case 'string':
    case 'stringStart':
      return parseString(parser)
    case 'builtIn':
      return parseTypeOperand(parser)
    case 'proc':
      return peek(parser).kind === '<' ? parseTypeOperand(parser) : parseLambda(parser)
    case 'switch':
      return parseSwitchValue(parser)
    case 'new':
      return parseNew(parser)
    case '(':
      return parseParenthesised(parser)
    case '{':
      return opensBody(parser) ? missingOperand(parser) : parseCollection(parser)
    case 'invalid':
      advance(parser)
      failQuietly(parser)
      return invalidExpression(parser, start)
    default:
      return missingOperand(parser)
  }
}

/** Whether an operand has to come now, because the line before ended in an operator. */
const isAwaited = (parser: Parser): boolean =>
  parser.index !== parser.statementStart && !/^[,;]$/.test(peek(parser, -1).kind)

function missingOperand(parser: Parser): Expression {
  const { start } = parser.token
  if (at(parser, '.') && /^(integer|float)$/.test(peek(parser).kind)) {
    const point = spanOf(parser, advance(parser))
    fail(parser, point, "a number needs a digit before its '.'", fix("write '0.'", point, '0.'))
    advance(parser)
    return invalidExpression(parser, start)
  }
  expected(parser, 'an expression', adviceForOperand(parser))
  return invalidExpression(parser, previousEnd(parser))
}

function adviceForOperand(parser: Parser): string | undefined {
  const { token } = parser
  const before = parser.index > 0 ? peek(parser, -1) : token
  if (token.kind === '[') return "an array is written in braces, as in '{1, 2, 3}'"
  if (token.kind === '=' && before.end === token.start) return "the comparisons are '=', '!=', '<', '>', '<=' and '>='"
  const isKeywordHere = token.isWord && token.kind !== 'name' && !token.startsLine
  const keyword = isKeywordHere ? token.text : /^(valid|copy)$/.test(before.kind) ? before.text : undefined
  return (
    keyword &&
    `'${keyword}' is a keyword: write 'this.${keyword}' for a field, and give a parameter a local name with 'as'`
  )
}

/** In a header, a `{` is the body's and no literal's unless the header goes on after its `}`. */
function opensBody(parser: Parser): boolean {
  if (parser.within !== 'header' && parser.within !== 'range') return false
  if (parser.token.partner < 0) return true
  const { kind, startsLine } = parser.tokens[parser.token.partner + 1]
  return kind !== '{' && kind !== '.' && (startsLine || kind === 'else' || kind === '}')
}

function parseName(parser: Parser): Expression {
  const { index } = parser
  const { start, text } = parser.token
  const next = peek(parser).kind
  if (next === '=>') return parseShortLambda(parser)
  if (next === '.' && text === 'base' && parser.baseIsKeyword) {
    advance(parser)
    return finish(parser, start, { kind: 'base' })
  }
  if (next === '@' || next === '[' || next === '*' || next === '<' || next === '?' || startsWithModule(parser, index)) {
    const end = skipType(parser, index)
    if (end !== NO_TYPE && parser.tokens[end].kind === '(' && isOnlyType(parser, index, end))
      return parseTypeOperand(parser)
  }
  const name = takeWord(parser)
  const written = opensPatternArguments(parser) ? parsePatternArguments(parser) : undefined
  return finish(parser, start, { kind: 'name', name, arguments: written })
}

function parseTypeOperand(parser: Parser): Expression {
  const { start, text } = parser.token
  const type = parseType(parser)
  if (atInLine(parser, '(') || at(parser, '.') || at(parser, '::')) return finish(parser, start, { kind: 'type', type })
  if (parser.tokens[parser.statementStart].start === start) {
    expected(parser, 'a name to declare')
  } else fail(parser, type, `expected an expression, found the type '${text}'`)
  return invalidExpression(parser, start)
}

function parseString(parser: Parser): Expression {
  const { start } = parser.token
  const parts: (string | Expression)[] = []
  for (;;) {
    const { kind, text } = advance(parser)
    if (text !== '') parts.push(text)
    if (kind === 'string' || kind === 'stringEnd') return finish(parser, start, { kind: 'string', parts })
    parts.push(parseInterpolation(parser))
  }
}

/** Stops at the piece of the string that follows. */
function parseInterpolation(parser: Parser): Expression {
  const { index } = parser
  const { start } = parser.token
  const value = inside(parser, false, 'plain', () => nested(parser, parseExpression))
  const next = parser.tokens[index - 1].partner
  if (value && parser.index === next) return value
  expected(parser, "')'")
  moveTo(parser, next)
  return invalidExpression(parser, start)
}

function parseParenthesised(parser: Parser): Expression {
  const { start, partner } = parser.token
  if (partner >= 0 && tokenAt(parser, partner + 1).kind === '=>') return parseShortLambda(parser)
  const { failures } = parser
  if (peek(parser).kind === ')') fail(parser, spanOf(parser, peek(parser)), "expected an expression, found ')'")
  const written = parseArguments(parser)
  const assignment = written.find((argument) => argument.kind === 'assignment')
  if (assignment) {
    fail(
      parser,
      assignment,
      "':=' is a statement, never an expression",
      "to compare, write '='; a label is followed by ':'",
    )
  }
  const [first] = written
  const isGroup = written.length === 1 && first.kind === 'value' && !first.label
  if (parser.failures > failures && !(isGroup && first.value.kind === 'member')) return invalidExpression(parser, start)
  return finish(
    parser,
    start,
    isGroup ? { kind: 'group', value: first.value } : { kind: 'results', arguments: written },
  )
}

function parseCollection(parser: Parser): Expression {
  const { start } = parser.token
  const { failures } = parser
  const entries: { key: Expression; value: Expression }[] = []
  let isMap: boolean | undefined
  const elements = parseList(parser, '}', () => {
    const key = parseExpression(parser)
    isMap ??= at(parser, ':')
    if (!isMap) return key
    if (expect(parser, ':', "each entry of a map is 'key: value'"))
      entries.push({ key, value: parseExpression(parser) })
    return undefined
  })
  if (parser.failures > failures) elements.push(invalidExpression(parser, start))
  const isSoundMap = isMap && parser.failures === failures
  return finish(parser, start, isSoundMap ? { kind: 'map', entries } : { kind: 'array', elements })
}

function parseNew(parser: Parser): Expression {
  const { start } = advance(parser)
  const { failures } = parser
  const isAnonymous = accept(parser, 'class')
  const type = parseType(parser)
  const member = !isAnonymous && acceptInLine(parser, '.') ? expectWord(parser, "a member's name") : undefined
  const hasArguments = atInLine(parser, '(')
  if (!hasArguments && !isAnonymous && !member) {
    const { end } = type
    const help =
      type.kind === 'array' && type.size
        ? "a growable array is made like 'int[](size: 10)'"
        : fix("add '()'", { ...type, start: end }, '()')
    fail(parser, spanFrom(parser, start), "expected '(' and the arguments after the type of 'new'", help)
  }
  const written = hasArguments ? parseArguments(parser) : []
  const isSound = parser.failures === failures
  const members = isAnonymous ? parseClassBody(parser) : undefined
  if (!isSound) return invalidExpression(parser, start)
  if (members) return finish(parser, start, { kind: 'anonymous', base: type, arguments: written, members })
  return finish(parser, start, { kind: 'new', type, member, isCalled: hasArguments, arguments: written })
}

function parseLambdaParameter(parser: Parser, needsType: boolean): LambdaParameter {
  const { start } = parser.token
  const isConst = accept(parser, 'const')
  const hasType = needsType || findDeclaredName(parser, parser.index) !== NO_TYPE
  const type = hasType ? parseType(parser) : undefined
  const name = expectName(parser, "a parameter's name")
  if (at(parser, ':=')) {
    complain(parser, spanOf(parser, advance(parser)), "a lambda's parameter cannot have a default")
    parseExpression(parser)
  }
  return finish(parser, start, { name, type, isConst })
}

function parseLambda(parser: Parser): Expression {
  const { start } = advance(parser)
  const { failures } = parser
  if (!at(parser, '(')) {
    expected(parser, "'(' or '<'", "a lambda is written like 'proc(int x) { return x * 2 }'")
    return invalidExpression(parser, start)
  }
  const parameters = parseList(parser, ')', () => parseLambdaParameter(parser, true))
  if (!at(parser, '{'))
    expected(parser, "'{'", "a lambda is written like 'proc(int x) { return x * 2 }' or 'x => x * 2'")
  const isSound = parser.failures === failures
  const body = at(parser, '{') || parser.token.startsLine ? parseOwnBlock(parser) : undefined
  return body && isSound
    ? finish(parser, start, { kind: 'lambda', short: false, parameters, body })
    : invalidExpression(parser, start)
}

/** Whether the braces hold values with commas between them, and nothing that a statement would have. */
function opensList({ tokens, index, token: { partner } }: Parser): boolean {
  let hasComma = false
  for (let each = index + 1; each < partner; each = Math.max(each, tokens[each].partner) + 1) {
    const { kind, isWord, startsLine } = tokens[each]
    const before = tokens[each - 1]
    if (/^(;|:=|<|foreach|for|return)$/.test(kind) || (startsLine && !/^[{,]$/.test(before.kind))) return false
    if (isWord && /^(name|builtIn|var|const|\?\?|[\])>@?*&])$/.test(before.kind)) return false
    hasComma ||= kind === ','
  }
  return hasComma
}

function parseShortLambda(parser: Parser): Expression {
  const { start } = parser.token
  const { failures } = parser
  const parameters = at(parser, '(')
    ? parseList(parser, ')', () => parseLambdaParameter(parser, false))
    : [inside(parser, false, parser.within, () => parseLambdaParameter(parser, false))]
  if (!expect(parser, '=>')) return invalidExpression(parser, start)
  const isSound = parser.failures === failures
  if (at(parser, '{') && opensList(parser)) {
    const list = parseCollection(parser)
    const help = fix('to give an array or a map, put it in parentheses', list, `(${textOf(list)})`)
    complain(parser, list, "a '{' after '=>' opens a block", help)
    return invalidExpression(parser, start)
  }
  const body = at(parser, '{') ? parseOwnBlock(parser) : nested(parser, parseExpression)
  if (body?.kind !== 'block' && continues(parser) && /^(\+\+|--|([-+*/%&|^:]|<<|>>)=)$/.test(parser.token.kind)) {
    const message = `'${parser.token.kind}' is a statement, never an expression`
    fail(parser, spanOf(parser, parser.token), message, "put the lambda's body in braces: 'x => { total += x }'")
    return invalidExpression(parser, start)
  }
  return body && isSound
    ? finish(parser, start, { kind: 'lambda', short: true, parameters, body })
    : invalidExpression(parser, start)
}
