/** Turns the ways in which the VM stops into the API's exceptions. */
import { type Fault, renderFault } from '../vm/index.js'
import type { Progress } from '../vm/runner.js'
import { BytecodeError, ExitError, RuntimeError } from './errors.js'

export function runtimeErrorOf(fault: Fault): RuntimeError {
  return new RuntimeError(renderFault(fault).trimEnd(), { ...fault, callStack: fault.stack })
}

export function resultOf(progress: Progress): number {
  switch (progress.kind) {
    case 'return':
      return progress.value
    case 'exit':
      throw new ExitError(progress.status & 0xff)
    case 'fault':
      throw runtimeErrorOf(progress.fault)
    case 'damaged':
      throw new BytecodeError(progress.message)
    case 'wait':
      throw new Error('a call that waits has no result yet')
  }
}

/** A whole program's exit status. */
export const statusOf = (progress: Progress): number =>
  (progress.kind === 'exit' ? progress.status : resultOf(progress)) & 0xff
