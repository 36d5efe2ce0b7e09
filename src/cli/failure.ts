import { causeOf, messageOf } from '../files/causes.js'
import { WriteError } from '../files/write.js'
import { usesColour, writeError } from './terminal.js'

/** From 64 on, these are the statuses of BSD's sysexits.h. */
export const STATUS = {
  success: 0,
  unformatted: 1,
  testFailed: 1,
  usage: 64,
  badInput: 65,
  noInput: 66,
  noCompiler: 69,
  runTime: 70,
  cannotWrite: 73,
} as const

/** Ends a command with `status`. It has no message where the cause has been printed already. */
export class Failure extends Error {
  constructor(
    readonly status: number,
    message = '',
  ) {
    super(message)
  }
}

function complain(message: string): void {
  writeError(`xxvm: ${usesColour() ? '\x1b[1;31merror:\x1b[0m' : 'error:'} ${message}\n`)
}

/** Prints what went wrong, with no stack trace unless `XXVM_DEBUG` asks for one, and gives the exit status. */
export function reportFailure(error: unknown): number {
  if (error instanceof Failure) {
    if (error.message) complain(error.message)
    return error.status
  }
  if (error instanceof WriteError) {
    complain(`${error.message}: ${causeOf(error.cause)}`)
    return STATUS.cannotWrite
  }
  if ((error as NodeJS.ErrnoException | undefined)?.syscall === 'write') {
    complain(`cannot write to standard output: ${causeOf(error)}`)
    return STATUS.cannotWrite
  }
  complain(`internal error: ${messageOf(error)}`)
  if (process.env.XXVM_DEBUG && error instanceof Error) writeError(`${error.stack}\n`)
  else writeError('note: this is a fault in xxvm; for a report, XXVM_DEBUG=1 shows where it arose\n')
  return STATUS.runTime
}

/** The exit status of `action`, whether it returns or fails. */
export function statusOf(action: () => number): number {
  try {
    return action()
  } catch (error) {
    return reportFailure(error)
  }
}
