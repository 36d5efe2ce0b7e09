/** What an embedded script gets in a page or a worker: the console and the clock. */
import { decodeUtf8, joinBytes } from '../portable/text.js'
import type * as Platform from './platform.js'

const LINE_FEED = 10

/** A longer line is logged in parts, so that it cannot pile up. */
const MAX_LINE = 1 << 16

export const readSource: typeof Platform.readSource = () => {
  throw new TypeError('a browser has no files: pass the source to compile or check')
}

export const defaultExpansion: typeof Platform.defaultExpansion = () => undefined

export const copyOf: typeof Platform.copyOf = (bytes) => new Uint8Array(bytes)

export const nextTurn: typeof Platform.nextTurn = () => new Promise((resolve) => setTimeout(resolve))

/** The console takes whole lines, so the start of one is held until it ends, or the host's call does. */
export const defaultOutput: typeof Platform.defaultOutput = () => {
  const held = { 1: new Uint8Array(0) as Uint8Array, 2: new Uint8Array(0) as Uint8Array }
  const log = (handle: 1 | 2, line: Uint8Array) => console[handle === 1 ? 'log' : 'error'](decodeUtf8(line))
  const release = (handle: 1 | 2) => {
    if (held[handle].length > 0) log(handle, held[handle])
    held[handle] = new Uint8Array(0)
  }
  return {
    lineBuffered: true,
    write(handle, bytes) {
      let rest = joinBytes([held[handle], bytes])
      for (let end = rest.indexOf(LINE_FEED); end >= 0; end = rest.indexOf(LINE_FEED)) {
        log(handle, rest.subarray(0, end))
        rest = rest.subarray(end + 1)
      }
      held[handle] = rest
      if (rest.length > MAX_LINE) release(handle)
      return 0
    },
    finish() {
      release(1)
      release(2)
    },
  }
}

/** A page may not block on anything, so this watches the clock. */
function sleep(seconds: number): void {
  for (const end = performance.now() + 1000 * seconds; performance.now() < end;);
}

export const grantsOf: typeof Platform.grantsOf = ({ files, processes, terminal }) => {
  if (files || processes || terminal) throw new TypeError('a browser cannot grant files, processes or a terminal')
  return { sleep, platform: 'browser' }
}
