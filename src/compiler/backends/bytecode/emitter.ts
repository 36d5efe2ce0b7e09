/** Writes one procedure's words: operands, addresses, jumps and the sites of instructions. */
import { encodeValue, FRAME_ADDRESS, REGISTER } from '../../../bytecode/instructions.js'
import { opcodeNamed } from '../../../bytecode/opcodes.js'
import { MAX_FRAME_MEMORY } from '../../../bytecode/program.js'
import type { Address, Block, Operand, Register, Site, Slot } from '../../ir/module.js'
import { constantValue, integerValue, type Pools } from './pools.js'
import type { Allocation } from './registers.js'
import { alignmentOf, alignUp, offsetOf, sizeOf } from './sizes.js'

export interface Output {
  code: number[]
  positions: number[]
}

export class Emitter {
  /** The bytes of the frame's memory. */
  memory = 0
  readonly code: number[]
  private readonly slots = new Map<Slot, number>()
  private readonly starts = new Map<Block, number>()
  private readonly jumps: { word: number; to: Block }[] = []
  private site: Site | undefined
  private spare = -1

  constructor(
    readonly pools: Pools,
    private readonly output: Output,
    readonly allocation: Allocation,
  ) {
    this.code = output.code
  }

  emit(name: string, ...words: number[]): void {
    this.code.push(opcodeNamed(name)!.number, ...words)
  }

  /** Emits a jump over the instructions that `skipped` emits. */
  emitSkip(name: string, words: number[], skipped: () => void): void {
    this.emit(name, ...words, 0)
    const word = this.code.length - 1
    skipped()
    this.code[word] = this.code.length
  }

  /** Emits the target of a jump, as the next word. */
  emitTarget(to: Block): void {
    this.jumps.push({ word: this.code.push(0) - 1, to })
  }

  startBlock(block: Block): void {
    this.starts.set(block, this.code.length)
  }

  hasStarted(block: Block): boolean {
    return this.starts.has(block)
  }

  resolveJumps(): void {
    for (const { word, to } of this.jumps) this.code[word] = this.starts.get(to)!
  }

  /** Gives the instructions from here on this site. */
  at(site: Site): void {
    const last = this.site
    if (last?.line === site.line && last.inlinedAt === site.inlinedAt && last.procedure === site.procedure) {
      if (last.path === site.path && last.library === site.library) return
    }
    this.site = site
    const { positions } = this.output
    if (positions[positions.length - 2] === this.code.length) positions.length -= 2
    positions.push(this.code.length, this.pools.sites.indexOf(site))
  }

  register({ id }: Register): number {
    return this.allocation.intervals[id].register
  }

  /** An `i32` register that holds nothing between two IR instructions. */
  spareRegister(): number {
    if (this.spare < 0) this.spare = this.allocation.registers.push('i32') - 1
    return this.spare
  }

  integer(value: number): number {
    return integerValue(this.pools, value)
  }

  value(operand: Operand): number {
    switch (operand.kind) {
      case 'register': {
        const { fixed, register } = this.allocation.intervals[operand.id]
        return fixed ? this.address(fixed)[0] : encodeValue(REGISTER, register)
      }
      case 'constant':
        return constantValue(this.pools, operand.type, operand.value)
      case 'static':
        return this.pools.addressOf(operand, 0)
    }
  }

  /** A value, and the offset to add to it. */
  address({ root, path }: Address): [base: number, offset: number] {
    const offset = offsetOf(root.layout, path)
    switch (root.kind) {
      case 'pointee':
        return [this.value(root.pointer), offset]
      case 'global':
        return [this.pools.addressOf(root, offset), 0]
      case 'slot':
        return [encodeValue(FRAME_ADDRESS, Math.min(this.slotOffset(root) + offset, MAX_FRAME_MEMORY - 1)), 0]
    }
  }

  private slotOffset(slot: Slot): number {
    let offset = this.slots.get(slot)
    if (offset === undefined) {
      this.slots.set(slot, (offset = alignUp(this.memory, alignmentOf(slot.layout))))
      this.memory = Math.min(offset + sizeOf(slot.layout), MAX_FRAME_MEMORY)
    }
    return offset
  }
}
