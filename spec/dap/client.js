// A small debugger: the protocol's own test client, talking to the real `xxvm dap`.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import path from 'node:path'
import { DebugClient } from '@vscode/debugadapter-testsupport'
import { COMMAND, environmentWith } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const THREAD = { threadId: 1 }

export class Debugger extends DebugClient {
  printed = { stdout: '', stderr: '', console: '' }

  /** `files` are texts by name, or the text of `main.xx`. */
  constructor(t, files) {
    super(process.execPath, COMMAND, 'xiexie')
    this.files = typeof files === 'string' ? { 'main.xx': files } : files
    this.folder = scratchFolder(this.files)
    this.defaultTimeout = 120_000
    const stdio = ['pipe', 'pipe', 'inherit']
    this.adapter = spawn(process.execPath, [COMMAND, 'dap'], { env: environmentWith(), cwd: this.folder, stdio })
    this.connect(this.adapter.stdout, this.adapter.stdin)
    this.on('output', ({ body }) => (this.printed[body.category] += body.output))
    this.on('exited', ({ body }) => (this.status = body.exitCode))
    t.teardown(() => this.adapter.kill())
  }

  /** The line that ends with the comment `// mark`. */
  lineOf(mark, name = 'main.xx') {
    return this.files[name].split('\n').findIndex((line) => line.endsWith(`// ${mark}`)) + 1
  }

  /** Each is a mark, a line, or a breakpoint whose `line` is either. */
  async breakAt(breakpoints, name = 'main.xx') {
    const placed = breakpoints
      .map((each) => (typeof each === 'object' ? each : { line: each }))
      .map(({ line, ...rest }) => ({ ...rest, line: typeof line === 'string' ? this.lineOf(line, name) : line }))
    const source = { path: path.join(this.folder, name) }
    return (await this.setBreakpointsRequest({ source, breakpoints: placed })).body.breakpoints
  }

  async prepare(options = {}) {
    await Promise.all([once(this, 'initialized'), this.initializeRequest()])
    await this.launchRequest({ program: path.join(this.folder, 'main.xx'), ...options })
    return this
  }

  /** Launches the program with these breakpoints, and runs it to its first stop. */
  async begin(breakpoints = [], options = {}) {
    await this.prepare(options)
    await this.breakAt(breakpoints)
    return this.go('configurationDone')
  }

  /** Sends the request, and gives the next stop with its frames, or `undefined` if the program ends first. */
  async go(command = 'continue') {
    const next = new Promise((resolve) => {
      const hear = ({ event, body }) => {
        this.off('stopped', hear).off('terminated', hear)
        resolve(event === 'stopped' ? body : undefined)
      }
      this.on('stopped', hear).on('terminated', hear)
    })
    await this.send(command, THREAD)
    const stop = await next
    if (!stop) return undefined
    const { stackFrames, totalFrames } = (await this.stackTraceRequest({ ...THREAD, levels: 20 })).body
    this.frames = stackFrames
    return {
      ...stop,
      totalFrames,
      line: stackFrames[0]?.line,
      stack: stackFrames.map(({ name, line }) => `${name}:${line}`),
    }
  }

  /** Where each of these steps stops. */
  async walk(commands) {
    const places = []
    for (const command of commands.split(' ')) places.push((await this.go(command))?.stack[0] ?? 'end')
    return places
  }

  async open({ variablesReference }, paging = {}) {
    return (await this.variablesRequest({ variablesReference, ...paging })).body.variables
  }

  /** The variables of a scope, by name. */
  async scope(wanted, frame = 0) {
    const { scopes } = (await this.scopesRequest({ frameId: this.frames[frame].id })).body
    const variables = await this.open(scopes.find(({ name }) => name === wanted))
    return Object.fromEntries(variables.map((variable) => [variable.name, variable]))
  }

  /** Their texts, by name. */
  async values(scope = 'Locals', frame = 0) {
    return textsOf(Object.values(await this.scope(scope, frame)))
  }

  async look(expression, frame = 0) {
    return (await this.evaluateRequest({ expression, frameId: this.frames[frame].id, context: 'watch' })).body
  }

  /** The expression's text, or why it has none. */
  show(expression, frame = 0) {
    return this.look(expression, frame).then(
      ({ result }) => result,
      ({ message }) => `! ${message}`,
    )
  }
}

export const textsOf = (variables) => Object.fromEntries(variables.map(({ name, value }) => [name, value]))
