/** Classes and interfaces. */
import { parseBody, parseSequence } from './blocks.js'
import { accept, advance, at, finish, peek, spanOf, type Parser } from './cursor.js'
import { atDeclaration, isVisibility, parseDeclaration, type Prefix } from './declarations.js'
import { complain, describe, expectName, fail, fix, respell } from './mistakes.js'
import { parsePatternParameters } from './procedures.js'
import type { ClassDeclaration, Member, TypeNode, Visibility } from './tree.js'
import { parseType } from './types.js'

/** Reads from after `class` or `interface`. */
export function parseClass(
  parser: Parser,
  { start, modifiers }: Prefix,
  isInterface = false,
): ClassDeclaration | undefined {
  const name = expectName(parser, isInterface ? "an interface's name" : "a class's name")
  const patternParameters = parsePatternParameters(parser)
  let base = parseBase(parser)
  const interfaces: TypeNode[] = []
  while (base && accept(parser, ',') && !at(parser, '{')) interfaces.push(parseType(parser))
  const { failures } = parser
  const hasHeaderFault = parser.recovering || !at(parser, '{')
  const members = parseClassBody(parser)
  if (name.text === '') return undefined
  // A class whose base is unknown may have any member, which is also true of one with a member that could not be read.
  if (hasHeaderFault || (parser.failures > failures && parser.lostMember)) base = { ...name, kind: 'invalid' }
  parser.lostMember = false
  return finish(parser, start, {
    kind: 'class',
    ...modifiers,
    name,
    patternParameters,
    isInterface,
    base,
    interfaces,
    members,
  })
}

/** Reads from after `extern class`. */
export function parseExternClass(parser: Parser, prefix: Prefix): ClassDeclaration | undefined {
  if (/^[{:<]$/.test(peek(parser).kind) && !peek(parser).startsLine) {
    const whole = parseClass(parser, prefix)
    if (whole)
      complain(parser, whole.name, `'${whole.name.text}' is extern, so it has only a name: C keeps its contents`)
    return whole && { ...whole, isExtern: false }
  }
  const name = expectName(parser, "a class's name")
  if (name.text === '') return undefined
  return finish(parser, prefix.start, { kind: 'class', ...prefix.modifiers, name, isExtern: true, members: [] })
}

function parseBase(parser: Parser): TypeNode | undefined {
  const { text } = parser.token
  if (text === 'extends' || text === 'implements') respell(parser, ':', `'${text}' is written ':' in XieXie`)
  else if (!accept(parser, ':')) return undefined
  if (isVisibility(parser.token.kind)) {
    const span = spanOf(parser, advance(parser))
    complain(parser, span, 'a base class has no visibility', fix('remove it', { ...span, end: parser.token.start }, ''))
  }
  return parseType(parser)
}

export const parseClassBody = (parser: Parser): Member[] => parseBody(parser, (isOver) => parseMembers(parser, isOver))

export function parseMembers(parser: Parser, isOver: () => boolean): Member[] {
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
  const members = parseSequence(parser, readMember, isOver)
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
  if (member.kind === 'class' || member.kind === 'enum' || member.kind === 'using') {
    fail(parser, member.name, `'${member.name.text}' must be declared at the top level, not inside a class`)
  } else fail(parser, member, 'a field is one name that holds a value, so it cannot be declared like this')
  return undefined
}
