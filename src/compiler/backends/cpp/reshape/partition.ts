/** Where to cut a huge procedure, and which values cross the cuts. */
import { flowOf } from '../../../ir/flow.js'
import type { Instruction } from '../../../ir/instructions.js'
import type { Block, Procedure, Register } from '../../../ir/module.js'
import { forEachOperand, successorsOf, targetOf } from '../../../ir/traverse.js'

/** In instructions. Around this size, g++ spends the least time on each. */
const PART_SIZE = 250

/** A procedure or a loop up to this size stays whole, so that it runs at full speed. */
export const LARGEST_WHOLE = 2500

export const sizeOf = (block: Block) => block.instructions.length + 1

export interface Part {
  blocks: Block[]
  /** The blocks that control enters from outside. */
  entries: Block[]
  /** The registers whose values may come from outside. */
  inputs: Set<Register>
}

function cutLongBlock(block: Block): Block[] {
  const { instructions, terminator } = block
  const pieces = [block]
  block.instructions = instructions.slice(0, PART_SIZE)
  for (let start = PART_SIZE; start < instructions.length; start += PART_SIZE) {
    const piece = { instructions: instructions.slice(start, start + PART_SIZE), terminator }
    pieces.at(-1)!.terminator = { op: 'jump', to: piece, site: instructions[start].site }
    pieces.push(piece)
  }
  return pieces
}

function groupBlocks(blocks: Block[]): Block[][] {
  const starts = new Map<Block, number>()
  /** By header: where its loop ends. */
  const loopEnds = new Map<Block, number>()
  let end = 0
  for (const block of blocks) {
    starts.set(block, end)
    end += sizeOf(block)
    for (const successor of successorsOf(block.terminator)) {
      if (end - (starts.get(successor) ?? -Infinity) <= LARGEST_WHOLE) loopEnds.set(successor, end)
    }
  }
  const groups: Block[][] = []
  let nextCut = 0
  for (const block of blocks) {
    const start = starts.get(block)!
    if (start >= nextCut) {
      groups.push([])
      nextCut = start + PART_SIZE
    }
    nextCut = Math.max(nextCut, loopEnds.get(block) ?? 0)
    groups.at(-1)!.push(block)
  }
  return groups
}

/** Walks back from each read, through the part's blocks that do not set the register, in search of an entry. */
function inputsOf(blocks: Block[], entries: Set<Block>): Set<Register> {
  const predecessors = new Map(blocks.map((block): [Block, Block[]] => [block, []]))
  const written = new Map<Block, Set<Register | undefined>>()
  const readers = new Map<Register, Set<Block>>()
  for (const block of blocks) {
    const targets = new Set<Register | undefined>()
    for (const node of [...block.instructions, block.terminator]) {
      forEachOperand(node, (operand) => {
        if (operand.kind !== 'register' || targets.has(operand)) return
        readers.set(operand, (readers.get(operand) ?? new Set<Block>()).add(block))
      })
      targets.add(targetOf(node as Instruction))
    }
    written.set(block, targets)
    for (const successor of successorsOf(block.terminator)) predecessors.get(successor)?.push(block)
  }
  const reachesEntry = (register: Register) => {
    const live = readers.get(register)!
    for (const block of live) {
      if (entries.has(block)) return true
      for (const earlier of predecessors.get(block)!) if (!written.get(earlier)!.has(register)) live.add(earlier)
    }
    return false
  }
  return new Set([...readers.keys()].filter(reachesEntry))
}

/** The procedure starts at the first entry of the first part. */
export function partition(procedure: Procedure): Part[] {
  const { numbers } = flowOf(procedure)
  const groups = groupBlocks(procedure.blocks.filter((block) => numbers.has(block)).flatMap(cutLongBlock))
  const entered = new Set([procedure.blocks[0]])
  for (const blocks of groups) {
    const inside = new Set(blocks)
    for (const { terminator } of blocks) {
      for (const successor of successorsOf(terminator)) if (!inside.has(successor)) entered.add(successor)
    }
  }
  return groups.map((blocks) => ({
    blocks,
    entries: blocks.filter((block) => entered.has(block)),
    inputs: inputsOf(blocks, entered),
  }))
}
