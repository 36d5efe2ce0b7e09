/** A relation is the set of the ways in which two values may stand to each other. A comparison is one such set. */
import type { Comparison } from '../../ir/instructions.js'
import { isFloat, type ValueType } from '../../ir/layout.js'

// "Less" and "greater" read integers as signed, "below" and "above" as unsigned.
export const EQUAL = 1
export const LESS_BELOW = 2
const LESS_ABOVE = 4
const GREATER_BELOW = 8
const GREATER_ABOVE = 16
const UNORDERED = 32

export const LESS = LESS_BELOW | LESS_ABOVE
export const GREATER = GREATER_BELOW | GREATER_ABOVE
export const BELOW = LESS_BELOW | GREATER_BELOW
const ABOVE = LESS_ABOVE | GREATER_ABOVE
export const UNEQUAL = LESS | GREATER
/** What is left where the two have the same sign. */
export const SAME_SIGN = EQUAL | LESS_BELOW | GREATER_ABOVE

export const RELATIONS: Readonly<Record<Comparison, number>> = {
  equal: EQUAL,
  notEqual: UNEQUAL | UNORDERED,
  less: LESS,
  lessOrEqual: LESS | EQUAL,
  greater: GREATER,
  greaterOrEqual: GREATER | EQUAL,
  lessUnsigned: BELOW,
  lessOrEqualUnsigned: BELOW | EQUAL,
  greaterUnsigned: ABOVE,
  greaterOrEqualUnsigned: ABOVE | EQUAL,
}

export const anyRelation = (type: ValueType | undefined): number => EQUAL | UNEQUAL | (isFloat(type) ? UNORDERED : 0)

export const implies = (known: number, relation: number): boolean => (known & ~relation) === 0

/** The same with the two values exchanged. */
export function mirror(relation: number): number {
  return (
    (relation & (EQUAL | UNORDERED)) |
    ((relation & LESS_BELOW) << 3) |
    ((relation & GREATER_ABOVE) >> 3) |
    ((relation & LESS_ABOVE) << 1) |
    ((relation & GREATER_BELOW) >> 1)
  )
}

export function relationOf(comparison: Comparison, type: ValueType | undefined, holds: boolean): number {
  return anyRelation(type) & (holds ? RELATIONS[comparison] : ~RELATIONS[comparison])
}

/** Gives nothing for a relation that no comparison tests, such as "not less" among floats. */
export function comparisonOf(relation: number, type: ValueType | undefined): Comparison | undefined {
  return (Object.keys(RELATIONS) as Comparison[]).find((name) => relationOf(name, type, true) === relation)
}

export function relationOfConstants(left: number | bigint, right: number | bigint): number {
  if (left === right) return EQUAL
  const sameSign = left < 0 === right < 0
  if (left < right) return sameSign ? LESS_BELOW : LESS_ABOVE
  return left > right ? (sameSign ? GREATER_ABOVE : GREATER_BELOW) : UNORDERED
}
