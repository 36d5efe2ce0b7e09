/**
 * Turns jumps into WebAssembly's nested blocks and loops, keeping the order of the bytecode. A backward jump continues
 * a `loop`, and a forward one leaves a `block` that ends at its target. A jump into the middle of a loop puts its target
 * in `$entry` and goes to the loop's start, which passes it on; that is also how a running loop is entered.
 */
import { targetsOf, type Instruction } from '../../bytecode/instructions.js'
import { holds, type Loop, type Loops } from './loops.js'
import type { Outline } from './outline.js'
import type { Hint, Label, Writer } from './wasm/writer.js'

export interface Parts {
  /** Writes the instruction with this index, and any jump through `structure`. Gives how many instructions that covered. */
  instruction(index: number, structure: Structure): number
  /** Writes what is to run once before a loop whose body is straight code. */
  beforeLoop?: (body: Instruction[]) => void
  /** Writes what a backward jump does when it is taken. */
  repeat?: (position: number) => void
  /** For a part of a procedure: where control enters it, and what to write there and wherever it leaves. */
  border?: { entry: number; arrive(): void; leave(position: number): void }
}

/** Before the first instruction. */
const OUTSIDE = -1

// The label of a block is the position where it ends. That of a loop is negative, so the two never clash.
const loopLabel = (start: number): Label => ~start

const descending = (a: number, b: number) => b - a

export class Structure {
  private readonly instructions: Instruction[]
  private readonly loops: Loops
  private readonly start: number
  private readonly end: number
  /** The ends of the blocks that open at the start of each loop, or of the function. */
  private readonly blockEnds = new Map<Loop | undefined, number[]>()
  private readonly allEnds = new Set<number>()
  /** The targets inside each loop that are reached from outside it. */
  private readonly entries = new Map<Loop, Set<number>>()
  private readonly exits = new Set<number>()
  /** The position of the instruction being written. */
  private from = OUTSIDE

  /** `jumps` are those that will be written as jumps. */
  constructor(
    private readonly out: Writer,
    { instructions, loops, start, end }: Outline,
    jumps: Instruction[],
    private readonly parts: Parts,
  ) {
    this.instructions = instructions
    this.loops = loops
    this.start = start
    this.end = end
    if (parts.border) this.addEdge(OUTSIDE, parts.border.entry)
    if (instructions.at(-1)!.opcode.continues) this.exits.add(this.end)
    for (let index = 0; index < jumps.length; index++) {
      const { position, opcode, operands, list } = jumps[index]
      this.addEdge(position, operands[opcode.targetIndex])
      if (opcode.list) for (const target of list) this.addEdge(position, target)
    }
  }

  write(): void {
    const { out, parts, instructions, allEnds } = this
    const { border } = parts
    const exits = border ? [...this.exits].sort(descending) : []
    exits.forEach((exit) => out.open('block', exit))
    this.openBlocks(undefined)
    if (border) this.enter(border)

    const { byStart } = this.loops
    let loop: Loop | undefined
    for (let index = 0; index < instructions.length;) {
      const position = (this.from = instructions[index].position)
      if (allEnds.has(position)) out.close()
      if (byStart.has(position)) {
        loop = byStart.get(position)!
        if (!this.blockEnds.has(loop)) parts.beforeLoop?.(this.bodyOf(loop, index))
        this.openLoop(loop)
      }
      index += parts.instruction(index, this)
      for (; loop !== undefined && loop.end === instructions[index - 1].next; loop = loop.parent) out.close()
    }

    if (this.exits.has(this.end)) out.branch(this.end)
    exits.reverse().forEach((exit) => {
      out.close()
      border!.leave(exit)
    })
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
    const scope = this.addBlockEnd(target)
    if (!scope || holds(scope, from)) return
    for (const loop of this.crossedLoops(from, target)) {
      this.entries.set(loop, (this.entries.get(loop) ?? new Set<number>()).add(target))
      this.addBlockEnd(loop.start)
    }
  }

  /** Gives the loop at whose start the block opens. */
  private addBlockEnd(position: number): Loop | undefined {
    const scope = this.scopeOf(position)
    if (this.allEnds.has(position)) return scope
    this.allEnds.add(position)
    if (this.blockEnds.has(scope)) this.blockEnds.get(scope)!.push(position)
    else this.blockEnds.set(scope, [position])
    return scope
  }

  private openBlocks(scope: Loop | undefined): void {
    const ends = this.blockEnds.get(scope)?.sort(descending) ?? []
    for (let index = 0; index < ends.length; index++) this.out.open('block', ends[index])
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

  /**
   * Loads the interpreter's registers at the loop that is entered, and not at the function's start, where V8 would have to
   * carry them through the outer loops. If the code itself also jumps in here, only the first arrival may load them.
   */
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
