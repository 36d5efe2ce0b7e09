import { DOUBLE, INT } from './types.js'

const FLOATS = ['0.0', '-0.0', '1.0', '-1.0', '2.0', '0.5', '0.1', '-2.75', '3.0', '1e-30', '1e30', '16777217.0']
const BOUNDS = ['127.5', '256.0', '-32768.5', '2147483648.0', '-2147483649.0', '4294967296.0', '9.3e18', '1.9e19']
const WIDE_FLOATS = ['1e308', '5e-324', '-1e200', '9007199254740993.0']
const CHARS = ['a', 'b', 'Z', '0', ' ', '\\n', 'é', '谢', '\\U0001F600']
const STRINGS = ['', 'a', 'b', 'ab', 'a,b', ' x ', '12', '-7', 'café', '谢谢', '%s\\"\\\\', 'a longer piece of text']

/** Mostly small values, and those at the edges of some width. */
export function integerValue(random, { bits, signed }) {
  const value = random.oneOf([
    [5, () => [BigInt(random.between(signed ? -3 : 0, 9))]],
    [3, () => [(1n << BigInt(random.pick([bits - 1, bits, random.below(bits)]))) + BigInt(random.between(-1, 1))]],
    [2, () => [random.bits(random.between(1, bits))]],
  ])[0]
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value)
}

/** A number that takes the type of its context. */
export function bareNumber(random, type) {
  const text =
    type.kind === 'integer'
      ? String(integerValue(random, type))
      : random.pick([...FLOATS, ...FLOATS, ...BOUNDS, ...(type.bits > 32 ? WIDE_FLOATS : [])])
  return text.startsWith('-') ? `(${text})` : text
}

/** A constant of exactly this type, for the types that have them. */
export function scalarLiteral(random, type) {
  switch (type.kind) {
    case 'integer':
    case 'float':
      return type === INT || type === DOUBLE ? bareNumber(random, type) : `((${type.name}) ${bareNumber(random, type)})`
    case 'bool':
      return String(random.chance(0.5))
    case 'char':
      return `'${random.pick(CHARS)}'`
    case 'string':
      return `"${random.pick(STRINGS)}"`
    case 'enum':
      return `${type.name}.${random.pick(type.members)}`
    default:
      return undefined
  }
}
