/** Runs the program, and decides at each of its calls of the debugger whether it stops. */
import type { DebugProtocol } from '@vscode/debugprotocol'
import { derivesFrom } from '../compiler/check/model/classes.js'
import type { Fault } from '../vm/index.js'
import { Breakpoints } from './breakpoints.js'
import type { Channel, Order, Step } from './channel.js'
import { Evaluator } from './inspect/expressions.js'
import { Declarations, Stack, type Call } from './inspect/stack.js'
import { textOfValue } from './inspect/text.js'
import { Reader, Unreadable, type Value } from './inspect/values.js'
import { Views } from './inspect/views.js'
import type { Instrumented } from './instrument/index.js'
import { LINK, STATE, WATCH, type Hook } from './instrument/records.js'

/** Orders are looked for after at most this many lines, and after each line once they take longer than this. */
const MOST_LINES = 255
const SLOW_MILLISECONDS = 5
const MESSAGE_ROOM = 2000

interface Trouble {
  exceptionId: string
  description: string
  breakMode: DebugProtocol.ExceptionBreakMode
  thrown?: Value
  line?: number
}

export class Debuggee {
  private readonly breakpoints: Breakpoints
  private readonly declarations: Declarations
  private addresses: { state: number; armed: number; globals: number } | undefined
  /** What the next line that starts stops for, wherever it is. */
  private pending: 'entry' | 'step' | 'pause' | undefined
  private watched: { link: number; step: Step } | undefined
  private stopsAtThrows = false
  private hasShownUncaught = false
  private budget = 0
  private lastLook = 0
  private nextNumber = 1

  constructor(
    private readonly program: Instrumented,
    private readonly channel: Channel,
    /** The program's memory, which may be replaced as it grows. */
    private readonly memory: () => DataView,
    stopOnEntry: boolean,
  ) {
    this.breakpoints = new Breakpoints(program.points, channel)
    this.declarations = new Declarations(program)
    this.pending = stopOnEntry ? 'entry' : undefined
  }

  readonly hooks: Record<Hook, (...addresses: number[]) => void> = {
    '#started': (state, armed, globals) => {
      this.addresses = { state, armed, globals }
      this.arm()
    },
    '#reached': () => this.reached(),
    '#returned': () => this.returned(),
    '#thrown': (error) => this.thrown(error),
  }

  /** Takes an order that is given while the program is not stopped. */
  obey(order: Order): void {
    if (order.kind === 'breakpoints') {
      this.breakpoints.set(order.path, order.breakpoints)
      this.arm()
    } else if (order.kind === 'throws') this.stopsAtThrows = order.stop
    else if (order.kind === 'pause') this.pending = 'pause'
    else if (order.kind === 'ask')
      this.channel.report({ kind: 'answer', id: order.id, failure: 'the program is running' })
  }

  /** `System.sleep`, which a pause can break into. */
  sleep(seconds: number): void {
    const end = performance.now() + 1000 * seconds
    for (let left; (left = end - performance.now()) > 0;) {
      const order = this.channel.take(left)
      if (order) this.obey(order)
      if (this.pending === 'pause') this.stop({ reason: 'pause' })
    }
  }

  /** The run has ended with an error, and its memory is as the error left it. */
  failed({ kind, details, line }: Fault): void {
    if (!this.addresses || (kind === 'uncaught error' && this.hasShownUncaught)) return
    this.stopFor({ exceptionId: kind, description: details, breakMode: 'unhandled', line })
  }

  private read(record: number, word: number): number {
    return this.memory().getInt32(record + 4 * word, true)
  }

  private write(record: number, word: number, value: number): void {
    this.memory().setInt32(record + 4 * word, value, true)
  }

  private arm(): void {
    if (!this.addresses) return
    const { armed } = this.addresses
    for (const [number, point] of this.program.points.entries())
      if (point?.stops) this.memory().setUint8(armed + number, this.breakpoints.byPoint.has(number) ? 1 : 0)
  }

  private get top(): number {
    return this.read(this.addresses!.state, STATE.top)
  }

  private stack(): Stack {
    const reader = new Reader(this.program.lowering, this.memory())
    return new Stack(this.program, this.declarations, reader, { top: this.top, globals: this.addresses!.globals })
  }

  private reached(): void {
    for (let order; (order = this.channel.take(0));) this.obey(order)
    const link = this.top
    const number = this.read(link, LINK.point)
    const point = this.program.points[number]!
    if (this.watched?.link === link && this.watched.step === 'next') this.pending ??= 'step'
    let hitBreakpointIds: number[] = []
    if (this.breakpoints.byPoint.has(number)) {
      const stack = this.stack()
      hitBreakpointIds = this.breakpoints.hitAt(number, new Evaluator(stack, { link, point }), stack.reader)
    }
    if (hitBreakpointIds.length > 0 && this.pending !== 'entry') this.stop({ reason: 'breakpoint', hitBreakpointIds })
    else if (this.pending && point.stops) this.stop({ reason: this.pending })
    else this.giveBudget()
  }

  private giveBudget(): void {
    const now = performance.now()
    const isSlow = now - this.lastLook > SLOW_MILLISECONDS
    this.lastLook = now
    this.budget = this.pending || isSlow ? 0 : Math.min(2 * this.budget + 1, MOST_LINES)
    this.write(this.addresses!.state, STATE.budget, this.budget)
  }

  private watch(link: number, step: Step): void {
    this.watched = { link, step }
    this.write(link, LINK.watch, step === 'next' ? WATCH.lines : WATCH.return)
  }

  /** The watched call has returned, and the step goes on in its caller. */
  private returned(): void {
    const { step } = this.watched!
    const link = this.top
    this.watch(link, step)
    const point = this.program.points[this.read(link, LINK.point)]
    if (step === 'stepOut' && point && !point.hidden) this.stop({ reason: 'step' })
  }

  private thrown(address: number): void {
    const stack = this.stack()
    const { reader } = stack
    const thrown = reader.exact({ type: this.program.lowering.program.errorClass!, address })
    const isCaught = this.wouldCatch(stack.calls(), thrown)
    if (isCaught && !this.stopsAtThrows) return
    this.hasShownUncaught ||= !isCaught
    const message = textOfValue(reader, reader.field(thrown, 'message'), MESSAGE_ROOM)
    this.stopFor({
      exceptionId: isCaught ? 'thrown error' : 'uncaught error',
      description: message ? `${thrown.type.name}: ${message}` : thrown.type.name,
      breakMode: isCaught ? 'always' : 'unhandled',
      thrown,
    })
  }

  /** It is asked before anything is unwound, since that would end the variables that are to be shown. */
  private wouldCatch(calls: Iterable<Call>, { type }: Value): boolean {
    for (const { point } of calls) {
      if (point.catches.some((caught) => derivesFrom(type, caught))) return true
      if (point.procedure.source.role === 'release') return false
    }
    return false
  }

  private stopFor(trouble: Trouble): void {
    const { exceptionId, description } = trouble
    const text = description ? `${exceptionId}: ${description}` : exceptionId
    this.stop({ reason: 'exception', description: text, text }, trouble)
  }

  /** Answers questions until the program is told to go on. */
  private stop(body: DebugProtocol.StoppedEvent['body'], trouble?: Trouble): void {
    if (this.watched) this.write(this.watched.link, LINK.watch, 0)
    this.pending = this.watched = undefined
    const stack = this.stack()
    const views = new Views(stack, this.nextNumber, trouble)
    this.channel.report({ kind: 'stopped', body })
    let step: Step | undefined
    while (!step) {
      const order = this.channel.take(Infinity)
      if (order?.kind === 'resume') step = order.step
      else if (order?.kind === 'ask') this.answer(order, views, trouble)
      else if (order && order.kind !== 'pause') this.obey(order)
    }
    this.nextNumber = views.next
    if (step === 'stepIn') this.pending = 'step'
    else if (step !== 'continue' && views.calls.length > 0) this.watch(views.calls[0].link, step)
    this.giveBudget()
  }

  private answer({ id, question, parameters }: Order & { kind: 'ask' }, views: Views, trouble?: Trouble): void {
    try {
      if (question !== 'exceptionInfo')
        return this.channel.report({ kind: 'answer', id, body: views[question](parameters) })
      if (!trouble) throw new Unreadable('the program has not stopped at an error')
      const { exceptionId, description, breakMode } = trouble
      this.channel.report({ kind: 'answer', id, body: { exceptionId, description, breakMode } })
    } catch (error) {
      // A question that fails must not end the debugging.
      this.channel.report({ kind: 'answer', id, failure: error instanceof Error ? error.message : String(error) })
    }
  }
}
