/** Making classes from their declarations, and checking the program's own in full. */
import type { Span } from '../../../source/source.js'
import type { ClassDeclaration, Member, Name } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { makeOpaque } from '../data/opaque.js'
import { recordName } from '../editor/index.js'
import { collectionOf, INIT, lineageOf, patternTypesOf, RELEASE, type ClassType } from '../model/classes.js'
import { ERROR, freshKey, identity, type Type } from '../model/types.js'
import { declaredHere, error } from '../report.js'
import { contextOf, type Checker, type ClassTemplate, type Context, type PatternValue } from '../state.js'
import { checkAttributes, checkFieldLabels } from './attributes.js'
import { checkCallables, requireProcedure } from './bodies.js'
import { generatorOf } from './generators.js'
import { requireInitial } from './initials.js'
import { measure } from './measure.js'
import { ownFields } from './members.js'
import { linkOverrides } from './overrides.js'
import { beginInstantiation, instanceKey, instanceName, patternScope } from './patterns.js'
import { plainInstance } from './signatures.js'
import type { Statement } from '../model/program.js'
import { addStatic, placeOf } from './statics.js'
import { checkInterfaceMember, setSupertypes } from './supertypes.js'
import { newCallable } from './top-level.js'

export function newClass(context: Context, name: string, span: Span, form: ClassType['form']): ClassType {
  const { checker, instantiation } = context
  spend(context, span, COSTS.declaration)
  const type: ClassType = {
    kind: 'class',
    ...identity(freshKey(), name),
    span,
    form,
    scope: { parent: context.scope, symbols: new Map() },
    instantiation,
    interfaces: [],
    subclasses: [],
    fieldEntries: new Map(),
    statics: new Map(),
    methods: new Map(),
    captures: [],
  }
  type.scope.class = type
  checker.tasks.push(() => completeClass(checker, type))
  return type
}

/** Resolves what lowering needs of every class that the program mentions. */
function completeClass(checker: Checker, type: ClassType): void {
  measure(checker, type)
  linkOverrides(checker, type)
  const [release] = type.methods.get(RELEASE) ?? []
  if (release) requireProcedure(checker, (type.release = plainInstance(checker, release)))
  const collection = collectionOf(type)
  if (!collection) return
  const [key] = patternTypesOf(collection)
  if (key.kind !== 'string' && !measure(checker, key).isPlain)
    requireProcedure(checker, (type.rehash = plainInstance(checker, collection.methods.get('rehash')![0])))
}

export function instantiateClass(context: Context, template: ClassTemplate, values: PatternValue[], span: Span): Type {
  if (values.some(({ type }) => type === ERROR)) return ERROR
  if (template.declaration.file.library && template.declaration.name.text === 'Generator')
    return generatorOf(context, values[0].type)
  const key = instanceKey(values)
  const known = template.instances.get(key)
  if (known) return known
  const { name, patternParameters: parameters, documentation } = template.declaration
  const fullName = instanceName(name.text, values)
  const instantiation = parameters && beginInstantiation(context, name, fullName, span)
  if (parameters && !instantiation) return ERROR
  const scope = parameters
    ? patternScope({ name: name.text, parameters, scope: template.scope }, values)
    : template.scope
  const outer = contextOf(context.checker, { scope, instantiation })
  const type = newClass(outer, fullName, name, template.declaration.ofEnum ? 'enum' : 'declared')
  type.enumDeclaration = template.declaration.ofEnum
  if (template.declaration.isExtern) makeOpaque(type)
  template.instances.set(key, type)
  type.documentation = documentation
  if (parameters) type.pattern = { template, values }
  fillClass(outer, type, template.declaration, template)
  return type
}

/** Gives a new class the members and the supertypes of its declaration. */
export function fillClass(
  outer: Context,
  type: ClassType,
  declaration: ClassDeclaration,
  template?: ClassTemplate,
): void {
  const { isInterface, members, base, interfaces = [] } = declaration
  type.isInterface = isInterface
  addMembers(outer.checker, type, members, template && placeOf(template.declaration.name))
  if (base) setSupertypes(outer, type, [base, ...interfaces])
}

export function addMembers(checker: Checker, type: ClassType, members: Member[], place?: Statement): void {
  const context = contextOf(checker, type)
  const isTaken = (name: Name, byMethod: boolean): boolean => {
    const { text } = name
    const earlier =
      type.fieldEntries.get(text)?.syntax?.declarator.name ??
      type.statics.get(text)?.variable.span ??
      (byMethod ? undefined : type.methods.get(text)?.[0].span)
    if (earlier) error(context, name, `'${type.name}' already has a member '${text}'`, declaredHere(text, earlier))
    return earlier !== undefined
  }
  for (const member of members) {
    if (type.isInterface) checkInterfaceMember(context, type, member)
    if (member.kind === 'procedure') {
      const special = member.role === 'init' ? INIT : member.role === 'release' ? RELEASE : undefined
      if (!special && isTaken(member.name, true)) continue
      spend(context, member.name, COSTS.member)
      const key = special ?? member.name.text
      type.methods.set(key, [...(type.methods.get(key) ?? []), newCallable(context, member, type)])
      continue
    }
    checkAttributes(context, member.attributes, member.isStatic ? 'declaration' : 'field')
    for (const declarator of member.declarators) {
      if (isTaken(declarator.name, false)) continue
      spend(context, declarator.name, COSTS.member)
      const syntax = { declaration: member, declarator }
      if (member.isStatic) addStatic(checker, type, syntax, place)
      else type.fieldEntries.set(declarator.name.text, { syntax })
    }
  }
}

/** Checks all of a class, used or not. `now` checks its code at once, while the variables around it are in scope. */
export function checkClass(checker: Checker, type: ClassType, now = false): void {
  const context = contextOf(checker, type)
  if (type.form === 'declared' || type.form === 'extern' || type.form === 'enum')
    recordName(context, type.span, { kind: 'type', type })
  linkOverrides(checker, type)
  checkFieldLabels(context, type)
  for (const callables of type.methods.values()) checkCallables(checker, callables, now)
  const checkFields = (): void => {
    const fields = type.methods.has(INIT)
      ? lineageOf(type).flatMap((each) => ownFields(checker, each))
      : ownFields(checker, type)
    for (const field of fields) {
      if (field.syntax?.declarator.value || type.methods.has(INIT)) requireInitial(checker, field, now)
    }
  }
  if (now) checkFields()
  else checker.tasks.push(checkFields)
}
