/**
 * Translates every procedure before the program starts. For a program that is known to run long, that is quicker than
 * to find out what is hot: the interpreter is cold JavaScript, and linking a procedure for it takes longer than
 * translating it does. V8 then compiles only what is called, and what it has optimised can be saved for the next run.
 */
import type { Machine } from '../machine.js'
import { isShared } from '../memory.js'
import { holdBackAll, resetOptimizer } from '../v8-optimizer.js'
import type { CodeFacts } from './code-facts.js'
import { beginMixing, canMix } from './compile.js'
import { machineCodeOf, moduleFrom } from './machine-code.js'
import { packSavedCode, unpackSavedCode, type SavedCode } from './saved-code.js'
import { MAX_OPTIMIZED_WEIGHT, type Translator } from './translator.js'
import { Writer } from './wasm/writer.js'

/** V8 takes no more than 100,000 exports in a module. */
const MOST_PROCEDURES = 50_000

/** Translating more bytecode than this takes long enough to gain from V8's optimiser. */
const MOST_WORDS_UNOPTIMIZED = 100_000

/** Code is saved again once V8 has optimised this many times as much of it. */
const WORTHWHILE_GROWTH = 1.02

/** An empty function that is always optimised, as `machineCodeOf` needs one. */
const WITNESS = 'witness'

/**
 * In words of bytecode. A larger program is mostly cold code, and its saved code would not fit in the program cache.
 * Where V8 must optimise all of a module at once and nothing can be saved, it pays only for a much smaller one.
 */
const LARGEST = { mixed: 150_000, optimized: 20_000 }

export const isWorthTranslatingWhole = (machine: Machine): boolean =>
  machine.program.code.length <= (canMix(machine) ? LARGEST.mixed : LARGEST.optimized)

export class WholeProgram {
  private loaded: { module: WebAssembly.Module; code: SavedCode } | undefined

  constructor(
    private readonly machine: Machine,
    private readonly facts: CodeFacts,
    private readonly translator: Translator,
  ) {}

  load(packed: Uint8Array | undefined): void {
    const { linker } = this.translator
    const saved = packed && unpackSavedCode(packed)
    const fits = saved !== undefined && canMix(this.machine) && String(saved.settings) === String(this.settings())
    const code = fits ? saved : this.translate()
    if (fits) linker.slotsFor(Array.from(saved.slots))
    const module = (fits && this.restore(saved)) || this.compile(code)
    this.translator.install(module, Array.from(code.procedures))
    this.loaded = { module, code }
  }

  /** Gives nothing if there is no code, or no more than was loaded. */
  save(): Uint8Array | undefined {
    if (!this.loaded || !canMix(this.machine)) return undefined
    const { module, code } = this.loaded
    // V8 takes machine code back only under the same flags, and the next run will have the usual ones.
    resetOptimizer(this.machine)
    const machineCode = machineCodeOf(this.machine.engine.v8!.flags(), module, this.translator.linker.codeOf(WITNESS))
    if (!machineCode || machineCode.length <= WORTHWHILE_GROWTH * code.machineCode.length) return undefined
    return packSavedCode({ ...code, machineCode })
  }

  private settings(): number[] {
    const { machine } = this
    const { countsSteps, isTimed, canWait, stagesOutput } = this.translator.settings
    return [machine.stackEnd, ...[isShared(machine), countsSteps, isTimed, canWait, stagesOutput].map(Number)]
  }

  private translate(): SavedCode {
    const { machine, facts, translator } = this
    const { sites, procedures: all } = machine.program
    const mixes = canMix(machine)
    // A call cannot leave baseline code, so a loop that may run for long must not start there. The library's loops end
    // with the data of one call, and what calls them often gets optimised code soon enough.
    const mayLoopLong = (procedure: number) => !sites[all[procedure].site].library && facts.hasLoop(procedure)
    // Where that would take V8 too long, the interpreter starts the procedure, and its hot loops are translated alone.
    const fits = (procedure: number) =>
      facts.weightOf(procedure) < (mixes && mayLoopLong(procedure) ? MAX_OPTIMIZED_WEIGHT : Infinity)
    if (machine.program.code.length < MOST_WORDS_UNOPTIMIZED) holdBackAll(machine)
    const procedures = [...all.keys()].slice(0, MOST_PROCEDURES).filter(fits)
    const defined = translator.write({ procedures, regions: [] })
    if (mixes) {
      defined.set(WITNESS, new Writer({ parameters: [] }))
      defined.forEach((out, name) => (out.startsOptimized = typeof name === 'string' || mayLoopLong(name)))
    }
    const bytes = translator.linker.encode(defined)
    resetOptimizer(machine)
    const slots = translator.linker.slots.slice()
    return { settings: this.settings(), procedures, slots, bytes, machineCode: new Uint8Array(0) }
  }

  private restore(saved: SavedCode): WebAssembly.Module | undefined {
    const { engine } = this.machine
    beginMixing(engine)
    return moduleFrom(engine.v8!.flags(), saved.machineCode, saved.bytes)
  }

  private compile(code: SavedCode): WebAssembly.Module {
    const { translator } = this
    code.machineCode = new Uint8Array(0)
    const batch = { procedures: Array.from(code.procedures), regions: [] }
    return translator.compile(code.bytes, canMix(this.machine) ? 'mixed' : translator.effortFor(batch))
  }
}
