/** Lists in brackets, with commas between the items. */
import type { Token } from '../../lexer/tokens.js'
import { accept, advance, at, previousEnd, type Parser } from './cursor.js'
import { allowsDepth, expected, fix, skipGroup } from './mistakes.js'

type Closer = ')' | ']' | '}'

/** Reads from the opening bracket, which is the current token. `readItem` gives undefined for an item to leave out. */
export function parseList<Item>(
  parser: Parser,
  closer: Closer,
  readItem: (parser: Parser) => Item | undefined,
): Item[] {
  const items: Item[] = []
  if (!allowsDepth(parser, parser.depth + 1)) {
    skipGroup(parser)
    return items
  }
  const { linesMatter, within } = parser
  const opener = advance(parser)
  const isUnclosed = opener.partner < 0
  parser.linesMatter = isUnclosed
  parser.within = 'plain'
  parser.depth++
  while (!acceptCloser(parser, opener, closer)) {
    if (isUnclosed && isOutside(parser, opener)) {
      expectedCloser(parser, closer)
      break
    }
    const item = readItem(parser)
    if (item !== undefined) items.push(item)
    if (accept(parser, ',')) continue
    if (acceptCloser(parser, opener, closer)) break
    if (isUnclosed && (isOutside(parser, opener) || at(parser, '{') || at(parser, ';'))) expectedCloser(parser, closer)
    else expected(parser, `',' or '${closer}'`)
    if (!skipItem(parser, opener, closer)) break
  }
  parser.depth--
  parser.linesMatter = linesMatter
  parser.within = within
  return items
}

/** A `}` that was paired with an outer `{` is left for it. */
function acceptCloser(parser: Parser, opener: Token, closer: Closer): boolean {
  return (closer !== '}' || opener.partner >= 0) && accept(parser, closer)
}

function expectedCloser(parser: Parser, closer: Closer): void {
  const end = previousEnd(parser)
  expected(parser, `'${closer}'`, fix(`add '${closer}'`, { file: parser.file, start: end, end }, closer))
}

/** Whether the current token seems to come after the list, whose closing bracket is then missing. */
function isOutside({ token, tokens }: Parser, opener: Token): boolean {
  const { kind, partner } = token
  if (kind === 'end' || kind === 'stringMiddle' || kind === 'stringEnd') return true
  if (kind === ')' || kind === ']' || kind === '}') return partner >= 0 && tokens[partner].start < opener.start
  return token.startsLine && token.indent <= opener.indent
}

/** Skips to the next item, or to the closing bracket. Gives false if the list has ended without one. */
function skipItem(parser: Parser, opener: Token, closer: Closer): boolean {
  while (!isOutside(parser, opener)) {
    if (at(parser, closer)) return closer !== '}' || opener.partner >= 0
    if (accept(parser, ',')) {
      if (opener.partner >= 0) parser.recovering = false
      return true
    }
    if (opener.partner < 0 && (at(parser, '{') || at(parser, ';'))) return false
    skipGroup(parser)
  }
  return false
}

/** Reads the one thing inside `( )` or `[ ]`. */
export function parseEnclosed<Item>(parser: Parser, closer: Closer, read: (parser: Parser) => Item): Item | undefined {
  return parseList(parser, closer, () => {
    const item = read(parser)
    if (at(parser, ',')) expected(parser, `'${closer}'`)
    return item
  })[0]
}
