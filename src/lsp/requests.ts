/** Which function answers each of the editor's requests. */
import {
  CodeActionKind,
  ErrorCodes,
  InlayHintKind,
  ResponseError,
  WorkspaceEdit,
  type ClientCapabilities,
  type Connection,
  type Position,
  type Range,
  type TextDocumentIdentifier,
} from 'vscode-languageserver/node'
import { formatSource } from '../compiler/format/index.js'
import type { SourceFile, Span } from '../source/source.js'
import { toCompletionItems, toHover, toSignatureHelp } from './answers.js'
import { APPLY_FIX, quickFixes } from './diagnostics.js'
import { completions } from './language/completion.js'
import { hoverAt } from './language/hover.js'
import { readCursor } from './language/mending.js'
import { occurrenceAt } from './language/occurrences.js'
import { labelHints, signatureHelp } from './language/signature.js'
import { flatten, outline } from './outline.js'
import { definitionAt, occurrencesOfDeclaration, referencesAt } from './references.js'
import { rename, renameTarget } from './rename.js'
import {
  analyzeFile,
  locationOf,
  offsetAt,
  pathOf,
  positionAt,
  rangeOf,
  snapshotOf,
  type OpenFile,
  type Workspace,
} from './workspace.js'

export interface Server {
  connection: Connection
  workspace: Workspace
  client: ClientCapabilities
}

function need(isThere: boolean, name: string): void {
  if (!isThere) throw new ResponseError(ErrorCodes.InvalidParams, `'${name}' is missing or malformed`)
}

const isPosition = (position?: Position): boolean =>
  typeof position?.line === 'number' && typeof position.character === 'number'

function spanAt(file: SourceFile, range: Range): Span {
  need(isPosition(range?.start) && isPosition(range.end), 'range')
  return { file, start: offsetAt(file, range.start), end: offsetAt(file, range.end) }
}

export function answerRequests(server: Server): void {
  const { connection, workspace } = server
  /** A request about a file that is not open has no answer. */
  const inFile =
    <Request extends { textDocument: TextDocumentIdentifier }, Answer>(
      answer: (opened: OpenFile, request: Request) => Answer | undefined,
    ) =>
    (request: Request): Answer | null => {
      need(typeof request?.textDocument?.uri === 'string', 'textDocument')
      const opened = workspace.open.get(pathOf(request.textDocument.uri))
      return (opened && answer(opened, request)) ?? null
    }
  const atPosition = <Request extends { textDocument: TextDocumentIdentifier; position: Position }, Answer>(
    answer: (opened: OpenFile, offset: number, request: Request) => Answer | undefined,
  ) =>
    inFile((opened, request: Request) => {
      need(isPosition(request.position), 'position')
      return answer(opened, offsetAt(opened.file, request.position), request)
    })
  const checked = (opened: OpenFile) => snapshotOf(workspace, opened)
  const cursorAt = (opened: OpenFile, offset: number, needsName: boolean) =>
    readCursor(opened.file, offset, needsName, (file) =>
      file === opened.file ? checked(opened) : analyzeFile(workspace, file),
    )
  const features = () => server.client.textDocument ?? {}

  connection.onHover(
    atPosition((opened, offset) => {
      const found = hoverAt(checked(opened), offset)
      return found && { contents: toHover(found, features().hover), range: rangeOf(found.span) }
    }),
  )
  connection.onDefinition(
    atPosition((opened, offset) => {
      const span = definitionAt(workspace, checked(opened), offset)
      return span && locationOf(workspace, span)
    }),
  )
  connection.onReferences(
    atPosition((opened, offset, { context }) =>
      referencesAt(workspace, checked(opened), offset, context?.includeDeclaration ?? true).map((span) =>
        locationOf(workspace, span),
      ),
    ),
  )
  connection.onDocumentHighlight(
    atPosition((opened, offset) => {
      const declared = occurrenceAt(checked(opened), offset)?.declared
      const found = declared && occurrencesOfDeclaration([checked(opened)], declared)
      return found?.filter(({ span }) => span.file === opened.file).map(({ span }) => ({ range: rangeOf(span) }))
    }),
  )
  connection.onCompletion(
    atPosition((opened, offset) =>
      toCompletionItems(completions(cursorAt(opened, offset, true)), features().completion),
    ),
  )
  connection.onSignatureHelp(
    atPosition((opened, offset) => {
      const help = signatureHelp(cursorAt(opened, offset, false))
      return help && toSignatureHelp(help, features().signatureHelp)
    }),
  )
  connection.onPrepareRename(
    atPosition((opened, offset) => {
      const target = renameTarget(checked(opened), offset)
      return target && rangeOf(target.span)
    }),
  )
  connection.onRenameRequest(
    atPosition((opened, offset, { newName }) => {
      need(typeof newName === 'string', 'newName')
      return rename(workspace, checked(opened), offset, newName)
    }),
  )
  connection.onCodeAction(
    inFile(({ uri, file }, { range, context }) => {
      const isWanted = context?.only?.some((kind) => kind === CodeActionKind.QuickFix || kind === CodeActionKind.Empty)
      return isWanted === false ? [] : quickFixes(workspace, server.client, uri, spanAt(file, range))
    }),
  )
  connection.onExecuteCommand(async ({ command, arguments: [edit] = [] }) => {
    need(command === APPLY_FIX && WorkspaceEdit.is(edit), 'command')
    if (server.client.workspace?.applyEdit) await connection.workspace.applyEdit({ edit })
    return null
  })
  connection.languages.inlayHint.on(
    inFile((opened, { range }) =>
      labelHints(checked(opened), spanAt(opened.file, range)).map(({ offset, label }) => ({
        position: positionAt(opened.file, offset),
        label: `${label}:`,
        kind: InlayHintKind.Parameter,
        paddingRight: true,
      })),
    ),
  )
  connection.onDocumentSymbol(
    inFile(({ uri, file }) => {
      const { symbolKind, hierarchicalDocumentSymbolSupport } = features().documentSymbol ?? {}
      const symbols = outline(file, symbolKind?.valueSet !== undefined)
      return hierarchicalDocumentSymbolSupport ? symbols : flatten(symbols, uri)
    }),
  )
  connection.onDocumentFormatting(
    inFile(({ file }) => {
      const newText = formatSource(file, [])
      if (newText === undefined || newText === file.text.replaceAll('\r\n', '\n')) return []
      return [{ range: rangeOf({ file, start: 0, end: file.text.length }), newText }]
    }),
  )
}
