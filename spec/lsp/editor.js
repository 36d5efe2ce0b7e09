// A small editor: it talks to the real `xxvm lsp` through the protocol's own client connection.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { createProtocolConnection } from 'vscode-languageserver-protocol/node'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { COMMAND, environmentWith } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

/** Marks the cursor in a text. */
const CURSOR = '‸'

const FORMATS = ['markdown', 'plaintext']
const kindsUpTo = (last) => ({ valueSet: Array.from({ length: last }, (_, index) => index + 1) })

/** A client that takes all that version 3.17 has. */
export const CAPABILITIES = {
  textDocument: {
    hover: { contentFormat: FORMATS },
    completion: {
      completionItem: { documentationFormat: FORMATS, labelDetailsSupport: true },
      completionItemKind: kindsUpTo(25),
    },
    signatureHelp: {
      signatureInformation: {
        documentationFormat: FORMATS,
        parameterInformation: { labelOffsetSupport: true },
        activeParameterSupport: true,
      },
    },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix'] } }, isPreferredSupport: true },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true, symbolKind: kindsUpTo(26) },
    publishDiagnostics: { relatedInformation: true },
    rename: { prepareSupport: true },
  },
}

/** With `null` for the capabilities, the server is not initialised. */
export async function startEditor(files = {}, capabilities = CAPABILITIES) {
  const folder = scratchFolder(files)
  const server = spawn(process.execPath, [COMMAND, 'lsp', '--stdio'], {
    env: environmentWith(),
    stdio: ['pipe', 'pipe', 'inherit'],
  })
  const connection = createProtocolConnection(server.stdout, server.stdin)
  const uriOf = (name) => (name.includes(':') ? name : pathToFileURL(path.join(folder, name)).href)
  const documents = new Map()
  const published = new Map()
  const logged = []
  let wake = () => {}
  connection.onNotification('textDocument/publishDiagnostics', (message) => wake(published.set(message.uri, message)))
  connection.onNotification('window/logMessage', ({ message }) => logged.push(message))
  connection.listen()
  async function initialize(capabilities) {
    const result = await connection.sendRequest('initialize', { processId: null, rootUri: uriOf('.'), capabilities })
    await connection.sendNotification('initialized', {})
    return result.capabilities
  }
  const offered = capabilities && (await initialize(capabilities))

  const documentOf = (uri) => documents.get(uri) ?? TextDocument.create(uri, 'xiexie', 0, files[nameOf(uri)])
  const nameOf = (uri) => decodeURIComponent(uri.slice(uriOf('.').length).replace(/^\//, ''))

  const editor = {
    folder,
    uriOf,
    nameOf,
    logged,
    connection,
    initialize,
    offered,
    notify: (method, parameters) => connection.sendNotification(method, parameters),

    /** Opens the file with that text, or replaces its text. Gives the cursor's position. */
    write(marked, name = 'main.xx') {
      const uri = uriOf(name)
      const text = marked.replace(CURSOR, '')
      const version = (documents.get(uri)?.version ?? 0) + 1
      if (documents.has(uri))
        editor.notify('textDocument/didChange', { textDocument: { uri, version }, contentChanges: [{ text }] })
      else editor.notify('textDocument/didOpen', { textDocument: { uri, version, languageId: 'xiexie', text } })
      documents.set(uri, TextDocument.create(uri, 'xiexie', version, text))
      return documents.get(uri).positionAt(marked.indexOf(CURSOR))
    },

    change(range, text, name = 'main.xx') {
      const document = documents.get(uriOf(name))
      const textDocument = { uri: document.uri, version: document.version + 1 }
      TextDocument.update(document, [{ range, text }], textDocument.version)
      editor.notify('textDocument/didChange', { textDocument, contentChanges: [{ range, text }] })
    },

    close(name) {
      documents.delete(uriOf(name))
      editor.notify('textDocument/didClose', { textDocument: { uri: uriOf(name) } })
    },

    /** Waits for the diagnostics of the file's latest version, and for `count` of them if that is given. */
    async diagnostics(name = 'main.xx', count = undefined) {
      const uri = uriOf(name)
      for (;;) {
        const { version, diagnostics } = published.get(uri) ?? {}
        const isCurrent = diagnostics && version === documents.get(uri)?.version
        if (isCurrent && (count ?? diagnostics.length) === diagnostics.length) return diagnostics
        await new Promise((resolve) => (wake = resolve))
      }
    },

    request: (method, parameters, name = 'main.xx') =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: uriOf(name) }, ...parameters }),

    /** Writes the text, and asks at its cursor. */
    ask: (method, marked, parameters = {}, name = 'main.xx') =>
      editor.request(method, { position: editor.write(marked, name), ...parameters }, name),

    textAt: ({ uri = uriOf('main.xx'), range }) => documentOf(uri).getText(range),

    /** The texts that a workspace edit would give, by file name. */
    applied: ({ changes }) =>
      Object.fromEntries(
        Object.entries(changes).map(([uri, edits]) => [nameOf(uri), TextDocument.applyEdits(documentOf(uri), edits)]),
      ),

    /** Gives the server's exit status. */
    async stop() {
      await connection.sendRequest('shutdown')
      return editor.exit()
    },

    async exit() {
      editor.notify('exit')
      const [status] = await once(server, 'exit')
      connection.dispose()
      return status
    },
  }
  return editor
}

export const WHOLE_FILE = { start: { line: 0, character: 0 }, end: { line: 1_000_000, character: 0 } }
