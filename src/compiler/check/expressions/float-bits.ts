/** Decimal literals and integers as binary floats, correctly rounded, for the widths that JavaScript cannot do itself. */

interface Format {
  precision: number
  bias: number
}

const BINARY32: Format = { precision: 24, bias: 127 }
const BINARY128: Format = { precision: 113, bias: 16383 }

const bitLength = (value: bigint): number => value.toString(2).length

/** The bits of the float nearest to a fraction that is not negative. */
function nearestBits(numerator: bigint, denominator: bigint, { precision, bias }: Format): bigint {
  if (numerator === 0n) return 0n
  let exponent = bitLength(numerator) - bitLength(denominator)
  const scaled = (shift: number): [bigint, bigint] =>
    shift >= 0 ? [numerator << BigInt(shift), denominator] : [numerator, denominator << BigInt(-shift)]
  const [high, low] = scaled(-exponent)
  if (high < low) exponent--
  exponent = Math.max(exponent, 1 - bias)
  const [dividend, divisor] = scaled(precision - 1 - exponent)
  let significand = dividend / divisor
  const twiceRemainder = (dividend % divisor) * 2n
  if (twiceRemainder > divisor || (twiceRemainder === divisor && significand % 2n === 1n)) significand++
  // The significand's leading bit, and any carry out of it, add into the exponent field.
  const bits = (BigInt(exponent + bias - 1) << BigInt(precision - 1)) + significand
  const infinity = BigInt(2 * bias + 1) << BigInt(precision - 1)
  return bits < infinity ? bits : infinity
}

function decimalBits(digits: string, format: Format): bigint {
  const [mantissa, written = '0'] = digits.toLowerCase().split('e')
  const [whole, fraction = ''] = mantissa.split('.')
  const value = BigInt(whole + fraction)
  // Beyond these bounds the answer is zero or infinity whatever the exponent, so a huge one costs nothing.
  const exponent = Math.max(-6000 - mantissa.length, Math.min(6000, Number(written) - fraction.length))
  return exponent >= 0
    ? nearestBits(value * 10n ** BigInt(exponent), 1n, format)
    : nearestBits(value, 10n ** BigInt(-exponent), format)
}

const floatOfBits = (bits: bigint): number => new Float32Array(Uint32Array.of(Number(bits)).buffer)[0]

export function floatOfDecimal(digits: string): number {
  const double = Number(digits)
  // Rounding twice can only go wrong where the double is not itself a float.
  return Math.fround(double) === double ? double : floatOfBits(decimalBits(digits, BINARY32))
}

export function floatOfInteger(value: bigint): number {
  return value < 0n ? -floatOfInteger(-value) : floatOfBits(nearestBits(value, 1n, BINARY32))
}

export const QUAD_SIGN = 1n << 127n
export const QUAD_INFINITY = 0x7fffn << 112n

export const quadOfDecimal = (digits: string): bigint => decimalBits(digits, BINARY128)

export function quadOfInteger(value: bigint): bigint {
  return value < 0n ? QUAD_SIGN | quadOfInteger(-value) : nearestBits(value, 1n, BINARY128)
}
