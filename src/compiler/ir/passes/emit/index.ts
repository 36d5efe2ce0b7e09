/** Writes a graph back into its procedure. The graph is used up. */
import type { Instruction } from '../../instructions.js'
import type { Block, Operand, Register, Slot } from '../../module.js'
import { replaceSuccessors } from '../../traverse.js'
import type { OptimizeOptions } from '../context.js'
import type { BasicBlock, Graph, Node } from '../graph/graph.js'
import { arrangeBlocks } from './arrange.js'
import { instructionOf, terminatorOf, type Names } from './instructions.js'
import { prepare } from './prepare.js'
import { coalesce, sequenceMoves } from './registers.js'

export function emitProcedure(graph: Graph, { target }: OptimizeOptions): void {
  const { procedure } = graph
  const limits = prepare(graph, target)
  const leaders = coalesce(graph)
  const registers = new Map<Node, Register>()
  const slots = new Set<Slot>()
  let registerCount = 0
  const newRegister = ({ type, name }: Node | Register): Register => ({
    kind: 'register',
    id: registerCount++,
    type: type!,
    name,
  })
  const register = (node: Node) => {
    const leader = leaders.get(node) ?? node
    let found = registers.get(leader)
    if (!found) registers.set(leader, (found = newRegister(leader)))
    return found
  }
  const operand = (node: Node): Operand => {
    if (node.op === 'constant') return { kind: 'constant', type: node.type!, value: node.detail }
    return node.op === 'static' ? node.detail : register(node)
  }
  const address: Names['address'] = (base, { root, path }) => {
    if (base.op === 'slot') slots.add(base.detail)
    if (base.op === 'slot' || base.op === 'global') return { root: base.detail, path }
    return { root: { kind: 'pointee', pointer: operand(base), layout: root }, path }
  }
  const names: Names = { register, operand, address, limits }

  procedure.parameters = procedure.parameters.map((old, index) => {
    const node = graph.parameters[index]
    // The hints hold only for a parameter that keeps its value.
    const parameter = leaders.has(node) ? newRegister(old) : { ...old, id: registerCount++ }
    registers.set(node, parameter)
    return parameter
  })

  const blocks = graph.blocks.map((): Block => ({
    instructions: [],
    terminator: { op: 'unreachable', site: procedure.site },
  }))
  for (const block of graph.blocks) {
    const written = blocks[block.index]
    for (const node of block.nodes) written.instructions.push(instructionOf(node, names))
    if (block.successors[0]?.phis.length) addMoves(block, written.instructions, names, newRegister)
    written.terminator = terminatorOf(
      block.end,
      block.successors.map(({ index }) => blocks[index]),
      names,
    )
  }
  procedure.blocks = withoutEmptyBlocks(arrangeBlocks(graph).map(({ index }) => blocks[index]))
  procedure.slots = [...slots]
  procedure.registerCount = registerCount
  if (graph.inlined.size > 0) procedure.inlinedCalls = [...graph.inlined.values()]
}

function addMoves(
  block: BasicBlock,
  instructions: Instruction[],
  names: Names,
  spare: (like: Register) => Register,
): void {
  const { phis, predecessors } = block.successors[0]
  const edge = predecessors.indexOf(block)
  const moves = new Map<Operand, Operand>()
  for (const phi of phis) {
    const [target, value] = [names.register(phi), names.operand(phi.inputs[edge])]
    if (target !== value) moves.set(target, value)
  }
  for (const [target, value] of sequenceMoves(moves, (like) => spare(like as Register))) {
    instructions.push({ op: 'move', target: target as Register, value, site: block.end.site })
  }
}

function withoutEmptyBlocks(blocks: Block[]): Block[] {
  const forwards = new Map<Block, Block>()
  const destinationOf = (start: Block) => {
    let block = start
    for (let next = forwards.get(block); next; next = forwards.get(block)) block = next
    return block
  }
  for (let index = blocks.length - 1; index > 0; index--) {
    const { instructions, terminator } = blocks[index]
    if (instructions.length > 0 || terminator.op !== 'jump') continue
    const destination = destinationOf(terminator.to)
    if (destination !== blocks[index]) forwards.set(blocks[index], destination)
  }
  const kept = blocks.filter((block) => !forwards.has(block))
  for (const { terminator } of kept) replaceSuccessors(terminator, destinationOf)
  return kept
}
