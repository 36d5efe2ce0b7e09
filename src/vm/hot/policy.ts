/**
 * Decides what `--jit=auto` translates, and when. Running earns credit, and a module is compiled once the credit covers
 * its cost, so a short script compiles nothing and no program spends much longer compiling than it has run.
 */
import type { Instruction } from '../../bytecode/instructions.js'
import type { HotLoop, HotTier, Machine, Tiers } from '../machine.js'
import type { Survey } from './code-facts.js'
import { hasWasmMemory, Translator } from './translator.js'

// Costs and credit are in milliseconds.
const FIRST_MODULE_COST = 2.5
const MODULE_COST = 0.5
const WEIGHT_PER_MILLISECOND = 1500

/** After this many modules, compiling costs double: the program's time is spread too thin to gain much. */
const PATIENCE = 12

/** The time since the last sample counts up to this much, because some of it may have been spent elsewhere. */
const MOST_PER_SAMPLE = 4

/** A procedure or loop is hot when it has had this many samples, since one may be chance, and this much time. */
const HOT_SAMPLES = 2
const HOT_TIME = 0.5

/** A call into the interpreter takes as long as many steps. */
const COLD_CALLS_PER_SAMPLE = 100

/** A callee that no sample has met comes along only if it has no more words than this. */
const SMALL_PROCEDURE = 1500

/** A module takes no more procedures once it has this weight. */
const ROOMY_BATCH = 24_000

/** Each watched call takes native stack that nothing accounts for. */
const MAX_WATCHED_CALLS = 8

interface Heat {
  samples: number
  time: number
  /** Of translating it, when that was last worked out. */
  cost: number
}

interface Standing extends Heat {
  coldCalls: number
  /** Whether it is known to be called more than once. If not, only its running loop is of interest. */
  isRecalled: boolean
}

const isHot = ({ samples, time }: Heat) => samples >= HOT_SAMPLES && time >= HOT_TIME

function warm(heat: Heat, time: number): void {
  heat.samples++
  heat.time += time
}

export class Policy implements HotTier {
  private readonly standings = new Map<number, Standing>()
  /** By the position of the loop's start. */
  private readonly loops = new Map<number, Heat>()
  private credit = -FIRST_MODULE_COST
  private lastSample: number
  private modules = 0
  private watched: number | undefined
  private watchedCalls = 0

  constructor(
    private readonly machine: Machine,
    private readonly tiers: Tiers,
    private readonly survey: Survey,
    private translator?: Translator,
  ) {
    this.lastSample = machine.engine.now()
  }

  sample(procedure: number, position: number, inLoop: boolean): HotLoop | undefined {
    if (this.translator?.hasRoom() === false) return undefined
    const standing = this.standingOf(procedure)
    standing.isRecalled ||= !inLoop
    const time = this.earn()
    warm(standing, time)
    this.considerWhole(procedure, standing)
    if (!inLoop) return undefined

    const isTranslated = this.isTranslated(procedure)
    if (!isTranslated && !standing.isRecalled) this.watchForCall(procedure, standing)
    const awaitsWhole = !isTranslated && standing.isRecalled && this.sizeOf(procedure) <= SMALL_PROCEDURE
    if (!awaitsWhole && !this.translator?.loops.has(position)) {
      const heat = this.loops.get(position) ?? { samples: 0, time: 0, cost: 0 }
      this.loops.set(position, heat)
      warm(heat, time)
      this.consider(procedure, heat, position)
    }
    return this.translator?.loops.get(position)
  }

  private onColdCall(procedure: number): void {
    const standing = this.standingOf(procedure)
    standing.isRecalled ||= standing.samples > 0 || standing.coldCalls > 0
    if (++standing.coldCalls % COLD_CALLS_PER_SAMPLE === 0) warm(standing, this.earn())
    this.considerWhole(procedure, standing)
  }

  /** Gives the time since the last sample. */
  private earn(): number {
    const now = this.machine.engine.now()
    const time = Math.min(now - this.lastSample, MOST_PER_SAMPLE)
    this.credit += time
    this.lastSample = now
    return time
  }

  private considerWhole(procedure: number, standing: Standing): void {
    if (standing.isRecalled && !this.isTranslated(procedure)) this.consider(procedure, standing)
  }

  /** Samples in a loop do not tell one long call from many short ones, so the next call is made to show itself. */
  private watchForCall(procedure: number, standing: Standing): void {
    if (this.watched === procedure || this.watchedCalls >= MAX_WATCHED_CALLS) return
    this.stopWatching()
    this.watched = procedure
    this.tiers.install(procedure, () => {
      standing.isRecalled = true
      this.stopWatching()
      this.watchedCalls++
      try {
        this.tiers.interpret(procedure, false)
      } finally {
        this.watchedCalls--
      }
    })
  }

  private stopWatching(): void {
    if (this.watched !== undefined && !this.isTranslated(this.watched)) this.tiers.install(this.watched, undefined)
    this.watched = undefined
  }

  /** Translates the procedure, or its loop at `entry`, if it is hot and the credit covers that. */
  private consider(procedure: number, heat: Heat, entry?: number): void {
    const { machine, tiers, survey } = this
    if (!isHot(heat) || this.credit < Math.max(heat.cost, MODULE_COST) || this.translator?.isRefused) return
    const start = this.machine.engine.now()
    const instructions =
      entry === undefined ? survey.instructionsOf(procedure) : survey.surroundingsOfLoop(procedure, entry)
    const members = new Set(entry === undefined ? [procedure] : [])
    const weight = this.gather(instructions, survey.weigh(procedure, instructions), members)
    heat.cost = MODULE_COST + weight / WEIGHT_PER_MILLISECOND
    if (this.credit < heat.cost || !hasWasmMemory(machine)) return

    this.translator ??= new Translator(machine, tiers, survey, {
      hasRun: (callee) => tiers.hasRun(callee) || this.isTranslated(callee),
      isWorthEntering: (callee) => !survey.isTrivial(callee),
      onColdCall: (callee) => this.onColdCall(callee),
    })
    const loop = entry === undefined ? undefined : { procedure, instructions, entry }
    this.translator.translate({ procedures: [...members], loop })
    for (const member of members) this.standings.delete(member)
    this.lastSample = this.machine.engine.now()
    this.credit -= this.modules === 0 ? heat.cost : (this.lastSample - start) * (1 + this.modules / PATIENCE)
    this.modules++
  }

  /** Adds to `members` what these instructions have called, and all else that is warm. Gives the weight of it all. */
  private gather(instructions: Instruction[], weight: number, members: Set<number>): number {
    const { survey, standings } = this
    const candidates = survey.calleesOf(instructions)
    standings.forEach(({ samples, isRecalled }, procedure) => isRecalled && samples > 0 && candidates.push(procedure))
    // The loop also meets the callees that it adds.
    for (const procedure of candidates) {
      if (weight >= ROOMY_BATCH) break
      if (members.has(procedure) || !this.tiers.hasRun(procedure) || this.isTranslated(procedure)) continue
      if (this.sizeOf(procedure) > SMALL_PROCEDURE && !standings.get(procedure)?.samples) continue
      if (survey.weightOf(procedure) >= ROOMY_BATCH) continue
      members.add(procedure)
      weight += survey.weightOf(procedure)
      for (const callee of survey.calleesOf(survey.instructionsOf(procedure))) candidates.push(callee)
    }
    return weight
  }

  private standingOf(procedure: number): Standing {
    let standing = this.standings.get(procedure)
    if (!standing)
      this.standings.set(procedure, (standing = { samples: 0, time: 0, cost: 0, coldCalls: 0, isRecalled: false }))
    return standing
  }

  private sizeOf(procedure: number): number {
    const { start, end } = this.machine.program.procedures[procedure]
    return end - start
  }

  private isTranslated(procedure: number): boolean {
    return this.translator?.calls[procedure] !== undefined
  }
}
