/**
 * Keeps the bytecode of programs that were run from source, so that the next run needs no compiler. An entry holds all
 * that the bytecode was made from, byte for byte, so it is never stale. It is JSON, which loads several times faster
 * than a `.xxb` file is checked and verified.
 */
import { readFileSync } from 'node:fs'
import { isAbsolute, resolve } from 'node:path'
import type { BytecodeProgram } from '../bytecode/program.js'
import { attempt, readCached, writeCached } from './cache-files.js'
import { hashOfPart } from './code-cache.js'
import { type Input, readRegularFile, realPathOf, STANDARD_INPUT } from './input.js'
import type { RunLine } from './run-options.js'

/** A program's path picks one of this many files, and takes it over. That bounds the cache with no need to tidy it. */
const SLOTS = 256
const MAX_ENTRY_BYTES = 8 << 20

type Words = 'code' | 'constants' | 'positions'

/** Where each path that the compiler looked at led. Pointing a link elsewhere changes what a program imports. */
export type Links = { path: string; real?: string }[]

interface Entry {
  settings: string
  /** Where relative imports started from, if there were any. */
  folder?: string
  /** The root, then the imports. */
  files: { path: string; bytes: string }[]
  links: Links
  program: Omit<BytecodeProgram, Words | 'data'> & Record<Words, number[]> & { data: string }
}

export interface ProgramCache {
  recall(): BytecodeProgram | undefined
  /** `imports` are the files that the compiler read, as it read them. */
  remember(program: BytecodeProgram, imports: readonly Input[], links: Links): void
}

const textOf = ({ buffer, byteOffset, length }: Uint8Array): string =>
  Buffer.from(buffer, byteOffset, length).toString('latin1')

function slotOf(path: string): number {
  let hash = 0
  for (let at = 0; at < path.length; at++) hash = Math.imul(hash ^ path.charCodeAt(at), 0x01000193)
  return (hash >>> 12) % SLOTS
}

export function programCacheFor(root: Input, { file, options }: RunLine): ProgramCache | undefined {
  const place = process.env.XXVM_NO_CACHE || file === STANDARD_INPUT ? undefined : attempt(() => resolve(file))
  if (place === undefined) return undefined
  const name = `program-${slotOf(place)}.json`
  const settings = JSON.stringify([hashOfPart('run-source'), root.path, options.optimize !== false])

  const isCurrent = (entry: Entry): boolean =>
    entry.settings === settings &&
    (entry.folder === undefined || entry.folder === process.cwd()) &&
    entry.links.every(({ path, real }) => realPathOf(path) === real) &&
    entry.files.every(({ path, bytes }, index) => {
      const contents = index === 0 ? root.contents : readRegularFile(path)
      return contents?.length === bytes.length && textOf(contents) === bytes
    })

  function read(path: string): BytecodeProgram | undefined {
    const entry = JSON.parse(readFileSync(path, 'utf8')) as Entry
    if (!isCurrent(entry)) return undefined
    const { code, constants, positions, data } = entry.program
    return {
      ...entry.program,
      code: new Int32Array(code),
      constants: new Int32Array(constants),
      positions: new Int32Array(positions),
      data: Buffer.from(data, 'latin1'),
    }
  }

  function written(program: BytecodeProgram, imports: readonly Input[], links: Links): string {
    const { code, constants, positions, data } = program
    const text = JSON.stringify({
      settings,
      folder: imports.length > 0 && !isAbsolute(root.path) ? process.cwd() : undefined,
      files: [root, ...imports].map(({ path, contents }) => ({ path, bytes: textOf(contents) })),
      links,
      program: {
        ...program,
        code: [...code],
        constants: [...constants],
        positions: [...positions],
        data: textOf(data),
      },
    } satisfies Entry)
    if (Buffer.byteLength(text) > MAX_ENTRY_BYTES) throw new RangeError('the program is too large to keep')
    return text
  }

  return {
    recall: () => readCached(name, read),
    remember: (program, imports, links) => writeCached(name, () => written(program, imports, links)),
  }
}
