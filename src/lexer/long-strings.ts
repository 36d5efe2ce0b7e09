/** Strings in `"""`, which may have several lines. A raw one, in `r"""`, has no escapes. */
import { bytesOfText } from '../portable/text.js'
import { readEscape, type Complain } from './literals.js'

export const LONG_QUOTE = '"""'

/** Where the text of one piece of a string is, between its quotes and interpolations. */
export interface TextRange {
  from: number
  to: number
}

/** Finds the end of the piece that starts at `from`. In a run of quotes, the last three close the string. */
export function findPieceEnd(text: string, from: number, isRaw: boolean) {
  const stops = isRaw ? /"""(?!")/g : /"""(?!")|\\[^]/g
  stops.lastIndex = from
  for (let stop = stops.exec(text); stop; stop = stops.exec(text)) {
    if (stop[0] === LONG_QUOTE) return { to: stop.index, end: stops.lastIndex, endsAt: 'quote' } as const
    if (stop[0] === '\\(') return { to: stop.index, end: stops.lastIndex, endsAt: 'interpolation' } as const
  }
  return undefined
}

/** The offset of the line break before `to`, if only blanks stand between the two. */
function lastBreakIn(text: string, { from, to }: TextRange): number | undefined {
  let at = to
  while (at > from && /[ \t]/.test(text[at - 1])) at--
  if (at === from || !/[\r\n]/.test(text[at - 1])) return undefined
  return text.startsWith('\r\n', at - 2) ? at - 2 : at - 1
}

/** The bytes of each piece, without the first and last line break and the indentation of the closing quotes. */
export function readLongString(text: string, pieces: TextRange[], isRaw: boolean, complain: Complain): string[] {
  const last = pieces.at(-1)!
  const lastBreak = lastBreakIn(text, last)
  const indent = lastBreak === undefined ? '' : text.slice(lastBreak, last.to).replace(/^[\r\n]+/, '')
  const stops = isRaw ? /\r\n?|\n|$/g : /\r\n?|\n|\\|$/g

  /** Steps over the indentation at the start of a line. A blank line need not have it. */
  const skipIndent = (start: number): number => {
    if (text.startsWith(indent, start)) return start + indent.length
    const blanks = /[ \t]*/y
    blanks.lastIndex = start
    blanks.test(text)
    if (!/[\r\n]/.test(text[blanks.lastIndex])) {
      const help = 'start each line with the same spaces or tabs as the closing quotes, which are dropped'
      complain(start, blanks.lastIndex + 1, 'this line of the string is indented less than its closing quotes', help)
    }
    return blanks.lastIndex
  }

  return pieces.map((piece, index) => {
    const to = piece === last ? (lastBreak ?? piece.to) : piece.to
    const firstBreak = /[ \t]*(?:\r\n?|\n)/y
    firstBreak.lastIndex = piece.from
    let at = index === 0 && firstBreak.test(text) ? skipIndent(firstBreak.lastIndex) : piece.from
    let value = ''
    while (at < to) {
      stops.lastIndex = at
      const stop = stops.exec(text)!
      value += bytesOfText(text.slice(at, Math.min(stop.index, to)))
      if (stop.index >= to) break
      if (stop[0] !== '\\') {
        value += '\n'
        at = skipIndent(stops.lastIndex)
      } else if (/[\r\n]/.test(text[stop.index + 1])) {
        complain(
          stop.index,
          (at = stop.index + 1),
          'a line of a string cannot end in a backslash',
          "write '\\\\' for one",
        )
      } else {
        const { character, end } = readEscape(text, stop.index, complain)
        value += text[stop.index + 1] === 'x' ? character : bytesOfText(character)
        at = end
      }
    }
    return value
  })
}
