/** Reserves the memory that `layout.ts` describes. */
import { GLOBALS_START, type BytecodeProgram } from '../bytecode/program.js'
import { CELL, cellsOfProgram } from './interpreter/cells.js'
import { MAX_MEMORY, PAGE_SIZE } from './layout.js'

export interface Memory {
  /** Absent where WebAssembly has no memory to give. Its initial and maximum sizes are equal. */
  wasm: WebAssembly.Memory | undefined
  bytes: Uint8Array
  words: Int32Array
  floats: Float32Array
  doubles: Float64Array
  view: DataView
  registersStart: number
  stackStart: number
  /** A frame whose memory would end past this is a stack overflow. The heap starts here. */
  stackEnd: number
  heapEnd: number
}

const MAX_STACK = 256 << 20
const MIN_STACK = 64 << 10

/** Node needs address space too, so a reservation that leaves it less than this is made smaller. */
const SPARE_ADDRESS_SPACE = 512 << 20

const alignUp = (size: number, alignment: number) => Math.ceil(size / alignment) * alignment

/** `limit` bounds the globals and the heap together. The stack may take as much again. */
export function reserveMemory(
  program: BytecodeProgram,
  limit = Infinity,
  reserved?: WebAssembly.Memory,
): Memory | undefined {
  const registersStart = alignUp(GLOBALS_START + program.globalsSize + program.data.length, 8)
  const stackStart = registersStart + CELL * cellsOfProgram(program)
  const stackSize = alignUp(Math.min(Math.max(limit, MIN_STACK), MAX_STACK), 8)
  const heapSize = limit - program.globalsSize
  if (heapSize < 0 || stackStart + MIN_STACK > MAX_MEMORY) return undefined

  const wanted = Math.min(alignUp(stackStart + stackSize + heapSize, PAGE_SIZE), MAX_MEMORY)
  const wasm = reserved?.buffer.byteLength === wanted ? reserved : wasmMemoryOf(wanted)
  const buffer = wasm?.buffer ?? largestBuffer(stackStart + MIN_STACK, wanted)
  if (!buffer) return undefined
  const room = buffer.byteLength - stackStart
  const stackEnd =
    stackStart + (buffer.byteLength === wanted && room > stackSize ? stackSize : Math.min(stackSize, (room >> 5) << 3))
  return {
    wasm,
    bytes: new Uint8Array(buffer),
    words: new Int32Array(buffer),
    floats: new Float32Array(buffer),
    doubles: new Float64Array(buffer),
    view: new DataView(buffer),
    registersStart,
    stackStart,
    stackEnd,
    heapEnd: Math.min(stackEnd + heapSize, buffer.byteLength),
  }
}

export function wasmMemoryOf(size: number): WebAssembly.Memory | undefined {
  return attempt(() => new WebAssembly.Memory({ initial: size / PAGE_SIZE, maximum: size / PAGE_SIZE }))
}

function attempt<Result>(reserve: () => Result): Result | undefined {
  try {
    return reserve()
  } catch {
    return undefined
  }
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
