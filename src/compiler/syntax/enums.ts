/** Enums: their members, which may carry data, and then their methods. */
import { parseBraced } from './blocks.js'
import { parseMembers } from './classes.js'
import { accept, advance, at, finish, inside, isContextual, spanOf, type Parser } from './cursor.js'
import { isVisibility, type Prefix } from './declarations.js'
import { parseExpression } from './expressions.js'
import { parseList } from './lists.js'
import { findDeclaredName, NO_TYPE } from './lookahead.js'
import { acceptInitialiser, complain, expected, expectName, expectWord, fix, skipGroup } from './mistakes.js'
import { parseParameter, parsePatternParameters } from './procedures.js'
import type { EnumDeclaration, EnumMember } from './tree.js'

/** Whether a method or a static field starts at the index. A member may be any word, even `static`. */
function startsMethod(parser: Parser, index: number): boolean {
  const { tokens } = parser
  const { kind } = tokens[index]
  if (kind === 'attribute') return true
  if (isVisibility(kind) || kind === 'static') return tokens[index + 1].isWord || tokens[index + 1].kind === ':'
  const name = inside(parser, true, 'plain', () => findDeclaredName(parser, index))
  if (name === NO_TYPE) return false
  const next = tokens[name + 1].kind
  return next === '(' || next === '<' || (isContextual(tokens[name], 'operator') && next !== ',' && next !== '}')
}

/** The index of the first method between the current `{` and its `}`, if there is one. */
function findMethods(parser: Parser): number | undefined {
  const { tokens, index, token } = parser
  for (let next = index + 1; next < token.partner; next = Math.max(next, tokens[next].partner) + 1) {
    const isFirstOfItem = tokens[next].startsLine || /^[{,;]$/.test(tokens[next - 1].kind)
    if (isFirstOfItem && startsMethod(parser, next)) return next
  }
  return undefined
}

function parseEnumMember(parser: Parser, end: number): EnumMember {
  const { documentation, start } = parser.token
  parser.linesMatter = false
  const name = expectWord(parser, "a member's name")
  const parameters = at(parser, '(') && parser.index < end ? parseList(parser, ')', parseParameter) : undefined
  // A method may start with `(`, so the value ends with its line.
  const readValue = () => inside(parser, end < Infinity, 'plain', () => parseExpression(parser))
  return finish(parser, start, {
    name,
    parameters,
    value: acceptInitialiser(parser) ? readValue() : undefined,
    documentation,
  })
}

/** Reads from after `enum`. */
export function parseEnum(parser: Parser, { start, modifiers }: Prefix): EnumDeclaration | undefined {
  if (at(parser, 'class')) {
    const span = spanOf(parser, advance(parser))
    complain(
      parser,
      span,
      "'enum class' is written 'enum' in XieXie",
      fix("remove 'class'", { ...span, end: parser.token.start }, ''),
    )
  }
  const name = expectName(parser, "an enum's name")
  const patternParameters = parsePatternParameters(parser)
  if (!at(parser, '{')) {
    expected(parser, "'{'")
    return undefined
  }
  const members: EnumMember[] = []
  const isClosed = parser.token.partner >= 0
  const firstMethod = findMethods(parser)
  const end = firstMethod ?? Infinity
  let lacksCommas = false
  const readMember = (): void => {
    const member = parseEnumMember(parser, end)
    if (member.name.text !== '') members.push(member)
  }
  const readItem = (): void => {
    readMember()
    while (parser.token.isWord && isClosed && parser.index < end) {
      // Members with no commas between them are one mistake, and are all there.
      if (!lacksCommas) expected(parser, "','")
      lacksCommas = true
      readMember()
    }
  }
  const readBoth = (isOver: () => boolean) => {
    while (parser.index < end) {
      inside(parser, false, 'plain', readItem)
      if (accept(parser, ',') || accept(parser, ';') || parser.index >= end) continue
      expected(parser, "','")
      skipGroup(parser)
    }
    return parseMembers(parser, isOver)
  }
  const methods = firstMethod === undefined ? (parseList(parser, '}', readItem), []) : parseBraced(parser, readBoth)
  if (name.text === '') return undefined
  return finish(parser, start, { kind: 'enum', ...modifiers, name, patternParameters, members, methods })
}
