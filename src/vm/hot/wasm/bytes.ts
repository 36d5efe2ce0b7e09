/** A growing row of bytes, with WebAssembly's ways to write a number. */

/** No number takes more. */
export const MOST_NUMBER_BYTES = 10

/** A size or an index that is filled in later takes this many bytes, which is enough for 2²⁸. */
const BLANK_BYTES = 4

export class Bytes {
  protected array: Uint8Array<ArrayBuffer>
  length = 0

  constructor(capacity: number) {
    this.array = new Uint8Array(capacity)
  }

  contents(): Uint8Array<ArrayBuffer> {
    return this.array.subarray(0, this.length)
  }

  at(place: number): number {
    return this.array[place]
  }

  /** Makes room for `count` more bytes, and gives the array that has it. */
  protected reserve(count: number): Uint8Array {
    if (this.length + count <= this.array.length) return this.array
    const larger = new Uint8Array(2 * (this.length + count))
    larger.set(this.array)
    return (this.array = larger)
  }

  byte(value: number): void {
    this.reserve(1)[this.length++] = value
  }

  append(bytes: ArrayLike<number>): void {
    this.reserve(bytes.length).set(bytes, this.length)
    this.length += bytes.length
  }

  unsigned(value: number): void {
    const array = this.reserve(MOST_NUMBER_BYTES)
    for (value >>>= 0; value > 0x7f; value >>>= 7) array[this.length++] = value | 0x80
    array[this.length++] = value
  }

  /** A 64-bit integer by its two words. */
  signed(low: number, high = low >> 31): void {
    const array = this.reserve(MOST_NUMBER_BYTES)
    while (high !== low >> 31 || low < -0x40 || low >= 0x40) {
      array[this.length++] = low | 0x80
      low = (low >>> 7) | (high << 25)
      high >>= 7
    }
    array[this.length++] = low & 0x7f
  }

  word(value: number): void {
    const array = this.reserve(4)
    for (let shift = 0; shift < 32; shift += 8) array[this.length++] = value >>> shift
  }

  /** Leaves room for a number, and gives the place that `fill` needs. */
  blank(): number {
    this.reserve(BLANK_BYTES)
    return (this.length += BLANK_BYTES) - BLANK_BYTES
  }

  fill(at: number, value: number): void {
    const { array } = this
    array[at] = value | 0x80
    array[at + 1] = (value >> 7) | 0x80
    array[at + 2] = (value >> 14) | 0x80
    array[at + 3] = value >> 21
  }

  /** Fills a blank with the number of bytes that have been written after it. */
  fillSize(at: number): void {
    this.fill(at, this.length - at - BLANK_BYTES)
  }
}
