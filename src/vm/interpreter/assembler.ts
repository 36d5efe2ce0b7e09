/** Writes the interpreter's code for one procedure: its operands, jumps and origins. */
import {
  CONSTANT,
  decodeProcedure,
  FRAME_ADDRESS,
  IMMEDIATE,
  modeOf,
  payloadOf,
  REGISTER,
  targetsOf,
  type Instruction,
} from '../../bytecode/instructions.js'
import type { Procedure, RegisterType } from '../../bytecode/program.js'
import { CELL, MAX_FIXED_FRAME } from './cells.js'
import { Op } from './dispatch.js'
import { append, constantCell, indexOf, integerCell, type Image, type Routine } from './image.js'
import { isLiveBefore, livenessOf, type Liveness } from './liveness.js'
import { SLOW_OPERANDS, type SlowOperation } from './slow.js'

export class Assembler {
  readonly procedure: Procedure
  readonly routine: Routine
  readonly instructions: Instruction[]
  /** The place in `instructions` of each position that is jumped to. */
  readonly targets = new Map<number, number>()
  readonly liveness: Liveness | undefined
  /** The cell that holds the address of the frame's memory. */
  readonly frameCell: number
  /** That address, unless the memory is on the stack. */
  readonly fixedFrame: number | undefined
  /** The place in `instructions` of the one being translated. */
  index = 0
  private scratchUsed = 0
  private readonly jumps: { word: number; target: number }[] = []

  constructor(
    readonly image: Image,
    readonly number: number,
  ) {
    const { program } = image.machine
    const { registers, memory } = (this.procedure = program.procedures[number])
    this.routine = image.routines[number]
    this.instructions = decodeProcedure(program, this.procedure)
    for (const instruction of this.instructions)
      for (const target of targetsOf(instruction)) this.targets.set(target, 0)
    this.instructions.forEach(({ position }, index) => this.targets.has(position) && this.targets.set(position, index))
    this.liveness = livenessOf(this.instructions, this.targets, registers.length)
    this.frameCell = this.register(registers.length)
    const fixed = memory === 0 || (memory <= MAX_FIXED_FRAME && !image.graph.recursive[number])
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
    if (target <= from) this.image.loops.set(at, target)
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

  /** The instruction `distance` after the current one, unless a jump can come between them. */
  ahead(distance: number): Instruction | undefined {
    for (let index = this.index + 1; index <= this.index + distance; index++) {
      if (index >= this.instructions.length || this.targets.has(this.instructions[index].position)) return undefined
    }
    return this.instructions[this.index + distance]
  }

  /** Whether the value that `register` has before the instruction `distance` ahead is never read after it. */
  diesAt(distance: number, register: number): boolean {
    const { liveness } = this
    const index = this.index + distance
    const { opcode, operands, result } = this.instructions[index]
    if (result === register) return true
    if (!liveness || opcode.list === 'targets') return false
    const target = opcode.targetIndex < 0 ? undefined : this.targets.get(operands[opcode.targetIndex])
    if (target !== undefined && isLiveBefore(liveness, target, register)) return false
    return !opcode.continues || !isLiveBefore(liveness, index + 1, register)
  }

  register(register: number): number {
    return this.routine.registers + CELL * register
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
