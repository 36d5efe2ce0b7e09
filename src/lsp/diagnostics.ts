/** The compiler's errors and warnings as the protocol has them, and the quick fixes in their `help:` lines. */
import * as protocol from 'vscode-languageserver/node'
import type { Diagnostic } from '../source/diagnostic.js'
import type { Span } from '../source/source.js'
import { locationOf, rangeOf, snapshotOf, uriOf, type Workspace } from './workspace.js'

/** What all the open files' programs report, each once, by the URI of the file that it is in. */
export function diagnosticsByUri(workspace: Workspace): Map<string, Diagnostic[]> {
  const opened = [...workspace.open.values()]
  const byUri = new Map(opened.map(({ uri }): [string, Diagnostic[]] => [uri, []]))
  const seen = new Set<string>()
  for (const diagnostic of opened.flatMap((each) => snapshotOf(workspace, each).diagnostics)) {
    const { span, message } = diagnostic
    const uri = uriOf(workspace, span.file)
    if (seen.size === seen.add(`${uri} ${span.start} ${message}`).size) continue
    if (!byUri.has(uri)) byUri.set(uri, [])
    byUri.get(uri)!.push(diagnostic)
  }
  return byUri
}

export function toProtocol(
  workspace: Workspace,
  { severity, span, message, notes = [], help = [] }: Diagnostic,
): protocol.Diagnostic {
  const lines = [
    message,
    ...notes.map((note) => `note: ${note.message}`),
    ...help.map((each) => `help: ${each.message}`),
  ]
  return {
    range: rangeOf(span),
    severity: severity === 'error' ? protocol.DiagnosticSeverity.Error : protocol.DiagnosticSeverity.Warning,
    source: 'xxvm',
    message: lines.join('\n'),
    relatedInformation: notes.flatMap((note) =>
      note.span ? [{ location: locationOf(workspace, note.span), message: note.message }] : [],
    ),
  }
}

export function quickFixes(workspace: Workspace, uri: string, { start, end }: Span): protocol.CodeAction[] {
  const touched = diagnosticsByUri(workspace)
    .get(uri)
    ?.filter(({ span }) => span.start <= end && start <= span.end)
  return (touched ?? []).flatMap((diagnostic) =>
    (diagnostic.help ?? []).flatMap(({ message, fix }): protocol.CodeAction[] => {
      if (!fix) return []
      const edit = { range: rangeOf(fix.span), newText: fix.replacement }
      return [
        {
          title: message.replace(/^did you mean (.*)\?$/, 'change to $1').replace(/^./, (first) => first.toUpperCase()),
          kind: protocol.CodeActionKind.QuickFix,
          isPreferred: true,
          diagnostics: [toProtocol(workspace, diagnostic)],
          edit: { changes: { [uriOf(workspace, fix.span.file)]: [edit] } },
        },
      ]
    }),
  )
}
