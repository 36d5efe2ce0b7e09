/**
 * Keeps the bytecode of programs that were run from source, so that the next run needs no compiler. An entry holds all
 * that the bytecode was made from, byte for byte, so it is never stale. It is JSON followed by the program's arrays as
 * they lie in memory, which loads several times faster than a `.xxb` file is decoded and verified.
 */
import { isAbsolute, resolve } from 'node:path'
import type { BytecodeProgram } from '../bytecode/program.js'
import { readFromDisk, realPathOnDisk } from '../files/disk.js'
import { attempt } from '../portable/attempt.js'
import { readCached, writeCached } from './cache-files.js'
import { hashOfPart } from './code-cache.js'
import { type Input, STANDARD_INPUT } from './input.js'
import type { Prepared } from './prepared.js'
import type { RunLine } from './run-options.js'

/** A program's path picks one of this many files, and takes it over. That bounds the cache with no need to tidy it. */
const SLOTS = 256
const MAX_ENTRY_BYTES = 4 << 20

/** An entry is a row of parts, each after its length and padded to this. */
const ALIGNMENT = 8

interface Description extends Omit<Prepared, 'program' | 'sources' | 'savedCode'> {
  settings: string
  /** Where relative imports started from, if there were any. */
  folder?: string
  imports: string[]
  links: Prepared['sources']['links']
}

type Arrays = 'code' | 'constants' | 'positions' | 'data'

export interface ProgramCache {
  /** The program, if it is as it was. If it has changed, this still says whether its last run was long. */
  recall(): { prepared?: Prepared; ranLong: boolean }
  remember(prepared: Prepared): void
}

function slotOf(path: string): number {
  let hash = 0
  for (let at = 0; at < path.length; at++) hash = Math.imul(hash ^ path.charCodeAt(at), 0x01000193)
  return (hash >>> 12) % SLOTS
}

function joinParts(parts: ArrayBufferView[]): Buffer {
  const sizeOf = ({ byteLength }: ArrayBufferView) => ALIGNMENT + Math.ceil(byteLength / ALIGNMENT) * ALIGNMENT
  const size = parts.reduce((sum, part) => sum + sizeOf(part), 0)
  if (size > MAX_ENTRY_BYTES) throw new RangeError('the program is too large to keep')
  const entry = Buffer.alloc(size)
  let at = 0
  for (const part of parts) {
    entry.writeUInt32LE(part.byteLength, at)
    entry.set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength), at + ALIGNMENT)
    at += sizeOf(part)
  }
  return entry
}

function splitParts(entry: Buffer): Buffer[] {
  const parts: Buffer[] = []
  for (let at = 0; at < entry.length;) {
    const length = entry.readUInt32LE(at)
    parts.push(entry.subarray(at + ALIGNMENT, at + ALIGNMENT + length))
    at += ALIGNMENT + Math.ceil(length / ALIGNMENT) * ALIGNMENT
  }
  return parts
}

const wordsOf = ({ buffer, byteOffset, length }: Buffer) => new Int32Array(buffer, byteOffset, length / 4)

export function programCacheFor(root: Input, { file, options }: RunLine): ProgramCache | undefined {
  const place = process.env.XXVM_NO_CACHE || file === STANDARD_INPUT ? undefined : attempt(() => resolve(file))
  if (place === undefined) return undefined
  const name = `program-${slotOf(place)}`
  const build = [hashOfPart('run-source'), hashOfPart('run-compiled'), process.version, process.arch]
  const settings = JSON.stringify([build, place, root.path, options.optimize !== false])

  function read(entry: Buffer): ReturnType<ProgramCache['recall']> | undefined {
    const [head, fields, code, constants, positions, data, saved, rootBytes, ...imported] = splitParts(entry)
    const { settings: kept, folder, imports: paths, links, ...rest } = JSON.parse(head.toString()) as Description
    if (kept !== settings) return undefined
    const ranLong = rest.ranLong === true
    const imports = paths.map((path, index) => ({ path, contents: imported[index] }))
    const isCurrent =
      rootBytes.equals(root.contents) &&
      (folder === undefined || folder === process.cwd()) &&
      links.every(({ path, real }) => realPathOnDisk(path) === real) &&
      imports.every(({ path, contents }) => attempt(() => contents.equals(readFromDisk(path)!)))
    if (!isCurrent) return { ranLong }
    const program: BytecodeProgram = {
      ...(JSON.parse(fields.toString()) as Omit<BytecodeProgram, Arrays>),
      code: wordsOf(code),
      constants: wordsOf(constants),
      positions: wordsOf(positions),
      data,
    }
    const savedCode = saved.length > 0 ? saved : undefined
    return { prepared: { ...rest, program, sources: { imports, links }, savedCode }, ranLong }
  }

  function written({ program, sources: { imports, links }, savedCode = new Uint8Array(0), ...rest }: Prepared): Buffer {
    const { code, constants, positions, data, ...fields } = program
    const folder = imports.length > 0 && !isAbsolute(root.path) ? process.cwd() : undefined
    const description: Description = { ...rest, settings, folder, imports: imports.map(({ path }) => path), links }
    const texts = [description, fields].map((value) => Buffer.from(JSON.stringify(value)))
    const contents = [root, ...imports].map((each) => each.contents)
    return joinParts([...texts, code, constants, positions, data, savedCode, ...contents])
  }

  function recall(): ReturnType<ProgramCache['recall']> {
    const entry = readCached(name)
    return (entry && attempt(() => read(entry))) ?? { ranLong: false }
  }

  let recalled: ReturnType<ProgramCache['recall']> | undefined
  return {
    recall: () => (recalled ??= recall()),
    remember: (prepared) => writeCached(name, () => written(prepared)),
  }
}
