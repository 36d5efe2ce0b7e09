/** What must be undone on the way out of a call, a statement or a scope, by whichever path it is left. */
import type { Type } from '../../check/model/types.js'
import type { Address, Block, Register } from '../../ir/module.js'
import { endsObjects, isManaged } from '../analysis/traits.js'
import { int, pointee, type Datum } from '../builder.js'
import { allocateBox } from '../memory/boxes.js'
import { boxTypeOf, layoutOf, sizeOf } from '../memory/layouts.js'
import { endValue } from '../memory/values.js'
import type { Frame, Landing } from './frame.js'

/**
 * - `call`: a hold, a pin or a defensive copy, which is no part of what the program means.
 * - `unseen`: a temporary whose end the program cannot observe.
 * - `statement`: any other temporary.
 * - `scope`: a variable, or a value on its way to its owner.
 */
export type Lifetime = 'call' | 'unseen' | 'statement' | 'scope'

export interface Cleanup {
  lifetime: Lifetime
  /** Absent once it is dismissed. */
  run?: () => void
  /** The value that it ends or discards, for the collector of cycles to find in a paused generator. */
  owned?: { type: Type; datum: Datum }
  /** For each destination of a jump, the block that runs this cleanup and then goes on towards it. */
  paths?: Map<Block, Block>
}

/** A value larger than this is kept on the heap, so that no frame is huge. */
const LARGEST_IN_FRAME = 1 << 16
const MOST_REPEATED = 16

const isLarge = ({ lowering }: Frame, type: Type): boolean =>
  sizeOf(lowering, layoutOf(lowering, type)) > LARGEST_IN_FRAME

export function defer(frame: Frame, lifetime: Lifetime, run: () => void, owned?: Cleanup['owned']): Cleanup {
  const cleanup: Cleanup = { lifetime, run }
  const { beforeChoice, site } = frame
  if (beforeChoice && lifetime === 'statement') {
    // It outlasts the branch that makes it, so a flag says whether that branch ran.
    const made: Register = frame.copyOf(int(1))
    beforeChoice.instructions.push({ op: 'move', target: made, value: int(0), site })
    cleanup.run = () => frame.when(made, run)
  } else cleanup.owned = owned
  frame.cleanups.push(cleanup)
  return cleanup
}

/** Sees to it that an owned value is ended. */
export function endLater(frame: Frame, lifetime: Lifetime, type: Type, datum: Datum): Cleanup | undefined {
  if (!isManaged(type)) return undefined
  const actual = lifetime === 'statement' && !endsObjects(type) ? 'unseen' : lifetime
  return defer(frame, actual, () => endValue(frame, type, datum), { type, datum })
}

/** Cancels cleanups, given in the order they were made, whose values have been handed on. */
export function dismiss({ cleanups }: Frame, dismissed: readonly (Cleanup | undefined)[]): void {
  const first = dismissed.find((cleanup) => cleanup)
  if (!first) return
  for (const cleanup of dismissed) if (cleanup) cleanup.run = undefined
  for (const cleanup of cleanups.slice(cleanups.lastIndexOf(first))) cleanup.paths = undefined
}

/** Emits the cleanups above `depth` for a jump, and leaves them in force for the code that does not jump. */
export function unwindTo({ cleanups }: Frame, depth: number, except?: Cleanup): void {
  for (let index = cleanups.length - 1; index >= depth; index--) if (cleanups[index] !== except) cleanups[index].run?.()
}

const RANKS: Record<Lifetime, number> = { call: 0, unseen: 1, statement: 2, scope: 3 }

/** Runs and removes the cleanups above `depth` that last no longer than `lifetime`. */
export function endUpTo(frame: Frame, depth: number, lifetime: Lifetime): void {
  if (frame.cleanups.length <= depth) return
  const kept: Cleanup[] = []
  for (const cleanup of frame.cleanups.splice(depth).reverse()) {
    if (RANKS[cleanup.lifetime] <= RANKS[lifetime]) cleanup.run?.()
    else if (cleanup.run) kept.push(Object.assign(cleanup, { paths: undefined }))
  }
  for (const cleanup of kept.reverse()) frame.cleanups.push(cleanup)
}

/** Runs `write`, and then the cleanups it has left that last no longer than `lifetime`. */
export function within<Result>(frame: Frame, lifetime: Lifetime, write: () => Result): Result {
  const depth = frame.cleanups.length
  const result = write()
  endUpTo(frame, depth, lifetime)
  return result
}

/** Writes a part of an expression that may be skipped. `before` is a block that has run whether it is or not. */
export function skippable<Result>(frame: Frame, before: Block, write: () => Result): Result {
  const outer = frame.beforeChoice
  frame.beforeChoice ??= before
  const result = within(frame, 'unseen', write)
  frame.beforeChoice = outer
  return result
}

/** The block that runs the cleanups above the landing's depth and then goes there. Jumps to one landing share them. */
export function pathTo(frame: Frame, { block, depth }: Landing): Block {
  const { cleanups } = frame
  let first = cleanups.length
  while (first > depth && !cleanups[first - 1].paths?.has(block)) first--
  let next = first > depth ? cleanups[first - 1].paths!.get(block)! : block
  for (const cleanup of cleanups.slice(first)) {
    const { run } = cleanup
    if (run) {
      next = frame.aside(() => {
        run()
        frame.jump(next)
      })
    }
    ;(cleanup.paths ??= new Map()).set(block, next)
  }
  return next
}

/** Whether a jump has so much to clean up that repeating it at each one would make the code quadratic. */
export const hasManyCleanups = ({ cleanups }: Frame, depth: number): boolean => cleanups.length - depth > MOST_REPEATED

/** Memory that holds no value yet. */
export function scratch(frame: Frame, type: Type, lifetime: Lifetime = 'statement', name?: string): Address {
  const layout = layoutOf(frame.lowering, type)
  if (!isLarge(frame, type)) return frame.slot(layout, name)
  const block = allocateBox(frame, type)
  defer(frame, lifetime, () => frame.emit({ op: 'free', block, heapType: boxTypeOf(frame.lowering, type) }))
  return pointee(block, layout)
}
