/**
 * The usual cases of `lib/math/quick.xx`, for the interpreter, which would take some forty instructions for each. A
 * program gets these results or that file's as it moves between the tiers, so the two must do the same operations in
 * the same order. Files of bytecode keep their own copy of the library, so a changed method needs a new number.
 */
import type { Machine } from './machine.js'

const ROUNDER = 6755399441055744
const SINE = 0
const COSINE = 1
const EXPONENTIAL = 2
const LOGARITHM = 3
const POWER = 4

// A double that is passed to a function or returned from one may be allocated, so each works in place on these.
const numbers = new Float64Array(2)
const halves = new Int32Array(numbers.buffer)
/** Where `numbers[0]` has its exponent. */
const HIGH = 1

/** From 2 to the -1023, for which it has 0, up to 2 to the 1023. A look-up is quicker than writing the bits. */
const twoToThe = new Float64Array(2047)

function fillPowers(): void {
  twoToThe[1] = 2.2250738585072014e-308
  for (let index = 2; index < twoToThe.length; index++) twoToThe[index] = 2 * twoToThe[index - 1]
}

function sine(doubles: Float64Array, sines: number, quarters: number): boolean {
  const x = numbers[0]
  if (!(Math.abs(x) < 1e5)) return false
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
  numbers[0] = result
  return Math.abs(result) > 1e-9
}

function exponential(doubles: Float64Array, powers: number): boolean {
  const x = numbers[0]
  const extra = numbers[1]
  if (!(Math.abs(x) < 700)) return false
  const steps = x * 46.16624130844683 + ROUNDER - ROUNDER
  const r = x - steps * 0.021660849391992087 + (extra - steps * 5.062034433330175e-13)
  const z = r * r
  const grown = r + z * (0.5 + r * (1 / 6) + z * (1 / 24 + r * (1 / 120) + z * (1 / 720)))
  const entry = powers + 2 * (steps & 31)
  const power = doubles[entry]
  numbers[0] = (power + (doubles[entry + 1] + power * grown)) * twoToThe[(steps >> 5) + 1023]
  return true
}

const upperHalf = (x: number): number => x * 134217729 - (x * 134217729 - x)

/** For a power, it gives the logarithm times `y` instead, as a sum of two numbers. */
function logarithm(doubles: Float64Array, logarithms: number, isForPower: boolean): boolean {
  const x = numbers[0]
  const y = numbers[1]
  if (!(x > 1e-300 && x < 1e300)) return false
  const word = halves[HIGH]
  const exponent = (word - 0x3fe69000) >> 20
  const entry = logarithms + 3 * (((word - 0x3fe69000) >> 13) & 127)
  const m = x * twoToThe[1023 - exponent]
  const upper = m + 4194304 - 4194304
  const r = upper * doubles[entry] - 1 + (m - upper) * doubles[entry]
  const whole = exponent * 0.6931471805592082 + doubles[entry + 1]
  const lead = whole + r
  const rest = whole - lead + r + (exponent * 7.371002565167799e-13 + doubles[entry + 2])
  const z = r * r
  const tail = r * z * (1 / 3 + r * -0.25 + z * (0.2 + r * (-1 / 6)) + z * z * (1 / 7 + r * -0.125 + z * (1 / 9)))
  if (!isForPower) {
    numbers[0] = lead + (rest + (tail - 0.5 * z))
    return true
  }

  const rUpper = upperHalf(r)
  const square = -0.5 * rUpper * rUpper
  const high = lead + square
  const low = lead - high + square + (rest + (tail - 0.5 * (r - rUpper) * (r + rUpper)))
  const yUpper = upperHalf(y)
  const logUpper = upperHalf(high)
  const product = yUpper * logUpper
  const extra = (y - yUpper) * logUpper + y * (high - logUpper + low)
  const sum = product + extra
  numbers[0] = sum
  numbers[1] = product - sum + extra
  return true
}

function workOut(doubles: Float64Array, which: number, table: number, powers: number): boolean {
  if (which === SINE || which === COSINE) return sine(doubles, table, which)
  if (twoToThe[1] === 0) fillPowers()
  if (which === EXPONENTIAL) return exponential(doubles, table)
  if (which === LOGARITHM) return logarithm(doubles, table, false)
  return which === POWER && logarithm(doubles, table, true) && exponential(doubles, powers)
}

/** The opcode of this name, as a slow operation. Each table is the address of a buffer of doubles. */
export function shortcut(
  { words, doubles }: Machine,
  to: number,
  which: number,
  table: number,
  powers: number,
  x: number,
  y: number,
): void {
  numbers[0] = doubles[x]
  numbers[1] = doubles[y]
  doubles[to] = workOut(doubles, words[which], words[table] >> 3, words[powers] >> 3) ? numbers[0] : NaN
}
