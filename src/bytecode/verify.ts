/**
 * Checks that every index, register, jump and call of a program is in order. It cannot know what addresses the code
 * will compute: the VM keeps those inside its own memory.
 */
import {
  calleeOf,
  checkedNext,
  CONSTANT,
  decodeAt,
  FRAME_ADDRESS,
  modeOf,
  NONE,
  payloadOf,
  placementOf,
  REGISTER,
  targetsOf,
  type Instruction,
} from './instructions.js'
import { opcodeNumbered, type OperandKind } from './opcodes.js'
import {
  BytecodeError,
  FAULT_KINDS,
  HEADER_SIZE,
  MAX_FRAME_MEMORY,
  MAX_SIZE,
  type BytecodeProgram,
  type Callback,
  type Procedure,
  type RegisterType,
  type Signature,
} from './program.js'

/** A block's header has this many bits for its heap type. */
const MAX_HEAP_TYPES = 2 ** 21

/** The VM has room for this many arguments on their way to the host. */
const MAX_FOREIGN_PARAMETERS = 512

function check(holds: boolean, problem: string): asserts holds {
  if (!holds) throw new BytecodeError(problem)
}

function checkIndex(index: number, list: { length: number }, what: string): void {
  if (!(index >= 0 && index < list.length)) throw new BytecodeError(`${what} ${index} does not exist`)
}

const sameTypes = (a: RegisterType[], b: RegisterType[]) =>
  a.length === b.length && a.every((type, index) => type === b[index])

const fits = (procedure: Signature, { parameters, result }: Signature) =>
  procedure.result === result && sameTypes(procedure.parameters, parameters)

/** Throws a BytecodeError for the first problem. */
export function verifyProgram(program: BytecodeProgram): void {
  const { procedures, heapTypes } = program
  checkIndex(program.entry, procedures, 'the entry: procedure')
  check(
    fits(procedures[program.entry], { parameters: [], result: 'i32' }),
    'the entry must take nothing and give an i32',
  )
  check(program.globalsSize % 8 === 0, 'the size of the globals is no multiple of 8')
  check(heapTypes.length <= MAX_HEAP_TYPES, 'there are too many heap types')
  check(heapTypes[program.bytesType]?.size === 1, 'the heap type of strings must have elements of one byte')
  for (const { parameters, resultHostType } of program.foreigns) {
    check(parameters.length <= MAX_FOREIGN_PARAMETERS, 'a foreign procedure has too many parameters')
    for (const type of [...parameters.map(({ hostType }) => hostType), resultHostType]) {
      if (type !== undefined) checkIndex(type, program.hostTypes, 'host type')
    }
    for (const { callback } of parameters) if (callback) verifyCallback(program, callback)
  }
  verifySites(program)
  verifyExports(program)
  for (const table of program.tables) {
    for (const entry of table.entries) {
      if (entry === NONE) continue
      checkIndex(entry, procedures, 'in a table, procedure')
      check(fits(procedures[entry], table), `procedure ${entry} does not have the signature of its table`)
    }
  }
  const starts = new Uint8Array(program.code.length)
  let end = 0
  procedures.forEach((procedure, index) => {
    const inOrder = procedure.start === end && procedure.end > end && procedure.end <= program.code.length
    check(inOrder, `the code of procedure ${index} is not where it should be`)
    end = procedure.end
    verifyProcedure(program, procedure, index, starts)
  })
  check(end === program.code.length, 'some code belongs to no procedure')
}

function verifyCallback(
  { procedures, hostTypes }: BytecodeProgram,
  { enter, frameSize, parameters, result }: Callback,
): void {
  checkIndex(enter, procedures, 'procedure')
  check(procedures[enter].parameters.join() === 'i32', "a callback's procedure does not take a frame")
  for (const { hostType, offset } of result ? [...parameters, result] : parameters) {
    checkIndex(hostType, hostTypes, 'host type')
    check(offset < frameSize, "a callback's value is outside its frame")
  }
}

function verifySites({ sites, positions, trailSites, foreigns, procedures, callMaps }: BytecodeProgram): void {
  sites.forEach(({ inlinedAt }, index) => {
    check(
      inlinedAt === undefined || (inlinedAt >= 0 && inlinedAt < index),
      'a site is inlined at one that is not before it',
    )
  })
  check(positions[0] === 0, 'the first instruction has no site')
  for (let at = 0; at < positions.length; at += 2) {
    check(at === 0 || positions[at] > positions[at - 2], 'the positions of sites are out of order')
    checkIndex(positions[at + 1], sites, 'site')
  }
  for (const site of trailSites) checkIndex(site, sites, 'site')
  for (const { site } of foreigns) checkIndex(site, sites, 'site')
  for (const { site, inlinedCalls } of procedures) {
    checkIndex(site, sites, 'site')
    for (const call of inlinedCalls) {
      checkIndex(call.site, sites, 'site')
      checkIndex(call.map, callMaps, 'call map')
    }
  }
}

function verifyExports({ exports, hostTypes, heapTypes, procedures }: BytecodeProgram): void {
  for (const type of hostTypes) {
    if (type.kind === 'array' || type.kind === 'fixed') checkIndex(type.element, hostTypes, 'host type')
    if (type.kind === 'array')
      check(heapTypes[type.heapType]?.size === type.elementSize, 'an array has the wrong heap type')
    if (type.kind === 'object') for (const field of type.fields) checkIndex(field.type, hostTypes, 'host type')
    if (type.kind !== 'variants') continue
    const counts = type.members.map(({ fields }) => fields.length)
    check(!type.isOptional || counts.join() === '0,1', 'an optional has the wrong members')
    for (const { fields } of type.members) for (const field of fields) checkIndex(field.type, hostTypes, 'host type')
  }
  for (const { parameters, result, receiver, create, invoke, dispose } of exports) {
    for (const { type, labels, kind } of parameters) {
      checkIndex(type, hostTypes, 'host type')
      check(labels.length > 0, 'an exported parameter has no label')
      check(kind !== 'rest' || hostTypes[type].kind !== 'fixed', 'a rest parameter has a fixed size')
    }
    if (result) checkIndex(result.type, hostTypes, 'host type')
    if (receiver) check(hostTypes[receiver.type]?.kind === 'handle', "a method's receiver is no handle")
    for (const index of [create, invoke, dispose]) checkIndex(index, procedures, 'in an export, procedure')
    const takesFrame = (index: number) => sameTypes(procedures[index].parameters, ['i32'])
    const givesFrame = fits(procedures[create], { parameters: [], result: 'i32' })
    check(givesFrame && takesFrame(invoke) && takesFrame(dispose), "an export's procedures have the wrong signatures")
  }
}

function verifyProcedure(program: BytecodeProgram, procedure: Procedure, index: number, starts: Uint8Array): void {
  const { code } = program
  const { start, end, parameters, registers, memory } = procedure
  let position = start
  try {
    check(sameTypes(parameters, registers.slice(0, parameters.length)), 'its first registers are not its parameters')
    check(memory % 8 === 0 && memory <= MAX_FRAME_MEMORY, "the size of its frame's memory is not allowed")
    while (position < end) {
      const opcode = opcodeNumbered(code[position])
      check(opcode !== undefined, 'this is no opcode')
      const next = checkedNext(code, position, opcode, end)
      check(next >= 0, 'the procedure ends in the middle of this instruction')
      check(next < end || !opcode.continues, 'control runs off the end of the procedure')
      starts[position] = 1
      position = next
    }
    for (position = start; position < end;) {
      const instruction = decodeAt(code, position)
      for (const target of targetsOf(instruction)) {
        check(target >= start && target < end && starts[target] === 1, 'a jump goes to no instruction of the procedure')
        check(target > position || !instruction.opcode.list, 'a switch jumps backward')
      }
      verifyInstruction(program, procedure, instruction)
      position = instruction.next
    }
  } catch (error) {
    if (!(error instanceof BytecodeError)) throw error
    throw new BytecodeError(`procedure ${index}, word ${position}: ${error.message}`)
  }
}

function verifyInstruction(program: BytecodeProgram, procedure: Procedure, instruction: Instruction): void {
  const { opcode, result, operands, list } = instruction
  opcode.operands.forEach((kind, index) => verifyOperand(program, procedure, kind, operands[index]))
  if (opcode.family === 'return' || opcode.family === 'returnVoid') {
    check((procedure.result ?? '') === opcode.variant, 'it returns the wrong type')
  } else if (opcode.result === 'call') {
    const callee = calleeOf(program, instruction)
    check(list.length === callee.parameters.length, 'the call has the wrong number of arguments')
    const placement = operands[0] === NONE ? [...list.keys()] : placementOf(program.callMaps[operands[0]], list.length)
    check(placement !== undefined, "the call's map does not give each parameter one argument")
    list.forEach((value, index) => verifyValue(program, procedure, callee.parameters[placement[index]], value))
    check(result === NONE || callee.result !== undefined, 'the callee gives no result')
    if (result !== NONE) verifyRegister(procedure, callee.result!, result)
  } else if (opcode.result) {
    verifyRegister(procedure, opcode.result, result)
  }
}

function verifyOperand(program: BytecodeProgram, procedure: Procedure, kind: OperandKind, word: number): void {
  switch (kind) {
    case 'i32':
    case 'i64':
    case 'f32':
    case 'f64':
      return verifyValue(program, procedure, kind, word)
    case 'offset':
      return check(word >= -HEADER_SIZE && word <= MAX_SIZE, 'an offset is out of range')
    case 'size':
      return check(word >= 0, 'a size is negative')
    case 'heapType':
      return checkIndex(word, program.heapTypes, 'heap type')
    case 'procedure':
      return checkIndex(word, program.procedures, 'procedure')
    case 'table':
      return checkIndex(word, program.tables, 'table')
    case 'foreign':
      return checkIndex(word, program.foreigns, 'foreign procedure')
    case 'callMap':
      return word === NONE ? undefined : checkIndex(word, program.callMaps, 'call map')
    case 'faultKind':
      return checkIndex(word, FAULT_KINDS, 'kind of error')
    case 'number':
    case 'target':
      return
  }
}

function verifyValue({ constants }: BytecodeProgram, procedure: Procedure, type: RegisterType, value: number): void {
  const mode = modeOf(value)
  const payload = payloadOf(value)
  if (mode === REGISTER) return verifyRegister(procedure, type, payload)
  if (mode === CONSTANT) return checkIndex(payload, { length: constants.length / 2 }, 'constant')
  check(type === 'i32', 'only an i32 can be an immediate or an address')
  check(mode !== FRAME_ADDRESS || (payload >= 0 && payload < procedure.memory), 'an address lies outside the frame')
}

function verifyRegister({ registers }: Procedure, type: RegisterType, register: number): void {
  checkIndex(register, registers, 'register')
  if (registers[register] !== type)
    throw new BytecodeError(`register ${register} is ${registers[register]}, not ${type}`)
}
