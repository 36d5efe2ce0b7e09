/** The shape of a file's body. What gets past here has the right types; `verify.ts` checks what it means. */
import {
  BytecodeError,
  FOREIGN_TYPES,
  MAX_SIZE,
  REGISTER_TYPES,
  type BytecodeProgram,
  type ForeignType,
  type HostType,
} from './program.js'

type Packed = 'code' | 'constants' | 'positions' | 'sites'

export type Contents = Omit<BytecodeProgram, Packed> &
  Record<Packed, Uint8Array> & { opcodes: string[]; texts: string[] }

/** Gives a copy of `value` that holds only what the shape names. `name` is the field that it is read from. */
type Reader<Value> = (value: unknown, name: string) => Value

const MAX_DEPTH = 16

function refuse(name: string, expected: string): never {
  throw new BytecodeError(`the field "${name}" must be ${expected}`)
}

const text: Reader<string> = (value, name) => (typeof value === 'string' ? value : refuse(name, 'text'))
const flag: Reader<boolean> = (value, name) => (typeof value === 'boolean' ? value : refuse(name, 'true or false'))
const bytes: Reader<Uint8Array> = (value, name) => (value instanceof Uint8Array ? value : refuse(name, 'bytes'))

const between =
  (low: number, high: number): Reader<number> =>
  (value, name) =>
    typeof value === 'number' && Number.isInteger(value) && value >= low && value <= high
      ? value + 0
      : refuse(name, `a whole number from ${low} to ${high}`)

const natural = between(0, MAX_SIZE)
const word = between(-(2 ** 31), 2 ** 31 - 1)

const oneOf =
  <Value extends string>(values: readonly Value[]): Reader<Value> =>
  (value, name) =>
    values.find((known) => known === value) ?? refuse(name, `one of ${values.join(', ')}`)

const optional =
  <Value>(read: Reader<Value>): Reader<Value | undefined> =>
  (value, name) =>
    value === undefined ? undefined : read(value, name)

const listOf =
  <Value>(read: Reader<Value>): Reader<Value[]> =>
  (value, name) =>
    Array.isArray(value) ? value.map((entry) => read(entry, name)) : refuse(name, 'a list')

const record =
  <Value>(fields: { [Field in keyof Value]-?: Reader<Value[Field]> }): Reader<Value> =>
  (value, name) => {
    if (typeof value !== 'object' || value === null) refuse(name, 'a map')
    const copy: Partial<Value> = {}
    for (const field in fields) {
      const read = fields[field]((value as Record<string, unknown>)[field], field)
      if (read !== undefined) copy[field] = read
    }
    return copy as Value
  }

type HostTypeOf<Kind> = Extract<HostType, { kind: Kind }>

const foreignType = oneOf(Object.keys(FOREIGN_TYPES) as ForeignType[])
const signature = { parameters: listOf(oneOf(REGISTER_TYPES)), result: optional(oneOf(REGISTER_TYPES)) }

const hostType: Reader<HostType> = (value, name) => {
  const { kind } = record<{ kind: string }>({ kind: text })(value, name)
  switch (kind) {
    case 'char':
      return { kind }
    case 'enum': {
      const members = listOf(record<{ name: string; value: number }>({ name: text, value: word }))
      return record<HostTypeOf<'enum'>>({ kind: () => kind, name: text, members })(value, name)
    }
    case 'array':
      return record<HostTypeOf<'array'>>({
        kind: () => kind,
        element: natural,
        elementSize: natural,
        heapType: natural,
      })(value, name)
    case 'fixed':
      return record<HostTypeOf<'fixed'>>({ kind: () => kind, element: natural, elementSize: natural, count: natural })(
        value,
        name,
      )
    case 'object':
      return record<HostTypeOf<'object'>>({
        kind: () => kind,
        name: text,
        size: natural,
        fields: listOf(record({ name: text, type: natural, offset: natural })),
        classNumber: optional(word),
      })(value, name)
    default:
      return { kind: foreignType(kind, 'kind') }
  }
}

const contents = record<Contents>({
  opcodes: listOf(text),
  code: bytes,
  constants: bytes,
  procedures: listOf(
    record({
      name: text,
      site: natural,
      ...signature,
      start: natural,
      end: natural,
      registers: listOf(oneOf(REGISTER_TYPES)),
      memory: natural,
      inlinedCalls: listOf(record({ callee: text, site: natural, map: natural })),
    }),
  ),
  entry: natural,
  globalsSize: natural,
  data: bytes,
  heapTypes: listOf(record({ name: text, size: natural })),
  bytesType: natural,
  tables: listOf(record({ name: text, ...signature, entries: listOf(word) })),
  callMaps: listOf(
    record({
      hidden: natural,
      written: listOf(record({ label: optional(text), slot: natural })),
      defaulted: listOf(record({ label: text, slot: natural })),
    }),
  ),
  texts: listOf(text),
  sites: bytes,
  positions: bytes,
  trailSites: listOf(natural),
  foreigns: listOf(
    record({
      name: text,
      parameters: listOf(record({ name: text, type: foreignType })),
      result: optional(foreignType),
      site: natural,
    }),
  ),
  hostTypes: listOf(hostType),
  exports: listOf(
    record({
      name: text,
      marked: flag,
      documentation: optional(text),
      parameters: listOf(
        record({
          labels: listOf(text),
          kind: oneOf(['either', 'named', 'positional', 'rest']),
          type: natural,
          typeText: text,
          defaultText: optional(text),
          valueOffset: natural,
          givenOffset: natural,
        }),
      ),
      result: optional(record({ type: natural, offset: natural })),
      create: natural,
      invoke: natural,
      dispose: natural,
    }),
  ),
})

export function readContents(value: unknown): Contents {
  return contents(value, 'body')
}

/** How many bytes after a MessagePack tag give a length. */
function widthOfLength(tag: number): number {
  if (tag >= 0xc4 && tag <= 0xc6) return 1 << (tag - 0xc4)
  if (tag >= 0xd9 && tag <= 0xdb) return 1 << (tag - 0xd9)
  return tag >= 0xdc && tag <= 0xdf ? 2 << (tag & 1) : 0
}

/**
 * Refuses all but one whole MessagePack value of the plain types, not deeply nested and with text for keys. The
 * library's decoder trusts the lengths it reads, recurses, and has extensions that build objects of any kind.
 */
export function checkPlainMessagePack(body: Uint8Array): void {
  const malformed = () => new BytecodeError('the body is not well-formed MessagePack')
  let at = 0
  const open = [{ remaining: 1, isMap: false }]
  while (open.length > 0) {
    const top = open[open.length - 1]
    if (top.remaining === 0) {
      open.pop()
      continue
    }
    if (at >= body.length || open.length > MAX_DEPTH) throw malformed()
    const tag = body[at++]
    const isText = (tag >= 0xa0 && tag <= 0xbf) || (tag >= 0xd9 && tag <= 0xdb)
    if (top.remaining-- % 2 === 0 && top.isMap && !isText) throw malformed()
    const width = widthOfLength(tag)
    let length = width === 0 ? tag & (isText ? 31 : 15) : 0
    for (const end = at + width; at < end; at++) length = length * 256 + (body[at] ?? 0)
    if (isText || (tag >= 0xc4 && tag <= 0xc6)) at += length
    else if (tag >= 0xca && tag <= 0xd3) at += 1 << (tag & 3)
    else if (tag >> 4 === 8 || tag === 0xde || tag === 0xdf) open.push({ remaining: 2 * length, isMap: true })
    else if (tag >> 4 === 9 || tag === 0xdc || tag === 0xdd) open.push({ remaining: length, isMap: false })
    else if (tag >= 0x80 && tag < 0xe0 && tag !== 0xc2 && tag !== 0xc3) throw malformed()
  }
  if (at !== body.length) throw malformed()
}
