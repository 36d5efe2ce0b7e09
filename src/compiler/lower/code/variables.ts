/** Where each variable lives, and declaring one. */
import { isPlace, rootOf } from '../../check/model/build.js'
import type { Expression, ExpressionOf, StatementOf, Variable } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import type { Address, Operand, Register } from '../../ir/module.js'
import { ANY_EFFECTS, both, endOfTemporariesIn, NO_EFFECTS, threatens, type Effects } from '../analysis/effects.js'
import { isBoxed, isImmutable, usageOf } from '../analysis/survey.js'
import { hasRelease, isAggregate, isManaged, rootClassOf } from '../analysis/traits.js'
import { int, isAddress, NULL_POINTER, pointee, type Datum } from '../builder.js'
import { listCandidate } from '../cycles/candidates.js'
import { allocateBox, markAsVariable, ownerOf, VACANT } from '../memory/boxes.js'
import { fieldAt, hiddenFieldAt, layoutOf, registerTypeOf, TOKEN } from '../memory/layouts.js'
import { copyValue, discard, endValue, storeBlank } from '../memory/values.js'
import { defer, dismiss, endLater, scratch, type Cleanup, type Lifetime } from './cleanups.js'
import { newBox } from './construction.js'
import { borrow, evaluate, evaluateInto } from './expressions.js'
import type { Frame } from './frame.js'
import { declareGlobal, isGlobalMemory, storageOfGlobal } from './globals.js'
import { lend, locate, prepare, READ, referTo, resolve, type Plan } from './places.js'
import { snapshot } from './snapshots.js'

export type Storage =
  /** With no `cleanup`, a value that needs one is borrowed. `isSet` is cleared when the value is moved out. */
  | { kind: 'direct'; location: Datum; cleanup?: Cleanup; isSet?: Register; token?: Operand }
  | { kind: 'boxed'; box: Datum }
  /** A reference that a lambda has captured. */
  | { kind: 'observed'; token: Address; pointer: Address }
  /** Stands for a place that is found anew at each use. */
  | { kind: 'plan'; plan: Plan }

export const storageOf = (frame: Frame, variable: Variable): Storage =>
  frame.variables.get(variable) ?? storageOfGlobal(frame.lowering, variable)

/** A reference may point to it. */
const needsAddress = ({ analysis }: Frame, variable: Variable): boolean =>
  isAggregate(variable.type) || usageOf(analysis, variable).referenced

function newLocation(frame: Frame, variable: Variable, lifetime: Lifetime): Datum {
  const name = variable.name || undefined
  if (needsAddress(frame, variable)) return scratch(frame, variable.type, lifetime, name)
  return frame.register(registerTypeOf(frame.lowering, variable.type), name)
}

/** The variable takes over the value where it is. */
export function bindInPlace(frame: Frame, variable: Variable, location: Datum, lifetime: Lifetime): void {
  const { type } = variable
  // A global outlasts the top level, and is ended with the others.
  if (variable.role === 'global') return void frame.variables.set(variable, { kind: 'direct', location })
  const isSet = usageOf(frame.analysis, variable).movable ? frame.copyOf(int(1)) : undefined
  const endIfSet = (): void =>
    frame.when(
      isSet!,
      () => endValue(frame, type, location),
      () => discard(frame, type, location),
    )
  const cleanup = isSet
    ? defer(frame, lifetime, endIfSet, { type, datum: location })
    : endLater(frame, lifetime, type, location)
  frame.variables.set(variable, { kind: 'direct', location, cleanup, isSet })
}

function bindBox(frame: Frame, variable: Variable, box: Operand, lifetime: Lifetime): void {
  if (frame.analysis.collectsCycles && usageOf(frame.analysis, variable).captured) {
    markAsVariable(frame, box)
    listCandidate(frame, variable.type, box)
  }
  endLater(frame, lifetime, ownerOf(variable.type), box)
  frame.variables.set(variable, { kind: 'boxed', box })
}

function bindFilled(frame: Frame, variable: Variable, lifetime: Lifetime, fill: (location: Datum) => void): void {
  if (isBoxed(frame.analysis, variable)) {
    const box = allocateBox(frame, variable.type)
    fill(pointee(box, layoutOf(frame.lowering, variable.type)))
    return bindBox(frame, variable, box, lifetime)
  }
  const location = newLocation(frame, variable, lifetime)
  fill(location)
  bindInPlace(frame, variable, location, lifetime)
}

/** Moves an owned value into a new variable. */
export function bindOwned(frame: Frame, variable: Variable, value: Datum, lifetime: Lifetime): void {
  if (isGlobalMemory(frame.lowering, variable)) declareGlobal(frame, variable, value)
  else bindFilled(frame, variable, lifetime, (location) => frame.transfer(location, value))
}

/** Makes the variable a copy of someone else's value. The program did not ask for the copy, so it runs no `release`. */
function bindCopy(frame: Frame, variable: Variable, value: Datum, lifetime: Lifetime): void {
  const { type } = variable
  if (isBoxed(frame.analysis, variable) || !hasRelease(type)) {
    bindFilled(frame, variable, lifetime, (location) => copyValue(frame, type, location, value))
    const storage = storageOf(frame, variable)
    if (storage.kind === 'boxed' && hasRelease(type)) vacate(frame, storage.box)
    return
  }
  bindSnapshot(frame, variable, lifetime, (location) => copyValue(frame, type, location, value))
}

function bindSnapshot(frame: Frame, variable: Variable, lifetime: Lifetime, fill: (location: Datum) => void): void {
  const { type } = variable
  const location = newLocation(frame, variable, lifetime)
  fill(location)
  defer(frame, lifetime, () => discard(frame, type, location), { type, datum: location })
  frame.variables.set(variable, { kind: 'direct', location })
}

function vacate(frame: Frame, location: Datum): void {
  const box = frame.load(location)
  frame.writeHeader(box, 'state', frame.binary('or', frame.readHeader(box, 'state'), int(VACANT)))
}

/** The value is someone else's, such as a caller's. It is copied only if the variable changes or must be found later. */
export function bindBorrowed(frame: Frame, variable: Variable, value: Datum, lifetime: Lifetime = 'scope'): void {
  const { analysis } = frame
  if (isBoxed(analysis, variable) || !isImmutable(analysis, variable)) return bindCopy(frame, variable, value, lifetime)
  const location = needsAddress(frame, variable) && !isAddress(value) ? newLocation(frame, variable, lifetime) : value
  if (location !== value) frame.store(location, value as Operand)
  frame.variables.set(variable, { kind: 'direct', location })
}

/** A captured reference gets a box for lambdas to observe, which ends with it. An object made by `new` has one already. */
function tokenFor(frame: Frame, { role, type }: Variable, address: Address): Operand {
  const made = frame.copyOf(NULL_POINTER)
  const token = frame.register('ptr')
  const madeByNew = role === 'this' ? hiddenFieldAt(frame, address, type, 'madeByNew') : undefined
  const isAlive = frame.copyOf(madeByNew ? frame.load(madeByNew) : int(0))
  if (madeByNew) {
    frame.store(token, frame.pointerTo(address))
    frame.when(isAlive, () => frame.store(isAlive, frame.compare('greater', frame.readHeader(token, 'owners'), int(0))))
  }
  frame.when(frame.compare('equal', isAlive, int(0)), () => {
    if (!frame.token) frame.store(made, allocateBox(frame, TOKEN))
    frame.store(token, frame.token ?? made)
  })
  endLater(frame, 'scope', ownerOf(TOKEN), made)
  return token
}

export function bindReference(frame: Frame, variable: Variable, location: Address): void {
  const token = usageOf(frame.analysis, variable).captured ? tokenFor(frame, variable, location) : undefined
  frame.variables.set(variable, { kind: 'direct', location, token })
}

/** Whether a place is part of a fresh value, or is reached from one. */
function startsFresh(place: Expression): boolean {
  const root = rootOf(place)
  return root.kind === 'dereference' ? startsFresh(root.pointer) : root.kind !== 'variable'
}

function declareReference(
  frame: Frame,
  { variable, value }: StatementOf<'declare'>,
  lifetime: Lifetime,
  later: Effects,
) {
  const depth = frame.cleanups.length
  const address =
    variable.isSnapshot && threatens(frame, later, value, true)
      ? snapshot(frame, value, resolve(frame, prepare(frame, value, NO_EFFECTS), READ))
      : (variable.isConst ? referTo : lend)(frame, value, later)
  if (lifetime === 'scope') {
    const keepsAll = startsFresh(value)
    for (const cleanup of frame.cleanups.slice(depth))
      if (keepsAll || cleanup.lifetime === 'call') cleanup.lifetime = 'scope'
  }
  bindReference(frame, variable, address)
}

/** A method can tell an object from its copy if it uses `this` as a pointer, so such a copy must really be made. */
export const canBorrow = ({ analysis }: Frame, type: Type): boolean =>
  type.kind !== 'class' || !analysis.identified.has(rootClassOf(type)) || hasRelease(type)

/** `rest` gives the effects of this statement and of those that run while the variable lives. */
export function lowerDeclare(
  frame: Frame,
  statement: StatementOf<'declare'>,
  lifetime: Lifetime,
  rest?: () => Effects,
) {
  const { variable, value } = statement
  const { type } = variable
  const during = rest && (() => both(rest(), endOfTemporariesIn(value)))
  if (variable.isReference) return declareReference(frame, statement, lifetime, during?.() ?? ANY_EFFECTS)
  if (isGlobalMemory(frame.lowering, variable)) return declareGlobal(frame, variable, value)
  if (isPlace(value) && hasRelease(type) && (variable.role === 'hidden' || variable.isSnapshot))
    return bindCopy(frame, variable, borrow(frame, value, NO_EFFECTS), lifetime)
  if (variable.isSnapshot && hasRelease(type))
    return bindSnapshot(frame, variable, lifetime, (location) => evaluateInto(frame, value, location))
  if (isBoxed(frame.analysis, variable)) return bindBox(frame, variable, newBox(frame, value, false), lifetime)
  const mayBorrow = variable.role !== 'global' && isImmutable(frame.analysis, variable) && isPlace(value)
  const isWorthIt = (isManaged(type) || isAggregate(type)) && canBorrow(frame, type)
  if (during && mayBorrow && isWorthIt && !startsFresh(value) && !threatens(frame, during(), value))
    return bindBorrowed(frame, variable, borrow(frame, value, during()), lifetime)
  const location = newLocation(frame, variable, lifetime)
  evaluateInto(frame, value, location)
  bindInPlace(frame, variable, location, lifetime)
}

export function lowerUnpack(frame: Frame, { value, parts }: StatementOf<'unpack'>, lifetime: Lifetime): void {
  const results = evaluate(frame, value) as Address
  const taken = new Set(parts.map(({ field }) => field))
  // Of an enum, all that its member has is taken, and the rest is idle.
  for (const field of value.type.kind === 'class' && value.type.form !== 'enum' ? value.type.fields! : [])
    if (!taken.has(field)) endLater(frame, 'statement', field.type, fieldAt(frame, results, field))
  for (const { field, variable } of parts) bindOwned(frame, variable, fieldAt(frame, results, field), lifetime)
}

/**
 * Takes the value out of a variable, to `into`. A later use of the variable is an error, but nothing checks a use through
 * a reference to it, so one that has references keeps a snapshot.
 */
export function moveOut(frame: Frame, { variable, span }: ExpressionOf<'moved'>, into: Datum): void {
  const { type } = variable
  const storage = storageOf(frame, variable)
  const location = locate(frame, variable, span)
  const { cleanup, isSet } = storage.kind === 'direct' ? storage : { cleanup: undefined, isSet: undefined }
  if (storage.kind !== 'boxed' && !cleanup) return copyValue(frame, type, into, location)
  if (storage.kind !== 'boxed' && !isSet) {
    frame.transfer(into, location)
    return dismiss(frame, [cleanup])
  }
  if (usageOf(frame.analysis, variable).aliased) copyValue(frame, type, into, location)
  else {
    frame.transfer(into, location)
    storeBlank(frame, type, location)
  }
  if (storage.kind === 'boxed') vacate(frame, storage.box)
  else frame.store(isSet!, int(0))
}
