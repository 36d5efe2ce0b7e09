/** Runs a host's calls on one machine: one after another, one inside another, or with waits in the middle. */
import type { BytecodeProgram } from '../bytecode/program.js'
import { countTouched } from './ballast.js'
import { describeFault, type Fault } from './faults.js'
import { finishForeign } from './foreign.js'
import type { Foreigns, Host } from './host.js'
import { createHotTier, type HotTierOptions } from './hot/index.js'
import { Interpreter, type Observer } from './interpreter/index.js'
import { closeAll, hostFlush } from './io.js'
import { EXCHANGE, UNWINDING } from './layout.js'
import { leaksOf, type Leak } from './leaks.js'
import { allowTime, timeLeft } from './limits.js'
import { createMachine, type HotTier, type Machine, type Settings, type Tiers } from './machine.js'
import { stackOverflow, Stop } from './stop.js'
import type { Wait } from './waiting.js'

export interface RunnerOptions extends Settings, HotTierOptions {
  host: Host
  jit?: 'auto' | 'off' | 'always'
  /** Whether the program is known to run long. If so, `auto` translates all of it at the start, unless it is very large. */
  isLong?: boolean
  foreigns?: Foreigns
  /** With one, the interpreter runs everything. */
  observer?: Observer
}

export type Outcome =
  | { kind: 'return'; value: number }
  | { kind: 'exit'; status: number }
  | { kind: 'fault'; fault: Fault }
  | { kind: 'damaged'; message: string }

/** How far a call has come. One that waits goes on with `resume`. */
export type Progress = Outcome | { kind: 'wait'; wait: Wait }

/** Each call inside another takes the host's own stack. */
const MAX_NESTED_CALLS = 256

export class Runner {
  private readonly interpreter: Interpreter
  private hotTier: HotTier | undefined
  /** The calls that are on the host's stack. */
  private running = 0
  /** The calls that wait, innermost last. Only that one can go on. */
  private readonly waits: Wait[] = []
  /** The clock stands still while every call waits. */
  private timeSaved = Infinity

  /** Gives nothing if the memory has no room for the program's globals. */
  static create(program: BytecodeProgram, options: RunnerOptions): Runner | undefined {
    const machine = createMachine(program, options.host, options.foreigns ?? {}, options)
    return machine && new Runner(machine, options)
  }

  private constructor(
    readonly machine: Machine,
    { jit = 'auto', isLong = false, observer, credit, savedCode }: RunnerOptions,
  ) {
    machine.callInside = (procedure, argument) => this.callInside(procedure, argument)
    const canTranslate = jit !== 'off' && !observer && (machine.wasm || machine.growth)
    const mode = jit === 'always' ? jit : isLong ? 'long' : 'auto'
    const eager = mode !== 'auto'
    const create = (tiers: Tiers) => (this.hotTier = createHotTier(machine, tiers, mode, { credit, savedCode }))
    this.interpreter = new Interpreter(machine, { observer, eager, createHotTier: canTranslate ? create : undefined })
  }

  get bytes(): Uint8Array {
    return this.machine.bytes
  }

  get view(): DataView {
    return this.machine.view
  }

  run(): Outcome {
    return this.call(this.machine.program.entry, [])
  }

  call(procedure: number, values: readonly number[]): Outcome {
    values.forEach((value, index) => (this.machine.words[(EXCHANGE >> 2) + 2 * index] = value))
    this.startClock()
    return this.start(procedure, values[0] ?? 0, false) as Outcome
  }

  isRunning(): boolean {
    return this.running > 0
  }

  isWaiting(): boolean {
    return this.waits.length > 0
  }

  isInnermost(wait: Wait): boolean {
    return this.waits.at(-1) === wait
  }

  /** Allows the next call the whole time limit. A call inside another shares the outer one's, or it could evade it. */
  startClock(): void {
    if (this.running === 0 && this.waits.length === 0) allowTime(this.machine, this.machine.maxTime)
  }

  /**
   * Calls a procedure that takes at most one `i32`. While another call runs or waits, that one must be in a
   * `#reentrant` extern, since only for those does it save its registers. `mayWait` must be false while another runs.
   */
  start(procedure: number, argument: number, mayWait: boolean): Progress {
    const { machine } = this
    const nested = this.running + this.waits.length
    if (nested === 0) machine.steps = machine.maxSteps
    else if (nested >= MAX_NESTED_CALLS) return outcomeOf(machine.program, stackOverflow())
    machine.words[EXCHANGE >> 2] = argument
    return this.perform(procedure, mayWait, undefined, undefined)
  }

  private callInside(procedure: number, argument: number): void {
    if (this.running >= MAX_NESTED_CALLS) throw stackOverflow()
    this.machine.words[EXCHANGE >> 2] = argument
    this.running++
    try {
      this.interpreter.call(procedure)
    } finally {
      this.running--
    }
  }

  /** Goes on with the innermost call that waits, whose promise has given `result`. No call may be running. */
  resume(result: unknown): Progress {
    return this.perform(0, true, this.waits.at(-1), result)
  }

  private perform(procedure: number, mayWait: boolean, resumed: Wait | undefined, result: unknown): Progress {
    const { machine, waits } = this
    const outerMayWait = machine.mayWait
    if (this.running++ === 0 && waits.length > 0) allowTime(machine, this.timeSaved)
    machine.mayWait = mayWait
    let stop: Stop | undefined
    try {
      if (resumed) this.goOn(resumed, result)
      else this.interpreter.call(procedure)
    } catch (error) {
      if (!(error instanceof Stop)) throw error
      stop = error
    } finally {
      machine.mayWait = outerMayWait
      this.running--
      machine.io.host.terminal?.restore()
    }
    const { wait } = machine
    if (wait || resumed) this.settleStack(wait)
    if (this.running === 0 && waits.length > 0) this.timeSaved = timeLeft(machine)
    const value = machine.words[EXCHANGE >> 2]
    if (stop || machine.io.pendingLength > 0) stop = this.flushAfter(stop)
    return stop ? outcomeOf(machine.program, stop) : wait ? { kind: 'wait', wait } : { kind: 'return', value }
  }

  private goOn({ foreign, destination, activations }: Wait, result: unknown): void {
    this.waits.pop()
    this.interpreter.resume(activations, () => finishForeign(this.machine, foreign, result, destination))
  }

  private settleStack(wait: Wait | undefined): void {
    const { machine, waits } = this
    if (wait) waits.push(wait)
    machine.wait = undefined
    machine.words[UNWINDING >> 2] = 0
    this.interpreter.keepClearOf(waits.at(-1)?.activations[0])
  }

  /** Gives what ended the call, which may be the output's failure. */
  private flushAfter(stop: Stop | undefined): Stop | undefined {
    const { machine } = this
    const failedOutput = stopOf(() => hostFlush(machine))
    if (stop?.reason.kind === 'fault' && stop.reason.fault === 'stack overflow') {
      countTouched(machine, machine.stackEnd - machine.stackStart)
    }
    return stop?.reason.kind === 'exit' ? (failedOutput ?? stop) : (stop ?? failedOutput)
  }

  saveCode(): Uint8Array | undefined {
    return this.hotTier?.saveCode?.()
  }

  leaks(): Leak[] {
    return leaksOf(this.machine)
  }

  close(): void {
    try {
      stopOf(() => hostFlush(this.machine))
    } finally {
      closeAll(this.machine)
    }
  }
}

function stopOf(action: () => void): Stop | undefined {
  try {
    action()
    return undefined
  } catch (error) {
    if (error instanceof Stop) return error
    throw error
  }
}

export function outcomeOf(program: BytecodeProgram, { reason, positions }: Stop): Outcome {
  return reason.kind === 'fault' ? { kind: 'fault', fault: describeFault(program, reason, positions) } : reason
}
