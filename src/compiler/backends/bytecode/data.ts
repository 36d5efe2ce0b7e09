/** The memory that a program starts with: its globals, then its static blocks. */
import { GLOBALS_START, HEADER, HEADER_SIZE, MAX_SIZE } from '../../../bytecode/program.js'
import type { Storage } from '../../ir/layout.js'
import type { Global, StaticBlock } from '../../ir/module.js'
import { alignmentOf, alignUp, sizeOf } from './sizes.js'

export interface Data {
  globals: Map<Global, number>
  globalsSize: number
  /** Each block's offset in the data. */
  blocks: Map<StaticBlock, number>
  size: number
}

export function createData(globals: readonly Global[]): Data {
  const addresses = new Map<Global, number>()
  let size = 0
  for (const global of globals) {
    size = alignUp(size, alignmentOf(global.layout))
    addresses.set(global, Math.min(GLOBALS_START + size, MAX_SIZE))
    size += sizeOf(global.layout)
  }
  return { globals: addresses, globalsSize: alignUp(size, 8), blocks: new Map(), size: 0 }
}

export function addressOfBlock(data: Data, block: StaticBlock): number {
  let offset = data.blocks.get(block)
  if (offset === undefined) {
    offset = data.size + HEADER_SIZE
    data.blocks.set(block, offset)
    data.size = offset + alignUp(block.values.length * sizeOf(block.element), 8)
  }
  return Math.min(GLOBALS_START + data.globalsSize + offset, MAX_SIZE)
}

export function encodeData(data: Data): Uint8Array {
  // The loop also meets the blocks that it adds.
  for (const { values } of data.blocks.keys()) {
    if (Array.isArray(values)) for (const value of values) if (value.kind === 'static') addressOfBlock(data, value)
  }
  const bytes = new Uint8Array(data.size)
  const view = new DataView(bytes.buffer)
  data.blocks.forEach((offset, { element, values }) => {
    view.setInt32(offset + HEADER.owners, 2, true)
    view.setInt32(offset + HEADER.length, values.length, true)
    view.setInt32(offset + HEADER.capacity, values.length, true)
    const size = sizeOf(element)
    if (!Array.isArray(values) && size === 1) return bytes.set(values, offset)
    for (let index = 0; index < values.length; index++) {
      const value = values[index]
      const number =
        typeof value === 'number' ? value : value.kind === 'static' ? addressOfBlock(data, value) : value.value
      writeScalar(view, offset + index * size, element.storage, number)
    }
  })
  return bytes
}

function writeScalar(view: DataView, offset: number, storage: Storage, value: number | bigint): void {
  switch (storage) {
    case 'i8':
    case 'u8':
      return view.setInt8(offset, Number(value))
    case 'i16':
    case 'u16':
      return view.setInt16(offset, Number(value), true)
    case 'i32':
    case 'ptr':
      return view.setInt32(offset, Number(value), true)
    case 'i64':
      return view.setBigInt64(offset, BigInt(value), true)
    case 'f32':
      return view.setFloat32(offset, Number(value), true)
    case 'f64':
      return view.setFloat64(offset, Number(value), true)
  }
}
