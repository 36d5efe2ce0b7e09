/** Statements: one case for each kind, and when its temporaries end. */
import type { Expression, Statement, StatementOf } from '../../check/model/program.js'
import type { Address, Operand } from '../../ir/module.js'
import { effectsFrom, NO_EFFECTS, type Effects } from '../analysis/effects.js'
import { isPrivate } from '../analysis/summaries.js'
import { isAggregate } from '../analysis/traits.js'
import { makeUnique } from '../memory/buffers.js'
import { fail } from '../memory/statics.js'
import { lowerAssign, lowerUpdate } from './assignments.js'
import { endUpTo, hasManyCleanups, pathTo, unwindTo, within, type Lifetime } from './cleanups.js'
import { decide } from './conditions.js'
import { lowerThrow, lowerTry } from './errors.js'
import { borrow, evaluate, own } from './expressions.js'
import type { Frame, Landing } from './frame.js'
import { lowerYield } from './generators.js'
import { emptyPlaces, handOverOf } from './handing.js'
import { lowerLoop, lowerRange, lowerUnrolled } from './loops.js'
import { lowerGive } from './outcomes.js'
import { pinBuffer, prepare, READ, resolve } from './places.js'
import { lowerDelete } from './pointers.js'
import { lowerDeclare, lowerUnpack } from './variables.js'

/** Lowers statements in the current scope. */
export function lowerStatements(frame: Frame, statements: readonly Statement[]): void {
  const from = effectsFrom(frame, statements)
  for (const [position, statement] of statements.entries()) lowerStatement(frame, statement, () => from(position))
}

/** `rest` gives the effects of this statement and those that follow it in its scope. */
export function lowerStatement(frame: Frame, statement: Statement, rest?: () => Effects): void {
  const { beforeChoice } = frame
  frame.beforeChoice = undefined
  frame.at(statement.span)
  emptyPlaces(frame, handOverOf(frame, statement))
  const lower = (): void => within(frame, 'statement', () => lowerKind(frame, statement, 'scope', rest))
  if (frame.lowering.watcher) frame.lowering.watcher.statement(frame, statement, lower)
  else lower()
  frame.beforeChoice = beforeChoice
}

/**
 * A statement inside an expression. Its variables and temporaries are those of the statement around it, but a reference
 * lasts only for the call or the sequence that declares it, whose effects from here on `rest` gives.
 */
export function lowerInline(frame: Frame, statement: Statement, rest?: () => Effects): void {
  if (statement.kind === 'unpack') lowerKind(frame, statement, 'statement')
  else if (statement.kind === 'declare')
    lowerKind(frame, statement, 'statement', statement.variable.isReference ? rest : undefined)
  else if (statement.kind !== 'evaluate' && statement.kind !== 'assign') lowerStatement(frame, statement)
  else within(frame, 'unseen', () => lowerKind(frame, statement, 'statement'))
}

function lowerKind(frame: Frame, statement: Statement, lifetime: Lifetime, rest?: () => Effects): void {
  switch (statement.kind) {
    case 'block':
      return within(frame, 'scope', () => {
        lowerStatements(frame, statement.statements)
        const { file, end } = statement.span
        if (frame.cleanups.length > 0) frame.at({ file, start: Math.max(0, end - 1), end })
      })
    case 'declare':
      return lowerDeclare(frame, statement, lifetime, rest)
    case 'unpack':
      return lowerUnpack(frame, statement, lifetime)
    case 'evaluate': {
      const { value } = statement
      if (value.kind === 'part') return void resolve(frame, prepare(frame, value, NO_EFFECTS), READ)
      return void (value.type.kind === 'void' ? evaluate(frame, value) : borrow(frame, value, NO_EFFECTS))
    }
    case 'assign':
      return lowerAssign(frame, statement)
    case 'update':
      return lowerUpdate(frame, statement)
    case 'pin': {
      const { array } = statement
      pinBuffer(
        frame,
        array.type,
        makeUnique(frame, array.type, resolve(frame, prepare(frame, array, NO_EFFECTS), READ)),
      )
      frame.cleanups.at(-1)!.lifetime = 'scope'
      return
    }
    case 'if':
      return lowerIf(frame, statement)
    case 'loop':
      return lowerLoop(frame, statement)
    case 'range':
      return lowerRange(frame, statement)
    case 'unrolled':
      return lowerUnrolled(frame, statement)
    case 'switch':
      return lowerSwitch(frame, statement)
    case 'break':
    case 'continue':
      return jumpTo(frame, frame.landings.get(statement.target)![statement.kind]!)
    case 'give':
      return lowerGive(frame, statement)
    case 'return':
      return lowerReturn(frame, statement)
    case 'yield':
      return lowerYield(frame, statement)
    case 'throw':
      return lowerThrow(frame, statement)
    case 'delete':
      return lowerDelete(frame, statement)
    case 'try':
      return lowerTry(frame, statement)
  }
}

export function jumpTo(frame: Frame, landing: Landing): void {
  if (hasManyCleanups(frame, landing.depth)) return frame.jump(pathTo(frame, landing))
  unwindTo(frame, landing.depth)
  frame.jump(landing.block)
}

function lowerIf(frame: Frame, { branches, otherwise }: StatementOf<'if'>): void {
  const after = frame.newBlock()
  for (const [index, { condition, body }] of branches.entries()) {
    const isLast = index === branches.length - 1 && !otherwise
    const [taken, next] = [frame.newBlock(), isLast ? after : frame.newBlock()]
    if (index > 0) frame.lowering.watcher?.test(frame, condition.span)
    decide(frame, condition, taken, next)
    frame.enter(taken)
    lowerStatement(frame, body)
    frame.jump(after)
    if (!isLast) frame.enter(next)
  }
  if (otherwise) lowerStatement(frame, otherwise)
  frame.fallInto(after)
}

function lowerSwitch(frame: Frame, { target, subject, cases, otherwise, exhaustive }: StatementOf<'switch'>): void {
  const after = frame.newBlock()
  const blocks = cases.map(() => frame.newBlock())
  frame.landings.set(target, { break: { block: after, depth: frame.cleanups.length } })
  const listed = cases.flatMap(({ values }, index) => values.map((value) => ({ value, to: blocks[index] })))
  if (listed.length > 0) {
    const unlisted = frame.newBlock()
    frame.terminate({ op: 'switch', value: own(frame, subject), cases: listed, otherwise: unlisted })
    frame.enter(unlisted)
  }
  for (const [index, { tests }] of cases.entries()) {
    for (const test of tests) {
      const next = frame.newBlock()
      decide(frame, test, blocks[index], next)
      frame.enter(next)
    }
  }
  if (otherwise) lowerStatement(frame, otherwise)
  // Only C or a damaged file can supply such a value.
  else if (exhaustive) fail(frame, 'bad cast', `the value is no member of ${subject.type.name}`)
  for (const [index, { body }] of cases.entries()) {
    frame.jump(after)
    frame.enter(blocks[index])
    lowerStatement(frame, body)
  }
  frame.fallInto(after)
}

/**
 * A variable that is about to end is moved into the result instead of copied. It must be private: the `release` of
 * another local could otherwise still use it through a lambda.
 */
function leavingStorageOf({ analysis, source, variables }: Frame, value: Expression | undefined) {
  if (value?.kind !== 'variable' || !isPrivate(analysis, source, value.variable)) return undefined
  const storage = variables.get(value.variable)
  return storage?.kind === 'direct' && storage.cleanup && !storage.isSet ? storage : undefined
}

function lowerReturn(frame: Frame, { value }: StatementOf<'return'>): void {
  const depth = frame.cleanups.length
  const isShared = hasManyCleanups(frame, 0)
  const leaving = isShared ? undefined : leavingStorageOf(frame, value)
  let result: Operand | undefined
  if (value && isAggregate(value.type)) {
    if (leaving) frame.transfer(frame.result!, leaving.location as Address)
    else evaluate(frame, value, frame.result)
  } else if (value) result = leaving ? frame.load(leaving.location) : own(frame, value)
  endUpTo(frame, depth, 'scope')
  if (isShared) return jumpToSharedReturn(frame, result)
  unwindTo(frame, 0, leaving?.cleanup)
  frame.leave(result)
}

function jumpToSharedReturn(frame: Frame, value: Operand | undefined): void {
  if (!frame.sharedReturn) {
    const result = value && frame.register(value.type)
    frame.sharedReturn = { block: frame.aside(() => frame.leave(result)), result }
  }
  const { block, result } = frame.sharedReturn
  if (result && value) frame.store(result, value)
  frame.jump(pathTo(frame, { block, depth: 0 }))
}
