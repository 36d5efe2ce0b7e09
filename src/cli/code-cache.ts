/**
 * Loads a bundle together with V8's bytecode for it, which saves most of the time that a short script takes. The cache
 * is made on first use, and kept beside the bundles unless the package is read-only.
 */
import { join } from 'node:path'
import { Script } from 'node:vm'
import { NODE_ENGINE } from '../vm/node-engine.js'
import { readCached, writeCached } from './cache-files.js'
import { rangeReader } from './ranges.js'

export type PartName = 'run-source' | 'run-optimizer' | 'run-bytecode' | 'run-compiled' | 'commands'

export interface Part {
  /**
   * Does a typical job with no effect on the world. V8 compiles a function when it is first called, so the cache then
   * holds only what that job needs. A part without it is cached whole.
   */
  warmUp?(): void
}

/**
 * Set by the build. The hash names the cache, because V8 checks only that a source has the length it had. After
 * `codeLength` bytes, a bundle has a comment that holds its appendix.
 */
declare const PARTS: Record<PartName, { hash: string; codeLength: number }>

export const hashOfPart = (name: PartName): string => PARTS[name].hash

const PACKAGE_CACHE = join(__dirname, 'cache')

/** Everything is read through this: the first touch of fresh memory costs more than the reading does. */
let space: Buffer | undefined

function compileWhole(source: string, filename: string): Script {
  const v8 = NODE_ENGINE.v8?.flags()
  v8?.setFlagsFromString('--no-lazy')
  try {
    // V8 would reuse the lazily compiled script if the origin were the same, so `columnOffset` makes it differ.
    return new Script(source, { filename, columnOffset: 1 })
  } finally {
    v8?.setFlagsFromString('--lazy')
  }
}

export type PartLoader = typeof loadPart

const tagOfFlags = () => NODE_ENGINE.v8?.flags().cachedDataVersionTag()

/** `variant` tells the caches of one part apart. */
function openPart<Exports>(name: PartName, variant: string, lent?: object) {
  const filename = join(__dirname, `${name}.cjs`)
  const read = rangeReader(filename, (space ??= Buffer.allocUnsafeSlow(4 << 20)))
  const { codeLength } = PARTS[name]
  // The build makes each bundle one function expression, in ASCII.
  const source = read(0, codeLength)
  const cacheName = `${name}-${hashOfPart(name)}-${process.version}-${process.arch}${variant}`
  const cachedData = readCached(cacheName, PACKAGE_CACHE, space)
  const script = new Script(source, { filename, cachedData })
  const loaded = { exports: {} as Exports & Part }
  const readAppendix = (start: number, end: number) => read(codeLength + start, codeLength + end)
  script.runInThisContext()(loaded, lent ? () => lent : require, __dirname, readAppendix)
  const lacksCache = !cachedData || script.cachedDataRejected === true
  return { exports: loaded.exports, script, source, filename, cacheName, lacksCache }
}

/**
 * V8 refuses a cache that was made under other flags, and running a program changes some. So `afterRunning` has its own.
 * `lent` is what the part takes from another one.
 */
export function loadPart<Exports>(name: PartName, afterRunning = false, lent?: object): Exports {
  const variant = afterRunning ? `-${tagOfFlags()}` : ''
  const { exports, script, source, filename, cacheName, lacksCache } = openPart<Exports>(name, variant, lent)
  const makeCache = (): Buffer => {
    exports.warmUp?.()
    return (exports.warmUp ? script : compileWhole(source, filename)).createCachedData()
  }
  if (lacksCache) writeCached(cacheName, makeCache, PACKAGE_CACHE)
  return exports
}

/** For a job that needs little of a part. It has a cache of its own, of what the first such job called. */
export function usePartBriefly<Exports, Result>(name: PartName, job: (part: Exports) => Result): Result {
  const tag = tagOfFlags()
  const { exports, script, cacheName, lacksCache } = openPart<Exports>(name, `-brief-${tag}`)
  const result = job(exports)
  if (lacksCache && tagOfFlags() === tag) writeCached(cacheName, () => script.createCachedData(), PACKAGE_CACHE)
  return result
}
