/** What an embedded script gets from Node. The browser's build has `platform.browser.ts` in its place. */
import { readFileSync } from 'node:fs'
import type { Host, Streams } from '../vm/host.js'
import { NODE_ENGINE } from '../vm/node-engine.js'
import { nodeFiles, nodePlatform, nodeStreams } from '../vm/node-host.js'
import { runProcess } from '../vm/node-processes.js'
import { loadModule, sleep } from '../vm/node-system.js'
import { nodeTerminal } from '../vm/node-terminal.js'
import { filesInside } from './folder.js'
import type { InstanceOptions } from './types.js'

export const readSource = (path: string): Uint8Array => readFileSync(path)

/** The compiler's usual limit on a program's size would let one exhaust a small heap. */
export function defaultExpansion(): number | undefined {
  return loadModule('v8').getHeapStatistics().heap_size_limit < 2 ** 30 ? 100_000 : undefined
}

/** The bytes for an `Output` object to keep. */
export const copyOf = (bytes: Uint8Array): Uint8Array => Buffer.from(bytes)

/** Lets timers and input be served. */
export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve))

export interface DefaultOutput extends Omit<Streams, 'read'> {
  /** The host has control again, so anything that has been held back is due. */
  finish?(): void
}

const streams = nodeStreams()

/**
 * `process.stdout` queues without bound what a pipe does not take at once, and loses it when the process exits, so this
 * writes to the descriptor. Only a host that has replaced `write`, to capture what is printed, is given the bytes.
 */
const standardOutput: DefaultOutput = {
  write(handle, bytes) {
    const stream = handle === 1 ? process.stdout : process.stderr
    if (!Object.hasOwn(stream, 'write')) return streams.write(handle, bytes)
    stream.write(copyOf(bytes))
    return 0
  },
  get lineBuffered() {
    return streams.lineBuffered
  },
}

export const defaultOutput = (): DefaultOutput => standardOutput

function filesOf(grant: InstanceOptions['files']): Host['files'] {
  if (!grant) return undefined
  if (grant === true) return nodeFiles()
  if (typeof grant.folder !== 'string') throw new TypeError('files must be a boolean or { folder, readOnly }')
  return filesInside(grant.folder, grant.readOnly ?? false)
}

export function grantsOf({ files, processes, terminal, env }: InstanceOptions): Omit<Host, 'streams'> {
  return {
    files: filesOf(files),
    run: processes === true ? (command) => runProcess(command, env ?? {}) : undefined,
    terminal: terminal === true ? nodeTerminal() : undefined,
    sleep,
    platform: nodePlatform(),
    engine: NODE_ENGINE,
  }
}
