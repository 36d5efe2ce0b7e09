/** The constants, and the static data without the headers and the padding of its blocks. */
import { BytecodeError, HEADER, HEADER_SIZE } from '../program.js'
import type { BitReader, BitWriter } from './bits.js'
import { readRun, writeRun } from './runs.js'

const LENGTH_ORDER = 2

/** A constant's two words each leave out the zeros at their low end, of which a round double has many. */
export function writeConstants(out: BitWriter, constants: Int32Array): void {
  out.count(constants.length / 2)
  for (const word of constants) {
    out.flag(word !== 0)
    if (word === 0) continue
    const zeros = 31 - Math.clz32(word & -word)
    out.bits(zeros, 5)
    out.bits(word >>> zeros, 32 - zeros)
  }
}

export function readConstants(input: BitReader): Int32Array {
  const constants = new Int32Array(2 * input.length())
  for (let index = 0; index < constants.length; index++) {
    if (!input.flag()) continue
    const zeros = input.bits(5)
    constants[index] = input.bits(32 - zeros) << zeros
  }
  return constants
}

interface Block {
  length: number
  /** An element has 2 to this power bytes. */
  scale: number
  payload: Uint8Array
}

const sizeOfBlock = (bytes: number) => HEADER_SIZE + Math.ceil(bytes / 8) * 8

/** The length of the static block whose header starts at `start`, if one does. */
function lengthAt(view: DataView, start: number): number | undefined {
  if (start + HEADER_SIZE > view.byteLength) return undefined
  const word = (field: number) => view.getInt32(start + HEADER_SIZE + field, true)
  const length = word(HEADER.length)
  const isHeader = word(HEADER.owners) === 2 && word(HEADER.capacity) === length && word(-4) === 0
  return isHeader && length >= 0 ? length : undefined
}

/** The data does not say how large a block's elements are, but any size that accounts for all its bytes will do. */
function blockAt(data: Uint8Array, view: DataView, start: number): Block | undefined {
  const length = lengthAt(view, start)
  for (let scale = 0; length !== undefined && scale < 4; scale++) {
    const end = start + HEADER_SIZE + length * 2 ** scale
    const next = start + sizeOfBlock(length * 2 ** scale)
    if (next !== data.length && lengthAt(view, next) === undefined) continue
    if (!data.subarray(end, next).some(Boolean))
      return { length, scale, payload: data.subarray(start + HEADER_SIZE, end) }
  }
  return undefined
}

export function writeData(out: BitWriter, data: Uint8Array): void {
  const view = new DataView(data.buffer, data.byteOffset, data.length)
  const blocks: Block[] = []
  let start = 0
  for (let block; (block = blockAt(data, view, start)); start += sizeOfBlock(block.payload.length)) blocks.push(block)
  out.list(blocks, ({ length, scale, payload }) => {
    out.count(scale)
    out.count(length, LENGTH_ORDER)
    writeRun(out, payload)
  })
  out.count(data.length - start)
  writeRun(out, data.subarray(start))
}

export function readData(input: BitReader): Uint8Array {
  let size = 0
  const blocks = input.list((): Block => {
    const scale = input.count()
    if (scale > 3) throw new BytecodeError('a block of the data has elements of more than 8 bytes')
    const length = input.length(LENGTH_ORDER)
    size += sizeOfBlock(length * 2 ** scale)
    return { length, scale, payload: readRun(input, new Uint8Array(length * 2 ** scale)) }
  })
  const rest = readRun(input, new Uint8Array(input.length()))
  const data = new Uint8Array(size + rest.length)
  const view = new DataView(data.buffer)
  let start = 0
  for (const { length, payload } of blocks) {
    const address = start + HEADER_SIZE
    view.setInt32(address + HEADER.owners, 2, true)
    view.setInt32(address + HEADER.length, length, true)
    view.setInt32(address + HEADER.capacity, length, true)
    data.set(payload, address)
    start += sizeOfBlock(payload.length)
  }
  data.set(rest, start)
  return data
}
