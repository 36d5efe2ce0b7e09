/** The API's ways to start a script: to run it whole, or to keep it for calls. */
import type { BytecodeProgram } from '../bytecode/program.js'
import type { Callables } from './callables.js'
import { type Call, chooseCall } from './calls.js'
import { XieXieError } from './errors.js'
import { statusOf } from './outcomes.js'
import { Script } from './script.js'
import type { Instance, InstanceOptions, RunOptions } from './types.js'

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
    return await script.scheduler.run()
  } finally {
    script.end()
  }
}

function prepareInstance(program: BytecodeProgram, callables: Callables, options: InstanceOptions) {
  const { start, finish, procedures } = callables
  if (!start || !finish) {
    throw new XieXieError("this bytecode can only be run; to call it, use 'xxvm compile --exports'")
  }
  const script = new Script(program, callables, options, true)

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
      script.scheduler.callWith((first, second) => choose(name, first, second), rest),
    close: () => script.close(finish),
  }
  return { instance, script, topLevel: { target: start, values: [] } }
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
  const { instance, script, topLevel } = prepareInstance(program, callables, options)
  await script.scheduler.call(() => topLevel)
  return instance
}
