/**
 * Boxes: objects made by `new`, closures, and variables that something may outlive. The value ends with the last owner.
 * The memory goes with the last observer, and the owners together count as one.
 */
import { pointerTo, type PointerType, type Type } from '../../check/model/types.js'
import type { HeapType } from '../../ir/layout.js'
import type { Operand, Procedure, Register } from '../../ir/module.js'
import { familyTypeOf, hasRelease, rootClassOf } from '../analysis/traits.js'
import { inside, int, pointee, type Builder } from '../builder.js'
import { dropperOf } from '../code/generators.js'
import { mayBeListed } from '../cycles/candidates.js'
import { helper, type Lowering } from '../state.js'
import { endGradually } from './chains.js'
import { byRunTimeType } from './hierarchy.js'
import {
  boxTypeOf,
  closureShapeOf,
  closuresOf,
  closureTypeOf,
  familyOf,
  isAllocated,
  layoutOf,
  SELECTOR,
  TOKEN,
} from './layouts.js'
import { discard, endValue, type EndingStep } from './values.js'

/** The bits of a box's state. */
export const OWNED_BY_HAND = 1
/** Its `init` has thrown, or its value has been moved out or is a snapshot, so no `release` is due. */
export const VACANT = 2
/** It is a variable's. This is set only where a cast to an owner, or the collector of cycles, may ask. */
export const VARIABLE = 4
/** No variable is owned by hand, so the collector of cycles can mark a generator with both bits. */
export const GENERATOR = VARIABLE | OWNED_BY_HAND
/** The rest counts the owners that are only references or running methods, which do not stop a `delete`. */
export const HOLD_SHIFT = 3

export const ownerOf = (target: Type): PointerType => pointerTo('owner', target) as PointerType

export function allocateBox(builder: Builder, type: Type): Register {
  const { lowering } = builder
  const [heapType, family] = [boxTypeOf(lowering, type), familyOf(lowering, ownerOf(type))]
  return builder.compute({ op: 'allocate', target: builder.register('ptr'), heapType, family })
}

export function markAsVariable(builder: Builder, box: Operand): void {
  builder.writeHeader(box, 'state', builder.binary('or', builder.readHeader(box, 'state'), int(VARIABLE)))
}

export function freeBox(lowering: Lowering): Procedure {
  return helper(lowering, {
    purpose: 'free a box',
    parameters: ['ptr'],
    write: (builder, [block]) => builder.emit({ op: 'free', block }),
  })
}

export const knowsOwnBox = (lowering: Lowering, type: Type): boolean =>
  type.kind === 'class' && lowering.analysis.ownBoxUsers.has(rootClassOf(type))

/** Gives up the memory of a box whose value has ended. `holder` is the owning type. */
export function retireBox(builder: Builder, holder: Type, block: Operand, heapType?: HeapType): void {
  const { lowering } = builder
  const family = familyOf(lowering, holder)
  const target = 'target' in holder ? familyTypeOf(holder.target) : undefined
  const free = (): void => builder.emit({ op: 'free', block, heapType, family })
  const isObserved = (type: Type): boolean =>
    type === TOKEN || lowering.analysis.observed.has(type.key) || knowsOwnBox(lowering, type)
  if (!(target && isObserved(target)) && !mayBeListed(lowering, holder)) return free()
  const others = builder.binary('subtract', builder.readHeader(block, 'observers', family), int(1))
  builder.when(builder.compare('equal', others, int(0)), free, () =>
    builder.writeHeader(block, 'observers', others, family),
  )
}

/** All the pointers into one hierarchy end their boxes in the same way. */
export const holderOf = (type: Type): Type => ('target' in type ? ownerOf(familyTypeOf(type.target)) : type)

/** Finds out what a box holds, and runs `write` with the steps that end that. Their paths start at the payload. */
export function byContents(
  builder: Builder,
  holder: Type,
  box: Operand,
  write: (heapType: HeapType, steps: EndingStep[]) => void,
): void {
  const { lowering } = builder
  if (holder.kind === 'proc') {
    const allocated = closuresOf(lowering, holder).filter(([procedure]) => isAllocated(procedure))
    return builder.select(
      builder.load(pointee(box, SELECTOR)),
      allocated.map(([procedure, selector]) => {
        const steps = closureShapeOf(lowering, procedure).captured.map((part): EndingStep => ({
          ...part,
          action: 'end',
        }))
        const end = (): void => {
          if (procedure.generator) builder.call(dropperOf(lowering, procedure), box)
          write(closureTypeOf(lowering, procedure), steps.reverse())
        }
        return [selector, end]
      }),
    )
  }
  const { target } = holder as PointerType
  byRunTimeType(builder, pointee(box, layoutOf(lowering, target)), target, (type) => {
    const act = (action: EndingStep['action']) => () => write(boxTypeOf(lowering, type), [{ action, type, path: [] }])
    if (!hasRelease(type) || !(knowsOwnBox(lowering, type) || lowering.analysis.vacated.has(type.key)))
      return act('end')()
    const vacant = builder.binary('and', builder.readHeader(box, 'state', familyOf(lowering, holder)), int(VACANT))
    builder.when(builder.compare('equal', vacant, int(0)), act('end'), act('discard'))
  })
}

/** What runs when the last owner of a `T@` or a `proc` lets go. */
export function boxEnd(lowering: Lowering, type: Type): Procedure {
  const holder = holderOf(type)
  return helper(lowering, {
    purpose: 'free',
    subject: holder,
    parameters: ['ptr'],
    write: (builder, [box]) =>
      endGradually(builder, holder, box, () =>
        byContents(builder, holder, box, (heapType, steps) => {
          for (const { action, type, path } of steps)
            (action === 'end' ? endValue : discard)(builder, type, inside(pointee(box, heapType.layout), ...path))
          retireBox(builder, holder, box, heapType)
        }),
      ),
  })
}
