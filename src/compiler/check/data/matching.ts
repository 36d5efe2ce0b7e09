/** What follows `is` or `case`: a member of an enum with the names for its fields, or a class with a name for the object. */
import type { Span } from '../../../source/source.js'
import type { Argument, ExpressionOf as NodeOf, Name, TypeNode } from '../../syntax/tree.js'
import { bindArguments, describeProblem } from '../calls/binder.js'
import { hasRelease } from '../declarations/measure.js'
import { plainInstance, shapeOf, spellParameters } from '../declarations/signatures.js'
import { resolveType } from '../declarations/types.js'
import { recordName } from '../editor/index.js'
import { castValue, testClass } from '../expressions/casts.js'
import { order } from '../expressions/comparisons.js'
import { checkValue } from '../expressions/expression.js'
import { logical } from '../expressions/operators.js'
import { lendAsNeeded } from '../expressions/places.js'
import { dereference } from '../expressions/pointers.js'
import { constant, declare, hiddenVariable, moved, sequence } from '../model/build.js'
import { derivesFrom, type ClassType } from '../model/classes.js'
import type { Expression, ExpressionOf, Statement, Variable } from '../model/program.js'
import { ERROR, isPointer, pointerTo, same, type EnumType, type Type } from '../model/types.js'
import { isDataEnum, isOptional, type Variant } from '../model/variants.js'
import { meaningOfName, recordQualifier } from '../modules.js'
import { advice, didYouMean, error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { introduce, newLocal } from '../statements/variables.js'
import { recordMember, variantsOf } from './enums.js'
import { namesOfEnum, refuseMember } from './members.js'
import { isPresent, valueIn } from './optionals.js'
import { test, type Step } from './steps.js'
import { readField, tagOf } from './storage.js'
import { bindPart, holdForReading, holdPlace } from './subjects.js'

export type AnyEnum = EnumType | ClassType

export const isAnyEnum = (type: Type): boolean => type.kind === 'enum' || isDataEnum(type)

/** A subject with its optionals taken off, and its pointers too if they lead to an enum. */
export interface Reached {
  /** All of these hold if there is such a value. */
  tests: Expression[]
  value: Expression
}

export function reach(subject: Expression): Reached {
  const reached: Reached = { tests: [], value: subject }
  const tests: Expression[] = []
  for (let value = subject; isOptional(value.type) || isPointer(value.type);) {
    const wasOptional = isOptional(value.type)
    tests.push(isPresent(value))
    value = wasOptional ? valueIn(value) : dereference(value)
    if (wasOptional || isAnyEnum(value.type)) Object.assign(reached, { tests: [...tests], value })
  }
  return reached
}

export const allOf = (tests: Expression[], span: Span): Expression =>
  tests.reduce((left, right) => logical('and', left, right, span))

/** The number that tells an enum's members apart. */
export const keyOf = (value: Expression): Expression => (isDataEnum(value.type) ? tagOf(value) : value)

/** A name, and the field of the subject that it stands for. */
export interface FieldBinding {
  name: Name
  value: Expression
  /** Where the other labels of its case have it. */
  repeats?: Name[]
}

export interface MemberMatch {
  key: bigint
  bindings: FieldBinding[]
}

/** Whether the name before a member's is that of the subject's enum. A pattern needs no arguments there. */
export function checkQualifier(context: Context, type: AnyEnum, written: TypeNode): boolean {
  const found = written.kind === 'named' && !written.arguments && meaningOfName(context, written)
  if (found && found.kind === 'class' && type.kind === 'class' && found.template === type.pattern?.template) {
    recordQualifier(context, written.module)
    recordName(context, written.name, { kind: 'pattern', template: found.template })
    return true
  }
  const named = resolveType(context, written)
  if (named !== ERROR && !same(named, type))
    error(context, written, `this is a member of ${named.name}, and the subject is ${type.name}`)
  return same(named, type)
}

/** With a mistake, the names are still given, so that their uses are no further mistakes. */
export function matchMember(
  context: Context,
  subject: Expression,
  name: Name,
  written?: Argument[],
  whole: Span = name,
): MemberMatch | undefined {
  const { checker } = context
  const type = subject.type as AnyEnum
  if (!name.file.library) checker.index?.members.push({ span: name, type, isStatic: true, isCase: true, context })
  const members = type.kind === 'enum' ? [] : variantsOf(checker, type).members
  const member = members.find((each) => each.name === name.text)
  const key = type.kind === 'enum' ? type.members.get(name.text)?.value : member && BigInt(member.tag)
  if (key === undefined) return void refuseMember(context, type.name, name, namesOfEnum(context, type, true))
  if (member) recordMember(context, name, member)
  else recordName(context, name, { kind: 'enumMember', type: type as EnumType, name: name.text })
  if (!written) return { key, bindings: [] }
  if (member?.isCalled)
    return { key, bindings: bindFields(context, subject, member, whole, written) ?? namesIn(written) }
  error(context, name, `'${name.text}' has no fields`, advice('leave out the parentheses'))
  return { key, bindings: namesIn(written) }
}

/** The names that a faulty match would have bound. */
export const namesIn = (written: Argument[] = []): FieldBinding[] =>
  written.flatMap((each) => {
    const value = each.kind === 'value' ? each.value : undefined
    if (value?.kind === 'call') return namesIn(value.arguments)
    return value?.kind === 'name' && value.name.text !== '_' ? [{ name: value.name, value: invalid(each) }] : []
  })

function bindFields(
  context: Context,
  subject: Expression,
  { maker, fields, name }: Variant,
  span: Span,
  written: Argument[],
): FieldBinding[] | undefined {
  const { checker } = context
  const procedure = plainInstance(checker, maker!)
  const slots = new Map<Argument, number>()
  const call = { span, arguments: written, candidates: [maker!], hidden: 0, chosen: procedure, slots, context }
  if (!span.file.library) checker.index?.calls.push(call)
  const takers: { label?: Name; name: Name; shorthand?: boolean }[] = []
  for (const each of written) {
    if (each.kind !== 'value' || each.labelType || each.value.kind !== 'name' || each.value.arguments) {
      const help = advice(`to test a field, bind it and add a condition: 'case ${name}(x) if x = …:'`)
      return void error(
        context,
        each,
        "a match takes only names for the fields, or '_' for one that is not needed",
        help,
      )
    }
    takers.push({ ...each, name: each.value.name })
  }
  const byName = takers.some(({ label }) => label)
  const shape = shapeOf(checker, maker!).map((each) => ({
    ...each,
    rest: undefined,
    hasDefault: byName || each.passing === 'named',
  }))
  const labels = takers.map(({ label }) => ({ label: label?.text }))
  const binding = bindArguments(shape, labels)
  if ('problem' in binding) {
    const label = 'argument' in binding ? takers[binding.argument].label : undefined
    const notes = [{ message: `the member is ${name}(${spellParameters(maker!).join(', ')})` }]
    if (binding.problem === 'unknownLabel' && label) {
      const details = didYouMean(context, label.text, label, () => fields.map((field) => field.name))
      error(context, label, `'${name}' has no field '${label.text}'`, { notes, ...details })
    } else if (binding.problem === 'missing' || binding.problem === 'tooMany') {
      const help = advice("take them all by position, with '_' for one that is not needed, or some by label")
      const count = `${fields.length} field${fields.length === 1 ? '' : 's'}`
      error(context, span, `'${name}' has ${count}, not ${takers.length}`, { notes, ...help })
    } else
      error(context, label ?? span, describeProblem(binding, `'${name}'`, shape, labels).replace('parameter', 'field'))
    return undefined
  }
  return takers.flatMap(({ label, name, shorthand }, index) => {
    const slot = binding.slots[index]
    slots.set(written[index], slot)
    if (label)
      recordName(context, label, { kind: 'label', parameter: procedure.parameters[slot], procedure, shorthand })
    return name.text === '_' ? [] : [{ name, value: readField(context, subject, fields[slot], name) }]
  })
}

export function declareBindings(context: Context, bindings: FieldBinding[]): Statement[] {
  return bindings.map(({ name, value, repeats = [] }) => {
    const variable = introduce(context, newLocal(context, name, value.type, { isConst: true }))
    for (const repeat of repeats) recordName(context, repeat, { kind: 'variable', variable })
    return bindPart(context, variable, value)
  })
}

/**
 * Binds the fields of a subject that nothing needs afterwards. If it is a fresh value, those that have a `release` are
 * moved out of it, so that they can be returned.
 */
export function takeBindings(context: Context, { key, bindings }: MemberMatch, own: Variable | undefined): Statement[] {
  const isMoved = ({ value }: FieldBinding): boolean => hasRelease(context.checker, value.type)
  if (!own || !isDataEnum(own.type) || !bindings.some(isMoved)) return declareBindings(context, bindings)
  const parts = own.type.variants!.members[Number(key)].fields.map(({ storage: field }) => {
    const { name } =
      bindings.find((each) => isMoved(each) && (each.value as ExpressionOf<'field'>).field === field) ?? {}
    const variable = name
      ? introduce(context, newLocal(context, name, field.type, { isConst: true }))
      : hiddenVariable(context.procedure, own.span, field.type)
    return { field, variable }
  })
  const copies = declareBindings(
    context,
    bindings.filter((each) => !isMoved(each)),
  )
  return [...copies, { kind: 'unpack', value: moved(own), parts, span: own.span }]
}

/** Names an object that is known to be of class `type`: by the subject's kind of pointer, or else by a reference. */
export function bindObject(context: Context, subject: Expression, type: Type, name: Name): Statement {
  const test = isPointer(type) ? type.target : type
  while (isPointer(subject.type) && isPointer(subject.type.target)) subject = dereference(subject)
  const variable = newLocal(context, name, test, { isConst: true })
  let statement: Statement
  if (subject.type === ERROR || test === ERROR)
    statement = declare(Object.assign(variable, { type: ERROR }), invalid(name))
  else if (isPointer(subject.type)) {
    variable.type = pointerTo(subject.type.kind, test)
    statement = declare(variable, castValue(context, subject, variable.type, name))
  } else {
    const object = derivesFrom(subject.type, test) ? subject : castValue(context, subject, test, name)
    statement = lendAsNeeded(variable, object)
  }
  introduce(context, variable)
  return statement
}

/** `subject is …`, with its names declared in the context's scope. */
export function stepsOfIs(context: Context, node: NodeOf<'is'>, operand = checkValue(context, node.operand)): Step[] {
  const reached = reach(operand).value.type
  const isEnum = isAnyEnum(reached)
  const isInPlace = !isEnum && !isPointer(reached)
  const { start, value: subject, own } = (isInPlace ? holdPlace : holdForReading)(context, operand)
  const { tests, value } = reach(subject)
  const steps = (last: Expression, ...bindings: Statement[]): Step[] => [
    ...start,
    test(allOf([...tests, last], node)),
    ...bindings,
  ]
  const fail = (): Step[] => {
    const names = [...namesIn(node.arguments), ...(node.binding ? [{ name: node.binding, value: invalid(node) }] : [])]
    return steps(invalid(node), ...declareBindings(context, names))
  }
  if (!isEnum) {
    if (value.type === ERROR) return fail()
    if (node.member ?? node.arguments) {
      error(context, node, `only a member of an enum can be matched like this, and the subject is ${operand.type.name}`)
      return fail()
    }
    const type = resolveType(context, node.type)
    const isOne = testClass(context, value, type, node)
    if (isOne.type === ERROR) return fail()
    return node.binding ? steps(isOne, bindObject(context, value, type, node.binding)) : steps(isOne)
  }
  const name = node.member ?? (node.type.kind === 'named' && !node.type.arguments ? node.type.name : undefined)
  if (!name || node.binding) {
    const help = advice("name its fields in parentheses, as in 'shape is Circle(radius:)'")
    error(context, node, `${value.type.name} is an enum, so 'is' takes one of its members`, help)
    return fail()
  }
  const isQualified = !node.member || checkQualifier(context, value.type as AnyEnum, node.type)
  const match = isQualified && matchMember(context, value, name, node.arguments, node)
  if (!match) return fail()
  const key = keyOf(value)
  return steps(
    order(context, '=', key, constant(key.type, match.key, node), node),
    ...takeBindings(context, match, own),
  )
}

/** An `is` that binds nothing, on an enum or an optional. */
export function matchWithoutNames(context: Context, node: NodeOf<'is'>, operand: Expression): Expression {
  const steps = stepsOfIs(context, node, operand)
  const { condition } = steps.pop() as Step & { kind: 'test' }
  return sequence(steps as Statement[], condition, node)
}
