/** The state of one running program, and the contract between the interpreter and the hot tier. */
import { GLOBALS_START, type BytecodeProgram } from '../bytecode/program.js'
import { createHeap, type Heap } from './heap.js'
import type { ForeignProcedure, Host } from './host.js'
import { createIo, type Io } from './io.js'
import { STACK_TOP } from './layout.js'
import { reserveMemory, type Memory } from './memory.js'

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
}

export interface Settings {
  /** Whether the process exists to run this program, so that the engine's own settings may be changed. */
  ownsProcess?: boolean
  /** A fresh `wasmMemoryOf(MAX_MEMORY)`, to use if that is the size that is needed. */
  reserved?: WebAssembly.Memory
  maxMemory?: number
  maxSteps?: number
}

export interface Machine extends Memory {
  program: BytecodeProgram
  heap: Heap
  io: Io
  foreigns: Readonly<Record<string, ForeignProcedure>>
  /**
   * The steps that are left, or Infinity throughout. A step is a `call`, a `callTable` or a backward jump that is taken;
   * one that finds none left is the fault `step limit`. It is exact whenever one tier calls or returns to the other.
   */
  steps: number
  maxSteps: number
  ownsProcess: boolean
}

/** Gives nothing if the memory has no room for the program's globals. */
export function createMachine(
  program: BytecodeProgram,
  host: Host,
  foreigns: Machine['foreigns'],
  { maxMemory, maxSteps = Infinity, ownsProcess = false, reserved }: Settings,
): Machine | undefined {
  const memory = reserveMemory(program, maxMemory, reserved)
  if (!memory) return undefined
  memory.bytes.set(program.data, GLOBALS_START + program.globalsSize)
  memory.words[STACK_TOP >> 2] = memory.stackStart
  return {
    ...memory,
    program,
    heap: createHeap(memory),
    io: createIo(host),
    foreigns,
    steps: maxSteps,
    maxSteps,
    ownsProcess,
  }
}
