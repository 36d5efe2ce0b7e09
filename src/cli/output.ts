import { realpathSync, type Stats } from 'node:fs'
import { basename, dirname, extname } from 'node:path'
import { statsOf } from '../files/write.js'
import { Failure, STATUS } from './failure.js'
import { STANDARD_INPUT } from './input.js'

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
