/**
 * Decides how long the dispatch loop may run before it returns. The loop counts only its fuel, one unit a step. That
 * one counter serves the limit on steps, the hot tier's samples, and the stages in which V8 may optimise the loop.
 */
import { SAMPLE_STEPS, type Machine } from '../machine.js'
import { holdBackDispatch, optimizeDispatch } from '../v8-optimizer.js'
import { State } from './dispatch.js'
import type { Loop } from './loop.js'

/** After this many steps, V8 is about to optimise the dispatch loop by itself. */
const WARM_STEPS = 200

/** After this many more, the interpreter evidently has work that the hot tier will not take. */
const LONG_STEPS = 200_000

/** That is evident sooner if the hot tier has had the whole program from the start. */
const LONG_STEPS_IF_EAGER = 10_000

/** A call into the hot tier takes as long as this many steps, so it brings the next sample that much nearer. */
const CROSSING_STEPS = 12

/** What needs translating then is the loop that makes such calls, so the sample waits for it over this many calls. */
const MOST_CALLS_PASSED = 100

export class Pace {
  /** The fuel that `machine.steps` last accounted for. */
  private fuelGiven = 0
  private untilSample = SAMPLE_STEPS
  private callsToPass = 0
  private isWarm = false
  private untilNextStage = WARM_STEPS

  constructor(
    private readonly machine: Machine,
    private readonly loop: Loop,
    private readonly hasHotTier: boolean,
    private readonly isEager: boolean,
  ) {}

  giveFuel(maySample: boolean): void {
    const untilSample = this.hasHotTier && maySample ? this.untilSample : SAMPLE_STEPS
    this.loop.state[State.fuel] = this.fuelGiven = Math.min(untilSample, this.untilNextStage, this.machine.steps)
  }

  /** Brings `machine.steps` up to date. */
  takeFuel(): void {
    const used = this.fuelGiven - this.loop.state[State.fuel]
    this.machine.steps -= used
    this.untilSample = Math.max(this.untilSample - used, 0)
    this.untilNextStage = Math.max(this.untilNextStage - used, 0)
    this.fuelGiven -= used
  }

  /** Comes before a call into the hot tier. */
  cross(): void {
    this.takeFuel()
    if (this.untilSample > 0) this.callsToPass = MOST_CALLS_PASSED
    this.untilSample = Math.max(this.untilSample - CROSSING_STEPS, 0)
  }

  /** For when the fuel has run out, at a loop or else at a call. Gives whether it is time for a sample. */
  advance(inLoop: boolean): boolean {
    if (this.untilNextStage === 0) this.startNextStage()
    if (this.untilSample > 0 || (!inLoop && this.callsToPass-- > 0)) return false
    this.untilSample = SAMPLE_STEPS
    this.callsToPass = 0
    return true
  }

  private startNextStage(): void {
    const { machine } = this
    if (!this.isWarm && (this.hasHotTier || !machine.ownsProcess)) {
      holdBackDispatch(machine)
      this.isWarm = true
      this.untilNextStage = this.isEager ? LONG_STEPS_IF_EAGER : LONG_STEPS
    } else {
      optimizeDispatch(machine)
      this.loop.rehearse()
      this.untilNextStage = Infinity
    }
  }
}
