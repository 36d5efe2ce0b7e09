/** XieXie's types. Two types are the same when their keys are; labels in a `proc` type are no part of its key. */
import type { Span } from '../../../source/source.js'
import type { ClassType } from './classes.js'

interface Identity {
  key: string
  /** As messages and `toString` show it. */
  name: string
}

export interface IntegerType extends Identity {
  kind: 'integer'
  bits: 8 | 16 | 32 | 64
  signed: boolean
}

export interface FloatType extends Identity {
  kind: 'float'
  bits: 32 | 64 | 128
}

/** `error` is the type of whatever has already been reported: it fits everywhere, so one mistake gives one message. */
export interface SimpleType extends Identity {
  kind: 'bool' | 'char' | 'string' | 'void' | 'null' | 'error'
}

export interface EnumType extends Identity {
  kind: 'enum'
  members: Map<string, { value: bigint; span: Span; documentation?: string }>
  span: Span
  documentation?: string
  /** Has its methods and static fields, if it declares any. */
  companion?: ClassType
}

export interface ArrayType extends Identity {
  kind: 'array'
  element: Type
}

export interface FixedType extends Identity {
  kind: 'fixed'
  element: Type
  count: number
}

export interface PointerType extends Identity {
  kind: 'owner' | 'observer'
  target: Type
}

export interface ProcParameter {
  type: Type
  isReference: boolean
  isConst: boolean
  label?: string
}

export interface ProcType extends Identity {
  kind: 'proc'
  result: Type
  parameters: ProcParameter[]
  /** For `Generator<T>`, the `T`. Underneath it is a `proc` that gives a `T?`, which only the library can call. */
  yields?: Type
}

export type Type =
  IntegerType | FloatType | SimpleType | EnumType | ArrayType | FixedType | PointerType | ProcType | ClassType

const integer = (name: string, bits: IntegerType['bits'], signed: boolean): IntegerType => ({
  kind: 'integer',
  key: name,
  name,
  bits,
  signed,
})
const float = (name: string, bits: FloatType['bits']): FloatType => ({ kind: 'float', key: name, name, bits })
const simple = (kind: SimpleType['kind']): SimpleType => ({ kind, key: kind, name: kind })

export const BYTE = integer('byte', 8, true)
export const SHORT = integer('short', 16, true)
export const INT = integer('int', 32, true)
export const LONG = integer('long', 64, true)
export const UBYTE = integer('ubyte', 8, false)
const USHORT = integer('ushort', 16, false)
export const UINT = integer('uint', 32, false)
export const ULONG = integer('ulong', 64, false)
export const FLOAT = float('float', 32)
export const DOUBLE = float('double', 64)
export const QUAD = float('quad', 128)
export const BOOL = simple('bool')
export const CHAR = simple('char')
export const STRING = simple('string')
export const VOID = simple('void')
export const NULL = simple('null')
export const ERROR = simple('error')

export const BUILT_IN_TYPES: ReadonlyMap<string, Type> = new Map<string, Type>([
  ...[BYTE, SHORT, INT, LONG, UBYTE, USHORT, UINT, ULONG, FLOAT, DOUBLE, QUAD, BOOL, CHAR, STRING, VOID].map(
    (type): [string, Type] => [type.name, type],
  ),
  ['String', STRING],
])

let declaredTypes = 0

/** A key for a class or an enum, which is like no other. */
export const freshKey = (): string => `#${declaredTypes++}`

const LONGEST_TEXT = 240
const shortKeys = new Map<string, string>()

/** A recursive pattern can double a type's spelling at each level, so long keys and names are cut short. */
export function identity(key: string, name: string): Identity {
  if (key.length > LONGEST_TEXT) {
    if (!shortKeys.has(key)) shortKeys.set(key, freshKey())
    key = shortKeys.get(key)!
  }
  return { key, name: name.length > LONGEST_TEXT ? `${name.slice(0, LONGEST_TEXT)}…` : name }
}

export function arrayOf(element: Type): Type {
  return element === ERROR ? ERROR : { kind: 'array', ...identity(`${element.key}[]`, `${element.name}[]`), element }
}

export function fixedOf(element: Type, count: number): Type {
  if (element === ERROR) return ERROR
  return { kind: 'fixed', ...identity(`${element.key}[${count}]`, `${element.name}[${count}]`), element, count }
}

export function pointerTo(kind: PointerType['kind'], target: Type): Type {
  const suffix = kind === 'owner' ? '@' : '*'
  return target === ERROR ? ERROR : { kind, ...identity(target.key + suffix, target.name + suffix), target }
}

export function spellParameter({ isReference, isConst }: ProcParameter, type: string): string {
  return isReference ? `${isConst ? 'const ' : ''}${type}&` : type
}

export function procOf(result: Type, parameters: ProcParameter[]): Type {
  if (result === ERROR || parameters.some(({ type }) => type === ERROR)) return ERROR
  const spell = (part: keyof Identity): string =>
    `proc<${result[part]}(${parameters.map((parameter) => spellParameter(parameter, parameter.type[part])).join(', ')})>`
  return { kind: 'proc', ...identity(spell('key'), spell('name')), result, parameters }
}

/** What a variable of the enum starts as: 0, or the first member if none has that value. */
export function startOf({ members }: EnumType): bigint {
  const values = [...members.values()].map(({ value }) => value)
  return values.includes(0n) ? 0n : (values[0] ?? 0n)
}

export const same = (a: Type, b: Type): boolean => a.key === b.key
export const isPointer = (type: Type): type is PointerType => type.kind === 'owner' || type.kind === 'observer'
export const isNumber = (type: Type): type is IntegerType | FloatType =>
  type.kind === 'integer' || type.kind === 'float'
export const isSequence = (type: Type): type is ArrayType | FixedType => type.kind === 'array' || type.kind === 'fixed'
/** An `extern class`, whose one hidden field holds a pointer of C's. */
export const isOpaque = (type: Type): boolean => type.kind === 'class' && type.form === 'extern'
export const isGenerator = (type: Type): type is ProcType & { yields: Type } =>
  type.kind === 'proc' && type.yields !== undefined
export const isNullable = (type: Type): boolean => isPointer(type) || type.kind === 'proc' || isOpaque(type)

export const lowestOf = ({ bits, signed }: IntegerType): bigint => (signed ? -(1n << BigInt(bits - 1)) : 0n)
export const highestOf = ({ bits, signed }: IntegerType): bigint => (1n << BigInt(signed ? bits - 1 : bits)) - 1n
export const wrap = (value: bigint, { bits, signed }: IntegerType): bigint =>
  signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value)
export const holds = (type: IntegerType, value: bigint): boolean => wrap(value, type) === value
export const holdsAll = (wide: IntegerType, narrow: IntegerType): boolean =>
  wide.signed === narrow.signed ? wide.bits >= narrow.bits : wide.signed && wide.bits > narrow.bits

/** Types narrower than `int` compute as `int`. */
export const promoted = (type: Type): Type => (type.kind === 'integer' && type.bits < 32 ? INT : type)
