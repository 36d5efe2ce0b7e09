/** The module of a whole program, packed into bytes that a later run of the same program can start from. */

export interface SavedCode {
  /** Everything but the program that the translation depends on. */
  settings: ArrayLike<number>
  /** Those that the module defines. */
  procedures: ArrayLike<number>
  /** The procedure in each slot of the table. */
  slots: ArrayLike<number>
  bytes: Uint8Array<ArrayBuffer>
  /** It is empty if V8 gave none. */
  machineCode: Uint8Array
}

/** The length of each of the five parts comes first. */
const PARTS = 5

export function packSavedCode({ settings, procedures, slots, bytes, machineCode }: SavedCode): Uint8Array {
  const lists = [settings, procedures, slots]
  const lengths = [...lists, bytes, machineCode].map(({ length }) => length)
  const words = new Int32Array(lengths.concat(...lists.map((list) => Array.from(list))))
  const packed = new Uint8Array(words.byteLength + bytes.length + machineCode.length)
  packed.set(new Uint8Array(words.buffer))
  packed.set(bytes, words.byteLength)
  packed.set(machineCode, words.byteLength + bytes.length)
  return packed
}

/** The bytes must be undamaged, and start at a multiple of 4. */
export function unpackSavedCode(packed: Uint8Array): SavedCode {
  const buffer = packed.buffer as ArrayBuffer
  let at = packed.byteOffset
  const words = (length: number) => new Int32Array(buffer, (at += 4 * length) - 4 * length, length)
  const bytes = (length: number) => new Uint8Array(buffer, (at += length) - length, length)
  const lengths = words(PARTS)
  return {
    settings: words(lengths[0]),
    procedures: words(lengths[1]),
    slots: words(lengths[2]),
    bytes: bytes(lengths[3]),
    machineCode: bytes(lengths[4]),
  }
}
