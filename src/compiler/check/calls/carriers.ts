/**
 * Carriers: the parameters that bring forwarded arguments into an instance. Its body decides their types and how they
 * are passed, so a recursive call, which is met before that body has been read to its end, must wait for it:
 *
 *     void ping(int n, ...) {
 *         if n > 0 { ping(n - 1, ...) }   // by value, for all that is known here
 *         add(...)                        // by reference after all
 *     }
 */
import { hasRelease } from '../declarations/measure.js'
import { settleValue } from '../expressions/conversions.js'
import { naturalType, rankValue } from '../expressions/ranking.js'
import type { PendingOf, Value } from '../expressions/value.js'
import { read } from '../model/build.js'
import { derivesFrom } from '../model/classes.js'
import type { Expression, Parameter, Procedure } from '../model/program.js'
import { ERROR, type Type } from '../model/types.js'
import type { Checker, Context } from '../state.js'
import type { WrittenArgument } from './arguments.js'

interface Passing {
  context: Context
  argument: WrittenArgument
  carrier: Parameter
  /** Converts the value, and puts it in the call. */
  complete: (value: Value) => void
}

export interface Carriers {
  /** The instances whose bodies are being checked, or that have a call which waits. */
  unfinished: Set<Procedure>
  waiting: Passing[]
  /** For each carrier, the carriers of other instances that are passed to it. */
  sources: Map<Parameter, Parameter[]>
}

export function fixOpenValue(
  { parameter, span }: Pick<PendingOf<'open'>, 'parameter' | 'span'>,
  type: Type,
): Expression {
  if (parameter.type === ERROR) parameter.type = parameter.argumentType = parameter.variable.type = type
  return read(parameter.variable, span)
}

/** Makes a carrier a reference, because its target is one. */
export function carryByReference(carrier: Parameter, isConst: boolean): void {
  if (isConst && (carrier.isMovedOn || carrier.isKept)) return
  carrier.isConst = carrier.variable.isConst = isConst && (carrier.isConst || !carrier.isReference)
  carrier.isReference = carrier.variable.isReference = true
}

/** An object that is only printed may be of a derived class, which a carrier could not hold by value. */
export function carryForText({ checker }: Context, first: Parameter): void {
  checker.finalChecks.push(() => {
    const { type } = first
    if (type.kind !== 'class' || type.subclasses.length === 0 || hasRelease(checker, type)) return
    const carriers = new Set([first])
    for (const carrier of carriers) {
      // A lambda may outlast the call, and so needs its copy.
      if (carrier.isReference || carrier.variable.captured) continue
      carryByReference(carrier, true)
      for (const source of checker.carriers.sources.get(carrier) ?? []) carriers.add(source)
    }
  })
}

function finish({ context, argument, carrier, complete }: Passing): void {
  if (carrier.type !== ERROR) return complete(argument.value)
  // The body never used this forwarded argument, so it is passed as what it is by itself.
  const value = settleValue(context, argument.value)
  fixOpenValue({ parameter: carrier, span: value.span }, value.type)
  complete(value)
}

export function passToCarrier(instance: Procedure, passing: Passing): void {
  const { unfinished, waiting, sources } = passing.context.checker.carriers
  const source = passing.argument.forwarded?.carrier
  if (source) sources.set(passing.carrier, [...(sources.get(passing.carrier) ?? []), source])
  if (unfinished.has(instance)) waiting.push(passing)
  else finish(passing)
}

/** Gives whether the carrier that is passed has learnt anything from the one that it is passed to. */
function learnFromTarget({ context, argument: { value, forwarded }, carrier: target }: Passing): boolean {
  const source = forwarded?.carrier
  if (!source || target.type === ERROR) return false
  const { type, isReference, isConst } = source
  if (value.kind === 'open' && rankValue(context, value, target.type) !== undefined) fixOpenValue(value, target.type)
  const given = naturalType(context, value)
  if (target.isReference && given && derivesFrom(given, target.type)) carryByReference(source, target.isConst)
  return source.type !== type || source.isReference !== isReference || source.isConst !== isConst
}

/** Runs `checkBody`. Once the outermost instance of a recursion has been read, completes the calls that have waited. */
export function decideCarriers({ carriers }: Checker, instance: Procedure, checkBody: () => void): void {
  const { unfinished, waiting } = carriers
  const [isOutermost, waitedBefore] = [unfinished.size === 0, waiting.length]
  unfinished.add(instance)
  checkBody()
  if (waiting.length === waitedBefore) unfinished.delete(instance)
  if (!isOutermost) return
  const passings = waiting.splice(0)
  unfinished.clear()
  for (let learning = true; learning;) learning = passings.map(learnFromTarget).includes(true)
  passings.forEach(finish)
}
