/** Writing a result so that a failure or an interruption never leaves half of it. */
import { chmodSync, realpathSync, renameSync, rmSync, type Stats, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** Its `cause` is the system's error. */
export class WriteError extends Error {
  constructor(
    readonly path: string,
    cause: unknown,
  ) {
    super(`cannot write ${path}`, { cause })
  }
}

export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path)
  } catch {
    return undefined
  }
}

/** Replaces a file whole or not at all. It keeps any link to the file, and its permissions unless `mode` gives others. */
export function writeAtomically(path: string, contents: Uint8Array | string, mode?: number): void {
  const existing = statsOf(path)
  try {
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if (existing && !existing.isFile()) return writeFileSync(path, contents)
    const target = existing ? realpathSync(path) : path
    const temporary = join(dirname(target), `.xxvm-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`)
    try {
      writeFileSync(temporary, contents, { flag: 'wx', mode })
      if (existing && mode === undefined) chmodSync(temporary, existing.mode)
      renameSync(temporary, target)
    } finally {
      rmSync(temporary, { force: true })
    }
  } catch (error) {
    throw new WriteError(path, error)
  }
}
