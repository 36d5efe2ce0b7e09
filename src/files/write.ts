/** Writing a result so that a failure or an interruption never leaves half of it. */
import { chmodSync, realpathSync, renameSync, rmSync, type Stats, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { attempt } from '../portable/attempt.js'

/** Its `cause` is the system's error. */
export class WriteError extends Error {
  constructor(
    readonly path: string,
    cause: unknown,
  ) {
    super(`cannot write ${path}`, { cause })
  }
}

export const statsOf = (path: string): Stats | undefined => attempt(() => statSync(path))

/** Writes a new file beside `target` and renames it, so that a reader sees all of the old file or all of the new. */
export function replaceFile(target: string, contents: Uint8Array | string, mode?: number, exactMode?: number): void {
  const temporary = join(dirname(target), `.xxvm-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`)
  try {
    writeFileSync(temporary, contents, { flag: 'wx', mode })
    // The umask takes bits away from `mode`, but not from these.
    if (exactMode !== undefined) chmodSync(temporary, exactMode)
    renameSync(temporary, target)
  } finally {
    rmSync(temporary, { force: true })
  }
}

/** Replaces a file whole or not at all. It keeps any link to the file, and its permissions unless `mode` gives others. */
export function writeAtomically(path: string, contents: Uint8Array | string, mode?: number): void {
  const existing = statsOf(path)
  try {
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if (existing && !existing.isFile()) return writeFileSync(path, contents)
    replaceFile(existing ? realpathSync(path) : path, contents, mode, mode === undefined ? existing?.mode : undefined)
  } catch (error) {
    throw new WriteError(path, error)
  }
}
