/** The `.xxb` file: a header, then a body in the form that its version says. */
import { readBody, writeBody } from './compact/body.js'
import { MAGIC } from './magic.js'
import { BytecodeError, type BytecodeProgram } from './program.js'
import { verifyProgram } from './verify.js'
import { readVersion1Body } from './version-1/body.js'

const FORMAT_VERSION = 2

const VERSION_AT = 8
const LENGTH_AT = 12
const CHECKSUM_AT = 16
const HEADER_LENGTH = 20

export function encodeProgram(program: BytecodeProgram): Uint8Array {
  return sealFile(writeBody(program))
}

/** Puts the header before a body. */
export function sealFile(body: Uint8Array, version = FORMAT_VERSION): Uint8Array {
  const bytes = new Uint8Array(HEADER_LENGTH + body.length)
  const header = new DataView(bytes.buffer)
  bytes.set(MAGIC)
  header.setUint32(VERSION_AT, version, true)
  header.setUint32(LENGTH_AT, body.length, true)
  header.setUint32(CHECKSUM_AT, crc32(body), true)
  bytes.set(body, HEADER_LENGTH)
  return bytes
}

/** Gives a verified program, or throws a BytecodeError. */
export function decodeProgram(bytes: Uint8Array): BytecodeProgram {
  const { version, body } = openFile(bytes)
  const program = version === 1 ? readVersion1Body(body) : readBody(body)
  verifyProgram(program)
  return program
}

/** Checks the header. */
export function openFile(bytes: Uint8Array): { version: number; body: Uint8Array } {
  if (MAGIC.some((byte, index) => index < bytes.length && bytes[index] !== byte)) {
    throw new BytecodeError('the file does not start as a bytecode file does')
  }
  if (bytes.length < HEADER_LENGTH) throw new BytecodeError('the file is truncated: its header is incomplete')
  const header = new DataView(bytes.buffer, bytes.byteOffset, HEADER_LENGTH)
  const version = header.getUint32(VERSION_AT, true)
  if (version > FORMAT_VERSION) {
    throw new BytecodeError(
      `the file is from a newer xxvm: its version is ${version}, and this one reads up to ${FORMAT_VERSION}`,
    )
  }
  if (version === 0) throw new BytecodeError('the file is damaged: there is no version 0')
  const length = HEADER_LENGTH + header.getUint32(LENGTH_AT, true)
  if (bytes.length !== length) {
    const cause = bytes.length < length ? 'truncated' : 'damaged'
    throw new BytecodeError(`the file is ${cause}: it has ${bytes.length} bytes, and its header says ${length}`)
  }
  const body = bytes.subarray(HEADER_LENGTH)
  if (crc32(body) !== header.getUint32(CHECKSUM_AT, true)) {
    throw new BytecodeError('the file is damaged: its checksum does not match')
  }
  return { version, body }
}

/** The CRC-32 of zip and PNG. */
function crc32(bytes: Uint8Array): number {
  const table = new Int32Array(256)
  for (let byte = 0; byte < 256; byte++) {
    let remainder = byte
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0)
    table[byte] = remainder
  }
  let crc = -1
  for (let index = 0; index < bytes.length; index++) crc = (crc >>> 8) ^ table[(crc ^ bytes[index]) & 255]
  return ~crc >>> 0
}
