/** Resolving a call: the overload, its instance, and its arguments in their slots. */
import type { Span } from '../../../source/source.js'
import type { Argument, PatternArgument } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { requireProcedure } from '../declarations/bodies.js'
import { requireDefault } from '../declarations/initials.js'
import { checkAccess, methodsNamed } from '../declarations/members.js'
import { isAbstractMethod } from '../declarations/overrides.js'
import { completePatternValues, type PartialValues } from '../declarations/patterns.js'
import { isTemplate, patternInstance, plainInstance } from '../declarations/signatures.js'
import { libraryProcedures } from '../declarations/top-level.js'
import { recordName, type EditorIndex } from '../editor/index.js'
import { partFromCall } from '../expressions/parts.js'
import { libraryMethod } from '../expressions/collections.js'
import { isInError, type Value } from '../expressions/value.js'
import { evaluate, sequence } from '../model/build.js'
import { libraryPatternOf, lineageOf, patternTypesOf, type ClassType } from '../model/classes.js'
import type { BoundArguments, Expression, Procedure } from '../model/program.js'
import { classOf } from '../model/variants.js'
import { error, invalid } from '../report.js'
import type { Callable, Context, Origin } from '../state.js'
import { warnOfNarrowSum } from '../warnings/habits.js'
import { argumentOf, type WrittenArgument } from './arguments.js'
import { FORWARDED } from './binder.js'
import { forwardingInstance, forwardingOrigin, isWrittenIn } from './forwarding.js'
import { matchLambdaResult, settleInference } from './inference.js'
import { expandIntrinsic } from './intrinsics.js'
import { allArguments, chooseOverload, type Attempt } from './overloads.js'
import { passArguments } from './passing.js'
import { signatureNotes } from './problems.js'

export interface CallRequest {
  span: Span
  /** How messages name what is called. */
  name: string
  nameSpan?: Span
  arguments: WrittenArgument[]
  /** The arguments as written, for a call that the program itself makes. */
  syntax?: Argument[]
  patternArguments?: PatternArgument[]
  patternValues?: PartialValues
  /** The receiver of one of the library's methods. */
  self?: Expression
  /** Shown instead of the callee's own signature. */
  signature?: string
  /** An `init` that is called because no value, or no delegation, is written. */
  unwritten?: boolean
  /** The outermost call, if this one forwards `...`. */
  origin?: Origin
  recorded?: EditorIndex['calls'][number]
}

export interface ResolvedCall {
  procedure: Procedure
  arguments: BoundArguments
}

export function resolveCall(context: Context, all: Callable[], request: CallRequest): ResolvedCall | undefined {
  const { checker } = context
  const { seed } = checker
  const number = request.arguments.find(({ value }) => value.kind === 'number')
  checker.seed = number && all.some(isTemplate) ? number.value : undefined
  const resolved = resolveAmong(context, all, request)
  checker.seed = seed
  return resolved
}

function resolveAmong(context: Context, all: Callable[], request: CallRequest): ResolvedCall | undefined {
  const { checker } = context
  const { span, nameSpan, name } = request
  if (request.syntax?.some(({ kind }) => kind === 'forward')) request.origin = forwardingOrigin(context)
  const candidates = request.patternArguments ? all.filter(({ declaration }) => declaration?.patternParameters) : all
  if (candidates.length === 0)
    return void error(context, span, `'${name}' is not a pattern, so it takes no '<…>' arguments`)
  const found = chooseOverload(context, candidates, request)
  const procedure = found && instantiate(context, found, request)
  if (!found || !procedure) return undefined

  const { callable, binding } = found
  const written = allArguments(request)
  let carrier = callable.declaration?.parameters.length ?? 0
  const slots = binding.slots.map((slot, index) =>
    slot === FORWARDED && !isWrittenIn(written[index].value) ? carrier++ : slot,
  )
  spend(context, span, COSTS.call + procedure.parameters.length * COSTS.node)
  if (callable.owner)
    checkAccess(
      context,
      nameSpan ?? span,
      procedure.role === 'init' ? "this 'init'" : `'${name}'`,
      callable.owner,
      callable.visibility,
    )
  if (nameSpan) recordName(context, nameSpan, { kind: 'procedure', procedure })
  if (request.recorded) {
    request.recorded.chosen = procedure
    request.recorded.slots = new Map(
      written.flatMap(({ syntax }, index) => (syntax && binding.slots[index] >= 0 ? [[syntax, slots[index]]] : [])),
    )
  }
  requireProcedure(checker, procedure)
  prepareToHandOver(context, procedure)
  for (const slot of procedure.role === 'fields' ? [] : binding.defaulted) {
    requireDefault(checker, procedure, slot)
    const handed = procedure.parameters[slot].default?.procedure.parameters.length ?? slot
    spend(context, span, handed * COSTS.handedToDefault + (handed > 0 ? COSTS.field : 0))
  }

  const reported = checker.diagnostics.length
  const steps = passArguments(context, procedure, name, written, slots, binding.defaulted, span)
  for (const diagnostic of checker.diagnostics.slice(reported)) {
    if (diagnostic.message.startsWith('argument ') && !diagnostic.notes?.length)
      diagnostic.notes = signatureNotes([callable], request)
  }
  const hidden = request.self ? 1 : 0
  const map = written.flatMap(({ label }, index) =>
    slots[index] >= hidden ? [{ label, slot: slots[index] - hidden }] : [],
  )
  return {
    procedure,
    arguments: { steps, defaulted: binding.defaulted, hasSelf: hidden > 0, written: request.syntax && map },
  }
}

/** Lowering may take the value that a map's `get` or `find` gives out of the map, and must then find its slot. */
function prepareToHandOver(context: Context, { owner, name }: Procedure): void {
  if (!owner || owner.slotIfAny || libraryPatternOf(owner) !== 'Map' || !/\.(get|find)$/.test(name)) return
  if (['string', 'array', 'fixed', 'class'].includes(patternTypesOf(owner)[1].kind))
    owner.slotIfAny = libraryMethod(context, owner, 'slotIfAny')
}

function instantiate(
  context: Context,
  { callable, binding, inference }: Attempt,
  request: CallRequest,
): Procedure | undefined {
  if (!isTemplate(callable) || !inference) return plainInstance(context.checker, callable)
  const { span } = request
  const written = allArguments(request)
  const { parameters, forwards } = callable.declaration!
  for (const [index, slot] of binding.slots.entries())
    if (slot >= 0) matchLambdaResult(inference, parameters[slot].type, written[index].value)
  settleInference(inference, true)
  if (written.some(({ value }) => isInError(value))) return undefined
  const values = completePatternValues(context, inference.pattern, inference.values, span)
  if (!values || !forwards) return values && patternInstance(context, callable, values, span)
  const forwarded = written.filter((_, index) => binding.slots[index] === FORWARDED)
  return forwardingInstance(context, callable, values, forwarded, request.origin ?? { span, context }, span)
}

/** `receiver` gives the object, should the chosen procedure need one. A `direct` call does not go by its run-time class. */
export function callProcedures(
  context: Context,
  candidates: Callable[],
  request: CallRequest,
  receiver?: () => Expression,
  direct = false,
): Expression {
  const { span, name } = request
  const resolved = resolveCall(context, candidates, request)
  if (!resolved) return invalid(span)
  const { procedure: callee } = resolved
  const call: Expression = { kind: 'call', type: callee.result, callee, direct, arguments: resolved.arguments, span }
  if (name === 'sum' && request.self && request.nameSpan) warnOfNarrowSum(context, span, request.nameSpan, call.type)
  if (callee.role === 'intrinsic') return expandIntrinsic(context, call)
  if (!callee.receiver) return callee.givesPlace ? partFromCall(context, call) : call
  if (!receiver)
    return error(
      context,
      request.nameSpan ?? span,
      `'${name}' is a method of each '${callee.owner!.name}' object, and there is no object here`,
    )
  if (direct && isAbstractMethod(callee.callable!))
    return error(context, request.nameSpan ?? span, `'${callee.name}' is abstract, so there is no body to call`)
  call.receiver = receiver()
  context.checker.possibleWrites.push({ context, place: call.receiver, method: callee })
  return callee.givesPlace ? partFromCall(context, call) : call
}

export function callMethod(
  context: Context,
  object: Expression,
  candidates: Callable[],
  request: CallRequest,
): Expression {
  const call = callProcedures(context, candidates, request, () => object)
  return call.kind === 'call' && !call.receiver ? sequence([evaluate(object)], call, request.span) : call
}

/** Calls a method on the compiler's own behalf. */
export function callMethodNamed(
  context: Context,
  object: Expression,
  name: string,
  values: Value[],
  span: Span,
): Expression {
  const owner = classOf(object.type)
  if (!owner) return invalid(span)
  const nameSpan = owner.span.file.library ? owner.span : undefined
  return callMethod(context, object, methodsNamed(context.checker, owner, name), {
    span,
    name,
    nameSpan,
    arguments: values.map(argumentOf),
  })
}

/** Calls a method that the library's map or set has, even on an object whose class has its own of that name. */
export function callCollectionMethod(context: Context, object: Expression, name: string, values: Value[]): Expression {
  const [collection] = lineageOf(object.type as ClassType)
  const request = { span: object.span, name, nameSpan: collection.span, arguments: values.map(argumentOf) }
  return callMethod(context, object, methodsNamed(context.checker, collection, name), request)
}

/** Calls a procedure of the library, private or not, on the compiler's own behalf. */
export function callLibrary(context: Context, name: string, values: Value[], span: Span): Expression {
  return callProcedures(context, libraryProcedures(context.checker, name), {
    span,
    name,
    arguments: values.map(argumentOf),
  })
}
