/** Translates the procedures and loops that it is told to, and hands their code to the interpreter. */
import { decodeAt, NONE, type Instruction } from '../../bytecode/instructions.js'
import type { HotCall, HotLoop, Machine, Tiers } from '../machine.js'
import { damaged } from '../stop.js'
import { procedureName } from './convention.js'
import { writeGate } from './crossings.js'
import { translateProcedure, translateRegion } from './functions.js'
import { Linker } from './linker.js'
import { RESERVE, RESERVES } from './native-stack.js'
import { Runtime } from './runtime.js'
import type { Survey } from './code-facts.js'
import type { Surroundings } from './translation.js'
import type { Writer } from './wasm/writer.js'

/** The part of a procedure that takes a running call over, at the loop that starts at `entry`. */
export interface RunningLoop {
  procedure: number
  instructions: Instruction[]
  entry: number
}

/** What goes into one module. */
export interface Batch {
  procedures: number[]
  loops?: RunningLoop[]
}

/** Past this weight, a module starts in V8's baseline code, and V8 optimises what is hot in the background. */
const MAX_OPTIMIZED_WEIGHT = 60_000

export interface Observer {
  hasRun(procedure: number): boolean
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
  private readonly runtime: Runtime
  private readonly linker: Linker
  private reserves = RESERVES

  constructor(
    private readonly machine: Machine,
    private readonly tiers: Tiers,
    private readonly survey: Survey,
    private readonly observer: Observer,
  ) {
    this.calls = new Array<undefined>(machine.program.procedures.length)
    this.runtime = new Runtime(machine, {
      callSlot: (slot) => this.callSlot(slot),
      callAgain: (procedure) => this.calls[procedure]!(),
      interpret: (procedure) => tiers.interpret(procedure, true),
      suspend: (position, frame, words, top) => {
        const registers = survey.liveAfter(decodeAt(machine.program.code, position))
        tiers.suspend({ position, frame, registers, words }, top)
      },
    })
    this.linker = new Linker(machine, this.runtime.steps, this.runtime.javascript)
  }

  translate(batch: Batch): void {
    try {
      this.compile(batch)
    } catch (error) {
      if (!(error instanceof WebAssembly.CompileError || error instanceof RangeError)) throw error
      this.isRefused = true
    }
  }

  private compile({ procedures, loops = [] }: Batch): void {
    const { machine, survey, runtime, linker, calls, tiers } = this
    const { program } = machine
    const members = new Set(procedures)
    const surroundings: Surroundings = {
      program,
      stackEnd: machine.stackEnd,
      countsSteps: runtime.countsSteps,
      isTimed: machine.maxTime !== Infinity,
      mayWait: survey.mayWait,
      liveAfter: survey.liveAfter,
      stagesOutput: !machine.io.host.streams.lineBuffered,
      hasRun: this.observer.hasRun,
      isTranslated: (procedure) => members.has(procedure) || calls[procedure] !== undefined,
      slotsFor: (entries) => linker.slotsFor(entries),
    }

    const defined = new Map<string, Writer>()
    let weight = 0
    for (const { procedure, instructions, entry } of loops) {
      const region = survey.regionOf(procedure, instructions, entry)
      defined.set(`loop${entry}`, translateRegion(surroundings, program.procedures[procedure], region))
      weight += survey.weigh(procedure, instructions)
    }
    for (const procedure of procedures) {
      defined.set(
        procedureName(procedure),
        translateProcedure(surroundings, procedure, survey.instructionsOf(procedure)),
      )
    }
    if (procedures.length > 0) defined.set('gate', writeGate(program, procedures))
    for (const procedure of procedures) weight += survey.weightOf(procedure)
    const code = linker.link(defined, weight <= MAX_OPTIMIZED_WEIGHT)

    const { gate } = code
    procedures.forEach((procedure, place) => {
      calls[procedure] = () => {
        const room = runtime.roomNow()
        if (room < 0) this.callDeep(procedure)
        else runtime.enter(gate, place, 0, room)
      }
      tiers.install(procedure, this.observer.isWorthEntering(procedure) ? calls[procedure] : undefined)
    })
    for (const { entry } of loops) {
      const region = code[`loop${entry}`]
      this.loops.set(entry, (registers, frame) => runtime.enter(region, registers, frame, runtime.roomNow()))
    }
  }

  hasRoom(): boolean {
    return this.runtime.roomNow() >= 0
  }

  private callSlot(slot: number): void {
    const procedure = this.linker.slots[slot] ?? NONE
    if (procedure === NONE) throw damaged('it calls no procedure')
    if (this.hasRoom()) this.observer.onColdCall(procedure)
    const code = this.calls[procedure]
    if (code) code()
    else if (this.hasRoom()) this.tiers.interpret(procedure, false)
    else this.callDeep(procedure)
  }

  /**
   * The interpreter takes over a recursion that has used up the native stack. While a reserve lasts, only this
   * procedure stays there, so the work that it calls is still fast.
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
