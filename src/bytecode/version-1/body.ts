/** The body of a version 1 file: one MessagePack map. Such files are only read. */
import { checkedNext } from '../instructions.js'
import { opcodeOfFile } from '../opcode-names.js'
import { BytecodeError, type BytecodeProgram, type Site } from '../program.js'
import { readDescriptions, readVersion1Fields } from '../schema.js'
import { unpack } from './message-pack.js'

/** The words of a site: its path, line, procedure, whether it is the library's, and where it was inlined or -1. */
const SITE_WORDS = 5

/** The program has yet to be verified. */
export function readVersion1Body(body: Uint8Array): BytecodeProgram {
  const fields = unpack(body)
  const { opcodes, code, constants, procedures, data, callMaps, texts, sites, positions } = readVersion1Fields(fields)
  return {
    ...readDescriptions(fields),
    code: renumberOpcodes(wordsOf(code, 1, 'code'), opcodes),
    constants: wordsOf(constants, 2, 'constants'),
    procedures,
    data: new Uint8Array(data),
    callMaps,
    sites: readSites(wordsOf(sites, SITE_WORDS, 'sites'), texts),
    positions: wordsOf(positions, 2, 'positions'),
  }
}

function wordsOf(bytes: Uint8Array, wordsPerEntry: number, name: string): Int32Array {
  if (bytes.length % (4 * wordsPerEntry) !== 0) throw new BytecodeError(`${name} ends in the middle of an entry`)
  return new Int32Array(new Uint8Array(bytes).buffer)
}

/** Turns the file's own numbers for its opcodes into those of the table. */
function renumberOpcodes(code: Int32Array, names: string[]): Int32Array {
  const opcodes = names.map(opcodeOfFile)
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
