/**
 * A bare `...`. The procedure gets an instance for each shape of call, with a parameter for each forwarded argument.
 * Its body is checked at once, and the calls in it decide how those parameters are passed.
 */
import type { Span } from '../../../source/source.js'
import { COSTS, spend } from '../budget.js'
import { requireProcedure } from '../declarations/bodies.js'
import { hasRelease } from '../declarations/measure.js'
import { beginInstantiation, instanceKey, instanceName } from '../declarations/patterns.js'
import { buildInstance } from '../declarations/signatures.js'
import { settleValue } from '../expressions/conversions.js'
import { isChangeable } from '../expressions/places.js'
import { adapts, isInError, isTyped, type Value } from '../expressions/value.js'
import { addParameter, byValue, isPlace, mayBeDerived, read } from '../model/build.js'
import { isInterface } from '../model/classes.js'
import type { Procedure } from '../model/program.js'
import { ERROR, NULL, VOID } from '../model/types.js'
import { error } from '../report.js'
import { enclosing, noteUse } from '../scope.js'
import type { Callable, Context, Origin, PatternValue } from '../state.js'
import type { WrittenArgument } from './arguments.js'
import { carryByReference, decideCarriers } from './carriers.js'

export const forwardingOrigin = (context: Context): Origin | undefined =>
  enclosing(context.scope, (scope) => scope.forwarded)?.origin

/** What `...` stands for here. */
export function forwardedArguments(context: Context, span: Span): WrittenArgument[] | undefined {
  const forwarding = enclosing(context.scope, (scope) => scope.forwarded)
  if (!forwarding)
    return void error(context, span, "a bare '...' can only be used in a procedure whose parameters end with '...'")
  spend(context, span, forwarding.arguments.length * COSTS.field)
  return forwarding.arguments.map((argument) => {
    const { carrier } = argument.forwarded!
    if (!carrier) return argument
    noteUse(context, carrier.variable)
    const value: Value =
      carrier.type === ERROR
        ? { kind: 'open', original: argument.value, parameter: carrier, span: argument.value.span }
        : read(carrier.variable, argument.value.span)
    return { ...argument, value }
  })
}

/** A number literal or `null` has no effect and no type yet, so it is written into the instance instead of being passed. */
export const isWrittenIn = (value: Value): boolean => value.kind === 'number' || value.type === NULL

const identities = new WeakMap<object, number>()
let identityCount = 0

function identityOf(thing: object): number {
  if (!identities.has(thing)) identities.set(thing, identityCount++)
  return identities.get(thing)!
}

function keyOfValue(value: Value): string {
  while (value.kind === 'open') value = value.original
  if (value.kind === 'number' && value.literal.kind === 'integer' && !value.literal.wrapped)
    return `=${value.literal.exact}`
  return adapts(value) ? `#${identityOf(value)}` : value.type!.key
}

/**
 * How a forwarded value must travel. A `lent` one can be neither copied nor moved, so it goes by reference. An `open`
 * one may be of a derived class, which a copy would cut off.
 */
export type Holding = 'plain' | 'lent' | 'open'

function holdingOf({ checker }: Context, value: Value): Holding {
  if (adapts(value) || !isTyped(value) || !isPlace(value)) return 'plain'
  return hasRelease(checker, value.type) || isInterface(value.type) ? 'lent' : mayBeDerived(value) ? 'open' : 'plain'
}

/** The instance for these forwarded arguments. Each of them that is not written in has a parameter after the declared ones. */
export function forwardingInstance(
  context: Context,
  callable: Callable,
  values: PatternValue[],
  written: WrittenArgument[],
  origin: Origin,
  span: Span,
): Procedure | undefined {
  const { checker } = context
  if (written.some(({ value }) => isInError(value) || (value.type === VOID && settleValue(context, value))))
    return undefined
  const changeable = written.map(({ value, forwarded }) => forwarded?.changeable ?? isChangeable(context, value))
  const holdings = written.map(({ value, forwarded }) => forwarded?.holding ?? holdingOf(context, value))
  const shape = written.map(({ label, spread, labelType, value }, index) => [
    label,
    spread,
    labelType?.key,
    changeable[index],
    holdings[index],
    keyOfValue(value),
  ])
  const key = `${instanceKey(values)}${JSON.stringify(shape)}`
  // An instance that blamed one call must not silently serve the next.
  const failedKey = `${key}${identityOf(origin.span)}`
  const known = callable.instances.get(key) ?? callable.instances.get(failedKey)
  if (known) return known

  const instantiation = beginInstantiation(context, callable.span, instanceName(callable.name, values), span)
  if (!instantiation) return undefined
  spend(context, span, written.length * COSTS.parameter)
  const procedure = buildInstance(checker, callable, key, values, instantiation)
  const forwarded = written.map((argument, index): WrittenArgument => {
    const { value, label } = argument
    const type = isTyped(value) && !adapts(value) ? value.type : ERROR
    const carrier = isWrittenIn(value) ? undefined : addParameter(procedure, '', argument.span, byValue(type, label))
    const holding = holdings[index]
    if (carrier && holding === 'lent') carryByReference(carrier, true)
    if (carrier && callable.declaration!.body?.yields) carrier.isKept = true
    return {
      ...argument,
      before: undefined,
      syntax: undefined,
      forwarded: { origin: argument.forwarded?.origin ?? origin, carrier, changeable: changeable[index], holding },
    }
  })
  procedure.scope.forwarded = { arguments: forwarded, origin }
  const { errorCount, diagnostics } = checker
  const reported = diagnostics.length
  decideCarriers(checker, procedure, () => requireProcedure(checker, procedure, true))
  if (checker.errorCount > errorCount || diagnostics.length > reported) {
    callable.instances.delete(key)
    callable.instances.set(failedKey, procedure)
  }
  return checker.errorCount > errorCount ? undefined : procedure
}
