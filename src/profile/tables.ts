/** The report that `xxvm profile` prints. */
import type { Site } from '../bytecode/program.js'
import type { Cost, Profile } from './summary.js'
import { callsText, countText, placeText, printable, shareText, timeText } from './text.js'

export interface TableOptions {
  top?: number
  /** The text of a line, where the source is at hand. */
  sourceLine?: (site: Site) => string | undefined
}

const DEFAULT_ROWS = 10
const MAX_SOURCE_LENGTH = 100
const COST_HEADINGS = ['calls', 'self ms', '', 'total ms', '']

interface Row {
  cost: Cost
  /** The row's last column, and any lines below it. */
  lines: string[]
}

function table(title: string, heading: string, rows: Row[], omitted: number, whole: number): string {
  const cells = rows.map(({ cost: { calls, self, total } }) => [
    countText(calls),
    timeText(self),
    shareText(self, whole),
    timeText(total),
    shareText(total, whole),
  ])
  const widths = COST_HEADINGS.map((text, column) =>
    cells.reduce((width, row) => Math.max(width, row[column].length), text.length),
  )
  const line = (numbers: string[], text: string): string =>
    `${widths.map((width, column) => (numbers[column] ?? '').padStart(width + 2)).join('')}  ${printable(text)}\n`
  return [
    `\n${title}\n`,
    line(COST_HEADINGS, heading),
    ...rows.flatMap(({ lines }, row) => lines.map((text, index) => line(index === 0 ? cells[row] : [], text))),
    omitted > 0 ? line([], `and ${countText(omitted)} more (see --top)`) : '',
  ].join('')
}

function shortened(source: string): string {
  const characters = [...source.trim().replaceAll('\t', ' ')]
  return characters.slice(0, MAX_SOURCE_LENGTH).join('') + (characters.length > MAX_SOURCE_LENGTH ? '…' : '')
}

export function renderTables(profile: Profile, { top = DEFAULT_ROWS, sourceLine }: TableOptions = {}): string {
  const { calls, total, procedures, approximate } = profile
  const ownCalls = profile.callSites.filter(({ site }) => !site.library)
  const procedureRows = procedures.slice(0, top).map((cost) => ({
    cost,
    lines: [`${cost.name}  ${placeText(cost.site)}`],
  }))
  const callRows = ownCalls.slice(0, top).map((cost) => {
    const source = sourceLine?.(cost.site)
    return {
      cost,
      lines: [cost.text, `  ${placeText(cost.site)}${source ? `: ${shortened(source)}` : ''}`],
    }
  })
  return [
    `Profile: ${timeText(total)} ms on the interpreter, ${callsText(calls)}\n`,
    approximate ? 'Total times are estimates: calls were reached in too many ways to tell them all apart.\n' : '',
    table('Procedures, by self time', 'procedure', procedureRows, procedures.length - top, total),
    callRows.length > 0 ? table('Call sites, by total time', 'call', callRows, ownCalls.length - top, total) : '',
  ].join('')
}
