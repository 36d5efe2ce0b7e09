// The time from an edit to its diagnostics, through a real connection to `xxvm lsp`.
import { spawn } from 'node:child_process'
import { pathToFileURL } from 'node:url'
import { createProtocolConnection } from 'vscode-languageserver-protocol/node'
import { xxvm } from '../engines.js'
import { childEnvironment, median, RunFailure, scratchPath } from '../measure.js'
import { makeProgram } from './generate.js'

const TIMEOUT_MILLISECONDS = 60_000

/** The median seconds over edits that bring in a wrong label and take it out again, in turn. */
export async function measureLatency({ lines, edits }) {
  const [program, ...args] = xxvm('lsp')
  const server = spawn(program, args, {
    env: childEnvironment(),
    stdio: ['pipe', 'pipe', 'inherit'],
    timeout: TIMEOUT_MILLISECONDS,
  })
  const ended = new Promise((_, reject) => server.on('close', () => reject(new RunFailure('xxvm lsp ended early'))))
  const connection = createProtocolConnection(server.stdout, server.stdin)
  const uri = pathToFileURL(scratchPath('edited.xx')).href
  const text = makeProgram(lines)

  function diagnosticsAfter(method, parameters, count) {
    const published = new Promise((resolve) =>
      connection.onNotification('textDocument/publishDiagnostics', (result) => {
        if (result.uri === uri && result.diagnostics.length === count) resolve()
      }),
    )
    connection.sendNotification(method, parameters)
    return Promise.race([published, ended])
  }

  try {
    connection.listen()
    await Promise.race([
      connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} }),
      ended,
    ])
    connection.sendNotification('initialized', {})
    await diagnosticsAfter('textDocument/didOpen', { textDocument: { uri, languageId: 'xiexie', version: 0, text } }, 0)
    const times = []
    for (let version = 1; version <= edits; version++) {
      const mistakes = version % 2
      const contentChanges = [{ text: mistakes ? text.replace('years: 3', 'yaers: 3') : text }]
      const start = performance.now()
      await diagnosticsAfter('textDocument/didChange', { textDocument: { uri, version }, contentChanges }, mistakes)
      times.push((performance.now() - start) / 1000)
    }
    return median(times)
  } finally {
    connection.dispose()
    server.kill()
  }
}
