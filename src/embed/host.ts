/** What an embedded script can reach: only what its host's options grant. */
import { encodeUtf8, unshared } from '../portable/text.js'
import type { Host, Streams } from '../vm/host.js'
import { copyOf, type DefaultOutput, grantsOf } from './platform.js'
import type { Input, Output, RunOptions } from './types.js'

/** A process may commonly have 1,024, which the host and its other instances need too. */
const MAX_OPEN_FILES = 64

export function checkLimit(name: string, limit: number | undefined): number | undefined {
  if (limit === undefined || limit === Infinity) return undefined
  if (name === 'maxTime' ? typeof limit === 'number' && limit > 0 : Number.isSafeInteger(limit) && limit > 0)
    return limit
  throw new RangeError(`${name} must be a positive ${name === 'maxTime' ? 'number of milliseconds' : 'integer'}`)
}

function writerOf(name: 'stdout' | 'stderr', output: Output | undefined): ((bytes: Uint8Array) => void) | undefined {
  if (output === undefined) return undefined
  if (typeof output === 'function') {
    let decoder: InstanceType<typeof TextDecoder> | undefined
    return (bytes) => {
      // A character may be split between two writes.
      const text = (decoder ??= new TextDecoder('utf-8', { ignoreBOM: true })).decode(unshared(bytes), { stream: true })
      if (text !== '') output(text)
    }
  }
  if (typeof output?.write !== 'function') throw new TypeError(`${name} must be a function or have a write method`)
  return (bytes) => output.write(copyOf(bytes))
}

function readerOf(input: Input = ''): (target: Uint8Array) => number {
  const bytesOf = (piece: unknown): Uint8Array => {
    if (typeof piece === 'string') return encodeUtf8(piece)
    if (piece instanceof Uint8Array) return piece
    throw new TypeError('stdin must be a string, a Uint8Array, or a function that gives them')
  }
  let pending = bytesOf(typeof input === 'function' ? '' : input)
  return (target) => {
    while (pending.length === 0 && typeof input === 'function') {
      const piece = input()
      if (piece === undefined || piece === null) break
      pending = bytesOf(piece)
    }
    const taken = pending.subarray(0, target.length)
    target.set(taken)
    pending = pending.subarray(taken.length)
    return taken.length
  }
}

class HostStreams implements Streams {
  readonly read: Streams['read']
  private readonly writers

  constructor(
    { stdin, stdout, stderr }: RunOptions,
    private readonly fallback: DefaultOutput,
  ) {
    this.writers = { 1: writerOf('stdout', stdout), 2: writerOf('stderr', stderr) }
    this.read = readerOf(stdin)
  }

  write(handle: 1 | 2, bytes: Uint8Array): number {
    const writer = this.writers[handle]
    if (!writer) return this.fallback.write(handle, bytes)
    writer(bytes)
    return 0
  }

  get lineBuffered(): boolean | undefined {
    return !this.writers[1] && this.fallback.lineBuffered
  }
}

export function hostOf(options: RunOptions, fallback: DefaultOutput): Host {
  const { env, args = [], maxOpenFiles = MAX_OPEN_FILES } = options
  if (!Array.isArray(args) || args.some((word) => typeof word !== 'string' || word.includes('\0'))) {
    throw new TypeError('args must be an array of strings with no zero character')
  }
  return {
    streams: new HostStreams(options, fallback),
    environment: env && ((name) => (Object.hasOwn(env, name) ? env[name] : undefined)),
    arguments: args,
    maxOpenFiles: checkLimit('maxOpenFiles', maxOpenFiles),
    sleepTakesSteps: checkLimit('maxTime', options.maxTime) === undefined,
    ...grantsOf(options),
  }
}
