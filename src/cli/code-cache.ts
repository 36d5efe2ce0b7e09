/**
 * Loads a bundle together with V8's bytecode for it, which saves most of the time that a short script takes. The cache
 * is made on first use, after a warm-up, because V8 compiles a function only when it is first called.
 */
import {
  accessSync,
  closeSync,
  constants,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { Script } from 'node:vm'

export type PartName = 'run-source' | 'run-bytecode' | 'commands'

export interface Part {
  /** Does a typical job with no effect on the world. */
  warmUp(): void
}

/** A hash of each bundle, set by the build. V8 itself checks only that a source has the length it had. */
declare const PART_HASHES: Record<PartName, string>

const PACKAGE_CACHE = join(__dirname, 'cache')

/** Beside the bundles, or else in a folder of the user's own, where the package is installed read-only. */
function* cacheFolders(): Generator<string> {
  yield PACKAGE_CACHE
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME, TMPDIR } = process.env
  const own = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, '.cache'))
  if (own) yield join(own, 'xxvm')
  if (process.geteuid) yield join(TMPDIR || '/tmp', `xxvm-${process.geteuid()}`)
}

/** A cache is code, so outside the package it counts only in a folder that no other user can write to. */
function isTrusted(folder: string): boolean {
  if (folder === PACKAGE_CACHE || !process.geteuid) return true
  const { uid, mode } = lstatSync(folder)
  return uid === process.geteuid() && (mode & 0o022) === 0
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}

/** Reads into `space` if the file fits: the first touch of fresh memory costs more than the reading does. */
function readInto(space: Buffer, path: string): Buffer {
  const descriptor = openSync(path, 'r')
  try {
    const size = readSync(descriptor, space, 0, space.length, 0)
    return size < space.length ? space.subarray(0, size) : readFileSync(descriptor)
  } finally {
    closeSync(descriptor)
  }
}

function readCache(space: Buffer, name: string): Buffer | undefined {
  for (const folder of cacheFolders()) {
    const cache = attempt(() => isTrusted(folder) && readInto(space, join(folder, name)))
    if (cache) return cache
  }
  return undefined
}

function canWriteIn(folder: string): boolean {
  mkdirSync(folder, { recursive: true, mode: folder === PACKAGE_CACHE ? undefined : 0o700 })
  accessSync(folder, constants.W_OK)
  return isTrusted(folder)
}

function saveCache(path: string, script: Script, part: Part): void {
  const temporary = `${path}.${process.pid}`
  try {
    part.warmUp()
    writeFileSync(temporary, script.createCachedData(), { flush: true })
    renameSync(temporary, path)
  } finally {
    rmSync(temporary, { force: true })
  }
}

export function loadPart<Exports extends Part>(name: PartName): Exports {
  const filename = join(__dirname, `${name}.cjs`)
  const cacheName = `${name}-${PART_HASHES[name]}-${process.version}-${process.arch}`
  const space = Buffer.allocUnsafeSlow(2 << 20)
  // The build makes each bundle one function expression, in ASCII.
  const source = readInto(space, filename).toString('latin1')
  const cachedData = readCache(space, cacheName)
  const script = new Script(source, { filename, cachedData })
  const loaded = { exports: {} as Exports }
  script.runInThisContext()(loaded, require, __dirname)

  if (!cachedData || script.cachedDataRejected) {
    const folder = [...cacheFolders()].find((each) => attempt(() => canWriteIn(each)))
    // Without a cache the command is only slower, so failing to make one is no error.
    if (folder) attempt(() => saveCache(join(folder, cacheName), script, loaded.exports))
  }
  return loaded.exports
}
