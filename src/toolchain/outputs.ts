/** Writing results: whole or not at all, and never over a source file. */
import fs from 'node:fs'
import path from 'node:path'
import { GENERATED_MARK } from '../compiler/backends/cpp/emit/text.js'
import { BuildError, causeOf } from '../compiler/backends/cpp/errors.js'

function factsOf(file: string): fs.BigIntStats | undefined {
  try {
    return fs.statSync(file, { bigint: true })
  } catch {
    return undefined
  }
}

const C_SOURCE = /(\.(c|cc|cpp|cxx|h|hh|hpp)|CMakeLists\.txt)$/i

/** All generated text has the mark in its first line. */
function isHandwritten(file: string): boolean {
  const text = C_SOURCE.test(file) ? readIfPresent(file)?.toString('latin1', 0, 200) : undefined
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

export function readIfPresent(file: string): Buffer | undefined {
  try {
    return factsOf(file)?.isFile() ? fs.readFileSync(file) : undefined
  } catch {
    return undefined
  }
}

export function writeAtomically(file: string, contents: string | Uint8Array, mode = 0o666): void {
  const temporary = path.join(path.dirname(file), `.xxvm-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`)
  try {
    // A device such as /dev/null must be written to, not replaced.
    if (factsOf(file)?.isFile() === false) return fs.writeFileSync(file, contents)
    if (!factsOf(path.dirname(file))) fs.mkdirSync(path.dirname(file), { recursive: true })
    fs.writeFileSync(temporary, contents, { mode, flag: 'wx' })
    fs.renameSync(temporary, file)
  } catch (error) {
    if (factsOf(temporary)) fs.rmSync(temporary)
    throw new BuildError('output', `cannot write ${file}: ${causeOf(error)}`)
  }
}

/** A file that is already right keeps its time, so that `make` has nothing to do. */
export function writeIfChanged(file: string, text: string): void {
  if (readIfPresent(file)?.toString() !== text) writeAtomically(file, text)
}
