/** Translates the procedures and loops that it is told to, and hands their code to the interpreter. */
import { decodeAt, NONE } from '../../bytecode/instructions.js'
import type { HotCall, HotLoop, Machine, Tiers } from '../machine.js'
import { damaged } from '../stop.js'
import type { CodeFacts } from './code-facts.js'
import { createCompiler, type Compiler, type Effort } from './compile.js'
import { translateProcedure, translateRegion, type Region } from './functions.js'
import { Linker } from './linker.js'
import { RESERVE, RESERVES } from './native-stack.js'
import { Runtime } from './runtime.js'
import type { CodeSettings, Surroundings } from './translation.js'
import type { FunctionName, Writer } from './wasm/writer.js'

/** What goes into one module. */
export interface Batch {
  procedures: number[]
  regions: Region[]
}

/** More than this weight takes V8 too long to optimise while the program waits. */
export const MAX_OPTIMIZED_WEIGHT = 60_000

/** What the translator asks of whoever chooses the procedures. */
export interface Chooser {
  isRare: Surroundings['isRare']
  /** Whether the interpreter's own calls should go to its code. */
  isWorthEntering(procedure: number): boolean
  /** Translated code is about to call a procedure that is not. */
  onColdCall(procedure: number): void
}

/** Translated code is made for one memory, so a small one is enlarged first. */
export function hasWasmMemory(machine: Machine): boolean {
  machine.enlarge()
  return machine.wasm !== undefined
}

export class Translator {
  /** By procedure. */
  readonly calls: (HotCall | undefined)[]
  /** By the position of the loop's start. */
  readonly loops = new Map<number, HotLoop>()
  /** The host forbids compiling, or has no memory or stack left for it. */
  isRefused = false
  readonly settings: CodeSettings
  readonly compile: Compiler
  readonly linker: Linker
  private readonly runtime: Runtime
  private reserves = RESERVES

  constructor(
    private readonly machine: Machine,
    private readonly tiers: Tiers,
    private readonly facts: CodeFacts,
    private readonly chooser: Chooser,
  ) {
    this.calls = new Array<undefined>(machine.program.procedures.length)
    this.runtime = new Runtime(machine, {
      callSlot: (slot) => this.callSlot(slot),
      callAgain: (procedure) => this.calls[procedure]!(),
      interpret: (procedure) => tiers.interpret(procedure, true),
      suspend: (position, frame, words, top) => {
        const registers = facts.liveAt(decodeAt(machine.program.code, position).next)
        tiers.suspend({ position, frame, registers, words }, top)
      },
    })
    this.settings = {
      stackEnd: machine.stackEnd,
      countsSteps: this.runtime.countsSteps,
      isTimed: machine.maxTime !== Infinity,
      stagesOutput: !machine.io.host.streams.lineBuffered,
      canWait: machine.canWait,
    }
    this.compile = createCompiler(machine)
    this.linker = new Linker(machine, this.runtime.steps, this.runtime.javascript)
  }

  translate(batch: Batch): void {
    const { runtime } = this
    this.unlessRefused(() => {
      const bytes = this.linker.encode(this.write(batch))
      this.install(this.compile(bytes, this.effortFor(batch)), batch.procedures)
      for (const { entry } of batch.regions) {
        const code = this.linker.codeOf(`loop ${entry}`)
        this.loops.set(entry, (registers, frame) => runtime.enter(code, registers, frame, runtime.roomNow()))
      }
    })
  }

  unlessRefused(action: () => void): void {
    try {
      action()
    } catch (error) {
      if (!(error instanceof WebAssembly.CompileError || error instanceof RangeError)) throw error
      this.isRefused = true
    }
  }

  effortFor({ procedures, regions }: Batch): Effort {
    let weight = 0
    for (const procedure of procedures) weight += this.facts.weightOf(procedure)
    for (const { procedure, outline } of regions) weight += this.facts.weightOf(procedure, outline)
    return weight <= MAX_OPTIMIZED_WEIGHT ? 'optimized' : 'baseline'
  }

  write({ procedures, regions }: Batch): Map<FunctionName, Writer> {
    const { machine, facts, linker, calls } = this
    const members = new Set(procedures)
    const surroundings: Surroundings = {
      ...this.settings,
      program: machine.program,
      facts,
      isRare: this.chooser.isRare,
      isTranslated: (procedure) => members.has(procedure) || calls[procedure] !== undefined,
      slotsFor: (entries) => linker.slotsFor(entries),
    }
    const defined = new Map<FunctionName, Writer>()
    for (const region of regions) defined.set(`loop ${region.entry}`, translateRegion(surroundings, region))
    procedures.forEach((procedure) => defined.set(procedure, translateProcedure(surroundings, procedure)))
    return defined
  }

  /** Makes calls of these procedures go to the module, which defines them. */
  install(module: WebAssembly.Module, procedures: number[]): void {
    const { runtime, linker, calls } = this
    linker.add(module)
    procedures.forEach((procedure) => {
      let entry: ReturnType<Linker['entryOf']> | undefined
      calls[procedure] = () => {
        const room = runtime.roomNow()
        if (room < 0) return this.callDeep(procedure)
        entry ??= linker.entryOf(procedure)
        runtime.enter(entry.gate, entry.slot, 0, room)
      }
      this.tiers.install(procedure, this.chooser.isWorthEntering(procedure) ? calls[procedure] : undefined)
    })
  }

  hasRoom(): boolean {
    return this.runtime.roomNow() >= 0
  }

  private callSlot(slot: number): void {
    const procedure = this.linker.slots[slot] ?? NONE
    if (procedure === NONE) throw damaged('it calls no procedure')
    if (this.hasRoom()) this.chooser.onColdCall(procedure)
    const code = this.calls[procedure]
    if (code) code()
    else if (this.hasRoom()) this.tiers.interpret(procedure, false)
    else this.callDeep(procedure)
  }

  /**
   * The interpreter, which needs no native stack for a call, takes over a recursion that has used that stack up. If a
   * reserve is left, other procedures still run translated on it. Otherwise everything deeper is interpreted.
   */
  private callDeep(procedure: number): void {
    const { runtime, tiers } = this
    if (this.reserves === 0) return tiers.interpret(procedure, true)
    const { room } = runtime
    this.reserves--
    runtime.room = RESERVE
    tiers.install(procedure, undefined)
    try {
      tiers.interpret(procedure, !this.hasRoom())
    } finally {
      tiers.install(procedure, this.calls[procedure])
      runtime.room = room
      this.reserves++
    }
  }
}
