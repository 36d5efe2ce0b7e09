/** Which registers hold a value that may still be read. A set of registers is the bits of a bigint. */
import { forEachRegisterRead, NONE, targetsOf, type Instruction } from '../../bytecode/instructions.js'
import { jumpTargets } from './loops.js'

interface Block {
  start: number
  /** Read before they are written. */
  reads: bigint
  writes: bigint
  successors: number[]
}

const only = (register: number) => 1n << BigInt(register)

export function registersIn(set: bigint): number[] {
  const digits = set.toString(2)
  const registers: number[] = []
  for (let at = digits.indexOf('1'); at >= 0; at = digits.indexOf('1', at + 1)) registers.push(digits.length - 1 - at)
  return registers
}

export function registersWritten(instructions: Instruction[]): bigint {
  return instructions.reduce((set, { result }) => (result === NONE ? set : set | only(result)), 0n)
}

function blocksOf(instructions: Instruction[], endsBlock: (instruction: Instruction) => boolean): Block[] {
  const targets = jumpTargets(instructions)
  const blocks: Block[] = []
  let block: Block | undefined
  const read = (register: number) => (block!.reads |= only(register) & ~block!.writes)
  for (const instruction of instructions) {
    const { position, next, opcode, result } = instruction
    if (!block) blocks.push((block = { start: position, reads: 0n, writes: 0n, successors: [] }))
    forEachRegisterRead(instruction, read)
    if (result !== NONE) block.writes |= only(result)
    if (opcode.continues && opcode.targetIndex < 0 && !targets.has(next) && !endsBlock(instruction)) continue
    block.successors = targetsOf(instruction).concat(opcode.continues ? [next] : [])
    block = undefined
  }
  return blocks
}

/** The live registers of a whole procedure, at each jump's target, after each jump, and after those that `endsBlock`. */
export function findLiveRegisters(
  instructions: Instruction[],
  endsBlock: (instruction: Instruction) => boolean,
): Map<number, bigint> {
  const blocks = blocksOf(instructions, endsBlock)
  const live = new Map(blocks.map(({ start, reads }) => [start, reads]))
  const predecessors = new Map<number, Block[]>(blocks.map(({ start }) => [start, []]))
  for (const block of blocks) for (const successor of block.successors) predecessors.get(successor)!.push(block)

  // A set is walked in the order of insertion, including what is added on the way.
  const pending = new Set(blocks.reverse())
  for (const block of pending) {
    pending.delete(block)
    const after = block.successors.reduce((set, successor) => set | live.get(successor)!, 0n)
    const before = block.reads | (after & ~block.writes)
    if (before === live.get(block.start)) continue
    live.set(block.start, before)
    for (const predecessor of predecessors.get(block.start)!) pending.add(predecessor)
  }
  return live
}
