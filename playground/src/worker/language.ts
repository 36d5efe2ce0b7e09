/** The editor's questions, answered by the language server's own code. The answers are plain data, with offsets. */
import { analyze } from '../../../src/compiler/analyze.js'
import { formatSource } from '../../../src/compiler/format/index.js'
import { completions } from '../../../src/lsp/language/completion.js'
import { hoverAt } from '../../../src/lsp/language/hover.js'
import { readCursor } from '../../../src/lsp/language/mending.js'
import { fixesOf, fullMessageOf } from '../../../src/lsp/language/problems.js'
import { labelHints, signatureHelp } from '../../../src/lsp/language/signature.js'
import { snapshotFrom, type Snapshot } from '../../../src/lsp/language/snapshot.js'
import type { SourceFile, Span } from '../../../src/source/source.js'
import { NO_IMPORTS, PATH } from './compiling.js'

let latest: Snapshot | undefined

const fileOf = (text: string): SourceFile => ({ path: PATH, text, library: false })

const take = (file: SourceFile): Snapshot => snapshotFrom(file, analyze(file, { ...NO_IMPORTS, index: true }))

/** Several questions are asked about each text. */
const snapshotOf = (text: string): Snapshot => (latest?.file.text === text ? latest : (latest = take(fileOf(text))))

const cursorAt = (text: string, offset: number, needsName: boolean) =>
  readCursor(fileOf(text), offset, needsName, (file) => (file.text === text ? snapshotOf(text) : take(file)))

const rangeOf = ({ start, end }: Span) => ({ from: start, to: end })

export function review(text: string) {
  const snapshot = snapshotOf(text)
  const problems = snapshot.diagnostics.map((diagnostic) => ({
    ...rangeOf(diagnostic.span),
    severity: diagnostic.severity,
    message: fullMessageOf(diagnostic),
    fixes: fixesOf(diagnostic).map(({ title, span, replacement }) => ({
      title,
      ...rangeOf(span),
      insert: replacement,
    })),
  }))
  return { problems, hints: labelHints(snapshot, { file: snapshot.file, start: 0, end: text.length }) }
}

export function complete(text: string, offset: number) {
  const cursor = cursorAt(text, offset, true)
  return { from: cursor.word.start, found: completions(cursor) }
}

export function signature(text: string, offset: number) {
  const help = signatureHelp(cursorAt(text, offset, false))
  return help?.signatures[help.likeliest]
}

export function hover(text: string, offset: number) {
  const found = hoverAt(snapshotOf(text), offset)
  return found && { code: found.code, documentation: found.documentation, ...rangeOf(found.span) }
}

/** Gives nothing if the text has a syntax error. */
export const format = (text: string): string | undefined => formatSource(fileOf(text), [])
