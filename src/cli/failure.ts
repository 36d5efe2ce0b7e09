import { WriteError } from '../files/write.js'
import { codeOf, usesColour, writeError } from './terminal.js'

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

const CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EEXIST: 'a file is in the way',
  EFBIG: 'the file is too large',
  EISDIR: 'it is a directory',
  ELOOP: 'too many levels of symbolic links',
  ENAMETOOLONG: 'the name is too long',
  ENOENT: 'no such file or directory',
  ENOSPC: 'no space left on the device',
  ENOTDIR: 'part of the path is not a directory',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ERR_FS_FILE_TOO_LARGE: 'the file is too large',
}

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))

/** Why a file operation failed, in plain words. */
export const causeOf = (error: unknown): string => CAUSES[codeOf(error) ?? ''] ?? messageOf(error)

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
