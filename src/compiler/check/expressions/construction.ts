/** Making values: `T(…)`, `new`, anonymous classes, and what a variable starts as. */
import type { Span } from '../../../source/source.js'
import type { Argument, ExpressionOf as NodeOf } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { evaluateArguments, type WrittenArgument } from '../calls/arguments.js'
import { bindArguments } from '../calls/binder.js'
import { callProcedures, resolveCall, type CallRequest } from '../calls/call.js'
import { constructInferred, openClassOf } from '../calls/class-inference.js'
import { anyFits } from '../calls/overloads.js'
import { enumCanStartUnset, startOfEnum } from '../data/enums.js'
import { namesOfEnum, newMember } from '../data/members.js'
import { attributeWords } from '../declarations/attributes.js'
import { addMembers, checkClass, newClass } from '../declarations/classes.js'
import { resolveVariable } from '../declarations/globals.js'
import { requireInitial } from '../declarations/initials.js'
import { isUnsettled, measure } from '../declarations/measure.js'
import { allFields, ownFields, publicFields } from '../declarations/members.js'
import { findAbstractMethod } from '../declarations/overrides.js'
import { madeUpCallable, shapeOf, spellSignature } from '../declarations/signatures.js'
import { setSupertypes } from '../declarations/supertypes.js'
import { libraryProcedures } from '../declarations/top-level.js'
import { resolveType } from '../declarations/types.js'
import {
  addParameter,
  blank,
  byValue,
  constant,
  declare,
  evaluate,
  hiddenVariable,
  moved,
  newProcedure,
  read,
  sequence,
} from '../model/build.js'
import { INIT, lineageOf, supertypesOf, type ClassType, type Field } from '../model/classes.js'
import type { ArgumentStep, Expression } from '../model/program.js'
import { ERROR, pointerTo, same, startOf, VOID, type Type } from '../model/types.js'
import { hasVariants, isDataEnum, isOptional } from '../model/variants.js'
import { advice, declaredHere, error, invalid } from '../report.js'
import { asItStands } from '../scope.js'
import { contextOf, type Callable, type Checker, type Context } from '../state.js'
import { consume } from './conversions.js'
import { useVariable } from './names.js'
import { naturalType, rankValue } from './ranking.js'

/** Something to call whose parameters are fields. */
export function callableOfFields(
  type: ClassType,
  name: string,
  fields: Field[],
  hasDefault: (field: Field) => boolean,
  passing: 'either' | 'named' = 'either',
): Callable {
  const procedure = newProcedure(name, type.span, type.scope, { role: 'fields', owner: type })
  for (const field of fields) {
    const declaration = field.syntax?.declaration ?? { attributes: [] }
    const formerly = attributeWords(declaration, 'formerly')
    addParameter(procedure, field.name, field.span, byValue(field.type, field.name), {
      field,
      labels: [field.name, ...attributeWords(declaration, 'alias'), ...formerly],
      formerly,
      hasDefault: hasDefault(field),
      passing,
    })
  }
  return madeUpCallable(procedure)
}

/** The class's own `init`s, or those it inherits, or else the one that takes its public fields. */
export function initsOf(checker: Checker, type: ClassType): Callable[] {
  const declared = lineageOf(type).findLast(({ methods }) => methods.has(INIT))
  if (declared) return declared.methods.get(INIT)!
  if (type.fieldsInit) return [type.fieldsInit]
  measure(checker, type)
  const hasDefault = (field: Field): boolean =>
    type.form !== 'results' && (field.syntax?.declarator.value !== undefined || canStartUnset(checker, field.type))
  const fields = publicFields(checker, type)
  const init = callableOfFields(type, type.name, fields, hasDefault)
  // One that is made while a field's type is still being worked out serves that field's value alone.
  return [fields.some(isUnsettled) ? init : (type.fieldsInit ??= init)]
}

/** Whether a variable of the type can be declared with no value. */
export function canStartUnset(checker: Checker, type: Type): boolean {
  if (hasVariants(type)) return isOptional(type) || enumCanStartUnset(checker, type)
  if (type.kind === 'fixed') return canStartUnset(checker, type.element)
  if (type.kind !== 'class') return true
  if (type.form === 'results') {
    const types = new Set(ownFields(checker, type).map((field) => field.type))
    spend(contextOf(checker, type), type.span, COSTS.node)
    return [...types].every((each) => canStartUnset(checker, each))
  }
  return (
    !findAbstractMethod(checker, type) &&
    initsOf(checker, type).some((init) => !('problem' in bindArguments(shapeOf(checker, init), [])))
  )
}

export function initialValueOf(context: Context, type: Type, span: Span): Expression {
  if (type.kind === 'fixed') {
    const filler = initialValueOf(context, type.element, span)
    return filler.kind === 'blank' ? blank(type, span) : { kind: 'array', type, elements: [], filler, span }
  }
  if (type.kind === 'enum' && startOf(type) !== 0n) return constant(type, startOf(type), span)
  if (hasVariants(type)) return isOptional(type) ? blank(type, span) : startOfEnum(context, type, span)
  if (type.kind !== 'class') return blank(type, span)
  if (type.form !== 'results')
    return construct(context, type, { span, name: type.name, arguments: [], unwritten: true })
  return resultsOf(
    context,
    type,
    ownFields(context.checker, type).map((field) => initialValueOf(context, field.type, span)),
    span,
  )
}

export function resultsOf(context: Context, type: ClassType, values: Expression[], span: Span): Expression {
  const { checker } = context
  spend(context, span, COSTS.call + values.length * COSTS.field)
  const steps = values.map((value, slot): ArgumentStep => ({ kind: 'argument', slot, value }))
  return {
    kind: 'construct',
    type,
    init: initsOf(checker, type)[0].instances.get('')!,
    arguments: { steps, defaulted: [] },
    span,
  }
}

export function constructResults(
  context: Context,
  type: ClassType,
  written: WrittenArgument[],
  span: Span,
): Expression {
  return construct(context, type, { span, name: type.name, arguments: written })
}

function construct(context: Context, type: ClassType, request: CallRequest): Expression {
  const { checker } = context
  const { span } = request
  if (type.damaged) return invalid(span)
  if (type.isInterface) {
    const help = advice(`make an object of a class that implements it, and hold it by '${type.name}@'`)
    return error(context, span, `'${type.name}' is an interface, so it cannot be made`, help)
  }
  const abstract = findAbstractMethod(checker, type)
  if (abstract) {
    const details = {
      ...declaredHere(abstract.name, abstract.span),
      ...advice(
        abstract.owner?.isInterface
          ? `'${abstract.owner.name}' asks for '${spellSignature(abstract)}': give the class that method`
          : `give '${abstract.name}' a body, or make an object of a derived class`,
      ),
    }
    return error(
      context,
      span,
      `'${type.name}' is abstract, so it cannot be made: its method '${abstract.name}' has no body`,
      details,
    )
  }
  const call = resolveCall(context, initsOf(checker, type), request)
  if (!call) return invalid(span)
  const given = new Set(
    call.arguments.steps.flatMap((step) =>
      step.kind === 'argument' ? [call.procedure.parameters[step.slot].field] : [],
    ),
  )
  const fields = allFields(checker, type)
  spend(context, span, fields.length * COSTS.field)
  for (const field of fields) if (!given.has(field)) requireInitial(checker, field)
  // A pattern can name an anonymous class, far from the variables that its objects hold.
  for (const each of lineageOf(type)) {
    if (each.form !== 'anonymous' || (each === type && context.procedure === type.enclosing)) continue
    checker.finalChecks.push(() => {
      if (each.captures.length > 0)
        error(context, span, `${each.name} uses the variables around it, so it can be made only where it is written`)
    })
  }
  return { kind: 'construct', type, init: call.procedure, arguments: call.arguments, span }
}

const isOnePlainValue = ([only, second]: WrittenArgument[]): boolean =>
  only !== undefined && !second && only.label === undefined && !only.spread && !only.before

/** `T(…)` for a class, once the arguments have been evaluated. */
export function constructFrom(context: Context, type: ClassType, request: CallRequest): Expression {
  const { arguments: written, span } = request
  if (written.length === 0 && type.form === 'results') return initialValueOf(context, type, span)
  const given = isOnePlainValue(written) ? naturalType(context, written[0].value) : undefined
  const isCopy = given && same(given, type) && !anyFits(context, initsOf(context.checker, type), request)
  return isCopy
    ? asFresh(context, consume(context, written[0].value, type, 'the value'))
    : construct(context, type, request)
}

/** `T(…)`, for any `T`. */
export function constructValue(
  context: Context,
  type: Type,
  nodes: Argument[],
  span: Span,
  damaged = false,
): Expression {
  const { checker } = context
  const hasInits = type.kind === 'class' && !hasVariants(type)
  const candidates = hasInits
    ? initsOf(checker, type)
    : type.kind === 'array'
      ? ['filledArray', 'initialArray'].flatMap((name) => libraryProcedures(checker, name))
      : []
  const request = { span, name: type.name, syntax: nodes, arguments: [] }
  const written = evaluateArguments(context, nodes, candidates, request)
  if (!written || damaged || type === ERROR) return invalid(span)
  if (type === VOID) return error(context, span, "'void' has no values")
  if (hasInits) return constructFrom(context, type, { ...request, arguments: written })
  const [only] = written
  const isOneValue = isOnePlainValue(written)
  if (written.length === 0) return initialValueOf(context, type, span)
  if (type.kind === 'array' && !(isOneValue && rankValue(context, only.value, type) !== undefined)) {
    const hasFill = written.length > 1 || (only.label ?? 'size') !== 'size'
    const signature = `${type.name}(int size, ${type.element.name} fill := zero)`
    return callProcedures(context, [candidates[hasFill ? 0 : 1]], {
      ...request,
      arguments: written,
      patternValues: [{ type: type.element }],
      signature,
    })
  }
  if (type.kind === 'fixed' && written.length === 1 && only.label === 'fill') {
    const variable = hiddenVariable(context.procedure, span, type.element)
    const filler = consume(context, read(variable), type.element, 'the fill')
    return sequence(
      [declare(variable, consume(context, only.value, type.element, "argument 'fill'"))],
      { kind: 'array', type, elements: [], filler, span },
      span,
    )
  }
  if (isOneValue) return asFresh(context, consume(context, only.value, type, 'the value'))
  const help = isDataEnum(type)
    ? advice(`name the member to make, as in '${type.name}.${[...namesOfEnum(context, type)][0]}'`)
    : {}
  return error(context, span, `'${type.name}(…)' takes one value, with no label`, help)
}

function asFresh(context: Context, value: Expression): Expression {
  const variable = hiddenVariable(context.procedure, value.span, value.type)
  return value.kind === 'constant' || value.type === ERROR
    ? value
    : sequence([declare(variable, value)], moved(variable), value.span)
}

const onHeap = (value: Expression, span: Span): Expression =>
  value.type === ERROR ? value : { kind: 'new', type: pointerTo('owner', value.type), value, span }

export function checkNew(context: Context, node: NodeOf<'new'>): Expression {
  if (node.member) return onHeap(newMember(context, node), node)
  const open = openClassOf(context, node.type)
  if (open) return onHeap(constructInferred(context, open, node.arguments, node), node)
  return onHeap(constructValue(context, resolveType(context, node.type), node.arguments, node), node)
}

export function checkAnonymousClass(context: Context, node: NodeOf<'anonymous'>): Expression {
  const type = newClass(asItStands(context), 'anonymous class', node.base, 'anonymous')
  type.enclosing = context.procedure
  setSupertypes(context, type, [node.base])
  for (const { name } of supertypesOf(type)) type.name = `anonymous ${name}`
  addMembers(context.checker, type, node.members)
  const value = constructValue(context, type, node.arguments, node)
  checkClass(context.checker, type, true)
  // This is the class's place, so its static fields are set here if they have not been.
  for (const symbol of [...type.statics.values()].reverse()) {
    const use = useVariable(context, resolveVariable(context, symbol, node), node)
    if (value.kind === 'construct') value.arguments.steps.unshift({ kind: 'prepare', statement: evaluate(use) })
  }
  return onHeap(value, node)
}
