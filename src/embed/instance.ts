import type { BytecodeProgram, Export } from '../bytecode/program.js'
import type { ForeignProcedure } from '../vm/host.js'
import { createInstance, type Fault, missingForeigns, type Outcome, renderFault } from '../vm/index.js'
import { chooseCall } from './calls.js'
import { BytecodeError, ExitError, LinkError, RuntimeError, XieXieError } from './errors.js'
import { hostOf } from './host.js'
import { readResult, writeValue } from './memory.js'
import type { Argument, Instance, InstanceOptions, LabelledArguments, RunOptions, Value } from './types.js'

/** The compiler adds these exports, to run the top-level statements, to end the globals, and to report a throw. */
const START = '#start'
const FINISH = '#finish'
const THROWN = '#thrown'

export const isCallable = ({ name }: Export): boolean => !name.startsWith('#')

function checkLimit(name: string, limit: number | undefined): number | undefined {
  if (limit === undefined || limit === Infinity) return undefined
  if (Number.isSafeInteger(limit) && limit > 0) return limit
  throw new RangeError(`${name} must be a positive integer`)
}

function startMachine(program: BytecodeProgram, options: RunOptions) {
  const { jit } = options
  if (jit !== undefined && !['auto', 'off', 'always'].includes(jit)) {
    throw new RangeError("jit must be 'auto', 'off' or 'always'")
  }
  const foreigns = (options.externs ?? {}) as Record<string, ForeignProcedure>
  const missing = missingForeigns(program, foreigns)
  if (missing.length > 0) throw new LinkError(missing.map(({ name }) => name))
  return createInstance(program, {
    host: hostOf(options),
    jit,
    foreigns,
    maxMemory: checkLimit('maxMemory', options.maxMemory),
    maxSteps: checkLimit('maxSteps', options.maxSteps),
  })
}

function runtimeErrorOf(fault: Fault): RuntimeError {
  return new RuntimeError(renderFault(fault).trimEnd(), { ...fault, callStack: fault.stack })
}

function resultOf(outcome: Outcome): number {
  switch (outcome.kind) {
    case 'return':
      return outcome.value
    case 'exit':
      throw new ExitError(outcome.status & 0xff)
    case 'fault':
      throw runtimeErrorOf(outcome.fault)
    case 'damaged':
      throw new BytecodeError(outcome.message)
  }
}

export function runWhole(program: BytecodeProgram, options: RunOptions): number {
  const machine = startMachine(program, options)
  try {
    const outcome = machine.run()
    return (outcome.kind === 'exit' ? outcome.status : resultOf(outcome)) & 0xff
  } finally {
    machine.close()
  }
}

export function instantiate(program: BytecodeProgram, options: InstanceOptions): Instance {
  const overloads = new Map<string, Export[]>()
  for (const each of program.exports.filter(isCallable)) {
    overloads.set(each.name, [...(overloads.get(each.name) ?? []), each])
  }
  const [start, finish, thrown] = [START, FINISH, THROWN].map((name) =>
    program.exports.find((each) => each.name === name),
  )
  if (!start || !finish) {
    throw new XieXieError("this bytecode can only be run; to call it, use 'xxvm compile --exports'")
  }

  const machine = startMachine(program, options)
  let state: 'idle' | 'busy' | 'ended' = 'idle'

  function takeThrown({ invoke, dispose }: Export, error: number): RuntimeError {
    const report = machine.call(invoke, [error])
    if (report.kind !== 'fault') throw new BytecodeError('a thrown error cannot be reported')
    resultOf(machine.call(dispose, [error]))
    return runtimeErrorOf(report.fault)
  }

  /** Gives the error, and does not throw it, where the script is left in good order. */
  function perform(target: Export, values: readonly unknown[]): Value | Error | undefined {
    const allocate = (heapType: number, length: number): number => {
      const pointer = machine.allocateBuffer(heapType, length)
      if (pointer !== 0) return pointer
      const { path, line } = program.sites[program.procedures[target.invoke].site]
      const details = `no room for the arguments of '${target.name}'`
      throw runtimeErrorOf({ kind: 'out of memory', details, path, line, stack: [], omitted: 0 })
    }
    const memory = { program, machine, allocate }
    const frame = resultOf(machine.call(target.create, []))
    target.parameters.forEach(({ type, valueOffset, givenOffset }, slot) => {
      if (values[slot] === undefined) return
      writeValue(memory, type, frame + valueOffset, values[slot])
      machine.bytes[frame + givenOffset] = 1
    })
    const error = resultOf(machine.call(target.invoke, [frame]))
    const result =
      thrown && error !== 0 && program.procedures[target.invoke].result
        ? takeThrown(thrown, error)
        : target.result && readResult(memory, target.result.type, frame + target.result.offset)
    resultOf(machine.call(target.dispose, [frame]))
    return result
  }

  function end(): void {
    state = 'ended'
    machine.close()
  }

  /** A script that is stopped halfway may have left its data in any state, so it is not called again. */
  function invoke(target: Export, values: readonly unknown[]): Value | undefined {
    if (state === 'ended') throw new XieXieError('the instance has ended; make another with instantiate()')
    if (state === 'busy') throw new XieXieError('the instance is running, so it cannot be called or closed from here')
    state = 'busy'
    let result
    try {
      result = perform(target, values)
    } catch (error) {
      end()
      throw error
    }
    state = 'idle'
    if (result instanceof Error) throw result
    return result
  }

  invoke(start, [])
  return {
    get alive() {
      return state !== 'ended'
    },
    call(name: string, first: readonly Argument[] | LabelledArguments = [], second: LabelledArguments = {}) {
      const [positional, labelled] = Array.isArray(first) ? [first, second] : [[], first]
      const { target, values } = chooseCall(program, overloads, name, positional, labelled)
      return invoke(target, values)
    },
    close() {
      if (state === 'ended') return
      invoke(finish, [])
      end()
    },
  }
}
