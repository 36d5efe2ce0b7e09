/** What an embedded script can reach: only what its host's options grant. */
import type { Host } from '../vm/host.js'
import { nodeFiles, nodePlatform } from '../vm/node-host.js'
import { runProcess } from '../vm/node-processes.js'
import { sleep } from '../vm/node-system.js'
import { nodeTerminal } from '../vm/node-terminal.js'
import { filesInside } from './folder.js'
import type { Input, Output, RunOptions } from './types.js'

function writerOf(name: 'stdout' | 'stderr', output: Output | undefined): (bytes: Uint8Array) => void {
  if (typeof output === 'function') {
    // A character may be split between two writes.
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
    return (bytes) => {
      const text = decoder.decode(bytes, { stream: true })
      if (text !== '') output(text)
    }
  }
  if (output !== undefined && typeof output?.write !== 'function') {
    throw new TypeError(`${name} must be a function or have a write method`)
  }
  if (output) return (bytes) => output.write(Buffer.from(bytes))
  // A stream error that nobody listens for, such as a closed pipe, would end the host. `console` drops them too.
  const dropError = (error?: Error | null): unknown =>
    error && process[name].listenerCount('error') === 0 && process[name].once('error', () => {})
  return (bytes) => process[name].write(Buffer.from(bytes), dropError)
}

function readerOf(input: Input = ''): (target: Uint8Array) => number {
  const bytesOf = (piece: unknown): Uint8Array => {
    if (typeof piece === 'string') return Buffer.from(piece)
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

function filesOf(grant: RunOptions['files']): Host['files'] {
  if (!grant) return undefined
  if (grant === true) return nodeFiles()
  if (typeof grant.folder !== 'string') throw new TypeError('files must be a boolean or { folder, readOnly }')
  return filesInside(grant.folder, grant.readOnly ?? false)
}

export function hostOf({ stdin, stdout, stderr, env, files, processes, terminal, args = [] }: RunOptions): Host {
  if (!Array.isArray(args) || args.some((word) => typeof word !== 'string' || word.includes('\0'))) {
    throw new TypeError('args must be an array of strings with no zero character')
  }
  const writers = { 1: writerOf('stdout', stdout), 2: writerOf('stderr', stderr) }
  return {
    streams: {
      write(handle, bytes) {
        writers[handle](bytes)
        return 0
      },
      read: readerOf(stdin),
    },
    files: filesOf(files),
    environment: env && ((name) => (Object.hasOwn(env, name) ? env[name] : undefined)),
    arguments: args,
    run: processes === true ? (command) => runProcess(command, env ?? {}) : undefined,
    terminal: terminal === true ? nodeTerminal() : undefined,
    sleep,
    platform: nodePlatform(),
  }
}
