/**
 * The messages between the adapter's thread and the program's. The program's thread never returns to its event loop, so
 * it takes its messages itself, and sleeps on a shared word until there is one.
 */
import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads'
import type { DebugProtocol } from '@vscode/debugprotocol'

export interface Launch {
  /** An absolute path. */
  program: string
  args: string[]
  /** The path of the file that standard input reads. */
  input?: string
  stopOnEntry: boolean
  noDebug: boolean
}

export interface Breakpoint extends Pick<DebugProtocol.SourceBreakpoint, 'condition' | 'hitCondition' | 'logMessage'> {
  id: number
  line: number
  /** It may move down to this line, where its procedure ends. */
  lastLine: number
}

export type Step = 'continue' | 'next' | 'stepIn' | 'stepOut'
export type Question = 'stackTrace' | 'scopes' | 'variables' | 'evaluate' | 'exceptionInfo'

export type Order =
  /** `path` is the file's real path. */
  | { kind: 'breakpoints'; path: string; breakpoints: Breakpoint[] }
  | { kind: 'throws'; stop: boolean }
  | { kind: 'start' | 'pause' }
  | { kind: 'resume'; step: Step }
  | { kind: 'ask'; id: number; question: Question; parameters: never }

export type Report =
  /** With a `failure`, nothing follows. */
  | { kind: 'compiled'; failure?: string }
  | { kind: 'output'; category: 'stdout' | 'stderr' | 'console'; output: string }
  | { kind: 'moved'; id: number; line: number }
  | { kind: 'stopped'; body: DebugProtocol.StoppedEvent['body'] }
  | { kind: 'answer'; id: number; body?: object; failure?: string }
  | { kind: 'exited'; status: number }

/** The shared words: how many orders have been sent, and how many pieces of output are still on their way. */
export const SIGNAL = { orders: 0, output: 1, count: 2 } as const

const MOST_OUTPUT_ON_ITS_WAY = 8

export interface ThreadData {
  launch: Launch
  port: MessagePort
  signals: Int32Array
}

/** The program's end. */
export class Channel {
  private taken = 0

  constructor(
    private readonly port: MessagePort,
    private readonly signals: Int32Array,
  ) {}

  /** Waits up to that many milliseconds. */
  take(patience: number): Order | undefined {
    const { signals } = this
    if (patience > 0) Atomics.wait(signals, SIGNAL.orders, this.taken, patience)
    if (Atomics.load(signals, SIGNAL.orders) === this.taken) return undefined
    this.taken++
    return receiveMessageOnPort(this.port)!.message as Order
  }

  report(report: Report): void {
    this.port.postMessage(report)
  }

  /** A program that prints without end is held back, or a pause would wait behind all its output. */
  print(category: (Report & { kind: 'output' })['category'], output: string): void {
    if (output === '') return
    const { signals } = this
    for (let count; (count = Atomics.load(signals, SIGNAL.output)) >= MOST_OUTPUT_ON_ITS_WAY;)
      Atomics.wait(signals, SIGNAL.output, count)
    Atomics.add(signals, SIGNAL.output, 1)
    this.report({ kind: 'output', category, output })
  }
}
