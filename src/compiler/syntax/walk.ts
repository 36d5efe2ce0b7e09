/** Visiting and comparing syntax trees. Both use a stack of their own, because a chain of operators may be very deep. */
import type { Argument, Expression, Statement, TypeNode } from './tree.js'

/** Every node that has a `kind`. `array` and `results` are kinds of both types and expressions. */
export type Node = Statement | Expression | TypeNode | Argument

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null

/** Visits each node before those inside it. A visit that gives false keeps the walk out of the node. */
export function walk(roots: readonly Node[], visit: (node: Node) => boolean | void): void {
  const pending: unknown[] = [roots]
  while (pending.length > 0) {
    const value = pending.pop() as Record<string, unknown>
    if ('kind' in value && visit(value as unknown as Node) === false) continue
    for (const key in value) if (key !== 'file' && isObject(value[key])) pending.push(value[key])
  }
}

const PLACE_KEYS = new Set(['file', 'start', 'end'])

/** Whether two trees differ only in where their nodes stand. */
export function sameTree(first: readonly Node[], second: readonly Node[]): boolean {
  const pending: [unknown, unknown][] = [[first, second]]
  while (pending.length > 0) {
    const [left, right] = pending.pop()!
    if (!isObject(left) || !isObject(right)) {
      if (left !== right) return false
      continue
    }
    const keys = Object.keys(left)
    if (keys.length !== Object.keys(right).length) return false
    for (const key of keys) if (!PLACE_KEYS.has(key)) pending.push([left[key], right[key]])
  }
  return true
}
