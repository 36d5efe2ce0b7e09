// Starts `xxvm lsp` and `xxvm dap`, which do all the work.
import fs from 'node:fs'
import path from 'node:path'
import { commands, debug, DebugAdapterExecutable, window, workspace } from 'vscode'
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

function createDebugAdapterDescriptor() {
  const command = findCommand()
  if (!command.endsWith('.cjs')) return new DebugAdapterExecutable(command, ['dap'])
  return new DebugAdapterExecutable(process.execPath, [command, 'dap'], { env: { ELECTRON_RUN_AS_NODE: '1' } })
}

/** With no launch.json, F5 gives an empty configuration, which stands for the open file. */
function resolveDebugConfiguration(folder, configuration) {
  const { document } = window.activeTextEditor ?? {}
  const isSaved = document?.languageId === 'xiexie' && !document.isUntitled
  const program = configuration.program ?? (isSaved ? document.uri.fsPath : undefined)
  if (!program) return void window.showErrorMessage("Open a saved .xx file, or set 'program' in launch.json.")
  const cwd = folder?.uri.fsPath ?? (isSaved ? path.dirname(document.uri.fsPath) : undefined)
  return { type: 'xiexie', request: 'launch', name: path.basename(program), cwd, ...configuration, program }
}

export function activate({ subscriptions }) {
  subscriptions.push(
    debug.registerDebugAdapterDescriptorFactory('xiexie', { createDebugAdapterDescriptor }),
    debug.registerDebugConfigurationProvider('xiexie', { resolveDebugConfiguration }),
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
