/**
 * Builds single assignments from variables that are assigned many times: the IR's registers, the fields of slots, and
 * the values of duplicated blocks. A node with a `variable` assigns to it, and an input with one reads it.
 */
import { addPhi, dominates } from './blocks.js'
import type { BasicBlock, Graph, Node } from './graph.js'
import type { ValueType } from '../../ir/layout.js'
import { createNode, freshMark, integer } from './nodes.js'

interface Variable {
  type: ValueType
  name: string | undefined
  assignedIn: BasicBlock[]
  /** The blocks that read it before they assign to it. */
  readIn: BasicBlock[]
  latest: Assignment | undefined
}

interface Assignment {
  value: Node
  block: BasicBlock
  earlier: Assignment | undefined
}

/** A node that reads a new variable. */
export function createVariable(graph: Graph, type: ValueType, name?: string): Node {
  const node = createNode('variable', undefined, type, [])
  node.variable = graph.variableCount++
  node.name = name
  return node
}

/** Makes `node` an assignment to what `variable` reads. */
export function assign(variable: Node, node: Node): Node {
  node.variable = variable.variable
  node.name = variable.name
  return node
}

/** The blocks must be in order, and no node may await replacement. A variable that was never assigned reads as zero. */
export function resolveVariables(graph: Graph): void {
  const variables = new Array<Variable | undefined>(graph.variableCount).fill(undefined)
  const variableOf = (node: Node) =>
    (variables[node.variable] ??= { type: node.type!, name: node.name, assignedIn: [], readIn: [], latest: undefined })

  walk(
    graph,
    (input, block) => {
      const { assignedIn, readIn } = variableOf(input)
      if (assignedIn.at(-1) !== block && readIn.at(-1) !== block) readIn.push(block)
      return input
    },
    (node, block) => {
      if (node.variable < 0) return
      const { assignedIn } = variableOf(node)
      if (assignedIn.at(-1) !== block) assignedIn.push(block)
    },
  )

  let frontiers: BasicBlock[][] | undefined
  variables.forEach((variable, number) => {
    if (!variable || variable.readIn.length === 0 || variable.assignedIn.length === 0) return
    const only = variable.assignedIn.length === 1 ? variable.assignedIn[0] : undefined
    if (only && variable.readIn.every((block) => block !== only && dominates(only, block))) return
    placePhis(variable, number, (frontiers ??= frontiersOf(graph)))
  })

  const assignments: Node[] = []
  walk(
    graph,
    (input, block) => latestIn(variableOf(input), block)?.value ?? integer(graph.pool, input.type!, 0),
    (node, block) => {
      assignments.push(node)
      if (node.variable < 0) return
      const variable = variableOf(node)
      const value = node.op === 'move' ? node.inputs[0] : node
      if (value.block) value.name ??= node.name
      variable.latest = { value, block, earlier: latestIn(variable, block) }
    },
  )
  for (let index = 0; index < assignments.length; index++) {
    const node = assignments[index]
    node.variable = -1
    if (node.op === 'move') node.replacement = node.inputs[0]
  }
  graph.variableCount = 0
}

/** Blocks come in dominator order, so an assignment that does not reach this block reaches no later one. */
function latestIn(variable: Variable, block: BasicBlock): Assignment | undefined {
  while (variable.latest && !dominates(variable.latest.block, block)) variable.latest = variable.latest.earlier
  return variable.latest
}

/** Meets the reads and assignments as they happen: a phi reads at the end of each predecessor. */
function walk(
  { blocks }: Graph,
  read: (input: Node, block: BasicBlock) => Node,
  write: (node: Node, block: BasicBlock) => void,
): void {
  for (let index = 0; index < blocks.length; index++) {
    const block = blocks[index]
    const { phis, nodes, successors } = block
    for (let position = 0; position < phis.length; position++) {
      if (phis[position].variable >= 0) write(phis[position], block)
    }
    for (let position = 0; position <= nodes.length; position++) {
      const node = position < nodes.length ? nodes[position] : block.end
      const { inputs } = node
      for (let operand = 0; operand < inputs.length; operand++) {
        if (inputs[operand].variable >= 0) inputs[operand] = read(inputs[operand], block)
      }
      if (node.variable >= 0 || node.op === 'move') write(node, block)
    }
    for (let next = 0; next < successors.length; next++) {
      if (successors[next].phis.length === 0) continue
      const edge = successors[next].predecessors.indexOf(block)
      for (const { inputs } of successors[next].phis) {
        if (inputs[edge].variable >= 0) inputs[edge] = read(inputs[edge], block)
      }
    }
  }
}

/** For each block, the joins where its dominance ends. */
function frontiersOf({ blocks }: Graph): BasicBlock[][] {
  const frontiers = blocks.map((): BasicBlock[] => [])
  for (const join of blocks) {
    if (join.predecessors.length < 2) continue
    for (let block of join.predecessors) {
      for (; block !== join.dominator && frontiers[block.index].at(-1) !== join; block = block.dominator!) {
        frontiers[block.index].push(join)
      }
    }
  }
  return frontiers
}

function placePhis({ type, name, assignedIn, readIn }: Variable, number: number, frontiers: BasicBlock[][]): void {
  const assigns = freshMark(3)
  const live = assigns + 1
  const placed = assigns + 2
  for (const block of assignedIn) block.mark = assigns
  for (const block of readIn) block.mark = live
  while (readIn.length > 0) {
    const { predecessors } = readIn.pop()!
    for (let edge = 0; edge < predecessors.length; edge++) {
      if (predecessors[edge].mark >= assigns) continue
      predecessors[edge].mark = live
      readIn.push(predecessors[edge])
    }
  }
  while (assignedIn.length > 0) {
    for (const join of frontiers[assignedIn.pop()!.index]) {
      if (join.mark !== live) continue
      join.mark = placed
      const phi = addPhi(join, type, [])
      phi.inputs = join.predecessors.map(() => phi)
      phi.variable = number
      phi.name = name
      assignedIn.push(join)
    }
  }
}
