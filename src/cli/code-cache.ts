/**
 * Loads a bundle together with V8's bytecode for it, which saves most of the time that a short script takes. The cache
 * is made on first use, after a warm-up, because V8 compiles a function only when it is first called.
 */
import { accessSync, constants, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { Script } from 'node:vm'

export type PartName = 'run-source' | 'run-bytecode' | 'commands'

export interface Part {
  /** Does a typical job with no effect on the world. */
  warmUp(): void
}

/** A hash of each bundle, set by the build. V8 itself checks only that a source has the length it had. */
declare const PART_HASHES: Record<PartName, string>

/** Beside the bundles, or in the user's own cache where the package is installed read-only. */
function cacheFolders(): string[] {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env
  const own = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, '.cache'))
  return [join(__dirname, 'cache'), ...(own ? [join(own, 'xxvm')] : [])]
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}

function canWriteIn(folder: string): boolean {
  mkdirSync(folder, { recursive: true })
  accessSync(folder, constants.W_OK)
  return true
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
  const paths = cacheFolders().map((folder) => join(folder, cacheName))
  let cachedData: Buffer | undefined
  for (const path of paths) cachedData ??= attempt(() => readFileSync(path))

  // The build makes each bundle one function expression, in ASCII.
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData })
  const loaded = { exports: {} as Exports }
  script.runInThisContext()(loaded, require, __dirname)

  if (!cachedData || script.cachedDataRejected) {
    const path = paths.find((each) => attempt(() => canWriteIn(dirname(each))))
    // Without a cache the command is only slower, so failing to make one is no error.
    if (path) attempt(() => saveCache(path, script, loaded.exports))
  }
  return loaded.exports
}
