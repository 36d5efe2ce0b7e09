/** Where each variable lives, and declaring one. */
import { isPlace, rootOf } from '../../check/model/build.js'
import type { Expression, StatementOf, Variable } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import type { Address, Operand, Register } from '../../ir/module.js'
import { ANY_EFFECTS, threatens, type Effects } from '../analysis/effects.js'
import { hasRelease, isAggregate, isBoxed, isImmutable, isManaged } from '../analysis/traits.js'
import { int, isAddress, NULL_POINTER, pointee, type Datum } from '../builder.js'
import { allocateBox, knowsOwnBox, ownerOf, VACANT } from '../memory/boxes.js'
import { fieldAt, hiddenFieldAt, layoutOf, registerTypeOf, TOKEN } from '../memory/layouts.js'
import { copyValue, discard, endValue, storeBlank } from '../memory/values.js'
import { defer, dismiss, endLater, scratch, type Cleanup, type Lifetime } from './cleanups.js'
import { newBox } from './construction.js'
import { borrow, evaluate, evaluateInto, pointAt } from './expressions.js'
import type { Frame } from './frame.js'
import { declareGlobal, isGlobalMemory, storageOfGlobal } from './globals.js'
import { lend, locate, referTo, type Plan } from './places.js'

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
const needsAddress = ({ type, lent, aliased }: Variable): boolean =>
  isAggregate(type) || lent === true || aliased === true

function newLocation(frame: Frame, variable: Variable, lifetime: Lifetime): Datum {
  const name = variable.name || undefined
  if (needsAddress(variable)) return scratch(frame, variable.type, lifetime, name)
  return frame.register(registerTypeOf(frame.lowering, variable.type), name)
}

/** The variable takes over the value where it is. */
export function bindInPlace(frame: Frame, variable: Variable, location: Datum, lifetime: Lifetime): void {
  const { type } = variable
  // A global outlasts the top level, and is ended with the others.
  if (variable.role === 'global') return void frame.variables.set(variable, { kind: 'direct', location })
  const isSet = variable.movable ? frame.copyOf(int(1)) : undefined
  const cleanup = isSet
    ? defer(frame, lifetime, () =>
        frame.when(
          isSet,
          () => endValue(frame, type, location),
          () => discard(frame, type, location),
        ),
      )
    : endLater(frame, lifetime, type, location)
  frame.variables.set(variable, { kind: 'direct', location, cleanup, isSet })
}

function bindBox(frame: Frame, variable: Variable, box: Operand, lifetime: Lifetime): void {
  endLater(frame, lifetime, ownerOf(variable.type), box)
  frame.variables.set(variable, { kind: 'boxed', box })
}

function bindFilled(frame: Frame, variable: Variable, lifetime: Lifetime, fill: (location: Datum) => void): void {
  if (isBoxed(variable)) {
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

function bindCursor(frame: Frame, variable: Variable, pointer: Operand): void {
  frame.variables.set(variable, { kind: 'direct', location: frame.copyOf(pointer, variable.name || undefined) })
}

/** A parameter is the caller's, and is copied only if it changes or must be found later. */
export function bindBorrowed(frame: Frame, variable: Variable, value: Datum): void {
  const { type, written } = variable
  if (frame.cursors.has(variable)) return bindCursor(frame, variable, value as Operand)
  if (isBoxed(variable) || written || (needsAddress(variable) && !isAddress(value)))
    bindFilled(frame, variable, 'scope', (location) => copyValue(frame, type, location, value))
  else frame.variables.set(variable, { kind: 'direct', location: value })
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
    frame.store(made, allocateBox(frame, TOKEN))
    frame.store(token, made)
  })
  endLater(frame, 'scope', ownerOf(TOKEN), made)
  return token
}

export function bindReference(frame: Frame, variable: Variable, location: Address): void {
  const token = variable.captured ? tokenFor(frame, variable, location) : undefined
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
  const address = variable.isConst ? referTo(frame, value, later) : lend(frame, value, later)
  if (lifetime === 'scope') {
    const keepsAll = startsFresh(value)
    for (const cleanup of frame.cleanups.slice(depth))
      if (keepsAll || cleanup.lifetime === 'call') cleanup.lifetime = 'scope'
  } else {
    for (const cleanup of frame.cleanups.slice(depth)) if (cleanup.lifetime === 'call') cleanup.lifetime = 'unseen'
  }
  bindReference(frame, variable, address)
}

/** A copy and what it was copied from differ for a value that knows whether `new` made it. */
export const canBorrow = ({ lowering }: Frame, type: Type): boolean => !knowsOwnBox(lowering, type) || hasRelease(type)

/** `during` gives what may happen while the variable lives. */
export function lowerDeclare(
  frame: Frame,
  statement: StatementOf<'declare'>,
  lifetime: Lifetime,
  during?: () => Effects,
) {
  const { variable, value } = statement
  const { type } = variable
  if (variable.isReference) return declareReference(frame, statement, lifetime, during?.() ?? ANY_EFFECTS)
  if (frame.cursors.has(variable)) return bindCursor(frame, variable, pointAt(frame, value))
  if (isGlobalMemory(frame.lowering, variable)) return declareGlobal(frame, variable, value)
  if (isBoxed(variable)) return bindBox(frame, variable, newBox(frame, value, false), lifetime)
  const mayBorrow =
    during && variable.role !== 'global' && isImmutable(variable) && (isManaged(type) || isAggregate(type))
  if (
    mayBorrow &&
    isPlace(value) &&
    !startsFresh(value) &&
    canBorrow(frame, type) &&
    !threatens(frame, during(), value)
  ) {
    const borrowed = borrow(frame, value, during())
    if (isAggregate(type) || !variable.aliased)
      return void frame.variables.set(variable, { kind: 'direct', location: borrowed })
    const location = newLocation(frame, variable, lifetime)
    frame.store(location, borrowed as Operand)
    return void frame.variables.set(variable, { kind: 'direct', location })
  }
  const location = newLocation(frame, variable, lifetime)
  evaluateInto(frame, value, location)
  bindInPlace(frame, variable, location, lifetime)
}

export function lowerUnpack(frame: Frame, { value, parts }: StatementOf<'unpack'>, lifetime: Lifetime): void {
  const results = evaluate(frame, value) as Address
  const taken = new Set(parts.map(({ field }) => field))
  for (const field of value.type.kind === 'class' ? value.type.fields! : [])
    if (!taken.has(field)) endLater(frame, 'statement', field.type, fieldAt(frame, results, field))
  for (const { field, variable } of parts) bindOwned(frame, variable, fieldAt(frame, results, field), lifetime)
}

/** Takes the value out of a variable, to `into` if it is an aggregate. */
export function moveOut(frame: Frame, variable: Variable, into: Datum): void {
  const { type } = variable
  const storage = storageOf(frame, variable)
  if (storage.kind === 'boxed') {
    const [box, payload] = [frame.load(storage.box), locate(frame, variable)]
    frame.transfer(into, payload)
    storeBlank(frame, type, payload)
    return frame.writeHeader(box, 'state', frame.binary('or', frame.readHeader(box, 'state'), int(VACANT)))
  }
  if (storage.kind !== 'direct') throw new Error(`'${variable.name}' cannot be moved`)
  const { location, cleanup, isSet } = storage
  if (!cleanup) return copyValue(frame, type, into, location)
  frame.transfer(into, location)
  if (!isSet) return dismiss(frame, [cleanup])
  storeBlank(frame, type, location)
  frame.store(isSet, int(0))
}
