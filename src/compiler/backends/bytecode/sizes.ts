/** Sizes and offsets of layouts in the VM's memory: natural alignment, and pointers of four bytes. */
import { MAX_SIZE } from '../../../bytecode/program.js'
import type { Layout, Storage } from '../../ir/layout.js'

interface Measure {
  size: number
  alignment: number
  /** Of a struct's fields. */
  offsets: number[]
}

const STORAGE_SIZES: Record<Storage, number> = { i8: 1, u8: 1, i16: 2, u16: 2, i32: 4, f32: 4, ptr: 4, i64: 8, f64: 8 }

const measures = new WeakMap<Layout, Measure>()

export function alignUp(size: number, alignment: number): number {
  return Math.min(Math.ceil(size / alignment) * alignment, MAX_SIZE)
}

export function sizeOf(layout: Layout): number {
  return layout.kind === 'scalar' ? STORAGE_SIZES[layout.storage] : measure(layout).size
}

export function alignmentOf(layout: Layout): number {
  return layout.kind === 'scalar' ? STORAGE_SIZES[layout.storage] : measure(layout).alignment
}

export function offsetOf(root: Layout, path: readonly number[]): number {
  let offset = 0
  let layout = root
  for (const step of path) {
    if (layout.kind === 'struct') {
      offset += measure(layout).offsets[step]
      layout = layout.fields[step].layout
    } else if (layout.kind === 'array') {
      layout = layout.element
      offset += step * sizeOf(layout)
    }
  }
  return Math.min(offset, MAX_SIZE)
}

function measure(layout: Exclude<Layout, { kind: 'scalar' }>): Measure {
  let known = measures.get(layout)
  if (known) return known
  known = { size: 0, alignment: 1, offsets: [] }
  if (layout.kind === 'array') {
    known.size = layout.count * sizeOf(layout.element)
    known.alignment = alignmentOf(layout.element)
  } else {
    for (const field of layout.fields) {
      const alignment = alignmentOf(field.layout)
      const offset = alignUp(known.size, alignment)
      known.offsets.push(offset)
      known.size = offset + sizeOf(field.layout)
      known.alignment = Math.max(known.alignment, alignment)
    }
  }
  known.size = alignUp(known.size, known.alignment)
  measures.set(layout, known)
  return known
}
