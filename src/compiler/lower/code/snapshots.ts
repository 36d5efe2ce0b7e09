/**
 * Snapshots: copies that lowering takes for its own ends, of a value of any kind. The program did not make them, so
 * they keep the object's run-time class and run no `release`.
 */
import { mayBeDerived } from '../../check/model/build.js'
import type { ClassType } from '../../check/model/classes.js'
import type { Expression } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import type { Address, Procedure } from '../../ir/module.js'
import { isManaged } from '../analysis/traits.js'
import { pointee, type Datum } from '../builder.js'
import { allocateBox } from '../memory/boxes.js'
import { byRunTimeType } from '../memory/hierarchy.js'
import { boxTypeOf, layoutOf } from '../memory/layouts.js'
import { actionOn, copyValue, discard } from '../memory/values.js'
import { helper, type Lowering } from '../state.js'
import { defer, scratch } from './cleanups.js'
import type { Frame } from './frame.js'

/** Whether the object there may be of a class derived from the place's type. */
export const isOpen = (place: Expression): boolean =>
  mayBeDerived(place) && (place.type as ClassType).subclasses.length > 0

/** A copy of a value that is of exactly this type. It lasts for the call. */
export function snapshotOf(frame: Frame, type: Type, from: Datum): Address {
  const copy = scratch(frame, type, 'call')
  copyValue(frame, type, copy, from)
  if (isManaged(type)) defer(frame, 'call', () => discard(frame, type, copy), { type, datum: copy })
  return copy
}

/** A copy of what `place` holds at `from`. One whose class, and so whose size, is not known goes on the heap. */
export function snapshot(frame: Frame, place: Expression, from: Datum): Address {
  const { lowering } = frame
  const { type } = place
  if (!isOpen(place)) return snapshotOf(frame, type, from)
  const box = frame.call(taker(lowering, type), frame.pointerTo(from as Address))
  defer(frame, 'call', () => frame.call(dropper(lowering, type), box))
  return pointee(box, layoutOf(lowering, type))
}

function taker(lowering: Lowering, type: Type): Procedure {
  return helper(lowering, {
    purpose: 'take a snapshot of',
    subject: type,
    parameters: ['ptr'],
    result: 'ptr',
    write: (builder, [original]) =>
      byRunTimeType(builder, pointee(original, layoutOf(lowering, type)), type, (exact) => {
        const [box, layout] = [allocateBox(builder, exact), layoutOf(lowering, exact)]
        copyValue(builder, exact, pointee(box, layout), pointee(original, layout))
        builder.leave(box)
      }),
  })
}

function dropper(lowering: Lowering, type: Type): Procedure {
  return actionOn(lowering, 'drop a snapshot of', type, (builder, copy) =>
    byRunTimeType(builder, copy, type, (exact) => {
      const block = builder.pointerTo(copy)
      discard(builder, exact, pointee(block, layoutOf(lowering, exact)))
      builder.emit({ op: 'free', block, heapType: boxTypeOf(lowering, exact) })
    }),
  )
}
