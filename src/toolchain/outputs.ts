/** Writing results: whole or not at all, and never over a source file. */
import fs from 'node:fs'
import path from 'node:path'
import { GENERATED_MARK } from '../compiler/backends/cpp/emit/text.js'
import { BuildError } from '../compiler/backends/cpp/errors.js'
import { readFromDisk } from '../files/disk.js'
import { writeAtomically, WriteError } from '../files/write.js'
import { attempt } from '../portable/attempt.js'

const factsOf = (file: string): fs.BigIntStats | undefined => attempt(() => fs.statSync(file, { bigint: true }))

const C_SOURCE = /(\.(c|cc|cpp|cxx|h|hh|hpp|ld)|CMakeLists\.txt)$/i

/** All generated text has the mark in its first line. */
function isHandwritten(file: string): boolean {
  // Writing follows a link, so the name at its end counts too.
  const names = factsOf(file)?.isFile() ? [file, fs.realpathSync(file)] : [file]
  const text = names.some((name) => C_SOURCE.test(name)) ? readFromDisk(file)?.toString('latin1', 0, 200) : undefined
  return !!text && !text.split('\n')[0].includes(GENERATED_MARK)
}

/** Files are compared by identity, so a link or another spelling of the path changes nothing. */
export function refuseSources(outputs: string[], sources: string[]): void {
  const protectedFiles = sources.map(factsOf)
  for (const output of outputs) {
    const facts = factsOf(output)
    const isSource = facts && protectedFiles.some((source) => source?.ino === facts.ino && source.dev === facts.dev)
    if (isSource || output.endsWith('.xx') || isHandwritten(output)) {
      throw new BuildError('usage', `will not write to ${output}: it is a source file; choose another name`)
    }
    if (facts?.isDirectory()) throw new BuildError('output', `cannot write ${output}: it is a directory`)
  }
}

/** Makes the file's folder if it is missing. */
export function writeWithFolder(file: string, contents: string | Uint8Array, mode?: number): void {
  try {
    if (!factsOf(path.dirname(file))) fs.mkdirSync(path.dirname(file), { recursive: true })
  } catch (error) {
    throw new WriteError(file, error)
  }
  writeAtomically(file, contents, mode)
}

/** A file that is already right keeps its time, so that `make` has nothing to do. */
export function writeIfChanged(file: string, text: string): void {
  if (readFromDisk(file)?.toString() !== text) writeWithFolder(file, text)
}
