/**
 * Decides what `--jit=auto` translates, and when. Running earns credit, and a module is compiled once the credit covers
 * its cost, so a short script compiles nothing and no program spends much longer compiling than it has run.
 */
import type { Instruction } from '../../bytecode/instructions.js'
import type { HotLoop, HotTier, Machine, Tiers } from '../machine.js'
import { wordsIn, type Survey } from './survey.js'
import { Translator } from './translator.js'

// Costs and credit are in milliseconds.
const FIRST_MODULE_COST = 2.5
const MODULE_COST = 0.5
const WORDS_PER_MILLISECOND = 1500

/** The credit for one sample is the time since the last, within these bounds. */
const LEAST_CREDIT = 0.1
const MOST_CREDIT = 4

/** The samples that make a procedure hot. One may be chance. */
const HOT = 2

/** A call into the interpreter takes as long as many steps. */
const COLD_CALLS_PER_SAMPLE = 100

/** A callee that no sample has met comes along only if it has no more words than this. */
const SMALL_PROCEDURE = 1500
const ROOMY_BATCH = 16_000

/** Each watched call takes native stack that nothing accounts for. */
const MAX_WATCHED_CALLS = 8

interface Standing {
  samples: number
  coldCalls: number
  /** Whether it is known to be called more than once. If not, only its running loop is of interest. */
  isRecalled: boolean
}

const milliseconds = () => process.uptime() * 1000

export class Policy implements HotTier {
  private readonly standings = new Map<number, Standing>()
  /** The cost when it was last too high, by a loop's start or by the complement of a procedure. */
  private readonly costs = new Map<number, number>()
  private credit = -FIRST_MODULE_COST
  private lastSample = milliseconds()
  private watched: number | undefined
  private watchedCalls = 0

  constructor(
    private readonly machine: Machine,
    private readonly tiers: Tiers,
    private readonly survey: Survey,
    private translator?: Translator,
  ) {}

  sample(procedure: number, position: number, inLoop: boolean): HotLoop | undefined {
    if (this.translator?.hasRoom() === false) return undefined
    const standing = this.standingOf(procedure)
    standing.isRecalled ||= !inLoop
    this.warm(procedure, standing)
    if (!inLoop) return undefined

    const isTranslated = this.isTranslated(procedure)
    if (!isTranslated && !standing.isRecalled) this.watchForCall(procedure, standing)
    const awaitsWhole = !isTranslated && standing.isRecalled && this.sizeOf(procedure) <= SMALL_PROCEDURE
    if (standing.samples >= HOT && !awaitsWhole && !this.translator?.loops.has(position)) {
      this.consider(procedure, position)
    }
    return this.translator?.loops.get(position)
  }

  private onColdCall(procedure: number): void {
    const standing = this.standingOf(procedure)
    standing.isRecalled ||= standing.samples > 0 || standing.coldCalls > 0
    if (++standing.coldCalls % COLD_CALLS_PER_SAMPLE === 0) this.warm(procedure, standing)
    else if (standing.samples >= HOT) this.consider(procedure)
  }

  private warm(procedure: number, standing: Standing): void {
    const now = milliseconds()
    this.credit += Math.min(Math.max(now - this.lastSample, LEAST_CREDIT), MOST_CREDIT)
    this.lastSample = now
    if (++standing.samples >= HOT && standing.isRecalled && !this.isTranslated(procedure)) this.consider(procedure)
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

  /** Translates the procedure, or its loop at `entry`, if the credit covers that. */
  private consider(procedure: number, entry?: number): void {
    const { machine, tiers, survey } = this
    const key = entry ?? ~procedure
    if (this.credit < (this.costs.get(key) ?? MODULE_COST) || this.translator?.isRefused) return
    const instructions =
      entry === undefined ? survey.instructionsOf(procedure) : survey.surroundingsOfLoop(procedure, entry)
    const members = new Set(entry === undefined ? [procedure] : [])
    const words = survey.canTranslate(procedure, instructions) ? this.gather(instructions, members) : Infinity
    const cost = MODULE_COST + words / WORDS_PER_MILLISECOND
    this.costs.set(key, cost)
    if (this.credit < cost) return

    this.translator ??= new Translator(machine, tiers, survey, {
      hasRun: (callee) => tiers.hasRun(callee) || this.isTranslated(callee),
      onColdCall: (callee) => this.onColdCall(callee),
    })
    const loop = entry === undefined ? undefined : { procedure, instructions, entry }
    this.translator.translate({ procedures: [...members], loop })
    // A call that is still in the interpreter has to get hot again to have its loop translated too.
    for (const member of members) this.standings.delete(member)
    this.credit -= cost
    this.lastSample = milliseconds()
  }

  /** Adds to `members` what these instructions have called, and all else that is hot. Gives the words of it all. */
  private gather(instructions: Instruction[], members: Set<number>): number {
    const { survey, standings } = this
    let words = wordsIn(instructions)
    const candidates = survey.calleesOf(instructions)
    standings.forEach(
      ({ samples, isRecalled }, procedure) => isRecalled && samples >= HOT && candidates.push(procedure),
    )
    // The loop also meets the callees that it adds.
    for (const procedure of candidates) {
      const size = this.sizeOf(procedure)
      if (members.has(procedure) || !this.tiers.hasRun(procedure) || this.isTranslated(procedure)) continue
      if (words + size > ROOMY_BATCH || (size > SMALL_PROCEDURE && !standings.has(procedure))) continue
      if (!survey.canTranslate(procedure)) continue
      members.add(procedure)
      words += size
      for (const callee of survey.calleesOf(survey.instructionsOf(procedure))) candidates.push(callee)
    }
    return words
  }

  private standingOf(procedure: number): Standing {
    let standing = this.standings.get(procedure)
    if (!standing) this.standings.set(procedure, (standing = { samples: 0, coldCalls: 0, isRecalled: false }))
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
