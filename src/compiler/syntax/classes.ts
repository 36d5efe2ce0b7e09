/** Classes and enums. */
import { parseBody, parseSequence } from './blocks.js'
import { accept, advance, at, finish, peek, spanOf, type Parser } from './cursor.js'
import { atDeclaration, isVisibility, parseDeclaration, type Prefix } from './declarations.js'
import { parseExpression } from './expressions.js'
import { parseList } from './lists.js'
import {
  acceptInitialiser,
  complain,
  describe,
  expected,
  expectName,
  expectWord,
  fail,
  fix,
  respell,
} from './mistakes.js'
import { parsePatternParameters } from './procedures.js'
import type { ClassDeclaration, EnumDeclaration, Member, TypeNode, Visibility } from './tree.js'
import { parseType } from './types.js'

/** Reads from after `class`. */
export function parseClass(parser: Parser, { start, modifiers }: Prefix): ClassDeclaration | undefined {
  const name = expectName(parser, "a class's name")
  const patternParameters = parsePatternParameters(parser)
  let base = parseBase(parser)
  const { failures } = parser
  const hasHeaderFault = parser.recovering || !at(parser, '{')
  const members = parseClassBody(parser)
  if (name.text === '') return undefined
  // A class whose base is unknown may have any member, which is also true of one with a member that could not be read.
  if (hasHeaderFault || (parser.failures > failures && parser.lostMember)) base = { ...name, kind: 'invalid' }
  parser.lostMember = false
  return finish(parser, start, { kind: 'class', ...modifiers, name, patternParameters, base, members })
}

function parseBase(parser: Parser): TypeNode | undefined {
  if (parser.token.text === 'extends') respell(parser, ':', "'extends' is written ':' in XieXie")
  else if (!accept(parser, ':')) return undefined
  if (isVisibility(parser.token.kind)) {
    const span = spanOf(parser, advance(parser))
    complain(parser, span, 'a base class has no visibility', fix('remove it', { ...span, end: parser.token.start }, ''))
  }
  const base = parseType(parser)
  if (at(parser, ',')) fail(parser, spanOf(parser, parser.token), 'a class has only one base class')
  return base
}

export function parseClassBody(parser: Parser): Member[] {
  const { baseIsKeyword } = parser
  let visibility: Visibility = 'public'
  let hasFieldCalledBase = false
  const readMember = (): Member | undefined => {
    parser.baseIsKeyword = !hasFieldCalledBase
    const { kind } = parser.token
    if (isVisibility(kind) && peek(parser).kind === ':') {
      visibility = kind
      advance(parser)
      advance(parser)
      return undefined
    }
    const member = parseMember(parser, visibility)
    hasFieldCalledBase ||= member?.kind === 'variables' && member.declarators.some(({ name }) => name.text === 'base')
    parser.lostMember ||= !member || (member.kind === 'variables' && !atMemberEnd(parser))
    return member
  }
  const members = parseBody(parser, (isOver) => parseSequence(parser, readMember, isOver))
  parser.baseIsKeyword = baseIsKeyword
  return members
}

const atMemberEnd = (parser: Parser): boolean => parser.token.startsLine || at(parser, ';') || at(parser, '}')

function parseMember(parser: Parser, visibility: Visibility): Member | undefined {
  const { token } = parser
  const next = peek(parser).kind
  const mayDeclare =
    token.kind === 'builtIn' || token.kind === 'proc' || (token.kind === 'name' && !/^(:=|=|\.)$/.test(next))
  if (!mayDeclare && !atDeclaration(parser)) {
    const help = token.kind === '~' ? "a destructor is written 'release { … }'" : 'statements belong in a method'
    fail(parser, spanOf(parser, token), `expected a field or a method, found ${describe(parser, token)}`, help)
    return undefined
  }
  const member = parseDeclaration(parser, 'member', visibility)
  if (!member || member.kind === 'variables' || member.kind === 'procedure') return member
  if (member.kind === 'class' || member.kind === 'enum') {
    fail(parser, member.name, `'${member.name.text}' must be declared at the top level, not inside a class`)
  } else fail(parser, member, 'a field is one name that holds a value, so it cannot be declared like this')
  return undefined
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
  if (!at(parser, '{')) {
    expected(parser, "'{'")
    return undefined
  }
  const members: EnumDeclaration['members'] = []
  const isClosed = parser.token.partner >= 0
  let lacksCommas = false
  const readMember = (): void => {
    const { documentation } = parser.token
    parser.linesMatter = false
    const member = expectWord(parser, "a member's name")
    const value = acceptInitialiser(parser) ? parseExpression(parser) : undefined
    if (member.text !== '') members.push({ name: member, value, documentation })
  }
  parseList(parser, '}', () => {
    readMember()
    while (parser.token.isWord && isClosed) {
      // Members with no commas between them are one mistake, and are all there.
      if (!lacksCommas) expected(parser, "','")
      lacksCommas = true
      readMember()
    }
  })
  return name.text === '' ? undefined : finish(parser, start, { kind: 'enum', ...modifiers, name, members })
}
