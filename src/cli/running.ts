import { BytecodeError, type BytecodeProgram } from '../bytecode/program.js'
import {
  createInstance,
  type Instance,
  type InstanceOptions,
  missingForeigns,
  type Outcome,
  renderFault,
  renderLeaks,
} from '../vm/index.js'
import { nodeHost } from '../vm/node-host.js'
import { Failure, STATUS } from './failure.js'
import type { RunLine } from './run-options.js'
import { writeError } from './terminal.js'

/** Turns a refusal of the bytecode in `path` into the command's failure. */
export function refusingDamage<Result>(path: string, action: () => Result): Result {
  try {
    return action()
  } catch (error) {
    throw error instanceof BytecodeError ? new Failure(STATUS.badInput, `${path}: ${error.message}`) : error
  }
}

/** The command supplies an `extern` procedure only from what `--link` names. */
export function refuseForeigns(program: BytecodeProgram, supplied: InstanceOptions['foreigns'] = {}): void {
  const missing = missingForeigns(program, (name) => Object.hasOwn(supplied, name))
  if (missing.length === 0) return
  for (const { name, site } of missing) {
    const { path, line } = program.sites[site]
    writeError(`${path}:${line}: error: nothing supplies the extern procedure '${name}' on the VM\n`)
  }
  writeError(
    "help: name its C library or source with 'xxvm run --link' or 'xxvm build --link', or supply it from JavaScript through the embedding API\n",
  )
  throw new Failure(STATUS.badInput)
}

export function instanceOptionsOf({ words, options: { jit, maxMemory, maxSteps, maxTime }, reserved }: RunLine) {
  return { host: nodeHost(words), jit, maxMemory, maxSteps, maxTime, reserved, ownsProcess: true }
}

/** Prints a run-time error, if there was one, and gives the exit status. */
export function reportOutcome(outcome: Outcome, path: string): number {
  switch (outcome.kind) {
    case 'return':
      return outcome.value & 0xff
    case 'exit':
      return outcome.status & 0xff
    case 'fault':
      writeError(renderFault(outcome.fault))
      return STATUS.runTime
    case 'damaged':
      throw new Failure(STATUS.badInput, `${path}: ${outcome.message}`)
  }
}

/** Prints what there is to say about a run that has ended, and gives the exit status. */
export function finishRun(instance: Instance, outcome: Outcome, line: RunLine): number {
  const status = reportOutcome(outcome, line.file)
  if (line.options.leaks) writeError(renderLeaks(instance.leaks()))
  return status
}

export function instanceFor(program: BytecodeProgram, line: RunLine, options?: Partial<InstanceOptions>): Instance {
  refuseForeigns(program, options?.foreigns)
  return createInstance(program, { ...instanceOptionsOf(line), ...options })
}

export function runProgram(program: BytecodeProgram, line: RunLine, options?: Partial<InstanceOptions>): number {
  const instance = instanceFor(program, line, options)
  return finishRun(instance, instance.run(), line)
}
