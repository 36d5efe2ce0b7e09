/**
 * Reads the plain types of MessagePack. A library's decoder would trust the lengths that it reads, recurse without
 * bound and build objects of any kind, and it would have to be loaded at every start.
 */
import { BytecodeError } from '../program.js'
import { MAX_DEPTH } from '../schema.js'

const malformed = () => new BytecodeError('the body is not well-formed MessagePack')

/** Gives the one value that `body` holds. A map must have text for keys. */
export function unpack(body: Uint8Array): unknown {
  const view = new DataView(body.buffer, body.byteOffset, body.length)
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  let at = 0

  /** Passes over `size` bytes, and gives where they start. */
  function pass(size: number): number {
    if (size > body.length - at) throw malformed()
    return (at += size) - size
  }

  function integer(size: number, isSigned = false): number {
    const start = pass(size)
    let value = isSigned ? view.getInt8(start) : body[start]
    for (let next = start + 1; next < at; next++) value = value * 256 + body[next]
    return value
  }

  const bytes = (length: number) => body.subarray(pass(length), at)

  function text(length: number): string {
    // The decoder's cost for each call is more than a short name is worth.
    if (length > 31) return decoder.decode(bytes(length))
    const start = pass(length)
    let ascii = ''
    for (let next = start; next < at; next++) {
      if (body[next] >= 0x80) return decoder.decode(body.subarray(start, at))
      ascii += String.fromCharCode(body[next])
    }
    return ascii
  }

  function list(length: number, depth: number): unknown[] {
    const entries: unknown[] = []
    while (length-- > 0) entries.push(value(depth + 1))
    return entries
  }

  function map(length: number, depth: number): object {
    const fields: Record<string, unknown> = {}
    while (length-- > 0) {
      const name = value(depth + 1)
      if (typeof name !== 'string' || name === '__proto__') throw malformed()
      fields[name] = value(depth + 1)
    }
    return fields
  }

  function value(depth: number): unknown {
    if (depth >= MAX_DEPTH) throw malformed()
    const tag = body[pass(1)]
    if (tag < 0x80) return tag
    if (tag < 0x90) return map(tag & 15, depth)
    if (tag < 0xa0) return list(tag & 15, depth)
    if (tag < 0xc0) return text(tag & 31)
    if (tag >= 0xe0) return tag - 256
    if (tag === 0xc2 || tag === 0xc3) return tag === 0xc3
    if (tag >= 0xc4 && tag <= 0xc6) return bytes(integer(1 << (tag - 0xc4)))
    if (tag === 0xca) return view.getFloat32(pass(4))
    if (tag === 0xcb) return view.getFloat64(pass(8))
    if (tag >= 0xcc && tag <= 0xd3) return integer(1 << (tag & 3), tag >= 0xd0)
    if (tag >= 0xd9 && tag <= 0xdb) return text(integer(1 << (tag - 0xd9)))
    if (tag >= 0xdc) return (tag < 0xde ? list : map)(integer(2 << (tag & 1)), depth)
    throw malformed()
  }

  const whole = value(0)
  if (at !== body.length) throw malformed()
  return whole
}
