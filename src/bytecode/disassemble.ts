/** Bytecode as text for people. */
import { declarationOf } from './host-types.js'
import {
  calleeOf,
  CONSTANT,
  decodeProcedure,
  describeCallMap,
  FRAME_ADDRESS,
  IMMEDIATE,
  modeOf,
  NONE,
  payloadOf,
  placementOf,
  type Instruction,
} from './instructions.js'
import { isValueKind, type OperandKind } from './opcodes.js'
import {
  FAULT_KINDS,
  GLOBALS_START,
  HEADER,
  HEADER_SIZE,
  siteAt,
  type BytecodeProgram,
  type Procedure,
  type RegisterType,
} from './program.js'
import { printable } from './text.js'

const COMMENT_COLUMN = 64
const MAX_SHOWN_BYTES = 40

export function disassemble(program: BytecodeProgram): string {
  const lines: string[] = []
  for (const procedure of program.procedures) listProcedure(program, procedure, lines)
  for (const { name, entries } of program.tables) {
    lines.push(`table ${name}`)
    entries.forEach((entry, index) => entry !== NONE && lines.push(`  ${index}: ${program.procedures[entry].name}`))
    lines.push('')
  }
  for (const foreign of program.foreigns) {
    const { parameters, result } = declarationOf(program, foreign)
    const declared = parameters.map(({ type, name }) => `${type} ${name}`).join(', ')
    lines.push(`${foreign.reentrant ? '#reentrant ' : ''}extern ${result} ${foreign.name}(${declared})`)
  }
  lines.push(`${program.globalsSize} bytes of globals, ${program.data.length} bytes of static data`, '')
  return lines.map(printable).join('\n')
}

function listProcedure(program: BytecodeProgram, procedure: Procedure, lines: string[]): void {
  const { name, parameters, result, registers, memory } = procedure
  const signature = `${name}(${parameters.map((type, index) => `${type} r${index}`).join(', ')})`
  lines.push(`procedure ${signature}${result ? ` → ${result}` : ''}`)
  lines.push(
    `  ; ${describeSite(program, procedure.site)}, ${registers.length} register${registers.length === 1 ? '' : 's'}, ${memory} bytes of frame memory`,
  )
  for (const { callee, site, map } of procedure.inlinedCalls) {
    const text = describeCallMap(program.callMaps[map])
    lines.push(`  ; inlined call of ${callee} at ${describeSite(program, site)}${text && `: ${text}`}`)
  }
  let shown = ''
  for (const instruction of decodeProcedure(program, procedure)) {
    const site = describeSite(program, siteAt(program, instruction.position))
    if (site !== shown) lines.push(`  ; ${(shown = site)}`)
    const text = `${String(instruction.position).padStart(8)}  ${describeInstruction(program, instruction)}`
    const comment = commentOn(program, instruction)
    lines.push(comment ? `${text.padEnd(COMMENT_COLUMN)} ; ${comment}` : text)
  }
  lines.push('')
}

function describeSite({ sites }: BytecodeProgram, index: number): string {
  const { path, line, procedure, inlinedAt } = sites[index]
  return `${path}:${line}${inlinedAt === undefined ? '' : ` in ${procedure}`}`
}

function describeInstruction(program: BytecodeProgram, instruction: Instruction): string {
  const { opcode, result, operands, list } = instruction
  const parts = opcode.operands.flatMap((kind, index) => describeOperand(program, kind, operands[index]) ?? [])
  let text = parts.join(', ').replaceAll(', +', '+').replaceAll('+-', '-')
  if (opcode.list === 'targets') text += `, [${list.map((target) => `@${target}`).join(', ')}]`
  if (opcode.list === 'arguments') {
    const { parameters } = calleeOf(program, instruction)
    const placement = operands[0] === NONE ? [...list.keys()] : placementOf(program.callMaps[operands[0]], list.length)!
    text += ` (${list.map((value, index) => describeValue(program, parameters[placement[index]], value)).join(', ')})`
  }
  return `${opcode.name.padEnd(22)} ${result === NONE ? '' : `r${result} ← `}${text}`.trimEnd()
}

function describeOperand(program: BytecodeProgram, kind: OperandKind, word: number): string | undefined {
  switch (kind) {
    case 'i32':
    case 'i64':
    case 'f32':
    case 'f64':
      return describeValue(program, kind, word)
    case 'offset':
      return word === 0 ? undefined : `+${word}`
    case 'size':
    case 'number':
      return String(word)
    case 'target':
      return `@${word}`
    case 'heapType':
      return program.heapTypes[word].name
    case 'procedure':
      return program.procedures[word].name
    case 'table':
      return program.tables[word].name
    case 'foreign':
      return program.foreigns[word].name
    case 'faultKind':
      return FAULT_KINDS[word]
    case 'callMap':
      return undefined
  }
}

function describeValue({ constants }: BytecodeProgram, type: RegisterType, value: number): string {
  const payload = payloadOf(value)
  switch (modeOf(value)) {
    case IMMEDIATE:
      return String(payload)
    case FRAME_ADDRESS:
      return `frame+${payload}`
    case CONSTANT: {
      const bits = new DataView(constants.buffer, constants.byteOffset + 8 * payload, 8)
      if (type === 'i32') return String(bits.getInt32(0, true))
      if (type === 'i64') return String(bits.getBigInt64(0, true))
      const number = type === 'f32' ? bits.getFloat32(0, true) : bits.getFloat64(0, true)
      return Object.is(number, -0) ? '-0.0' : String(number).replace(/^-?\d+$/, '$&.0')
    }
    default:
      return `r${payload}`
  }
}

/** A call's map, and the texts that its operands seem to point to. */
function commentOn(program: BytecodeProgram, { opcode, operands, list }: Instruction): string {
  const isCall = opcode.result === 'call'
  const map = isCall && operands[0] !== NONE ? describeCallMap(program.callMaps[operands[0]]) : ''
  const values = isCall ? list : operands.filter((_, index) => isValueKind(opcode.operands[index]))
  const texts = values.map((value) => (modeOf(value) === IMMEDIATE ? textAt(program, payloadOf(value)) : ''))
  return [map, ...texts].filter((part) => part !== '').join('  ')
}

function textAt({ data, globalsSize }: BytecodeProgram, address: number): string {
  const offset = address - GLOBALS_START - globalsSize
  if (offset < HEADER_SIZE || offset > data.length || offset % 8 !== 0) return ''
  const word = (field: number) => new DataView(data.buffer, data.byteOffset).getInt32(offset + field, true)
  const length = word(HEADER.length)
  if (word(HEADER.owners) !== 2 || word(HEADER.capacity) !== length || length <= 0) return ''
  const bytes = data.subarray(offset, offset + Math.min(length, MAX_SHOWN_BYTES))
  // In an array of wider elements, bytes would follow where a string has padding.
  if (bytes.includes(0) || data.subarray(offset + length, (offset + length + 7) & ~7).some(Boolean)) return ''
  return JSON.stringify(new TextDecoder().decode(bytes)) + (length > MAX_SHOWN_BYTES ? '…' : '')
}
