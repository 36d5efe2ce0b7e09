/** The state of one running program, and the contract between the interpreter and the hot tier. */
import { GLOBALS_START, type BytecodeProgram } from '../bytecode/program.js'
import { countTouched } from './ballast.js'
import { ANY_ENGINE, type Engine } from './engine.js'
import { createHeap, extendHeap, type Heap } from './heap.js'
import type { Foreigns, Host } from './host.js'
import { createIo, type Io } from './io.js'
import { STACK_TOP } from './layout.js'
import { enlarged, reserveMemory, type Memory, type MemorySettings } from './memory.js'
import type { HotActivation, Wait } from './waiting.js'

/** Runs a whole call: reads the arguments from `EXCHANGE` before it calls anything, and leaves the result there. */
export type HotCall = () => void

/**
 * Runs a call from a loop's first instruction. Register `n` is at `registers + 8n`, but any call may overwrite it there.
 * `frame` is the call's memory, which the interpreter pops. Gives `RETURNED`, with the result at `EXCHANGE`, or the
 * target of some jump in the procedure, where the interpreter goes on once every live register is written back.
 */
export type HotLoop = (registers: number, frame: number) => number

export const RETURNED = -1

export interface HotTier {
  /**
   * Says where the interpreter is after each `SAMPLE_STEPS` steps: at a procedure's `start`, having just been called,
   * or, with `inLoop`, at the target of a backward jump. Code given back for a loop takes the call over.
   */
  sample(procedure: number, position: number, inLoop: boolean): HotLoop | undefined
  /** Gives what a later run can take as `savedCode`, if there is any that is better than this run's was. */
  saveCode?(): Uint8Array | undefined
}

/** With the step that ends it, a period is a prime number of steps, so it does not fall in with a loop's own. */
export const SAMPLE_STEPS = 996

export interface Tiers {
  /** Makes the interpreter's later calls of the procedure go to `code`, or, with none, stay in the interpreter. */
  install(procedure: number, code: HotCall | undefined): void
  /**
   * Runs a call in the interpreter, with its arguments and result at `EXCHANGE`. The caller has counted its step.
   * With `alone`, nothing enters the hot tier until it returns, so it takes no more of the native stack.
   */
  interpret(procedure: number, alone: boolean): void
  /** Whether the interpreter has run the procedure. */
  hasRun(procedure: number): boolean
  /** The positions of up to `most` of the calls that the interpreter is in the middle of, innermost first. */
  callers(most: number): number[]
  /** What an `i32` register holds in the interpreter's innermost call of the procedure. */
  registerOf(procedure: number, register: number): number
  /** Takes over a call that is returning early for `machine.wait`. The stack is in use up to the address `top`. */
  suspend(call: HotActivation, top: number): void
}

export interface Settings extends MemorySettings {
  /** Whether the process exists to run this program, so that the engine's own settings may be changed. */
  ownsProcess?: boolean
  maxSteps?: number
  /** In milliseconds. */
  maxTime?: number
  /** Whether any call will be one in which an extern may give a promise. Code that can reach an extern prepares for it. */
  canWait?: boolean
}

/** The views of the memory change when it is enlarged, so none may be kept across an allocation or a call of an extern. */
export interface Machine extends Memory {
  program: BytecodeProgram
  engine: Engine
  heap: Heap
  io: Io
  foreigns: Foreigns
  /**
   * The steps that are left, or Infinity throughout. A step is a `call`, a `callTable` or a backward jump that is taken;
   * one that finds none left is the fault `step limit`. It is exact whenever one tier calls or returns to the other.
   */
  steps: number
  maxSteps: number
  /** By the engine's clock, or Infinity throughout. `limits.ts` keeps it. */
  deadline: number
  maxTime: number
  ownsProcess: boolean
  startsSmall: boolean
  canWait: boolean
  isTrial: boolean
  /** Whether the call that is running may wait. */
  mayWait: boolean
  /** Set from when an extern gives a promise until every running call has returned. */
  wait: Wait | undefined
  ballast: ArrayBuffer[]
  /** Moves a small memory to its whole reservation, and gives whether it did. */
  enlarge(): boolean
  /** Runs a procedure of one `i32` from inside an extern that may call back. What ends the program is thrown. */
  callInside(procedure: number, argument: number): void
}

/** Gives nothing if the memory has no room for the program's globals. */
export function createMachine(
  program: BytecodeProgram,
  host: Host,
  foreigns: Machine['foreigns'],
  settings: Settings,
): Machine | undefined {
  const { maxSteps = Infinity, maxTime = Infinity, ownsProcess = false, startsSmall = false } = settings
  const memory = reserveMemory(program, settings)
  if (!memory) return undefined
  memory.bytes.set(program.data, GLOBALS_START + program.globalsSize)
  memory.words[STACK_TOP >> 2] = memory.stackStart
  return {
    program,
    engine: host.engine ?? ANY_ENGINE,
    heap: createHeap(memory),
    io: createIo(host),
    foreigns,
    steps: maxSteps,
    maxSteps,
    deadline: Infinity,
    maxTime,
    ownsProcess,
    startsSmall,
    canWait: settings.canWait === true && program.foreigns.length > 0,
    isTrial: settings.isTrial === true,
    mayWait: false,
    wait: undefined,
    ballast: [],
    enlarge,
    // The runner supplies it.
    callInside: () => {},
    ...memory,
  }
}

function enlarge(this: Machine): boolean {
  const size = this.bytes.length
  const whole = this.growth && enlarged(this)
  this.growth = undefined
  if (!whole) return false
  Object.assign(this, whole)
  extendHeap(this)
  countTouched(this, size)
  return true
}
