/** What can follow an enum's name and a dot: its members, `values` and `parse`. */
import type { EnumDeclaration, Expression as Node, ExpressionOf as NodeOf, Name } from '../../syntax/tree.js'
import { evaluateArguments } from '../calls/arguments.js'
import { bindArguments } from '../calls/binder.js'
import { callProcedures } from '../calls/call.js'
import { matchValue, settleInference, startInference } from '../calls/inference.js'
import { instantiateClass } from '../declarations/classes.js'
import { completePatternValues } from '../declarations/patterns.js'
import { shapeOf } from '../declarations/signatures.js'
import { newCallable } from '../declarations/top-level.js'
import { recordName } from '../editor/index.js'
import { checkValue } from '../expressions/expression.js'
import { asValue, type Term } from '../expressions/names.js'
import { consume, settleValue } from '../expressions/conversions.js'
import type { PendingOf, Value } from '../expressions/value.js'
import { listingOf, parserOf } from '../generated/enums.js'
import { constant } from '../model/build.js'
import type { ClassType } from '../model/classes.js'
import type { Expression } from '../model/program.js'
import { ERROR, type Type } from '../model/types.js'
import { isDataEnum } from '../model/variants.js'
import { meaningOfName, moduleBefore, recordQualifier } from '../modules.js'
import { advice, didYouMean, error, invalid, replacement, type Details } from '../report.js'
import { enclosing } from '../scope.js'
import { contextOf, type Callable, type Context, type Unit } from '../state.js'
import { bareMember, makerOf, recordMember, variantsOf } from './enums.js'
import { isAnyEnum } from './matching.js'

/** A member of an enum with data, or `values` or `parse` of a plain one. */
export function memberOfEnum(context: Context, type: Type, name: Name): Term | undefined {
  if (type.kind === 'enum') {
    const make = type.members.has(name.text)
      ? undefined
      : name.text === 'values'
        ? listingOf
        : name.text === 'parse' && parserOf
    return make ? { kind: 'overloads', name, callables: [make(context, type, name)] } : undefined
  }
  const member = isDataEnum(type) && variantsOf(context.checker, type).members.find((each) => each.name === name.text)
  if (!member) return undefined
  if (member.isCalled) return { kind: 'overloads', name, callables: [member.maker!] }
  recordMember(context, name, member)
  return bareMember(context, type as ClassType, member, name)
}

export function* namesOfEnum({ checker }: Context, type: Type, onlyMembers = false): Iterable<string> {
  if (type.kind === 'enum') yield* new Set([...type.members.keys(), ...(onlyMembers ? [] : ['values', 'parse'])])
  if (isDataEnum(type)) for (const { name } of variantsOf(checker, type).members) yield name
}

/** In an enum's own methods, its members need no prefix. */
export function memberInScope(context: Context, name: Name): Term | undefined {
  const owner = enclosing(context.scope, (scope) => (scope.class?.enumDeclaration ? scope.class : undefined))
  const type = owner?.companionOf ?? owner
  if (type?.kind !== 'enum') return type && memberOfEnum(context, type, name)
  const member = type.members.get(name.text)
  if (member) recordName(context, name, { kind: 'enumMember', type, name: name.text })
  return member ? constant(type, member.value, name) : memberOfEnum(context, type, name)
}

/** For an unknown name that one of the file's enums has as a member. */
export function helpWithPrefix(unit: Unit | undefined, name: Name): Details | undefined {
  const owner = unit?.parsed.statements.find(
    (node): node is EnumDeclaration =>
      node.kind === 'enum' && node.members.some((each) => each.name.text === name.text),
  )
  const text = `${owner?.name.text}.${name.text}`
  return owner && replacement(`outside a case, a member needs its enum's name: write '${text}'`, name, text)
}

const isStaticOf = ({ methods }: EnumDeclaration, { text }: Name): boolean =>
  methods.some((member) =>
    (member.kind === 'variables' ? member.declarators : [member]).some(({ name }) => name.text === text),
  )

export function refuseMember(context: Context, enumName: string, name: Name, members: Iterable<string>): Expression {
  if (name.text === '') return invalid(name)
  return error(
    context,
    name,
    `${enumName} has no member '${name.text}'`,
    didYouMean(context, name.text, name, () => members),
  )
}

/** `Result.Ok`, where the enum is a pattern whose arguments are left to the context and to the member's fields. */
export function memberOfPattern(context: Context, { object, name, ...node }: NodeOf<'member'>): Value | undefined {
  if ((object.kind !== 'name' && object.kind !== 'member') || object.arguments) return undefined
  const found = meaningOfName(context, object)
  const template = found?.kind === 'class' ? found.template : undefined
  const declaration = template?.declaration.ofEnum
  if (!template || !declaration?.patternParameters || isStaticOf(declaration, name)) return undefined
  recordQualifier(context, moduleBefore(object))
  recordName(context, object.name, { kind: 'pattern', template })
  if (!name.file.library)
    context.checker.index?.members.push({ span: name, type: ERROR, isStatic: true, pattern: declaration, context })
  const member = declaration.members.find((each) => each.name.text === name.text)
  if (!member)
    return refuseMember(
      context,
      declaration.name.text,
      name,
      declaration.members.map((each) => each.name.text),
    )
  const { patternParameters } = declaration
  const maker = { ...makerOf(declaration, member), patternParameters }
  const callable = newCallable(contextOf(context.checker, template), maker)
  return { kind: 'enumMember', template, name, callable, context, span: node }
}

export function callMemberOfPattern(context: Context, member: PendingOf<'enumMember'>, node: NodeOf<'call'>): Value {
  const { name, callable } = member
  const request = { span: node, name: name.text, nameSpan: name, syntax: node.arguments, arguments: [] }
  const written = evaluateArguments(context, node.arguments, [callable], request)
  if (!written || node.damaged) return invalid(node)
  return { ...member, request: { ...request, arguments: written }, span: node }
}

/** Members nest, and each level is asked for its type several times. */
const inferred = new WeakMap<Callable, Type | undefined>()

/** The instance that the member's arguments ask for. With `insist`, it is a mistake if they do not tell. */
export function inferEnum(member: PendingOf<'enumMember'>, insist = false): Type | undefined {
  const { callable } = member
  if (!inferred.has(callable) || (insist && !inferred.get(callable)))
    inferred.set(callable, inferAfresh(member, insist))
  return inferred.get(callable)
}

function inferAfresh({ context, template, callable, request, span }: PendingOf<'enumMember'>, insist: boolean) {
  const inference = startInference(context, callable)
  const written = request?.arguments ?? []
  const binding = bindArguments(shapeOf(context.checker, callable), written)
  for (const [index, slot] of 'problem' in binding ? [] : binding.slots.entries()) {
    const { value, spread } = written[index]
    if (!spread) matchValue(inference, callable.declaration!.parameters[slot].type, value)
  }
  settleInference(inference, insist)
  const { pattern, values } = inference
  const unknown = pattern.parameters.find((each, slot) => !values[slot] && !each.default)
  if (!unknown) {
    const complete = completePatternValues(context, pattern, values, span)
    return complete && instantiateClass(context, template, complete, span)
  }
  const itself = enclosing(context.scope, (scope) =>
    scope.class?.pattern?.template === template ? scope.class : undefined,
  )
  if (itself || !insist) return itself
  const { text } = template.declaration.name
  const help = advice(`declare the type that is expected, or write it, as in '${text}<…>.${callable.name}'`)
  return error(context, span, `cannot infer the pattern argument '${unknown.name.text}' of '${text}'`, help).type
}

export const isInstanceFor = ({ template }: PendingOf<'enumMember'>, type: Type): boolean =>
  type.kind === 'class' && type.pattern?.template === template

export function convertMember({ context, name, request, span }: PendingOf<'enumMember'>, type: Type): Expression {
  const term = memberOfEnum(context, type, name)!
  if (!request) return settleValue(context, asValue(context, term, span))
  return term.kind === 'overloads' ? callProcedures(context, term.callables, request) : refuseCall(context, name)
}

const refuseCall = (context: Context, name: Name): Expression =>
  error(context, name, `'${name.text}' has no fields, so it is not called`, advice('leave out the parentheses'))

/** `new Shape.Circle(1)` is `Shape.Circle(1)` on the heap. */
export function newMember(context: Context, node: NodeOf<'new'>): Expression {
  const { type, member, arguments: written, isCalled, file, start, end } = node
  let object: Node = { ...type, kind: 'type', type }
  // A pattern's arguments are inferred only after its bare name.
  if (type.kind === 'named' && !type.arguments) {
    const { module } = type
    object = module
      ? { ...type, kind: 'member', object: { ...module, kind: 'name', name: module } }
      : { ...type, kind: 'name' }
  }
  const callee: Node = { kind: 'member', object, name: member!, file, start, end }
  const value = checkValue(context, isCalled ? { kind: 'call', callee, arguments: written, file, start, end } : callee)
  if (value.type === ERROR || isAnyEnum(value.type)) return consume(context, value, value.type, 'the value')
  return error(context, member!, `after 'new', a '.' can only name a member of an enum`, advice("write 'new T(…)'"))
}
