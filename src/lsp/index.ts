/** The language server: the connection, and which function answers each request. */
import { dirname } from 'node:path'
import {
  CodeActionKind,
  createConnection,
  DidChangeWatchedFilesNotification,
  TextDocuments,
  TextDocumentSyncKind,
  type ClientCapabilities,
  type Connection,
  type Position,
  type Range,
  type ServerCapabilities,
  type TextDocumentIdentifier,
} from 'vscode-languageserver/node'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { formatSource } from '../compiler/format/index.js'
import type { SourceFile, Span } from '../source/source.js'
import { completions } from './completion.js'
import { readCursor } from './mending.js'
import { describeMeaning, toMarkdown } from './describe.js'
import { diagnosticsByUri, quickFixes, toProtocol } from './diagnostics.js'
import { occurrenceAt } from './occurrences.js'
import { flatten, outline } from './outline.js'
import { definitionAt, occurrencesOfDeclaration, referencesAt } from './references.js'
import { rename, renameTarget } from './rename.js'
import { inlayHints, signatureHelp } from './signature.js'
import {
  invalidate,
  locationOf,
  offsetAt,
  pathOf,
  rangeOf,
  setText,
  snapshotOf,
  type OpenFile,
  type Workspace,
} from './workspace.js'

const CAPABILITIES: ServerCapabilities = {
  positionEncoding: 'utf-16',
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  documentSymbolProvider: true,
  documentFormattingProvider: true,
  completionProvider: { triggerCharacters: ['.'] },
  signatureHelpProvider: { triggerCharacters: ['(', ','], retriggerCharacters: [':'] },
  inlayHintProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  renameProvider: { prepareProvider: true },
}

/** Edits that arrive together are checked once. */
const SETTLE_MILLISECONDS = 5

interface Server {
  connection: Connection
  workspace: Workspace
  client: ClientCapabilities
}

export function startServer(): void {
  const connection = createConnection(process.stdin, process.stdout)
  const server: Server = {
    connection,
    workspace: { open: new Map(), folders: [], home: dirname(__dirname) },
    client: {},
  }
  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    server.client = capabilities
    server.workspace.folders = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(pathOf)
    return { capabilities: CAPABILITIES, serverInfo: { name: 'xxvm' } }
  })
  connection.onInitialized(() => {
    if (!server.client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return
    const watchers = [{ globPattern: '**/*.xx' }]
    connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {})
  })
  followFiles(server)
  answerRequests(server)
  connection.listen()
}

function followFiles({ connection, workspace }: Server): void {
  /** What the editor was last told about each file. */
  const published = new Map<string, string>()
  let timer: NodeJS.Timeout | undefined

  function publish(): void {
    const current = diagnosticsByUri(workspace)
    for (const uri of new Set([...current.keys(), ...published.keys()])) {
      const diagnostics = (current.get(uri) ?? []).map((each) => toProtocol(workspace, each))
      const message = { uri, version: workspace.open.get(pathOf(uri))?.version, diagnostics }
      const text = JSON.stringify(message)
      if (published.get(uri) !== text) connection.sendDiagnostics(message).catch(() => {})
      if (current.has(uri)) published.set(uri, text)
      else published.delete(uri)
    }
  }
  function changed(uri: string): void {
    invalidate(workspace, pathOf(uri))
    clearTimeout(timer)
    timer = setTimeout(() => {
      try {
        publish()
      } catch (error) {
        connection.console.error(`internal error: ${error instanceof Error ? error.stack : error}`)
      }
    }, SETTLE_MILLISECONDS)
  }

  const documents = new TextDocuments(TextDocument)
  documents.onDidChangeContent(({ document }) => {
    setText(workspace, document.uri, document.version, document.getText())
    if (published.has(document.uri)) published.set(document.uri, '')
    changed(document.uri)
  })
  documents.onDidSave(({ document }) => changed(document.uri))
  documents.onDidClose(({ document }) => {
    workspace.open.delete(pathOf(document.uri))
    changed(document.uri)
  })
  connection.onDidChangeWatchedFiles(({ changes }) => changes.forEach(({ uri }) => changed(uri)))
  documents.listen(connection)
}

const spanAt = (file: SourceFile, { start, end }: Range): Span => ({
  file,
  start: offsetAt(file, start),
  end: offsetAt(file, end),
})

function answerRequests(server: Server): void {
  const { connection, workspace } = server
  /** A request about a file that is not open has no answer. */
  const inFile =
    <Request extends { textDocument: TextDocumentIdentifier }, Answer>(
      answer: (opened: OpenFile, request: Request) => Answer | undefined,
    ) =>
    (request: Request): Answer | null => {
      const opened = workspace.open.get(pathOf(request.textDocument.uri))
      return (opened && answer(opened, request)) ?? null
    }
  const atPosition = <Request extends { textDocument: TextDocumentIdentifier; position: Position }, Answer>(
    answer: (opened: OpenFile, offset: number, request: Request) => Answer | undefined,
  ) => inFile((opened, request: Request) => answer(opened, offsetAt(opened.file, request.position), request))
  const checked = (opened: OpenFile) => snapshotOf(workspace, opened)

  connection.onHover(
    atPosition((opened, offset) => {
      const found = occurrenceAt(checked(opened), offset)
      return found && { contents: toMarkdown(describeMeaning(found.meaning)), range: rangeOf(found.span) }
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
  connection.onCompletion(atPosition((opened, offset) => completions(readCursor(workspace, opened, offset, true))))
  connection.onSignatureHelp(
    atPosition((opened, offset) => signatureHelp(readCursor(workspace, opened, offset, false))),
  )
  connection.onPrepareRename(
    atPosition((opened, offset) => {
      const target = renameTarget(checked(opened), offset)
      return target && rangeOf(target.span)
    }),
  )
  connection.onRenameRequest(
    atPosition((opened, offset, { newName }) => rename(workspace, checked(opened), offset, newName)),
  )
  connection.onCodeAction(inFile(({ uri, file }, { range }) => quickFixes(workspace, uri, spanAt(file, range))))
  connection.languages.inlayHint.on(
    inFile((opened, { range }) => inlayHints(checked(opened), spanAt(opened.file, range))),
  )
  connection.onDocumentSymbol(
    inFile(({ uri, file }) =>
      server.client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
        ? outline(file)
        : flatten(outline(file), uri),
    ),
  )
  connection.onDocumentFormatting(
    inFile(({ file }) => {
      const newText = formatSource(file, [])
      if (newText === undefined || newText === file.text.replaceAll('\r\n', '\n')) return []
      return [{ range: rangeOf({ file, start: 0, end: file.text.length }), newText }]
    }),
  )
}
