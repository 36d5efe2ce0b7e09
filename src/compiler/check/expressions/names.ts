/** What a name, or a name after a dot, stands for: a value, a type, or procedures to call. */
import type { Span } from '../../../source/source.js'
import type { Expression as Node, ExpressionOf as NodeOf, Name, PatternArgument, TypeNode } from '../../syntax/tree.js'
import { spendOnText } from '../budget.js'
import { methodsFor } from '../calls/overloads.js'
import { memberInScope, memberOfEnum, memberOfPattern } from '../data/members.js'
import { testedObjectOf } from '../data/optional-operators.js'
import { UNWRAPPING } from '../data/optionals.js'
import { resolveVariable } from '../declarations/globals.js'
import { isUnsettled } from '../declarations/measure.js'
import { checkAccess, findMember, type MemberOfClass } from '../declarations/members.js'
import { isTemplate } from '../declarations/signatures.js'
import { evaluateUnused, useAfter } from '../declarations/statics.js'
import { libraryMethods } from '../declarations/top-level.js'
import { resolveType, typeOfSymbol } from '../declarations/types.js'
import { recordName } from '../editor/index.js'
import { constant, fieldOf, read, sequence } from '../model/build.js'
import { derivesFrom, isInterface } from '../model/classes.js'
import type { Expression, Variable } from '../model/program.js'
import { BUILT_IN_TYPES, ERROR, highestOf, isSequence, lowestOf, type Type } from '../model/types.js'
import { classOf, hasVariants, isOptional } from '../model/variants.js'
import { lookUpInModule, recordModule, refuseModule } from '../modules.js'
import { advice, error, invalid } from '../report.js'
import { lookUp, noteUse, receiverOf, reportUnknown, type Found } from '../scope.js'
import type { Callable, Context, ModuleSymbol, VariableSymbol } from '../state.js'
import { settleValue } from './conversions.js'
import { evaluateExpression } from './expression.js'
import { QUAD_INFINITY, QUAD_SIGN } from './float-bits.js'
import { dereferenceAll } from './pointers.js'
import { reportNoMember } from './unknown-members.js'
import type { Value } from './value.js'

/** Procedures that a call chooses among. */
export interface Overloads {
  kind: 'overloads'
  name: Name
  callables: Callable[]
  patternArguments?: PatternArgument[]
  /** Gives the object for a method that is not static, if there is one. Using `this` is an act, so it waits for the choice. */
  receiver?: () => Expression
  /** The object that is written before the dot, which is evaluated even for a static method. */
  object?: Expression
  /** Reached through `base`. */
  direct?: boolean
  /** The library's methods for a string or an array, which take it as their first argument. */
  self?: Expression
}

export type Term =
  | Value
  | Overloads
  | { kind: 'typeName'; named: Type }
  | { kind: 'baseObject'; object: Expression; base: Type }
  | { kind: 'builtIn'; name: 'size' | 'toString'; object: Expression }
  | { kind: 'reflect'; member?: Name }
  | { kind: 'moduleName'; module: ModuleSymbol; name: Name }

export function evaluateTerm(context: Context, node: Node): Term {
  switch (node.kind) {
    case 'name':
      return evaluateName(context, node)
    case 'member':
      return evaluateMember(context, node)
    case 'type':
      return typeName(resolveType(context, node.type), node)
    case 'this':
    case 'base': {
      const receiver = receiverOf(context)
      if (!receiver) return error(context, node, `'${node.kind}' can only be used in a method that is not static`)
      const object = useVariable(context, receiver, node)
      if (node.kind === 'this' || receiver.type.kind !== 'class') return object
      const { interfaces, name, damaged } = receiver.type
      const base = receiver.type.base ?? (interfaces.length === 1 ? interfaces[0] : undefined)
      return base
        ? { kind: 'baseObject', object, base }
        : damaged
          ? invalid(node)
          : error(
              context,
              node,
              `'${name}' has no base class`,
              interfaces.length > 0 ? advice(`name the interface, as in '${interfaces[0].name}.method()'`) : {},
            )
    }
    default:
      return evaluateExpression(context, node)
  }
}

const typeName = (named: Type, span: Span): Term => (named === ERROR ? invalid(span) : { kind: 'typeName', named })

export function asValue(context: Context, term: Term, span: Span): Value {
  switch (term.kind) {
    case 'typeName':
      return error(
        context,
        span,
        `'${term.named.name}' is a type, not a value`,
        term.named.kind === 'class' && !hasVariants(term.named)
          ? advice(`make an object with '${term.named.name}(…)'`)
          : {},
      )
    case 'baseObject':
      return error(context, span, "'base' can only be used before a dot, as in 'base.method()'")
    case 'moduleName':
      return refuseModule(context, term.name, 'value')
    case 'reflect':
      return error(context, span, "'Reflect' can only be called, as in 'Reflect.parameters(f)'")
    case 'builtIn':
      return error(context, span, `'${term.name}' is a method`, advice(`call it: '${term.name}()'`))
    case 'overloads': {
      const { name, patternArguments } = term
      const callables = term.self
        ? []
        : term.callables.filter(({ owner, declaration }) => !owner || declaration?.isStatic)
      const value: Value = { kind: 'procedureName', name, callables, patternArguments, span }
      const effects = term.object ? evaluateUnused(term.object) : []
      const isOnly = callables.length === 1 && !isTemplate(callables[0])
      if (isOnly && effects.length > 0) return sequence(effects, settleValue(context, value), span)
      if (callables.length > 0) return value
      const object = term.receiver?.()
      if (object) return { ...value, callables: term.callables, bound: { object, direct: term.direct, context } }
      return error(
        context,
        span,
        `'${name.text}' is a method${term.self ? ` of ${term.self.type.name}, so it is no value` : ', and there is no object here to bind it to'}`,
        advice(`call it, or wrap the call in a lambda: '() => ….${name.text}()'`),
      )
    }
    default:
      return term
  }
}

export function useVariable(context: Context, variable: Variable, span: Span): Expression {
  if (variable.constant) return { ...variable.constant, span, constantOf: variable }
  noteUse(context, variable)
  return read(variable, span)
}

function useSymbol(context: Context, symbol: VariableSymbol, name: Name): Expression {
  const variable = resolveVariable(context, symbol, name)
  recordName(context, name, { kind: 'variable', variable })
  return useVariable(context, variable, name)
}

function evaluateName(context: Context, node: NodeOf<'name'>): Term {
  const { name } = node
  const found = lookUp(context, name)
  const own = !found && memberInScope(context, name)
  if (own) return own
  if (!found) {
    const builtIn = BUILT_IN_TYPES.get(name.text)
    if (builtIn) return { kind: 'typeName', named: builtIn }
    return name.text === 'Reflect' ? { kind: 'reflect' } : reportUnknown(context, name, 'name')
  }
  return termOf(context, found, node)
}

function termOf(context: Context, found: Found, node: NodeOf<'name' | 'member'>): Term {
  const { name, arguments: patternArguments } = node
  switch (found.kind) {
    case 'module':
      recordModule(context, name, found)
      return patternArguments ? refusePatternArguments(context, node) : { kind: 'moduleName', module: found, name }
    case 'class':
    case 'type':
      return typeName(typeOfSymbol(context, found, name, patternArguments, node), node)
    case 'procedures':
      return { kind: 'overloads', name, callables: found.callables, patternArguments }
    case 'member': {
      const { receiver } = found
      return useMember(context, found.member, node, receiver && (() => useVariable(context, receiver, node)))
    }
    default:
      if (patternArguments) return refusePatternArguments(context, node)
      if (found.kind === 'variable') return useSymbol(context, found, name)
      spendOnText(context, found.value, node)
      return { ...found.value, span: node }
  }
}

const couldBeValue = (type: TypeNode | undefined): boolean =>
  !type ||
  (type.kind === 'named' && !BUILT_IN_TYPES.has(type.name.text)) ||
  (type.kind === 'array' && type.size !== undefined && couldBeValue(type.element))

/** The parser reads `a < b, c > (d)` as a call of a pattern. If `a` is a value, the file is read again with that known. */
function refusePatternArguments(context: Context, node: NodeOf<'name' | 'member'>): Expression {
  const { checker } = context
  const { name, arguments: written = [] } = node
  if ((written.length > 1 || written[0]?.label) && written.every(({ type }) => couldBeValue(type))) {
    const known = checker.comparisons.get(name.file.path) ?? new Set()
    checker.comparisons.set(name.file.path, known.add(name.start))
    checker.misread = true
  }
  return error(context, node, `'${name.text}' is not a pattern, so it takes no '<…>' arguments`)
}

function useMember(
  context: Context,
  member: MemberOfClass,
  node: NodeOf<'name' | 'member'>,
  receiver?: () => Expression,
): Term {
  const { name, arguments: patternArguments } = node
  if (member.kind === 'methods')
    return { kind: 'overloads', name, callables: member.callables, patternArguments, receiver }
  if (patternArguments) return refusePatternArguments(context, node)
  if (member.kind === 'static') {
    checkAccess(context, name, `'${name.text}'`, member.owner, member.symbol.visibility ?? 'public')
    return useSymbol(context, member.symbol, name)
  }
  const { field } = member
  recordName(context, name, { kind: 'field', field })
  checkAccess(context, name, `'${name.text}'`, field.owner, field.visibility)
  if (isUnsettled(field))
    return error(context, name, `'${name.text}' is defined in terms of itself`, advice('declare it with its type'))
  if (receiver) return fieldOf(receiver(), field, node)
  return error(
    context,
    name,
    `'${name.text}' is a field of each '${field.owner.name}' object, and there is no object here`,
  )
}

/** In a class that implements it, `Damageable.kill()` calls the interface's own body, as `base.kill()` does a base's. */
function seenFromInside(context: Context, term: Term, { name, object }: NodeOf<'member'>): Term {
  if (term.kind !== 'typeName' || !isInterface(term.named)) return term
  const [receiver, member] = [receiverOf(context), findMember(context, term.named, name.text)]
  if (!receiver || !derivesFrom(receiver.type, term.named) || member?.kind !== 'methods') return term
  if (member.callables.every(({ declaration }) => declaration?.isStatic)) return term
  return { kind: 'baseObject', object: useVariable(context, receiver, object), base: term.named }
}

function evaluateMember(context: Context, node: NodeOf<'member'>): Term {
  const { name } = node
  const pending = memberOfPattern(context, node)
  if (pending) return pending
  const before = testedObjectOf(context, node) ?? seenFromInside(context, evaluateTerm(context, node.object), node)
  if (before.kind === 'moduleName') {
    const found = lookUpInModule(context, before.module, name)
    return found ? termOf(context, found, node) : invalid(node)
  }
  if (before.kind === 'reflect' && !before.member) return { kind: 'reflect', member: name }
  const object =
    before.kind === 'typeName'
      ? undefined
      : before.kind === 'baseObject'
        ? before.object
        : dereferenceAll(settleValue(context, asValue(context, before, node.object)))
  const type = before.kind === 'typeName' ? before.named : before.kind === 'baseObject' ? before.base : object!.type
  if (type === ERROR) return invalid(node)
  if (!name.file.library) context.checker.index?.members.push({ span: name, type, isStatic: !object, context })
  if (name.text === '') return invalid(node)

  // A pattern may ask any value for its text.
  if (isOptional(type) && !(context.instantiation && name.text === 'toString'))
    return error(context, name, `${type.name} is an optional, so '.${name.text}' cannot be used on it`, UNWRAPPING)
  const owner = classOf(type)
  const member = owner && findMember(context, owner, name.text)
  if (member) {
    const term = useMember(context, member, node, object && (() => object))
    if (term.kind === 'overloads') return { ...term, object, direct: before.kind === 'baseObject' }
    return member.kind === 'static' && object ? useAfter(evaluateUnused(object), term as Expression) : term
  }
  if (!object) {
    const value = constantOfType(context, type, name) ?? memberOfEnum(context, type, name)
    return value && node.arguments
      ? refusePatternArguments(context, node)
      : (value ?? reportNoMember(context, type, name))
  }
  if (name.text === 'toString' || (name.text === 'size' && (isSequence(type) || type.kind === 'string'))) {
    return { kind: 'builtIn', name: name.text, object }
  }
  const callables = methodsFor(context, object, libraryMethods(context.checker, name.text))
  if (callables.length === 0) return reportNoMember(context, type, name, object)
  return { kind: 'overloads', name, callables, patternArguments: node.arguments, self: object }
}

/** An enum's member, or the `min` or `max` of a number type. */
function constantOfType(context: Context, type: Type, name: Name): Expression | undefined {
  if (type.kind === 'enum') {
    const member = type.members.get(name.text)
    if (member) recordName(context, name, { kind: 'enumMember', type, name: name.text })
    return member && constant(type, member.value, name)
  }
  if (name.text !== 'min' && name.text !== 'max') return undefined
  const highest = name.text === 'max'
  if (type.kind === 'integer') return constant(type, highest ? highestOf(type) : lowestOf(type), name)
  if (type.kind !== 'float') return undefined
  if (type.bits === 128) return constant(type, (QUAD_INFINITY - 1n) | (highest ? 0n : QUAD_SIGN), name)
  return constant(type, (highest ? 1 : -1) * (type.bits === 64 ? Number.MAX_VALUE : (2 - 2 ** -23) * 2 ** 127), name)
}
