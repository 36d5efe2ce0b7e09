/** The stream of bits that a version 2 body is, with the most significant bit of each byte first. */
import { BytecodeError } from '../program.js'

/** The bits that an index into a list of this length takes. It is never 0, so that no entry of a file is free. */
export const widthOfIndex = (length: number): number => (length <= 2 ? 1 : 32 - Math.clz32(length - 1))

/** 0, -1, 1, -2, 2… become 0, 1, 2, 3, 4…, so that a small negative number is short too. */
export const foldSign = (value: number): number => ((value << 1) ^ (value >> 31)) >>> 0

/** The bits that `BitWriter.count` takes. */
export function widthOfCount(value: number, order: number): number {
  const shifted = value + 2 ** order
  return 2 * (shifted < 2 ** 32 ? 32 - Math.clz32(shifted) : 33) - 1 - order
}

export class BitWriter {
  private readonly bytes: number[] = []
  /** The bits that the last byte still has room for. */
  private room = 0

  /** The low `width` bits of `value`, up to 32. */
  bits(value: number, width: number): void {
    const { bytes } = this
    while (width > 0) {
      if (this.room === 0) {
        bytes.push(0)
        this.room = 8
      }
      const taken = Math.min(width, this.room)
      width -= taken
      this.room -= taken
      bytes[bytes.length - 1] |= ((value >>> width) & ((1 << taken) - 1)) << this.room
    }
  }

  flag(value: boolean): void {
    this.bits(value ? 1 : 0, 1)
  }

  /** An Exp-Golomb code, for a number below 2³². Those below 2^order take `order + 1` bits, and each doubling two more. */
  count(value: number, order = 0): void {
    const zeros = (widthOfCount(value, order) - 1 - order) / 2
    this.bits(0, zeros)
    this.bits(1, 1)
    this.bits(value + 2 ** order - 2 ** (zeros + order), zeros + order)
  }

  signed(value: number, order = 0): void {
    this.count(foldSign(value), order)
  }

  list<Entry>(entries: readonly Entry[], write: (entry: Entry, index: number) => void): void {
    this.count(entries.length)
    entries.forEach(write)
  }

  finish(): Uint8Array {
    return new Uint8Array(this.bytes)
  }
}

/** One read of four bytes gives at least this many bits, wherever in a byte they start. */
const WINDOW = 25

export class BitReader {
  private readonly view: DataView
  private readonly end: number
  private at = 0

  constructor(bytes: Uint8Array) {
    const padded = new Uint8Array(bytes.length + 4)
    padded.set(bytes)
    this.view = new DataView(padded.buffer)
    this.end = 8 * bytes.length
  }

  /** From 1 to 32 bits, as an unsigned number. */
  bits(width: number): number {
    if (width > WINDOW) return this.bits(width - 16) * 65536 + this.bits(16)
    const { at } = this
    if ((this.at = at + width) > this.end) throw endsEarly()
    return (this.view.getInt32(at >>> 3) << (at & 7)) >>> (32 - width)
  }

  flag(): boolean {
    return this.bits(1) === 1
  }

  count(order = 0): number {
    const { at } = this
    const window = this.view.getInt32(at >>> 3) << (at & 7)
    const width = 2 * Math.clz32(window) + 1 + order
    if (width > WINDOW) return this.longCount(order)
    if ((this.at = at + width) > this.end) throw endsEarly()
    return (window >>> (32 - width)) - (1 << order)
  }

  signed(order = 0): number {
    const folded = this.count(order)
    return (folded >>> 1) ^ -(folded & 1)
  }

  /** The length of a list. Every entry takes a bit or more, so a small file cannot ask for much memory. */
  length(order = 0): number {
    const length = this.count(order)
    if (length > this.end - this.at) throw endsEarly()
    return length
  }

  list<Entry>(read: (index: number) => Entry): Entry[] {
    const entries: Entry[] = []
    for (let index = 0, length = this.length(); index < length; index++) entries.push(read(index))
    return entries
  }

  finish(): void {
    if (this.end - this.at >= 8) throw new BytecodeError('the body goes on after the program')
  }

  private longCount(order: number): number {
    let width = order
    while (!this.flag()) width++
    const value = width > 32 ? Infinity : 2 ** width + this.bits(width) - 2 ** order
    if (value >= 2 ** 32) throw new BytecodeError('the body holds a number that is too large')
    return value
  }
}

const endsEarly = () => new BytecodeError('the body ends before the program does')
