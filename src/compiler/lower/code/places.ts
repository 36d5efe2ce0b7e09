/**
 * Places are lowered in two phases. `prepare` evaluates their indices and keys, in order; `resolve` then finds the
 * memory, which is only good until other code runs, unless it is held or pinned.
 */
import { containerOf, isPlace, read } from '../../check/model/build.js'
import type { ClassType } from '../../check/model/classes.js'
import type { Expression, ExpressionOf, Variable } from '../../check/model/program.js'
import type { PointerType, Type } from '../../check/model/types.js'
import type { Layout } from '../../ir/layout.js'
import type { Address, Operand } from '../../ir/module.js'
import { NO_CELLS } from '../analysis/cells.js'
import {
  both,
  effectsOf,
  mayEndObjects,
  mayEndTarget,
  NO_EFFECTS,
  threatens,
  type Effects,
} from '../analysis/effects.js'
import { usageOf } from '../analysis/survey.js'
import { isAggregate, isBuffer } from '../analysis/traits.js'
import { inside, int, isAddress, pointee, type Datum } from '../builder.js'
import { boxEnd, HOLD_SHIFT, ownerOf, VACANT } from '../memory/boxes.js'
import { bufferEnd, elementOf, makeUnique } from '../memory/buffers.js'
import { checkClass } from '../memory/hierarchy.js'
import { familyOf, fieldAt, layoutOf, sizeOf, viewAs } from '../memory/layouts.js'
import { fail, staticOf } from '../memory/statics.js'
import { copyValue } from '../memory/values.js'
import { refuseIfEmpty } from '../memory/variants.js'
import { operandOf } from './arguments.js'
import { callDirectly } from './calls.js'
import { defer, endLater } from './cleanups.js'
import { borrow, temporary } from './expressions.js'
import type { Frame } from './frame.js'
import { preparePart, resolvePart } from './parts.js'
import { isOpen, snapshot } from './snapshots.js'
import { storageOf } from './variables.js'

export interface Plan {
  source: Expression
  /** The object or the pointer that it is reached through. */
  inner?: Plan
  /** The index or the key. */
  operand?: Datum
  /** It has been found already. */
  location?: Datum
}

export interface Access {
  /** `lend` writes, and pins the buffers on the way. */
  mode: 'read' | 'write' | 'lend'
  /** What may happen while the memory is in use. */
  during: Effects
}

export const READ: Access = { mode: 'read', during: NO_EFFECTS }
export const WRITE: Access = { mode: 'write', during: NO_EFFECTS }

/** Past this size, a `const` reference to an element holds its buffer instead of taking a copy. */
const LARGEST_SNAPSHOT = 256

/** `later` is what happens before the plan is resolved. With `isRead`, it will only be read. */
export function prepare(frame: Frame, source: Expression, later: Effects, isRead = false): Plan {
  if (!isPlace(source)) return { source, location: staticOf(frame.lowering, source) ?? temporary(frame, source) }
  switch (source.kind) {
    case 'variable': {
      const storage = storageOf(frame, source.variable)
      return storage.kind === 'plan' ? storage.plan : { source }
    }
    case 'index':
    case 'keyed': {
      const selector = source.kind === 'index' ? source.index : source.key
      const isNested = source.object.kind !== 'variable'
      const inner = prepare(frame, source.object, isNested ? both(effectsOf(frame, selector), later) : later, isRead)
      return { source, inner, operand: borrow(frame, selector, later) }
    }
    case 'part':
      return preparePart(frame, source, later, isRead)
    case 'dereference':
      return { source, inner: prepare(frame, source.pointer, later, true) }
    default:
      return { source, inner: prepare(frame, containerOf(source)!, later, isRead) }
  }
}

/** Keeps an object from ending until the call or the scope does. */
function holdBox(frame: Frame, target: Type, block: Operand, family: Layout | undefined): void {
  const count = (holds: number): void => {
    if (frame.analysis.deletes) frame.addToHeader(block, 'state', holds << HOLD_SHIFT, family)
  }
  frame.emit({ op: 'retain', block, counter: 'owners', family })
  count(1)
  defer(frame, 'call', () => {
    count(-1)
    frame.emit({ op: 'release', block, counter: 'owners', end: boxEnd(frame.lowering, ownerOf(target)), family })
  })
}

/**
 * Keeps a buffer as it is until the call or the scope ends. A pinned one cannot be counted and need not be, as long as
 * this hold ends before that pin does: holds and pins always end in the opposite order to their making.
 */
function holdBuffer(frame: Frame, type: Type, block: Operand): void {
  const counting = { block, counter: 'owners', skip: 'pinned', family: familyOf(frame.lowering, type) } as const
  frame.emit({ op: 'retain', ...counting })
  defer(frame, 'call', () => frame.emit({ op: 'release', ...counting, end: bufferEnd(frame.lowering, type) }))
}

export function pinBuffer(frame: Frame, type: Type, block: Operand): void {
  const family = familyOf(frame.lowering, type)
  frame.emit({ op: 'pin', block, family })
  defer(frame, 'call', () => frame.emit({ op: 'unpin', block, family }))
}

function resolveVariable(frame: Frame, { variable, span }: ExpressionOf<'variable'>, { during }: Access): Datum {
  const storage = storageOf(frame, variable)
  const refuseIfMoved = (isMoved: Operand): void => {
    frame.at(span)
    frame.when(isMoved, () =>
      fail(frame, 'dangling pointer', `'${variable.name || 'the argument'}' has been moved out`),
    )
  }
  if (storage.kind === 'direct') {
    if (storage.isSet && variable.role !== 'hidden') refuseIfMoved(frame.compare('equal', storage.isSet, int(0)))
    return storage.location
  }
  const layout = layoutOf(frame.lowering, variable.type)
  if (storage.kind === 'boxed') {
    const box = frame.load(storage.box)
    if (usageOf(frame.analysis, variable).movable)
      refuseIfMoved(frame.compare('notEqual', frame.binary('and', frame.readHeader(box, 'state'), int(VACANT)), int(0)))
    return pointee(box, layout)
  }
  if (storage.kind === 'plan') return resolve(frame, storage.plan, READ)
  const token = frame.load(storage.token)
  frame.at(span)
  frame.emit({ op: 'checkPointer', pointer: token, alive: true })
  // Any other token lasts as long as the call that made it, which is still running.
  if (variable.role === 'this' && mayEndObjects(during)) holdBox(frame, variable.type, token, undefined)
  return pointee(frame.load(storage.pointer), layout)
}

function resolveDereference(frame: Frame, { source, inner }: Plan, { during }: Access): Address {
  const { pointer: expression } = source as ExpressionOf<'dereference'>
  const { kind, target } = expression.type as PointerType
  const location = resolve(frame, inner!, READ)
  const mayChange = !isAddress(location) && threatens(frame, during, expression)
  const pointer = mayChange ? frame.copyOf(location) : frame.load(location)
  const family = familyOf(frame.lowering, expression.type)
  frame.at(source.span)
  frame.emit({ op: 'checkPointer', pointer, alive: kind === 'observer', family })
  if (mayEndTarget(frame, during, expression)) holdBox(frame, target, pointer, family)
  return pointee(pointer, layoutOf(frame.lowering, target))
}

/** The buffer at `location`, ready for the access. */
function enterBuffer(frame: Frame, { source }: Plan, type: Type, location: Datum, { mode, during }: Access): Operand {
  if (mode === 'read') {
    if (!threatens(frame, during, source, true)) return frame.load(location)
    const buffer = frame.copyOf(frame.load(location))
    holdBuffer(frame, type, buffer)
    return buffer
  }
  const buffer = makeUnique(frame, type, location)
  if (mode === 'lend') pinBuffer(frame, type, buffer)
  return buffer
}

function resolveIndex(frame: Frame, plan: Plan, access: Access): Address {
  const { object, raw, span } = plan.source as ExpressionOf<'index'>
  const { type } = object
  const index = plan.operand as Operand
  if (type.kind === 'fixed') {
    const array = resolve(frame, plan.inner!, access) as Address
    frame.at(span)
    if (index.kind === 'constant' && index.value >= 0 && index.value < type.count)
      return inside(array, Number(index.value))
    return frame.element(
      frame.pointerTo(array),
      index,
      layoutOf(frame.lowering, type.element),
      false,
      raw ? undefined : type.count,
    )
  }
  // Reading holds only the innermost buffer, and a raw write is into one that is pinned already.
  const isPinned = raw && access.mode !== 'read'
  let location = resolve(frame, plan.inner!, access.mode === 'read' || isPinned ? READ : access)
  if (!isAddress(location) && location.kind !== 'register' && access.mode !== 'read') {
    copyValue(frame, type, (location = frame.register('ptr')), plan.inner!.location!)
    endLater(frame, 'statement', type, location)
  }
  frame.at(span)
  return elementOf(
    frame,
    type,
    isPinned ? frame.load(location) : enterBuffer(frame, plan, type, location, access),
    index,
    !raw,
  )
}

function resolveKeyed(frame: Frame, plan: Plan, access: Access): Address {
  const { values, find, span } = plan.source as ExpressionOf<'keyed'>
  const map = resolve(frame, plan.inner!, access.mode === 'read' ? READ : access) as Address
  frame.at(span)
  const slot = callDirectly(frame, find, [frame.pointerTo(map), operandOf(frame, plan.operand!)])
  return elementOf(frame, values.type, enterBuffer(frame, plan, values.type, fieldAt(frame, map, values), access), slot)
}

export function resolve(frame: Frame, plan: Plan, access: Access): Datum {
  const { source, inner, location } = plan
  if (location) return location
  switch (source.kind) {
    case 'variable':
      return resolveVariable(frame, source, access)
    case 'field': {
      const object = resolve(frame, inner!, access) as Address
      if (source.isChecked) {
        frame.at(source.span)
        refuseIfEmpty(frame, source.field.owner, object)
      }
      return fieldAt(frame, object, source.field)
    }
    case 'index':
      return resolveIndex(frame, plan, access)
    case 'keyed':
      return resolveKeyed(frame, plan, access)
    case 'part':
      return resolvePart(frame, plan, access)
    case 'dereference':
      return resolveDereference(frame, plan, access)
    default: {
      const object = resolve(frame, inner!, access) as Address
      frame.at(source.span)
      checkClass(frame, object, containerOf(source)!.type as ClassType, source.type as ClassType)
      return viewAs(frame, object, source.type)
    }
  }
}

export const locate = (frame: Frame, variable: Variable, span = variable.span): Datum =>
  resolve(frame, { source: read(variable, span) }, READ)

/** Follows the pointers on the way to a receiver at once, since a receiver comes before the arguments. */
export function anchor(frame: Frame, plan: Plan, during: Effects): Plan {
  if (plan.location || !plan.inner) return plan
  if (plan.source.kind === 'dereference') return { ...plan, location: resolve(frame, plan, { mode: 'read', during }) }
  return { ...plan, inner: anchor(frame, plan.inner, during) }
}

/** A whole value can be read or assigned only as the class that it is. */
export function asWhole(frame: Frame, place: Expression, location: Datum): Datum {
  if (place.type.kind !== 'class') return location
  if (isOpen(place)) checkClass(frame, location as Address, place.type, place.type, true)
  return viewAs(frame, location as Address, place.type)
}

function isInBuffer(frame: Frame, { source, inner, location }: Plan): boolean {
  if (location || !inner || source.kind === 'dereference') return false
  if (source.kind === 'part') return frame.analysis.cells.buffersAround(source) !== NO_CELLS
  return (
    source.kind === 'keyed' || (source.kind === 'index' && isBuffer(source.object.type)) || isInBuffer(frame, inner)
  )
}

/** The address for a `const` reference. */
export function resolveForReading(frame: Frame, plan: Plan, during: Effects): Address {
  const { source } = plan
  const { type } = source
  const isSmall = sizeOf(frame.lowering, layoutOf(frame.lowering, type)) <= LARGEST_SNAPSHOT
  // Holding the buffer would make the next write to it copy all its elements.
  if (isSmall && isInBuffer(frame, plan) && threatens(frame, during, source, true))
    return snapshot(frame, source, resolve(frame, plan, READ))
  const location = resolve(frame, plan, { mode: 'read', during })
  if (isAddress(location)) return location
  return threatens(frame, during, source) ? snapshot(frame, source, location) : spill(frame, type, location)
}

function spill(frame: Frame, type: Type, value: Operand): Address {
  const slot = frame.slot(layoutOf(frame.lowering, type))
  frame.store(slot, value)
  return slot
}

export const referTo = (frame: Frame, value: Expression, during: Effects): Address =>
  resolveForReading(frame, prepare(frame, value, NO_EFFECTS, true), during)

/** The address for a changeable reference. */
export function resolveForChanging(frame: Frame, plan: Plan, access: Access): Address {
  const { type } = plan.source
  const location = resolve(frame, plan, access)
  if (isAddress(location) || isAggregate(type)) return location as Address
  const slot = spill(frame, type, location)
  if (location.kind === 'register') defer(frame, 'call', () => frame.transfer(location, slot))
  return slot
}

export const lend = (frame: Frame, place: Expression, during: Effects): Address =>
  resolveForChanging(frame, prepare(frame, place, NO_EFFECTS), { mode: 'lend', during })
