/** A diagnostic as a terminal shows it. */
import type { Diagnostic } from './diagnostic.js'
import { lineStartsOf, positionOf, type Span } from './source.js'
import { widthOf } from './width.js'

const STYLES = { error: '1;31', warning: '1;35', note: '1;36', help: '1;32', plain: '1' }
const MARGIN = '    '
const TAB = '    '
/** A longer line is cut to this many characters around the caret. */
const SHOWN_LENGTH = 160

/** Control characters and direction overrides, which would let a source file command the terminal. */
// eslint-disable-next-line no-control-regex
const UNPRINTABLE = /[\0-\x08\n-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g

const printable = (text: string): string => text.replace(UNPRINTABLE, '\ufffd').replaceAll('\t', TAB)

const isLowSurrogate = (text: string, at: number): boolean => (text.charCodeAt(at) & 0xfc00) === 0xdc00

/** `path:line:column`. The column counts characters, so one outside the basic plane is one column. */
function placeOf({ file, start }: Span): string {
  const { line, column } = positionOf(file, start)
  const pairs = file.text.slice(start - column + 1, start).match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0
  return `${printable(file.path)}:${line}:${column - pairs}`
}

/** The span's first line, cut at the span's two ends. */
function excerptOf({ file, start, end }: Span): [before: string, marked: string, after: string] {
  const { text } = file
  const { line } = positionOf(file, start)
  const starts = lineStartsOf(file)
  const lineStart = starts[line - 1]
  let lineEnd = starts[line] ?? text.length
  while (lineEnd > start && (text[lineEnd - 1] === '\n' || text[lineEnd - 1] === '\r')) lineEnd--

  let from = Math.max(lineStart, Math.min(start - SHOWN_LENGTH / 2, lineEnd - SHOWN_LENGTH))
  let to = Math.min(lineEnd, from + SHOWN_LENGTH)
  if (from > lineStart && isLowSurrogate(text, from)) from--
  if (to < lineEnd && isLowSurrogate(text, to)) to++
  const markEnd = Math.max(start, Math.min(end, to))
  return [
    (from > lineStart ? '...' : '') + printable(text.slice(from, start)),
    printable(text.slice(start, markEnd)),
    printable(text.slice(markEnd, to)) + (to < lineEnd ? '...' : ''),
  ]
}

/** The lines of the message, with no line break after the last. */
export function renderDiagnostic(diagnostic: Diagnostic, colour: boolean): string {
  const paint = (style: keyof typeof STYLES, text: string): string =>
    colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text
  const { severity, span, message, notes = [], help = [] } = diagnostic
  const lines = [
    `${paint('plain', `${placeOf(span)}:`)} ${paint(severity, `${severity}:`)} ${paint('plain', printable(message))}`,
  ]
  if (span.file.text !== '') {
    const [before, marked, after] = excerptOf(span)
    lines.push(
      (MARGIN + before + marked + after).trimEnd(),
      MARGIN + ' '.repeat(widthOf(before)) + paint(severity, '^'.padEnd(widthOf(marked), '~')),
    )
  }
  for (const note of notes) {
    const place = note.span && !note.span.file.library ? ` (${placeOf(note.span)})` : ''
    lines.push(`  ${paint('note', 'note:')} ${printable(note.message)}${place}`)
  }
  for (const advice of help) lines.push(`  ${paint('help', 'help:')} ${printable(advice.message)}`)
  return lines.join('\n')
}
