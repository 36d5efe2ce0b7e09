import { openSync, readSync } from 'node:fs'

/** Reads parts of an ASCII file, through `space` where they fit. The file stays open, so it may be replaced meanwhile. */
export function rangeReader(path: string, space: Buffer): (start: number, end: number) => string {
  const descriptor = openSync(path, 'r')
  return (start, end) => {
    const bytes = end - start <= space.length ? space : Buffer.allocUnsafeSlow(end - start)
    return bytes.toString('latin1', 0, readSync(descriptor, bytes, 0, end - start, start))
  }
}
