/**
 * The form of a cached file, which shows any damage. V8 runs whatever its code cache holds, and the VM a cached program.
 * A checksum would take milliseconds at every start, in cold JavaScript or to load `node:zlib`. So the file holds its
 * contents twice, the second time with each eight bytes reversed, and the halves are compared by native code.
 */
import { closeSync, openSync, readSync } from 'node:fs'

/** It holds the length of the contents, and keeps them aligned. */
const HEAD_SIZE = 8
const CHUNK_SIZE = 1 << 16
const MAX_LENGTH = 1 << 26

const halfSizeOf = (length: number): number => HEAD_SIZE + Math.ceil(length / 8) * 8

export function mirrored(contents: Uint8Array): Buffer {
  const half = halfSizeOf(contents.length)
  const file = Buffer.alloc(2 * half)
  file.writeUInt32LE(contents.length)
  file.set(contents, HEAD_SIZE)
  file.copy(file, half, 0, half)
  file.subarray(half).swap64()
  return file
}

/** Gives nothing for a damaged file. It reads into `space` if that is large enough, since fresh memory is slow to touch. */
export function readMirrored(path: string, space?: Buffer): Buffer | undefined {
  const descriptor = openSync(path, 'r')
  try {
    const chunk = Buffer.allocUnsafeSlow(CHUNK_SIZE)
    const length = readSync(descriptor, chunk, 0, HEAD_SIZE, 0) === HEAD_SIZE ? chunk.readUInt32LE() : 0
    if (length === 0 || length > MAX_LENGTH) return undefined
    const half = halfSizeOf(length)
    const first = space && space.length >= half ? space : Buffer.allocUnsafeSlow(half)
    if (readSync(descriptor, first, 0, half, 0) !== half) return undefined
    for (let at = 0; at < half; at += CHUNK_SIZE) {
      const size = Math.min(half - at, CHUNK_SIZE)
      if (readSync(descriptor, chunk, 0, size, half + at) !== size) return undefined
      const second = chunk.subarray(0, size).swap64()
      if (second.compare(first, at, at + size) !== 0) return undefined
    }
    return first.subarray(HEAD_SIZE, HEAD_SIZE + length)
  } finally {
    closeSync(descriptor)
  }
}
