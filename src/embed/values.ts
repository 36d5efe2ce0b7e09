/** Which JavaScript values stand for which XieXie types. */
import { MAX_DEPTH } from '../bytecode/host-types.js'
import type { HostType } from '../bytecode/program.js'
import { type Handles, typeOfHandle } from './handles.js'
import { isAbsent, tagOf } from './variants.js'

/** The types of an instance's program. */
export interface Types {
  hostTypes: readonly HostType[]
  /** Its handles, which are made when they are first asked for. */
  readonly handles: Handles
}

/** In the order in which an overload is preferred for a whole number. */
const INTEGERS = {
  int: [-(2n ** 31n), 2n ** 31n - 1n],
  long: [-(2n ** 63n), 2n ** 63n - 1n],
  ulong: [0n, 2n ** 64n - 1n],
  uint: [0n, 2n ** 32n - 1n],
  short: [-32768n, 32767n],
  ushort: [0n, 65535n],
  byte: [-128n, 127n],
  ubyte: [0n, 255n],
} as const

/** The typed array that stores numbers as a XieXie array of each type does. */
export const TYPED_ARRAYS = {
  byte: Int8Array,
  ubyte: Uint8Array,
  short: Int16Array,
  ushort: Uint16Array,
  int: Int32Array,
  uint: Uint32Array,
  float: Float32Array,
  double: Float64Array,
}

export const isNumber = (kind: string): kind is keyof typeof TYPED_ARRAYS => Object.hasOwn(TYPED_ARRAYS, kind)

const PREFERENCES: Record<string, readonly string[] | undefined> = {
  number: [...Object.keys(INTEGERS), 'double', 'float'],
  bigint: ['long', 'ulong', ...Object.keys(INTEGERS)],
  string: ['string', 'char', 'enum'],
}

export interface Misfit {
  /** The way into the value, such as `[2].x`. */
  where: string
  problem: string
}

/** Whether a value of the type owns anything on the heap. */
export function holdsBlocks(types: readonly HostType[], index: number, depth = 0): boolean {
  const type = types[index]
  if (depth > MAX_DEPTH) return true
  if (type.kind === 'fixed') return holdsBlocks(types, type.element, depth + 1)
  if (type.kind === 'object') return type.fields.some((field) => holdsBlocks(types, field.type, depth + 1))
  if (type.kind === 'variants')
    return type.members.some(({ fields }) => fields.some((field) => holdsBlocks(types, field.type, depth + 1)))
  return !(isNumber(type.kind) || ['bool', 'char', 'enum', 'long', 'ulong'].includes(type.kind))
}

/** Whether a value of any of the types may have a handle in it. */
export function holdsHandles(types: readonly HostType[], indices: number[]): boolean {
  const found = new Set(indices)
  // The loop also meets the types that it adds.
  for (const index of found) {
    const type = types[index]
    if (type.kind === 'handle') return true
    if (type.kind === 'array' || type.kind === 'fixed') found.add(type.element)
    const holders = type.kind === 'object' ? [type] : type.kind === 'variants' ? type.members : []
    for (const field of holders.flatMap(({ fields }) => fields)) found.add(field.type)
  }
  return false
}

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView))

function describe(value: unknown): string {
  const handled = typeOfHandle(value)
  if (handled) return `a handle of ${handled.name}`
  if (typeof value === 'string') return value.length > 40 ? 'a string' : JSON.stringify(value)
  if (typeof value === 'bigint') return `${value}n`
  if (typeof value === 'function') return 'a function'
  if (isList(value)) return `an array of ${value.length}`
  return typeof value === 'object' && value !== null ? 'an object' : String(value)
}

/** What the value should have been, if it is not that; its elements and fields are not looked at. */
function expectationOf(types: Types, type: HostType, value: unknown): string | false {
  switch (type.kind) {
    case 'bool':
      return typeof value !== 'boolean' && 'a boolean'
    case 'float':
    case 'double':
      return typeof value !== 'number' && 'a number'
    case 'string':
      return typeof value !== 'string' && 'a string'
    case 'char':
      return !(typeof value === 'string' && /^\P{Surrogate}$/u.test(value)) && 'a string of one code point'
    case 'enum':
      return (
        !type.members.some(({ name }) => name === value) &&
        `one of ${type.members.map(({ name }) => `"${name}"`).join(', ')}`
      )
    case 'handle':
      return value !== null && !types.handles.fits(type, value) && `a handle of ${type.name}, or null`
    case 'variants':
      return (
        tagOf(type, value) < 0 &&
        `an object whose kind is one of ${type.members.map(({ name }) => `"${name}"`).join(', ')}`
      )
    case 'array':
      return !isList(value) && 'an array'
    case 'fixed':
      return !(isList(value) && value.length === type.count) && `an array of ${type.count}`
    case 'object':
      return (
        (typeof value !== 'object' || value === null || isList(value) || typeOfHandle(value) !== undefined) &&
        `an object with the fields of ${type.name}`
      )
    default: {
      const [least, most] = INTEGERS[type.kind]
      const inRange = (typeof value === 'bigint' || typeof value === 'number') && value >= least && value <= most
      if (inRange && (typeof value === 'bigint' || Number.isSafeInteger(value))) return false
      return inRange && Number.isInteger(value)
        ? 'a bigint, to be exact at this size'
        : `an integer from ${least} to ${most}`
    }
  }
}

/** The first thing that keeps `value` from crossing as the type at `index`. */
export function findMisfit(types: Types, index: number, value: unknown, depth = 0): Misfit | undefined {
  const type = types.hostTypes[index]
  // The commonest cases are quick, and this function stays small enough to be inlined.
  if (typeof value === 'number' && (type.kind === 'double' || (type.kind === 'int' && (value | 0) === value)))
    return undefined
  return findMisfitIn(types, type, value, depth)
}

function findMisfitIn(types: Types, type: HostType, value: unknown, depth: number): Misfit | undefined {
  const expectation = expectationOf(types, type, value)
  if (expectation) return { where: '', problem: `must be ${expectation}, not ${describe(value)}` }
  if (depth > MAX_DEPTH) throw new RangeError(`an argument contains itself, or is nested more than ${MAX_DEPTH} deep`)

  if (type.kind === 'array' || type.kind === 'fixed') {
    const list = value as ArrayLike<unknown>
    const { kind } = types.hostTypes[type.element]
    if (isNumber(kind) && list instanceof TYPED_ARRAYS[kind]) return undefined
    for (let at = 0; at < list.length; at++) {
      const misfit = findMisfit(types, type.element, list[at], depth + 1)
      if (misfit) return { ...misfit, where: `[${at}]${misfit.where}` }
    }
  } else if (type.kind === 'object') return findMisfitAmong(types, type, value, depth)
  else if (type.kind === 'variants') {
    const { name, fields } = type.members[tagOf(type, value)]
    if (type.isOptional) return fields[0] && findMisfit(types, fields[0].type, value, depth + 1)
    return findMisfitAmong(types, { name: `${type.name}.${name}`, fields }, value, depth, 'kind')
  }
  return undefined
}

function findMisfitAmong(
  types: Types,
  { name: owner, fields }: Pick<Extract<HostType, { kind: 'object' }>, 'name' | 'fields'>,
  value: unknown,
  depth: number,
  extraKey?: string,
): Misfit | undefined {
  const object = value as Record<string, unknown>
  const stray = Object.keys(object).find((key) => key !== extraKey && !fields.some(({ name }) => name === key))
  if (stray !== undefined) return { where: '', problem: `has '${stray}', which is no field of ${owner}` }
  for (const field of fields) {
    const misfit = findMisfit(types, field.type, object[field.name], depth + 1)
    if (misfit) return { ...misfit, where: `.${field.name}${misfit.where}` }
  }
  return undefined
}

/** Ranks the types that a value fits, for choosing an overload: the lowest is the most natural. */
export function distanceOf(types: Types, index: number, value: unknown): number {
  const type = types.hostTypes[index]
  if ((type.kind === 'array' || type.kind === 'fixed') && isList(value))
    return distanceOf(types, type.element, value[0])
  if (type.kind === 'variants' && type.isOptional && !isAbsent(value))
    return 0.5 + distanceOf(types, type.members[1].fields[0].type, value)
  if (type.kind === 'handle') return typeOfHandle(value)?.identities.indexOf(type.identities[0]) ?? 0
  return PREFERENCES[typeof value]?.indexOf(type.kind) ?? 0
}

/** A copy of a value that fits its type, which the host's later changes do not reach. Handles are not copied. */
export function copyValue(types: Types, index: number, value: unknown): unknown {
  const type = types.hostTypes[index]
  if (isAbsent(value)) return value
  const copyFields = (fields: { name: string; type: number }[]) =>
    Object.fromEntries(
      fields.map(({ name, type }) => [name, copyValue(types, type, (value as Record<string, unknown>)[name])]),
    )
  switch (type.kind) {
    case 'array':
    case 'fixed': {
      const list = value as ArrayLike<number>
      const { kind } = types.hostTypes[type.element]
      if (isNumber(kind) && list instanceof TYPED_ARRAYS[kind]) return new TYPED_ARRAYS[kind](list as ArrayLike<number>)
      return Array.from(list, (element) => copyValue(types, type.element, element))
    }
    case 'object':
      return copyFields(type.fields)
    case 'variants': {
      const { name, fields } = type.members[tagOf(type, value)]
      return type.isOptional ? copyValue(types, fields[0].type, value) : { kind: name, ...copyFields(fields) }
    }
    default:
      return value
  }
}
