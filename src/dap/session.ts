/** The adapter: it speaks the protocol, and passes on to the program's thread what only that can answer. */
import { resolve } from 'node:path'
import { MessageChannel, Worker } from 'node:worker_threads'
import { DebugSession, Event, Response } from '@vscode/debugadapter'
import type { DebugProtocol } from '@vscode/debugprotocol'
import { causeOf } from '../files/causes.js'
import { readFromDisk } from '../files/disk.js'
import { decodeSource } from '../source/decode.js'
import { parseHitCondition, realPathOf } from './breakpoints.js'
import { SIGNAL, type Breakpoint, type Launch, type Order, type Report, type ThreadData } from './channel.js'
import { parseExpression } from './inspect/expressions.js'
import { placerFor } from './placing.js'

const THREAD = { id: 1, name: 'main' }
const THROWS = 'throws'

const CAPABILITIES: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsEvaluateForHovers: true,
  supportsClipboardContext: true,
  supportsExceptionInfoRequest: true,
  supportsDelayedStackTraceLoading: true,
  supportsTerminateRequest: true,
  exceptionBreakpointFilters: [
    { filter: THROWS, label: 'Every throw', description: 'Also stop where a caught error is thrown.' },
  ],
}

function readLaunch({ program, args = [], input, cwd, stopOnEntry, noDebug }: Record<string, unknown>): Launch {
  if (typeof program !== 'string' || program === '') throw new Error("'program' must be the path of a .xx file")
  const isWord = (word: unknown): boolean => typeof word === 'string' || typeof word === 'number'
  if (!Array.isArray(args) || !args.every(isWord)) throw new Error("'args' must be an array of strings")
  if (input !== undefined && typeof input !== 'string') throw new Error("'input' must be the path of a file")
  try {
    if (cwd) process.chdir(String(cwd))
  } catch (error) {
    throw new Error(`cannot enter ${cwd}: ${causeOf(error)}`)
  }
  return { program: resolve(program), args: args.map(String), input, stopOnEntry: !!stopOnEntry, noDebug: !!noDebug }
}

export class Session extends DebugSession {
  /** Orders wait in it until the thread exists. */
  private readonly ports = new MessageChannel()
  private readonly signals = new Int32Array(new SharedArrayBuffer(4 * SIGNAL.count))
  private readonly asked = new Map<number, DebugProtocol.Response>()
  private launching: DebugProtocol.Response | undefined
  private worker: Worker | undefined
  private stage: 'new' | 'running' | 'stopped' | 'ended' = 'new'
  private lastBreakpoint = 0

  constructor(private readonly threadFile: string) {
    super(true)
    this.ports.port1.on('message', (report: Report) => this.hear(report))
  }

  /** The library answers a request that it knows with success, whether or not anything was done. */
  protected override dispatchRequest(request: DebugProtocol.Request): void {
    const response: DebugProtocol.Response = new Response(request)
    const parameters = request.arguments ?? {}
    if (request.command === 'initialize')
      return super.dispatchRequest({ ...request, arguments: { pathFormat: 'path', ...parameters } })
    try {
      this.serve(response, parameters as never)
    } catch (error) {
      this.refuse(response, error instanceof Error ? error.message : String(error))
    }
  }

  protected override initializeRequest(response: DebugProtocol.InitializeResponse): void {
    this.respond(response, CAPABILITIES)
    this.tell('initialized')
  }

  private serve(response: DebugProtocol.Response, parameters: never): void {
    const { command } = response
    switch (command) {
      case 'launch':
        return this.launch(response, parameters)
      case 'setBreakpoints':
        return this.respond(response, { breakpoints: this.setBreakpoints(parameters) })
      case 'setExceptionBreakpoints': {
        const { filters } = parameters as DebugProtocol.SetExceptionBreakpointsArguments
        this.order({ kind: 'throws', stop: filters?.includes(THROWS) })
        return this.respond(response)
      }
      case 'configurationDone':
        this.respond(response)
        if (this.stage === 'new') this.stage = 'running'
        return this.order({ kind: 'start' })
      case 'threads':
        return this.respond(response, { threads: [THREAD] })
      case 'pause':
        this.respond(response)
        return this.order({ kind: 'pause' })
      case 'continue':
      case 'next':
      case 'stepIn':
      case 'stepOut':
        this.needStop()
        this.stage = 'running'
        this.respond(response, command === 'continue' ? { allThreadsContinued: true } : undefined)
        return this.order({ kind: 'resume', step: command })
      case 'stackTrace':
      case 'scopes':
      case 'variables':
      case 'evaluate':
      case 'exceptionInfo':
        this.needStop()
        this.asked.set(response.request_seq, response)
        return this.order({ kind: 'ask', id: response.request_seq, question: command, parameters })
      case 'terminate':
        this.respond(response)
        return this.end()
      case 'disconnect':
        void this.worker?.terminate()
        this.stage = 'ended'
        this.respond(response)
        return this.shutdown()
      default:
        throw new Error(`the debugger has no '${command}'`)
    }
  }

  private needStop(): void {
    if (this.stage !== 'stopped')
      throw new Error(`the program ${this.stage === 'ended' ? 'has ended' : 'is not stopped'}`)
  }

  private launch(response: DebugProtocol.Response, parameters: Record<string, unknown>): void {
    if (this.worker) throw new Error('a session runs one program')
    const workerData: ThreadData = { launch: readLaunch(parameters), port: this.ports.port2, signals: this.signals }
    this.launching = response
    this.worker = new Worker(this.threadFile, { workerData, transferList: [workerData.port], stdout: true })
    this.worker.on('error', (error) => {
      const failure = `internal error: ${error.message}`
      this.tell('output', { category: 'stderr', output: `${process.env.XXVM_DEBUG ? error.stack : failure}\n` })
      this.hear({ kind: 'compiled', failure })
    })
  }

  private setBreakpoints({ source, breakpoints, lines = [] }: DebugProtocol.SetBreakpointsArguments) {
    const path = resolve(source?.path ?? '')
    const contents = readFromDisk(path)
    const place = contents && placerFor(decodeSource(path, contents).file)
    const placed: Breakpoint[] = []
    const wanted: DebugProtocol.SourceBreakpoint[] = breakpoints ?? lines.map((line) => ({ line }))
    const answers = wanted.map(({ line, condition, hitCondition, logMessage }): DebugProtocol.Breakpoint => {
      const id = ++this.lastBreakpoint
      try {
        const placement = place?.(this.convertClientLineToDebugger(line))
        if (!placement) throw new Error(place ? 'no statement is on or after this line' : `cannot read ${path}`)
        if (condition?.trim()) parseExpression(condition)
        if (hitCondition?.trim()) parseHitCondition(hitCondition)
        placed.push({ id, ...placement, condition: condition?.trim(), hitCondition: hitCondition?.trim(), logMessage })
        return { id, verified: true, source, line: this.convertDebuggerLineToClient(placement.line) }
      } catch (error) {
        return { id, verified: false, source, line, message: (error as Error).message }
      }
    })
    this.order({ kind: 'breakpoints', path: realPathOf(path), breakpoints: placed })
    return answers
  }

  private hear(report: Report): void {
    if (this.stage === 'ended') return
    switch (report.kind) {
      case 'compiled': {
        const { launching } = this
        this.launching = undefined
        if (launching && report.failure) this.refuse(launching, report.failure, true)
        else if (launching) this.respond(launching)
        return report.failure ? this.end() : undefined
      }
      case 'output':
        this.tell('output', { category: report.category, output: report.output })
        // This is called once all before it has been written.
        return void process.stdout.write('', () => {
          Atomics.sub(this.signals, SIGNAL.output, 1)
          Atomics.notify(this.signals, SIGNAL.output)
        })
      case 'moved': {
        const breakpoint = { id: report.id, verified: true, line: this.convertDebuggerLineToClient(report.line) }
        return this.tell('breakpoint', { reason: 'changed', breakpoint })
      }
      case 'stopped':
        this.stage = 'stopped'
        return this.tell('stopped', { ...report.body, threadId: THREAD.id, allThreadsStopped: true })
      case 'answer':
        return this.passOn(report)
      case 'exited':
        this.tell('exited', { exitCode: report.status })
        return this.end()
    }
  }

  private passOn({ id, body, failure }: Report & { kind: 'answer' }): void {
    const response = this.asked.get(id)!
    this.asked.delete(id)
    if (failure !== undefined) return this.refuse(response, failure)
    for (const frame of (body as { stackFrames?: DebugProtocol.StackFrame[] }).stackFrames ?? []) {
      frame.line = this.convertDebuggerLineToClient(frame.line)
      frame.column = this.convertDebuggerColumnToClient(frame.column)
    }
    this.respond(response, body)
  }

  private end(): void {
    if (this.stage === 'ended') return
    this.stage = 'ended'
    void this.worker?.terminate()
    for (const response of [...this.asked.values(), this.launching ?? []].flat())
      this.refuse(response, 'the program has ended')
    this.tell('terminated')
  }

  private order(order: Order): void {
    this.ports.port1.postMessage(order)
    Atomics.add(this.signals, SIGNAL.orders, 1)
    Atomics.notify(this.signals, SIGNAL.orders)
  }

  private tell(event: string, body?: object): void {
    this.sendEvent(new Event(event, body))
  }

  private respond(response: DebugProtocol.Response, body?: object): void {
    this.sendResponse(Object.assign(response, { body }))
  }

  /** The text goes in as a variable, since braces in a format would be read as ones. */
  private refuse(response: DebugProtocol.Response, message: string, showUser = false): void {
    this.sendErrorResponse(response, { id: 1, format: '{_message}', variables: { _message: message }, showUser })
  }
}
