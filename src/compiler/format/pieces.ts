/** The tokens as the formatter places them, each with the comments before it and whether a space comes first. */
import type { Lexed } from '../../lexer/lexer.js'
import type { Token, TokenKind } from '../../lexer/tokens.js'
import type { Roles } from './roles.js'

export interface Spaced {
  text: string
  /** How many line breaks the source has just before it. */
  breaksBefore: number
}

export interface Piece extends Spaced {
  kind: TokenKind
  start: number
  end: number
  comments: Spaced[]
  hasSpace: boolean
  /** The index of the bracket that closes this one, or -1. */
  closer: number
}

const CLOSERS = new Set<TokenKind>([')', ']', '}', '>', '>>'])

const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, '\n')

/** Leaves out the `;` between statements and the commas that end lists. The last piece is of kind `end`. */
export function piecesOf(source: string, { tokens, comments }: Lexed, roles: Roles): Piece[] {
  const pieces: Piece[] = []
  const openers = new Map<number, Piece>()
  let offset = 0
  let nextComment = 0
  let before: Spaced[] = []
  const take = (start: number, end: number): Spaced => {
    const breaksBefore = source.slice(offset, start).match(/\r\n?|\n/g)?.length ?? 0
    offset = end
    return { text: withLineFeeds(source.slice(start, end)), breaksBefore }
  }
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index]
    const { start, partner } = token
    const previous = pieces.at(-1)
    if ((start < offset && token.kind !== 'end') || isLeftOut(token, tokens[index + 1], previous, roles)) continue

    for (; comments[nextComment]?.start < start; nextComment++) {
      const comment = comments[nextComment]
      if (comment.start >= offset) before.push(take(comment.start, comment.end))
    }
    // It is no part of the statement that follows, and stands before it as a comment would.
    if (token.kind === 'attribute' && token.text === '#allow' && roles.itemStarts.has(tokens[index + 1].start)) {
      before.push(take(start, token.end))
      continue
    }
    const isShift = token.kind === '>>' && roles.infixes.has(start)
    const wholeEnd = roles.verbatim.get(start) ?? roles.operatorNames.get(start)
    const end = wholeEnd ?? token.end + (isShift ? 1 : 0)
    const kind = wholeEnd === undefined || token.kind === 'string' ? token.kind : 'name'
    const { text, breaksBefore } = take(start, end)
    const piece: Piece = { text, breaksBefore, kind, start, end, comments: before, hasSpace: false, closer: -1 }
    if (roles.operatorNames.has(start) && !/\/[*/]/.test(text)) piece.text = piece.text.replace(/[ \t]/g, '')
    piece.hasSpace = previous !== undefined && hasSpace(pieces, piece, tokens[index + 1], roles)
    if (wholeEnd === undefined && partner > index && !roles.infixes.has(start)) openers.set(partner, piece)
    if (openers.has(index)) openers.get(index)!.closer = pieces.length
    pieces.push(piece)
    before = []
  }
  return pieces
}

function isLeftOut({ kind }: Token, next: Token, previous: Piece | undefined, roles: Roles): boolean {
  if (kind === ',') {
    const endsItems = roles.itemStarts.has(next.start) || roles.caseValueEnds.has(previous!.end)
    return CLOSERS.has(next.kind) || next.kind === ':' || endsItems
  }
  return kind === ';' && !(previous && (previous.kind === ';' || roles.clauseEnds.has(previous.end)))
}

const NO_SPACE_AFTER = new Set<TokenKind>(['(', '[', '{', '.', '?.', '<'])
const NO_SPACE_BEFORE = new Set<TokenKind>([
  ')',
  ']',
  '}',
  ',',
  ';',
  '[',
  '.',
  '?.',
  '@',
  '*',
  '&',
  '<',
  '>',
  '>>',
  '++',
  '--',
])

/** The layout sees to the space inside a block's braces. */
function hasSpace(pieces: Piece[], piece: Piece, next: Token | undefined, roles: Roles): boolean {
  const before = pieces.at(-1)!
  const { kind, start } = piece
  if (roles.infixes.has(before.start) || roles.infixes.has(start)) return true
  if (roles.spacedAfter.has(before.start)) return true
  if (roles.optionalEnds.has(piece.end) && /^\?/.test(kind)) return false
  if (roles.spreadValues.has(start)) return false
  // Joined, these would read as one sign.
  if (/^[-+&]$/.test(kind) && before.kind === kind) return true
  if (roles.prefixes.has(before.start) || NO_SPACE_AFTER.has(before.kind)) return false
  if (roles.prefixes.has(start) || before.kind === ';' || before.kind === 'for')
    return kind !== ';' || before.kind !== ';'
  if (kind === ':') return roles.colonsAfter.has(before.end) || roles.colonsBefore.has(next!.start)
  if (kind === '...') return before.kind === ','
  if (kind === '(') return roles.operandStarts.has(start) || roles.withObjects.has(pieces.at(-2)?.end ?? 0)
  return !NO_SPACE_BEFORE.has(kind)
}
