/** Procedures and their parameters. */
import type { Span } from '../../source/source.js'
import { parseArguments } from './arguments.js'
import { atStatementEnd, parseOwnBlock } from './blocks.js'
import {
  accept,
  advance,
  at,
  atInLine,
  finish,
  isContextual,
  peek,
  spanFrom,
  spanOf,
  takeWord,
  type Parser,
} from './cursor.js'
import { parseAttributes, type Place, type Prefix } from './declarations.js'
import { parseExpression, PRECEDENCE, takeOperator } from './expressions.js'
import { parseList } from './lists.js'
import { isTypeWord, NO_TYPE, skipType } from './lookahead.js'
import { acceptInitialiser, complain, expected, expectName, expectWord, fail, fix } from './mistakes.js'
import type { Attribute, Name, Parameter, PatternParameter, ProcedureDeclaration, TypeNode } from './tree.js'
import { parseAngleList, parsePatternValue, parseType } from './types.js'

const FOREIGN_KEYWORD = /^(def|fn|fun|func|function)$/

/** Reads from the name on. `result` is absent for `init` and `release`. */
export function parseProcedure(
  parser: Parser,
  prefix: Prefix,
  result: TypeNode | undefined,
  place: Place,
): ProcedureDeclaration {
  const { failures, baseIsKeyword, inGenerator } = parser
  if (result?.kind === 'named' && FOREIGN_KEYWORD.test(result.name.text)) {
    fail(
      parser,
      result,
      `there is no '${result.name.text}' in XieXie`,
      "a procedure starts with its result's type, as in 'int twice(int x) { … }'",
    )
  }
  const isOperator = isContextual(parser.token, 'operator') && peek(parser).kind !== '('
  const name = isOperator
    ? parseOperatorName(parser)
    : place === 'member'
      ? takeWord(parser)
      : expectName(parser, "a procedure's name")
  const role = isOperator ? 'operator' : result ? 'plain' : name.text === 'init' ? 'init' : 'release'
  const patternParameters = parsePatternParameters(parser)

  let forwards: Span | undefined
  const readParameter = (): Parameter | undefined => {
    if (forwards) fail(parser, forwards, "'...' must be the last parameter")
    if (!at(parser, '...')) return parseParameter(parser)
    forwards = spanOf(parser, advance(parser))
    return undefined
  }
  if (role !== 'release' && !at(parser, '(')) expected(parser, "'('")
  const parameters = at(parser, '(') ? parseList(parser, ')', readParameter) : []
  if (role === 'release' && (parameters.length > 0 || forwards)) fail(parser, name, "'release' has no parameters")
  skipForeignSuffix(parser)
  const delegation = at(parser, ':') ? parseDelegation(parser, role) : undefined

  const hasBody = at(parser, '{')
    ? !prefix.isExtern || !parser.token.startsLine
    : !atStatementEnd(parser) || lacksOpeningBrace(parser)
  const damaged = parser.failures > failures || (hasBody && !at(parser, '{'))
  parser.inGenerator = result?.kind === 'named' && result.name.text === 'Generator'
  const body = hasBody ? parseOwnBlock(parser) : undefined
  parser.inGenerator = inGenerator
  parser.baseIsKeyword = baseIsKeyword
  const { start, isExtern, modifiers } = prefix
  const { documentation, attributes, visibility, isStatic } = modifiers
  // prettier-ignore
  return finish(parser, start, {
    kind: 'procedure', documentation, attributes, visibility, isStatic, isExtern, role, name, result, patternParameters,
    parameters, forwards, delegation, body, damaged,
  })
}

/** Whether indented lines follow that end in a `}` with no partner. */
function lacksOpeningBrace({ tokens, index, statementStart }: Parser): boolean {
  const { indent } = tokens[statementStart]
  if (!tokens[index].startsLine) return false
  let next = index
  while (tokens[next].indent > indent || !tokens[next].startsLine) next++
  return tokens[next].kind === '}' && tokens[next].partner < 0 && next > index
}

function skipForeignSuffix(parser: Parser): void {
  const { token } = parser
  if (token.startsLine || (token.kind !== 'const' && !isContextual(token, 'override'))) return
  const span = spanOf(parser, advance(parser))
  const help = fix('remove it: the compiler works this out', { ...span, start: peek(parser, -2).end }, '')
  complain(parser, span, `a method is not marked '${token.text}'`, help)
}

function parseOperatorName(parser: Parser): Name {
  const { start } = advance(parser)
  let sign = ''
  if (at(parser, '[') && peek(parser).kind === ']') sign = advance(parser).text + advance(parser).text
  else if ((PRECEDENCE.has(parser.token.kind) && !at(parser, '??')) || at(parser, '~')) sign = takeOperator(parser)
  else {
    expected(parser, 'an operator that a class can define', "'+=' and its kind come from '+' and its kind")
    if (peek(parser).kind === '(') advance(parser)
  }
  return finish(parser, start, { text: `operator${sign}` })
}

export function parsePatternParameters(parser: Parser): PatternParameter[] | undefined {
  if (!atInLine(parser, '<')) return undefined
  if (peek(parser).kind === '>') fail(parser, spanOf(parser, peek(parser)), "expected a pattern parameter, found '>'")
  return parseAngleList(parser, parsePatternParameter)
}

function parsePatternParameter(parser: Parser): PatternParameter {
  const { token } = parser
  const isBare = token.kind === 'name' && /^(,|>|:=)$/.test(peek(parser).kind)
  const isForeign = token.kind === 'class' || isContextual(token, 'typename')
  const isType = isBare || isForeign || isContextual(token, 'pattern')
  if (isBare || isForeign) {
    const span = spanOf(parser, token)
    const mended = isBare ? `pattern ${token.text}` : 'pattern'
    complain(parser, span, "a type parameter starts with 'pattern'", fix(`write '${mended}'`, span, mended))
  }
  if (isType && !isBare) advance(parser)
  const type = isType ? undefined : parseType(parser)
  const name = isBare ? takeWord(parser) : expectName(parser, "a pattern parameter's name")
  return finish(parser, token.start, {
    name,
    type,
    default: acceptInitialiser(parser) ? parsePatternValue(parser) : undefined,
  })
}

/** `named` and `positional` are keywords only before a whole parameter. */
function atPassing(parser: Parser): boolean {
  if (!isContextual(parser.token, 'named') && !isContextual(parser.token, 'positional')) return false
  const next = peek(parser).kind
  if (next === 'const' || next === 'attribute' || next === 'builtIn') return true
  const end = skipType(parser, parser.index + 1)
  return end !== NO_TYPE && (parser.tokens[end].isWord || parser.tokens[end].kind === '...')
}

export function parseParameter(parser: Parser): Parameter | undefined {
  const { start, documentation } = parser.token
  const attributes: Attribute[] = []
  parseAttributes(parser, attributes)
  const passing = atPassing(parser) ? (advance(parser).text as 'named' | 'positional') : 'either'
  parseAttributes(parser, attributes)
  const isConst = accept(parser, 'const')
  if (!isTypeWord(parser.token.kind) && !at(parser, '(')) {
    expected(
      parser,
      'a parameter',
      /^(integer|float|string)$/.test(parser.token.kind) ? "an object is made like 'var p := Point(1, 2)'" : undefined,
    )
    return undefined
  }
  const type = parseType(parser)
  const isRest = accept(parser, '...')
  if (!parser.token.isWord) {
    expected(parser, "a parameter's name", "a parameter is a type and then a name, as in 'int count'")
    return undefined
  }
  const label = expectWord(parser, "a parameter's name")
  const localName =
    isContextual(parser.token, 'as') && advance(parser) ? expectName(parser, "a parameter's local name") : undefined
  if (!localName && label.text === 'base') parser.baseIsKeyword = false
  if (at(parser, ':')) expected(parser, "':='", "a default follows ':='; only a call puts ':' after a label")
  const value = acceptInitialiser(parser) ? parseExpression(parser) : undefined
  return finish(parser, start, {
    documentation,
    attributes,
    passing,
    isConst,
    type,
    isRest,
    label,
    localName,
    default: value,
  })
}

function parseDelegation(parser: Parser, role: ProcedureDeclaration['role']): ProcedureDeclaration['delegation'] {
  if (role !== 'init') return undefined
  advance(parser)
  const { start, kind } = parser.token
  if ((kind !== 'this' && !isContextual(parser.token, 'base')) || peek(parser).kind !== '(') {
    expected(parser, "'base(…)' or 'this(…)'", 'fields are assigned in the body')
    return undefined
  }
  advance(parser)
  const written = parseArguments(parser)
  return { ...spanFrom(parser, start), to: kind === 'this' ? 'this' : 'base', arguments: written }
}
