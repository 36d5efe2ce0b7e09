/**
 * What a stretch of one procedure may do, and whether a place is safe from it. A value in a safe place is used where it
 * is, with no copy and no counting.
 */
import type { Expression, Procedure, Variable } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import { BUFFERS, describe, levelThrough, NOTHING, OBJECTS, PLAIN, type Level, type Listener } from './actions.js'
import { summaryOf, trueRootOf, type Survey } from './survey.js'
import { isImmutable } from './traits.js'
import { childrenOf, type Node } from '../../check/model/walk.js'

export interface Effects {
  /** Of its writes to anything but private variables. */
  level: Level
  throws: boolean
  changes: (variable: Variable) => boolean
}

/** The procedure whose code is being looked at. */
export interface Viewpoint {
  survey: Survey
  source: Procedure
  cursors: ReadonlySet<Variable>
}

export const NO_EFFECTS: Effects = { level: NOTHING, throws: false, changes: () => false }
export const ANY_EFFECTS: Effects = { level: OBJECTS, throws: true, changes: () => true }

/** It changes only where its own procedure names it. */
export function isPrivate({ source }: Viewpoint, variable: Variable): boolean {
  const { owner, isReference, shared, captured, addressTaken, aliased } = variable
  return owner === source && !isReference && !shared && !captured && !addressTaken && !aliased
}

/** A node, or `only` what one does after its children have run. */
export type Stretch = Node | undefined | { only: Node }

/** Gives the effects of the stretches from a position on. It looks at them once, and not before it is asked. */
export function effectsFrom(viewpoint: Viewpoint, stretches: readonly Stretch[]): (position: number) => Effects {
  const { survey, source } = viewpoint
  let lastOfLevel: number[] | undefined
  let lastChange: Map<Variable, number> | undefined
  let lastThrow = -1
  let last = -1
  let position = 0
  const listener: Listener = {
    write(place, level) {
      if (level === NOTHING) return
      last = position
      const root = place && trueRootOf(survey, source, place)
      if (root?.kind === 'variable') (lastChange ??= new Map()).set(root.variable, position)
      const isUnseen =
        root && (root.kind === 'variable' ? isPrivate(viewpoint, root.variable) : root.kind !== 'dereference')
      const isCursor = root?.kind === 'variable' && viewpoint.cursors.has(root.variable)
      if (!isUnseen || (level === OBJECTS && !isCursor)) lastOfLevel![level] = position
    },
    call(callee, lent) {
      const { level, throughReferences, throws } = summaryOf(survey, callee)
      listener.write(undefined, level)
      for (const place of lent) listener.write(place, levelThrough(place, throughReferences))
      if (throws) listener.raise()
    },
    raise: () => void (last = lastThrow = position),
  }
  const visit = (stretch: Stretch): void => {
    if (!stretch) return
    if ('only' in stretch) return describe(stretch.only, listener)
    describe(stretch, listener)
    childrenOf(stretch).forEach(visit)
  }
  return (from) => {
    if (!lastOfLevel) {
      lastOfLevel = [Infinity, -1, -1, -1]
      for (; position < stretches.length; position++) visit(stretches[position])
    }
    if (last < from) return NO_EFFECTS
    return {
      level: lastOfLevel.findLastIndex((at) => at >= from),
      throws: lastThrow >= from,
      changes: (variable) => (lastChange?.get(variable) ?? -1) >= from,
    }
  }
}

export const effectsOf = (viewpoint: Viewpoint, ...stretches: Stretch[]): Effects =>
  effectsFrom(viewpoint, stretches)(0)

export function both(first: Effects, second: Effects): Effects {
  if (first === NO_EFFECTS || second === NO_EFFECTS) return first === NO_EFFECTS ? second : first
  return {
    level: Math.max(first.level, second.level),
    throws: first.throws || second.throws,
    changes: (variable) => first.changes(variable) || second.changes(variable),
  }
}

/** The least write that can spoil a value of this type which was taken from a place without a copy. */
function sensitivityOf({ kind }: Type): Level {
  return kind === 'owner' || kind === 'proc' ? OBJECTS : kind === 'string' || kind === 'observer' ? BUFFERS : PLAIN
}

export function threatens(
  viewpoint: Viewpoint,
  effects: Effects,
  place: Expression,
  least = sensitivityOf(place.type),
) {
  if (effects === NO_EFFECTS) return false
  const root = trueRootOf(viewpoint.survey, viewpoint.source, place)
  if (root.kind !== 'variable') return root.kind === 'dereference' && effects.level >= least
  const { variable } = root
  if (isImmutable(variable)) return false
  return effects.changes(variable) || (!isPrivate(viewpoint, variable) && effects.level >= least)
}
