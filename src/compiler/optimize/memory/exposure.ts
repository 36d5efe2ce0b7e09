/** Finds the slots that a pointer of unknown origin may lead into. */
import type { Context } from '../context.js'
import type { Graph, Node } from '../graph/graph.js'
import { resolve } from '../graph/nodes.js'

/** Those whose address is stored, merged with another, or given to a procedure that may store it. */
export function findExposedSlots({ blocks }: Graph, { summaries }: Context): void {
  for (let index = 0; index < blocks.length; index++) {
    const { phis, nodes } = blocks[index]
    for (const phi of phis) if (phi.type === 'ptr') phi.inputs.forEach(expose)
    for (let position = 0; position < nodes.length; position++) {
      const node = nodes[position]
      if (node.op === 'store') expose(node.inputs[1])
      // An extern reads the objects that it is given, and writes the one that it gives.
      if (node.op === 'callForeign') node.inputs.forEach(expose)
      if (node.op !== 'call' && node.op !== 'callTable') continue
      const summary = summaries.get(node.op === 'call' ? node.detail.callee : node.detail.table)
      const given = node.op === 'call' ? node.inputs : node.inputs.slice(1)
      if (!summary) given.forEach(expose)
      for (const { access, parameter } of summary ?? []) {
        if (access.aspect !== 'keep' && access.aspect !== 'any') continue
        if (parameter < 0) given.forEach(expose)
        else expose(given[parameter])
      }
    }
  }
}

function expose(pointer: Node): void {
  let root = resolve(pointer)
  while (root.op === 'addressOf' || root.op === 'element') root = resolve(root.inputs[0])
  if (root.op === 'slot') root.exposed = true
}
