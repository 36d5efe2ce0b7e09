/** The `.xxb` file: a header, then the program as one MessagePack map. */
import { Packr } from 'msgpackr/pack'
import { Unpackr } from 'msgpackr/unpack'
import { checkedNext, decodeAt } from './instructions.js'
import { MAGIC } from './magic.js'
import { opcodeNamed } from './opcodes.js'
import { BytecodeError, type BytecodeProgram, type Site } from './program.js'
import { checkPlainMessagePack, readContents, type Contents } from './schema.js'
import { verifyProgram } from './verify.js'

export const FORMAT_VERSION = 1

const VERSION_AT = 8
const LENGTH_AT = 12
const CHECKSUM_AT = 16
const HEADER_LENGTH = 20

/** The words of a site: its path, line, procedure, whether it is the library's, and where it was inlined or -1. */
const SITE_WORDS = 5

export function encodeProgram(program: BytecodeProgram): Uint8Array {
  const opcodes = new Map<string, number>()
  const code = program.code.slice()
  for (let position = 0; position < code.length;) {
    const { opcode, next } = decodeAt(program.code, position)
    code[position] = intern(opcodes, opcode.name)
    position = next
  }
  const texts = new Map<string, number>()
  const sites = program.sites.flatMap(({ path, line, procedure, library, inlinedAt = -1 }) => [
    intern(texts, path),
    line,
    intern(texts, procedure),
    library ? 1 : 0,
    inlinedAt,
  ])
  const contents: Contents = {
    ...program,
    opcodes: [...opcodes.keys()],
    code: bytesOf(code),
    constants: bytesOf(program.constants),
    positions: bytesOf(program.positions),
    texts: [...texts.keys()],
    sites: bytesOf(new Int32Array(sites)),
  }
  // Reading drops absent fields, which MessagePack has no standard way to write.
  return sealFile(new Packr({ useRecords: false, variableMapSize: true }).pack(readContents(contents)))
}

/** Puts the header before a body. */
export function sealFile(body: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(HEADER_LENGTH + body.length)
  const header = new DataView(bytes.buffer)
  bytes.set(MAGIC)
  header.setUint32(VERSION_AT, FORMAT_VERSION, true)
  header.setUint32(LENGTH_AT, body.length, true)
  header.setUint32(CHECKSUM_AT, crc32(body), true)
  bytes.set(body, HEADER_LENGTH)
  return bytes
}

/** Gives a verified program, or throws a BytecodeError. */
export function decodeProgram(bytes: Uint8Array): BytecodeProgram {
  const body = openFile(bytes)
  checkPlainMessagePack(body)
  const { opcodes, texts, ...contents } = readContents(new Unpackr({ useRecords: false }).unpack(body))
  const program: BytecodeProgram = {
    ...contents,
    code: renumberOpcodes(wordsOf(contents.code, 1, 'code'), opcodes),
    constants: wordsOf(contents.constants, 2, 'constants'),
    positions: wordsOf(contents.positions, 2, 'positions'),
    sites: readSites(wordsOf(contents.sites, SITE_WORDS, 'sites'), texts),
    data: new Uint8Array(contents.data),
  }
  verifyProgram(program)
  return program
}

/** Checks the header, and gives the body. */
export function openFile(bytes: Uint8Array): Uint8Array {
  if (MAGIC.some((byte, index) => index < bytes.length && bytes[index] !== byte)) {
    throw new BytecodeError('the file does not start as a bytecode file does')
  }
  if (bytes.length < HEADER_LENGTH) throw new BytecodeError('the file is truncated: its header is incomplete')
  const header = new DataView(bytes.buffer, bytes.byteOffset, HEADER_LENGTH)
  const version = header.getUint32(VERSION_AT, true)
  if (version > FORMAT_VERSION) {
    throw new BytecodeError(
      `the file is from a newer xxvm: its version is ${version}, and this one reads ${FORMAT_VERSION}`,
    )
  }
  if (version === 0) throw new BytecodeError('the file is damaged: there is no version 0')
  const length = HEADER_LENGTH + header.getUint32(LENGTH_AT, true)
  if (bytes.length !== length) {
    const cause = bytes.length < length ? 'truncated' : 'damaged'
    throw new BytecodeError(`the file is ${cause}: it has ${bytes.length} bytes, and its header says ${length}`)
  }
  const body = bytes.subarray(HEADER_LENGTH)
  if (crc32(body) !== header.getUint32(CHECKSUM_AT, true)) {
    throw new BytecodeError('the file is damaged: its checksum does not match')
  }
  return body
}

function intern(indices: Map<string, number>, text: string): number {
  return indices.get(text) ?? indices.set(text, indices.size).size - 1
}

function bytesOf(words: Int32Array): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset, words.byteLength)
}

function wordsOf(bytes: Uint8Array, wordsPerEntry: number, name: string): Int32Array {
  if (bytes.length % (4 * wordsPerEntry) !== 0) throw new BytecodeError(`${name} ends in the middle of an entry`)
  return new Int32Array(new Uint8Array(bytes).buffer)
}

/** Turns the file's own numbers for its opcodes into those of the table. */
function renumberOpcodes(code: Int32Array, names: string[]): Int32Array {
  const opcodes = names.map((name) => {
    const opcode = opcodeNamed(name)
    if (opcode) return opcode
    throw new BytecodeError(
      `the opcode ${JSON.stringify(name.slice(0, 40))} is unknown: the file may be from a newer xxvm`,
    )
  })
  for (let position = 0; position < code.length;) {
    const opcode = opcodes[code[position]]
    if (!opcode) throw new BytecodeError(`word ${position} of the code is no opcode`)
    code[position] = opcode.number
    position = checkedNext(code, position, opcode, code.length)
    if (position < 0) throw new BytecodeError('the code ends in the middle of an instruction')
  }
  return code
}

function readSites(words: Int32Array, texts: string[]): Site[] {
  const sites: Site[] = []
  for (let at = 0; at < words.length; at += SITE_WORDS) {
    const path = texts[words[at]]
    const procedure = texts[words[at + 2]]
    if (path === undefined || procedure === undefined)
      throw new BytecodeError('a site names a text that does not exist')
    const inlinedAt = words[at + 4] === -1 ? undefined : words[at + 4]
    sites.push({ path, line: words[at + 1], procedure, library: words[at + 3] !== 0, inlinedAt })
  }
  return sites
}

/** The CRC-32 of zip and PNG. */
function crc32(bytes: Uint8Array): number {
  const table = new Int32Array(256)
  for (let byte = 0; byte < 256; byte++) {
    let remainder = byte
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0)
    table[byte] = remainder
  }
  let crc = -1
  for (let index = 0; index < bytes.length; index++) crc = (crc >>> 8) ^ table[(crc ^ bytes[index]) & 255]
  return ~crc >>> 0
}
