/** Deciding what the coming tokens are, without reading them. */
import type { TokenKind } from '../../lexer/tokens.js'
import { followsOnlyTypes, startsEmptyOptional } from './contextual.js'
import { continues, isContextual, tokenAt, type Parser } from './cursor.js'

export const NO_TYPE = -1

export const isTypeWord = (kind: TokenKind): boolean => kind === 'name' || kind === 'builtIn' || kind === 'proc'

export const isPointerSuffix = (kind: TokenKind): kind is '@' | '*' | '&' =>
  kind === '@' || kind === '*' || kind === '&'

/** `csv.Row`, where the file has `import … as csv`. */
export const startsWithModule = ({ tokens, vocabulary }: Parser, index: number): boolean =>
  tokens[index]?.kind === 'name' &&
  vocabulary.modules.has(tokens[index].text) &&
  tokens[index + 1].kind === '.' &&
  tokens[index + 2].kind === 'name'

/** Whether the token is a `?` or `??` that belongs to the type before it. `isType` says that this is no expression. */
function makesOptional({ tokens, vocabulary }: Parser, index: number, isType: boolean, name: string): boolean {
  const { kind } = tokens[index]
  if (kind === '?') return isType || !vocabulary.choices.has(index)
  if (kind !== '??') return false
  return (
    isType ||
    (vocabulary.types.has(name) && tokens[index - 1].end === tokens[index].start) ||
    followsOnlyTypes(tokens[index + 1]) ||
    tokens[index + 2]?.kind === ':='
  )
}

/** The index after the type that starts at the index, or `NO_TYPE`. What is inside its brackets is not examined. */
export function skipType(parser: Parser, start: number): number {
  const { tokens } = parser
  const first = tokenAt(parser, start)
  let index = start + (startsWithModule(parser, start) ? 3 : 1)
  if (first.kind === '(') {
    if (!opensResultsType(parser, start)) return NO_TYPE
    index = first.partner + 1
  } else if (!isTypeWord(first.kind)) return NO_TYPE
  else if (tokens[index].kind === '<' && tokens[index].partner >= 0) index = tokens[index].partner + 1
  else if (first.kind === 'proc') return NO_TYPE

  for (let token = tokens[index]; continues(parser, token); token = tokens[index]) {
    if (isPointerSuffix(token.kind) || makesOptional(parser, index, first.kind !== 'name', first.text)) index++
    else if (token.kind === '[' && token.partner >= 0) index = token.partner + 1
    else break
  }
  return index
}

/** `(int quotient, …)`. `(a * b)` reads the same, so one result of a pointer type must be followed by a name and `(`. */
function opensResultsType(parser: Parser, start: number): boolean {
  const { tokens } = parser
  const { partner } = tokens[start]
  if (partner < 0 || tokens[start + 1].kind === '(') return false
  const name = skipType(parser, start + 1)
  if (name === NO_TYPE || !tokens[name].isWord) return false
  const after = tokens[name + 1].kind
  if (after !== ')') return after === ','
  return (
    !isPointerSuffix(tokens[name - 1].kind) || (tokens[partner + 1].kind === 'name' && tokens[partner + 2].kind === '(')
  )
}

const AFTER_DECLARED_NAME = new Set<TokenKind>([':=', '=', '(', ',', ')', ';', ':', '}'])

/** The index of the name if a type and then a name start at the index, or else `NO_TYPE`. */
export function findDeclaredName(parser: Parser, start: number): number {
  const index = skipType(parser, start)
  if (index === NO_TYPE) return NO_TYPE
  const name = parser.tokens[index]
  if (!name.isWord || !continues(parser, name)) return NO_TYPE
  const next = parser.tokens[index + 1]
  if (name.kind === 'name') {
    const isWith = isContextual(name, 'with') && next.kind === '(' && tokenAt(parser, index + 3).kind === ':'
    return isWith ? NO_TYPE : index
  }
  // A keyword that is used as a name gets its own error.
  const isOperator = name.kind === 'and' || name.kind === 'or' || name.kind === 'is'
  if (isOperator) return parser.tokens[start].kind === 'builtIn' ? index : NO_TYPE
  return next.startsLine || AFTER_DECLARED_NAME.has(next.kind) ? index : NO_TYPE
}

/** Whether the type from `start` up to `end` has a part that no expression has, such as `@`, `[]` or `*[`. */
export function isOnlyType({ tokens }: Parser, start: number, end: number): boolean {
  for (let index = start + 1; index < end; index++) {
    const { kind, partner } = tokens[index]
    if (kind === '@' || (kind === '?' && (followsOnlyTypes(tokens[index + 1]) || startsEmptyOptional(tokens, index))))
      return true
    if (kind === '[' && (partner === index + 1 || tokens[index - 1].kind === '*' || tokens[index - 1].kind === '>')) {
      return true
    }
    if (partner > index) index = partner
  }
  return false
}

/** Whether the current `<` opens pattern arguments, in an expression. */
export function opensPatternArguments(parser: Parser): boolean {
  const { kind, partner } = parser.token
  if (kind !== '<' || partner < 0 || !continues(parser)) return false
  const next = parser.tokens[partner + 1]
  return (
    next.kind === '.' || next.kind === '?.' || ((next.kind === '(' || next.kind === '[') && continues(parser, next))
  )
}

// prettier-ignore
const STARTS_CAST_OPERAND = new Set<TokenKind>([
  'name', 'builtIn', 'integer', 'float', 'char', 'string', 'stringStart', 'true', 'false', 'null', 'this', '(', 'new',
  'not', 'valid', 'copy', '~', 'switch',
])

/** Whether the current `(` opens a cast. */
export function opensCast(parser: Parser): boolean {
  const { index, tokens } = parser
  const { partner } = parser.token
  const first = tokens[index + 1]
  if (partner < 0 || !isTypeWord(first.kind) || skipType(parser, index + 1) !== partner) return false
  if (first.kind !== 'name') return !parser.misusedKeywords.has(first.text)
  if (isPointerSuffix(tokens[partner - 1].kind) || isOnlyType(parser, index + 1, partner)) return true
  const next = tokens[partner + 1]
  if (isContextual(next, 'with') && tokens[partner + 2].kind === '(') return false
  return STARTS_CAST_OPERAND.has(next.kind) && continues(parser, next)
}

/** Whether the current line can only be a new statement, so that the one before it is unfinished. */
export function startsNewStatement(parser: Parser): boolean {
  const { token, tokens, index } = parser
  if (!token.startsLine || !parser.linesMatter || !token.isWord) return false
  if (tokens[index + 1].kind === ':=') return true
  const name = findDeclaredName(parser, index)
  if (name === NO_TYPE || tokens[name].text === 'with') return false
  return tokens[name + 1].kind === ':=' || (!isPointerSuffix(tokens[name - 1].kind) && tokens[name - 1].kind !== '>')
}
