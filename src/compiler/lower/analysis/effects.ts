/**
 * What a stretch of one procedure may do, and whether a place is safe from it. Lowering copies, counts and pins unless
 * this file says that it need not. Without the copy, this would print freed memory:
 *
 *     void show(string name) { names.clear(); print(name) }
 *     show(names[0])
 */
import { containerOf } from '../../check/model/build.js'
import type { Expression, Procedure, Variable } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import type { Node } from '../../check/model/walk.js'
import { DEAF, describe, describeAll, type Callee, type Listener } from './actions.js'
import { ALL_CELLS, NO_CELLS, OBJECTS_END, type Cells } from './cells.js'
import { changeOf, isPrivate, placesLentTo, reachOf, readingOf, summaryOf, type Analysis } from './summaries.js'
import { isImmutable, referentOf, trueRootOf } from './survey.js'
import { isAggregate } from './traits.js'

export interface Effects {
  /** Private variables have no cells. */
  writes: Cells
  throws: boolean
  /** Whether the stretch itself names the variable, to change it. */
  changes: (variable: Variable) => boolean
  /** What the cautious lowering, which assumes the worst, would have found. It is for choices that a program can see. */
  actual?: Effects
}

/** The procedure whose code is being looked at. */
export interface Viewpoint {
  analysis: Analysis
  source: Procedure
}

export const NO_EFFECTS: Effects = { writes: NO_CELLS, throws: false, changes: () => false }
export const ANY_EFFECTS: Effects = { writes: ALL_CELLS, throws: true, changes: () => true }

export const mayEndObjects = ({ writes }: Effects): boolean => (writes & OBJECTS_END) !== NO_CELLS

/** A node, or `only` what one does after its children have run. */
export type Stretch = Node | undefined | { only: Node }

/** Adds up what it hears. `named` is told of each variable that is changed, and with `hearsReads`, of each that is read. */
class Tally implements Listener {
  writes = NO_CELLS
  reads = NO_CELLS
  throws = false
  isUnknown = false
  read?: Listener['read']

  constructor(
    private readonly viewpoint: Viewpoint,
    private readonly named: (variable: Variable) => void,
    hearsReads = false,
  ) {
    const { analysis, source } = viewpoint
    if (!hearsReads) return
    this.read = (place) => {
      if (!place || this.isSeenOutside(place)) this.reads |= readingOf(analysis, source, place)
    }
  }

  private isSeenOutside(place: Expression): boolean {
    const { analysis, source } = this.viewpoint
    const root = trueRootOf(analysis, source, place)
    if (root.kind === 'variable') this.named(root.variable)
    return reachOf(analysis, source, root) !== 'private'
  }

  write(place: Expression, through = ALL_CELLS): void {
    const { analysis, source } = this.viewpoint
    const change = this.isSeenOutside(place)
      ? changeOf(analysis, source, place, through)
      : through & analysis.cells.contentsOf(place.type).marks & OBJECTS_END
    this.writes |= change
    if (change & OBJECTS_END) this.end(true)
  }

  call: Listener['call'] = (call) => {
    const { analysis } = this.viewpoint
    const { writes, reads, throughReferences, throws } = summaryOf(analysis, call.callee)
    this.writes |= writes
    if (this.read) this.reads |= reads
    this.throws ||= throws
    for (const place of placesLentTo(analysis, call)) this.write(place, throughReferences)
  }

  end(others: boolean): void {
    const { writes, reads } = this.viewpoint.analysis.ending
    this.writes |= others ? writes | OBJECTS_END : writes
    if (this.read) this.reads |= reads
  }

  raise(): void {
    this.throws = true
  }

  pause(): void {
    this.writes = this.reads = ALL_CELLS
  }

  unknown(): void {
    this.isUnknown = true
  }

  hear(stretch: Stretch): void {
    if (!stretch) return
    const plan = this.viewpoint.analysis.handOvers.get(this.viewpoint.source)
    // To empty a place is to change it, so nothing may be borrowed from it across that node.
    const hearHandOver = (node: Node): void => plan!.get(node)?.emptied.forEach(({ place }) => this.write(place))
    if (plan?.size) hearHandOver('only' in stretch ? stretch.only : stretch)
    if ('only' in stretch) describe(stretch.only, this)
    else if (!plan?.size) describeAll(stretch, this)
    else {
      describeAll(stretch, this, (_, child, visit) => {
        hearHandOver(child)
        visit()
      })
    }
  }
}

/** Gives the effects of the stretches from a position on. It looks at each at most once, and not before it is asked. */
export function effectsFrom(viewpoint: Viewpoint, stretches: readonly Stretch[]): (position: number) => Effects {
  const actualFrom = tallyFrom(viewpoint, stretches)
  return viewpoint.analysis.cautious ? (from) => ({ ...ANY_EFFECTS, actual: actualFrom(from) }) : actualFrom
}

function tallyFrom(viewpoint: Viewpoint, stretches: readonly Stretch[]): (position: number) => Effects {
  const known: Effects[] = []
  const lastChange = new Map<Variable, number>()
  let position = stretches.length
  let tally: Tally | undefined
  return (from) => {
    while (position > from) {
      const at = --position
      tally ??= new Tally(viewpoint, (variable) => lastChange.has(variable) || lastChange.set(variable, position))
      tally.hear(stretches[at])
      const { writes, throws, isUnknown } = tally
      if (isUnknown) known[at] = ANY_EFFECTS
      else if (writes === NO_CELLS && !throws && lastChange.size === 0) known[at] = NO_EFFECTS
      else known[at] = { writes, throws, changes: (variable) => (lastChange.get(variable) ?? -1) >= at }
    }
    return known[from] ?? NO_EFFECTS
  }
}

export const effectsOf = (viewpoint: Viewpoint, ...stretches: Stretch[]): Effects =>
  effectsFrom(viewpoint, stretches)(0)

export function both(first: Effects, second: Effects): Effects {
  if (first === NO_EFFECTS || second === NO_EFFECTS) return first === NO_EFFECTS ? second : first
  return {
    writes: first.writes | second.writes,
    throws: first.throws || second.throws,
    changes: (variable) => first.changes(variable) || second.changes(variable),
    actual: (first.actual || second.actual) && both(first.actual ?? first, second.actual ?? second),
  }
}

/**
 * What a variable that is bound to `place` must outlast, besides the statements that follow. An object that is made on
 * the way to the place ends with the declaration, and the place may be in it:
 *
 *     int watch(Row@ row) { observers.append(row); return 0 }
 *     const name := observers[watch(new Row())].name
 */
export function endOfTemporariesIn(place: Expression): Effects {
  let ends = false
  describeAll(place, {
    ...DEAF,
    end: () => void (ends = true),
    // What a default makes is a temporary of its caller.
    call: ({ callee }) => void (ends ||= 'role' in callee && callee.role === 'initial'),
  })
  return ends ? { ...NO_EFFECTS, writes: OBJECTS_END } : NO_EFFECTS
}

/** The arrays that a place is in, looking through local references. */
function buffersAround({ analysis, source }: Viewpoint, place: Expression): Cells {
  let root = place
  for (let container = containerOf(root); container; container = containerOf(root)) root = container
  const referent = referentOf(analysis, source, root)
  const outer = referent === root ? NO_CELLS : buffersAround({ analysis, source }, referent)
  return analysis.cells.buffersAround(place) | outer
}

/**
 * Whether a value that was taken from `place` with no copy could change or be freed. One that is used `byAddress`
 * also needs the arrays around it to stay where they are.
 */
export function threatens(
  viewpoint: Viewpoint,
  effects: Effects,
  place: Expression,
  byAddress = isAggregate(place.type),
): boolean {
  if (effects === NO_EFFECTS) return false
  const { analysis, source } = viewpoint
  const root = trueRootOf(analysis, source, place)
  if (root.kind === 'variable') {
    const { variable } = root
    if (effects.changes(variable)) return true
    if (isPrivate(analysis, source, variable) || isImmutable(analysis, variable)) return false
    // A lambda only observes the `this` that it has captured.
    if (variable.role === 'this' && variable.owner !== source && mayEndObjects(effects)) return true
  } else if (root.kind !== 'dereference') return false
  else if (mayEndTarget(viewpoint, effects, root.pointer)) return true

  // An owner that has been read stays good for as long as no object ends, whatever happens to its place.
  const { kind } = place.type
  if (!byAddress && (kind === 'owner' || kind === 'proc') && !mayEndObjects(effects)) return false
  const { watches } = analysis.cells.footprintOf(referentOf(analysis, source, place))
  return (effects.writes & (byAddress ? watches | buffersAround(viewpoint, place) : watches)) !== NO_CELLS
}

/** Whether the object that `pointer` leads to now could end. An owner that stays in its place keeps it alive. */
export const mayEndTarget = (viewpoint: Viewpoint, effects: Effects, pointer: Expression): boolean =>
  mayEndObjects(effects) && (pointer.type.kind === 'observer' || threatens(viewpoint, effects, pointer))

/** The cells that the stretches may read or change, private variables aside, and whether they may throw. */
export function accessesOf(viewpoint: Viewpoint, stretches: Stretch[]): { cells: Cells; throws: boolean } {
  const tally = new Tally(viewpoint, () => {}, true)
  for (const stretch of stretches) tally.hear(stretch)
  return { cells: tally.isUnknown ? ALL_CELLS : tally.reads | tally.writes, throws: tally.throws || tally.isUnknown }
}

/** Whether the stretches could read or change a place, or leave by a throw, after which anything could. */
export function mayTouch(viewpoint: Viewpoint, place: Expression, ...stretches: Stretch[]): boolean {
  const { analysis, source } = viewpoint
  const root = trueRootOf(analysis, source, place)
  if (analysis.cautious || root.kind !== 'variable') return true
  let isNamed = false
  const whole = referentOf(analysis, source, place)
  const isPrivateRoot = isPrivate(analysis, source, root.variable)
  const tally = new Tally(viewpoint, (variable) => (isNamed ||= isPrivateRoot && variable === root.variable), true)
  for (const stretch of stretches) tally.hear(stretch)
  if (isNamed || tally.throws || tally.isUnknown) return true
  const isObserved = root.variable.isReference && root.variable.owner !== source
  const touched = (tally.reads | tally.writes) & analysis.cells.footprintOf(whole).watches
  return isObserved || (!isPrivateRoot && touched !== NO_CELLS)
}

/**
 * Whether the arrays around a call's changed receiver must be pinned: the call could get at one by another way than
 * `this`. `others` are the types of its other references. Without the pin, this would write to freed memory:
 *
 *     class Lane { int served; void serve() { lanes.append(Lane()); served++ } }
 *     lanes[0].serve()
 */
export function needsPin(viewpoint: Viewpoint, call: Node, receiver: Expression, others: Type[]): boolean {
  const { analysis, source } = viewpoint
  const buffers = analysis.cells.buffersAround(referentOf(analysis, source, receiver))
  if (buffers === NO_CELLS) return false
  let reached = analysis.cautious ? ALL_CELLS : NO_CELLS
  for (const type of others) reached |= analysis.cells.contentsOf(type).marks
  const add = (callee: Callee): void => {
    const { reads, writes } = summaryOf(analysis, callee)
    reached |= reads | writes
  }
  if (reachOf(analysis, source, receiver) !== 'private') describe(call, { ...DEAF, call: ({ callee }) => add(callee) })
  return (reached & buffers) !== NO_CELLS
}
