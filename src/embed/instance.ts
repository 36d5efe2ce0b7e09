/** The API's ways to start a script: to run it whole, or to keep it for calls. */
import type { BytecodeProgram } from '../bytecode/program.js'
import type { Callables } from './callables.js'
import { type Call, chooseCall } from './calls.js'
import { XieXieError } from './errors.js'
import { statusOf } from './outcomes.js'
import { isSignal, Scheduler } from './scheduler.js'
import { Script } from './script.js'
import type { CallOptions, Instance, InstanceOptions, RunOptions, Value } from './types.js'

export function runWhole(program: BytecodeProgram, callables: Callables, options: RunOptions): number {
  const script = new Script(program, callables, options, false)
  try {
    script.isOpen = false
    return statusOf(script.runner.run())
  } finally {
    script.end()
  }
}

export async function runWholeAsync(
  program: BytecodeProgram,
  callables: Callables,
  options: RunOptions,
): Promise<number> {
  const script = new Script(program, callables, options, true)
  try {
    return await new Scheduler(script, options.signal).run()
  } finally {
    script.end()
  }
}

/** The options of `callAsync` follow the labelled arguments. No argument can be a signal, so one may also stand among those. */
export function callAsync(
  scheduler: Scheduler,
  choose: (first: unknown, second: unknown) => Call,
  [first, second, third]: unknown[],
): Promise<Value | undefined> {
  const isPositional = first === undefined || Array.isArray(first)
  const labelled = (isPositional ? second : first) as CallOptions | undefined
  const options = (isPositional ? third : (second ?? third)) as CallOptions | undefined
  const positional = isPositional ? first : undefined
  if (!isSignal(labelled?.signal)) return scheduler.call(() => choose(positional, labelled), options?.signal)
  return scheduler.call(() => choose(positional, { ...labelled, signal: undefined }), labelled.signal)
}

function prepareInstance(program: BytecodeProgram, callables: Callables, options: InstanceOptions) {
  const { start, finish, procedures } = callables
  if (!start || !finish) {
    throw new XieXieError("this bytecode can only be run; to call it, use 'xxvm compile --exports'")
  }
  const script = new Script(program, callables, options, true)
  const { signal } = options
  let scheduler: Scheduler | undefined
  const schedulerOf = () => (scheduler ??= new Scheduler(script, signal))

  function choose(name: string, first: unknown, second: unknown): Call {
    const overloads = procedures.get(name)
    if (!overloads) throw new TypeError(`the script has no procedure '${name}' that a host can call`)
    return chooseCall(script, overloads, first, second)
  }

  const instance: Instance = {
    get alive() {
      return !script.ending
    },
    call: (name: string, first?: unknown, second?: unknown) => script.call(choose(name, first, second)),
    callAsync: (name: string, ...rest: unknown[]) =>
      callAsync(schedulerOf(), (first, second) => choose(name, first, second), rest),
    close() {
      if (script.ending) return
      if (script.runner['running'] > 0)
        throw new XieXieError('the instance is running, so it cannot be closed from here')
      // The globals of a script that is halfway through a call cannot be ended.
      if (script.runner['waits'].length === 0) script.call({ target: finish, values: [] })
      script.end(
        script.runner['waits'].length > 0
          ? new XieXieError('the instance was closed while the call waited')
          : undefined,
      )
    },
  }
  return { instance, script, schedulerOf, topLevel: { target: start, values: [] } }
}

export function instantiate(program: BytecodeProgram, callables: Callables, options: InstanceOptions): Instance {
  const { instance, script, topLevel } = prepareInstance(program, callables, options)
  script.call(topLevel)
  return instance
}

export async function instantiateAsync(
  program: BytecodeProgram,
  callables: Callables,
  options: InstanceOptions,
): Promise<Instance> {
  const { instance, schedulerOf, topLevel } = prepareInstance(program, callables, options)
  await schedulerOf().call(() => topLevel)
  return instance
}
