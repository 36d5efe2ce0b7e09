/** From a file's bytes, as people save them, to its text. */
import { decodeUtf8, encodeUtf8, textOfBytes, textOfUnits } from '../portable/text.js'
import type { Diagnostic } from './diagnostic.js'
import type { SourceFile } from './source.js'

export const MAX_SOURCE_BYTES = 16 << 20

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be'

export interface Decoded {
  file: SourceFile
  diagnostics: Diagnostic[]
}

/** What Windows-1252 has at 0x80 to 0x9F. Elsewhere it agrees with Latin-1. */
const WINDOWS_1252 =
  '\u20ac\x81\u201a\u0192\u201e\u2026\u2020\u2021\u02c6\u2030\u0160\u2039\u0152\x8d\u017d\x8f' +
  '\x90\u2018\u2019\u201c\u201d\u2022\u2013\u2014\u02dc\u2122\u0161\u203a\u0153\x9d\u017e\u0178'

/** Over bytes read as Latin-1: a well-formed UTF-8 sequence, or else one captured byte that starts none. */
const SEQUENCE_OR_STRAY =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|([\x80-\xff])/g

const SAVE_AS_UTF8 = [{ message: 'save the file as UTF-8' }]

/** The encoding that the byte-order mark names, and the mark's length, which is 0 if there is none. */
function encodingOf(bytes: Uint8Array): { encoding: Encoding; markLength: number } {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return { encoding: 'utf-16le', markLength: 2 }
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return { encoding: 'utf-16be', markLength: 2 }
  return { encoding: 'utf-8', markLength: bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0 }
}

export function decodeSource(path: string, bytes: Uint8Array): Decoded {
  if (bytes.length > MAX_SOURCE_BYTES) {
    return refuse(path, `the file is too large: the limit for a source file is ${MAX_SOURCE_BYTES >> 20} MiB`)
  }
  const { encoding, markLength } = encodingOf(bytes)
  const body = bytes.subarray(markLength)
  if (encoding !== 'utf-8') return decodeUtf16(path, body, encoding)

  const text = decodeUtf8(body)
  const isUtf8 = !text.includes('\ufffd') || textOfUnits(encodeUtf8(text)) === textOfUnits(body)
  if (text.slice(0, 4).includes('\0') || (!isUtf8 && text.includes('\0'))) {
    return refuse(path, 'the file is not text, or is UTF-16 without a byte-order mark', SAVE_AS_UTF8)
  }
  return isUtf8 ? { file: { path, text, library: false }, diagnostics: [] } : decodeMixed(path, body)
}

function decodeUtf16(path: string, body: Uint8Array, encoding: Encoding): Decoded {
  if (body.length % 2 === 1) return refuse(path, 'the file is UTF-16, but ends in half a character', SAVE_AS_UTF8)
  const view = new DataView(body.buffer, body.byteOffset, body.length)
  const text = textOfUnits(
    new Uint16Array(body.length / 2).map((_, at) => view.getUint16(2 * at, encoding === 'utf-16le')),
  )
  if (text[0] === '\0') return refuse(path, 'the file is UTF-32, which is not supported', SAVE_AS_UTF8)
  return { file: { path, text, library: false }, diagnostics: [] }
}

function decodeMixed(path: string, body: Uint8Array): Decoded {
  let firstStray = -1
  const text = textOfUnits(body).replace(SEQUENCE_OR_STRAY, (bytes, stray: string | undefined, at: number) => {
    if (!stray) return textOfBytes(bytes)
    if (firstStray < 0) firstStray = at
    return WINDOWS_1252[stray.charCodeAt(0) - 0x80] ?? stray
  })
  const file = { path, text, library: false }
  const start = decodeUtf8(body, 0, firstStray).length
  const message = 'the file has bytes that are not UTF-8; they are read as Windows-1252'
  return {
    file,
    diagnostics: [{ severity: 'warning', span: { file, start, end: start + 1 }, message, help: SAVE_AS_UTF8 }],
  }
}

function refuse(path: string, message: string, help?: Diagnostic['help']): Decoded {
  const file = { path, text: '', library: false }
  return { file, diagnostics: [{ severity: 'error', span: { file, start: 0, end: 0 }, message, help }] }
}
