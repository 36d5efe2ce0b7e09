/** The C types of the values that cross to C, as koffi describes them. */
import type { ForeignType, HostType } from '../bytecode/program.js'
import type { Koffi } from './koffi.js'

export type CType = Parameters<Koffi['sizeof']>[0]

export const POINTER = 'void *'

export const C_TYPES: Record<ForeignType | 'char' | 'enum', string> = {
  bool: 'bool',
  byte: 'int8_t',
  short: 'int16_t',
  int: 'int32_t',
  long: 'int64_t',
  ubyte: 'uint8_t',
  ushort: 'uint16_t',
  uint: 'uint32_t',
  ulong: 'uint64_t',
  float: 'float',
  double: 'double',
  char: 'int32_t',
  enum: 'int32_t',
  // koffi's own strings would turn bytes that are not UTF-8 into others.
  string: POINTER,
  address: POINTER,
}

/** The VM lays out numbers, and objects of numbers, as C does. So one description serves both sides. */
export function cTypeOf(koffi: Koffi, hostTypes: HostType[], index: number): CType {
  const type = hostTypes[index]
  const partOf = (part: number) => cTypeOf(koffi, hostTypes, part)
  switch (type.kind) {
    case 'object':
      if (type.isOpaque) return POINTER
      return koffi.struct(Object.fromEntries(type.fields.map((field, place) => [`field${place}`, partOf(field.type)])))
    case 'fixed':
      return koffi.array(partOf(type.element), type.count, 'Array')
    case 'array':
    case 'handle':
    case 'variants':
      return POINTER
    default:
      return C_TYPES[type.kind]
  }
}
