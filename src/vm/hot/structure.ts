/**
 * Turns jumps into WebAssembly's nested blocks and loops, keeping the order of the bytecode. A backward jump continues
 * a `loop`, and a forward one leaves a `block` that ends at its target. A jump into the middle of a loop puts its target
 * in `$entry` and goes to the loop's start, which passes it on; that is also how a running loop is entered.
 */
import { targetsOf, type Instruction } from '../../bytecode/instructions.js'
import { findLoops, holds, type Loop, type Loops } from './loops.js'
import type { Hint, Label, Writer } from './wasm/writer.js'

export interface Parts {
  /** Writes an instruction, and its jumps through `structure`. */
  instruction(instruction: Instruction, structure: Structure): void
  /** Writes what comes before a loop that has no forward jump into or within it, on every way to its start but its own jump back. */
  beforeLoop?: (body: Instruction[]) => void
  /** Writes what a backward jump does when it is taken. */
  repeat?: (position: number) => void
  /** For a part of a procedure: where control enters it, and what to write there and wherever it leaves. */
  border?: { entry: number; arrive(): void; leave(position: number): void }
}

/** Before the first instruction. */
const OUTSIDE = -1

// A position labels the block that ends there, and its complement the loop that starts there.
const loopLabel = (start: number): Label => ~start

const byDescent = (positions: Iterable<number>) => [...positions].sort((a, b) => b - a)

function setAt<Key>(map: Map<Key, Set<number>>, key: Key): Set<number> {
  if (!map.has(key)) map.set(key, new Set())
  return map.get(key)!
}

export class Structure {
  private readonly loops: Loops
  private readonly start: number
  private readonly end: number
  /** The ends of the blocks that open at the start of each loop, or of the function. */
  private readonly blockEnds = new Map<Loop | undefined, Set<number>>()
  private readonly allEnds = new Set<number>()
  /** The targets inside each loop that are reached from outside it. */
  private readonly entries = new Map<Loop, Set<number>>()
  private readonly exits = new Set<number>()
  /** The position of the instruction being written. */
  private from = OUTSIDE

  constructor(
    private readonly out: Writer,
    private readonly instructions: Instruction[],
    private readonly parts: Parts,
  ) {
    this.loops = findLoops(instructions)
    this.start = instructions[0].position
    this.end = instructions.at(-1)!.next
    if (parts.border) this.addEdge(OUTSIDE, parts.border.entry)
    if (instructions.at(-1)!.opcode.continues) this.exits.add(this.end)
    for (const instruction of instructions) {
      if (instruction.opcode.targetIndex < 0) continue
      for (const target of targetsOf(instruction)) this.addEdge(instruction.position, target)
    }
  }

  write(): void {
    const { out, parts } = this
    const exits = byDescent(this.exits)
    for (const exit of exits) out.open('block', exit)
    this.openBlocks(undefined)
    if (parts.border) this.enter(parts.border)

    let loop: Loop | undefined
    for (const [index, instruction] of this.instructions.entries()) {
      this.from = instruction.position
      if (this.allEnds.has(this.from)) out.close()
      const starting = this.loops.byStart.get(this.from)
      if (starting && !this.blockEnds.has(starting)) parts.beforeLoop?.(this.bodyOf(starting, index))
      if (starting) this.openLoop((loop = starting))
      parts.instruction(instruction, this)
      for (; loop?.end === instruction.next; loop = loop.parent) out.close()
    }

    if (this.exits.has(this.end)) out.branch(this.end)
    for (const exit of exits.reverse()) {
      out.close()
      parts.border!.leave(exit)
    }
    out.write('(unreachable)')
  }

  jump(target: number): void {
    const label = this.directLabel(target)
    if (label !== undefined) return this.out.branch(label)
    if (target <= this.from) {
      this.parts.repeat!(this.from)
      return this.out.branch(this.isExit(target) ? target : loopLabel(target))
    }
    this.out.write('(set $entry a)', [target])
    this.out.branch(this.crossedLoops(this.from, target).at(-1)!.start)
  }

  /** Jumps if the value on the stack is not 0. */
  jumpIf(target: number, hint: Hint): void {
    const label = this.directLabel(target)
    if (label !== undefined) return this.out.branchIf(label, hint)
    this.out.openIf(hint)
    this.jump(target)
    this.out.close()
  }

  /** Jumps to the target that `writeIndex` picks. The last one is the default. */
  jumpByTable(targets: number[], writeIndex: () => void): void {
    const detours = new Map<number, symbol>()
    const detourTo = (target: number) => detours.get(target) ?? detours.set(target, Symbol()).get(target)!
    const labels = targets.map((target) => this.directLabel(target) ?? detourTo(target))
    for (const label of [...detours.values()].reverse()) this.out.open('block', label)
    writeIndex()
    this.out.branchByTable(labels)
    for (const target of detours.keys()) {
      this.out.close()
      this.jump(target)
    }
  }

  private bodyOf({ end }: Loop, first: number): Instruction[] {
    let last = first
    while (this.instructions[last].next < end) last++
    return this.instructions.slice(first, last + 1)
  }

  private isExit(position: number): boolean {
    return position < this.start || position >= this.end
  }

  /** The label, if branching to it is all that a jump to `target` has to do. */
  private directLabel(target: number): Label | undefined {
    if (target <= this.from && this.parts.repeat) return undefined
    if (this.isExit(target)) return target
    if (target <= this.from) return loopLabel(target)
    return this.entries.size === 0 || this.crossedLoops(this.from, target).length === 0 ? target : undefined
  }

  /** The innermost loop that holds a position and starts before it. */
  private scopeOf(position: number): Loop | undefined {
    const loop = this.loops.around(position)
    return loop?.start === position ? loop.parent : loop
  }

  /** The loops that a forward jump enters elsewhere than at their start, innermost first. */
  private crossedLoops(from: number, target: number): Loop[] {
    const crossed: Loop[] = []
    for (let loop = this.scopeOf(target); loop && !holds(loop, from); loop = loop.parent) crossed.push(loop)
    return crossed
  }

  private addEdge(from: number, target: number): void {
    if (this.isExit(target)) return void this.exits.add(target)
    if (target <= from) return
    this.addBlockEnd(target)
    for (const loop of this.crossedLoops(from, target)) {
      setAt(this.entries, loop).add(target)
      this.addBlockEnd(loop.start)
    }
  }

  private addBlockEnd(position: number): void {
    setAt(this.blockEnds, this.scopeOf(position)).add(position)
    this.allEnds.add(position)
  }

  private openBlocks(scope: Loop | undefined): void {
    for (const end of byDescent(this.blockEnds.get(scope) ?? [])) this.out.open('block', end)
  }

  private openLoop(loop: Loop): void {
    const { out, parts } = this
    out.open('loop', loopLabel(loop.start))
    this.openBlocks(loop)
    for (const entry of this.entries.get(loop) ?? []) {
      const inner = this.crossedLoops(loop.start, entry).at(-1)
      out.write('(eq $entry a)', [entry])
      out.openIf(false)
      if (!inner) out.write('(set $entry 0)')
      if (!inner && entry === parts.border?.entry) this.arriveOnce(parts.border)
      out.branch(inner?.start ?? entry)
      out.close()
    }
  }

  private enter(border: NonNullable<Parts['border']>): void {
    if (border.entry === this.start) border.arrive()
    this.jump(border.entry)
  }

  /** Arriving only here keeps the registers from being live all round the outer loops. */
  private arriveOnce(border: NonNullable<Parts['border']>): void {
    if (!this.instructions.some((instruction) => this.crossesTo(instruction, border.entry))) return border.arrive()
    this.out.write('(eqz $arrived)')
    this.out.openIf()
    this.out.write('(set $arrived 1)')
    border.arrive()
    this.out.close()
  }

  private crossesTo(instruction: Instruction, target: number): boolean {
    return targetsOf(instruction).includes(target) && this.crossedLoops(instruction.position, target).length > 0
  }
}
