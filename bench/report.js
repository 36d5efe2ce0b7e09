// Progress and failures go to standard error, tables to standard output.
import { RunFailure } from './measure.js'

const CLEAR_LINE = '\r\x1b[K'

export function progress(text) {
  process.stderr.write(process.stderr.isTTY ? CLEAR_LINE + text : `${text}\n`)
}

/** A step within the last one, worth showing only where it can be overwritten. */
export function fineProgress(text) {
  if (process.stderr.isTTY) progress(text)
}

export function notice(text) {
  fineProgress('')
  console.error(text)
}

/** Runs one measurement; if its command fails, says so and makes the whole run end with status 1. */
export async function attempt(measure) {
  try {
    return await measure()
  } catch (error) {
    if (!(error instanceof RunFailure)) throw error
    notice(`failed: ${error.message}`)
    process.exitCode = 1
    return undefined
  }
}

export const fixed = (value, digits) => (Number.isFinite(value) ? value.toFixed(digits) : '-')

export const megabytes = (bytes) => fixed(bytes / 2 ** 20, 1)

export function verdict(value, most) {
  if (most === undefined) return ['', '']
  return [String(most), Number.isFinite(value) ? (value <= most ? 'met' : 'missed') : '']
}

/** Prints a Markdown table whose columns also line up as plain text. */
export function printTable(title, header, rows) {
  if (rows.length === 0) return
  fineProgress('')
  const widths = header.map((_, column) => Math.max(3, ...[header, ...rows].map((row) => row[column].length)))
  const pad = (cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))
  const rule = widths.map((width, column) => (column === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`))
  const lines = [header, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`)
  console.log(`\n${title}\n\n${lines.join('\n')}`)
}
