/** Drives the dispatch loop: deals with each of its exits, links procedures, and hands work to the hot tier. */
import { decodeAt, NONE } from '../../bytecode/instructions.js'
import { procedureAt } from '../../bytecode/program.js'
import { callForeign } from '../foreign.js'
import { EXCHANGE, STACK_TOP } from '../layout.js'
import { timeLeft } from '../limits.js'
import { RETURNED, type HotCall, type HotTier, type Machine, type Tiers } from '../machine.js'
import { isFault, stackOverflow, stepLimit, timeLimit } from '../stop.js'
import type { Activation, HotActivation } from '../waiting.js'
import { CELL } from './cells.js'
import { Exit, Op, State } from './dispatch.js'
import { faultOf, finishOp } from './exits.js'
import { originOf, OUTSIDE, redirect, type Image } from './image.js'
import { link } from './link.js'
import type { Observer } from './observing.js'
import { Loop } from './loop.js'
import { Pace } from './pace.js'
import { frameWordOf, resumeCalls } from './resuming.js'
import { imageFor, offerImage, unshare } from './sharing.js'

export type { Observer }

export interface Options {
  observer?: Observer
  /** Called when the hot tier is first of use. */
  createHotTier?: (tiers: Tiers) => HotTier
  /** Whether that is before anything runs. */
  eager?: boolean
}

/** Where a frame can start, given the first free word of the stack. */
const addressAbove = (top: number) => ((top + 1) >> 1) << 3

export class Interpreter implements Tiers {
  private readonly image: Image
  private readonly loop: Loop
  private readonly state: Int32Array
  private readonly pace: Pace
  private readonly hotCalls: (HotCall | undefined)[]
  private hotTier: HotTier | undefined
  /** Whether the running calls must stay out of the hot tier, as `Tiers.interpret` describes. */
  private alone = false
  /** Whether it has linked anything since it last offered its image to other instances. */
  private hasLinked = false
  /** Whether a fault that is being thrown still needs the position of the op at `pc` in its call stack. */
  private atOp = true
  /** The innermost call, if a translated loop had taken it over when it had to wait. */
  private waitingLoop: HotActivation | undefined

  constructor(
    private readonly machine: Machine,
    private readonly options: Options,
  ) {
    this.image = imageFor(machine, options.observer !== undefined)
    this.loop = new Loop(this.image)
    this.state = this.loop.state
    this.pace = new Pace(machine, this.loop, options.createHotTier !== undefined, options.eager === true)
    options.observer?.watch(this.state.subarray(State.observing, State.mark + 1))
    this.hotCalls = new Array<undefined>(machine.program.procedures.length)
  }

  install(procedure: number, code: HotCall | undefined): void {
    unshare(this.image)
    const routine = this.image.routines[procedure]
    this.hotCalls[procedure] = code
    redirect(this.image, routine, code || routine.body === 0 ? routine.stub : routine.body)
  }

  interpret(procedure: number, alone: boolean): void {
    this.run(procedure, this.bodyOf(procedure), alone)
  }

  hasRun(procedure: number): boolean {
    return this.image.routines[procedure].body !== 0
  }

  callers(most: number): number[] {
    const depth = this.state[State.depth]
    const records = Array.from(this.loop.calls.subarray(Math.max(depth - most, 0), depth)).reverse()
    return records.filter((record) => record !== OUTSIDE).map((record) => originOf(this.image, record))
  }

  registerOf(procedure: number, register: number): number {
    return this.machine.words[(this.image.routines[procedure].registers + CELL * register) >> 2]
  }

  suspend(hot: HotActivation, top: number): void {
    const base = this.state[State.depth]
    this.machine.wait!.activations.push({ base, depth: base + 1, top: top >> 2, pc: NONE, hot })
  }

  /** Runs a call from the host on whichever tier has the procedure, with its arguments and result at `EXCHANGE`. */
  call(procedure: number): void {
    if (this.options.eager) this.tier()
    this.run(procedure, this.image.routines[procedure].entry, false)
    if (this.hasLinked) this.offerImage()
  }

  /** Makes later calls from the host start above calls that are waiting, or at the bottom if there are none. */
  keepClearOf(innermost: Activation | undefined): void {
    this.state[State.depth] = innermost?.depth ?? 0
    this.machine.words[STACK_TOP >> 2] = innermost ? addressAbove(innermost.top) : this.machine.stackStart
  }

  /** Goes on with calls that have waited. `deliver` puts the result that the innermost waits for at `EXCHANGE`. */
  resume(activations: Activation[], deliver: () => void): void {
    const driver = { link: (procedure: number) => this.bodyOf(procedure), drive: (base: number) => this.drive(base) }
    resumeCalls(this.image, this.loop, driver, activations, deliver)
    if (this.hasLinked) this.offerImage()
  }

  private run(procedure: number, start: number, alone: boolean): void {
    const { machine, state, loop } = this
    const pc = state[State.pc]
    const depth = state[State.depth]
    const top = state[State.top]
    const wasAlone = this.alone
    const stackTop = machine.words[STACK_TOP >> 2]
    if (loop.isFull() && !loop.makeRoom()) throw stackOverflow()
    this.copyArguments(procedure, this.image.routines[procedure].registers, EXCHANGE)
    loop.calls[state[State.depth]++] = OUTSIDE
    state[State.pc] = start
    state[State.top] = stackTop >> 2
    this.alone ||= alone
    try {
      this.drive(depth)
    } finally {
      state[State.pc] = pc
      state[State.depth] = depth
      state[State.top] = top
      machine.words[STACK_TOP >> 2] = stackTop
      this.alone = wasAlone
    }
  }

  /** Runs until the call above the depth `base` has returned, or must wait. */
  private drive(base: number): void {
    const { machine, state } = this
    this.pace.giveFuel(!this.alone)
    try {
      while (this.proceed() && !machine.wait);
      this.pace.takeFuel()
    } catch (error) {
      if (isFault(error)) {
        if (this.atOp) error.positions.push(originOf(this.image, state[State.pc]))
        this.loop.addCallers(error.positions, base, state[State.depth])
      }
      this.atOp = true
      throw error
    }
    if (!machine.wait) return
    const hot = this.waitingLoop
    this.waitingLoop = undefined
    machine.wait.activations.push({ base, depth: state[State.depth], top: state[State.top], pc: state[State.pc], hot })
  }

  /** Runs up to the loop's next exit and deals with it. Gives false once the outermost call has returned. */
  private proceed(): boolean {
    const { image, state } = this
    const exit = this.loop.run()
    const pc = state[State.pc]
    if (exit === Exit.op) {
      const op: Op = image.code[pc]
      if (op === Op.halt) return false
      if (op === Op.stub) this.enter(image.code[pc + 1])
      else if (op === Op.foreign) this.callForeign(pc)
      else if (op === Op.observeStart || op === Op.observeEnd) this.observe(op, pc)
      else state[State.pc] = pc + finishOp(image, state, pc)
    } else if (exit === Exit.looped || exit === Exit.called) {
      this.refuel(exit === Exit.looped, pc)
    } else if (!this.madeRoomFor(exit)) {
      this.atOp = exit !== Exit.frameOverflow
      throw faultOf(image, exit, pc)
    }
    return true
  }

  /** An op that overflows has done nothing yet, so it can run again. */
  private madeRoomFor(exit: Exit): boolean {
    return exit === Exit.stackOverflow ? this.loop.makeRoom() : exit === Exit.frameOverflow && this.machine.enlarge()
  }

  /** The host may call the program meanwhile, so the stack and the steps are brought up to date first. */
  private callForeign(pc: number): void {
    const { machine, state } = this
    machine.words[STACK_TOP >> 2] = addressAbove(state[State.top])
    this.pace.takeFuel()
    callForeign(machine, this.image.code[pc + 1])
    this.pace.giveFuel(!this.alone)
    state[State.pc] = pc + 2
  }

  private refuel(inLoop: boolean, pc: number): void {
    const { image, machine, state } = this
    this.pace.takeFuel()
    if (machine.steps < 0 || timeLeft(machine) === 0) {
      const stop = machine.steps < 0 ? stepLimit(machine) : timeLimit(machine)
      if (inLoop) stop.positions.push(image.loops.get(pc)!.from)
      this.atOp = false
      throw stop
    }
    if (inLoop) state[State.pc] = image.code[pc + 1]
    const tier = this.pace.advance(inLoop) && !this.alone ? this.tier() : undefined
    if (tier && inLoop) this.sampleLoop(tier, image.loops.get(pc)!.target)
    else if (tier && image.code[pc] !== Op.stub) this.sampleCall(tier, originOf(image, pc))
    this.pace.giveFuel(!this.alone)
  }

  private sampleCall(tier: HotTier, position: number): void {
    const { program } = this.machine
    const procedure = procedureAt(program, position)
    tier.sample(procedure, program.procedures[procedure].start, false)
    this.state[State.pc] = this.image.routines[procedure].entry
  }

  private sampleLoop(tier: HotTier, position: number): void {
    const { machine, state } = this
    const procedure = procedureAt(machine.program, position)
    const loop = tier.sample(procedure, position, true)
    if (!loop) return
    const { registers, labels, stub } = this.image.routines[procedure]
    const frameWord = frameWordOf(this.image, procedure)
    const frame = machine.words[frameWord]
    const next = this.runHot(() => loop(registers, frame))
    machine.words[frameWord] = frame
    // The translated loop was running the interpreter's own call, so the two wait as one. Otherwise each wait would add a frame.
    if (machine.wait) return void (this.waitingLoop = machine.wait.activations.pop()!.hot)
    if (next !== RETURNED) state[State.pc] = labels!.get(next)!
    else state[State.pc] = stub + 2
    if (next === RETURNED && frame >= machine.stackStart) state[State.top] = machine.words[(frame >> 2) - 1]
  }

  private tier(): HotTier | undefined {
    return (this.hotTier ??= this.options.createHotTier?.(this))
  }

  /** A call has reached the procedure's stub: its code is in the hot tier, or it is not linked yet. */
  private enter(procedure: number): void {
    const { state } = this
    const routine = this.image.routines[procedure]
    const code = this.hotCalls[procedure]
    if (!code || this.alone) {
      state[State.pc] = this.bodyOf(procedure)
      return
    }
    this.copyArguments(procedure, EXCHANGE, routine.registers)
    this.pace.cross()
    this.runHot(code)
    this.pace.giveFuel(!this.alone)
    // The rest of the stub returns what is at EXCHANGE.
    state[State.pc] = routine.stub + 2
  }

  private runHot<Result>(code: () => Result): Result {
    this.machine.words[STACK_TOP >> 2] = addressAbove(this.state[State.top])
    try {
      return code()
    } catch (error) {
      this.atOp = false
      throw error
    }
  }

  private bodyOf(procedure: number): number {
    const { image } = this
    if (image.routines[procedure].body === 0) {
      unshare(image)
      link(image, procedure, this.options.observer)
      const routine = image.routines[procedure]
      if (!this.hotCalls[procedure]) redirect(image, routine, routine.body)
      this.hasLinked = true
    }
    return image.routines[procedure].body
  }

  private offerImage(): void {
    this.hasLinked = false
    offerImage(this.image)
  }

  private copyArguments(procedure: number, to: number, from: number): void {
    const { words, program } = this.machine
    const count = 2 * program.procedures[procedure].parameters.length
    for (let word = 0; word < count; word++) words[(to >> 2) + word] = words[(from >> 2) + word]
  }

  private observe(op: Op, pc: number): void {
    const { image, state } = this
    const observer = this.options.observer!
    state[State.pc] = pc + (op === Op.observeStart ? 2 : 1)
    if (op === Op.observeEnd) return observer.leave()
    const record = this.loop.calls[state[State.depth] - 1]
    const position = record === OUTSIDE ? NONE : originOf(image, record)
    const map = record === OUTSIDE ? NONE : decodeAt(this.machine.program.code, position).operands[0]
    observer.enter(image.code[pc + 1], position, map)
  }
}
