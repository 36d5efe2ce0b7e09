/** Loops. Each tests at its end, so that a round takes one branch. */
import type { JumpTarget, Statement, StatementOf } from '../../check/model/program.js'
import { highestOf, lowestOf, type Type } from '../../check/model/types.js'
import type { Block, Operand } from '../../ir/module.js'
import { constantOf } from '../memory/statics.js'
import { within } from './cleanups.js'
import { decide } from './conditions.js'
import { own } from './expressions.js'
import type { Frame } from './frame.js'
import { comparisonFor } from './scalars.js'
import { lowerStatement } from './statements.js'
import { bindBorrowed } from './variables.js'

/** Lowers one round, and goes on where `continue` does. */
function lowerRound(frame: Frame, target: JumpTarget, body: Statement, after: Block, start?: () => void): void {
  const [depth, next] = [frame.cleanups.length, frame.newBlock()]
  frame.landings.set(target, { break: { block: after, depth }, continue: { block: next, depth } })
  within(frame, 'scope', () => {
    start?.()
    lowerStatement(frame, body)
  })
  frame.fallInto(next)
}

export function lowerLoop(frame: Frame, { target, condition, testFirst, step, body, span }: StatementOf<'loop'>): void {
  const [round, test, after] = [frame.newBlock(), frame.newBlock(), frame.newBlock()]
  frame.jump(testFirst && condition ? test : round)
  frame.enter(round)
  lowerRound(frame, target, body, after)
  if (step) lowerStatement(frame, step)
  frame.lowering.watcher?.test(frame, testFirst ? span : (condition?.span ?? span))
  frame.fallInto(test)
  if (condition) decide(frame, condition, round, after)
  else frame.jump(round)
  frame.enter(after)
}

export function lowerUnrolled(frame: Frame, { target, variable, values, body }: StatementOf<'unrolled'>): void {
  const after = frame.newBlock()
  for (const value of values)
    lowerRound(frame, target, body, after, () => bindBorrowed(frame, variable, own(frame, value)))
  frame.fallInto(after)
}

/** Whether the counter can take a step past its last value without wrapping. */
function cannotWrap({ to, inclusive, step }: StatementOf<'range'>, type: Type): boolean {
  if (type.kind !== 'integer' || type.bits < 32) return true
  const slack = inclusive ? 0n : step > 0n ? 1n : -1n
  const last = (to.kind === 'constant' ? BigInt(to.value) : step > 0n ? highestOf(type) : lowestOf(type)) - slack
  return last + step >= lowestOf(type) && last + step <= highestOf(type)
}

/** What the counter holds after the last round. It may wrap, but never to a value that a round has. */
function valueAfterLast(
  frame: Frame,
  { step, inclusive, variable }: StatementOf<'range'>,
  from: Operand,
  to: Operand,
): Operand {
  const number = (value: bigint): Operand => constantOf(frame.lowering, variable.type, value)
  if (step === 1n || step === -1n) return frame.binary('add', to, number(step))
  const distance = step > 0n ? frame.binary('subtract', to, from) : frame.binary('subtract', from, to)
  const reach = inclusive ? distance : frame.binary('subtract', distance, number(1n))
  const rounds = frame.binary(
    'add',
    frame.binary('divideUnsigned', reach, number(step > 0n ? step : -step)),
    number(1n),
  )
  return frame.binary('add', from, frame.binary('multiply', rounds, number(step)))
}

export function lowerRange(frame: Frame, statement: StatementOf<'range'>): void {
  const { target, variable, inclusive, step, body, span } = statement
  const { type, name } = variable
  const [counter, limit] = within(frame, 'statement', () => {
    const first = frame.copyOf(own(frame, statement.from), name || undefined)
    const last = own(frame, statement.to)
    return [first, last.kind === 'constant' ? last : frame.copyOf(last)] as const
  })
  const inRange = comparisonFor(`${step > 0n ? '<' : '>'}${inclusive ? '=' : ''}`, type)
  const [start, round, after] = [frame.newBlock(), frame.newBlock(), frame.newBlock()]
  frame.at(span)
  frame.branch(frame.compare(inRange, counter, limit), start, after)
  frame.enter(start)
  const end = cannotWrap(statement, type) ? undefined : valueAfterLast(frame, statement, counter, limit)
  frame.fallInto(round)
  lowerRound(frame, target, body, after, () => bindBorrowed(frame, variable, counter))
  frame.at(span)
  frame.lowering.watcher?.test(frame, span)
  frame.emit({
    op: 'binary',
    target: counter,
    operator: 'add',
    left: counter,
    right: constantOf(frame.lowering, type, step),
  })
  frame.branch(end ? frame.compare('notEqual', counter, end) : frame.compare(inRange, counter, limit), round, after)
  frame.enter(after)
}
