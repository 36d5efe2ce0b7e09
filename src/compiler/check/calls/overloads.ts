/** Choosing among overloads. */
import type { Span } from '../../../source/source.js'
import type { TypeNode } from '../../syntax/tree.js'
import { isAccessible } from '../declarations/members.js'
import { bindPatternArguments } from '../declarations/patterns.js'
import { isTemplate, patternOf, plainInstance, shapeOf } from '../declarations/signatures.js'
import { resolveParameterType } from '../declarations/types.js'
import { isChangeable } from '../expressions/places.js'
import { naturalType, rankValue, type Rank } from '../expressions/ranking.js'
import { isInError } from '../expressions/value.js'
import { distanceToBase, libraryPatternOf, patternTypesOf } from '../model/classes.js'
import type { Expression } from '../model/program.js'
import { arrayOf, ERROR, isSequence, same, type ProcParameter } from '../model/types.js'
import type { Callable, Context } from '../state.js'
import { argumentOf, type WrittenArgument } from './arguments.js'
import { bindArguments, FORWARDED, type Binding, type BindingProblem } from './binder.js'
import type { CallRequest } from './call.js'
import {
  inferredContext,
  matchType,
  matchValue,
  mentionsUnknown,
  settleInference,
  startInference,
  type Inference,
} from './inference.js'
import { reportAmbiguity, reportBindingProblems, reportNoFittingTypes } from './problems.js'

/** A candidate whose labels and count fit. Its slots count a method's `self`, which is its first argument. */
export interface Attempt {
  callable: Callable
  binding: Binding
  inference?: Inference
}

/** What an argument is passed as. Absent where the type still depends on a lambda's result. */
type Target = (ProcParameter & { takesText?: boolean }) | undefined

export const allArguments = ({ self, arguments: written }: CallRequest): WrittenArgument[] =>
  self ? [argumentOf(self), ...written] : written

function bind({ checker }: Context, callable: Callable, request: CallRequest): Binding | BindingProblem {
  const shape = shapeOf(checker, callable)
  const binding = bindArguments(
    request.self ? shape.slice(1) : shape,
    request.arguments,
    callable.declaration?.forwards !== undefined,
  )
  if (!request.self || 'problem' in binding) return binding
  const shifted = (slots: number[]): number[] => slots.map((slot) => (slot === FORWARDED ? slot : slot + 1))
  return { slots: [0, ...shifted(binding.slots)], defaulted: shifted(binding.defaulted) }
}

export function matchArgument(
  inference: Inference,
  parameter: { type: TypeNode; isConst: boolean },
  { value, spread, labelType }: WrittenArgument,
): void {
  const whole = spread ? naturalType(inference.context, value) : undefined
  if (labelType) matchType(inference, parameter.type, labelType)
  else if (!spread) matchValue(inference, parameter.type, value, parameter.isConst)
  else if (whole && isSequence(whole)) matchType(inference, parameter.type, whole.element)
  else if (whole?.kind === 'class') matchType(inference, parameter.type, patternTypesOf(whole)[1])
}

function attempt(context: Context, callable: Callable, binding: Binding, request: CallRequest): Attempt | undefined {
  if (!isTemplate(callable)) return { callable, binding }
  const { patternArguments, patternValues, span } = request
  const known = patternArguments
    ? bindPatternArguments(context, patternOf(callable), patternArguments, span, true)
    : (patternValues ?? [])
  if (!known) return undefined
  const inference = startInference(context, callable, known)
  for (const [index, argument] of allArguments(request).entries()) {
    const parameter = callable.declaration!.parameters[binding.slots[index]]
    if (parameter) matchArgument(inference, parameter, argument)
  }
  settleInference(inference)
  return { callable, binding, inference }
}

export function targetOf(context: Context, { callable, inference }: Attempt, slot: number): Target {
  if (!inference) {
    const parameter = plainInstance(context.checker, callable).parameters[slot]
    const { argumentType: type, isReference, isConst, takesText } = parameter
    return { type, isReference, isConst, takesText }
  }
  const { type, isConst } = callable.declaration!.parameters[slot]
  return mentionsUnknown(inference, type) ? undefined : resolveParameterType(inferredContext(inference), type, isConst)
}

/** Worse than any conversion, so that a parameter that takes anything loses to one that asks for the type. */
const ANYTHING = 10_000

export function rankArgument(context: Context, found: Attempt, argument: WrittenArgument, index: number): Rank {
  const slot = found.binding.slots[index]
  if (slot === FORWARDED) return ANYTHING
  const { value, labelType, spread, forwarded } = argument
  const target = targetOf(context, found, slot)
  if (!target) return ['lambda', 'procedureName', 'open', 'arrayLiteral'].includes(value.kind) ? 0 : undefined
  const { type } = target
  if (labelType && labelType !== ERROR && !same(labelType, type)) return undefined
  if (target.takesText) return ANYTHING
  const given = naturalType(context, value)
  if (spread === 'map') {
    const isMap = given?.kind === 'class' && libraryPatternOf(given) === 'Map'
    return value.kind === 'mapLiteral' || (isMap && same(patternTypesOf(given)[1], type)) ? 0 : undefined
  }
  if (spread) return given?.kind === 'fixed' && same(given.element, type) ? 0 : rankValue(context, value, arrayOf(type))
  if (!target.isReference) return rankValue(context, value, type)
  const distance = given && distanceToBase(given, type)
  const changeable = forwarded?.changeable ?? isChangeable(context, value)
  if (!target.isConst) return changeable ? distance : undefined
  const rank = distance ?? rankValue(context, value, type)
  // Of `T&` and `const T&`, a variable prefers the first.
  return rank === undefined ? rank : rank + (changeable && distance !== undefined ? 0.01 : 0)
}

function rankAll(context: Context, found: Attempt, request: CallRequest): number[] | undefined {
  const ranks: number[] = []
  for (const [index, argument] of allArguments(request).entries()) {
    const rank = rankArgument(context, found, argument, index)
    if (rank === undefined) return undefined
    ranks.push(rank)
  }
  return ranks
}

function attemptsOf(
  context: Context,
  candidates: Callable[],
  request: CallRequest,
): { attempts: Attempt[]; problems: BindingProblem[] } | undefined {
  const attempts: Attempt[] = []
  const problems: BindingProblem[] = []
  for (const callable of candidates) {
    const binding = bind(context, callable, request)
    if ('problem' in binding) {
      problems.push(binding)
      continue
    }
    const found = attempt(context, callable, binding, request)
    if (!found) return undefined
    attempts.push(found)
  }
  return { attempts, problems }
}

export function anyFits(context: Context, candidates: Callable[], request: CallRequest): boolean {
  return attemptsOf(context, candidates, request)?.attempts.some((found) => rankAll(context, found, request)) ?? false
}

/** Those of the library's methods that are for this object. */
export function methodsFor(context: Context, self: Expression, methods: Callable[]): Callable[] {
  return methods.filter((callable) => {
    const found = attempt(
      context,
      callable,
      { slots: [0], defaulted: [] },
      { span: self.span, name: '', arguments: [], self },
    )!
    const node = callable.declaration!.parameters[0].type
    const taken = node.kind === 'reference' ? node.target : node
    // Even to resolve `T[]` is a mistake if a fixed array's elements have a `release`.
    if (taken.kind === 'array' && self.type.kind !== (taken.size ? 'fixed' : 'array')) return false
    const target = targetOf(context, found, 0)
    return (
      target !== undefined &&
      (target.isReference && !target.isConst
        ? same(self.type, target.type)
        : rankValue(context, self, target.type) !== undefined)
    )
  })
}

/** Where there is a choice, a procedure of the file that uses it goes before an imported one. */
export const isOwnProcedure = ({ owner, span }: Callable, use: Span): boolean => !owner && span.file === use.file

/** Reports, and gives nothing, if there is no single best. With one candidate left, its own conversions say what is wrong. */
export function chooseOverload(context: Context, all: Callable[], request: CallRequest): Attempt | undefined {
  if (all.some(({ declaration }) => declaration?.damaged)) return undefined
  const accessible = all.filter(
    ({ owner, visibility }) => !owner || isAccessible(context, request.span, owner, visibility),
  )
  const candidates = accessible.length === all.length || !anyFits(context, accessible, request) ? all : accessible
  const { attempts, problems } = attemptsOf(context, candidates, request) ?? {}
  if (!attempts || !problems) return undefined
  if (attempts.length === 0) return reportBindingProblems(context, candidates, problems, request)
  if (attempts.length === 1) return attempts[0]
  if (request.arguments.some(({ value }) => isInError(value))) return undefined

  const viable = attempts.flatMap((found) => {
    const ranks = rankAll(context, found, request)
    return ranks ? [{ found, ranks }] : []
  })
  if (viable.length === 0) return reportNoFittingTypes(context, attempts, request)
  const beats = (a: (typeof viable)[number], b: (typeof viable)[number]): boolean => {
    if (a.ranks.some((rank, index) => rank > b.ranks[index])) return false
    if (a.ranks.some((rank, index) => rank < b.ranks[index])) return true
    const [ours, theirs] = [tieBreakers(context, a.found), tieBreakers(context, b.found)]
    const first = ours.findIndex((cost, index) => cost !== theirs[index])
    return first >= 0 && ours[first] < theirs[first]
  }
  const best = viable.filter((each) => !viable.some((other) => beats(other, each)))
  if (best.length === 1) return best[0].found
  const own = viable.map(({ found }) => found.callable).filter((callable) => isOwnProcedure(callable, request.span))
  if (own.length > 0 && own.length < viable.length) return chooseOverload(context, own, request)
  const hasErrors = best.some(({ found }) =>
    found.binding.slots.some((slot) => slot >= 0 && targetOf(context, found, slot)?.type === ERROR),
  )
  return hasErrors
    ? undefined
    : reportAmbiguity(
        context,
        best.map(({ found }) => found.callable),
        request,
      )
}

/** Fewer defaults first; then a procedure that spells out its parameters before one that takes any number, or any type. */
function tieBreakers({ checker }: Context, { callable, binding }: Attempt): number[] {
  const takesMore = callable.declaration?.forwards !== undefined || shapeOf(checker, callable).some(({ rest }) => rest)
  const { patternParameters, parameters = [] } = callable.declaration ?? {}
  const bare = parameters.filter(({ type }) => {
    const node = type.kind === 'reference' ? type.target : type
    return node.kind === 'named' && patternParameters?.some(({ name }) => name.text === node.name.text)
  })
  return [binding.defaulted.length, Number(takesMore), Number(patternParameters !== undefined), bare.length]
}
