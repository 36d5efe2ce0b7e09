/** Finding the members of a class, and who may use them. */
import type { Span } from '../../../source/source.js'
import type { Visibility } from '../../syntax/tree.js'
import { layOutEnum } from '../data/enums.js'
import { recordName } from '../editor/index.js'
import { ancestorsOf, derivesFrom, lineageOf, type ClassType, type Field } from '../model/classes.js'
import { ERROR } from '../model/types.js'
import { declaredHere, error } from '../report.js'
import { enclosing } from '../scope.js'
import { contextOf, type Callable, type Checker, type Context, type VariableSymbol } from '../state.js'
import { requireInitial } from './initials.js'
import { linkOverrides } from './overrides.js'
import { isTemplate, plainInstance } from './signatures.js'
import { refuseInterface } from './supertypes.js'
import { resolveType } from './types.js'

export type MemberOfClass =
  | { kind: 'field'; field: Field }
  | { kind: 'static'; symbol: VariableSymbol; owner: ClassType }
  | { kind: 'methods'; callables: Callable[] }

function ownField(checker: Checker, owner: ClassType, name: string): Field | undefined {
  const entry = owner.fieldEntries.get(name)
  if (!entry?.syntax || entry.field) return entry?.field
  const { syntax } = entry
  const { visibility, isConst, documentation, type } = syntax.declaration
  const span = syntax.declarator.name
  const field: Field = (entry.field = { name, span, type: ERROR, owner, visibility, isConst, documentation, syntax })
  const context = contextOf(checker, owner)
  recordName(context, span, { kind: 'field', field })
  if (type) field.type = refuseInterface(context, resolveType(context, type), type)
  else if (syntax.declarator.value) requireInitial(checker, field, true)
  else error(context, span, `the field '${name}' needs a type or an initial value`)
  const inherited = owner.base && findMember(context, owner.base, name)
  if (inherited?.kind === 'field' && inherited.field.visibility !== 'private') {
    error(
      context,
      span,
      `'${owner.name}' already has a field '${name}', from '${inherited.field.owner.name}'`,
      declaredHere(name, inherited.field.span),
    )
  }
  return field
}

export function ownFields(checker: Checker, type: ClassType): Field[] {
  if (type.form === 'enum') return type.fields ?? layOutEnum(checker, type)
  return (type.fields ??= [...type.fieldEntries.keys()].map((name) => ownField(checker, type, name)!))
}

/** Its base's first. */
export function allFields(checker: Checker, type: ClassType): Field[] {
  return lineageOf(type).flatMap((each) => ownFields(checker, each))
}

export function publicFields(checker: Checker, type: ClassType): Field[] {
  return allFields(checker, type).filter(({ visibility }) => visibility === 'public')
}

export function findMember({ checker }: Context, type: ClassType, name: string): MemberOfClass | undefined {
  for (const owner of ancestorsOf(type)) {
    const field = ownField(checker, owner, name)
    if (field) return { kind: 'field', field }
    const symbol = owner.statics.get(name)
    if (symbol) return { kind: 'static', symbol, owner }
    if (owner.methods.has(name)) return { kind: 'methods', callables: methodsNamed(checker, type, name) }
  }
  return undefined
}

export const isPrivateToLibrary = ({ span, visibility }: Pick<Callable, 'span' | 'visibility'>): boolean =>
  span.file.library && visibility === 'private'

export function isLibrarySecret(member: MemberOfClass): boolean {
  if (member.kind === 'methods') return member.callables.every(isPrivateToLibrary)
  if (member.kind === 'field') return isPrivateToLibrary(member.field)
  return member.owner.span.file.library && member.symbol.visibility === 'private'
}

/** The class's own methods of that name, and those it inherits and does not override. */
export const methodsNamed = (checker: Checker, type: ClassType, name: string): Callable[] =>
  methodsAmong(checker, ancestorsOf(type), name)

/** The methods of that name in these classes, but for those that another of them overrides. */
export function methodsAmong(checker: Checker, owners: ClassType[], name: string): Callable[] {
  for (const owner of owners) linkOverrides(checker, owner)
  let callables = owners.flatMap(({ methods }) => methods.get(name) ?? [])
  if (owners.length > 1) {
    const methods = callables.filter((each) => !isTemplate(each)).map((each) => plainInstance(checker, each))
    const replaced = new Set(methods.flatMap(({ overridden = [] }) => overridden.map(({ callable }) => callable)))
    callables = callables.filter((callable) => !replaced.has(callable))
  }
  const isRedeclared = callables.some(({ span }) => !span.file.library)
  return isRedeclared ? callables.filter((callable) => !isPrivateToLibrary(callable)) : callables
}

export function* memberNames(type: ClassType): Iterable<string> {
  for (const each of ancestorsOf(type)) {
    yield* each.fieldEntries.keys()
    yield* each.statics.keys()
    for (const [name, callables] of each.methods)
      if (callables.some(({ declaration }) => declaration?.role === 'plain')) yield name
  }
}

/** `use` is where the member is named. The library sees all of its own members, and a pattern those of all its instances. */
export function isAccessible(context: Context, use: Span, owner: ClassType, visibility: Visibility): boolean {
  if (visibility === 'public' || (use.file.library && owner.span.file.library)) return true
  const grants = (inside: ClassType): boolean =>
    inside.span === owner.span || (visibility === 'protected' && derivesFrom(inside, owner))
  return enclosing(context.scope, (scope) => scope.class && grants(scope.class)) ?? false
}

export function checkAccess(context: Context, use: Span, what: string, owner: ClassType, visibility: Visibility): void {
  if (!isAccessible(context, use, owner, visibility)) error(context, use, `${what} is ${visibility} in '${owner.name}'`)
}
