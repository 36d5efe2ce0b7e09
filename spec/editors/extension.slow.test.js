// The VS Code extension's F5, against a stand-in for the editor and the real debugger.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { DebugClient } from '@vscode/debugadapter-testsupport'
import { transformSync } from 'esbuild'
import t from 'tap'
import { COMMAND, environmentWith, ROOT } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const read = (name) => fs.readFileSync(path.join(ROOT, 'editors/vscode', name), 'utf8')
const folder = scratchFolder({ 'main.xx': 'print(File.read("name.txt"))', 'name.txt': 'from its folder' })
const [{ type }] = JSON.parse(read('package.json')).contributes.debuggers
const registered = {}
const complaints = []
const register = (debugType, provider) => debugType === type && Object.assign(registered, provider)
const ignore = () => {}

const vscode = {
  commands: { registerCommand: ignore },
  debug: { registerDebugAdapterDescriptorFactory: register, registerDebugConfigurationProvider: register },
  DebugAdapterExecutable: class {
    constructor(command, args, options) {
      Object.assign(this, { command, args, options })
    }
  },
  window: { showErrorMessage: (message) => complaints.push(message) },
  workspace: {
    getConfiguration: () => ({ get: () => COMMAND }),
    onDidGrantWorkspaceTrust: ignore,
    onDidChangeConfiguration: ignore,
  },
}
const modules = {
  vscode,
  'vscode-languageclient/node': {
    LanguageClient: class {
      start = ignore
    },
    TransportKind: {},
  },
}
const extension = {}
const { code } = transformSync(read('src/extension.js'), { format: 'cjs' })
new Function('module', 'require', code)(extension, (name) => modules[name] ?? createRequire(import.meta.url)(name))
await extension.exports.activate({ subscriptions: [] })

t.test('with no file open, F5 says what it needs', async (t) => {
  t.equal(registered.resolveDebugConfiguration(undefined, {}), undefined)
  t.match(complaints, [/Open a saved \.xx file/])
})

t.test('with no launch.json, F5 runs the open file', async (t) => {
  vscode.window.activeTextEditor = { document: { languageId: 'xiexie', uri: { fsPath: path.join(folder, 'main.xx') } } }
  const configuration = registered.resolveDebugConfiguration(undefined, {})
  t.match(configuration, { type, request: 'launch' })
  const { command, args, options } = registered.createDebugAdapterDescriptor()
  const adapter = spawn(command, args, { env: environmentWith(options.env) })
  t.teardown(() => adapter.kill())
  const client = Object.assign(new DebugClient(command, COMMAND, type), { defaultTimeout: 120_000 })
  client.connect(adapter.stdout, adapter.stdin)
  const [[output]] = await Promise.all([
    once(client, 'output'),
    client.configurationSequence(),
    client.launch(configuration),
  ])
  t.equal(output.body.output, 'from its folder\n')
})
