/** Reporting: each mistake once, at a line of the program's own. */
import type { Diagnostic, Help, Note } from '../../source/diagnostic.js'
import { positionOf, textOf, type Span } from '../../source/source.js'
import type { Expression } from './model/program.js'
import { ERROR } from './model/types.js'
import type { Context, Instantiation } from './state.js'
import { nearest } from './suggest.js'

export interface Details {
  notes?: Note[]
  help?: Help[]
  /** The help also serves a program that has run into this through the library. */
  helpsCallers?: boolean
}

const SHOWN_INSTANTIATIONS = 3

const LONGEST_NAME = 72
const LONGEST_QUOTE = 40

/** A procedure that only the compiler calls has a name that the reader has never seen. */
function nameAsWritten({ name, span }: Instantiation): string {
  const written = textOf(span).replace(/\s+/g, ' ')
  if (!/^[a-z]\w*</.test(name) || written.includes(name.split('<')[0])) return name
  return `'${written.length > LONGEST_QUOTE ? `${written.slice(0, LONGEST_QUOTE)}…` : written}'`
}

/** Cuts short each name whose pattern arguments are too long to read. */
function shortened(text: string): string {
  let [result, from] = ['', 0]
  for (const { index } of text.length > LONGEST_NAME ? text.matchAll(/\w<(?=\S)/g) : []) {
    if (index < from) continue
    let end = index + 2
    for (let depth = 1; depth > 0 && end < text.length; end++)
      depth = text[end] === '…' ? 0 : depth + Number(text[end] === '<') - Number(text[end] === '>')
    if (end - index <= LONGEST_NAME || !'>…'.includes(text[end - 1])) continue
    result += `${text.slice(from, index + LONGEST_NAME - 12)}…>`
    from = end
  }
  return result + text.slice(from)
}

function report(
  context: Context,
  severity: Diagnostic['severity'],
  span: Span,
  message: string,
  details: Details,
): void {
  const { checker } = context
  if (severity === 'error') checker.errorCount++
  let use: Instantiation | undefined = context.instantiation
  let help = details.help
  if (span.file.library) {
    // The reader cannot mend the library, so the mistake is in how the program uses it.
    while (use?.span.file.library) use = use.parent
    if (use) {
      message = `${nameAsWritten(use)} cannot be used here: ${message}`
      ;[span, use, help] = [use.span, use.parent, details.helpsCallers ? help : undefined]
    }
  }
  if (checker.doubtfulLines.get(span.file)?.has(positionOf(span.file, span.start).line)) return
  const isAround = ({ file, start, end }: Span): boolean =>
    file === span.file && start <= span.start && span.start < end
  if (severity === 'warning' && checker.allowed.some(isAround)) return
  // Every instance of a pattern passes over the same text, and a mistake in it is still one mistake.
  const key = `${severity} ${span.file.path} ${span.start} ${context.instantiation ? '' : message}`
  if (checker.reported.has(key)) return
  checker.reported.add(key)

  const uses: Note[] = []
  for (; use; use = use.parent) {
    if (!use.span.file.library) uses.push({ message: `in ${use.name}, which is used here`, span: use.span })
  }
  if (uses.length > SHOWN_INSTANTIATIONS) uses.splice(SHOWN_INSTANTIATIONS - 1, uses.length - SHOWN_INSTANTIATIONS)
  const { file, start, end } = span
  checker.diagnostics.push({
    severity,
    span: { file, start, end },
    message: shortened(message),
    notes: [...(details.notes ?? []), ...uses.map((note) => ({ ...note, message: shortened(note.message) }))],
    help,
  })
}

/** Reports an error, and gives an expression to stand in for what is wrong. */
export function error(context: Context, span: Span, message: string, details: Details = {}): Expression {
  report(context, 'error', span, message, details)
  return invalid(span)
}

export function warning(context: Context, span: Span, message: string, details: Details = {}): void {
  report(context, 'warning', span, message, details)
}

export const invalid = (span: Span): Expression => ({ kind: 'blank', type: ERROR, span })

export const advice = (message: string): Details => ({ help: [{ message }] })

export const replacement = (message: string, span: Span, text: string): Details => ({
  help: [{ message, fix: { span, replacement: text } }],
})

export const declaredHere = (name: string, span: Span): Details => ({
  notes: span.file.library ? [] : [{ message: `'${name}' is declared here`, span }],
})

/** Offers the nearest of the choices. Only the first mistakes get one, because each costs a pass over all names. */
export function didYouMean(context: Context, word: string, span: Span, choices: () => Iterable<string>): Details {
  const choice = context.checker.suggestionsLeft-- > 0 ? nearest(word, choices()) : undefined
  return choice === undefined ? {} : replacement(`did you mean '${choice}'?`, span, choice)
}
