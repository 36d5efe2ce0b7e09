/** The report that `xxvm profile` prints. */
import type { Site } from '../bytecode/program.js'
import type { Recording } from './record.js'
import type { Cost } from './summary.js'
import { callsText, countText, placeText, printable, shareText, timeText } from './text.js'

export interface TableOptions {
  top?: number
  /** The text of a line, where the source is at hand. */
  sourceLine?: (site: Site) => string | undefined
}

const DEFAULT_ROWS = 10
const MAX_SOURCE_LENGTH = 100
const COST_HEADINGS = ['calls', 'self ms', '', 'total ms', '']

/** Nearly every line that prints copies a few bytes. */
const LEAST_BYTES_COPIED = 1000

interface Row {
  numbers: string[]
  /** The row's last column, and any lines below it. */
  lines: string[]
}

/** The last heading is that of the rows' text. With no items there is no table. */
function table<Item>(
  title: string,
  headings: string[],
  items: Item[],
  top: number,
  rowOf: (item: Item) => Row,
): string {
  if (items.length === 0) return ''
  const rows = items.slice(0, top).map(rowOf)
  const widths = headings
    .slice(0, -1)
    .map((text, column) => rows.reduce((width, { numbers }) => Math.max(width, numbers[column].length), text.length))
  const line = (numbers: string[], text: string): string =>
    `${widths.map((width, column) => (numbers[column] ?? '').padStart(width + 2)).join('')}  ${printable(text)}\n`
  return [
    `\n${title}\n`,
    line(headings, headings.at(-1)!),
    ...rows.flatMap(({ numbers, lines }) => lines.map((text, index) => line(index === 0 ? numbers : [], text))),
    items.length > top ? line([], `and ${countText(items.length - top)} more (see --top)`) : '',
  ].join('')
}

function shortened(source: string): string {
  const characters = [...source.trim().replaceAll('\t', ' ')]
  return characters.slice(0, MAX_SOURCE_LENGTH).join('') + (characters.length > MAX_SOURCE_LENGTH ? '…' : '')
}

export function renderTables(recording: Recording, { top = DEFAULT_ROWS, sourceLine }: TableOptions = {}): string {
  const { profile, lines, copies, outcome } = recording
  const { calls, total: whole, procedures, approximate } = profile
  const timeAndShare = (time: number): string[] => [timeText(time), shareText(time, whole)]
  const numbersOf = ({ calls, self, total }: Cost): string[] => [
    calls > 0 ? countText(calls) : '-',
    ...timeAndShare(self),
    ...timeAndShare(total),
  ]
  const quoted = (site: Site): string => {
    const source = sourceLine?.(site)
    return `${placeText(site)}${source ? `: ${shortened(source)}` : ''}`
  }
  const ownCalls = profile.callSites.filter(({ site }) => !site.library)
  const largeCopies = copies.filter(({ bytes }) => bytes >= LEAST_BYTES_COPIED)
  return [
    `Profile: ${timeText(whole)} ms on the interpreter, ${callsText(calls)}${outcome ? '' : ', until it was interrupted'}\n`,
    approximate ? 'Total times are estimates: calls were reached in too many ways to tell them all apart.\n' : '',
    table('Procedures, by self time', [...COST_HEADINGS, 'procedure'], procedures, top, (cost) => ({
      numbers: numbersOf(cost),
      lines: [`${cost.name}  ${placeText(cost.site)}`],
    })),
    table('Hottest lines', ['ms', '', 'in library', 'line'], lines, top, ({ site, time, library }) => ({
      numbers: [...timeAndShare(time), shareText(library, time)],
      lines: [quoted(site)],
    })),
    table('Call sites, by total time', [...COST_HEADINGS, 'call'], ownCalls, top, (cost) => ({
      numbers: numbersOf(cost),
      lines: [cost.text, `  ${quoted(cost.site)}`],
    })),
    table(
      'Copies, by bytes copied',
      ['copies', 'bytes', 'line'],
      largeCopies,
      top,
      ({ site, cause, count, bytes }) => ({
        numbers: [countText(count), countText(bytes)],
        lines: [quoted(site), `  ${cause}`],
      }),
    ),
  ].join('')
}
