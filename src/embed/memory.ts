/** Copies values into and out of an instance's memory. */
import { type BytecodeProgram, HEADER } from '../bytecode/program.js'
import type { Instance } from '../vm/index.js'
import { BytecodeError } from './errors.js'
import type { Value } from './types.js'
import { MAX_DEPTH } from './values.js'

export interface Memory {
  program: BytecodeProgram
  machine: Instance
  /** Gives a zeroed buffer, or throws. */
  allocate(heapType: number, length: number): number
}

const LITTLE_ENDIAN = true

/** `value` has passed `findMisfit`. */
export function writeValue(memory: Memory, index: number, at: number, value: unknown): void {
  const { program, machine } = memory
  const type = program.hostTypes[index]
  const store = (word: number): void => machine.view.setInt32(at, word, LITTLE_ENDIAN)
  switch (type.kind) {
    case 'bool':
    case 'byte':
    case 'ubyte':
      return machine.view.setInt8(at, Number(value))
    case 'short':
    case 'ushort':
      return machine.view.setInt16(at, Number(value), LITTLE_ENDIAN)
    case 'int':
    case 'uint':
      return store(Number(value))
    case 'long':
    case 'ulong':
      return machine.view.setBigInt64(at, BigInt(value as number | bigint), LITTLE_ENDIAN)
    case 'float':
      return machine.view.setFloat32(at, value as number, LITTLE_ENDIAN)
    case 'double':
      return machine.view.setFloat64(at, value as number, LITTLE_ENDIAN)
    case 'char':
      return store((value as string).codePointAt(0)!)
    case 'enum':
      return store(type.members.find(({ name }) => name === value)!.value)
    case 'string': {
      const bytes = Buffer.from(value as string)
      const pointer = memory.allocate(program.bytesType, bytes.length)
      machine.bytes.set(bytes, pointer)
      return store(pointer)
    }
    case 'array':
    case 'fixed': {
      const list = value as ArrayLike<unknown>
      const { length } = list
      const start = type.kind === 'array' ? memory.allocate(type.heapType, length) : at
      for (let each = 0; each < length; each++)
        writeValue(memory, type.element, start + each * type.elementSize, list[each])
      return type.kind === 'array' ? store(start) : undefined
    }
    case 'object':
      if (type.classNumber !== undefined) store(type.classNumber)
      for (const field of type.fields) {
        writeValue(memory, field.type, at + field.offset, (value as Record<string, unknown>)[field.name])
      }
  }
}

function bufferAt({ machine: { view } }: Memory, at: number, elementSize: number): { start: number; length: number } {
  const start = view.getUint32(at, LITTLE_ENDIAN)
  const inside = start >= -HEADER.length && start <= view.byteLength
  const length = inside ? view.getUint32(start + HEADER.length, LITTLE_ENDIAN) : Infinity
  if (start + length * Math.max(elementSize, 1) > view.byteLength)
    throw new BytecodeError('a result lies outside the memory')
  return { start, length }
}

/**
 * Arrays and strings are shared inside the VM and copied on the way out, so a small script could fill the host's heap,
 * which ends a Node process. A result is therefore charged roughly the bytes that it takes in JavaScript.
 */
const MAX_RESULT_BYTES = 256 << 20
const COST = { slot: 8, object: 48 }

interface Reading extends Memory {
  bytesLeft: number
}

class TooLarge extends RangeError {}

function charge(reading: Reading, bytes: number): void {
  reading.bytesLeft -= bytes + COST.object
  if (reading.bytesLeft < 0) throw new TooLarge(`the result would take more than ${MAX_RESULT_BYTES >> 20} MiB`)
}

/** Gives a `RangeError` for a result that is too large to copy. */
export function readResult(memory: Memory, index: number, at: number): Value | RangeError {
  try {
    return readValue({ ...memory, bytesLeft: MAX_RESULT_BYTES }, index, at)
  } catch (error) {
    if (error instanceof TooLarge) return error
    throw error instanceof RangeError ? new BytecodeError(`a result is damaged: ${error.message}`) : error
  }
}

function readValue(memory: Reading, index: number, at: number, depth = 0): Value {
  if (depth > MAX_DEPTH) throw new TooLarge(`the result is nested more than ${MAX_DEPTH} deep`)
  const { view } = memory.machine
  const type = memory.program.hostTypes[index]
  switch (type.kind) {
    case 'bool':
      return view.getUint8(at) !== 0
    case 'byte':
      return view.getInt8(at)
    case 'ubyte':
      return view.getUint8(at)
    case 'short':
      return view.getInt16(at, LITTLE_ENDIAN)
    case 'ushort':
      return view.getUint16(at, LITTLE_ENDIAN)
    case 'int':
      return view.getInt32(at, LITTLE_ENDIAN)
    case 'uint':
      return view.getUint32(at, LITTLE_ENDIAN)
    case 'long':
      return view.getBigInt64(at, LITTLE_ENDIAN)
    case 'ulong':
      return view.getBigUint64(at, LITTLE_ENDIAN)
    case 'float':
      return view.getFloat32(at, LITTLE_ENDIAN)
    case 'double':
      return view.getFloat64(at, LITTLE_ENDIAN)
    case 'char':
      return String.fromCodePoint(view.getUint32(at, LITTLE_ENDIAN))
    case 'enum': {
      const number = view.getInt32(at, LITTLE_ENDIAN)
      // An enum variable starts at zero, which need not be a member.
      return type.members.find(({ value }) => value === number)?.name ?? number
    }
    case 'string': {
      const { start, length } = bufferAt(memory, at, 1)
      charge(memory, length)
      return Buffer.from(view.buffer, view.byteOffset + start, length).toString()
    }
    case 'array':
    case 'fixed': {
      const { start, length } =
        type.kind === 'array' ? bufferAt(memory, at, type.elementSize) : { start: at, length: type.count }
      charge(memory, length * COST.slot)
      return Array.from({ length }, (_, each) =>
        readValue(memory, type.element, start + each * type.elementSize, depth + 1),
      )
    }
    case 'object':
      charge(memory, type.fields.length * COST.slot)
      return Object.fromEntries(
        type.fields.map((field) => [field.name, readValue(memory, field.type, at + field.offset, depth + 1)]),
      )
  }
}
