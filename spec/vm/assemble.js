// Builds small bytecode programs by hand, so that the VM can be tested without the compiler.
import { CONSTANT, encodeValue, FRAME_ADDRESS, IMMEDIATE, REGISTER } from '../../build/bytecode/instructions.js'
import { opcodeNamed } from '../../build/bytecode/opcodes.js'
import { verifyProgram } from '../../build/bytecode/verify.js'
import { createInstance } from '../../build/vm/index.js'
import { NODE_ENGINE } from '../../build/vm/node-engine.js'

export const register = (number) => encodeValue(REGISTER, number)
export const immediate = (value) => encodeValue(IMMEDIATE, value)
export const constant = (index) => encodeValue(CONSTANT, index)
export const frame = (offset) => encodeValue(FRAME_ADDRESS, offset)

/**
 * A procedure's `code` has instructions, as `[opcode, ...words]`, and labels, as strings; a word that is a string is a
 * label's position. The first procedure is the entry. Instruction `n` of the whole program is on line `n + 1`.
 */
export function assembleUnverified(procedures, parts = {}) {
  const code = []
  const sites = []
  const positions = []
  const listed = procedures.map(({ name = 'main', code: lines, ...rest }) => {
    const start = code.length
    const site = sites.length
    const labels = new Map()
    for (const line of lines) {
      if (typeof line === 'string') {
        labels.set(line, code.length)
        continue
      }
      positions.push(code.length, sites.length)
      sites.push({ path: 'test.xx', line: sites.length + 1, procedure: name, library: false })
      code.push(opcodeNamed(line[0]).number, ...line.slice(1))
    }
    for (let at = start; at < code.length; at++) if (typeof code[at] === 'string') code[at] = labels.get(code[at])
    const defaults = { parameters: [], result: 'i32', registers: [], memory: 0, inlinedCalls: [] }
    return { name, site, start, end: code.length, ...defaults, ...rest }
  })
  return {
    code: new Int32Array(code),
    constants: new Int32Array(0),
    procedures: listed,
    entry: 0,
    globalsSize: 64,
    data: new Uint8Array(0),
    heapTypes: [{ name: 'string', size: 1 }],
    bytesType: 0,
    tables: [],
    callMaps: [],
    sites,
    positions: new Int32Array(positions),
    trailSites: [],
    foreigns: [],
    hostTypes: [],
    exports: [],
    ...parts,
  }
}

export function assemble(procedures, parts) {
  const program = assembleUnverified(procedures, parts)
  verifyProgram(program)
  return program
}

export function instanceOf(program, options = {}) {
  const host = { streams: { write: () => 0, read: () => 0 }, engine: NODE_ENGINE }
  return createInstance(program, { host, jit: 'off', maxMemory: 1 << 24, ...options })
}
