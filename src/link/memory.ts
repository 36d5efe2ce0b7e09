/** The VM's memory as C sees it. The command reserves it whole, so its addresses hold for the entire run. */
import type { LibraryHandle } from 'koffi'
import { HEADER } from '../bytecode/program.js'
import { newBuffer } from '../vm/heap.js'
import type { Machine } from '../vm/machine.js'
import type { Koffi } from './koffi.js'
import { POINTER } from './types.js'

export type Pointer = bigint | null

/** C's `stdout` goes by these names. With neither, all streams are flushed. */
const STDOUT_SYMBOLS = ['stdout', '__stdoutp']

function findStdout(koffi: Koffi, standard: LibraryHandle): Pointer {
  for (const name of STDOUT_SYMBOLS) {
    try {
      return koffi.decode(standard.symbol(name), POINTER)
    } catch {
      // This system has the other name, or none.
    }
  }
  return null
}

export class SharedMemory {
  readonly copy: (to: Pointer, from: Pointer, size: number) => void
  /** C has its own buffer for standard output, which must be empty whenever the program may print. */
  readonly flushOutputOfC: () => void
  private readonly lengthOf: (text: Pointer) => number | bigint
  private base: bigint | undefined

  constructor(
    private readonly koffi: Koffi,
    standard: LibraryHandle,
  ) {
    this.copy = standard.func('memcpy', 'void', [POINTER, POINTER, 'size_t'])
    this.lengthOf = standard.func('strlen', 'size_t', [POINTER])
    const [flush, stdout] = [standard.func('fflush', 'int', [POINTER]), findStdout(koffi, standard)]
    this.flushOutputOfC = () => flush(stdout)
  }

  pointerTo(machine: Machine, address: number): bigint {
    return (this.base ??= this.koffi.address(machine.bytes)) + BigInt(address)
  }

  /** A copy with a zero byte at its end. The caller frees it. */
  stringForC(machine: Machine, text: number): number {
    const length = machine.words[(text + HEADER.length) >> 2]
    const copy = newBuffer(machine, machine.program.bytesType, length + 1)
    machine.bytes.copyWithin(copy, text, text + length)
    machine.bytes[copy + length] = 0
    return copy
  }

  /** A null pointer gives the empty string. */
  stringFromC(machine: Machine, text: Pointer): number {
    const length = text ? Number(this.lengthOf(text)) : 0
    const buffer = newBuffer(machine, machine.program.bytesType, length < 2 ** 31 ? length : -1)
    if (text) this.copy(this.pointerTo(machine, buffer), text, length)
    machine.words[(buffer + HEADER.length) >> 2] = length
    return buffer
  }
}
