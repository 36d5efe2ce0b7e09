/**
 * Reserves the memory that `layout.ts` describes.
 *
 * The command reserves all of it at once, and the system supplies each page when it is first touched. That takes 10 GiB
 * of addresses for WebAssembly's guard regions, which a host with thousands of instances does not have. So there a
 * memory starts as a small buffer that ends a little way into the stack, and moves to the whole reservation when it
 * runs out of heap or stack, or has code worth compiling.
 */
import { GLOBALS_START, type BytecodeProgram } from '../bytecode/program.js'
import { attempt } from '../portable/attempt.js'
import { CELL, cellsOfProgram, fewestCellsOf } from './interpreter/cells.js'
import { MAX_MEMORY, ORIGIN, PAGE_SIZE } from './layout.js'

export interface Memory {
  /** Absent while the memory is small, or if WebAssembly has none to give. Its initial and maximum sizes are equal. */
  wasm: WebAssembly.Memory | undefined
  bytes: Uint8Array
  words: Int32Array
  floats: Float32Array
  doubles: Float64Array
  view: DataView
  registersStart: number
  /** The first heap lies between this and the stack. */
  registersEnd: number
  stackStart: number
  /** A frame whose memory would end past this is a stack overflow. The heap starts here. */
  stackEnd: number
  heapEnd: number
  /** What the whole reservation is to have, for as long as the memory is small. */
  growth: Sizes | undefined
}

interface Sizes {
  stack: number
  heap: number
}

type Addresses = Pick<Memory, 'registersStart' | 'registersEnd' | 'stackStart'>

export interface MemorySettings {
  /** Bounds the globals and the heap together. The stack may take as much again. */
  maxMemory?: number
  /** Whether this is one of a host's many instances, and so is to cost little. */
  startsSmall?: boolean
  /**
   * A trial is the only instance, so its time counts for more than its addresses. It is linked with little care, and
   * ends with `step limit` as soon as its loops show that it will come to that.
   */
  isTrial?: boolean
  /** A fresh `wasmMemoryOf(MAX_MEMORY)`, to use if that is the size that is needed. */
  reserved?: WebAssembly.Memory
}

const MAX_STACK = 256 << 20
const MIN_STACK = 64 << 10

const SMALL: Sizes = { stack: 2 << 10, heap: 16 << 10 }

/** A heap up to this size is all first heap, because a block cannot lie on both sides of the stack. */
const MAX_UNDIVIDED_HEAP = 256 << 10

/** Globals and data past this size would make the move slow. */
const MAX_SMALL_START = 1 << 20

/** Node needs address space too, so a reservation that leaves it less than this is made smaller. */
const SPARE_ADDRESS_SPACE = 512 << 20

const alignUp = (size: number, alignment: number) => Math.ceil(size / alignment) * alignment

export function reserveMemory(
  program: BytecodeProgram,
  { maxMemory = Infinity, startsSmall = false, isTrial, reserved }: MemorySettings,
): Memory | undefined {
  const registersStart = alignUp(GLOBALS_START + program.globalsSize + program.data.length, 8)
  const isOneOfMany = startsSmall && !isTrial
  const registersEnd = registersStart + CELL * (isOneOfMany ? fewestCellsOf : cellsOfProgram)(program)
  const stack = alignUp(Math.min(Math.max(maxMemory, MIN_STACK), MAX_STACK), 8)
  const heap = maxMemory - program.globalsSize
  if (heap < 0 || ORIGIN + registersEnd + MIN_STACK > MAX_MEMORY) return undefined
  if (!isOneOfMany || registersStart > MAX_SMALL_START) {
    const addresses = { registersStart, registersEnd, stackStart: registersEnd }
    return reserveWhole(addresses, { stack, heap }, startsSmall, reserved)
  }

  const firstHeap = heap <= MAX_UNDIVIDED_HEAP ? heap & ~7 : SMALL.heap
  const stackStart = registersEnd + firstHeap
  const end = stackStart + SMALL.stack
  const buffer =
    typeof SharedArrayBuffer === 'function' ? new SharedArrayBuffer(ORIGIN + end) : new ArrayBuffer(ORIGIN + end)
  const growth = { stack, heap: heap - firstHeap }
  return memoryOver(buffer, undefined, { registersStart, registersEnd, stackStart }, end, end, growth)
}

/** Gives a whole reservation with the contents of a small memory, unless there is none to be had. */
export function enlarged(small: Memory): Memory | undefined {
  const whole = reserveWhole(small, small.growth!, true)
  whole?.bytes.set(small.bytes)
  return whole
}

function reserveWhole(
  addresses: Addresses,
  { stack, heap }: Sizes,
  isShared: boolean,
  reserved?: WebAssembly.Memory,
): Memory | undefined {
  const { stackStart } = addresses
  const wanted = Math.min(alignUp(ORIGIN + stackStart + stack + heap, PAGE_SIZE), MAX_MEMORY)
  const wasm =
    reserved?.buffer.byteLength === wanted ? reserved : (isShared && wasmMemoryOf(wanted, true)) || wasmMemoryOf(wanted)
  const buffer = wasm?.buffer ?? largestBuffer(ORIGIN + stackStart + MIN_STACK, wanted)
  if (!buffer) return undefined
  const room = buffer.byteLength - ORIGIN - stackStart
  const stackEnd =
    stackStart + (buffer.byteLength === wanted && room > stack ? stack : Math.min(stack, (room >> 5) << 3))
  // Translated code reads text sixteen bytes at a time, which may go past the last block.
  return memoryOver(buffer, wasm, addresses, stackEnd, Math.min(stackEnd + heap, stackStart + room - 16))
}

function memoryOver(
  buffer: ArrayBufferLike,
  wasm: Memory['wasm'],
  { registersStart, registersEnd, stackStart }: Addresses,
  stackEnd: number,
  heapEnd: number,
  growth?: Sizes,
): Memory {
  return {
    wasm,
    bytes: new Uint8Array(buffer, ORIGIN),
    words: new Int32Array(buffer, ORIGIN),
    floats: new Float32Array(buffer, ORIGIN),
    doubles: new Float64Array(buffer, ORIGIN),
    view: new DataView(buffer, ORIGIN),
    registersStart,
    registersEnd,
    stackStart,
    stackEnd,
    heapEnd,
    growth,
  }
}

export const isShared = ({ bytes }: Memory): boolean => !(bytes.buffer instanceof ArrayBuffer)

/**
 * V8 counts all of a buffer as used, and answers each large one by collecting the host's whole heap. It does not count
 * a shared buffer, which is the only reason that a host's memories are shared: no other thread sees them.
 */
export function wasmMemoryOf(size: number, shared = false): WebAssembly.Memory | undefined {
  return attempt(() => new WebAssembly.Memory({ initial: size / PAGE_SIZE, maximum: size / PAGE_SIZE, shared }))
}

/** Under a limit on address space, takes what there is. */
function largestBuffer(least: number, wanted: number): ArrayBuffer | undefined {
  // It is held while the search lasts, and is then left to the collector.
  const held = [attempt(() => new ArrayBuffer(SPARE_ADDRESS_SPACE))]
  for (let size = wanted; size >= least; size = Math.floor((0.75 * size) / PAGE_SIZE) * PAGE_SIZE) {
    held[1] = attempt(() => new ArrayBuffer(size))
    if (held[1]) break
  }
  return held[1]
}
