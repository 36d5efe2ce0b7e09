/** What branches and checks have shown about values, for a walk that takes the blocks in order. */
import { dominates } from '../graph/blocks.js'
import { LEAST, GREATEST, type BasicBlock, type Node, type Pool } from '../graph/graph.js'
import { integer } from '../graph/nodes.js'
import {
  anyRelation,
  EQUAL,
  GREATER,
  implies,
  LESS,
  LESS_BELOW,
  BELOW,
  mirror,
  relationOf,
  relationOfConstants,
  SAME_SIGN,
  UNEQUAL,
} from './relations.js'
import { isFloat } from '../../ir/layout.js'

interface Fact {
  other: Node
  relation: number
  block: BasicBlock
  earlier: Fact | undefined
}

export interface Facts {
  pool: Pool
  /** Where the walk is. */
  block: BasicBlock
  latest: Map<Node, Fact>
}

/** How many of a value's facts are looked at, so that a long chain of tests takes linear time. */
const REACH = 8

function factsOf(facts: Facts, node: Node): Fact | undefined {
  const first = facts.latest.get(node)
  let fact = first
  while (fact && !dominates(fact.block, facts.block)) fact = fact.earlier
  if (fact === first) return fact
  if (fact) facts.latest.set(node, fact)
  else facts.latest.delete(node)
  return fact
}

export function learn(facts: Facts, left: Node, known: number, right: Node): void {
  let relation = known
  if (left.type === 'i32' && right.low >= 0 && implies(relation, BELOW | EQUAL)) relation &= SAME_SIGN
  const { block, latest } = facts
  if (left.op !== 'constant') latest.set(left, { other: right, relation, block, earlier: factsOf(facts, left) })
  if (right.op === 'constant') return
  latest.set(right, { other: left, relation: mirror(relation), block, earlier: factsOf(facts, right) })
}

export function learnCondition(facts: Facts, condition: Node, holds: boolean): void {
  if (condition.op === 'compare') {
    const { inputs } = condition
    learn(facts, inputs[0], relationOf(condition.detail, inputs[0].type, holds), inputs[1])
  }
  learn(facts, condition, EQUAL, integer(facts.pool, 'i32', holds ? 1 : 0))
}

export function lowOf(facts: Facts, node: Node): number {
  let { low } = node
  let fact = factsOf(facts, node)
  for (let count = 0; fact && count < REACH; fact = fact.earlier, count++) {
    const { relation, other } = fact
    if (implies(relation, GREATER | EQUAL)) low = Math.max(low, other.low + (relation & EQUAL ? 0 : 1))
    else if (other.low >= 0 && implies(relation, LESS_BELOW | EQUAL)) low = Math.max(low, 0)
    else if (!(relation & EQUAL) && other.low === low && other.high === low) low++
  }
  return low
}

export function highOf(facts: Facts, node: Node): number {
  let { high } = node
  let fact = factsOf(facts, node)
  for (let count = 0; fact && count < REACH; fact = fact.earlier, count++) {
    const { relation, other } = fact
    if (implies(relation, LESS | EQUAL)) high = Math.min(high, other.high - (relation & EQUAL ? 0 : 1))
    else if (!(relation & EQUAL) && other.low === high && other.high === high) high--
  }
  return high
}

/** The ways in which the two may stand here. */
export function relationBetween(facts: Facts, left: Node, right: Node): number {
  if (left.op === 'constant' && right.op === 'constant') return relationOfConstants(left.detail, right.detail)
  let relation = anyRelation(left.type)
  if (left === right && !isFloat(left.type)) return EQUAL
  let fact = factsOf(facts, left)
  for (let count = 0; fact && count < REACH; fact = fact.earlier, count++) {
    if (fact.other === right) relation &= fact.relation
  }
  if (left.type === 'ptr' && right.op === 'constant' && isNeverNull(left)) relation &= UNEQUAL
  if (left.type !== 'i32') return relation
  const leftLow = lowOf(facts, left)
  const leftHigh = highOf(facts, left)
  const rightLow = lowOf(facts, right)
  const rightHigh = highOf(facts, right)
  if (leftHigh <= rightLow) relation &= leftHigh < rightLow ? LESS : LESS | EQUAL
  if (leftLow >= rightHigh) relation &= leftLow > rightHigh ? GREATER : GREATER | EQUAL
  return leftLow >= 0 && rightLow >= 0 ? relation & SAME_SIGN : relation
}

function isNeverNull(pointer: Node): boolean {
  switch (pointer.op) {
    case 'slot':
    case 'global':
    case 'static':
    case 'allocate':
    case 'element':
      return true
    case 'parameter':
      return pointer.detail.pointsTo !== undefined
    default:
      return false
  }
}

export function isNonZero(facts: Facts, node: Node): boolean {
  return !(relationBetween(facts, node, integer(facts.pool, node.type!, 0)) & EQUAL)
}

/** The constant that an `i32` sum adds to its first input, or 0. */
export function offsetOf(node: Node): number {
  if (node.op !== 'binary' || node.detail !== 'add' || node.type !== 'i32') return 0
  return node.inputs[1].op === 'constant' ? node.inputs[1].low : 0
}

/** Whether `left + gap <= right` is certain, with the sum taken exactly. `depth` bounds the chain of reasons. */
export function isAtMost(facts: Facts, left: Node, gap: number, right: Node, depth = 3): boolean {
  if (left === right) return gap <= 0
  if (highOf(facts, left) + gap <= lowOf(facts, right)) return true
  if (depth === 0) return false

  // Wrapping makes a sum with a positive constant smaller, and one with a negative constant larger.
  const offset = offsetOf(left)
  if (offset > 0 || (offset < 0 && lowOf(facts, left.inputs[0]) + offset >= LEAST)) {
    if (isAtMost(facts, left.inputs[0], gap + offset, right, depth - 1)) return true
  }
  const rightOffset = offsetOf(right)
  if (rightOffset < 0 || (rightOffset > 0 && highOf(facts, right.inputs[0]) + rightOffset <= GREATEST)) {
    if (isAtMost(facts, left, gap - rightOffset, right.inputs[0], depth - 1)) return true
  }
  if (left.op === 'binary' && left.detail === 'remainder' && lowOf(facts, left.inputs[1]) >= 0) {
    if (isAtMost(facts, left.inputs[1], gap - 1, right, depth - 1)) return true
  }
  let fact = factsOf(facts, left)
  for (let count = 0; fact && count < REACH; fact = fact.earlier, count++) {
    if (fact.other.op === 'constant' || !implies(fact.relation, LESS | EQUAL)) continue
    if (isAtMost(facts, fact.other, fact.relation & EQUAL ? gap : gap - 1, right, depth - 1)) return true
  }
  return false
}
