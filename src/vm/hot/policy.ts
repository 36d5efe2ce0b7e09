/**
 * Decides what `--jit=auto` translates, and when, for a program that is not known to run long.
 *
 * When: running earns credit, and a module is compiled once the credit covers its cost. So a short script compiles
 * nothing, and no program spends much longer compiling than it has spent in the interpreter.
 *
 * What: a sample shows a place, and the calls that lead to it. If one of those stands in a loop, all that this loop
 * calls will be called again, so it is translated together. Below, one sample in `fill` brings `sum` along:
 *
 *     for round : 1 .. 1000 { fill(items); total += sum(items) }
 *
 * A loop in a call that may be its procedure's only one is translated by itself, and takes that call over.
 */
import { procedureAt } from '../../bytecode/program.js'
import { callGraphOf } from '../interpreter/call-graph.js'
import type { HotLoop, HotTier, Machine, Tiers } from '../machine.js'
import type { CodeFacts } from './code-facts.js'
import { Forecast } from './forecast.js'
import type { Region } from './functions.js'
import { hasWasmMemory, Translator, type Batch } from './translator.js'

// Costs and credit are in milliseconds.
const FIRST_MODULE_COST = 4
const MODULE_COST = 1
const WEIGHT_PER_MILLISECOND = 800

/** The credit that a millisecond earns. Time in translated code or the host earns little, since compiling saves none of it. */
const EARNED = { interpreting: 3, elsewhere: 0.05 }

/** The interpreter takes no longer than this from one sample to the next, so any more time was spent elsewhere. */
const MOST_PER_SAMPLE = 1.5

/** After this many modules, compiling costs double: the program's time is spread too thin to gain much. */
const PATIENCE = 24

/**
 * A program that needs more modules than these has many phases, and each would first be linked and interpreted. So code
 * that has not run yet comes along, if that costs no more than this many times all the credit so far.
 */
const MODULES_BEFORE_FORESIGHT = 2
const FORESIGHT = 2

/** One sample may be chance. */
const HOT_SAMPLES = 2

/** Translated code's calls into the interpreter are slow, so this many of them count as a sample. */
const COLD_CALLS_PER_SAMPLE = 40

/** A callee that no sample has met comes along only if it has no more words than this. */
const SMALL_PROCEDURE = 3000

/** A module takes no more procedures once it has this weight. */
const ROOMY_BATCH = 40_000

/** A sample looks at no more of the running calls than these. */
const MOST_CALLERS = 24

export class Policy implements HotTier {
  /** By procedure, and by the position of a loop's start. */
  private readonly samples = new Map<number, number>()
  private readonly loopSamples = new Map<number, number>()
  private readonly coldCalls = new Map<number, number>()
  /** The procedures for the next module: they are known to be called again and again, and have no code yet. */
  private readonly wanted = new Set<number>()
  /** The positions of the calls whose surrounding loops have had their callees added to `wanted`. */
  private readonly seenCalls = new Set<number>()
  /** The procedures that have code or are getting it. A call of any other that has not run is taken to be rare. */
  private readonly chosen = new Set<number>()
  private readonly forecast: Forecast | undefined
  private credit: number
  /** All the credit that there has been. */
  private earned: number
  /** What the last module that was put off would have cost. */
  private awaitedCost = MODULE_COST
  private lastSample: number
  private modules = 0

  constructor(
    private readonly machine: Machine,
    private readonly tiers: Tiers,
    private readonly facts: CodeFacts,
    credit: number,
    private translator?: Translator,
  ) {
    this.forecast = machine.isTrial ? new Forecast(machine, tiers, facts) : undefined
    this.earned = credit
    this.credit = this.earned - FIRST_MODULE_COST
    this.lastSample = machine.engine.now()
  }

  sample(procedure: number, position: number, inLoop: boolean): HotLoop | undefined {
    if (
      this.forecast &&
      this.forecast.stepsAhead([position, ...this.tiers.callers(MOST_CALLERS)]) > this.machine.steps
    ) {
      this.machine.steps = 0
      return undefined
    }
    if (this.credit === -Infinity || this.translator?.hasRoom() === false) return undefined
    this.earn()
    const isHot = count(this.samples, procedure) >= HOT_SAMPLES
    if (!inLoop || callGraphOf(this.machine.program).recursive[procedure]) this.want(procedure)
    this.followCallers(procedure)
    if (!inLoop) return void (isHot && this.consider())

    // The next call of a procedure that is translated whole will not need the loop by itself.
    const awaitsWhole = this.wanted.has(procedure) && this.sizeOf(procedure) <= SMALL_PROCEDURE
    if (awaitsWhole) return void (isHot && this.consider())
    if (!this.translator?.loops.has(position) && count(this.loopSamples, position) >= HOT_SAMPLES) {
      this.consider(position)
    } else if (isHot && this.wanted.has(procedure)) this.consider()
    return this.translator?.loops.get(position)
  }

  private onColdCall(procedure: number): void {
    const calls = count(this.coldCalls, procedure)
    if (calls > 1) this.want(procedure)
    if (calls % COLD_CALLS_PER_SAMPLE !== 0) return
    this.earn()
    count(this.samples, procedure)
    this.consider()
  }

  private earn(): void {
    const now = this.machine.engine.now()
    const time = now - this.lastSample
    const credit = EARNED.interpreting * Math.min(time, MOST_PER_SAMPLE) + EARNED.elsewhere * time
    this.credit += credit
    this.earned += credit
    this.lastSample = now
  }

  private want(procedure: number): void {
    if (!this.isTranslated(procedure) && this.facts.weightOf(procedure) < Infinity) this.wanted.add(procedure)
  }

  /** Walks out through the running calls. If one stands in a loop, it and the calls inside it will be made again. */
  private followCallers(sampled: number): void {
    const { facts, seenCalls, machine } = this
    let inner = [sampled]
    for (const position of this.tiers.callers(MOST_CALLERS)) {
      const caller = procedureAt(machine.program, position)
      const loop = facts.loopAround(caller, position)
      if (loop) {
        for (const procedure of inner) this.want(procedure)
        inner = []
      }
      if (loop && !seenCalls.has(position)) {
        seenCalls.add(position)
        for (const callee of facts.calleesOf(facts.regionAround(caller, loop.start).calls)) {
          if (this.comesAlong(callee)) this.want(callee)
        }
      }
      inner.push(caller)
    }
  }

  /** Whether a callee of hot code is translated with it, though it is not known to be hot itself. */
  private comesAlong(callee: number): boolean {
    return this.tiers.hasRun(callee) && (this.sizeOf(callee) <= SMALL_PROCEDURE || this.samples.has(callee))
  }

  /** Translates all that is wanted, with the loop at `entry` if there is one, provided that the credit covers it. */
  private consider(entry?: number): void {
    if (this.credit < this.awaitedCost || this.translator?.isRefused) return
    if (entry === undefined && this.wanted.size === 0) return
    let plan = this.plan(entry, false)
    if (plan.cost === Infinity) return void this.loopSamples.set(entry!, -Infinity)
    if (this.modules >= MODULES_BEFORE_FORESIGHT) {
      const wider = this.plan(entry, true)
      if (wider.cost <= FORESIGHT * this.earned) plan = { ...wider, cost: plan.cost }
    }
    this.awaitedCost = plan.cost
    if (this.credit < plan.cost || !hasWasmMemory(this.machine)) return

    this.translate(plan)
    this.lastSample = this.machine.engine.now()
    this.credit -= plan.cost * (1 + this.modules++ / PATIENCE)
    this.awaitedCost = MODULE_COST
  }

  /** A module of what is wanted and what that calls. With `foresight`, also of what the running calls have yet to do. */
  private plan(entry: number | undefined, foresight: boolean): Batch & { cost: number } {
    const { facts, wanted, machine } = this
    const regions = entry === undefined ? [] : [this.regionAt(entry, foresight)]
    let weight = regions.length > 0 ? facts.weightOf(regions[0].procedure, regions[0].outline) : 0
    const candidates = [...wanted, ...regions.flatMap(({ outline }) => facts.calleesOf(outline.calls))]
    for (const position of foresight ? this.tiers.callers(MOST_CALLERS) : []) {
      const { calls } = facts.outlineOf(procedureAt(machine.program, position))
      candidates.push(...facts.calleesOf(calls.filter((call) => call.position > position)))
    }
    const members = new Set<number>()
    // The loop also meets the callees that it adds.
    for (const procedure of candidates) {
      if (weight >= ROOMY_BATCH) break
      if (members.has(procedure) || this.isTranslated(procedure)) continue
      const isLikely = this.comesAlong(procedure) || (foresight && facts.outlineOf(procedure).canReturn)
      if (!wanted.has(procedure) && !(isLikely && facts.weightOf(procedure) < ROOMY_BATCH)) continue
      members.add(procedure)
      weight += facts.weightOf(procedure)
      for (const callee of facts.calleesOf(facts.outlineOf(procedure).calls)) candidates.push(callee)
    }
    return { procedures: [...members], regions, cost: MODULE_COST + weight / WEIGHT_PER_MILLISECOND }
  }

  private regionAt(entry: number, goesOn: boolean): Region {
    const procedure = procedureAt(this.machine.program, entry)
    return { procedure, outline: this.facts.regionAround(procedure, entry, goesOn), entry }
  }

  private translate(batch: Batch): void {
    const { machine, tiers, facts } = this
    for (const procedure of batch.procedures) this.chosen.add(procedure)
    this.translator ??= new Translator(machine, tiers, facts, {
      isRare: (callee) => !tiers.hasRun(callee) && !this.chosen.has(callee),
      isWorthEntering: (callee) => !facts.isTrivial(callee),
      onColdCall: (callee) => this.onColdCall(callee),
    })
    this.translator.translate(batch)
    for (const procedure of batch.procedures) this.wanted.delete(procedure)
  }

  private sizeOf(procedure: number): number {
    const { start, end } = this.machine.program.procedures[procedure]
    return end - start
  }

  private isTranslated(procedure: number): boolean {
    return this.translator?.calls[procedure] !== undefined
  }
}

function count(counts: Map<number, number>, key: number): number {
  const total = (counts.get(key) ?? 0) + 1
  counts.set(key, total)
  return total
}
