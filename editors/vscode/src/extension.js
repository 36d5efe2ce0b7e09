// Starts `xxvm lsp`, which does all the work.
import fs from 'node:fs'
import path from 'node:path'
import { commands, window, workspace } from 'vscode'
import { LanguageClient, TransportKind } from 'vscode-languageclient/node'

const SCRIPT = 'node_modules/xxvm/dist/xxvm.cjs'

let client

function findCommand() {
  const folders = (workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath)
  const configured = workspace.getConfiguration('xiexie').get('command')
  if (configured) return /[\\/]/.test(configured) ? path.resolve(folders[0] ?? '', configured) : configured
  // On Windows npm installs a `.cmd` file, which only a shell can start, and puts the package beside it.
  const installed = process.platform === 'win32' ? (process.env.PATH ?? '').split(path.delimiter) : []
  const places = [...(workspace.isTrusted ? folders : []), ...installed.filter(path.isAbsolute)]
  return places.map((folder) => path.join(folder, SCRIPT)).find(fs.existsSync) ?? 'xxvm'
}

async function restart() {
  await deactivate()
  const command = findCommand()
  // A script runs on the editor's own Node.js.
  const server = command.endsWith('.cjs')
    ? { module: command, args: ['lsp'], transport: TransportKind.stdio }
    : { command, args: ['lsp'] }
  const documentSelector = ['file', 'untitled'].map((scheme) => ({ scheme, language: 'xiexie' }))
  client = new LanguageClient('xiexie', 'XieXie', server, { documentSelector })
  try {
    await client.start()
  } catch {
    window.showErrorMessage(`Cannot start '${command} lsp'. Install xxvm, or set its path in 'xiexie.command'.`)
  }
}

export function activate({ subscriptions }) {
  subscriptions.push(
    commands.registerCommand('xiexie.restart', restart),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('xiexie.command') && restart()),
  )
  return restart()
}

export async function deactivate() {
  if (client?.isRunning()) await client.dispose()
  client = undefined
}
