/** How instructions are laid out in words, and how a call's arguments find their parameters. */
import { isValueKind, opcodeNumbered, type Opcode } from './opcodes.js'
import { FOREIGN_TYPES, type BytecodeProgram, type CallMap, type Procedure, type Signature } from './program.js'

/** A value operand has one of these modes in its low two bits, and a signed payload in the other thirty. */
export const REGISTER = 0
/** An `i32` that is its own payload. */
export const IMMEDIATE = 1
/** An index into the program's constants. */
export const CONSTANT = 2
/** The address of a byte of the frame's memory. */
export const FRAME_ADDRESS = 3

export const encodeValue = (mode: number, payload: number): number => (payload << 2) | mode
export const modeOf = (value: number): number => value & 3
export const payloadOf = (value: number): number => value >> 2

/** As a result: none is kept. As a call map: the arguments are in the parameters' order. */
export const NONE = -1

export interface Instruction {
  position: number
  /** The position of the instruction after it. */
  next: number
  opcode: Opcode
  /** A register's number, or NONE. */
  result: number
  operands: number[]
  list: number[]
}

const NO_LIST: number[] = []

/** The code must have been verified, or come from the compiler. */
export function decodeAt(code: Int32Array, position: number): Instruction {
  const opcode = opcodeNumbered(code[position])!
  let next = position + 1
  const result = opcode.result ? code[next++] : NONE
  // Growing an empty array would reserve room for 17 numbers.
  const count = opcode.operands.length
  const operands = new Array<number>(count)
  for (let index = 0; index < count; index++) operands[index] = code[next++]
  const list = opcode.list ? new Array<number>(code[next++]) : NO_LIST
  for (let index = 0; index < list.length; index++) list[index] = code[next++]
  return { position, next, opcode, result, operands, list }
}

export function decodeProcedure({ code }: BytecodeProgram, { start, end }: Procedure): Instruction[] {
  const instructions: Instruction[] = []
  for (let position = start; position < end;) {
    const instruction = decodeAt(code, position)
    instructions.push(instruction)
    position = instruction.next
  }
  return instructions
}

/** The position after the instruction at `position`, or -1 if there is no whole instruction before `end`. */
export function checkedNext(code: Int32Array, position: number, opcode: Opcode, end: number): number {
  const fixed = position + 1 + (opcode.result ? 1 : 0) + opcode.operands.length
  if (!opcode.list) return fixed <= end ? fixed : -1
  return fixed < end && code[fixed] >= 0 && fixed + code[fixed] < end ? fixed + code[fixed] + 1 : -1
}

/** Every position that the instruction can jump to. */
export function targetsOf({ opcode, operands, list }: Instruction): number[] {
  if (opcode.targetIndex < 0) return NO_LIST
  return opcode.list ? [...list, operands[opcode.targetIndex]] : [operands[opcode.targetIndex]]
}

export function forEachRegisterRead({ opcode, operands, list }: Instruction, visit: (register: number) => void): void {
  for (let index = 0; index < operands.length; index++) {
    if (isValueKind(opcode.operands[index]) && modeOf(operands[index]) === REGISTER) visit(payloadOf(operands[index]))
  }
  if (opcode.list === 'arguments') for (const value of list) if (modeOf(value) === REGISTER) visit(payloadOf(value))
}

export function calleeOf(program: BytecodeProgram, { opcode, operands }: Instruction): Signature & { name: string } {
  if (opcode.family === 'call') return program.procedures[operands[1]]
  if (opcode.family === 'callTable') return program.tables[operands[1]]
  const { name, parameters, result } = program.foreigns[operands[1]]
  return {
    name,
    parameters: parameters.map(({ type }) => FOREIGN_TYPES[type]),
    result: result && FOREIGN_TYPES[result],
  }
}

/**
 * The parameter that each of a call's `count` arguments goes to. A call lists the hidden arguments, the written ones
 * as they were written, the defaults, and then any that the map leaves out, such as an empty rest parameter.
 * Gives nothing if the map does not fit.
 */
export function placementOf(map: CallMap, count: number): number[] | undefined {
  // A map may be long and serve many calls.
  const known = placements.get(map)
  if (known?.length === count) return known
  const placement = findPlacement(map, count)
  if (placement) placements.set(map, placement)
  return placement
}

const placements = new WeakMap<CallMap, number[]>()

function findPlacement({ hidden, written, defaulted }: CallMap, count: number): number[] | undefined {
  if (hidden > count) return undefined
  const placement = new Set<number>()
  for (let parameter = 0; parameter < hidden; parameter++) placement.add(parameter)
  for (const { slot } of written) placement.add(hidden + slot)
  const given = placement.size
  for (const { slot } of defaulted) placement.add(hidden + slot)
  if (placement.size !== given + defaulted.length) return undefined
  for (let parameter = hidden; parameter < count; parameter++) placement.add(parameter)
  return placement.size === count ? [...placement] : undefined
}

/** A call's arguments, placed by its map into the order of the callee's parameters. */
export function placedArguments({ callMaps }: BytecodeProgram, { operands, list }: Instruction): number[] {
  if (operands[0] === NONE) return list
  const placed = list.slice()
  placementOf(callMaps[operands[0]], list.length)!.forEach((parameter, index) => (placed[parameter] = list[index]))
  return placed
}

/** Such as `#1 → slot 0, width → slot 2, y ← default`. A positional argument is shown by its place in the call. */
export function describeCallMap({ written, defaulted }: CallMap): string {
  return [
    ...written.map(({ label, slot }, index) => `${label ?? `#${index + 1}`} → slot ${slot}`),
    ...defaulted.map(({ label }) => `${label} ← default`),
  ].join(', ')
}
