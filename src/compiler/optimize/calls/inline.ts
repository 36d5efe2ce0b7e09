/** Replaces calls by the bodies of their procedures. Each site in a body gains the call's as its `inlinedAt`. */
import type { Site } from '../../ir/module.js'
import { addPhi, append, connect, createBlock, handOverEnd, setEnd } from '../graph/blocks.js'
import type { BasicBlock, Graph, Node, Of } from '../graph/graph.js'
import { copyNode, createJump, createNode, integer } from '../graph/nodes.js'
import { orderBlocks } from '../graph/order.js'

/** Blocks that take a node's place: control enters the first and leaves by the exits, each with the node's value. */
export interface Expansion {
  entry: BasicBlock
  exits: { block: BasicBlock; value: Node | undefined }[]
}

export function inlineCalls(graph: Graph, callees: Map<Of<'call'>, Graph>): void {
  const expansions = new Map<Node, Expansion>()
  // All bodies are copied before any is put in, because a callee may be this graph itself.
  for (const [call, callee] of callees) expansions.set(call, copyBody(callee, call))
  const depth = graph.inlineDepth
  for (const [{ site, detail }, callee] of callees) {
    graph.inlineDepth = Math.max(graph.inlineDepth, (callee === graph ? depth : callee.inlineDepth) + 1)
    const { map } = detail
    if (map && !site.library) graph.inlined.set(map, { callee: callee.procedure.name, site, map })
    for (const [innerMap, record] of callee.inlined) graph.inlined.set(innerMap, record)
  }
  expandNodes(graph, expansions)
}

export function expandNodes(graph: Graph, expansions: Map<Node, Expansion>): void {
  for (const home of new Set(Array.from(expansions.keys(), (node) => node.block!))) {
    const { nodes } = home
    const last = createBlock(home.end)
    handOverEnd(home, last)
    home.nodes = []
    let block = home
    for (const node of nodes) {
      const expansion = expansions.get(node)
      if (!expansion) {
        append(block, node)
        continue
      }
      jump(block, expansion.entry, node.site)
      block = createBlock(createJump(node.site))
      for (const exit of expansion.exits) jump(exit.block, block, node.site)
      if (!node.type) continue
      const values = expansion.exits.map(({ value }) => value!)
      node.replacement =
        values.length > 1 ? addPhi(block, node.type, values) : (values[0] ?? integer(graph.pool, node.type, 0))
      if (node.replacement.block) node.replacement.name ??= node.name
    }
    jump(block, last, last.end.site)
  }
  orderBlocks(graph)
}

function jump(from: BasicBlock, to: BasicBlock, site: Site): void {
  setEnd(from, createJump(site))
  connect(from, to)
}

function copyBody({ blocks, parameters }: Graph, call: Node): Expansion {
  const sites = new Map<Site, Site>()
  const siteOf = (site: Site): Site => {
    let copy = sites.get(site)
    if (!copy) {
      const { path, line, procedure, library, inlinedAt } = site
      copy = { path, line, procedure, library, inlinedAt: inlinedAt ? siteOf(inlinedAt) : call.site }
      sites.set(site, copy)
    }
    return copy
  }

  const values = new Map(parameters.map((parameter, index) => [parameter, call.inputs[index]]))
  const copies: Node[] = []
  const twins = blocks.map((block) => {
    const copyOf = (node: Node) => {
      const copy = copyNode(node)
      copy.site = siteOf(node.site)
      if (node.type) values.set(node, copy)
      copies.push(copy)
      return copy
    }
    const twin = createBlock(copyOf(block.end))
    for (const phi of block.phis) {
      twin.phis.push(copyOf(phi))
      twin.phis[twin.phis.length - 1].block = twin
    }
    for (const node of block.nodes) append(twin, copyOf(node))
    return twin
  })
  for (const { inputs } of copies) {
    for (let position = 0; position < inputs.length; position++) {
      const input = inputs[position]
      if (input.op === 'slot' && !values.has(input))
        values.set(input, createNode('slot', { ...input.detail }, 'ptr', []))
      inputs[position] = values.get(input) ?? input
    }
  }

  const exits: Expansion['exits'] = []
  twins.forEach((twin, index) => {
    twin.predecessors = blocks[index].predecessors.map((predecessor) => twins[predecessor.index])
    twin.successors = blocks[index].successors.map((successor) => twins[successor.index])
    if (twin.end.op === 'return') exits.push({ block: twin, value: twin.end.inputs[0] })
  })
  return { entry: twins[0], exits }
}
