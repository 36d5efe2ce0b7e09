/** Text to bytes and back, with only what both Node and a browser have. */

/** The engine's coders cost more to call than a loop over this many characters does. */
const SHORT = 32

/** `String.fromCharCode` takes its characters as arguments, which have to fit on the stack. */
const MAX_ARGUMENTS = 8192

/** V8's strings end here. */
const MAX_STRING_LENGTH = 2 ** 29 - 24

let encoder: InstanceType<typeof TextEncoder> | undefined
let decoder: InstanceType<typeof TextDecoder> | undefined

export function isAscii(text: string): boolean {
  return !/[\x80-\uffff]/.test(text)
}

/** Half of a surrogate pair becomes U+FFFD. */
export function encodeUtf8(text: string): Uint8Array {
  return text.length <= SHORT && isAscii(text) ? encodeLatin1(text) : (encoder ??= new TextEncoder()).encode(text)
}

/** A byte-order mark is kept, what is not UTF-8 becomes U+FFFD, and a text too long for JavaScript is cut short. */
export function decodeUtf8(bytes: Uint8Array, start = 0, end = bytes.length): string {
  if (end - start <= SHORT) {
    let text = ''
    let at = start
    for (; at < end && bytes[at] < 0x80; at++) text += String.fromCharCode(bytes[at])
    if (at === end) return text
  }
  const part = bytes.subarray(start, Math.min(end, start + MAX_STRING_LENGTH))
  return (decoder ??= new TextDecoder('utf-8', { ignoreBOM: true })).decode(unshared(part))
}

/** A browser's `TextDecoder` refuses shared memory. */
export function unshared(bytes: Uint8Array): Uint8Array {
  return bytes.buffer instanceof ArrayBuffer ? bytes : new Uint8Array(bytes)
}

/** One byte for each character. */
export function encodeLatin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length)
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index)
  return bytes
}

/** One character for each byte, or for each UTF-16 code unit. */
export function textOfUnits(units: Uint8Array | Uint16Array): string {
  let text = ''
  for (let at = 0; at < units.length; at += MAX_ARGUMENTS) {
    text += Reflect.apply(String.fromCharCode, undefined, units.subarray(at, at + MAX_ARGUMENTS))
  }
  return text
}

/** The compiler keeps a XieXie string as a JavaScript string with one character for each byte of its UTF-8. */
export const bytesOfText = (text: string): string => (isAscii(text) ? text : textOfUnits(encodeUtf8(text)))

export const textOfBytes = (bytes: string): string => (isAscii(bytes) ? bytes : decodeUtf8(encodeLatin1(bytes)))

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0))
  let at = 0
  for (const piece of pieces) {
    joined.set(piece, at)
    at += piece.length
  }
  return joined
}
