/** Copying, blanking and ending a value of any type. */
import { lineageOf, type ClassType } from '../../check/model/classes.js'
import { startOf, type FixedType, type Type } from '../../check/model/types.js'
import { isDataEnum } from '../../check/model/variants.js'
import type { Address, Operand, Procedure } from '../../ir/module.js'
import { hasRelease, isAggregate, isBuffer, isManaged } from '../analysis/traits.js'
import { inside, int, pointee, type Builder, type Datum } from '../builder.js'
import { procedureOf } from '../code/procedures.js'
import { helper, once, type Lowering } from '../state.js'
import { boxEnd, freeBox } from './boxes.js'
import { bufferClone, bufferEnd } from './buffers.js'
import { classNumberAt, isPolymorphic, numberOf } from './hierarchy.js'
import { familyOf, hiddenFieldAt, layoutOf, partsOf, pathToField, shapeOf, viewAs, type Part } from './layouts.js'
import { blankOf } from './statics.js'
import { byMember, completeIdle } from './variants.js'

/** A helper that does something to the value that its one parameter points to. */
export function actionOn(
  lowering: Lowering,
  purpose: string,
  type: Type,
  write: (builder: Builder, address: Address) => void,
): Procedure {
  return helper(lowering, {
    purpose,
    subject: type,
    parameters: ['ptr'],
    write(builder, [pointer]) {
      pointer.pointsTo = layoutOf(lowering, type)
      write(builder, pointee(pointer, pointer.pointsTo))
    },
  })
}

export function forEachFixed(
  builder: Builder,
  { element, count }: FixedType,
  address: Address,
  order: 'forwards' | 'backwards',
  visit: (element: Address) => void,
): void {
  const base = builder.pointerTo(address)
  builder.repeat(int(count), order, (index) =>
    visit(builder.element(base, index, layoutOf(builder.lowering, element), false)),
  )
}

/** Visits the parts of an object, or the elements of a fixed array, whose types are `wanted`. Idle fields are no parts. */
export function forEachPart(
  builder: Builder,
  type: Type,
  address: Address,
  wanted: (type: Type) => boolean,
  visit: (type: Type, address: Address) => void,
): void {
  if (type.kind === 'fixed' && wanted(type.element))
    forEachFixed(builder, type, address, 'forwards', (element) => visit(type.element, element))
  if (type.kind !== 'class') return
  const visitAll = (parts: Part[]): void => {
    for (const part of parts) if (wanted(part.type)) visit(part.type, inside(address, ...part.path))
  }
  if (type.form === 'enum') byMember(builder, type, address, wanted, visitAll)
  else visitAll(partsOf(builder.lowering, type))
}

/** Makes an owned value, of a type that is no aggregate, from one that is someone else's. */
export function duplicate(builder: Builder, type: Type, block: Operand): Operand {
  if (!isManaged(type) || block.kind === 'constant') return block
  const { lowering } = builder
  const family = familyOf(lowering, type)
  if (type.kind === 'array' && block.kind !== 'static')
    return builder.compute({
      op: 'share',
      target: builder.register('ptr'),
      block,
      clone: bufferClone(lowering, type),
      family,
    })
  const counter = type.kind === 'observer' ? 'observers' : 'owners'
  builder.emit({
    op: 'retain',
    block,
    counter,
    skip: isBuffer(type) || block.kind === 'static' ? undefined : 'null',
    family,
  })
  return block
}

/** Makes the value at `address`, whose bits were copied from another, own what it holds. */
export function adopt(builder: Builder, type: Type, address: Address): void {
  if (!isManaged(type)) return
  if (isAggregate(type)) {
    const action = actionOn(builder.lowering, 'copy', type, (inner, whole) =>
      forEachPart(inner, type, whole, isManaged, (part, at) => adopt(inner, part, at)),
    )
    return void builder.call(action, builder.pointerTo(address))
  }
  const before = builder.load(address)
  const after = duplicate(builder, type, before)
  if (after !== before) builder.store(address, after)
}

/** Copies a value to where there is none yet. */
export function copyValue(builder: Builder, type: Type, to: Datum, from: Datum): void {
  if (!isAggregate(type)) return builder.store(to, duplicate(builder, type, builder.load(from)))
  builder.transfer(to, viewAs(builder, from as Address, type))
  adopt(builder, type, to as Address)
  const madeByNew = hiddenFieldAt(builder, to as Address, type, 'madeByNew')
  if (madeByNew) builder.store(madeByNew, int(0))
}

/** Zero bits are not enough for a string or an array, which is never null, for a class's number, or for some enums. */
function needsMoreThanZero(lowering: Lowering, type: Type): boolean {
  if (type.kind === 'fixed') return needsMoreThanZero(lowering, type.element)
  if (type.kind === 'enum') return startOf(type) !== 0n
  if (type.kind !== 'class') return isBuffer(type)
  const test = (): boolean =>
    isPolymorphic(type) || partsOf(lowering, type).some((part) => needsMoreThanZero(lowering, part.type))
  return once(lowering, 'more than zero', type, test)
}

/** Makes zero bits into a blank value. */
export function completeBlank(builder: Builder, type: Type, address: Address): void {
  const { lowering } = builder
  if (!needsMoreThanZero(lowering, type)) return
  if (!isAggregate(type)) return storeBlank(builder, type, address)
  const action = actionOn(lowering, 'blank', type, (inner, whole) => {
    if (type.kind === 'class' && isPolymorphic(type))
      inner.store(classNumberAt(inner, whole, type), int(numberOf(lowering, type)))
    if (isDataEnum(type)) completeIdle(inner, type, whole)
    const wanted = (part: Type): boolean => needsMoreThanZero(lowering, part)
    forEachPart(inner, type, whole, wanted, (part, at) => completeBlank(inner, part, at))
  })
  builder.call(action, builder.pointerTo(address))
}

/** Stores zero, empty or null where there is no value. */
export function storeBlank(builder: Builder, type: Type, location: Datum): void {
  if (!isAggregate(type)) return builder.store(location, duplicate(builder, type, blankOf(builder.lowering, type)))
  builder.emit({ op: 'clearMemory', address: location as Address })
  completeBlank(builder, type, location as Address)
}

/** A step in ending an object. To `discard` is to end a value that was never made, and so must run no `release`. */
export type EndingStep = Part & { action: 'release' | 'end' | 'discard' | 'blank' }

function endingStepsOf(lowering: Lowering, type: ClassType): EndingStep[] {
  const steps: EndingStep[] = []
  const blanked: Part[] = []
  const add = (action: EndingStep['action'], parts: Part[]): void => {
    for (const part of parts) steps.push({ ...part, action })
  }
  const lineage = lineageOf(type).reverse()
  for (const [depth, each] of lineage.entries()) {
    if (each.release) steps.push({ action: 'release', type: each, path: Array<number>(depth).fill(0) })
    const fields = (each.fields ?? []).filter((field) => isManaged(field.type)).reverse()
    const parts = fields.map((field) => ({ path: pathToField(lowering, type, field), type: field.type }))
    add('end', parts)
    // A base's `release` may call an override, which may use these fields.
    if (!lineage.slice(depth + 1).some(({ release }) => release)) continue
    add('blank', parts)
    for (const part of parts) blanked.push(part)
  }
  add('discard', blanked)
  add('end', shapeOf(lowering, type).captured.toReversed())
  return steps
}

/** Runs `write` with the steps that end the object at `address`, which may depend on the member that it is. */
export function withEndingSteps(
  builder: Builder,
  type: ClassType,
  address: Address,
  write: (steps: EndingStep[]) => void,
): void {
  const { lowering } = builder
  if (type.form !== 'enum' && !(type.form === 'optional' && hasRelease(type)))
    return write(endingStepsOf(lowering, type))
  byMember(builder, type, address, isManaged, (parts) => {
    const isEmpty = type.form === 'optional' && parts.length === 0
    const ended = isEmpty ? partsOf(lowering, type).slice(1) : parts.toReversed()
    write(ended.map((part) => ({ ...part, action: isEmpty ? 'discard' : 'end' })))
  })
}

export function takeStep(builder: Builder, { action, type }: EndingStep, address: Address): void {
  if (action === 'release')
    builder.call(procedureOf(builder.lowering, (type as ClassType).release!), builder.pointerTo(address))
  else if (action === 'blank') storeBlank(builder, type, address)
  else if (action === 'discard') discard(builder, type, address)
  else endValue(builder, type, address)
}

/** Lets go of a pointer, a `proc` or a buffer. `end` runs if that was the last hold on it. */
export function letGo(builder: Builder, type: Type, block: Operand, end: Procedure): void {
  if (block.kind === 'constant') return
  const counter = type.kind === 'observer' ? 'observers' : 'owners'
  const family = familyOf(builder.lowering, type)
  builder.emit({ op: 'release', block, counter, skip: isBuffer(type) ? undefined : 'null', end, family })
}

export function endValue(builder: Builder, type: Type, datum: Datum): void {
  if (!isManaged(type)) return
  const { lowering } = builder
  if (!isAggregate(type)) {
    const end = isBuffer(type)
      ? bufferEnd(lowering, type)
      : type.kind === 'observer'
        ? freeBox(lowering)
        : boxEnd(lowering, type)
    return letGo(builder, type, builder.load(datum), end)
  }
  const action = actionOn(lowering, 'end', type, (inner, whole) => {
    if (type.kind === 'fixed') forEachFixed(inner, type, whole, 'backwards', (at) => endValue(inner, type.element, at))
    if (type.kind !== 'class') return
    withEndingSteps(inner, type, whole, (steps) => {
      for (const step of steps) takeStep(inner, step, inside(whole, ...step.path))
    })
  })
  builder.call(action, builder.pointerTo(datum as Address))
}

/** Ends a blank value, with whatever has been put into it since. It was never made, so its `release` does not run. */
export function discard(builder: Builder, type: Type, datum: Datum): void {
  if (!hasRelease(type)) return endValue(builder, type, datum)
  const action = actionOn(builder.lowering, 'discard', type, (inner, whole) =>
    forEachPart(inner, type, whole, isManaged, (part, at) => discard(inner, part, at)),
  )
  builder.call(action, builder.pointerTo(datum as Address))
}
