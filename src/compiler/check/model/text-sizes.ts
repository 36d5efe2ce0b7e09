/** Guesses at how long a string that is built of pieces will be, so that it seldom has to grow. */
import type { Expression } from './program.js'

const PIECE_BYTES = 8

/** The library makes room for 20 digits before it writes a number. */
export const SPARE_FOR_NUMBER = 20 - PIECE_BYTES

/** A string may be kept for long, so no guess wastes more than this. */
export const MOST_ROOM = 240

export function guessedSize(piece: Expression): number {
  if (piece.type.kind === 'char') return 1
  return piece.kind === 'constant' && piece.type.kind === 'string' ? String(piece.value).length : PIECE_BYTES
}
