/**
 * The allocator. A small block comes from the free list of its exact size, which is refilled a chunk at a time. Chunks
 * and large blocks are spans of the heap; a freed span joins its free neighbours.
 */
import { HEADER, HEADER_SIZE } from '../bytecode/program.js'
import { countTouched } from './ballast.js'
import {
  BLOCK_TAG,
  blockSize,
  FREE_LISTS,
  LEAST_SLIDE,
  MAX_SMALL_BLOCK,
  NEXT_FREE,
  SIZE_MASK,
  SLID_BY,
  SLID_TAG,
  TYPE_SHIFT,
} from './layout.js'
import type { Machine } from './machine.js'
import type { Memory } from './memory.js'
import { createSpans, giveBack, take, type Spans } from './spans.js'
import { damaged, outOfMemory } from './stop.js'

export interface Heap {
  spans: Spans
  /** The size of each large block, by its pointer. */
  large: Map<number, number>
  /** By a chunk's address: its length times `LENGTH_UNIT`, plus the size of its blocks. */
  chunks: Map<number, number>
  /** Free chunks are looked for before the heap grows past this address. */
  nextSweep: number
  /** The highest address that has been in use. */
  touched: number
}

const CHUNK_SIZE = 4096
/** The first heap must hold a chunk of each size that a small script uses. */
const FIRST_CHUNK_SIZE = 256
const LENGTH_UNIT = 2 * MAX_SMALL_BLOCK
const FIRST_SWEEP = 4 << 20
/** While the heap can grow, a size is swept only if its free blocks are one part in this many of all the chunks. */
const WORTH_SWEEPING = 64

export function createHeap({ registersEnd, stackStart, stackEnd, heapEnd, growth }: Memory): Heap {
  return {
    spans: growth ? createSpans(registersEnd, stackStart) : createSpans(stackEnd, heapEnd),
    large: new Map(),
    chunks: new Map(),
    nextSweep: stackEnd + FIRST_SWEEP,
    touched: stackEnd,
  }
}

/** Adds the heap of a memory that has just been enlarged. */
export function extendHeap({ heap, stackEnd, heapEnd }: Machine): void {
  const { top, end } = heap.spans
  heap.spans.top = heap.touched = stackEnd
  heap.spans.end = heapEnd
  heap.nextSweep = stackEnd + FIRST_SWEEP
  if (top < end) giveBack(heap.spans, top, end - top)
}

const listOf = (size: number) => (FREE_LISTS + (size >> 1)) >> 2
const blockSizeOf = (chunk: number) => chunk % LENGTH_UNIT
const lengthOf = (chunk: number) => Math.floor(chunk / LENGTH_UNIT)
const lastBlockOf = (start: number, length: number, size: number) =>
  start + HEADER_SIZE + (Math.floor(length / size) - 1) * size

/** For when the free list of `size` is empty: fills it, and gives its first block, which is still on it. */
export function refill(machine: Machine, size: number): number {
  const length = machine.growth ? Math.max(FIRST_CHUNK_SIZE, size) : CHUNK_SIZE
  const start = takeSpan(machine, length)
  const { words, heap } = machine
  heap.chunks.set(start, length * LENGTH_UNIT + size)
  let next = words[listOf(size)]
  for (let block = lastBlockOf(start, length, size); block > start; block -= size) {
    words[(block + NEXT_FREE) >> 2] = next
    next = block
  }
  return (words[listOf(size)] = next)
}

/** A block of any size, with one owner. */
function allocate(machine: Machine, heapType: number, payload: number): number {
  const size = blockSize(payload)
  const isSmall = size <= MAX_SMALL_BLOCK
  const block = isSmall ? machine.words[listOf(size)] || refill(machine, size) : takeSpan(machine, size) + HEADER_SIZE
  const { words } = machine
  if (isSmall) words[listOf(size)] = words[(block + NEXT_FREE) >> 2]
  else machine.heap.large.set(block, size)
  words[(block + BLOCK_TAG) >> 2] = (heapType << TYPE_SHIFT) | (isSmall ? size : 0)
  words[(block + HEADER.owners) >> 2] = 1
  return block
}

export function newBox(machine: Machine, heapType: number): number {
  const box = allocate(machine, heapType, machine.program.heapTypes[heapType].size)
  machine.words[(box + HEADER.observers) >> 2] = 1
  machine.words[(box + HEADER.state) >> 2] = 0
  return box
}

/** `capacity` is an `i32` read as unsigned. */
export function newBuffer(machine: Machine, heapType: number, capacity: number): number {
  if (capacity < 0) throw outOfMemory()
  const buffer = allocate(machine, heapType, capacity * machine.program.heapTypes[heapType].size)
  machine.words[(buffer + HEADER.length) >> 2] = 0
  machine.words[(buffer + HEADER.capacity) >> 2] = capacity
  return buffer
}

const slideOf = (words: Int32Array, block: number): number =>
  words[(block + BLOCK_TAG) >> 2] === SLID_TAG ? words[(block + SLID_BY) >> 2] : 0

export function slideBuffer({ words }: Machine, buffer: number, second: number, count: number): number {
  const start = buffer + count * (second - buffer)
  const distance = slideOf(words, buffer) + start - buffer
  if (distance < LEAST_SLIDE) return buffer
  const length = words[(buffer + HEADER.length) >> 2]
  const capacity = words[(buffer + HEADER.capacity) >> 2]
  words[(start + SLID_BY) >> 2] = distance
  words[(start + HEADER.owners) >> 2] = 1
  words[(start + HEADER.length) >> 2] = length - count
  words[(start + HEADER.capacity) >> 2] = capacity - count
  words[(start + BLOCK_TAG) >> 2] = SLID_TAG
  return start
}

export function free({ words, heap }: Machine, pointer: number): void {
  const block = pointer - slideOf(words, pointer)
  const small = words[(block + BLOCK_TAG) >> 2] & SIZE_MASK
  if (small !== 0) {
    words[(block + NEXT_FREE) >> 2] = words[listOf(small)]
    words[listOf(small)] = block
    return
  }
  const size = heap.large.get(block)
  if (size === undefined) throw damaged('it frees what is no block')
  heap.large.delete(block)
  giveBack(heap.spans, block - HEADER_SIZE, size)
}

function takeSpan(machine: Machine, size: number): number {
  const { heap } = machine
  const start = take(heap.spans, size, heap.nextSweep) || takeAfterSweep(machine, size)
  if (heap.spans.top > heap.touched) {
    countTouched(machine, heap.spans.top - heap.touched)
    heap.touched = heap.spans.top
  }
  return start
}

function takeAfterSweep(machine: Machine, size: number): number {
  const { heap } = machine
  sweep(machine, (heap.chunks.size * CHUNK_SIZE) / WORTH_SWEEPING)
  let start = take(heap.spans, size, Infinity)
  if (!start) {
    sweep(machine)
    start = take(heap.spans, size, Infinity) || (machine.enlarge() ? take(heap.spans, size, Infinity) : 0)
  }
  if (!start) throw outOfMemory()
  // Sweeping only as the heap doubles keeps its cost in proportion to the work that filled the heap.
  heap.nextSweep = Math.max(heap.nextSweep, 2 * heap.spans.top - machine.stackEnd)
  return start
}

/** Empties the free list of `size`, and gives its blocks the tag 0, which no small block in use has. */
function markFree({ words, heap }: Machine, size: number): void {
  // Damaged bytecode may have made the list endless.
  let most = (heap.chunks.size * CHUNK_SIZE) / size
  for (let block = words[listOf(size)]; block > 0 && most-- > 0; block = words[(block + NEXT_FREE) >> 2]) {
    words[(block + BLOCK_TAG) >> 2] = 0
  }
  words[listOf(size)] = 0
}

function hasFreeBytes({ words }: Machine, size: number, least: number): boolean {
  let block = words[listOf(size)]
  for (let bytes = size; bytes < least && block > 0; bytes += size) block = words[(block + NEXT_FREE) >> 2]
  return block > 0
}

/**
 * Gives back the chunks whose blocks are all free, so that their memory can serve other sizes. It passes over the sizes
 * that have less than `leastFree` bytes free, since it must look at every block of a size to gain anything.
 */
function sweep(machine: Machine, leastFree = 0): void {
  const { words, heap } = machine
  const sizes = new Set<number>()
  for (let size = HEADER_SIZE; size <= MAX_SMALL_BLOCK; size += 8) {
    if (hasFreeBytes(machine, size, leastFree)) sizes.add(size)
  }
  if (sizes.size === 0) return
  for (const size of sizes) markFree(machine, size)
  for (const [start, chunk] of heap.chunks) {
    const size = blockSizeOf(chunk)
    if (!sizes.has(size)) continue
    let next = words[listOf(size)]
    let used = false
    for (let block = lastBlockOf(start, lengthOf(chunk), size); block > start; block -= size) {
      if (words[(block + BLOCK_TAG) >> 2] !== 0) {
        used = true
      } else {
        words[(block + NEXT_FREE) >> 2] = next
        next = block
      }
    }
    if (used) {
      words[listOf(size)] = next
    } else {
      heap.chunks.delete(start)
      giveBack(heap.spans, start, lengthOf(chunk))
    }
  }
}

/** Calls `visit` for each block that is allocated, with its size, header included. */
export function forEachBlock(machine: Machine, visit: (heapType: number, size: number, block: number) => void): void {
  const { words, heap } = machine
  sweep(machine)
  const tagOf = (block: number) => words[(block + BLOCK_TAG) >> 2]
  heap.large.forEach((size, block) => visit(tagOf(block) >>> TYPE_SHIFT, size, block))
  heap.chunks.forEach((chunk, start) => {
    const size = blockSizeOf(chunk)
    for (let at = start; at + size <= start + lengthOf(chunk); at += size) {
      if (tagOf(at + HEADER_SIZE) !== 0) visit(tagOf(at + HEADER_SIZE) >>> TYPE_SHIFT, size, at + HEADER_SIZE)
    }
  })
}
