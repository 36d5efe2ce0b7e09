/**
 * The boxes that may be in a cycle, listed as they are made in a program that calls `System.collectCycles()`.
 *
 * Every cycle passes through an object, a captured variable or a generator, since nothing else can be changed to close
 * one. A box is listed only once its value is whole, because the collector reads it:
 *
 *     class Node { int freed := System.collectCycles(); Node@ next }      // `next` holds no value yet
 *
 * The list observes its boxes, so that one which ends need not be found and taken off. Those are swept out in bulk.
 */
import type { ExpressionOf } from '../../check/model/program.js'
import { isGenerator, type Type } from '../../check/model/types.js'
import { SCALARS } from '../../ir/layout.js'
import type { Operand, Procedure } from '../../ir/module.js'
import { isManaged } from '../analysis/traits.js'
import { inside, int, type Builder } from '../builder.js'
import { freeBox, GENERATOR, holderOf, ownerOf } from '../memory/boxes.js'
import { canChain } from '../memory/chains.js'
import { freeList, globalNamed, listNamed, push, recordAt, recordOf, type List } from '../memory/worklist.js'
import { helper, type Lowering } from '../state.js'
import { generatorPlannerOf, plannerOf } from './cuts.js'
import { tracerOf } from './tracing.js'

const CANDIDATE = recordOf('CycleCandidate', { box: 'ptr', tracer: 'i32', planner: 'i32' })
const FEWEST_BETWEEN_SWEEPS = 64

export const candidates = (lowering: Lowering): List => listNamed(lowering, 'cycleCandidates', CANDIDATE)

export function candidateAt(builder: Builder, index: Operand): Record<'box' | 'tracer' | 'planner', Operand> {
  const record = recordAt(builder, candidates(builder.lowering), index)
  const [box, tracer, planner] = [0, 1, 2].map((field) => builder.load(inside(record, field)))
  return { box, tracer, planner }
}

/** Whether some of the boxes that this owning type leads to may be listed. */
export const mayBeListed = (lowering: Lowering, holder: Type): boolean =>
  lowering.analysis.collectsCycles && (holder.kind === 'owner' || isGenerator(holder)) && canChain(lowering, holder)

export const observe = (builder: Builder, block: Operand): void =>
  builder.emit({ op: 'retain', block, counter: 'observers' })

export const stopObserving = (builder: Builder, block: Operand): void =>
  builder.emit({ op: 'release', block, counter: 'observers', end: freeBox(builder.lowering) })

export const isAlive = (builder: Builder, box: Operand): Operand =>
  builder.compare('greater', builder.readHeader(box, 'owners'), int(0))

const nextSweep = (lowering: Lowering) => globalNamed(lowering, 'nextCandidateSweep', SCALARS.i32)

/** Drops the boxes that have ended. Doing so whenever the list has doubled costs a constant for each box. */
export function sweeper(lowering: Lowering): Procedure {
  return helper(lowering, {
    purpose: 'sweep the candidates for cycles',
    parameters: [],
    cold: true,
    write(builder) {
      const list = candidates(lowering)
      const kept = builder.copyOf(int(0))
      builder.repeat(builder.load(list.count), 'forwards', (index) => {
        const { box } = candidateAt(builder, index)
        const keep = (): void => {
          builder.transfer(recordAt(builder, list, kept), recordAt(builder, list, index))
          builder.increase(kept, 1)
        }
        builder.when(isAlive(builder, box), keep, () => stopObserving(builder, box))
      })
      builder.store(list.count, kept)
      const doubled = builder.binary('add', kept, kept)
      builder.store(nextSweep(lowering), builder.binary('add', doubled, int(FEWEST_BETWEEN_SWEEPS)))
    },
  })
}

function add(builder: Builder, box: Operand, tracer: Operand, planner: Operand): void {
  const { lowering } = builder
  const list = candidates(lowering)
  const isDue = builder.compare('greaterOrEqual', builder.load(list.count), builder.load(nextSweep(lowering)))
  builder.when(isDue, () => builder.call(sweeper(lowering)))
  observe(builder, box)
  push(builder, list, box, tracer, planner)
}

/** Lists a new box, which holds a whole value of exactly this type, if that can lead back to it. */
export function listCandidate(outer: Builder, type: Type, made: Operand): void {
  const { lowering } = outer
  if (!isManaged(type) || !mayBeListed(lowering, ownerOf(type)) || !canChain(lowering, type)) return
  const adder = helper(lowering, {
    purpose: 'list as a candidate for cycles',
    subject: type,
    parameters: ['ptr'],
    write: (builder, [box]) =>
      add(builder, box, tracerOf(lowering, holderOf(ownerOf(type))), plannerOf(lowering, type)),
  })
  outer.call(adder, made)
}

/** Lists a new generator, if its locals can lead back to it. */
export function listGenerator(builder: Builder, closure: ExpressionOf<'closure'>, box: Operand): void {
  const { lowering } = builder
  if (!mayBeListed(lowering, closure.type)) return
  builder.writeHeader(box, 'state', int(GENERATOR))
  add(builder, box, tracerOf(lowering, closure.type), generatorPlannerOf(lowering, closure))
}

/** At the end of the program. */
export function forgetCandidates(builder: Builder): void {
  if (!builder.lowering.analysis.collectsCycles) return
  const list = candidates(builder.lowering)
  builder.repeat(builder.load(list.count), 'forwards', (index) =>
    stopObserving(builder, candidateAt(builder, index).box),
  )
  freeList(builder, list)
}
