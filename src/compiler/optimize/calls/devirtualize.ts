/** Turns calls through a table with few procedures in it into direct calls, which can then be inlined. */
import type { Procedure, Table } from '../../ir/module.js'
import type { Context } from '../context.js'
import { append, connect, createBlock } from '../graph/blocks.js'
import type { Graph, Node, Of } from '../graph/graph.js'
import { createJump, createNode, morph } from '../graph/nodes.js'
import { inlinable } from './choose.js'
import { expandNodes, type Expansion } from './inline.js'

const MOST_TARGETS = 6

export function devirtualize(graph: Graph, context: Context): void {
  const expansions = new Map<Node, Expansion>()
  for (const block of graph.blocks) {
    for (const node of block.nodes) {
      if (node.op !== 'callTable') continue
      const targets = targetsOf(node.detail.table, context)
      if (targets.length === 1) morph(node, 'call', { callee: targets[0], map: node.detail.map }, node.inputs.slice(1))
      else if (targets.some((target) => inlinable(target, graph, node, context)))
        expansions.set(node, switchOf(node, targets))
    }
  }
  if (expansions.size > 0) expandNodes(graph, expansions)
}

/** None if there are too many. */
function targetsOf(table: Table, { survey }: Context): Procedure[] {
  const { calls } = survey.profiles.get(table)!
  return calls.length > MOST_TARGETS ? [] : calls.map(({ callee }) => callee.callable as Procedure)
}

function switchOf({ detail: { table, map }, inputs, type, site }: Of<'callTable'>, targets: Procedure[]): Expansion {
  const otherwise = targets.length - 1
  const cases = new Map<number, number>()
  table.entries.forEach((callee, selector) => {
    if (callee && callee !== targets[otherwise]) cases.set(selector, targets.indexOf(callee))
  })
  const entry = createBlock(createNode('switch', { cases, otherwise }, undefined, [inputs[0]], site))
  const exits = targets.map((callee) => {
    const block = createBlock(createJump(site))
    connect(entry, block)
    return { block, value: append(block, createNode('call', { callee, map }, type, inputs.slice(1), site)) }
  })
  return { entry, exits }
}
