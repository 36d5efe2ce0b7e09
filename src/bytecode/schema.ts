/** The shape of a file's body. What gets past here has the right types; `verify.ts` checks what it means. */
import {
  BytecodeError,
  FOREIGN_TYPES,
  MAX_SIZE,
  REGISTER_TYPES,
  type BytecodeProgram,
  type Callback,
  type CallbackValue,
  type ForeignType,
  type HostType,
} from './program.js'

type Packed = 'code' | 'constants' | 'data' | 'positions' | 'sites'

/** The parts of a program that every version stores as maps and lists. A field that is added here must be optional. */
type Descriptions = Omit<BytecodeProgram, Packed | 'procedures' | 'callMaps' | 'errorAddress'>

type Version1Fields = Pick<BytecodeProgram, 'procedures' | 'callMaps'> &
  Record<Packed, Uint8Array> & { opcodes: string[]; texts: string[] }

/** Gives a copy of `value` that holds only what the shape names. `name` is the field that it is read from. */
type Reader<Value> = (value: unknown, name: string) => Value

/** Of maps and lists inside each other. */
export const MAX_DEPTH = 16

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
const simpleType = oneOf((Object.keys(FOREIGN_TYPES) as ForeignType[]).filter((type) => type !== 'address'))
const signature = { parameters: listOf(oneOf(REGISTER_TYPES)), result: optional(oneOf(REGISTER_TYPES)) }

const hostFields = listOf(
  record<{ name: string; type: number; offset: number }>({ name: text, type: natural, offset: natural }),
)

const hostType: Reader<HostType> = (value, name) => {
  const { kind } = record<{ kind: string }>({ kind: text })(value, name)
  switch (kind) {
    case 'char':
      return { kind }
    case 'handle':
      return record<HostTypeOf<'handle'>>({ kind: () => kind, name: text, isProc: flag, identities: listOf(natural) })(
        value,
        name,
      )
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
    case 'variants':
      return record<HostTypeOf<'variants'>>({
        kind: () => kind,
        name: text,
        isOptional: flag,
        size: natural,
        members: listOf(record({ name: text, fields: hostFields })),
        empty: natural,
      })(value, name)
    case 'object':
      return record<HostTypeOf<'object'>>({
        kind: () => kind,
        name: text,
        size: natural,
        fields: hostFields,
        classNumber: optional(word),
        isOpaque: optional(flag),
      })(value, name)
    default:
      return { kind: simpleType(kind, 'kind') }
  }
}

const callbackValue = record<CallbackValue>({
  hostType: natural,
  offset: natural,
  isPointer: optional(flag),
  isWritable: optional(flag),
})
const callback = record<Callback>({
  enter: natural,
  frameSize: natural,
  parameters: listOf(callbackValue),
  result: optional(callbackValue),
})

const descriptions = record<Descriptions>({
  entry: natural,
  globalsSize: natural,
  heapTypes: listOf(
    record({
      name: text,
      size: natural,
      links: optional(
        listOf(
          record({
            name: text,
            offset: natural,
            repeats: listOf(natural),
            when: optional(record({ offset: natural, values: listOf(natural) })),
          }),
        ),
      ),
      isBuffer: optional(flag),
    }),
  ),
  bytesType: natural,
  tables: listOf(record({ name: text, ...signature, entries: listOf(word) })),
  trailSites: listOf(natural),
  foreigns: listOf(
    record({
      name: text,
      parameters: listOf(
        record({
          name: text,
          type: foreignType,
          hostType: optional(natural),
          isIndirect: optional(flag),
          passing: optional(oneOf(['copy', 'read', 'write'] as const)),
          callback: optional(callback),
        }),
      ),
      result: optional(foreignType),
      resultHostType: optional(natural),
      reentrant: optional(flag),
      isOptional: optional(flag),
      unfitForC: optional(text),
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
      receiver: optional(record({ type: natural, offset: natural })),
      create: natural,
      invoke: natural,
      dispose: natural,
    }),
  ),
})

const version1Fields = record<Version1Fields>({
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
  data: bytes,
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
})

export const readDescriptions = (value: unknown): Descriptions => descriptions(value, 'body')
export const readVersion1Fields = (value: unknown): Version1Fields => version1Fields(value, 'body')
