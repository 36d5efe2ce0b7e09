/**
 * Following what a block owns. Each type has one tracer, which meets every block that a value owns; what a meeting does
 * depends on the collector's phase. No tracer calls another for a block, so the stack stays shallow.
 *
 * A block that has been met is listed in `blocks`, and the last word of its header says where. That word is a box's
 * state or a buffer's capacity, so none of the program's code may run until `unmarkAll` has put them back.
 */
import type { PointerType, ProcType, Type } from '../../check/model/types.js'
import { SCALARS } from '../../ir/layout.js'
import type { Address, Operand } from '../../ir/module.js'
import { endsObjects, isAggregate } from '../analysis/traits.js'
import { inside, int, NULL_POINTER, pointee, type Builder, type Datum } from '../builder.js'
import { dropperOf } from '../code/generators.js'
import { holderOf, VARIABLE } from '../memory/boxes.js'
import { elementOf, lengthOf } from '../memory/buffers.js'
import { byRunTimeType } from '../memory/hierarchy.js'
import { closureShapeOf, closuresOf, layoutOf, SELECTOR } from '../memory/layouts.js'
import { actionOn, forEachPart } from '../memory/values.js'
import {
  freeList,
  globalNamed,
  listNamed,
  push,
  recordAt,
  recordOf,
  selectorOf,
  type List,
} from '../memory/worklist.js'
import { helper, type Lowering } from '../state.js'

const PHASES = {
  /** Only lists the block. */
  list: 0,
  /** One of the block's owners is explained. */
  count: 1,
  /** A live block owns it, so it is live too. */
  spread: 2,
  /** Sets `metGarbage` if it is garbage. */
  probe: 3,
} as const

const SORTS = { object: 0, box: 1, buffer: 2 } as const

/** A block with no `unexplained` owners is garbage, unless a live one leads to it. */
const MET = recordOf('MetBlock', { block: 'ptr', tracer: 'i32', sort: 'i32', saved: 'i32', unexplained: 'i32' })

export const blocks = (lowering: Lowering): List => listNamed(lowering, 'metBlocks', MET)
/** The live blocks whose tracers are still to run. The tracers are this list's actions. */
export const reached = (lowering: Lowering): List => listNamed(lowering, 'liveBlocks')
export const metGarbage = (lowering: Lowering): Address => globalNamed(lowering, 'metGarbage', SCALARS.i32)
export const isTracing = (lowering: Lowering): Address => globalNamed(lowering, 'isTracing', SCALARS.i32)
const phaseOf = (lowering: Lowering): Address => globalNamed(lowering, 'collectorPhase', SCALARS.i32)

export const enterPhase = (builder: Builder, phase: keyof typeof PHASES): void =>
  builder.store(phaseOf(builder.lowering), int(PHASES[phase]))

export function blockAt(builder: Builder, index: Operand) {
  const record = recordAt(builder, blocks(builder.lowering), index)
  const [block, tracer, sort, saved, unexplained] = MET.fields.map((_, field) => inside(record, field))
  return { block, tracer, sort, saved, unexplained }
}

/** Whether the listed block was made by `new`. The other boxes are closures and captured variables. */
export function isObject(builder: Builder, { sort, saved }: ReturnType<typeof blockAt>): Operand {
  const variableBit = builder.binary('and', builder.load(saved), int(VARIABLE))
  return builder.compare('equal', builder.binary('or', builder.load(sort), variableBit), int(SORTS.object))
}

export function meet(outer: Builder, sort: keyof typeof SORTS, met: Operand, itsTracer: Operand): void {
  const { lowering } = outer
  const field = sort === 'buffer' ? 'capacity' : 'state'
  const procedure = helper(lowering, {
    purpose: `meet a collectable ${sort}`,
    parameters: ['ptr', 'i32'],
    cold: true,
    write(builder, [block, tracer]) {
      const mark = builder.readHeader(block, field)
      builder.when(builder.compare('greaterOrEqual', mark, int(0)), () => {
        push(builder, blocks(lowering), block, tracer, int(SORTS[sort]), mark, builder.readHeader(block, 'owners'))
        builder.store(mark, builder.unary('negate', builder.load(blocks(lowering).count)))
        builder.writeHeader(block, field, mark)
      })
      const { unexplained } = blockAt(builder, builder.binary('subtract', int(-1), mark))
      const ifExplained = (write: () => void) => () =>
        builder.when(builder.compare('equal', builder.load(unexplained), int(0)), write)
      const revive = (): void => {
        builder.store(unexplained, int(1))
        push(builder, reached(lowering), tracer, block)
      }
      builder.select(builder.load(phaseOf(lowering)), [
        [PHASES.count, () => builder.increase(unexplained, -1)],
        [PHASES.spread, ifExplained(revive)],
        [PHASES.probe, ifExplained(() => builder.store(metGarbage(lowering), int(1)))],
        [PHASES.list, () => {}],
      ])
    },
  })
  outer.call(procedure, met, itsTracer)
}

export function unmarkAll(builder: Builder): void {
  const list = blocks(builder.lowering)
  builder.repeat(builder.load(list.count), 'forwards', (index) => {
    const { block, sort, saved } = blockAt(builder, index)
    const restore = (field: 'capacity' | 'state') => () =>
      builder.writeHeader(builder.load(block), field, builder.load(saved))
    builder.when(builder.compare('equal', builder.load(sort), int(SORTS.buffer)), restore('capacity'), restore('state'))
  })
  freeList(builder, list)
}

/** Meets each block that the value at `address` owns. */
export function traceValue(builder: Builder, type: Type, address: Datum): void {
  const { lowering } = builder
  if (!endsObjects(type)) return
  if (isAggregate(type)) {
    const action = actionOn(lowering, 'trace', type, (inner, whole) =>
      forEachPart(inner, type, whole, endsObjects, (part, at) => traceValue(inner, part, at)),
    )
    return void builder.call(action, builder.pointerTo(address as Address))
  }
  const block = builder.load(address)
  const tracer = tracerOf(lowering, type.kind === 'owner' ? holderOf(type) : type)
  // One empty buffer serves as many types, so it has no one tracer.
  const isThere =
    type.kind === 'array'
      ? builder.compare('greater', lengthOf(builder, type, block), int(0))
      : builder.compare('notEqual', block, NULL_POINTER)
  const sort = type.kind === 'array' ? 'buffer' : type.kind === 'owner' ? 'object' : 'box'
  builder.when(isThere, () => meet(builder, sort, block, tracer))
}

function traceClosure(builder: Builder, type: ProcType, closure: Operand): void {
  const { lowering } = builder
  const cases = closuresOf(lowering, type).map(([procedure, selector]): [number, () => void] => {
    const { layout, captured } = closureShapeOf(lowering, procedure)
    const trace = (): void => {
      for (const part of captured) traceValue(builder, part.type, inside(pointee(closure, layout), ...part.path))
      if (procedure.generator) builder.call(dropperOf(lowering, procedure), closure)
    }
    return [selector, trace]
  })
  builder.select(builder.load(pointee(closure, SELECTOR)), cases)
}

/** The number of the tracer for the blocks that a `T@`, a `proc` or an array leads to. */
export function tracerOf(lowering: Lowering, holder: Type): Operand {
  const tracer = helper(lowering, {
    purpose: 'trace the block of',
    subject: holder,
    parameters: ['ptr'],
    write(builder, [block]) {
      if (holder.kind === 'proc') return traceClosure(builder, holder, block)
      if (holder.kind === 'array') {
        return builder.repeat(lengthOf(builder, holder, block), 'forwards', (index) =>
          traceValue(builder, holder.element, elementOf(builder, holder, block, index)),
        )
      }
      const { target } = holder as PointerType
      const valueAs = (type: Type): Address => pointee(block, layoutOf(lowering, type))
      byRunTimeType(builder, valueAs(target), target, (type) => traceValue(builder, type, valueAs(type)))
    },
  })
  return selectorOf(lowering, reached(lowering), tracer)
}
