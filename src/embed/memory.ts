/** Copies values into and out of an instance's memory. */
import { MAX_DEPTH } from '../bytecode/host-types.js'
import { HEADER, type HostType } from '../bytecode/program.js'
import { decodeUtf8, encodeUtf8 } from '../portable/text.js'
import { newBuffer } from '../vm/heap.js'
import type { Machine } from '../vm/machine.js'
import { BytecodeError } from './errors.js'
import type { Value } from './types.js'
import { isNumber, TYPED_ARRAYS, type Types } from './values.js'
import { fieldIn, leaveUnused, tagOf } from './variants.js'

export interface Memory extends Types {
  machine: Machine
}

type ListType = Extract<HostType, { kind: 'array' | 'fixed' }>

const LITTLE_ENDIAN = true

/** `value` has passed `findMisfit`, and what is at `at` owns nothing. Throws the VM's `Stop` if the heap is full. */
export function writeValue(memory: Memory, index: number, at: number, value: unknown): void {
  const type = memory.hostTypes[index]
  const { view } = memory.machine
  switch (type.kind) {
    case 'int':
    case 'uint':
      return view.setInt32(at, Number(value), LITTLE_ENDIAN)
    case 'double':
      return view.setFloat64(at, value as number, LITTLE_ENDIAN)
    case 'bool':
    case 'byte':
    case 'ubyte':
      return view.setInt8(at, Number(value))
    case 'short':
    case 'ushort':
      return view.setInt16(at, Number(value), LITTLE_ENDIAN)
    case 'long':
    case 'ulong':
      return view.setBigInt64(at, BigInt(value as number | bigint), LITTLE_ENDIAN)
    case 'float':
      return view.setFloat32(at, value as number, LITTLE_ENDIAN)
    case 'char':
      return view.setInt32(at, (value as string).codePointAt(0)!, LITTLE_ENDIAN)
    case 'enum':
      return view.setInt32(at, type.members.find(({ name }) => name === value)!.value, LITTLE_ENDIAN)
    case 'handle':
      return view.setInt32(at, memory.handles.passBack(value), LITTLE_ENDIAN)
    case 'string':
      return writeString(memory.machine, at, value as string)
    case 'array':
    case 'fixed':
      return writeList(memory, type, at, value as ArrayLike<unknown>)
    case 'variants': {
      const tag = tagOf(type, value)
      memory.machine.bytes.fill(0, at, at + type.size)
      // An empty optional owns its blank value, and an enum owns nothing in its unused fields.
      if (!type.isOptional || tag === 0) leaveUnused(memory, index, at, type.empty, type.isOptional ? 1 : 0)
      if (type.isOptional) view.setInt8(at, tag)
      else view.setInt32(at, tag, LITTLE_ENDIAN)
      for (const field of type.members[tag].fields)
        writeValue(memory, field.type, at + field.offset, fieldIn(type, value, field.name))
      return
    }
    case 'object':
      if (type.classNumber !== undefined) view.setInt32(at, type.classNumber, LITTLE_ENDIAN)
      for (const field of type.fields) {
        writeValue(memory, field.type, at + field.offset, (value as Record<string, unknown>)[field.name])
      }
  }
}

/** Stores at `at`, and gives, a buffer whose elements are still to be written. */
function storeBuffer(machine: Machine, at: number, heapType: number, length: number): number {
  const buffer = newBuffer(machine, heapType, length < 2 ** 31 ? length : -1)
  machine.words[(buffer + HEADER.length) >> 2] = length
  machine.view.setInt32(at, buffer, LITTLE_ENDIAN)
  return buffer
}

function writeString(machine: Machine, at: number, text: string): void {
  const bytes = encodeUtf8(text)
  const buffer = storeBuffer(machine, at, machine.program.bytesType, bytes.length)
  machine.bytes.set(bytes, buffer)
}

function writeList(memory: Memory, type: ListType, at: number, list: ArrayLike<unknown>): void {
  const { machine } = memory
  const { length } = list
  const { element, elementSize } = type
  const { kind } = memory.hostTypes[element]
  const start = type.kind === 'array' ? storeBuffer(machine, at, type.heapType, length) : at
  // An array of integers may hold bigints, which a typed array of numbers refuses.
  if (isNumber(kind) && (kind === 'double' || kind === 'float' || list instanceof TYPED_ARRAYS[kind])) {
    const { buffer, byteOffset } = machine.bytes
    return new TYPED_ARRAYS[kind](buffer as ArrayBuffer, byteOffset + start, length).set(list as ArrayLike<number>)
  }
  // The bytes between an object's fields must be zero.
  if (kind === 'object' || kind === 'fixed') machine.bytes.fill(0, start, start + length * elementSize)
  for (let each = 0; each < length; each++) writeValue(memory, element, start + each * elementSize, list[each])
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
const COST = { slot: 8, object: 48, handle: 400 }

interface Reading {
  memory: Memory
  bytesLeft: number
}

class TooLarge extends RangeError {}

function charge(reading: Reading, bytes: number): void {
  reading.bytesLeft -= bytes + COST.object
  if (reading.bytesLeft < 0) throw new TooLarge(`would take more than ${MAX_RESULT_BYTES >> 20} MiB`)
}

/** Gives a `RangeError` for a result that is too large to copy. */
export function readResult(memory: Memory, index: number, at: number, what = 'the result'): Value | RangeError {
  try {
    return readValue({ memory, bytesLeft: MAX_RESULT_BYTES }, index, at)
  } catch (error) {
    if (error instanceof TooLarge) return new RangeError(`${what} ${error.message}`)
    throw error instanceof RangeError ? new BytecodeError(`a result is damaged: ${error.message}`) : error
  }
}

function readValue(reading: Reading, index: number, at: number, depth = 0): Value {
  const { memory } = reading
  if (depth > MAX_DEPTH) throw new TooLarge(`is nested more than ${MAX_DEPTH} deep`)
  const { view } = memory.machine
  const type = memory.hostTypes[index]
  switch (type.kind) {
    case 'int':
      return view.getInt32(at, LITTLE_ENDIAN)
    case 'double':
      return view.getFloat64(at, LITTLE_ENDIAN)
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
    case 'uint':
      return view.getUint32(at, LITTLE_ENDIAN)
    case 'long':
      return view.getBigInt64(at, LITTLE_ENDIAN)
    case 'ulong':
      return view.getBigUint64(at, LITTLE_ENDIAN)
    case 'float':
      return view.getFloat32(at, LITTLE_ENDIAN)
    case 'char':
      return String.fromCodePoint(view.getUint32(at, LITTLE_ENDIAN))
    case 'enum': {
      const number = view.getInt32(at, LITTLE_ENDIAN)
      // An enum variable starts at zero, which need not be a member.
      return type.members.find(({ value }) => value === number)?.name ?? number
    }
    case 'handle':
      charge(reading, COST.handle)
      return memory.handles.receive(index, view.getInt32(at, LITTLE_ENDIAN))
    case 'string': {
      const { start, length } = bufferAt(memory, at, 1)
      charge(reading, length)
      return decodeUtf8(memory.machine.bytes, start, start + length)
    }
    case 'array':
    case 'fixed': {
      const { start, length } =
        type.kind === 'array' ? bufferAt(memory, at, type.elementSize) : { start: at, length: type.count }
      charge(reading, length * COST.slot)
      const list: Value[] = []
      for (let each = 0; each < length; each++) {
        list.push(readValue(reading, type.element, start + each * type.elementSize, depth + 1))
      }
      return list
    }
    case 'variants': {
      const member = type.members[type.isOptional ? view.getUint8(at) : view.getInt32(at, LITTLE_ENDIAN)]
      if (!member) throw new RangeError(`it is no member of ${type.name}`)
      const fields = member.fields.map(
        (field) => [field.name, readValue(reading, field.type, at + field.offset, depth + 1)] as const,
      )
      if (type.isOptional) return fields.length > 0 ? fields[0][1] : null
      charge(reading, (fields.length + 1) * COST.slot)
      return Object.fromEntries([['kind', member.name], ...fields])
    }
    case 'object':
      charge(reading, type.fields.length * COST.slot)
      return Object.fromEntries(
        type.fields.map((field) => [field.name, readValue(reading, field.type, at + field.offset, depth + 1)]),
      )
  }
}
