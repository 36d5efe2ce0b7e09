/** Declaring an enum with data, and making its members. */
import type { Span } from '../../../source/source.js'
import type { ClassDeclaration, EnumDeclaration, EnumMember, Member, ProcedureDeclaration } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { insideProcedure } from '../declarations/bodies.js'
import { requireDefault } from '../declarations/initials.js'
import { hasRelease, measure } from '../declarations/measure.js'
import { plainInstance } from '../declarations/signatures.js'
import { newCallable } from '../declarations/top-level.js'
import { recordName } from '../editor/index.js'
import { canStartUnset, initialValueOf } from '../expressions/construction.js'
import { blank, moved, read, returning } from '../model/build.js'
import type { ClassType, Field } from '../model/classes.js'
import type { ArgumentStep, Expression } from '../model/program.js'
import { ERROR, INT } from '../model/types.js'
import type { Variant, Variants } from '../model/variants.js'
import { advice, declaredHere, error, invalid } from '../report.js'
import { contextOf, type Checker, type Context } from '../state.js'
import { hiddenField, makeVariant, setVariants, shareStorage } from './storage.js'

export const hasData = ({ members, patternParameters }: EnumDeclaration): boolean =>
  patternParameters !== undefined || members.some(({ parameters }) => parameters)

/** An enum's methods and static fields. What only a class can have is reported, and left out. */
export function methodsOfEnum(context: Context, { name, members, methods }: EnumDeclaration): Member[] {
  return methods.filter((member) => {
    const names = member.kind === 'variables' ? member.declarators.map((each) => each.name) : [member.name]
    const clash = members.find((each) => names.some(({ text }) => text === each.name.text))?.name
    if (member.kind === 'variables' && !member.isStatic) {
      const help = advice("data belongs to a member, as in 'Circle(double radius)'")
      error(context, member, 'an enum cannot have fields, except static ones', help)
    } else if (member.kind === 'procedure' && (member.role === 'init' || member.role === 'release')) {
      error(context, member.name, `an enum cannot have ${member.role === 'init' ? "an 'init'" : "a 'release'"}`)
    } else if (
      member.kind === 'procedure' &&
      !member.damaged &&
      !member.isExtern &&
      !('body' in member && member.body)
    ) {
      error(context, member.name, `'${member.name.text}' needs a body`)
    } else if (clash) {
      error(context, names[0], `'${name.text}' already has a member '${clash.text}'`, declaredHere(clash.text, clash))
    } else return true
    return false
  })
}

/** An enum with data is declared, instantiated and checked as a class with these members is. */
export const asClassDeclaration = (context: Context, declaration: EnumDeclaration): ClassDeclaration => ({
  ...declaration,
  kind: 'class',
  ofEnum: declaration,
  members: methodsOfEnum(context, declaration),
})

/** A member is made by a static method with its parameters, so labels, defaults and `Reflect` need no rules of their own. */
export function makerOf({ name: enumName }: EnumDeclaration, member: EnumMember): ProcedureDeclaration {
  const { file, start, end, name, parameters = [], documentation } = member
  const result = { ...enumName, kind: 'named' as const, name: enumName }
  const modifiers = { attributes: [], visibility: 'public' as const, isStatic: true, isExtern: false, documentation }
  return { file, start, end, kind: 'procedure', role: 'plain', name, result, parameters, ...modifiers }
}

function checkMembers(context: Context, type: ClassType, { name, members }: EnumDeclaration): EnumMember[] {
  const seen = new Set<string>()
  if (members.length === 0) error(context, name, `'${name.text}' needs a member, since a variable starts as the first`)
  return members.filter(({ name, value, parameters = [] }) => {
    spend(context, name, COSTS.member)
    if (value) error(context, value, `'${type.name}' has data, so its members have no numbers`)
    for (const { type } of parameters)
      if (type.kind === 'reference')
        error(context, type, "a member's field cannot be a reference", advice("use a pointer: 'T@' or 'T*'"))
    const isRepeated = seen.size === seen.add(name.text).size
    if (isRepeated) error(context, name, `'${type.name}' already has a member '${name.text}'`)
    return !isRepeated
  })
}

/** Resolves the members' fields, and gives the hidden ones that keep them. */
export function layOutEnum(checker: Checker, type: ClassType): Field[] {
  const context = contextOf(checker, type)
  const declaration = type.enumDeclaration!
  const members = checkMembers(context, type, declaration).map((member, tag): Variant => {
    const maker = newCallable(context, makerOf(declaration, member), type)
    return {
      name: member.name.text,
      span: member.name,
      tag,
      fields: [],
      maker,
      isCalled: member.parameters !== undefined,
    }
  })
  // The size of an array among the fields may mention the enum.
  const tag = hiddenField(type, { name: 'tag', span: type.span, type: INT })
  setVariants(type, members, [tag])
  const declared = members.map(({ maker }) =>
    plainInstance(checker, maker!).parameters.map(({ label, span, type }) => ({ name: label!, span, type })),
  )
  const [storage, placed] = shareStorage(type, declared)
  for (const member of members) {
    member.fields = placed[member.tag]
    checker.tasks.push(() => writeMaker(checker, type, member))
  }
  setVariants(type, members, [tag, ...storage])
  return type.fields!
}

function writeMaker(checker: Checker, type: ClassType, member: Variant): void {
  const procedure = plainInstance(checker, member.maker!)
  const context = insideProcedure(checker, procedure)
  const values = procedure.parameters.map(({ variable }) =>
    hasRelease(checker, variable.type) ? moved(variable) : read(variable),
  )
  procedure.body = returning(makeVariant(context, type, member, values, member.span))
  checker.procedures.push(procedure)
  if (type.pattern || type.span.file.library) return
  for (const [slot, { hasDefault }] of procedure.parameters.entries())
    if (hasDefault) requireDefault(checker, procedure, slot)
}

export function variantsOf(checker: Checker, type: ClassType): Variants {
  if (!type.variants) layOutEnum(checker, type)
  return type.variants!
}

export function recordMember(context: Context, span: Span, { maker }: Variant): void {
  recordName(context, span, { kind: 'procedure', procedure: plainInstance(context.checker, maker!) })
}

/** A member that has no fields. */
export const bareMember = (context: Context, type: ClassType, member: Variant, span: Span): Expression =>
  member.tag === 0 ? blank(type, span) : makeVariant(context, type, member, [], span)

/** The first member, unless the enum is in error, as it is if it contains itself. */
function firstMemberOf(checker: Checker, type: ClassType): Variant | undefined {
  measure(checker, type)
  const [first] = variantsOf(checker, type).members
  return first?.fields.every(({ storage }) => storage.type !== ERROR) ? first : undefined
}

export function enumCanStartUnset(checker: Checker, type: ClassType): boolean {
  const first = firstMemberOf(checker, type)
  const parameters = first ? plainInstance(checker, first.maker!).parameters : []
  return parameters.every(({ hasDefault, type }) => hasDefault || canStartUnset(checker, type))
}

/** The first member, made from its defaults or its fields' starting values. */
export function startOfEnum(context: Context, type: ClassType, span: Span): Expression {
  const { checker } = context
  const first = firstMemberOf(checker, type)
  if (!first) return invalid(span)
  if (first.fields.length === 0) return blank(type, span)
  const callee = plainInstance(checker, first.maker!)
  spend(context, span, COSTS.call + first.fields.length * COSTS.field)
  const [steps, defaulted]: [ArgumentStep[], number[]] = [[], []]
  for (const [slot, { hasDefault, type }] of callee.parameters.entries()) {
    if (hasDefault) requireDefault(checker, callee, slot)
    if (hasDefault) defaulted.push(slot)
    else steps.push({ kind: 'argument', slot, value: initialValueOf(context, type, span) })
  }
  return { kind: 'call', type, callee, arguments: { steps, defaulted }, span }
}
