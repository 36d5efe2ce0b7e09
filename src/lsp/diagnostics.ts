/** The compiler's errors and warnings as the protocol has them, and the quick fixes in their `help:` lines. */
import * as protocol from 'vscode-languageserver/node'
import type { Diagnostic } from '../source/diagnostic.js'
import type { Span } from '../source/source.js'
import { fixesOf, fullMessageOf } from './language/problems.js'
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
  client: protocol.ClientCapabilities,
  diagnostic: Diagnostic,
): protocol.Diagnostic {
  const { severity, span, notes = [] } = diagnostic
  const related = notes.flatMap((note) =>
    note.span ? [{ location: locationOf(workspace, note.span), message: note.message }] : [],
  )
  return {
    range: rangeOf(span),
    severity: severity === 'error' ? protocol.DiagnosticSeverity.Error : protocol.DiagnosticSeverity.Warning,
    source: 'xxvm',
    message: fullMessageOf(diagnostic),
    relatedInformation: client.textDocument?.publishDiagnostics?.relatedInformation ? related : undefined,
  }
}

/** The command that stands for a quick fix, for a client that takes no `CodeAction`. Its argument is the edit. */
export const APPLY_FIX = 'xxvm.applyFix'

export function quickFixes(
  workspace: Workspace,
  client: protocol.ClientCapabilities,
  uri: string,
  { start, end }: Span,
): (protocol.CodeAction | protocol.Command)[] {
  const { codeActionLiteralSupport, isPreferredSupport } = client.textDocument?.codeAction ?? {}
  const touched = diagnosticsByUri(workspace)
    .get(uri)
    ?.filter(({ span }) => span.start <= end && start <= span.end)
  return (touched ?? []).flatMap((diagnostic) =>
    fixesOf(diagnostic).map(({ title, span, replacement }, position) => {
      const edit = { changes: { [uriOf(workspace, span.file)]: [{ range: rangeOf(span), newText: replacement }] } }
      const action = { title, kind: protocol.CodeActionKind.QuickFix, edit }
      // The edit stays beside the command, since some clients read it without having said that they would.
      if (!codeActionLiteralSupport) return { ...action, command: APPLY_FIX, arguments: [edit] }
      const isPreferred = isPreferredSupport ? position === 0 : undefined
      return { ...action, isPreferred, diagnostics: [toProtocol(workspace, client, diagnostic)] }
    }),
  )
}
