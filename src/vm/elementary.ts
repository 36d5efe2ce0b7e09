/**
 * The usual cases of `lib/math/quick.xx`, for the interpreter, which would take some forty instructions for each. A
 * program gets these results or that file's as it moves between the tiers, so the two must do the same operations in
 * the same order. Files of bytecode keep their own copy of the library, so a changed method needs a new number.
 */
import type { Machine } from './machine.js'

const ROUNDER = 6755399441055744
const [SINE, COSINE, EXPONENTIAL, LOGARITHM, POWER] = [0, 1, 2, 3, 4]

const bits = new DataView(new ArrayBuffer(8))

function sine(doubles: Float64Array, sines: number, x: number, quarters: number): number {
  if (!(Math.abs(x) < 1e5)) return NaN
  const count = x * 10.185916357881302 + ROUNDER - ROUNDER
  const rough = x - count * 0.09817477042088285
  const more = count * 3.798187816439979e-12
  const r = rough - more
  const low = rough - r - more - count * 1.2639164054974691e-22
  const entry = (count | 0) + 16 * quarters
  const sine = sines + 2 * (entry & 63)
  const cosine = sines + 2 * ((entry + 16) & 63)
  const s = doubles[sine]
  const c = doubles[cosine]
  const unit = c + ROUNDER - ROUNDER
  const z = r * r
  const lead = s + unit * r
  const odd = low + r * z * (-1 / 6 + z * (1 / 120) + z * z * (-1 / 5040 + z * (1 / 362880)))
  const even = z * (-0.5 + z * (1 / 24) + z * z * (-1 / 720 + z * (1 / 40320))) - r * low
  const rest = s - lead + unit * r + doubles[sine + 1] + (c - unit + doubles[cosine + 1]) * r
  const result = lead + (rest + (c * odd + s * even))
  return Math.abs(result) > 1e-9 ? result : NaN
}

function exponential(doubles: Float64Array, powers: number, x: number, extra: number): number {
  if (!(Math.abs(x) < 700)) return NaN
  const steps = x * 46.16624130844683 + ROUNDER - ROUNDER
  const r = x - steps * 0.021660849391992087 + (extra - steps * 5.062034433330175e-13)
  const z = r * r
  const grown = r + z * (0.5 + r * (1 / 6) + z * (1 / 24 + r * (1 / 120) + z * (1 / 720)))
  const entry = powers + 2 * (steps & 31)
  const power = doubles[entry]
  bits.setInt32(0, ((steps >> 5) + 1023) << 20)
  bits.setInt32(4, 0)
  return (power + (doubles[entry + 1] + power * grown)) * bits.getFloat64(0)
}

const upperHalf = (x: number): number => x * 134217729 - (x * 134217729 - x)

/** With `powers`, it goes on to `x` to the power of `y`. */
function logarithm(doubles: Float64Array, logarithms: number, x: number, powers: number, y: number): number {
  if (!(x > 1e-300 && x < 1e300)) return NaN
  bits.setFloat64(0, x)
  const word = bits.getInt32(0)
  const exponent = (word - 0x3fe69000) >> 20
  const entry = logarithms + 3 * (((word - 0x3fe69000) >> 13) & 127)
  bits.setInt32(0, word - (exponent << 20))
  const m = bits.getFloat64(0)
  const upper = m + 4194304 - 4194304
  const r = upper * doubles[entry] - 1 + (m - upper) * doubles[entry]
  const whole = exponent * 0.6931471805592082 + doubles[entry + 1]
  const lead = whole + r
  const rest = whole - lead + r + (exponent * 7.371002565167799e-13 + doubles[entry + 2])
  const z = r * r
  const tail = r * z * (1 / 3 + r * -0.25 + z * (0.2 + r * (-1 / 6)) + z * z * (1 / 7 + r * -0.125 + z * (1 / 9)))
  if (powers === 0) return lead + (rest + (tail - 0.5 * z))

  const rUpper = upperHalf(r)
  const square = -0.5 * rUpper * rUpper
  const high = lead + square
  const low = lead - high + square + (rest + (tail - 0.5 * (r - rUpper) * (r + rUpper)))
  const yUpper = upperHalf(y)
  const logUpper = upperHalf(high)
  const product = yUpper * logUpper
  const extra = (y - yUpper) * logUpper + y * (high - logUpper + low)
  const sum = product + extra
  return exponential(doubles, powers, sum, product - sum + extra)
}

/** The opcode of this name. Each table is the address of a buffer of doubles. */
export function shortcut(
  { doubles }: Machine,
  which: number,
  table: number,
  powers: number,
  x: number,
  y: number,
): number {
  switch (which) {
    case SINE:
    case COSINE:
      return sine(doubles, table >> 3, x, which)
    case EXPONENTIAL:
      return exponential(doubles, table >> 3, x, 0)
    case LOGARITHM:
    case POWER:
      return logarithm(doubles, table >> 3, x, which === POWER ? powers >> 3 : 0, y)
    default:
      return NaN
  }
}
