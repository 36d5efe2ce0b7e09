/**
 * Opening the cycles. The collector frees nothing itself: it empties fields, and the ordinary rules end what that lets go
 * of. A `release` that brings an object back therefore finds null in it, and never freed memory.
 *
 * Only a field that can be in a cycle and that leads to garbage is cut, so a `release` can still use all the others.
 */
import { lineageOf, type ClassType } from '../../check/model/classes.js'
import type { ExpressionOf } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import type { Address, Operand, Procedure } from '../../ir/module.js'
import { fieldsOf, isAggregate, isManaged } from '../analysis/traits.js'
import { inside, int, pointee, type Builder } from '../builder.js'
import { dropperOf } from '../code/generators.js'
import { allocateBox } from '../memory/boxes.js'
import { canChain } from '../memory/chains.js'
import { boxTypeOf, fieldAt, layoutOf, viewAs } from '../memory/layouts.js'
import { actionOn, copyValue, discard, duplicate, forEachPart, storeBlank } from '../memory/values.js'
import { freeList, listNamed, push, recordAt, recordOf, runAction, selectorOf, type List } from '../memory/worklist.js'
import { helper, type Lowering } from '../state.js'
import { candidates, isAlive, observe, stopObserving } from './candidates.js'
import { metGarbage, traceValue } from './tracing.js'

/** The list observes `box`, so that it can tell whether an earlier cut has ended it. */
const CUT = recordOf('CycleCut', { box: 'ptr', address: 'ptr', cutter: 'i32' })

const cuts = (lowering: Lowering): List => listNamed(lowering, 'cycleCuts', CUT)

const isLibraryClass = (type: Type): boolean =>
  type.kind === 'class' && type.form === 'declared' && type.span.file.library

/**
 * A collection's fields must agree with each other, and an enum's with its member, whenever the program's code can look.
 * So such a value is cut in one step.
 */
const isCutWhole = (type: Type): boolean =>
  !isAggregate(type) || isLibraryClass(type) || (type.kind === 'class' && type.variants !== undefined)

function mayCloseCycle(lowering: Lowering, type: Type): boolean {
  if (!isLibraryClass(type)) return isManaged(type) && canChain(lowering, type)
  return fieldsOf(type as ClassType).some((field) => mayCloseCycle(lowering, field.type))
}

/** Visits the pieces of an aggregate that may close a cycle. What an anonymous class has captured must stay set. */
function forEachPiece(
  builder: Builder,
  type: Type,
  address: Address,
  visit: (type: Type, address: Address) => void,
): void {
  const wanted = (piece: Type): boolean => mayCloseCycle(builder.lowering, piece)
  if (type.kind !== 'class' || type.variants) return forEachPart(builder, type, address, wanted, visit)
  const collection = lineageOf(type).findLast(isLibraryClass)
  if (collection && wanted(collection)) visit(collection, viewAs(builder, address, collection))
  for (const field of fieldsOf(type))
    if (!isLibraryClass(field.owner) && wanted(field.type)) visit(field.type, fieldAt(builder, address, field))
}

/** A copy of the value is held meanwhile, so nothing ends here. */
function emptyValue(builder: Builder, type: Type, address: Address): void {
  const blank = (inner: Builder, part: Type, at: Address): void => {
    discard(inner, part, at)
    storeBlank(inner, part, at)
  }
  if (!isAggregate(type)) return blank(builder, type, address)
  const action = actionOn(builder.lowering, 'empty', type, (inner, whole) => {
    if (!isLibraryClass(type)) return forEachPiece(inner, type, whole, (part, at) => emptyValue(inner, part, at))
    for (const field of fieldsOf(type as ClassType)) blank(inner, field.type, fieldAt(inner, whole, field))
  })
  builder.call(action, builder.pointerTo(address))
}

/** What the field held ends last of all, because the object that the field is in may end with it. */
function cutterOf(lowering: Lowering, type: Type): Procedure {
  return helper(lowering, {
    purpose: 'cut',
    subject: type,
    parameters: ['ptr'],
    write(builder, [pointer]) {
      const layout = layoutOf(lowering, type)
      const field = pointee(pointer, layout)
      if (!isAggregate(type)) {
        const old = builder.load(field)
        storeBlank(builder, type, field)
        return discard(builder, type, old)
      }
      const block = allocateBox(builder, type)
      copyValue(builder, type, pointee(block, layout), field)
      emptyValue(builder, type, field)
      discard(builder, type, pointee(block, layout))
      builder.emit({ op: 'free', block, heapType: boxTypeOf(lowering, type) })
    },
  })
}

/** Lists a cut at `pointer`, if `trace` meets garbage. */
function planCut(builder: Builder, box: Operand, pointer: Operand, cutter: Procedure, trace: () => void): void {
  const { lowering } = builder
  builder.store(metGarbage(lowering), int(0))
  trace()
  builder.when(builder.load(metGarbage(lowering)), () => {
    observe(builder, box)
    push(builder, cuts(lowering), box, pointer, selectorOf(lowering, cuts(lowering), cutter))
  })
}

/** Lists the cuts for a value that is in `box`. */
function planningOf(lowering: Lowering, type: Type): Procedure {
  return helper(lowering, {
    purpose: 'plan the cuts in',
    subject: type,
    parameters: ['ptr', 'ptr'],
    write(builder, [box, pointer]) {
      const value = pointee(pointer, layoutOf(lowering, type))
      if (!isCutWhole(type))
        return forEachPiece(builder, type, value, (piece, at) =>
          builder.call(planningOf(lowering, piece), box, builder.pointerTo(at)),
        )
      planCut(builder, box, pointer, cutterOf(lowering, type), () => traceValue(builder, type, value))
    },
  })
}

/** The number of the action that lists the cuts for a candidate of this type, which is garbage. */
export function plannerOf(lowering: Lowering, type: Type): Operand {
  const planner = helper(lowering, {
    purpose: 'plan the cuts in a box of',
    subject: type,
    parameters: ['ptr'],
    write: (builder, [box]) => builder.call(planningOf(lowering, type), box, box),
  })
  return selectorOf(lowering, candidates(lowering), planner)
}

/** Likewise for a generator. Its locals cannot be emptied one by one, so it is finished, as if it had no handle left. */
export function generatorPlannerOf(lowering: Lowering, { procedure, type }: ExpressionOf<'closure'>): Operand {
  const recipe = { subject: { key: procedure, name: procedure.name }, parameters: ['ptr'] as const }
  const dropper = dropperOf(lowering, procedure)
  const finisher = helper(lowering, {
    ...recipe,
    purpose: 'finish',
    write(builder, [box]) {
      // The locals are in the box, and may be its last owners.
      duplicate(builder, type, box)
      builder.call(dropper, box)
      discard(builder, type, box)
    },
  })
  const planner = helper(lowering, {
    ...recipe,
    purpose: 'plan to finish',
    write: (builder, [box]) => planCut(builder, box, box, finisher, () => builder.call(dropper, box)),
  })
  return selectorOf(lowering, candidates(lowering), planner)
}

export function makeCuts(builder: Builder): void {
  const list = cuts(builder.lowering)
  builder.repeat(builder.load(list.count), 'forwards', (index) => {
    const record = recordAt(builder, list, index)
    const [box, address, cutter] = CUT.fields.map((_, field) => builder.load(inside(record, field)))
    builder.when(isAlive(builder, box), () => runAction(builder, list, cutter, address))
    stopObserving(builder, box)
  })
  freeList(builder, list)
}
