/** The command's own output. It writes to the descriptors, because setting up `process.stdout` takes milliseconds. */
import { fstatSync, writeSync } from 'node:fs'
import { codeOf } from '../files/causes.js'

const STANDARD_OUTPUT = 1
const STANDARD_ERROR = 2

/** Retries while a descriptor that another process has made non-blocking is not ready. */
export function whenReady<Result>(operation: () => Result): Result {
  for (;;) {
    try {
      return operation()
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2)
    }
  }
}

function writeAll(descriptor: number, text: string | Uint8Array): void {
  const bytes = Buffer.from(text)
  for (let at = 0; at < bytes.length;) at += whenReady(() => writeSync(descriptor, bytes, at))
}

/** A closed pipe (`| head`) is no error; any other failure is thrown. */
export function writeOutput(text: string | Uint8Array): void {
  try {
    writeAll(STANDARD_OUTPUT, text)
  } catch (error) {
    if (codeOf(error) !== 'EPIPE') throw error
  }
}

export function writeError(text: string): void {
  try {
    writeAll(STANDARD_ERROR, text)
  } catch {
    // There is nowhere left to report this; the exit status still tells.
  }
}

/** Whether messages on standard error are coloured. */
export function usesColour(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env
  if (NO_COLOR) return false
  if (FORCE_COLOR) return FORCE_COLOR !== '0'
  try {
    return TERM !== 'dumb' && fstatSync(STANDARD_ERROR).isCharacterDevice()
  } catch {
    // On Windows, a stream that can be written cannot always be examined.
    return false
  }
}
