/**
 * Most scripts end in less time than the optimiser would take over them. So a program first runs as it was lowered, for
 * a limited number of steps. One that outlasts them is optimised and starts again, and the journal makes that unseen:
 * nothing is written twice, and every read, clock and random seed gives what it gave before.
 */
import type { Host } from '../vm/host.js'
import { createInstance, type Fault, type Instance } from '../vm/index.js'
import { Journal, Unrecordable } from '../vm/journal.js'
import { nodeHost } from '../vm/node-host.js'
import { NODE_ENGINE } from '../vm/node-engine.js'
import type { Prepared } from './prepared.js'
import type { RunLine } from './run-options.js'
import { finishRun } from './running.js'
import { withCompilerSettings } from './v8-settings.js'

/** One step can copy all the memory there is, so a trial has little. */
const TRIAL_MEMORY = 4 << 20

/** A trial that takes more milliseconds than this is quicker from saved code, even unoptimised. */
const SLOW_TRIAL = 20

/** These come from the trial's own limits, or may not happen to optimised code. */
const NOT_FINAL: Fault['kind'][] = ['step limit', 'out of memory', 'stack overflow']

/** The user's own limits, and the choice to translate everything, are meant for the optimised program. */
export const allowsTrial = ({ options: { jit, maxMemory, maxSteps, maxTime } }: RunLine): boolean =>
  jit !== 'always' && maxMemory === undefined && maxSteps === undefined && maxTime === undefined

export class Trial {
  private readonly journal: Journal
  private endedAt = 0
  /** The steady clock does not count the optimiser's time, just as it does not count the compiler's. */
  private pause = 0

  constructor(private readonly line: RunLine) {
    const clock = (which: number) => (which === 0 ? NODE_ENGINE.now() - this.pause : Date.now()) / 1000
    this.journal = new Journal(Object.assign(nodeHost(line.words), { clock }))
  }

  /** Gives nothing if the program must start again. `next` gives what the next run should start from. */
  run(prepared: Prepared): { status: number; next(): Prepared } | undefined {
    const { program, trialSteps, wasSlow, savedCode } = prepared
    const start = NODE_ENGINE.now()
    const isTranslated = wasSlow === true && this.line.options.jit !== 'off'
    const instance = createInstance(program, {
      host: this.journal.recording(),
      maxSteps: trialSteps,
      maxMemory: TRIAL_MEMORY,
      startsSmall: true,
      ownsProcess: true,
      // Until a trial is known to reach its end, what the hot tier compiled would probably be thrown away.
      credit: -Infinity,
      isLong: isTranslated,
      savedCode,
      isTrial: true,
    })
    const finish = () => this.finish(instance)
    const status = isTranslated ? finish() : withCompilerSettings(program.code.length, finish)
    const isSlow = NODE_ENGINE.now() - start > SLOW_TRIAL
    const next = (): Prepared => {
      const better = instance.saveCode()
      return better || (isSlow && !wasSlow) ? { ...prepared, wasSlow: true, savedCode: better } : prepared
    }
    return status === undefined ? undefined : { status, next }
  }

  private finish(instance: Instance): number | undefined {
    try {
      const outcome = instance.run()
      const isFinal = outcome.kind !== 'fault' || !NOT_FINAL.includes(outcome.fault.kind)
      if (isFinal) return finishRun(instance, outcome, this.line)
    } catch (error) {
      if (!(error instanceof Unrecordable)) throw error
    }
    this.endedAt = NODE_ENGINE.now()
    return undefined
  }

  /** The host for the second start. */
  successor(): Host {
    this.pause = NODE_ENGINE.now() - this.endedAt
    return this.journal.replaying()
  }
}
