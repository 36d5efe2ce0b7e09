/**
 * Lets a loop that walks along a list or down a tree borrow its cursor. If the loop lets go of nothing but what it has
 * retained itself, no object can end in it, so its counting waits until it is left.
 */
import type { Counter } from '../../ir/instructions.js'
import type { Context } from '../context.js'
import { append, contains } from '../graph/blocks.js'
import type { BasicBlock, Graph, Loop, Node, Of } from '../graph/graph.js'
import { createNode } from '../graph/nodes.js'
import { familyCell, overlaps, vagueAccess, type Access } from './access.js'
import { effectsOfLoop, forEachEffect } from './changes.js'
import { isClosedRegion, type Verdict } from './regions.js'

type Count = Of<'retain' | 'release'>

const MOST_COUNTS = 24
const FARTHEST_RETAIN = 60

/** Tells whether it changed anything. */
export function borrowCursors(graph: Graph, context: Context): boolean {
  let changed = false
  for (let index = graph.loops.length - 1; index >= 0; index--) {
    const loop = graph.loops[index]
    if (!loop.header.phis.some(({ type }) => type === 'ptr')) continue
    for (const counter of ['owners', 'observers'] as const) {
      const counts = loop.blocks.flatMap(({ nodes }) => nodes.filter((node) => isCount(node, counter)))
      if (counts.length > MOST_COUNTS) continue
      const cursors = counts.filter(({ op, inputs }) => op === 'release' && inputs[0].block === loop.header)
      for (const family of new Set(cursors.map(({ detail }) => detail.family))) {
        const ofFamily = counts.filter(({ detail }) => detail.family === family)
        if (family && borrow(loop, ofFamily, context)) changed = true
      }
    }
  }
  return changed
}

const isCount = (node: Node, counter: Counter): node is Count =>
  (node.op === 'retain' || node.op === 'release') && node.detail.counter === counter

function borrow(loop: Loop, counts: Count[], context: Context): boolean {
  const { header } = loop
  const cell = familyCell(counts[0].detail.family)
  const { pinned } = context.survey
  if (pinned.has(cell) || pinned.has(undefined)) return false
  const { counter } = counts[0].detail
  // `valid` looks at the owners. Only an object's end looks at its observers, and that is a loss.
  const hazards = counter === 'owners' ? (['loss', 'test'] as const) : (['loss'] as const)
  const isHazard = (effect: Access) =>
    hazards.some((aspect) => overlaps(effect, vagueAccess(aspect, cell, undefined, true)))
  if (effectsOfLoop(loop, context, new Set(counts)).some(isHazard)) return false

  const owners = owningPhis(loop, counts)
  const exits = balance(loop, counts, owners)
  const firsts = header.phis.filter((phi) => owners.has(phi)).map(({ inputs }) => inputs[0])
  const preheader = header.predecessors[0]
  if (!exits || !haveOtherHolders(firsts, counter, preheader, context, isHazard)) return false

  const { detail, site } = counts.find((count): count is Of<'release'> => count.op === 'release')!
  const { block, family } = detail
  for (const first of firsts)
    append(preheader, createNode('release', { ...detail, skip: 'null' }, undefined, [first], site))
  for (const [exit, value] of exits) {
    const retain = createNode(
      'retain',
      { op: 'retain', block, counter, skip: 'null', family, site },
      undefined,
      [value],
      site,
    )
    retain.block = exit
    exit.nodes.unshift(retain)
  }
  for (const { block: home } of counts) home!.nodes = home!.nodes.filter((node) => !counts.includes(node as Count))
  return true
}

/** A guess at the phis that carry a count, which `balance` checks. */
function owningPhis(loop: Loop, counts: Count[]): Set<Node> {
  const isInside = (node: Node) => node.op === 'phi' && contains(loop, node.block)
  const isRetained = (value: Node) => counts.some(({ op, inputs }) => op === 'retain' && inputs[0] === value)
  const owners = new Set(
    counts
      .map(({ inputs }) => inputs[0])
      .filter((value) => isInside(value) && (value.block === loop.header || !isRetained(value))),
  )
  for (const phi of owners) for (const input of phi.inputs) if (isInside(input) && !isRetained(input)) owners.add(input)
  return owners
}

/**
 * Checks that each count that the loop gains is given up once, or passed to one phi. Gives the blocks after the loop in
 * which a value still has such a count.
 */
function balance(loop: Loop, counts: Count[], owners: Set<Node>): [BasicBlock, Node][] | undefined {
  const exits: [BasicBlock, Node][] = []
  const releases = new Set<Node>(counts.filter(({ op }) => op === 'release'))
  const unfed = new Map(
    Array.from(owners, (phi) => {
      const sources = phi.block!.predecessors.filter(
        (from, edge) => contains(loop, from) && phi.inputs[edge].op !== 'constant',
      )
      return [phi, new Set(sources)]
    }),
  )
  const follow = (value: Node, home: BasicBlock, start: number) =>
    isClosedRegion(home, start, {
      node: (node) => (node.inputs[0] === value && releases.delete(node) ? 'close' : 'pass'),
      edge(from, to): Verdict {
        if (!contains(loop, to)) {
          exits.push([to, value])
          return 'close'
        }
        const edge = to.predecessors.indexOf(from)
        return to.phis.some((phi) => phi.inputs[edge] === value && unfed.get(phi)?.delete(from)) ? 'close' : 'pass'
      },
    })
  for (const count of counts.toReversed()) {
    if (count.op === 'retain' && !follow(count.inputs[0], count.block!, count.block!.nodes.indexOf(count) + 1))
      return undefined
  }
  for (const phi of owners) if (!follow(phi, phi.block!, 0)) return undefined
  return releases.size === 0 && [...unfed.values()].every(({ size }) => size === 0) ? exits : undefined
}

/** Whether each value was retained just before the loop, so that giving up that count cannot end it. */
function haveOtherHolders(
  values: Node[],
  counter: Counter,
  preheader: BasicBlock,
  context: Context,
  isHazard: (effect: Access) => boolean,
): boolean {
  const wanted = values.filter(({ op }) => op !== 'constant')
  let steps = 0
  for (let block = preheader; ; block = block.predecessors[0]) {
    for (let position = block.nodes.length - 1; position >= 0 && wanted.length > 0; position--) {
      const node = block.nodes[position]
      let isSafe = ++steps < FARTHEST_RETAIN
      forEachEffect(node, context, (effect) => (isSafe &&= !isHazard(effect)))
      if (!isSafe) return false
      const found = node.op === 'retain' && node.detail.counter === counter ? wanted.indexOf(node.inputs[0]) : -1
      if (found >= 0) wanted.splice(found, 1)
    }
    if (wanted.length === 0 || block.predecessors.length !== 1 || ++steps > FARTHEST_RETAIN) return wanted.length === 0
  }
}
