/** Declarations: their modifiers, variables and imports. */
import { textOfBytes } from '../../portable/text.js'
import type { TokenKind } from '../../lexer/tokens.js'
import { parseBlock } from './blocks.js'
import { parseClass, parseExternClass } from './classes.js'
import {
  accept,
  acceptInLine,
  advance,
  at,
  continues,
  finish,
  isContextual,
  peek,
  spanOf,
  takeWord,
  type Parser,
} from './cursor.js'
import { parseEnum } from './enums.js'
import { parseExpression } from './expressions.js'
import { habitOf } from './habits.js'
import { parseList } from './lists.js'
import { findDeclaredName, isTypeWord, NO_TYPE, skipType } from './lookahead.js'
import { acceptInitialiser, complain, expected, expectName, expectWord, fail, fix, respell } from './mistakes.js'
import { invalidExpression } from './operands.js'
import { parseProcedure } from './procedures.js'
import type { Attribute, Expression, Modifiers, Name, Statement, TypeNode, Variables, Visibility } from './tree.js'
import { parseType } from './types.js'

/** Where a declaration stands. A `clause` is the first of a `for`. */
export type Place = 'statement' | 'member' | 'clause'

/** All that comes before a declaration's type. */
export interface Prefix {
  start: number
  modifiers: Modifiers
  isExtern: boolean
}

const STARTS_DECLARATION = new Set<TokenKind>([
  'attribute',
  'public',
  'protected',
  'private',
  'static',
  'extern',
  'const',
  'var',
  'class',
  'enum',
])

export const isVisibility = (kind: TokenKind): kind is Visibility =>
  kind === 'public' || kind === 'protected' || kind === 'private'

export const atDeclaration = (parser: Parser): boolean =>
  STARTS_DECLARATION.has(parser.token.kind) ||
  findDeclaredName(parser, parser.index) !== NO_TYPE ||
  (isContextual(parser.token, 'abstract') && peek(parser).kind === 'class' && !peek(parser).startsLine)

export function parseAttributes(parser: Parser, attributes: Attribute[]): void {
  while (at(parser, 'attribute')) {
    const { start, end, text } = advance(parser)
    if (text === '#include')
      fail(
        parser,
        { file: parser.file, start, end },
        "there is no '#include' in XieXie",
        'write import "file.xx"; the library needs no import',
      )
    // After a space, a `(` starts the named results of the procedure that follows.
    const hasWords =
      at(parser, '(') && (parser.token.start === end || findDeclaredName(parser, parser.index) === NO_TYPE)
    const words = hasWords ? parseList(parser, ')', () => expectWord(parser, 'a label')) : []
    attributes.push(finish(parser, start, { name: text.slice(1), arguments: words }))
  }
}

function parsePrefix(parser: Parser, visibility: Visibility): Prefix {
  const { start } = parser.token
  const modifiers: Modifiers = { documentation: undefined, attributes: [], visibility, isStatic: false }
  const prefix = { start, modifiers, isExtern: false }
  for (let seen = ''; ;) {
    const { token } = parser
    const { kind } = token
    modifiers.documentation ??= token.documentation
    if (kind === 'attribute') parseAttributes(parser, modifiers.attributes)
    else if (isVisibility(kind) || kind === 'static' || kind === 'extern') {
      const role = isVisibility(kind) ? 'visibility' : `'${kind}'`
      if (seen.includes(role)) complain(parser, spanOf(parser, token), `a declaration has only one ${role}`)
      else seen += role
      if (isVisibility(kind)) modifiers.visibility = kind
      modifiers.isStatic ||= kind === 'static'
      prefix.isExtern ||= kind === 'extern'
      advance(parser)
    } else if (kind === 'name' && isBeforeDeclaration(parser) && habitOf('modifier', token.text)) {
      const span = spanOf(parser, advance(parser))
      const help = fix(habitOf('modifier', token.text)!.advice, { ...span, end: parser.token.start }, '')
      complain(
        parser,
        span,
        `there is no '${token.text}' in XieXie`,
        /^(inline|unsigned)$/.test(token.text) ? help.message : help,
      )
    } else return prefix
  }
}

const isBeforeDeclaration = (parser: Parser): boolean =>
  peek(parser).kind === 'class' || findDeclaredName(parser, parser.index + 1) !== NO_TYPE

export function parseDeclaration(
  parser: Parser,
  place: Place,
  visibility: Visibility = 'public',
): Statement | undefined {
  const prefix = parsePrefix(parser, visibility)
  const declaration = parseAfterPrefix(parser, prefix, place)
  if (prefix.isExtern && declaration && declaration.kind !== 'procedure' && !('isExtern' in declaration)) {
    complain(parser, declaration, "only a procedure or a class can be 'extern'")
  }
  return declaration
}

/** A word that starts a declaration of a name, unless the file has a type that is called so. */
const atDeclaringWord = (parser: Parser, word: string): boolean =>
  isContextual(parser.token, word) &&
  !parser.vocabulary.types.has(word) &&
  peek(parser).kind === 'name' &&
  !peek(parser).startsLine

function atTypeAlias(parser: Parser): boolean {
  if (!atDeclaringWord(parser, 'using') || !/^:?=$/.test(peek(parser, 2).kind)) return false
  const end = parser.tokens[skipType(parser, parser.index + 3)]
  return end !== undefined && (end.startsLine || end.kind === ';' || end.kind === '}')
}

function parseTypeAlias(parser: Parser, { start, modifiers }: Prefix): Statement {
  advance(parser)
  const name = takeWord(parser)
  acceptInitialiser(parser)
  return finish(parser, start, { kind: 'using', ...modifiers, name, type: parseType(parser) })
}

function parseAfterPrefix(parser: Parser, prefix: Prefix, place: Place): Statement | undefined {
  const { token } = parser
  if (isContextual(token, 'struct') && peek(parser).kind === 'name' && /^[{:<]$/.test(peek(parser, 2).kind)) {
    respell(parser, 'class', "'struct' is written 'class' in XieXie")
    return parseClass(parser, prefix)
  }
  if (accept(parser, 'class')) return (prefix.isExtern ? parseExternClass : parseClass)(parser, prefix)
  if (atDeclaringWord(parser, 'interface') && /^[{:<]$/.test(peek(parser, 2).kind)) {
    advance(parser)
    return parseClass(parser, prefix, true)
  }
  if (atTypeAlias(parser)) return parseTypeAlias(parser, prefix)
  if (accept(parser, 'enum')) return parseEnum(parser, prefix)
  if (place === 'member' && atSpecialMethod(parser)) return parseProcedure(parser, prefix, undefined, place)

  const isConst = accept(parser, 'const')
  const isTyped = !accept(parser, 'var') && (!isConst || findDeclaredName(parser, parser.index) !== NO_TYPE)
  if (!isTyped) return parseInferred(parser, prefix, isConst, place)
  if (!isTypeWord(parser.token.kind) && !at(parser, '(')) {
    expected(parser, 'a declaration', at(parser, ':') ? "a section such as 'private:' belongs in a class" : undefined)
    return undefined
  }
  const type = parseType(parser)
  if (!parser.token.isWord || !continues(parser)) {
    const isConstructor = place === 'member' && at(parser, '(')
    expected(
      parser,
      'a name to declare',
      isConstructor ? "a method starts with its result's type, and a constructor is called 'init'" : undefined,
    )
    return undefined
  }
  if (place === 'clause' || !atProcedureName(parser)) return parseVariables(parser, prefix, isConst, type, place)
  if (isConst) complain(parser, spanOf(parser, token), "a procedure's result cannot be 'const'")
  return parseProcedure(parser, prefix, type, place)
}

function atSpecialMethod(parser: Parser): boolean {
  const next = peek(parser).kind
  if (isContextual(parser.token, 'release')) return next === '{' || next === '('
  return (
    isContextual(parser.token, 'init') && (next === '(' || (next === '<' && isContextual(peek(parser, 2), 'pattern')))
  )
}

function atProcedureName(parser: Parser): boolean {
  const next = peek(parser)
  if (next.startsLine) return false
  if (next.kind === '(' || next.kind === '<') return true
  if (!isContextual(parser.token, 'operator')) return false
  return next.kind === '=' ? peek(parser, 2).kind === '(' : !/^(:=|,|;|\})$/.test(next.kind)
}

function refuseModifiers(parser: Parser, { modifiers }: Prefix): void {
  if (modifiers.attributes.length > 0 || modifiers.isStatic || modifiers.visibility !== 'public') {
    complain(
      parser,
      spanOf(parser, parser.tokens[parser.statementStart]),
      'only a plain declaration can have a modifier or an attribute',
    )
  }
}

/** What follows `var`, or a `const` that has no type. */
function parseInferred(parser: Parser, prefix: Prefix, isConst: boolean, place: Place): Statement | undefined {
  const { start } = prefix
  if (!at(parser, '&') && !at(parser, '(')) return parseVariables(parser, prefix, isConst, undefined, place)
  refuseModifiers(parser, prefix)
  if (accept(parser, '&')) {
    const name = expectName(parser, "a variable's name")
    const value = parseRequiredValue(parser)
    return name.text === '' ? undefined : finish(parser, start, { kind: 'alias', isConst, name, value })
  }
  const { failures } = parser
  if (peek(parser).kind === ')') fail(parser, spanOf(parser, peek(parser)), "expected a variable's name, found ')'")
  const bindings = parseList(parser, ')', parseBinding)
  const isSound = parser.failures === failures
  const value = parseRequiredValue(parser)
  if (bindings.length === 0) return undefined
  return finish(parser, start, {
    kind: 'destructure',
    isConst,
    bindings,
    value: isSound ? value : invalidExpression(parser, start),
  })
}

function parseBinding(parser: Parser): { label?: Name; name: Name } | undefined {
  const label = parser.token.isWord && peek(parser).kind === ':' ? takeWord(parser) : undefined
  if (label) advance(parser)
  const name = label && !parser.token.isWord ? label : expectName(parser, "a variable's name")
  return name.text === '' ? undefined : { label, name }
}

function parseRequiredValue(parser: Parser): Expression {
  if (acceptInitialiser(parser)) return parseExpression(parser)
  expected(parser, "':=' and a value")
  return invalidExpression(parser, parser.token.start)
}

/** `let x = 1` has two habits, and gets one fix for both. Gives the type to go on with. */
function refuseDeclaringWord(parser: Parser, type: TypeNode & { kind: 'named' }, name: Name): TypeNode | undefined {
  const { spelling } = habitOf('type', type.name.text) ?? {}
  if ((spelling !== 'var' && spelling !== 'const') || parser.vocabulary.types.has(type.name.text)) return type
  const written = `${spelling} ${name.text} :=`
  const help = fix(`write '${written} …'`, { ...spanOf(parser, parser.token), start: type.start }, written)
  complain(parser, type, `there is no '${type.name.text}' in XieXie`, help)
  return undefined
}

function parseVariables(
  parser: Parser,
  prefix: Prefix,
  isConst: boolean,
  type: TypeNode | undefined,
  place: Place,
): Statement | undefined {
  const declarators: Variables['declarators'] = []
  const { linesMatter } = parser
  do {
    // The line may break after a comma.
    parser.linesMatter = linesMatter && declarators.length === 0
    const name = place === 'member' ? expectWord(parser, "a field's name") : expectName(parser, "a variable's name")
    parser.linesMatter = linesMatter
    if (name.text === '') break
    if (at(parser, '[') && continues(parser)) {
      expected(parser, "':='", "an array's size follows its type, as in 'int[10] items'")
      type = { ...name, kind: 'invalid' }
    }
    if (at(parser, ':') && !type) expected(parser, "':='", "a type comes before the name, as in 'int count := 0'")
    if (at(parser, '=') && type?.kind === 'named') type = refuseDeclaringWord(parser, type, name)
    declarators.push({ name, value: acceptInitialiser(parser) ? parseExpression(parser) : undefined })
  } while (acceptInLine(parser, ','))
  if (declarators.length === 0) return undefined
  const [{ name, value }] = declarators
  if (place === 'statement' && value && declarators.length === 1 && accept(parser, 'else')) {
    refuseModifiers(parser, prefix)
    return finish(parser, prefix.start, { kind: 'unwrap', isConst, type, name, value, otherwise: parseBlock(parser) })
  }
  const { documentation, attributes, visibility, isStatic } = prefix.modifiers
  return finish(parser, prefix.start, {
    kind: 'variables',
    documentation,
    attributes,
    visibility,
    isStatic,
    isConst,
    type,
    declarators,
  })
}

export function parseImport(parser: Parser): Statement | undefined {
  const { start } = advance(parser)
  if (at(parser, 'string') && continues(parser)) {
    const path = takeWord(parser)
    path.text = textOfBytes(path.text)
    const hasAlias = isContextual(parser.token, 'as') && continues(parser) && advance(parser)
    const alias = hasAlias ? expectName(parser, 'a name for the file') : undefined
    return finish(parser, start, { kind: 'import', path, alias, names: [] })
  }
  const names: Name[] = []
  do {
    if (!at(parser, 'name') || (names.length === 0 && !continues(parser))) {
      expected(parser, "a file's path in quotes, or a library class's name")
      return undefined
    }
    names.push(takeWord(parser))
  } while (acceptInLine(parser, ','))
  if (!at(parser, '.')) return finish(parser, start, { kind: 'import', names })
  expected(parser, 'the end of the statement', `a file's path goes in quotes: import "shapes.xx"`)
  return undefined
}
