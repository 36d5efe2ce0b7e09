/** The language server: the connection, what it offers, and following the editor's files. */
import { dirname } from 'node:path'
import {
  CodeActionKind,
  createConnection,
  DidChangeWatchedFilesNotification,
  StreamMessageReader,
  StreamMessageWriter,
  TextDocuments,
  TextDocumentSyncKind,
  type ClientCapabilities,
  type ServerCapabilities,
} from 'vscode-languageserver/node'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { APPLY_FIX, diagnosticsByUri, toProtocol } from './diagnostics.js'
import { LifeCycle } from './life-cycle.js'
import { answerRequests, type Server } from './requests.js'
import { invalidate, pathOf, setText } from './workspace.js'

/** The protocol allows the options of code actions and of renaming only if the client has announced them. */
function capabilitiesFor({ textDocument }: ClientCapabilities): ServerCapabilities {
  const takesActions = textDocument?.codeAction?.codeActionLiteralSupport !== undefined
  return {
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
    codeActionProvider: takesActions ? { codeActionKinds: [CodeActionKind.QuickFix] } : true,
    executeCommandProvider: takesActions ? undefined : { commands: [APPLY_FIX] },
    renameProvider: textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  }
}

/** Edits that arrive together are checked once. */
const SETTLE_MILLISECONDS = 5

export function startServer(): void {
  const writer = new StreamMessageWriter(process.stdout)
  const lifeCycle = new LifeCycle(writer)
  const connection = createConnection(new StreamMessageReader(process.stdin), writer, { messageStrategy: lifeCycle })
  const server: Server = {
    connection,
    workspace: { open: new Map(), folders: [], home: dirname(__dirname) },
    client: {},
  }
  connection.onInitialize(({ capabilities, workspaceFolders, rootUri, rootPath }) => {
    const uris = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : undefined)
    server.client = capabilities
    server.workspace.folders = uris?.map(pathOf) ?? (rootPath ? [rootPath] : [])
    return { capabilities: capabilitiesFor(capabilities), serverInfo: { name: 'xxvm' } }
  })
  process.stdin.on('end', () => process.exit(lifeCycle.hasEnded ? 0 : 1))
  connection.onInitialized(() => followFolders(server))
  followFiles(server, lifeCycle)
  answerRequests(server)
  connection.listen()
}

function followFolders({ connection, workspace, client }: Server): void {
  if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
    const watchers = [{ globPattern: '**/*.xx' }]
    connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {})
  }
  if (!client.workspace?.workspaceFolders) return
  connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
    const kept = workspace.folders.filter((folder) => !removed.some(({ uri }) => pathOf(uri) === folder))
    workspace.folders = [...kept, ...added.map(({ uri }) => pathOf(uri))]
  })
}

function followFiles(server: Server, lifeCycle: LifeCycle): void {
  const { connection, workspace } = server
  /** What the editor was last told about each file. */
  const published = new Map<string, string>()
  let timer: NodeJS.Timeout | undefined

  function publish(): void {
    const current = diagnosticsByUri(workspace)
    for (const uri of new Set([...current.keys(), ...published.keys()])) {
      const diagnostics = (current.get(uri) ?? []).map((each) => toProtocol(workspace, server.client, each))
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
        if (lifeCycle.isServing) publish()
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
