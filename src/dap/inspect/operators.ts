/** The language's operators on plain values, for watches and conditions. */
import {
  BOOL,
  DOUBLE,
  FLOAT,
  NULL,
  promoted,
  STRING,
  wrap,
  type IntegerType,
  type Type,
} from '../../compiler/check/model/types.js'
import { isOptional } from '../../compiler/check/model/variants.js'
import type { ArithmeticOperator, ComparisonOperator } from '../../compiler/syntax/tree.js'
import { quadText } from './floats.js'
import { textOfValue } from './text.js'
import { Unreadable, type Reader, type Value } from './values.js'

const LONGEST_JOINED = 1 << 20

export const boolean = (holds: boolean): Value => ({ type: BOOL, known: holds ? 1n : 0n })

export const string = (text: string): Value => ({ type: STRING, known: Buffer.from(text).toString('latin1') })

/** The text that `+` and interpolation make of a value. */
export const asText = (reader: Reader, value: Value): string => textOfValue(reader, value, LONGEST_JOINED)

/** Values of one family can be compared. */
function familyOf({ kind, key }: Type): string {
  if (kind === 'integer' || kind === 'float' || kind === 'char') return 'number'
  if (kind === 'array' || kind === 'fixed') return 'row'
  return kind === 'owner' || kind === 'observer' || kind === 'proc' || kind === 'null' ? 'pointer' : key
}

/** A quad counts as the nearest double. */
function plainOf(reader: Reader, value: Value): bigint | number | string {
  const scalar = reader.scalarOf(value)
  if (value.type.kind !== 'float' || value.type.bits < 128) return scalar
  return Number(quadText(BigInt(scalar)).replace('inf', 'Infinity'))
}

const misfit = (operator: string, { type: left }: Value, { type: right }: Value): Unreadable =>
  new Unreadable(`the debugger cannot apply '${operator}' to ${left.name} and ${right.name}`)

export function areEqual(reader: Reader, first: Value, second: Value): boolean {
  const [left, right] = [reader.held(first), reader.held(second)]
  const nulls = [left, right].filter(({ type }) => type === NULL).length
  if (nulls > 0 && [first, second].some(({ type }) => isOptional(type))) return nulls === 2
  if (familyOf(left.type) !== familyOf(right.type)) throw misfit('=', left, right)
  const [one, other] = [reader.rowOf(left), reader.rowOf(right)]
  if (one && other && left.type.kind !== 'class') {
    if (one.length !== other.length) return false
    for (let index = 0; index < one.length; index++) if (!areEqual(reader, one.at(index), other.at(index))) return false
    return true
  }
  if (left.type.kind !== 'class') return compare(reader, '<=', left, right) && compare(reader, '>=', left, right)
  if (one || left.type.methods.has('operator=')) throw new Unreadable("the debugger does not run 'operator='")
  const [these, those] = [reader.fieldsOf(left), reader.fieldsOf(right)]
  if (reader.memberOf(left) !== reader.memberOf(right) || these.length !== those.length) return false
  return these.every(({ value }, index) => areEqual(reader, value, those[index].value))
}

export function compare(reader: Reader, operator: ComparisonOperator, left: Value, right: Value): boolean {
  if (operator === '=' || operator === '!=') return areEqual(reader, left, right) === (operator === '=')
  const family = familyOf(left.type)
  if (family !== familyOf(right.type) || family === 'row' || left.type.kind === 'class')
    throw misfit(operator, left, right)
  // A literal beside a `float` is one too.
  const isNarrow = (one: Value, other: Value): boolean => other.type === FLOAT && 'known' in one
  const [a, b] = [
    [left, right],
    [right, left],
  ].map(([one, other]) => (isNarrow(one, other) ? Math.fround(Number(plainOf(reader, one))) : plainOf(reader, one)))
  return operator === '<' ? a < b : operator === '>' ? a > b : operator === '<=' ? a <= b : a >= b
}

const ON_INTEGERS: Record<ArithmeticOperator, (a: bigint, b: bigint, bits: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b, bits) => a << (b & (bits - 1n)),
  '>>': (a, b, bits) => a >> (b & (bits - 1n)),
}

const ON_FLOATS: Partial<Record<ArithmeticOperator, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
}

export function calculate(reader: Reader, operator: ArithmeticOperator, left: Value, right: Value): Value {
  const types = [left.type, right.type].map(promoted)
  if (operator === '+' && types.includes(STRING)) return string(asText(reader, left) + asText(reader, right))
  if (!types.every(({ kind }) => kind === 'integer' || kind === 'float')) throw misfit(operator, left, right)
  const [a, b] = [plainOf(reader, left), plainOf(reader, right)]
  if (types.some(({ kind }) => kind === 'float')) {
    const known = ON_FLOATS[operator]?.(Number(a), Number(b))
    if (known === undefined) throw misfit(operator, left, right)
    const isNarrow = types.every((type) => type === FLOAT || type.kind === 'integer')
    return isNarrow ? { type: FLOAT, known: Math.fround(known) } : { type: DOUBLE, known }
  }
  const [first, second] = types as IntegerType[]
  const isWider = second.bits > first.bits || (second.bits === first.bits && !second.signed)
  const type = isWider && operator !== '<<' && operator !== '>>' ? second : first
  if (b === 0n && (operator === '/' || operator === '%')) throw new Unreadable('division by zero')
  return { type, known: wrap(ON_INTEGERS[operator](BigInt(a), BigInt(b), BigInt(type.bits)), type) }
}
