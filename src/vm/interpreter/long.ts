/**
 * The 64-bit operations that are too long for the dispatch loop. A number is two words in memory, the low one first,
 * and each parameter here is the index of a low word.
 */
import { divisionByZero } from '../stop.js'

const WORD = 2 ** 32

/** A magnitude whose high word is below this is exact in a double. */
const EXACT_HIGH = 2 ** 21

/** The quotient's two words, then the remainder's. */
const answer = new Int32Array(4)

function divideMagnitudes(low: number, high: number, byLow: number, byHigh: number): void {
  const divisor = (byHigh >>> 0) * WORD + (byLow >>> 0)
  if (divisor === 0) throw divisionByZero()
  let quotientHigh = 0
  if (byHigh === 0) {
    quotientHigh = ((high >>> 0) / divisor) >>> 0
    high = (high - Math.imul(quotientHigh, byLow)) | 0
  }
  // What is left of the quotient fits one word, so a double's estimate of it is out by 1 at most. This one is not above.
  let quotient = Math.floor(((high >>> 0) * WORD + (low >>> 0)) / divisor)
  if (high >>> 0 >= EXACT_HIGH && quotient > 0) quotient--
  const productLow = Math.imul(quotient, byLow)
  const carried = Math.round((quotient * (byLow >>> 0) - (productLow >>> 0)) / WORD)
  high = (high - carried - Math.imul(quotient, byHigh) - (low >>> 0 < productLow >>> 0 ? 1 : 0)) | 0
  low = (low - productLow) | 0
  while (high === byHigh ? low >>> 0 >= byLow >>> 0 : high >>> 0 > byHigh >>> 0) {
    high = (high - byHigh - (low >>> 0 < byLow >>> 0 ? 1 : 0)) | 0
    low = (low - byLow) | 0
    quotient++
  }
  answer[0] = quotient
  answer[1] = quotientHigh
  answer[2] = low
  answer[3] = high
}

const negatedHigh = (low: number, high: number) => (~high + (low === 0 ? 1 : 0)) | 0

function write(words: Int32Array, to: number, low: number, high: number, negated: boolean): void {
  words[to] = negated ? -low | 0 : low
  words[to + 1] = negated ? negatedHigh(low, high) : high
}

export function divideLong(
  words: Int32Array,
  to: number,
  a: number,
  b: number,
  signed: boolean,
  remainder: boolean,
): void {
  const aNegative = signed && words[a + 1] < 0
  const bNegative = signed && words[b + 1] < 0
  divideMagnitudes(
    aNegative ? -words[a] | 0 : words[a],
    aNegative ? negatedHigh(words[a], words[a + 1]) : words[a + 1],
    bNegative ? -words[b] | 0 : words[b],
    bNegative ? negatedHigh(words[b], words[b + 1]) : words[b + 1],
  )
  if (remainder) write(words, to, answer[2], answer[3], aNegative)
  else write(words, to, answer[0], answer[1], aNegative !== bNegative)
}

/** Truncates and saturates; NaN gives 0. */
export function truncateToLong(words: Int32Array, to: number, value: number, signed: boolean): void {
  if (value >= (signed ? 2 ** 63 : 2 ** 64)) return write(words, to, -1, signed ? 0x7fffffff : -1, false)
  if (value <= (signed ? -(2 ** 63) : 0)) return write(words, to, 0, signed ? 1 << 31 : 0, false)
  const whole = Math.trunc(value)
  write(words, to, whole | 0, Math.floor(whole / WORD) | 0, false)
}

export function unsignedLongToDouble(words: Int32Array, from: number): number {
  return (words[from + 1] >>> 0) * WORD + (words[from] >>> 0)
}

/** A double that rounds to the same float as the integer does: going by the nearest double would round twice. */
export function longForFloat(words: Int32Array, from: number, signed: boolean): number {
  const high = signed ? words[from + 1] : words[from + 1] >>> 0
  let low = words[from]
  if (Math.abs(high) >= EXACT_HIGH && (low & 0xfff) !== 0) low = (low & ~0xfff) | 0x800
  return high * WORD + (low >>> 0)
}
