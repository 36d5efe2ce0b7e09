/** The JavaScript on both sides of translated code: what enters it, and what it calls. */
import { opcodeNumbered } from '../../bytecode/opcodes.js'
import { procedureAt } from '../../bytecode/program.js'
import { failure } from '../faults.js'
import { callForeign } from '../foreign.js'
import { free, newBox, newBuffer, refill } from '../heap.js'
import { callHost, HOST_CALLS } from '../host-calls.js'
import { hostWrite } from '../io.js'
import { EXCHANGE, STACK_TOP } from '../layout.js'
import { checkTime } from '../limits.js'
import type { Machine } from '../machine.js'
import * as stops from '../stop.js'
import {
  FRAME_HEADER,
  frameSizeOf,
  MAX_STAGED,
  SERVICES,
  STACK_MARGIN,
  STACK_PER_ROOM_SHIFT,
  STAGED_COUNT,
  STAGED_OUTPUT,
} from './convention.js'
import type { Code } from './linker.js'
import { canGrant, CROSSING, firstGrant, GRANT } from './native-stack.js'

export interface Calls {
  callSlot(slot: number): void
  callAgain(procedure: number): void
  interpret(procedure: number): void
  /** `words` are those of the registers that live after the call at `position`. */
  suspend(position: number, frame: number, words: number[], top: number): void
}

const MOST_STEPS = 2 ** 62

/** Under a time limit, translated code looks at the clock after this many. */
const TIMED_STEPS = 10_000

export class Runtime {
  readonly steps = new WebAssembly.Global({ value: 'i64', mutable: true })
  readonly countsSteps: boolean
  /** What is left of the native stack for code that is entered now. */
  room: number
  /** Where the frames start that translated code has made since JavaScript last entered it, or 0 if none is running. */
  private base = 0
  /** Trying the stack is slow, and a program may go to and fro at one depth, so each depth's answer is kept. */
  private readonly grants = new Map<number, boolean>()
  /** The last thing that JavaScript threw into translated code, to tell it from a trap. */
  private passing: unknown
  /** The steps that translated code was last handed. */
  private stepsSent = 0
  /** The registers that a call has handed over so far, on its way to waiting. */
  private kept: number[] = []

  constructor(
    private readonly machine: Machine,
    private readonly calls: Calls,
  ) {
    this.countsSteps = machine.maxSteps !== Infinity || machine.maxTime !== Infinity
    this.room = firstGrant(machine.ownsProcess)
  }

  /** The room that the native stack and the VM's own both leave. Translated code must not be entered if it is negative. */
  roomNow(): number {
    const { words, stackStart, stackEnd } = this.machine
    const top = words[STACK_TOP >> 2]
    if (top < stackStart) return -1
    if (this.room < 0 && this.isGranted(top)) this.room = GRANT
    return Math.min(this.room, (stackEnd - STACK_MARGIN - top) >> STACK_PER_ROOM_SHIFT)
  }

  private isGranted(top: number): boolean {
    // One number for the depths of both stacks.
    const place = top * 2 ** 20 - this.room
    if (!this.grants.has(place)) this.grants.set(place, canGrant())
    return this.grants.get(place)!
  }

  /** Gives `code(a, b, top, room)`. */
  enter(code: Code, a: number, b: number, room: number): number {
    const { machine, base, room: roomBefore } = this
    const top = (this.base = machine.words[STACK_TOP >> 2])
    if (this.countsSteps) this.sendSteps()
    try {
      return code(a, b, top, room)
    } catch (error) {
      if (error === this.passing) throw error
      throw error instanceof RangeError ? stops.stackOverflow() : stops.damaged(describeTrap(error))
    } finally {
      if (this.countsSteps) this.receiveSteps()
      machine.words[STACK_TOP >> 2] = top
      this.base = base
      this.room = roomBefore
      if (base === 0 && this.grants.size > 0) this.grants.clear()
      this.passOutput()
    }
  }

  /** The import through which translated code asks for a service. `next` and `room` are the halves of its context. */
  readonly javascript: Code = (service, position, next, room, a, b) => {
    try {
      return service < SERVICES.host ? this.serve(service, position, next, a, b) : this.cross(service, next, room, a, b)
    } catch (error) {
      if (error instanceof stops.Stop) this.addPositions(error.positions, position, next)
      throw (this.passing = error)
    }
  }

  private serve(service: number, position: number, next: number, a: number, b: number): number {
    const { machine } = this
    const { view, words, program } = machine
    switch (service) {
      case SERVICES.refill:
        return refill(machine, a)
      case SERVICES.newBox:
        return newBox(machine, a)
      case SERVICES.newBuffer:
        return newBuffer(machine, a, b)
      case SERVICES.free:
        free(machine, a)
        return 0
      case SERVICES.remainder:
        view.setFloat64(EXCHANGE, view.getFloat64(EXCHANGE, true) % view.getFloat64(EXCHANGE + 8, true), true)
        return 0
      case SERVICES.outOfRange:
        throw stops.outOfRange(a, b)
      case SERVICES.badPointer:
        throw a === 0 ? stops.nullPointer() : stops.danglingPointer()
      case SERVICES.divisionByZero:
        throw stops.divisionByZero()
      case SERVICES.stepLimit:
        this.steps.value = 0n
        throw stops.stepLimit(machine)
      case SERVICES.moreSteps:
        this.sendMoreSteps()
        return 0
      case SERVICES.checkTime:
        checkTime(machine)
        return 0
      case SERVICES.keep:
        this.kept.push(...words.subarray(EXCHANGE >> 2, (EXCHANGE >> 2) + 2 * a))
        return 0
      case SERVICES.suspend:
        if (!machine.wait) throw stops.damaged('it waits for nothing')
        this.calls.suspend(position, a, this.kept, next + FRAME_HEADER)
        this.kept = []
        return 0
      default:
        throw failure(machine, program.code[position + 1], a, b)
    }
  }

  /** The services that may run more of the program. */
  private cross(service: number, next: number, room: number, a: number, b: number): number {
    this.machine.words[STACK_TOP >> 2] = next + FRAME_HEADER
    this.room = room - CROSSING
    if (this.countsSteps) this.receiveSteps()
    try {
      this.passOutput()
      if (service === SERVICES.host) this.reachHost(a, b)
      else if (service === SERVICES.callSlot) this.calls.callSlot(a)
      else if (service === SERVICES.callAgain) this.calls.callAgain(a)
      else this.calls.interpret(a)
      return 0
    } finally {
      if (this.countsSteps) this.sendSteps()
    }
  }

  private reachHost(opcodeNumber: number, foreign: number): void {
    const { machine } = this
    const { words, view } = machine
    const { family, result } = opcodeNumbered(opcodeNumber)!
    if (family === 'callForeign') return callForeign(machine, foreign)
    const first = EXCHANGE >> 2
    const value = callHost(
      machine,
      HOST_CALLS[family],
      words[first],
      words[first + 2],
      words[first + 4],
      words[first + 6],
    )
    if (result === 'f64') view.setFloat64(EXCHANGE, value, true)
    else if (result) words[first] = value
  }

  private passOutput(): void {
    const { words } = this.machine
    const count = words[STAGED_COUNT >> 2]
    if (count === 0) return
    words[STAGED_COUNT >> 2] = 0
    hostWrite(this.machine, 1, STAGED_OUTPUT, 0, Math.min(count >>> 0, MAX_STAGED))
  }

  private sendSteps(): void {
    const { steps, maxTime } = this.machine
    this.stepsSent = Math.min(steps, maxTime === Infinity ? MOST_STEPS : TIMED_STEPS)
    this.steps.value = BigInt(this.stepsSent)
  }

  private receiveSteps(): void {
    this.machine.steps -= this.stepsSent - Number(this.steps.value)
  }

  /** The code has taken every step that it was sent, and one more. */
  private sendMoreSteps(): void {
    const { machine } = this
    const isPastLimit = machine.steps <= this.stepsSent
    machine.steps = Math.max(machine.steps - this.stepsSent - 1, 0)
    this.sendSteps()
    if (isPastLimit) throw stops.stepLimit(machine)
    checkTime(machine)
  }

  /** Adds to a fault's call stack the frames down to `base`. Damaged bytecode may have written anything over them. */
  private addPositions(positions: number[], position: number, next: number): void {
    const { words, program } = this.machine
    while (position >= 0 && position < program.code.length) {
      positions.push(position)
      next -= frameSizeOf(program.procedures[procedureAt(program, position)])
      if (next < this.base) return
      position = words[next >> 2]
    }
  }
}

function describeTrap(trap: unknown): string {
  if (!(trap instanceof WebAssembly.RuntimeError)) throw trap
  if (trap.message.includes('memory')) return 'it reaches outside its memory'
  return trap.message.includes('zero') ? 'it divides by zero' : 'it goes where no instruction or procedure is'
}
