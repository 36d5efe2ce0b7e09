/** One running script: who may call it now, how a call passes its values, and how it ends. */
import type { BytecodeProgram, HostType } from '../bytecode/program.js'
import type { Machine } from '../vm/machine.js'
import { outcomeOf, type Progress, Runner } from '../vm/runner.js'
import { outOfMemory, Stop } from '../vm/stop.js'
import type { Callables } from './callables.js'
import type { Call, Target } from './calls.js'
import { BytecodeError, XieXieError } from './errors.js'
import { foreignsOf } from './externs.js'
import { Handles } from './handles.js'
import { checkLimit, hostOf } from './host.js'
import { type Memory, readResult, writeValue } from './memory.js'
import { resultOf, runtimeErrorOf } from './outcomes.js'
import { defaultOutput } from './platform.js'
import { Scheduler } from './scheduler.js'
import type { RunOptions, Signal, Value } from './types.js'

/** What a call gives when it leaves the script in good order. An error here is thrown once the call is over. */
export type Result = Value | Error | undefined

/** Closes the files of an instance that its host has dropped. */
const dropped = new FinalizationRegistry<() => void>((closeFiles) => closeFiles())

export class Script implements Memory {
  readonly runner: Runner
  readonly machine: Machine
  readonly hostTypes: readonly HostType[]
  /**
   * Whether a call may start: none is under way, or the innermost is in a `#reentrant` extern. The compiler counts on any
   * other extern to leave the script's data alone:
   *
   *     foreach name : names { greet(name) }    // `name` is borrowed, so a callback must not clear `names`
   */
  isOpen = true
  /** What ended it, once it has ended. */
  ending: { error: unknown } | undefined = undefined
  /** Made when they are first needed, since most instances need neither. */
  private madeHandles: Handles | undefined = undefined
  private madeScheduler: Scheduler | undefined = undefined
  private readonly signal: Signal | undefined
  /** By the export's index: a frame that no call is using. */
  private readonly spareFrames: number[] = []
  private readonly output = defaultOutput()

  constructor(
    readonly program: BytecodeProgram,
    readonly callables: Callables,
    options: RunOptions,
    canWait: boolean,
  ) {
    const { jit } = options
    if (jit !== undefined && !['auto', 'off', 'always'].includes(jit)) {
      throw new RangeError("jit must be 'auto', 'off' or 'always'")
    }
    const runner = Runner.create(program, {
      foreigns: foreignsOf(this, options.externs ?? {}),
      host: hostOf(options, this.output),
      jit,
      maxMemory: checkLimit('maxMemory', options.maxMemory),
      maxSteps: checkLimit('maxSteps', options.maxSteps),
      maxTime: checkLimit('maxTime', options.maxTime),
      startsSmall: true,
      canWait,
    })
    if (!runner) resultOf(outcomeOf(program, outOfMemory()))
    this.signal = options.signal
    this.runner = runner!
    this.machine = runner!.machine
    this.hostTypes = program.hostTypes
    const { descriptors, host } = this.machine.io
    if (host.files) dropped.register(this, closerOf(descriptors, host.files.close))
  }

  get handles(): Handles {
    return (this.madeHandles ??= new Handles(this))
  }

  get scheduler(): Scheduler {
    return (this.madeScheduler ??= new Scheduler(this, this.signal))
  }

  /** Throws unless a call may start. */
  checkOpen(): void {
    if (this.ending) throw new XieXieError('the instance has ended; make another with instantiate()')
    if (this.isOpen) return
    throw new XieXieError(
      this.runner.isRunning()
        ? 'the instance is running, so it cannot be called from here; only an extern that is marked #reentrant can call it'
        : 'the instance is running a call that waits for an extern; await that call first, or use callAsync, which takes its turn',
    )
  }

  /** A script that is stopped halfway may have left its data in any state, so it is not called again. */
  call(call: Call): Value | undefined {
    this.checkOpen()
    let result: Result
    try {
      const frame = this.prepare(call)
      result = this.conclude(call.target, frame, this.runner.start(call.target.invoke, frame, false))
    } catch (error) {
      throw this.end(error)
    }
    if (result instanceof Error) throw result
    return result
  }

  /** Begins a call, and gives the frame that holds its arguments. */
  prepare({ target, values, receiver }: Call): number {
    const { parameters, index } = target
    this.isOpen = false
    this.runner.startClock()
    const frame = this.spareFrames[index] || this.perform(target.create, 0)
    if (target.isPlain) this.spareFrames[index] = 0
    try {
      if (target.receiver) writeValue(this, target.receiver.type, frame + target.receiver.offset, receiver)
      for (let slot = 0; slot < parameters.length; slot++) {
        const { type, valueOffset, givenOffset } = parameters[slot]
        if (values[slot] !== undefined) writeValue(this, type, frame + valueOffset, values[slot])
        this.machine.bytes[frame + givenOffset] = values[slot] === undefined ? 0 : 1
      }
    } catch (error) {
      throw error instanceof Stop ? this.lackOfRoom(target) : error
    }
    return frame
  }

  /** Ends a call whose procedure has stopped. */
  conclude(target: Target, frame: number, progress: Progress): Result {
    const error = resultOf(progress)
    const { thrown } = this.callables
    const result =
      error !== 0 && thrown && this.program.procedures[target.invoke].result
        ? this.takeThrown(thrown, error)
        : target.result && readResult(this, target.result.type, frame + target.result.offset)
    if (target.isPlain && !this.spareFrames[target.index]) this.spareFrames[target.index] = frame
    else this.perform(target.dispose, frame)
    this.madeHandles?.endAbandoned()
    this.output.finish?.()
    this.open()
    return result
  }

  /** Gives up one owner of an object, by way of a frame that takes it over. */
  drop({ create, receiver, dispose }: Target, pointer: number): void {
    const { isOpen } = this
    this.isOpen = false
    try {
      if (isOpen) this.runner.startClock()
      const frame = this.perform(create, 0)
      this.machine.view.setInt32(frame + receiver!.offset, pointer, true)
      this.perform(dispose, frame)
      if (isOpen) this.handles.endAbandoned()
    } catch (error) {
      throw this.end(error)
    }
    if (isOpen) this.open()
  }

  /** Ends what the host holds and then the globals. */
  close(finish: Target): void {
    if (this.ending) return
    if (this.runner.isRunning()) throw new XieXieError('the instance is running, so it cannot be closed from here')
    // The data of a script that is halfway through a call cannot be ended.
    if (this.runner.isWaiting()) return void this.end(new XieXieError('the instance was closed while the call waited'))
    this.madeHandles?.disposeAll()
    this.call({ target: finish, values: [] })
    this.end()
  }

  open(): void {
    this.isOpen = true
    this.madeScheduler?.wake()
  }

  /** Gives `error`, for throwing. */
  end(error?: unknown): unknown {
    if (this.ending) return error
    this.ending = { error }
    this.isOpen = false
    this.madeScheduler?.wake()
    this.runner.close()
    this.output.finish?.()
    return error
  }

  private perform(procedure: number, argument: number): number {
    return resultOf(this.runner.start(procedure, argument, false))
  }

  private takeThrown({ invoke, dispose }: Target, error: number): Error {
    const report = this.runner.start(invoke, error, false)
    if (report.kind !== 'fault') throw new BytecodeError('a thrown error cannot be reported')
    this.perform(dispose, error)
    return runtimeErrorOf(report.fault)
  }

  private lackOfRoom({ name, invoke }: Target): Error {
    const { path, line } = this.program.sites[this.program.procedures[invoke].site]
    const details = `no room for the arguments of '${name}'`
    return runtimeErrorOf({ kind: 'out of memory', details, path, line, stack: [], omitted: 0 })
  }
}

/** It holds nothing that leads back to the script, or the script would never be collected. */
function closerOf(descriptors: (number | undefined)[], close: (descriptor: number) => number): () => void {
  return () => descriptors.forEach((descriptor) => descriptor !== undefined && close(descriptor))
}
