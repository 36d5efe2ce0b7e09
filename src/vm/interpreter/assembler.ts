/** Writes the interpreter's code for one procedure: its operands, jumps and origins. */
import {
  CONSTANT,
  FRAME_ADDRESS,
  IMMEDIATE,
  modeOf,
  NONE,
  payloadOf,
  REGISTER,
  type Instruction,
} from '../../bytecode/instructions.js'
import { registerTypeOf } from '../../bytecode/opcodes.js'
import type { Procedure, RegisterType } from '../../bytecode/program.js'
import { callGraphOf, type CallGraph } from './call-graph.js'
import { CELL, MAX_FIXED_FRAME } from './cells.js'
import { Op } from './dispatch.js'
import { append, constantCell, indexOf, integerCell, type Image, type Routine } from './image.js'
import { isLiveBefore, livenessOf, type Liveness } from '../liveness.js'
import { SLOW_OPERANDS, type SlowOperation } from './slow.js'
import { stepsOf, type Step } from './steps.js'

export class Assembler {
  readonly procedure: Procedure
  readonly routine: Routine
  readonly graph: CallGraph
  /** What is to be translated. */
  steps: Step[]
  /** The `index` of each position that is jumped to. */
  readonly targets = new Map<number, number>()
  readonly liveness: Liveness | undefined
  /** The cell that holds the address of the frame's memory. */
  readonly frameCell: number
  /** That address, unless the memory is on the stack. */
  readonly fixedFrame: number | undefined
  /** The place in `steps` of the one being translated. */
  place = 0
  /** The cells that stand in as the registers after the frame's own. */
  private readonly borrowed: number[] = []
  private scratchUsed = 0
  private readonly jumps: { word: number; target: number }[] = []

  constructor(
    readonly image: Image,
    readonly number: number,
  ) {
    const { program, canWait, isTrial } = image.machine
    const graph = (this.graph = callGraphOf(program))
    const { registers, memory } = (this.procedure = program.procedures[number])
    this.routine = image.routines[number]
    this.steps = stepsOf(image.machine, this.procedure, this.targets)
    // Without it fewer instructions are fused, and a call that can come back saves every register.
    const needsLiveness = !isTrial || graph.recursive[number] === 1
    this.liveness = !needsLiveness ? undefined : livenessOf(this.steps, this.targets, registers.length)
    this.frameCell = this.register(registers.length)
    // A call that has waited may have begun in the hot tier, whose frames are on the stack.
    const needsStack = graph.recursive[number] === 1 || (canWait && graph.reachesForeign[number] === 1)
    const fixed = memory === 0 || (memory <= MAX_FIXED_FRAME && !needsStack)
    this.fixedFrame = fixed ? this.frameCell + CELL : undefined
  }

  /** What follows comes from the instruction at `position`, and may use the scratch cells anew. */
  begin(position: number): void {
    this.scratchUsed = 0
    this.image.origins.push(this.image.length, position)
  }

  emit(...words: number[]): number {
    return append(this.image, words)
  }

  /** `from` is the position of the bytecode's own jump. */
  emitJump(op: Op, from: number, target: number, ...words: number[]): void {
    const at = this.emit(op, 0, ...words)
    this.jumps.push({ word: at + 1, target })
    if (target <= from) this.image.loops.set(at, { from, target })
  }

  emitTarget(target: number): void {
    this.jumps.push({ word: this.emit(0), target })
  }

  /** Makes the jump at `at` go to what is emitted next. */
  land(at: number): void {
    this.image.code[at + 1] = this.image.length
  }

  emitSlow(operation: SlowOperation, ...words: number[]): void {
    this.emit(Op.slow, this.image.slowOperations.push(operation) - 1, ...words)
    this.image.length += SLOW_OPERANDS - words.length
  }

  /** Between two cells. */
  emitMove(type: RegisterType, to: number, from: number): void {
    if (to === from) return
    const op = type === 'f64' ? Op.moveDouble : type === 'i64' ? Op.moveLong : Op.move
    this.emit(op, indexOf(type, to), indexOf(type, from))
  }

  resolveJumps(labels: Map<number, number>): void {
    for (const { word, target } of this.jumps) this.image.code[word] = labels.get(target)!
  }

  /** The step `distance` after the current one, unless a jump can come between them. */
  ahead(distance: number): Step | undefined {
    for (let place = this.place + 1; place <= this.place + distance; place++) {
      if (place >= this.steps.length || this.steps[place].label !== NONE) return undefined
    }
    return this.steps[this.place + distance]
  }

  /** Whether the value that `register` has before the step is never read after it. */
  diesAt({ opcode, operands, result, index }: Step, register: number): boolean {
    const { liveness } = this
    if (result === register) return true
    if (!liveness || opcode.list === 'targets' || this.isBorrowed(register)) return false
    if (opcode.targetIndex >= 0 && this.isLiveAt(operands[opcode.targetIndex], register)) return false
    return !opcode.continues || !isLiveBefore(liveness, index + 1, register)
  }

  isLiveAt(target: number, register: number): boolean {
    return !this.liveness || isLiveBefore(this.liveness, this.targets.get(target)!, register)
  }

  /** A register's number that stands for any cell. */
  borrow(cell: number): number {
    return this.procedure.registers.length + this.borrowed.push(cell)
  }

  isBorrowed(register: number): boolean {
    return register > this.procedure.registers.length
  }

  register(register: number): number {
    if (this.isBorrowed(register)) return this.borrowed[register - this.procedure.registers.length - 1]
    return this.routine.registers + CELL * register
  }

  /** The address of the memory at `base + offset`, if it is fixed and can serve as a cell of this variant. */
  fixedCell(variant: string, base: number, offset: number): number | undefined {
    const known = this.known(base)
    if (known === undefined || variant !== registerTypeOf(variant)) return undefined
    return known + offset > 0 && known + offset < this.image.machine.stackStart ? known + offset : undefined
  }

  scratch(): number {
    return this.image.scratch + CELL * this.scratchUsed++
  }

  /** The word of a cell that holds `value`. */
  integer(value: number): number {
    return integerCell(this.image, value) >> 2
  }

  /** The number that an `i32` value always has, if it has one. */
  known(value: number): number | undefined {
    const payload = payloadOf(value)
    switch (modeOf(value)) {
      case IMMEDIATE:
        return payload
      case CONSTANT:
        return this.image.machine.program.constants[2 * payload]
      case FRAME_ADDRESS:
        return this.fixedFrame === undefined ? undefined : this.fixedFrame + payload
      default:
        return undefined
    }
  }

  /** The address of a cell that holds the value. It may emit the code that puts it there. */
  cell(value: number): number {
    const mode = modeOf(value)
    if (mode === REGISTER) return this.register(payloadOf(value))
    if (mode !== FRAME_ADDRESS) return constantCell(this.image, value)
    if (this.fixedFrame !== undefined) return integerCell(this.image, this.fixedFrame + payloadOf(value))
    if (payloadOf(value) === 0) return this.frameCell
    const cell = this.scratch()
    this.emit(Op.add, cell >> 2, this.frameCell >> 2, this.integer(payloadOf(value)))
    return cell
  }

  word(value: number): number {
    return this.cell(value) >> 2
  }

  operand(type: RegisterType, value: number): number {
    return indexOf(type, this.cell(value))
  }

  result({ opcode, result }: Instruction): number {
    return indexOf(opcode.result as RegisterType, this.register(result))
  }

  /** The word that holds a pointer, and the offset to add to it. */
  address(base: number, offset: number): [pointer: number, offset: number] {
    if (modeOf(base) !== FRAME_ADDRESS || this.fixedFrame !== undefined) return [this.word(base), offset]
    return [this.frameCell >> 2, (payloadOf(base) + offset) | 0]
  }
}
