import { closeSync, openSync, readSync } from 'node:fs'
import { isBytecodeFile } from '../bytecode/magic.js'
import { causeOf } from '../files/causes.js'
import { Failure, STATUS } from './failure.js'
import { whenReady } from './terminal.js'

export interface Input {
  /** As messages show it. */
  path: string
  contents: Uint8Array
}

export const STANDARD_INPUT = '-'

const CHUNK_SIZE = 1 << 16

/** Above any source or bytecode file that can be used, so that an endless stream is refused. */
const MAX_SIZE = 1 << 29

function readAll(descriptor: number): Uint8Array {
  const chunks: Uint8Array[] = []
  for (let size = 0; size <= MAX_SIZE;) {
    const chunk = Buffer.allocUnsafeSlow(CHUNK_SIZE)
    const count = whenReady(() => readSync(descriptor, chunk, 0, CHUNK_SIZE, null))
    if (count === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)
    chunks.push(chunk.subarray(0, count))
    size += count
  }
  throw new Error(`it is larger than ${MAX_SIZE >> 20} MiB`)
}

/** Reads a file named on the command line; `-` is standard input. */
export function readInput(word: string): Input {
  const path = word === STANDARD_INPUT ? '<stdin>' : word
  try {
    if (word === STANDARD_INPUT) return { path, contents: readAll(0) }
    const descriptor = openSync(word, 'r')
    try {
      return { path, contents: readAll(descriptor) }
    } finally {
      closeSync(descriptor)
    }
  } catch (error) {
    throw new Failure(STATUS.noInput, `cannot read ${path}: ${causeOf(error)}`)
  }
}

/** The name counts too, so that a file whose first bytes are damaged is refused as bytecode and not parsed. */
export function isBytecode({ path, contents }: Input): boolean {
  return path.endsWith('.xxb') || isBytecodeFile(contents)
}
