/** The host of a program under the debugger. The process's own streams carry the protocol, so it must never touch them. */
import type { Host } from '../vm/host.js'
import { nodeHost } from '../vm/node-host.js'
import { redirected } from '../vm/node-redirected.js'
import type { Channel } from './channel.js'

/** `input` is the descriptor that standard input reads. With none, that is empty. */
export function hostFor(channel: Channel, words: string[], input: number | undefined): Host {
  const host = nodeHost(words)
  // A character may be split between two writes.
  const decoders = { 1: new TextDecoder(), 2: new TextDecoder() }
  const write = (handle: 1 | 2, bytes: Uint8Array): number => {
    channel.print(handle === 1 ? 'stdout' : 'stderr', decoders[handle].decode(bytes, { stream: true }))
    return 0
  }
  return redirected(host, { write, read: (bytes) => (input === undefined ? 0 : host.files!.read(input, bytes)) })
}
