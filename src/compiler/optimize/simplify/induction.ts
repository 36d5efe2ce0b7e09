/** Finds the counters of a loop, and the bounds that they keep. */
import { isInvariant } from '../graph/blocks.js'
import { GREATEST, LEAST, type BasicBlock, type Loop, type Node } from '../graph/graph.js'
import { resolve } from '../graph/nodes.js'
import { highOf, isAtMost, learn, lowOf, offsetOf, type Facts } from './facts.js'
import { EQUAL, GREATER, implies, LESS, mirror, relationOf } from './relations.js'

/** Something that holds whenever the loop goes round again, with `relation` read in the counter's direction. */
export interface Limit {
  bound: Node
  relation: number
  /** It is the counter's next value that is tested, not its present one. */
  isNext: boolean
}

const MOST_BLOCKS = 24

/** What a phi of the header gains in each round, or 0. */
export function stepOf(phi: Node): number {
  const next = resolve(phi.inputs[1])
  return offsetOf(next) !== 0 && resolve(next.inputs[0]) === phi ? offsetOf(next) : 0
}

export function limitsOf(phi: Node, { header }: Loop): Limit[] {
  const limits: Limit[] = []
  const next = resolve(phi.inputs[1])
  const add = (value: Node, relation: number, bound: Node) => {
    if (value !== phi && value !== next) return
    limits.push({ bound, relation: stepOf(phi) > 0 ? relation : mirror(relation), isNext: value === next })
  }
  let block: BasicBlock = header.predecessors[1]
  for (let count = 0; block !== header && count < MOST_BLOCKS; block = block.dominator!, count++) {
    const { end, successors } = block.dominator!
    if (end.op !== 'branch' || !successors.includes(block)) continue
    const condition = resolve(end.inputs[0])
    if (condition.op !== 'compare' || condition.inputs[0].type !== 'i32') continue
    const relation = relationOf(condition.detail, 'i32', successors[0] === block)
    const [left, right] = condition.inputs.map(resolve)
    add(left, relation, right)
    add(right, mirror(relation), left)
  }
  return limits
}

/** The walk must be at the header. */
export function learnCounter(facts: Facts, phi: Node, loop: Loop): void {
  const step = stepOf(phi)
  if (step === 0) return
  const start = phi.inputs[0]
  const size = Math.abs(step)
  const forward = (relation: number) => (step > 0 ? relation : mirror(relation))
  let neverWraps = false
  for (const { bound, relation, isNext } of limitsOf(phi, loop)) {
    const isBefore = implies(relation, LESS)
    if (!isNext && isBefore && size === 1) neverWraps = true
    if (!isInvariant(bound, loop)) continue
    const room = step > 0 ? GREATEST - highOf(facts, bound) : lowOf(facts, bound) - LEAST
    const startsWithin = (gap: number) =>
      step > 0 ? isAtMost(facts, start, gap, bound) : isAtMost(facts, bound, gap, start)
    const isUpTo = implies(relation, LESS | EQUAL)
    const stopsAt = size === 1 && !(relation & EQUAL)
    const last = offsetOf(bound) === step ? bound.inputs[0] : undefined
    if (isNext && stopsAt && last && (step > 0 ? isAtMost(facts, start, 0, last) : isAtMost(facts, last, 0, start))) {
      // An inclusive range stops at one past its last value, which may have wrapped.
      learn(facts, phi, forward(LESS | EQUAL), last)
      neverWraps = true
    } else if (isNext) {
      const isStrict = (isBefore || stopsAt) && startsWithin(1)
      if (!isStrict && !(isUpTo && startsWithin(0))) continue
      learn(facts, phi, forward(isStrict ? LESS : LESS | EQUAL), bound)
      neverWraps ||= room + (isStrict ? 1 : 0) >= size
    } else if (stopsAt && startsWithin(0)) {
      learn(facts, phi, forward(LESS | EQUAL), bound)
      neverWraps = true
    } else if (isUpTo) {
      neverWraps ||= room + (isBefore ? 1 : 0) >= size
    }
  }
  if (!neverWraps) return
  learn(facts, phi, forward(GREATER | EQUAL), start)
  const [low, high] = [lowOf(facts, start), highOf(facts, start)]
  phi.low = step > 0 ? Math.min(low, GREATEST) | 0 : Math.min(lowOf(facts, phi), GREATEST) | 0
  phi.high = step > 0 ? Math.max(highOf(facts, phi), LEAST) | 0 : Math.max(high, LEAST) | 0
}
