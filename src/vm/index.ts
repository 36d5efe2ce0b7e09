/** The VM: runs verified bytecode against a host. */
import { HEADER, type BytecodeProgram } from '../bytecode/program.js'
import { describeFault, type Fault } from './faults.js'
import { newBuffer } from './heap.js'
import type { ForeignProcedure, Host } from './host.js'
import { createHotTier } from './hot/index.js'
import { Interpreter, type Observer } from './interpreter/index.js'
import { closeAll, hostFlush } from './io.js'
import { EXCHANGE } from './layout.js'
import { leaksOf, type Leak } from './leaks.js'
import { createMachine, type Machine, type Settings, type Tiers } from './machine.js'
import { outOfMemory, Stop } from './stop.js'

export { renderFault, type Fault, type Frame } from './faults.js'
export { missingForeigns } from './foreign.js'
export type { Observer } from './interpreter/index.js'
export { renderLeaks, type Leak } from './leaks.js'

export interface InstanceOptions extends Settings {
  host: Host
  jit?: 'auto' | 'off' | 'always'
  foreigns?: Readonly<Record<string, ForeignProcedure>>
  /** With one, the interpreter runs everything. */
  observer?: Observer
}

export type Outcome =
  | { kind: 'return'; value: number }
  | { kind: 'exit'; status: number }
  | { kind: 'fault'; fault: Fault }
  | { kind: 'damaged'; message: string }

/** What a foreign procedure or the host throws passes out of `run` and `call` as it is. */
export interface Instance {
  run(): Outcome
  /** The arguments and the result are `i32`s. Each call has the whole step limit, and flushes the output. */
  call(procedure: number, values: readonly number[]): Outcome
  /** A zeroed buffer with one owner, or 0 if there is no room. */
  allocateBuffer(heapType: number, length: number): number
  readonly bytes: Uint8Array
  readonly view: DataView
  leaks(): Leak[]
  /** Closes the files that the program left open. */
  close(): void
}

export function createInstance(program: BytecodeProgram, options: InstanceOptions): Instance {
  const machine = createMachine(program, options.host, options.foreigns ?? {}, options)
  if (!machine) return instanceWithoutMemory(program)
  const { jit = 'auto', observer } = options
  const interpreter = new Interpreter(machine, {
    observer,
    eager: jit === 'always',
    createHotTier:
      jit === 'off' || observer || !machine.wasm ? undefined : (tiers: Tiers) => createHotTier(machine, tiers, jit),
  })
  const call = (procedure: number, values: readonly number[]): Outcome => {
    values.forEach((value, index) => (machine.words[(EXCHANGE >> 2) + 2 * index] = value))
    machine.steps = machine.maxSteps
    let stop: Stop | undefined
    try {
      stop = stopOf(() => interpreter.call(procedure))
    } finally {
      options.host.terminal?.restore()
    }
    const failedOutput = stopOf(() => hostFlush(machine))
    const cause = stop?.reason.kind === 'exit' ? (failedOutput ?? stop) : (stop ?? failedOutput)
    return cause ? outcomeOf(program, cause) : { kind: 'return', value: machine.words[EXCHANGE >> 2] }
  }
  return {
    run: () => call(program.entry, []),
    call,
    allocateBuffer: (heapType, length) => allocateBuffer(machine, heapType, length),
    bytes: machine.bytes,
    view: machine.view,
    leaks: () => leaksOf(machine),
    close: () => closeAll(machine),
  }
}

function stopOf(action: () => void): Stop | undefined {
  try {
    action()
    return undefined
  } catch (error) {
    if (error instanceof Stop) return error
    throw error
  }
}

function outcomeOf(program: BytecodeProgram, { reason, positions }: Stop): Outcome {
  return reason.kind === 'fault' ? { kind: 'fault', fault: describeFault(program, reason, positions) } : reason
}

function allocateBuffer(machine: Machine, heapType: number, length: number): number {
  let buffer = 0
  stopOf(() => {
    buffer = newBuffer(machine, heapType, length < 2 ** 31 ? length : -1)
    machine.words[(buffer + HEADER.length) >> 2] = length
    machine.bytes.fill(0, buffer, buffer + length * machine.program.heapTypes[heapType].size)
  })
  return buffer
}

/** For a program whose globals alone are more than the memory there is. */
function instanceWithoutMemory(program: BytecodeProgram): Instance {
  const fail = () => outcomeOf(program, outOfMemory())
  const bytes = new Uint8Array(0)
  const view = new DataView(bytes.buffer)
  return { run: fail, call: fail, allocateBuffer: () => 0, bytes, view, leaks: () => [], close() {} }
}
