/** Floats as the library prints them: the fewest digits that read back the same. */
import { floatOfDecimal, QUAD_INFINITY, QUAD_SIGN, quadOfDecimal } from '../../compiler/check/expressions/float-bits.js'

/** `point` of the digits stand before the decimal point. */
function laidOut(all: string, point: number): string {
  const digits = all.replace(/0+$/, '')
  if (point > 21 || point < -5)
    return `${digits[0]}${digits.length > 1 ? '.' : ''}${digits.slice(1)}e${point > 0 ? '+' : ''}${point - 1}`
  if (point <= 0) return `0.${'0'.repeat(-point)}${digits}`
  return `${digits.slice(0, point).padEnd(point, '0')}.${digits.slice(point) || '0'}`
}

/** The shortest text of `significand` × 2 to the `exponent` that `readsBack`, and the nearer where two do. */
function shortest(significand: bigint, exponent: number, readsBack: (text: string) => boolean): string {
  const whole = exponent >= 0 ? significand << BigInt(exponent) : significand * 5n ** BigInt(-exponent)
  const exact = String(whole)
  const point = exact.length + Math.min(exponent, 0)
  for (let count = 1; ; count++) {
    const below = BigInt(exact.slice(0, count))
    const rest = exact.slice(count).replace(/0+$/, '')
    const roundsUp = rest > '5' || (rest === '5' && below % 2n === 1n)
    for (const digits of roundsUp ? [below + 1n, below] : [below, below + 1n]) {
      const text = String(digits)
      if (readsBack(`${text}e${point - count}`)) return laidOut(text, point + text.length - count)
    }
  }
}

export function floatText(value: number, bits: number): string {
  if (Number.isNaN(value)) return 'nan'
  if (value < 0 || Object.is(value, -0)) return `-${floatText(-value, bits)}`
  if (value === 0 || value === Infinity) return value === 0 ? '0.0' : 'inf'
  if (bits === 32) return shortest(BigInt(value * 2 ** 149), -149, (text) => floatOfDecimal(text) === value)
  const [digits, exponent] = value.toExponential().split('e')
  return laidOut(digits.replace('.', ''), Number(exponent) + 1)
}

/** A finite quad's magnitude as a significand and a power of two. */
function partsOf(bits: bigint): [bigint, number] {
  const field = Number((bits & ~QUAD_SIGN) >> 112n)
  const fraction = BigInt.asUintN(112, bits)
  return [field === 0 ? fraction : fraction | (1n << 112n), Math.max(field, 1) - 16383 - 112]
}

export function quadText(bits: bigint): string {
  if ((bits & ~QUAD_SIGN) > QUAD_INFINITY) return 'nan'
  if (bits >= QUAD_SIGN) return `-${quadText(bits - QUAD_SIGN)}`
  if (bits === 0n || bits === QUAD_INFINITY) return bits === 0n ? '0.0' : 'inf'
  return shortest(...partsOf(bits), (text) => quadOfDecimal(text) === bits)
}
