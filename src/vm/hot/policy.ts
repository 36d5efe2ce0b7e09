/**
 * Decides what `--jit=auto` translates, and when.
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
import type { HotLoop, HotTier, Machine, Tiers } from '../machine.js'
import type { Survey } from './code-facts.js'
import { Forecast } from './forecast.js'
import { hasWasmMemory, Translator, type Batch, type RunningLoop } from './translator.js'

/** What has been translated: whole procedures, and the parts that are entered at a loop, by position. */
export interface HotSpots {
  procedures: number[]
  loops: { entry: number; end: number }[]
}

export interface PolicyOptions {
  /** The milliseconds that may go to compiling before the program has earned any. */
  credit?: number
  /** From an earlier run. They are translated in one module as soon as this run is more than brief, and are added to. */
  hotSpots?: HotSpots
}

// Costs and credit are in milliseconds.
const FIRST_MODULE_COST = 4
const MODULE_COST = 1
const WEIGHT_PER_MILLISECOND = 800

/** The credit for each millisecond in the interpreter, and for each that may have gone to translated code or the host. */
const EARNED = { interpreting: 3, elsewhere: 0.05 }

/** The time since the last sample counts as the interpreter's up to this much. */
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

/** A run that has had this many samples is taken to be like the one that found the hot spots. */
const SAMPLES_TO_RECOGNIZE = 4

/** A call into the interpreter takes as long as many steps. */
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
  /** The procedures that are known to be called again and again, and have no code yet. */
  private readonly recalled = new Set<number>()
  /** The calls, by position, whose loops have added their callees to those. */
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
  private untilRecognized: number

  constructor(
    private readonly machine: Machine,
    private readonly tiers: Tiers,
    private readonly survey: Survey,
    private readonly options: PolicyOptions,
    private translator?: Translator,
  ) {
    this.forecast = machine.isTrial ? new Forecast(machine, tiers, survey) : undefined
    this.earned = options.credit ?? 0
    this.credit = this.earned - FIRST_MODULE_COST
    const { procedures = [], loops = [] } = options.hotSpots ?? {}
    this.untilRecognized = translator || procedures.length + loops.length === 0 ? 0 : SAMPLES_TO_RECOGNIZE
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
    if (--this.untilRecognized === 0) this.translateKnown()
    const isHot = count(this.samples, procedure) >= HOT_SAMPLES
    if (!inLoop || this.machine.graph.recursive[procedure]) this.recall(procedure)
    this.followCallers(procedure)
    if (!inLoop) return void (isHot && this.consider())

    // The next call of a procedure that is translated whole will not need the loop by itself.
    const awaitsWhole = this.recalled.has(procedure) && this.sizeOf(procedure) <= SMALL_PROCEDURE
    if (awaitsWhole) return void (isHot && this.consider())
    if (!this.translator?.loops.has(position) && count(this.loopSamples, position) >= HOT_SAMPLES) {
      this.consider(position)
    } else if (isHot && this.recalled.has(procedure)) this.consider()
    return this.translator?.loops.get(position)
  }

  private onColdCall(procedure: number): void {
    const calls = count(this.coldCalls, procedure)
    if (calls > 1) this.recall(procedure)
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

  private recall(procedure: number): void {
    if (!this.isTranslated(procedure) && this.survey.weightOf(procedure) < Infinity) this.recalled.add(procedure)
  }

  /** Whatever is called from a loop is called again, and so is all that it calls on the way to the sample. */
  private followCallers(sampled: number): void {
    const { survey, seenCalls, machine } = this
    let inner = [sampled]
    for (const position of this.tiers.callers(MOST_CALLERS)) {
      const caller = procedureAt(machine.program, position)
      const loop = survey.loopAround(caller, position)
      if (loop) {
        for (const procedure of inner) this.recall(procedure)
        inner = []
      }
      if (loop && !seenCalls.has(position)) {
        seenCalls.add(position)
        for (const callee of survey.calleesOf(survey.surroundingsOfLoop(caller, loop.start))) {
          if (this.comesAlong(callee)) this.recall(callee)
        }
      }
      inner.push(caller)
    }
  }

  private comesAlong(callee: number): boolean {
    return this.tiers.hasRun(callee) && (this.sizeOf(callee) <= SMALL_PROCEDURE || this.samples.has(callee))
  }

  /** Translates all that is recalled, with the loop at `entry` if there is one, provided that the credit covers it. */
  private consider(entry?: number): void {
    if (this.untilRecognized > 0 || this.credit < this.awaitedCost || this.translator?.isRefused) return
    if (entry === undefined && this.recalled.size === 0) return
    let plan = this.plan(entry, false)
    if (plan.cost === Infinity) return void this.loopSamples.set(entry!, -Infinity)
    if (this.modules >= MODULES_BEFORE_FORESIGHT) {
      const wider = this.plan(entry, true)
      if (wider.cost <= FORESIGHT * this.earned) plan = { ...wider, cost: plan.cost }
    }
    this.awaitedCost = plan.cost
    if (this.credit < plan.cost || !hasWasmMemory(this.machine)) return

    const { procedures, loops } = plan
    this.translate(plan)
    this.options.hotSpots?.procedures.push(...procedures)
    this.options.hotSpots?.loops.push(
      ...loops.map(({ entry, instructions }) => ({ entry, end: instructions.at(-1)!.next })),
    )
    this.lastSample = this.machine.engine.now()
    this.credit -= plan.cost * (1 + this.modules++ / PATIENCE)
    this.awaitedCost = MODULE_COST
  }

  /** A module of what is recalled and what that calls. With `foresight`, also of what the running calls have yet to do. */
  private plan(entry: number | undefined, foresight: boolean): Required<Batch> & { cost: number } {
    const { survey, recalled, machine } = this
    const loops = entry === undefined ? [] : [this.loopAt(entry, foresight ? Infinity : 0)]
    let weight = loops.length > 0 ? survey.weigh(loops[0].procedure, loops[0].instructions) : 0
    const candidates = [...recalled, ...loops.flatMap(({ instructions }) => survey.calleesOf(instructions))]
    for (const position of foresight ? this.tiers.callers(MOST_CALLERS) : []) {
      const ahead = survey
        .instructionsOf(procedureAt(machine.program, position))
        .filter((each) => each.position > position)
      candidates.push(...survey.calleesOf(ahead))
    }
    const members = new Set<number>()
    // The loop also meets the callees that it adds.
    for (const procedure of candidates) {
      if (weight >= ROOMY_BATCH) break
      if (members.has(procedure) || this.isTranslated(procedure)) continue
      const isLikely = this.comesAlong(procedure) || (foresight && survey.canReturn(procedure))
      if (!recalled.has(procedure) && !(isLikely && survey.weightOf(procedure) < ROOMY_BATCH)) continue
      members.add(procedure)
      weight += survey.weightOf(procedure)
      for (const callee of survey.calleesOf(survey.instructionsOf(procedure))) candidates.push(callee)
    }
    return { procedures: [...members], loops, cost: MODULE_COST + weight / WEIGHT_PER_MILLISECOND }
  }

  private translateKnown(): void {
    const { procedures, loops } = this.options.hotSpots!
    if (!hasWasmMemory(this.machine)) return
    this.translate({ procedures, loops: loops.map(({ entry, end }) => this.loopAt(entry, end)) })
    this.lastSample = this.machine.engine.now()
  }

  private loopAt(entry: number, end: number): RunningLoop {
    const procedure = procedureAt(this.machine.program, entry)
    return { procedure, instructions: this.survey.surroundingsOfLoop(procedure, entry, end), entry }
  }

  private translate(batch: Batch): void {
    const { machine, tiers, survey } = this
    for (const procedure of batch.procedures) this.chosen.add(procedure)
    this.translator ??= new Translator(machine, tiers, survey, {
      hasRun: (callee) => tiers.hasRun(callee) || this.chosen.has(callee),
      isWorthEntering: (callee) => !survey.isTrivial(callee),
      onColdCall: (callee) => this.onColdCall(callee),
    })
    this.translator.translate(batch)
    for (const procedure of batch.procedures) this.recalled.delete(procedure)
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
