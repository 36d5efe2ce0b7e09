/**
 * What goes between two pieces. A comment stays in its gap, and keeps the line breaks around it: the source had a
 * break there, so one is always allowed.
 */
import { BREAK, type Document } from './document.js'
import type { Piece, Spaced } from './pieces.js'

/** Which blank lines of a gap are kept: the one before its first comment or piece, and the one before its piece. */
export interface BlankLines {
  first: boolean
  last: boolean
}

const NO_BLANK_LINES: BlankLines = { first: false, last: false }

const breakBefore = ({ breaksBefore }: Spaced, keepsBlank: boolean): Document =>
  keepsBlank && breaksBefore > 1 ? [BREAK, BREAK] : BREAK

const isInLine = ({ breaksBefore }: Spaced): boolean => breaksBefore === 0

/** Whether the gap has comments that make a line break in it. */
export const breaksForComments = (piece: Piece): boolean =>
  piece.comments.length > 0 && !(isInLine(piece) && piece.comments.every(isInLine))

/** The gap's comments, each with the space or break before it. */
export function commentsBefore(piece: Piece, keepsFirstBlank: boolean): Document[] {
  return piece.comments.map((comment, index) => {
    const text = comment.text.trimEnd()
    if (!isInLine(comment)) return [breakBefore(comment, index > 0 || keepsFirstBlank), text]
    return text.includes('\n') ? ` ${text}` : { kind: 'aside', text: ` ${text}` }
  })
}

/** The gap before the piece, where `separator` would stand if there were no comments. */
export function gapBefore(piece: Piece, separator: Document, blanks = NO_BLANK_LINES): Document {
  const { comments } = piece
  if (comments.length === 0) return separator === BREAK ? breakBefore(piece, blanks.first && blanks.last) : separator
  if (breaksForComments(piece)) {
    return [commentsBefore(piece, blanks.first), isInLine(piece) ? ' ' : breakBefore(piece, blanks.last)]
  }
  const texts = comments.map(({ text }) => text).join(' ')
  return /^[)\],;]$/.test(piece.kind) ? [' ', texts, separator] : [separator, texts, ' ']
}
