/** What the parts of the Node host share. */
import type * as ChildProcess from 'node:child_process'
import { createRequire } from 'node:module'
import type * as Os from 'node:os'
import type * as Tty from 'node:tty'
import type * as V8 from 'node:v8'
import { HOST_ERRORS } from './host.js'

interface Modules {
  child_process: typeof ChildProcess
  os: typeof Os
  tty: typeof Tty
  v8: typeof V8
}

/** Importing these would slow the start of every program, and few need them. */
export const loadModule = <Name extends keyof Modules>(name: Name): Modules[Name] =>
  createRequire(process.execPath)(`node:${name}`) as Modules[Name]

const CAUSES: Record<string, number | undefined> = {
  ENOENT: HOST_ERRORS.notFound,
  EACCES: HOST_ERRORS.denied,
  EPERM: HOST_ERRORS.denied,
  EISDIR: HOST_ERRORS.isDirectory,
  ENOTDIR: HOST_ERRORS.notDirectory,
  ENOSPC: HOST_ERRORS.noSpace,
  EDQUOT: HOST_ERRORS.noSpace,
  ENOTEMPTY: HOST_ERRORS.notEmpty,
  EMFILE: HOST_ERRORS.tooManyOpen,
  ENFILE: HOST_ERRORS.tooManyOpen,
  ENAMETOOLONG: HOST_ERRORS.badName,
  ELOOP: HOST_ERRORS.badName,
  EROFS: HOST_ERRORS.readOnly,
  EEXIST: HOST_ERRORS.exists,
  ETIMEDOUT: HOST_ERRORS.timedOut,
  EXDEV: HOST_ERRORS.otherDevice,
  EPIPE: HOST_ERRORS.closedPipe,
}

export const hostErrorOf = (code: string): number => CAUSES[code] ?? HOST_ERRORS.other

export function sleep(seconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, seconds * 1000)
}

/** Gives what the operation gives, or its failure as a host error. One that would block is tried for `timeout` seconds. */
export function attempt<Result>(operation: () => Result, timeout = Infinity): Result | number {
  const deadline = timeout === Infinity ? timeout : process.uptime() + timeout
  for (let wait = 0.00005; ; wait = Math.min(2 * wait, 0.01)) {
    try {
      return operation()
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException
      if (code === undefined) throw error
      // Windows reports the end of a pipe as an error.
      if (code === 'EOF') return 0
      if (code !== 'EAGAIN' && code !== 'EINTR') return hostErrorOf(code)
      // A descriptor may be non-blocking, even by another process's doing, and Node has no synchronous poll.
      const left = deadline - process.uptime()
      if (left <= 0) return HOST_ERRORS.timedOut
      sleep(Math.min(wait, left))
    }
  }
}
