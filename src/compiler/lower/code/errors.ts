/** `throw` and `try`. An error travels between procedures in a global, which is tested after each call that may throw. */
import type { StatementOf } from '../../check/model/program.js'
import { STRING } from '../../check/model/types.js'
import { SCALARS } from '../../ir/layout.js'
import type { Address, Block, Global, Operand, Register } from '../../ir/module.js'
import { inside, int, NULL_POINTER, pointee, zeroOf, type Builder } from '../builder.js'
import { joinDetails, lengthOf } from '../memory/buffers.js'
import { classNameOf, isInstance } from '../memory/hierarchy.js'
import { fieldAt, hiddenFieldAt, layoutOf, TRAIL_LENGTH } from '../memory/layouts.js'
import { textBlock } from '../memory/statics.js'
import { globalNamed } from '../memory/worklist.js'
import { helper, once, type Lowering } from '../state.js'
import { pathTo, within } from './cleanups.js'
import { own } from './expressions.js'
import type { Frame } from './frame.js'
import { lowerStatement } from './statements.js'
import { bindOwned } from './variables.js'

export function pendingError(lowering: Lowering): Address {
  const address = globalNamed(lowering, 'pendingError', SCALARS.ptr)
  lowering.module.pendingError = address.root as Global
  return address
}

const errorOf = (frame: Frame): Register => (frame.error ??= frame.register('ptr', 'thrown'))

const objectOf = ({ lowering }: Builder, error: Operand): Address =>
  pointee(error, layoutOf(lowering, lowering.program.errorClass!))

/** A count, and then the lines that the error has passed through. */
const trailOf = (builder: Builder, error: Operand): Address =>
  hiddenFieldAt(builder, objectOf(builder, error), builder.lowering.program.errorClass!, 'trail')!

function extendTrail(frame: Frame): void {
  const { lowering, site } = frame
  if (site.library) return
  const extend = helper(lowering, {
    purpose: 'extend the trail',
    parameters: ['ptr', 'i32'],
    cold: true,
    write(builder, [error, number]) {
      const trail = trailOf(builder, error)
      const count = builder.binary('add', builder.load(inside(trail, 0)), int(1))
      builder.when(builder.compare('lessOrEqual', count, int(TRAIL_LENGTH)), () => {
        builder.store(builder.element(builder.pointerTo(trail), count, SCALARS.i32, false), number)
        builder.store(inside(trail, 0), count)
      })
    },
  })
  frame.call(
    extend,
    errorOf(frame),
    int(once(lowering, 'trail site', site, () => lowering.module.trailSites.push(site) - 1)),
  )
}

export function failUncaught(outer: Builder, thrown: Operand): void {
  const { lowering } = outer
  const root = lowering.program.errorClass!
  const report = helper(lowering, {
    purpose: 'report an uncaught error',
    parameters: ['ptr'],
    cold: true,
    write(builder, [error]) {
      const object = objectOf(builder, error)
      const name = classNameOf(builder, object, root)
      const message = builder.load(fieldAt(builder, object, root.fields![0]))
      const details = builder.copyOf(name)
      builder.when(builder.compare('greater', lengthOf(builder, STRING, message), int(0)), () =>
        builder.store(details, joinDetails(builder, [name, textBlock(lowering, ': '), message])),
      )
      builder.terminate({
        op: 'fail',
        kind: 'uncaught error',
        details,
        trail: builder.pointerTo(trailOf(builder, error)),
      })
    },
  })
  outer.call(report, thrown)
  outer.terminate({ op: 'unreachable' })
}

function errorExit(frame: Frame): Block {
  return (frame.errorExit ??= frame.aside(() => {
    const { source, procedure, lowering } = frame
    if (source.role === 'entry' || source.role === 'release') return failUncaught(frame, errorOf(frame))
    frame.store(pendingError(lowering), errorOf(frame))
    frame.leave(procedure.result && zeroOf(procedure.result))
  }))
}

const unwind = (frame: Frame): void =>
  frame.jump(pathTo(frame, frame.handlers.at(-1) ?? { block: errorExit(frame), depth: 0 }))

export function ifThrown(builder: Builder, write: (error: Operand) => void): void {
  const error = builder.load(pendingError(builder.lowering))
  const after = builder.newBlock()
  const thrown = builder.aside(() => {
    builder.store(pendingError(builder.lowering), NULL_POINTER)
    write(error)
  })
  builder.branch(builder.compare('equal', error, NULL_POINTER), after, thrown)
  builder.enter(after)
}

/** Follows a call that may throw. */
export function checkForError(frame: Frame): void {
  ifThrown(frame, (error) => {
    frame.store(errorOf(frame), error)
    extendTrail(frame)
    unwind(frame)
  })
}

/** Follows a call that may throw, where there is nothing to catch it. */
export function failOnError(builder: Builder): void {
  ifThrown(builder, (error) => failUncaught(builder, error))
}

export function lowerThrow(frame: Frame, { value, span }: StatementOf<'throw' | 'delete'>): void {
  const pointer = own(frame, value)
  frame.at(span)
  frame.emit({ op: 'checkPointer', pointer, alive: false })
  frame.lowering.watcher?.thrown(frame, pointer)
  frame.store(errorOf(frame), pointer)
  frame.store(inside(trailOf(frame, pointer), 0), int(0))
  extendTrail(frame)
  unwind(frame)
}

export function lowerTry(frame: Frame, { body, catches }: StatementOf<'try'>): void {
  const [handler, after] = [frame.newBlock(), frame.newBlock()]
  frame.handlers.push({ block: handler, depth: frame.cleanups.length })
  lowerStatement(frame, body)
  frame.handlers.pop()
  frame.jump(after)
  frame.enter(handler)
  for (const clause of catches) {
    frame.when(
      isInstance(frame, objectOf(frame, errorOf(frame)), frame.lowering.program.errorClass!, clause.type),
      () => {
        within(frame, 'scope', () => {
          bindOwned(frame, clause.variable, frame.copyOf(errorOf(frame)), 'scope')
          lowerStatement(frame, clause.body)
        })
        frame.jump(after)
      },
    )
  }
  unwind(frame)
  frame.enter(after)
}
