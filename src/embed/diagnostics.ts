import type { Diagnostic as SourceDiagnostic } from '../source/diagnostic.js'
import { renderDiagnostic } from '../source/render.js'
import { positionOf, type Span } from '../source/source.js'
import type { Diagnostic, Location } from './types.js'

function locationOf({ file, start, end }: Span): Location {
  const last = positionOf(file, end)
  return { path: file.path, ...positionOf(file, start), endLine: last.line, endColumn: last.column }
}

/** A diagnostic as plain data, for the API and for `xxvm check --json`. */
export function publishDiagnostic(diagnostic: SourceDiagnostic): Diagnostic {
  const { severity, message, span, notes = [], help = [] } = diagnostic
  return {
    severity,
    message,
    ...locationOf(span),
    notes: notes.map(({ message, span }) => ({ message, ...(span && { location: locationOf(span) }) })),
    help: help.map(({ message, fix }) => ({
      message,
      ...(fix && { fix: { ...locationOf(fix.span), replacement: fix.replacement } }),
    })),
    text: renderDiagnostic(diagnostic, false).trimEnd(),
  }
}
