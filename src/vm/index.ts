/** The VM: runs verified bytecode against a host. */
import type { BytecodeProgram } from '../bytecode/program.js'
import { outcomeOf, Runner, type Outcome, type RunnerOptions } from './runner.js'
import type { Leak } from './leaks.js'
import { outOfMemory } from './stop.js'

export { renderFault, type Fault, type Frame } from './faults.js'
export { missingForeigns } from './foreign.js'
export type { Observer } from './interpreter/index.js'
export { renderLeaks, type Leak } from './leaks.js'
export type { Outcome, RunnerOptions as InstanceOptions }

/** What a foreign procedure or the host throws passes out of `run` and `call` as it is. */
export interface Instance {
  run(): Outcome
  /** The arguments and the result are `i32`s. Each call has the whole limits on steps and time, and flushes the output. */
  call(procedure: number, values: readonly number[]): Outcome
  /** With `startsSmall`, a call may replace these. */
  readonly bytes: Uint8Array
  readonly view: DataView
  leaks(): Leak[]
  /** Gives what a later run can take as `savedCode`, if there is any that is better than this run's was. */
  saveCode(): Uint8Array | undefined
  /** Writes what output is pending, and closes the files that the program left open. */
  close(): void
}

export function createInstance(program: BytecodeProgram, options: RunnerOptions): Instance {
  return Runner.create(program, options) ?? instanceWithoutMemory(program)
}

/** For a program whose globals alone are more than the memory there is. */
function instanceWithoutMemory(program: BytecodeProgram): Instance {
  const fail = () => outcomeOf(program, outOfMemory())
  const bytes = new Uint8Array(0)
  const view = new DataView(bytes.buffer)
  return { run: fail, call: fail, bytes, view, leaks: () => [], saveCode: () => undefined, close() {} }
}
