/** Follows the lowering, and adds the code that records where each call is and where its variables are. */
import type { ClassType } from '../../compiler/check/model/classes.js'
import type { Program, Statement, Variable } from '../../compiler/check/model/program.js'
import { SCALARS } from '../../compiler/ir/layout.js'
import type { Address, Operand, Slot } from '../../compiler/ir/module.js'
import { inside, int, isAddress, NULL_POINTER } from '../../compiler/lower/builder.js'
import { defer } from '../../compiler/lower/code/cleanups.js'
import type { Frame } from '../../compiler/lower/code/frame.js'
import { storageOf, type Storage } from '../../compiler/lower/code/variables.js'
import type { Lowering } from '../../compiler/lower/state.js'
import type { Watcher } from '../../compiler/lower/watcher.js'
import { positionOf, type Span } from '../../source/source.js'
import { elementAt, growingArray, type Probes } from './probes.js'
import { LINK, STATE, WATCH, type Facts, type Point, type ProcedureFacts } from './records.js'
import { hasWrittenBody, isNamed } from './written.js'

interface Progress {
  facts: ProcedureFacts
  /** The array that `LINK.variables` points to. */
  addresses: Address
  /** The statements that are being lowered, the innermost last. */
  open: Statement[]
  catches: readonly ClassType[]
  previous?: Point
  /** For each line, the statement that came to it first. An unrolled loop lowers that one again. */
  firsts: Map<string, Statement | undefined>
  /** A loop's header has been passed, and then also its `{`. The next point stops even if it is on the same line. */
  round?: 'header' | 'body'
}

const LOOPS = new Set<Statement['kind']>(['loop', 'range', 'unrolled'])

export class Recorder implements Watcher {
  lowering: Lowering | undefined
  private readonly frames = new WeakMap<Frame, Progress>()
  /** What a generator binds before its body. That code runs again at each resumption, so it is recorded later. */
  private readonly early = new WeakMap<Frame, [Variable, Storage][]>()
  /** What the entry does before and after the top-level statements. */
  private readonly unwritten: Set<Statement>

  constructor(
    program: Program,
    private readonly placeOf: (statement: Statement) => Span | undefined,
    private readonly probes: Probes,
    private readonly facts: Facts,
  ) {
    this.unwritten = new Set([...program.setUp, ...program.prologue, ...program.epilogue])
  }

  statement(frame: Frame, statement: Statement, lower: () => void): void {
    this.lowering = frame.lowering
    // Of the library, the debugger needs to know only what it would catch.
    if (frame.procedure.site.library && statement.kind !== 'try' && !this.frames.has(frame)) return lower()
    const progress = this.progressOf(frame)
    const { open, catches } = progress
    const parent = open.at(-1)
    open.push(statement)
    if (parent?.kind === 'try' && parent.body === statement)
      progress.catches = [...catches, ...parent.catches.map(({ type }) => type)]
    const { file, start } = statement.span
    if (progress.round && statement.kind === 'block' && file.text[start] === '{') progress.round = 'body'
    const place = this.placeOf(statement)
    const isStep = open.some((each, depth) => each.kind === 'loop' && each.step && each.step === open[depth + 1])
    if (place) this.pass(frame, place, isStep)
    if (LOOPS.has(statement.kind)) progress.round = 'header'
    lower()
    if (LOOPS.has(statement.kind)) progress.round = undefined
    progress.catches = catches
    if (statement.kind === 'try' && frame.procedure.site.library) this.pass(frame, statement.span)
    open.pop()
    if (statement.kind === 'declare') this.declared(frame, statement.variable)
    if (statement.kind === 'unpack') for (const { variable } of statement.parts) this.declared(frame, variable)
  }

  test(frame: Frame, span: Span): void {
    if (this.frames.has(frame)) this.pass(frame, span, true)
  }

  bound(frame: Frame, variable: Variable, storage: Storage): void {
    if (frame.procedure.site.library || variable.role === 'global') return
    if (variable.role !== 'this' && !isNamed(variable)) return
    if (frame.source.generator && !this.frames.has(frame))
      return void this.early.set(frame, [...(this.early.get(frame) ?? []), [variable, storage]])
    const { facts, addresses } = this.progressOf(frame)
    const address = addressOf(frame, storage)
    if (!address) return
    if (!facts.variables.includes(variable)) facts.variables.push(variable)
    const entry = elementAt(addresses, facts.variables.indexOf(variable))
    frame.store(entry, address)
    // This runs before the variable's own cleanup, by whichever way its scope is left.
    defer(frame, 'scope', () => frame.store(entry, NULL_POINTER))
  }

  thrown(frame: Frame, error: Operand): void {
    this.probes.call(frame, '#thrown', error)
  }

  private declared(frame: Frame, variable: Variable): void {
    if (variable.role !== 'global' || !isNamed(variable)) return
    const entry = elementAt(this.probes.globals, this.facts.globals.push(variable) - 1)
    frame.store(entry, addressOf(frame, storageOf(frame, variable))!)
  }

  private progressOf(frame: Frame): Progress {
    let progress = this.frames.get(frame)
    if (!progress) {
      const addresses = frame.slot(growingArray(SCALARS.ptr))
      frame.emit({ op: 'clearMemory', address: addresses })
      frame.machine?.slots.add(addresses.root as Slot)
      const facts = { source: frame.source, variables: [], addresses: addresses.root.layout, lowered: frame.procedure }
      this.facts.procedures.set(frame.source, facts)
      this.frames.set(frame, (progress = { facts, addresses, open: [], catches: [], firsts: new Map() }))
      for (const [variable, storage] of this.early.get(frame) ?? []) this.bound(frame, variable, storage)
    }
    return progress
  }

  /** Only with `mayReturn`, as at the end of a loop's round, does it stop on a line that an earlier point is on. */
  private pass(frame: Frame, { file, start }: Span, mayReturn = false): void {
    const progress = this.progressOf(frame)
    const { facts, previous, open, catches, firsts } = progress
    const { role } = frame.source
    const hidden = frame.procedure.site.library || this.unwritten.has(open[0])
    if (file.library && !hidden) return
    const { line, column } = hidden ? { line: 0, column: 0 } : positionOf(file, start)
    const key = `${line} ${file.path}`
    if (!firsts.has(key)) firsts.set(key, open.at(-1))
    const changesLine = previous?.line !== line || (!hidden && previous.file !== file)
    const startsLine = (changesLine && (mayReturn || firsts.get(key) === open.at(-1))) || progress.round === 'body'
    const stops = startsLine && !hidden && hasWrittenBody(frame.source)
    const point = { procedure: facts, file, offset: start, line, column, hidden, stops, catches }
    progress.previous = point
    if (progress.round === 'body') progress.round = undefined

    const number = this.facts.points.push(point) - 1
    const link = this.probes.topLink(frame)
    frame.store(inside(link, LINK.point), int(number))
    frame.store(inside(link, LINK.variables), frame.pointerTo(progress.addresses))
    // The end of the top level is reported too, so that a step over its last line can go on into `main`.
    if (stops || (hidden && changesLine && role === 'entry')) this.askToStop(frame, link, number)
  }

  private askToStop(frame: Frame, link: Address, number: number): void {
    const { probes } = this
    const budget = inside(probes.state, STATE.budget)
    frame.increase(budget, -1)
    const reasons = [
      frame.load(elementAt(probes.armed, number)),
      frame.binary('and', frame.load(inside(link, LINK.watch)), int(WATCH.lines)),
      frame.binary('shiftRightUnsigned', frame.load(budget), int(31)),
    ].reduce((all, each) => frame.binary('or', all, each))
    frame.when(frame.compare('notEqual', reasons, int(0)), () => probes.call(frame, '#reached'))
  }
}

/** Where the variable's value is, for as long as the variable lives. */
function addressOf(frame: Frame, storage: Storage): Operand | undefined {
  switch (storage.kind) {
    case 'boxed':
      return frame.load(storage.box)
    case 'observed': {
      const address = frame.copyOf(NULL_POINTER)
      const isAlive = frame.compare('greater', frame.readHeader(frame.load(storage.token), 'owners'), int(0))
      frame.when(isAlive, () => frame.store(address, frame.load(storage.pointer)))
      return address
    }
    case 'direct':
      return isAddress(storage.location) ? frame.pointerTo(storage.location) : undefined
    case 'plan':
      return undefined
  }
}
