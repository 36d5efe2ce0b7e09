/**
 * The hot tier translates bytecode to WebAssembly that works on the VM's memory. This file decides what to translate,
 * and when: each sample earns credit, and a module is compiled once the credit covers it, so that compiling takes about
 * as long as interpreting has.
 */
import type { Instruction } from '../../bytecode/instructions.js'
import type { HotLoop, HotTier, Machine, Tiers } from '../machine.js'
import { createSurvey, wordsIn } from './survey.js'
import { Translator, type Batch } from './translator.js'

/** Costs, in samples. */
const FIRST_MODULE_COST = 4
const MODULE_COST = 1
const WORDS_PER_SAMPLE = 1000

/** One sample may be chance. */
const HOT = 2

/** Each crossing into the interpreter takes as long as several steps. */
const COLD_CALLS_PER_SAMPLE = 200

/** A callee that no sample has met comes along if it is no longer than this, and any callee while the batch is small. */
const SMALL_CALLEE = 1200
const ROOMY_BATCH = 16_000

/** The optimising compiler's time grows faster than a function does. V8 optimises a longer one in the background. */
const MAX_OPTIMIZED_WORDS = 20_000

const MAX_BATCH_PROCEDURES = 10_000

export function createHotTier(machine: Machine, tiers: Tiers, mode: 'auto' | 'always'): HotTier {
  const { procedures } = machine.program
  const survey = createSurvey(machine.program)
  const isRecalled = new Uint8Array(procedures.length)
  const heat = new Float64Array(procedures.length)
  const sampled = new Set<number>()
  /** The credit that was last found too little, by a loop's start or by the complement of a procedure. */
  const costs = new Map<number, number>()
  let credit = -FIRST_MODULE_COST
  let translator: Translator | undefined
  let gaveUp = false

  const sizeOf = (procedure: number) => procedures[procedure].end - procedures[procedure].start
  const isTranslated = (procedure: number) => translator?.calls[procedure] !== undefined

  function translate(batch: Batch): void {
    translator ??= new Translator(machine, tiers, survey, {
      hasRun: (procedure) => mode === 'always' || tiers.hasRun(procedure) || isTranslated(procedure),
      onColdCall: (procedure) => warm(procedure, 1 / COLD_CALLS_PER_SAMPLE),
    })
    try {
      translator.translate(batch)
    } catch (error) {
      // The host forbids compiling, or has no memory or stack left for it.
      if (!(error instanceof WebAssembly.CompileError || error instanceof RangeError)) throw error
      gaveUp = true
    }
  }

  /** The procedures that should share a module with these instructions. */
  function companionsOf(instructions: Instruction[], members: Set<number>): number {
    let words = wordsIn(instructions)
    const candidates = survey.calleesOf(instructions)
    for (const procedure of sampled) if (isRecalled[procedure] && heat[procedure] >= HOT) candidates.push(procedure)
    // The loop also meets the callees that it adds.
    for (const procedure of candidates) {
      const size = sizeOf(procedure)
      if (members.has(procedure) || !tiers.hasRun(procedure) || isTranslated(procedure)) continue
      if (words + size > ROOMY_BATCH || (size > SMALL_CALLEE && heat[procedure] < 1)) continue
      if (!survey.canTranslate(procedure)) continue
      members.add(procedure)
      words += size
      for (const callee of survey.calleesOf(survey.instructionsOf(procedure))) candidates.push(callee)
    }
    return words
  }

  /** Translates the procedure, or its loop at `entry`, if the credit covers that. */
  function consider(procedure: number, entry?: number): void {
    const key = entry ?? ~procedure
    if (gaveUp || credit < (costs.get(key) ?? MODULE_COST)) return
    const instructions =
      entry === undefined ? survey.instructionsOf(procedure) : survey.surroundingsOfLoop(procedure, entry)
    const members = new Set(entry === undefined ? [procedure] : [])
    const words = survey.canTranslate(procedure, instructions) ? companionsOf(instructions, members) : Infinity
    const cost = MODULE_COST + words / WORDS_PER_SAMPLE
    costs.set(key, cost)
    if (credit < cost) return
    translate({
      procedures: [...members],
      loop: entry === undefined ? undefined : { procedure, instructions, entry },
      optimize: words <= MAX_OPTIMIZED_WORDS,
    })
    credit -= cost
    for (const member of members) {
      heat[member] = 0
      sampled.delete(member)
    }
  }

  function warm(procedure: number, samples: number): void {
    credit += samples
    heat[procedure] += samples
    isRecalled[procedure] = 1
    if (heat[procedure] >= HOT && !isTranslated(procedure)) consider(procedure)
  }

  /** Samples in a loop do not tell one long call from many short ones, so the next call is made to show itself. */
  function watchForCall(procedure: number): void {
    tiers.install(procedure, () => {
      isRecalled[procedure] = 1
      tiers.install(procedure, undefined)
      tiers.interpret(procedure, false)
    })
  }

  function sample(procedure: number, position: number, inLoop: boolean): HotLoop | undefined {
    if (translator && !translator.hasRoom()) return undefined
    const isNew = !sampled.has(procedure)
    sampled.add(procedure)
    if (!isTranslated(procedure) && (!inLoop || isRecalled[procedure])) warm(procedure, 1)
    else {
      credit++
      heat[procedure]++
      if (isNew && !isTranslated(procedure)) watchForCall(procedure)
    }
    if (!inLoop) return undefined
    const awaitsWhole = isRecalled[procedure] && !isTranslated(procedure) && sizeOf(procedure) <= SMALL_CALLEE
    if (heat[procedure] >= HOT && !awaitsWhole && !translator?.loops.has(position)) consider(procedure, position)
    return translator?.loops.get(position)
  }

  if (mode === 'always') {
    const all = [...procedures.keys()].filter((procedure) => survey.canTranslate(procedure))
    const optimize = machine.program.code.length <= MAX_OPTIMIZED_WORDS
    while (all.length > 0) translate({ procedures: all.splice(0, MAX_BATCH_PROCEDURES), optimize })
  }
  return { sample }
}
