/** Guesses at how long a string that is built of pieces will be, so that it seldom has to grow. */
import type { Expression } from './program.js'

const TEXT_BYTES = 8
const INT_BYTES = 4

/** A string may be kept for long, so no guess wastes more than this. */
export const MOST_ROOM = 240

export function guessedSize(piece: Expression): number {
  const { type } = piece
  if (type.kind === 'char') return 1
  if (type.kind === 'integer' && type.bits <= 32) return INT_BYTES
  return piece.kind === 'constant' && type.kind === 'string' ? String(piece.value).length : TEXT_BYTES
}

/** Before the library writes a number, it makes room for the longest that there could be. */
export function roomFor(piece: Expression): number {
  const { type } = piece
  if (type.kind === 'integer' && type.bits <= 32) return 11
  return type.kind === 'string' || type.kind === 'char' ? guessedSize(piece) : 20
}
