/** Filling the slots that a call leaves out. Each default is a procedure of `this` and of the parameters before it. */
import { containerOf, isConstant, isPlace, rootOf } from '../../check/model/build.js'
import type { Initial } from '../../check/model/classes.js'
import type { BoundArguments, Expression, Procedure as Source, Variable } from '../../check/model/program.js'
import type { Address, Operand, Register } from '../../ir/module.js'
import { defaultOf, defaultsOf, valueOfDefault } from '../analysis/actions.js'
import { ANY_EFFECTS } from '../analysis/effects.js'
import { hasRelease, isAggregate, isHandedOver, type PassingForm } from '../analysis/traits.js'
import { pointee, type Datum } from '../builder.js'
import { layoutOf, registerTypeOf } from '../memory/layouts.js'
import { discard, endValue } from '../memory/values.js'
import { operandOf, pass, passMade, type Passing } from './arguments.js'
import { callTarget, mayThrow } from './calls.js'
import { defer, endLater, scratch } from './cleanups.js'
import { bindCapturesOf, takesToken, tokensFor } from './closures.js'
import { dispatch, type Target } from './dispatch.js'
import { evaluateInto } from './expressions.js'
import type { Frame } from './frame.js'
import { READ, resolve, resolveForChanging, resolveForReading, type Plan } from './places.js'
import { partOf } from './procedures.js'
import { snapshot } from './snapshots.js'

/** A default's procedure can give neither a place, nor an object of a derived class: `const Shape& shape := Square()`. */
const isFoundAtCall = ({ isReference, type }: PassingForm, value: Expression): boolean =>
  isReference && (isPlace(value) || (type.kind === 'class' && value.type !== type))

/**
 * Whether the defaults differ by class in a way that one call through a table cannot serve: some are found at the call,
 * and some take a token. The call is then written out once for each class.
 */
export function needsExactClass(frame: Frame, passing: Passing, { defaulted }: BoundArguments): boolean {
  return defaulted.some((slot) => {
    const initials = defaultsOf(passing.callee!, slot)
    const isSpecial = (initial: Initial): boolean =>
      isFoundAtCall(passing.parameters[slot], valueOfDefault(initial)) || takesToken(frame.lowering, initial.procedure)
    return initials.length > 1 && initials.some(isSpecial)
  })
}

function targetOfDefault(frame: Frame, { callee, receiver }: Passing, slot: number): Target {
  const choose = (method: Source): Source => defaultOf(method, slot)!.procedure
  return receiver ? dispatch(frame, callee!, receiver, `default ${slot}`, choose) : { procedure: choose(callee!) }
}

function valueOfTarget(target: Target): Expression | undefined {
  return 'procedure' in target && target.procedure?.body?.kind === 'return' ? target.procedure.body.value : undefined
}

/** Calls a default, or a part of one, and leaves its value at `location`. */
function callDefault(frame: Frame, passing: Passing, slot: number, target: Target, source: Source, location: Datum) {
  const inMemory = isAggregate(source.result)
  const leading = [...(inMemory ? [location] : []), ...(source.receiver ? [passing.receiver!.address] : [])]
  const operands: Operand[] = [
    ...leading.map((datum) => operandOf(frame, datum)),
    ...passing.operands.slice(0, slot),
    ...tokensFor(frame, source),
  ]
  const throws = defaultsOf(passing.callee!, slot).some(({ procedure }) => mayThrow(frame.lowering, procedure))
  const value = callTarget(frame, target, source.result, operands, throws)
  if (!inMemory) frame.store(location, value)
}

export function fillWithDefault(frame: Frame, passing: Passing, slot: number, location: Datum): void {
  const target = targetOfDefault(frame, passing, slot)
  const value = valueOfTarget(target)
  if (value && isConstant(value)) return evaluateInto(frame, value, location)
  const source = ('procedure' in target && target.procedure) || defaultOf(passing.callee!, slot)!.procedure
  callDefault(frame, passing, slot, target, source, location)
}

/**
 * For an argument that may turn out to be missing: if the default is of a derived class, it does not fit in the memory
 * that the argument would have had. Gives whether it is, and if so makes it elsewhere and sets `pointer` to that.
 */
export function pointToDerivedDefault(frame: Frame, passing: Passing, slot: number, pointer: Register): boolean {
  const { type, isReference } = passing.parameters[slot]
  const made = valueOfTarget(targetOfDefault(frame, passing, slot))?.type
  if (!isReference || made?.kind !== 'class' || made === type) return false
  const location = scratch(frame, made)
  fillWithDefault(frame, passing, slot, location)
  defer(frame, 'statement', () => endValue(frame, made, location))
  frame.store(pointer, frame.pointerTo(location))
  return true
}

/**
 * A reference cannot be returned, so the place that its default names is found at the call. The indices in it stay
 * procedures, since they may hold this very call: `int bump(int& cell := cells[bump()])`.
 */
function planDefault(frame: Frame, passing: Passing, slot: number, source: Source, place: Expression): Plan {
  const compute = (part: Expression): Datum => {
    const { type } = part
    const location = isAggregate(type) ? scratch(frame, type) : frame.register(registerTypeOf(frame.lowering, type))
    const target = { lowered: partOf(frame.lowering, source, part) }
    if (isConstant(part)) evaluateInto(frame, part, location)
    else callDefault(frame, passing, slot, target, { ...source, result: type }, location)
    // A copy of a place is a snapshot, which runs no `release`.
    if (isPlace(part) && hasRelease(type))
      defer(frame, 'statement', () => discard(frame, type, location), { type, datum: location })
    else endLater(frame, 'statement', type, location)
    return location
  }
  // What a method gives is copied, which the checker allows only for a `const` reference.
  if (!isPlace(place) || place.kind === 'part') return { source: place, location: compute(place) }
  if (place.kind === 'variable') return { source: place }
  const inner = planDefault(
    frame,
    passing,
    slot,
    source,
    place.kind === 'dereference' ? place.pointer : containerOf(place)!,
  )
  const selector = place.kind === 'index' ? place.index : place.kind === 'keyed' ? place.key : undefined
  return { source: place, inner, operand: selector && compute(selector) }
}

/** Lets the caller find the variables that a default names, while `write` runs. It may itself be that default. */
function insideDefault(frame: Frame, passing: Passing, source: Source, write: () => void): void {
  const { receiver, parameters, owner } = source
  const { site, variables, lowering } = frame
  const captures: Variable[] = receiver ? owner!.captures : []
  const named = [...captures, ...(receiver ? [receiver] : []), ...parameters.map(({ variable }) => variable)]
  const hidden = named.map((variable) => [variable, variables.get(variable)] as const)
  if (receiver) {
    const { address } = passing.receiver!
    variables.set(receiver, { kind: 'direct', location: address })
    if (captures.length > 0)
      bindCapturesOf(frame, owner!, pointee(frame.pointerTo(address), layoutOf(lowering, owner!)), true)
  }
  for (const [index, { variable, type, isReference }] of parameters.entries()) {
    const operand = passing.operands[index]
    const location: Address | Operand =
      isReference || isAggregate(type) ? pointee(operand, layoutOf(lowering, type)) : operand
    variables.set(variable, { kind: 'direct', location })
  }
  write()
  for (const [variable, storage] of hidden) if (storage) variables.set(variable, storage)
  frame.site = site
}

/**
 * Whether the place is in an argument that the callee takes over, and may then change or move as its own:
 *
 *     void close(File file, const string& name := file.name) { file.name := ""; print(name) }
 */
function isInHandedOver({ parameters }: Passing, source: Source, place: Expression): boolean {
  const root = rootOf(place)
  const slot = source.parameters.findIndex(({ variable }) => root.kind === 'variable' && root.variable === variable)
  return slot >= 0 && isHandedOver(parameters[slot])
}

function lendDefault(frame: Frame, passing: Passing, slot: number, source: Source, place: Expression): void {
  insideDefault(frame, passing, source, () => {
    const plan = planDefault(frame, passing, slot, source, place)
    let address: Address
    if (!passing.parameters[slot].isConst)
      address = resolveForChanging(frame, plan, { mode: 'lend', during: ANY_EFFECTS })
    else if (isInHandedOver(passing, source, place)) address = snapshot(frame, place, resolve(frame, plan, READ))
    else address = resolveForReading(frame, plan, ANY_EFFECTS)
    passing.operands[slot] = frame.pointerTo(address)
  })
}

export function passDefaults(frame: Frame, passing: Passing, { defaulted }: BoundArguments): void {
  for (const slot of defaulted) {
    const target = targetOfDefault(frame, passing, slot)
    const value = valueOfTarget(target)
    if (value && isConstant(value)) pass(frame, passing, slot, value, ANY_EFFECTS)
    else if (value && isFoundAtCall(passing.parameters[slot], value))
      lendDefault(frame, passing, slot, (target as { procedure: Source }).procedure, value)
    else passMade(frame, passing, slot, (location) => fillWithDefault(frame, passing, slot, location))
  }
}
