/** Bulk work on bytes. Each function is the opcode of its name. */
import { HEADER } from '../bytecode/program.js'
import { checkTime, FEW_BYTES } from './limits.js'
import type { Machine } from './machine.js'
import { damaged } from './stop.js'

/** Below this many bytes, a loop is quicker than a call into the engine. */
const SHORT = 48

const EACH_BYTE = 0x01010101
const TOP_BITS = 0x80808080 | 0

export const lengthOf = ({ words }: Machine, buffer: number): number => words[(buffer + HEADER.length) >> 2]

/** Comes before all work on a range of bytes, so it is also where long work meets the time limit. */
function checkRange(machine: Machine, start: number, count: number): void {
  if (!(start >= 0 && count >= 0 && start + count <= machine.bytes.length))
    throw damaged('it reaches outside its memory')
  if (count > FEW_BYTES) checkTime(machine)
}

export function bytesAt(machine: Machine, start: number, count: number): Uint8Array {
  checkRange(machine, start, count)
  return machine.bytes.subarray(start, start + count)
}

export const bytesOf = (machine: Machine, buffer: number): Uint8Array =>
  bytesAt(machine, buffer, lengthOf(machine, buffer))

export function copy(machine: Machine, to: number, from: number, count: number): void {
  const { bytes } = machine
  checkRange(machine, to, count)
  checkRange(machine, from, count)
  if (count >= SHORT) bytes.copyWithin(to, from, from + count)
  else if (to < from) for (let index = 0; index < count; index++) bytes[to + index] = bytes[from + index]
  else for (let index = count - 1; index >= 0; index--) bytes[to + index] = bytes[from + index]
}

export function clear(machine: Machine, start: number, count: number): void {
  const { bytes } = machine
  checkRange(machine, start, count)
  if (count >= SHORT) bytes.fill(0, start, start + count)
  else for (let index = 0; index < count; index++) bytes[start + index] = 0
}

export function compareBytes(
  machine: Machine,
  a: number,
  aFrom: number,
  b: number,
  bFrom: number,
  count: number,
): number {
  const { bytes } = machine
  checkRange(machine, (a += aFrom), count)
  checkRange(machine, (b += bFrom), count)
  let index = 0
  if (count >= SHORT) {
    const { view } = machine
    while (index + 4 <= count && view.getInt32(a + index, true) === view.getInt32(b + index, true)) index += 4
  }
  for (; index < count; index++) {
    if (bytes[a + index] !== bytes[b + index]) return bytes[a + index] < bytes[b + index] ? -1 : 1
  }
  return 0
}

export function equalBytes(machine: Machine, a: number, b: number): number {
  if (a === b) return 1
  const length = lengthOf(machine, a)
  return length === lengthOf(machine, b) && compareBytes(machine, a, 0, b, 0, length) === 0 ? 1 : 0
}

export function findByte(machine: Machine, buffer: number, from: number, to: number, byte: number): number {
  if (from >= to) return -1
  const { bytes } = machine
  checkRange(machine, buffer + from, to - from)
  const first = Math.min(to, from + 4 * SHORT)
  for (let index = from; index < first; index++) if (bytes[buffer + index] === (byte & 255)) return index
  if (first === to) return -1
  const found = bytes.subarray(buffer + first, buffer + to).indexOf(byte & 255)
  return found < 0 ? -1 : first + found
}

export function findBytes(machine: Machine, buffer: number, from: number, sought: number): number {
  const { bytes } = machine
  const size = lengthOf(machine, sought)
  const end = lengthOf(machine, buffer) - size + 1
  checkRange(machine, sought, size)
  for (let at = from; (at = findByte(machine, buffer, at, end, bytes[sought])) >= 0; at++) {
    if (bytes[buffer + at + size - 1] !== bytes[sought + size - 1]) continue
    if (compareBytes(machine, buffer, at, sought, 0, size) === 0) return at
  }
  return -1
}

export function findNonAscii(machine: Machine, buffer: number): number {
  const { bytes, words } = machine
  const length = lengthOf(machine, buffer)
  checkRange(machine, buffer, length)
  let index = 0
  while (index + 4 <= length && (words[(buffer + index) >> 2] & TOP_BITS) === 0) index += 4
  while (index < length && bytes[buffer + index] < 0x80) index++
  return index
}

export function copyOtherCase(machine: Machine, to: number, from: number, count: number, firstLetter: number): void {
  const { bytes, words } = machine
  checkRange(machine, to, count)
  checkRange(machine, from, count)
  // Adding these sets the top bit of each byte that has reached the first letter, and that has passed the last.
  const first = Math.imul(0x80 - firstLetter, EACH_BYTE)
  const past = Math.imul(0x80 - firstLetter - 26, EACH_BYTE)
  const isUsual = ((to | from) & 3) === 0 && firstLetter > 0 && firstLetter <= 0x80 - 26
  let index = 0
  for (; isUsual && index + 4 <= count; index += 4) {
    const word = words[(from + index) >> 2]
    if ((word & TOP_BITS) !== 0) break
    words[(to + index) >> 2] = word ^ ((((word + first) ^ (word + past)) & TOP_BITS) >>> 2)
  }
  for (; index < count; index++) {
    const code = bytes[from + index]
    bytes[to + index] = ((code - firstLetter) & 255) < 26 ? code ^ 0x20 : code
  }
}

export const HASH_FACTOR = 0x9e3779b1 | 0
export const HASH_FINISH = 0x85ebca6b | 0

/** A map outlives a change of tier, so the hot tier's version must give the same numbers. */
export function hashBytes(machine: Machine, buffer: number): number {
  const { words } = machine
  const length = lengthOf(machine, buffer)
  checkRange(machine, buffer, length)
  let hash = length
  let at = buffer >> 2
  for (const end = at + (length >> 2); at < end; at++) {
    hash = Math.imul(hash ^ words[at], HASH_FACTOR)
    hash ^= hash >>> 15
  }
  // A payload is padded to 8 bytes, so the word that holds its last bytes can be read whole.
  if ((length & 3) !== 0) hash ^= words[at] & ((1 << (length << 3)) - 1)
  hash = Math.imul(hash, HASH_FACTOR)
  hash = Math.imul(hash ^ (hash >>> 15), HASH_FINISH)
  return hash ^ (hash >>> 13)
}

const MILLION = 1e6

/** The value comes as its two halves. */
export function formatInteger(
  machine: Machine,
  buffer: number,
  at: number,
  low: number,
  high: number,
  signed: number,
): number {
  const { bytes } = machine
  const start = buffer + at
  let end = start
  if (signed !== 0 && high < 0) {
    bytes[end++] = 45
    high = (~high + (low === 0 ? 1 : 0)) | 0
    low = -low | 0
  }
  if (high === 0 && low >= 0) return writeDigits(bytes, end, low, 1) - start
  return writeLongDigits(bytes, end, low >>> 0, high >>> 0) - start
}

/** Long division by a million keeps every number exact in a double. */
function writeLongDigits(bytes: Uint8Array, at: number, low: number, high: number): number {
  if (high === 0 && low < MILLION) return writeDigits(bytes, at, low | 0, 1)
  const rest = (high % MILLION) * 2 ** 32 + low
  const quotient = Math.floor(rest / MILLION)
  const end = writeLongDigits(bytes, at, quotient, Math.floor(high / MILLION))
  return writeDigits(bytes, end, (rest - quotient * MILLION) | 0, 6)
}

function writeDigits(bytes: Uint8Array, at: number, value: number, least: number): number {
  let count = 1
  for (let rest = value; rest >= 10; rest = (rest / 10) | 0) count++
  const end = at + Math.max(count, least)
  for (let index = end - 1; index >= at; index--) {
    const rest = (value / 10) | 0
    bytes[index] = 48 + value - 10 * rest
    value = rest
  }
  return end
}
