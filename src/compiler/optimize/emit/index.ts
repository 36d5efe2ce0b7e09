/** Writes a graph back into its procedure. The graph is used up. */
import type { Instruction } from '../../ir/instructions.js'
import type { Block, Operand, Register, Slot } from '../../ir/module.js'
import { replaceSuccessors } from '../../ir/traverse.js'
import type { OptimizeOptions } from '../context.js'
import type { BasicBlock, Graph, Node } from '../graph/graph.js'
import { arrangeBlocks } from './arrange.js'
import { instructionOf, terminatorOf, type Names } from './instructions.js'
import { prepare } from './prepare.js'
import { coalesce, sequenceMoves, type Sharing } from './registers.js'

const MOST_EARLY_MOVES = 8

export function emitProcedure(graph: Graph, { target }: OptimizeOptions): void {
  const { procedure } = graph
  const limits = prepare(graph, target)
  const { leaders, isFree } = coalesce(graph)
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
    if (block.successors[0]?.phis.length) {
      const moves = movesOf(block, names, newRegister)
      const from = block.predecessors[0]
      if (target === 'vm' && canMoveEarly(block, moves, names, isFree)) {
        const { instructions } = blocks[from.index]
        instructions.splice(instructions.length - (from.nodes.at(-1) === from.end.inputs[0] ? 1 : 0), 0, ...moves)
      } else {
        written.instructions = written.instructions.concat(moves)
      }
    }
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

type Move = Extract<Instruction, { op: 'move' }>

function movesOf(block: BasicBlock, names: Names, spare: (like: Register) => Register): Move[] {
  const { phis, predecessors } = block.successors[0]
  const edge = predecessors.indexOf(block)
  const moves = new Map<Operand, Operand>()
  for (const phi of phis) {
    const target = names.register(phi)
    const value = names.operand(phi.inputs[edge])
    if (target !== value) moves.set(target, value)
  }
  const sequence = moves.size > 1 ? sequenceMoves(moves, (like) => spare(like as Register)) : [...moves]
  return sequence.map(([target, value]) => ({ op: 'move', target: target as Register, value, site: block.end.site }))
}

/** Moves on a loop's back edge that go before the branch let the branch itself close the loop, with no jump. */
function canMoveEarly(latch: BasicBlock, moves: Move[], names: Names, isFree: Sharing['isFree']): boolean {
  const header = latch.successors[0]
  const from = latch.predecessors[0]
  if (moves.length === 0 || moves.length > MOST_EARLY_MOVES || header.index > latch.index) return false
  if (latch.nodes.length > 0 || latch.predecessors.length > 1 || from.end.op !== 'branch') return false
  const exit = from.successors.find((successor) => successor !== latch)!
  return header.phis.every(
    (phi) =>
      !moves.some(({ target }) => target === names.register(phi)) ||
      (phi.inputs[1] !== from.end.inputs[0] && isFree(phi, from, exit)),
  )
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
