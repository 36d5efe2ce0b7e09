/** The arguments of a call. */
import { accept, advance, at, finish, peek, takeWord, type Parser } from './cursor.js'
import { parseExpression } from './expressions.js'
import { parseList } from './lists.js'
import { NO_TYPE, skipType } from './lookahead.js'
import type { Argument, Expression } from './tree.js'
import { parseType } from './types.js'

export const parseArguments = (parser: Parser): Argument[] => parseList(parser, ')', parseArgument)

export const parseSubscripts = (parser: Parser): Argument[] => parseList(parser, ']', parseArgument)

const endsArgument = (parser: Parser): boolean => at(parser, ',') || at(parser, ')') || at(parser, ']')

function parseArgument(parser: Parser): Argument {
  const { start, isWord } = parser.token
  if (accept(parser, '...')) {
    if (endsArgument(parser)) return finish(parser, start, { kind: 'forward' })
    return finish(parser, start, { kind: 'spread', value: parseExpression(parser) })
  }
  const next = peek(parser).kind
  if (isWord && next === ':=') {
    const name = takeWord(parser)
    advance(parser)
    return finish(parser, start, { kind: 'assignment', name, value: parseExpression(parser) })
  }
  const hasPlainLabel = isWord && next === ':'
  if (!hasPlainLabel && !atTypedLabel(parser))
    return finish(parser, start, { kind: 'value', value: parseExpression(parser) })

  if (!hasPlainLabel) accept(parser, 'const')
  const labelType = hasPlainLabel ? undefined : parseType(parser)
  const label = takeWord(parser)
  advance(parser)
  const shorthand = endsArgument(parser)
  const value: Expression = shorthand
    ? { kind: 'name', name: label, file: label.file, start: label.start, end: label.end }
    : parseExpression(parser)
  return finish(parser, start, { kind: 'value', label, labelType, value, shorthand })
}

/** `int width:`, or `const Event& event:` as it is copied from a declaration. */
function atTypedLabel(parser: Parser): boolean {
  const end = skipType(parser, parser.index + (at(parser, 'const') ? 1 : 0))
  return end !== NO_TYPE && parser.tokens[end].isWord && parser.tokens[end + 1].kind === ':'
}
