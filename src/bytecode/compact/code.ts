/** The procedures and their instructions. Each word takes only the bits that its kind of operand needs. */
import {
  CONSTANT,
  decodeAt,
  decodeProcedure,
  encodeValue,
  FRAME_ADDRESS,
  IMMEDIATE,
  modeOf,
  payloadOf,
  REGISTER,
} from '../instructions.js'
import { opcodeOfFile } from '../opcode-names.js'
import { isValueKind, type Opcode, type OperandKind } from '../opcodes.js'
import {
  BytecodeError,
  GLOBALS_START,
  HEADER_SIZE,
  REGISTER_TYPES,
  type BytecodeProgram,
  type Procedure,
  type RegisterType,
} from '../program.js'
import { widthOfIndex, type BitReader, type BitWriter } from './bits.js'
import type { BodyReader, BodyWriter } from './texts.js'

/** The order of the Exp-Golomb code for each kind of number. */
const ORDERS = {
  opcode: 2,
  immediate: 1,
  address: 9,
  constant: 3,
  frame: 4,
  offset: 3,
  target: 4,
  procedure: 4,
  callMap: 2,
  other: 2,
  words: 6,
}

/** What follows the 0 bit of a value that is no register. An address is an immediate of `GLOBALS_START` or more. */
const FORMS = { immediate: 0, address: 1, constant: 2, frame: 3 }

/** The commonest come first, and get the shortest codes. */
function opcodesByUse({ code }: BytecodeProgram): Opcode[] {
  const uses = new Map<Opcode, number>()
  for (let position = 0; position < code.length;) {
    const { opcode, next } = decodeAt(code, position)
    uses.set(opcode, (uses.get(opcode) ?? 0) + 1)
    position = next
  }
  return [...uses.keys()].sort((a, b) => uses.get(b)! - uses.get(a)!)
}

/** `maps` gives the index in the file of each of the program's call maps. */
export function writeCode(out: BodyWriter, program: BytecodeProgram, maps: number[]): void {
  const opcodes = opcodesByUse(program)
  const ranks = new Map(opcodes.map((opcode, rank) => [opcode, rank]))
  out.list(opcodes, ({ family, variant }) => {
    out.text(family)
    out.text(variant)
  })
  out.count(program.code.length, ORDERS.words)
  out.list(program.procedures, (procedure, index) => {
    writeHead(out, procedure, program.procedures[index - 1]?.site ?? 0, maps)
    const width = widthOfIndex(procedure.registers.length)
    for (const { position, opcode, result, operands, list } of decodeProcedure(program, procedure)) {
      const write = (kind: OperandKind, word: number) => {
        if (isValueKind(kind)) writeValue(out, word, width)
        else if (kind === 'target') out.signed(word - position, ORDERS.target)
        else if (kind === 'offset') out.count((word + HEADER_SIZE) >>> 0, ORDERS.offset)
        else if (kind === 'callMap') out.count((maps[word] ?? word) + 1, ORDERS.callMap)
        else if (kind === 'procedure') out.signed(word - index, ORDERS.procedure)
        else out.signed(word, ORDERS.other)
      }
      out.count(ranks.get(opcode)!, ORDERS.opcode)
      if (opcode.result === 'call') out.flag(result >= 0)
      if (opcode.result && result >= 0) out.bits(result, width)
      opcode.operands.forEach((kind, place) => write(kind, operands[place]))
      if (opcode.list) out.list(list, (word) => write(opcode.list === 'targets' ? 'target' : 'i32', word))
    }
  })
}

export function readCode(input: BodyReader): Pick<BytecodeProgram, 'code' | 'procedures'> {
  const opcodes = input.list(() => opcodeOfFile([input.text(), input.text()].filter(Boolean).join('.')))
  const code = new Int32Array(input.length(ORDERS.words))
  let last: Procedure | undefined
  const procedures = input.list((index) => {
    last = readHead(input, last?.site ?? 0, last?.end ?? 0)
    readInstructions(input, code, last, index, opcodes)
    return last
  })
  return { code, procedures }
}

function writeHead(out: BodyWriter, procedure: Procedure, lastSite: number, maps: number[]): void {
  const { name, site, parameters, result, start, end, registers, memory, inlinedCalls } = procedure
  out.text(name)
  out.signed(site - lastSite, ORDERS.other)
  out.list(registers, (type) => out.count(REGISTER_TYPES.indexOf(type)))
  out.count(parameters.length)
  out.count(result ? REGISTER_TYPES.indexOf(result) + 1 : 0)
  out.count(memory / 8)
  out.count(end - start, ORDERS.words)
  out.list(inlinedCalls, (call) => {
    out.text(call.callee)
    out.signed(call.site - site, ORDERS.other)
    out.count(maps[call.map], ORDERS.callMap)
  })
}

function typeNumbered(number: number): RegisterType {
  if (number >= REGISTER_TYPES.length) throw new BytecodeError('a type is unknown: the file may be from a newer xxvm')
  return REGISTER_TYPES[number]
}

function readHead(input: BodyReader, lastSite: number, start: number): Procedure {
  const name = input.text()
  const site = lastSite + input.signed(ORDERS.other)
  const registers = input.list(() => typeNumbered(input.count()))
  const parameters = registers.slice(0, input.count())
  const resultNumber = input.count()
  const result = resultNumber === 0 ? undefined : typeNumbered(resultNumber - 1)
  const memory = 8 * input.count()
  const end = start + input.length(ORDERS.words)
  const inlinedCalls = input.list(() => ({
    callee: input.text(),
    site: site + input.signed(ORDERS.other),
    map: input.count(ORDERS.callMap),
  }))
  return { name, site, parameters, result, start, end, registers, memory, inlinedCalls }
}

/** Words that fall outside `code` are dropped, and the verifier then refuses the procedure. */
function readInstructions(input: BitReader, code: Int32Array, procedure: Procedure, index: number, opcodes: Opcode[]) {
  const width = widthOfIndex(procedure.registers.length)
  for (let at = procedure.start; at < procedure.end;) {
    const position = at
    const opcode = opcodes[input.count(ORDERS.opcode)]
    if (!opcode) throw new BytecodeError(`word ${position} of the code is no opcode`)
    const { result, operands, list } = opcode
    code[at++] = opcode.number
    if (result) code[at++] = result !== 'call' || input.flag() ? input.bits(width) : -1
    for (let place = 0; place < operands.length; place++) {
      const kind = operands[place]
      if (isValueKind(kind)) code[at++] = readValue(input, width)
      else if (kind === 'target') code[at++] = position + input.signed(ORDERS.target)
      else if (kind === 'offset') code[at++] = input.count(ORDERS.offset) - HEADER_SIZE
      else if (kind === 'callMap') code[at++] = input.count(ORDERS.callMap) - 1
      else if (kind === 'procedure') code[at++] = index + input.signed(ORDERS.procedure)
      else code[at++] = input.signed(ORDERS.other)
    }
    for (let left = list ? (code[at++] = input.length()) : 0; left > 0; left--) {
      code[at++] = list === 'targets' ? position + input.signed(ORDERS.target) : readValue(input, width)
    }
  }
}

function writeValue(out: BitWriter, value: number, width: number): void {
  const mode = modeOf(value)
  const payload = payloadOf(value)
  out.flag(mode === REGISTER)
  if (mode === REGISTER) return out.bits(payload, width)
  const integerForm = payload < GLOBALS_START ? 'immediate' : 'address'
  const form = mode === CONSTANT ? 'constant' : mode === FRAME_ADDRESS ? 'frame' : integerForm
  out.bits(FORMS[form], 2)
  if (form === 'immediate') out.signed(payload, ORDERS.immediate)
  else out.count(form === 'address' ? payload - GLOBALS_START : payload >>> 0, ORDERS[form])
}

function readValue(input: BitReader, width: number): number {
  if (input.bits(1) === 1) return encodeValue(REGISTER, input.bits(width))
  switch (input.bits(2)) {
    case FORMS.immediate:
      return encodeValue(IMMEDIATE, input.signed(ORDERS.immediate))
    case FORMS.address:
      return encodeValue(IMMEDIATE, GLOBALS_START + input.count(ORDERS.address))
    case FORMS.constant:
      return encodeValue(CONSTANT, input.count(ORDERS.constant))
    default:
      return encodeValue(FRAME_ADDRESS, input.count(ORDERS.frame))
  }
}
