import { chmodSync, realpathSync, renameSync, rmSync, type Stats, statSync, writeFileSync } from 'node:fs'
import { basename, dirname, extname, join } from 'node:path'
import { causeOf, Failure, STATUS } from './failure.js'
import { STANDARD_INPUT } from './input.js'

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path)
  } catch {
    return undefined
  }
}

const cannotWrite = (path: string, cause: string): Failure =>
  new Failure(STATUS.cannotWrite, `cannot write ${path}: ${cause}`)

/** The name of an output that the command line leaves out: the source's, less its extension, in the current folder. */
export function defaultStem(file: string): string {
  if (file === STANDARD_INPUT)
    throw new Failure(STATUS.usage, 'a program from standard input needs -o to name the output')
  return basename(file, extname(file))
}

/** Refuses any `.xx` file, and any of the program's sources under another name, such as a link's. */
function refuseSource(path: string, sources: readonly { path: string }[]): void {
  const target = statsOf(path)
  const isTarget = (stats?: Stats): boolean =>
    !!stats && !!target && stats.ino === target.ino && stats.dev === target.dev
  const names = target?.isFile() ? [path, realpathSync(path)] : [path]
  if (names.some((name) => /\.xx$/i.test(name)) || sources.some((source) => isTarget(statsOf(source.path)))) {
    throw new Failure(STATUS.usage, `will not write to ${path}: it is a source file; choose another name`)
  }
}

/** Fails before any slow work if `path` is a source file or can never be written. */
export function checkOutput(path: string, sources: readonly { path: string }[]): void {
  if (path === '') throw new Failure(STATUS.usage, 'the name of the output is empty')
  refuseSource(path, sources)
  if (statsOf(path)?.isDirectory()) throw cannotWrite(path, 'it is a directory')
  if (!statsOf(dirname(path))?.isDirectory()) throw cannotWrite(path, `there is no directory ${dirname(path)}`)
}

/** Replaces a file whole or not at all. It keeps the file's permissions and any link to it. */
export function writeAtomically(path: string, contents: Uint8Array | string): void {
  const existing = statsOf(path)
  try {
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if (existing && !existing.isFile()) return writeFileSync(path, contents)
    const target = existing ? realpathSync(path) : path
    const temporary = join(dirname(target), `.xxvm-${process.pid}-${Date.now()}.tmp`)
    try {
      writeFileSync(temporary, contents, { flag: 'wx' })
      if (existing) chmodSync(temporary, existing.mode)
      renameSync(temporary, target)
    } finally {
      rmSync(temporary, { force: true })
    }
  } catch (error) {
    throw cannotWrite(path, causeOf(error))
  }
}
