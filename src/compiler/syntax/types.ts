/** Types, and the arguments of patterns. */
import { accept, advance, at, atInLine, continues, finish, inside, peek, takeWord, type Parser } from './cursor.js'
import { parseExpression } from './expressions.js'
import { parseEnclosed, parseList } from './lists.js'
import { isPointerSuffix, isTypeWord, NO_TYPE, skipType, startsWithModule } from './lookahead.js'
import { allowsDepth, expect, expected, expectName, expectWord, nested } from './mistakes.js'
import type { PatternArgument, TypeNode } from './tree.js'

const POINTER_KINDS = { '@': 'owner', '*': 'observer', '&': 'reference' } as const

const invalidType = (parser: Parser, start: number): TypeNode => finish(parser, start, { kind: 'invalid' })

export const parseType = (parser: Parser): TypeNode => parseSuffixed(parser, true)

/** After `is`, a `?` starts a choice. */
export const parseTestedType = (parser: Parser): TypeNode => parseSuffixed(parser, false)

function parseSuffixed(parser: Parser, mayBeOptional: boolean): TypeNode {
  const { start } = parser.token
  let type = parseUnsuffixed(parser)
  for (let depth = parser.depth + 1; continues(parser); depth++) {
    const { kind } = parser.token
    if (kind !== '[' && !isPointerSuffix(kind) && !(mayBeOptional && (kind === '?' || kind === '??'))) break
    if (!allowsDepth(parser, depth)) return invalidType(parser, start)
    if (kind === '[') {
      const size = parseEnclosed(parser, ']', parseExpression)
      type = finish(parser, start, { kind: 'array', element: type, size })
    } else {
      advance(parser)
      if (kind === '??') type = finish(parser, start, { kind: 'optional', target: type })
      type = finish(parser, start, { kind: isPointerSuffix(kind) ? POINTER_KINDS[kind] : 'optional', target: type })
    }
  }
  return type
}

function parseUnsuffixed(parser: Parser): TypeNode {
  const { start, kind } = parser.token
  if (kind !== '(' && !isTypeWord(kind)) {
    expected(parser, 'a type')
    return invalidType(parser, start)
  }
  const { failures } = parser
  const type =
    kind === '(' ? parseResults(parser) : kind === 'proc' ? nested(parser, parseProcType) : parseNamed(parser)
  return type && parser.failures === failures ? type : invalidType(parser, start)
}

function parseNamed(parser: Parser): TypeNode {
  const { start } = parser.token
  const module = startsWithModule(parser, parser.index) ? takeWord(parser) : undefined
  if (module) advance(parser)
  const name = takeWord(parser)
  const written = atInLine(parser, '<') ? parsePatternArguments(parser) : undefined
  return finish(parser, start, { kind: 'named', module, name, arguments: written })
}

function parseResults(parser: Parser): TypeNode {
  const { start } = parser.token
  if (peek(parser).kind === ')') expected(parser, 'a type')
  const fields = parseList(parser, ')', () => ({
    type: parseType(parser),
    name: expectName(parser, "a result's name"),
  }))
  return finish(parser, start, { kind: 'results', fields })
}

function parseProcType(parser: Parser): TypeNode | undefined {
  const { start } = advance(parser)
  const example = "a procedure's type is written like 'proc<int(int, int)>'"
  if (!expect(parser, '<', example)) return undefined
  const result = parseType(parser)
  if (!at(parser, '(')) {
    expected(parser, "'('", example)
    return undefined
  }
  const parameters = parseList(parser, ')', () => ({
    isConst: accept(parser, 'const'),
    type: parseType(parser),
    label: parser.token.isWord ? expectWord(parser, 'a label') : undefined,
  }))
  if (!acceptClosingAngle(parser)) expected(parser, "'>'")
  return finish(parser, start, { kind: 'proc', result, parameters })
}

const acceptClosingAngle = (parser: Parser): boolean => accept(parser, '>') || accept(parser, '>>')

/** Reads from the current `<` to its `>`. */
export function parseAngleList<Item>(parser: Parser, readItem: (parser: Parser) => Item): Item[] {
  const items: Item[] = []
  const { failures } = parser
  const readItems = (): void => {
    advance(parser)
    while (!acceptClosingAngle(parser)) {
      items.push(readItem(parser))
      if (parser.failures === failures && accept(parser, ',')) continue
      if (!acceptClosingAngle(parser)) expected(parser, "',' or '>'")
      return
    }
  }
  inside(parser, parser.linesMatter, 'angles', () => nested(parser, readItems))
  return items
}

export const parsePatternArguments = (parser: Parser): PatternArgument[] =>
  parseAngleList(parser, parseLabelledArgument)

function parseLabelledArgument(parser: Parser): PatternArgument {
  if (!parser.token.isWord || peek(parser).kind !== ':') return parsePatternValue(parser)
  const label = takeWord(parser)
  advance(parser)
  return { ...parsePatternValue(parser), label, start: label.start }
}

/** A type if it reads as one, and else a constant. */
export function parsePatternValue(parser: Parser): PatternArgument {
  const { start, kind } = parser.token
  const end = skipType(parser, parser.index)
  const after = end === NO_TYPE ? undefined : parser.tokens[end].kind
  const isType =
    after === ',' || after === '>' || after === '>>' || kind === 'proc' || (kind === 'builtIn' && after !== '.')
  return finish(parser, start, isType ? { type: parseType(parser) } : { value: parseExpression(parser) })
}
