/**
 * Runs the calls of one script that may wait. They take turns: one starts when no other is under way, or when the
 * innermost waits in a `#reentrant` extern. It then lies above that one on the script's stack, and must end first.
 */
import type { Progress } from '../vm/runner.js'
import type { Wait } from '../vm/waiting.js'
import { type Call, checkHandles, copyCall } from './calls.js'
import { statusOf } from './outcomes.js'
import { nextTurn } from './platform.js'
import type { Result, Script } from './script.js'
import { isSignal, throwIfAborted, wakerOf } from './signals.js'
import type { CallOptions, Signal, Value } from './types.js'

/** Promises that are settled already never let the event loop turn, so a call gives way after this many milliseconds. */
const MAX_TURN = 10

export class Scheduler {
  /** The calls that have not started, first in line first. */
  private readonly queue: { wake?: () => void }[] = []
  /** Wakes the calls that cannot go on yet, to look again. */
  private readonly sleepers = new Set<() => void>()
  private turnStart = 0

  constructor(
    private readonly script: Script,
    /** It ends the waits of every call. */
    private readonly signal: Signal | undefined,
  ) {}

  /** Takes what `callAsync` is given. No argument can be a signal, so one may also stand among the labelled ones. */
  callWith(
    choose: (positional: unknown, labelled: unknown) => Call,
    [first, second, third]: unknown[],
  ): Promise<Value | undefined> {
    const isPositional = first === undefined || Array.isArray(first)
    const positional = isPositional ? first : undefined
    const labelled = (isPositional ? second : first) as CallOptions | undefined
    const options = (isPositional ? third : (second ?? third)) as CallOptions | undefined
    if (!isSignal(labelled?.signal)) return this.call(() => choose(positional, labelled), options?.signal)
    return this.call(() => choose(positional, { ...labelled, signal: undefined }), labelled.signal)
  }

  /** `choose` binds the arguments. It runs in here so that what it throws is a rejection. */
  async call(choose: () => Call, signal?: Signal): Promise<Value | undefined> {
    const { script, queue } = this
    const { runner } = script
    const signals = this.signalsWith(signal)
    let call = choose()
    if (script.ending || runner.isRunning()) script.checkOpen()
    // To wait, a call returns to the host, which it cannot do from inside an extern of another call. So it queues, and
    // starts once the host's stack is clear of the script.
    if (!script.isOpen || runner.isRunning() || queue.length > 0) {
      call = copyCall(script, call)
      const place: (typeof queue)[number] = {}
      queue.push(place)
      await undefined
      while (!(script.isOpen && queue[0] === place) && !this.isCutShort(signals)) {
        await new Promise<void>((resolve) => (place.wake = wakerOf(signals, resolve)))
      }
      queue.splice(queue.indexOf(place), 1)
      this.checkInTurn(call, signals)
    }
    let result: Result
    try {
      const frame = script.prepare(call)
      const conclude = (progress: Progress) => script.conclude(call.target, frame, progress)
      const progress = runner.start(call.target.invoke, frame, true)
      result = progress.kind === 'wait' ? await this.complete(progress, signals, conclude) : conclude(progress)
    } catch (error) {
      throw script.end(error)
    }
    if (result instanceof Error) throw result
    return result
  }

  /** Runs the whole program, and gives its exit status. */
  run(): Promise<number> {
    const { runner, program } = this.script
    const signals = this.signalsWith(undefined)
    this.script.isOpen = false
    runner.startClock()
    return this.complete(runner.start(program.entry, 0, true), signals, statusOf)
  }

  private signalsWith(signal: Signal | undefined): Signal[] {
    const signals = [this.signal, signal].filter((each) => each !== undefined)
    if (!signals.every(isSignal)) throw new TypeError('signal must be an AbortSignal')
    throwIfAborted(signals)
    return signals
  }

  /** `conclude` follows the last step at once, before any other call can see the script. */
  private async complete<Value>(
    progress: Progress,
    signals: Signal[],
    conclude: (last: Progress) => Value,
  ): Promise<Value> {
    const { script } = this
    const { runner, machine, program } = script
    this.turnStart = machine.engine.now()
    while (progress.kind === 'wait') {
      const { wait } = progress
      const { reentrant } = program.foreigns[wait.foreign]
      if (reentrant) script.open()
      const result = await this.settle(wait, signals)
      if (machine.engine.now() - this.turnStart > MAX_TURN) {
        await nextTurn()
        this.turnStart = machine.engine.now()
      }
      const canGoOn = () => runner.isInnermost(wait) && (script.isOpen || !reentrant)
      while (!this.isCutShort(signals) && !canGoOn()) await this.sleep(signals)
      this.throwIfCutShort(signals)
      script.isOpen = false
      progress = runner.resume(result)
    }
    return conclude(progress)
  }

  private async settle({ promise }: Wait, signals: Signal[]): Promise<unknown> {
    let settled: { value: unknown } | { error: unknown } | undefined
    let wake = () => {}
    Promise.resolve(promise).then(
      (value) => ((settled = { value }), wake()),
      (error) => ((settled = { error }), wake()),
    )
    while (!settled && !this.isCutShort(signals)) await this.sleep(signals, (waker) => (wake = waker))
    this.throwIfCutShort(signals)
    if ('error' in settled!) throw settled.error
    return settled!.value
  }

  /** Lasts until the script changes, a signal aborts, or the function that `share` is given is called. */
  private sleep(signals: Signal[], share?: (wake: () => void) => void): Promise<void> {
    return new Promise((resolve) => {
      const wake = wakerOf(signals, () => (this.sleepers.delete(wake), resolve()))
      this.sleepers.add(wake)
      share?.(wake)
    })
  }

  /** A call that fails before it starts leaves its turn to the next. */
  private checkInTurn(call: Call, signals: Signal[]): void {
    try {
      throwIfAborted(signals)
      this.script.checkOpen()
      checkHandles(this.script, call)
    } catch (error) {
      this.wake()
      throw error
    }
  }

  /** For when the script has ended, or a call may start again. */
  wake(): void {
    if (this.sleepers.size > 0) for (const wake of [...this.sleepers]) wake()
    if (this.queue.length > 0 && (this.script.isOpen || this.script.ending)) this.queue[0].wake?.()
  }

  private isCutShort(signals: Signal[]): boolean {
    return this.script.ending !== undefined || signals.some(({ aborted }) => aborted)
  }

  private throwIfCutShort(signals: Signal[]): void {
    if (this.script.ending) throw this.script.ending.error
    throwIfAborted(signals)
  }
}
