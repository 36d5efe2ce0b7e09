/** An expression that is made of statements, such as a `switch` that gives a value. */
import type { ExpressionOf, StatementOf } from '../../check/model/program.js'
import type { Address } from '../../ir/module.js'
import { int, type Datum } from '../builder.js'
import { registerTypeOf } from '../memory/layouts.js'
import { within } from './cleanups.js'
import { evaluate, evaluateInto } from './expressions.js'
import type { Frame } from './frame.js'
import { jumpTo, lowerStatement } from './statements.js'

export function lowerOutcome(frame: Frame, { type, target, body }: ExpressionOf<'outcome'>, into?: Address): Datum {
  const result = into ?? (type.kind === 'void' ? undefined : frame.register(registerTypeOf(frame.lowering, type)))
  const after = frame.newBlock()
  frame.landings.set(target, { break: { block: after, depth: frame.cleanups.length }, result })
  lowerStatement(frame, body)
  frame.terminate({ op: 'unreachable' })
  frame.enter(after)
  return result ?? int(0)
}

export function lowerGive(frame: Frame, { target, value }: StatementOf<'give'>): void {
  const { break: landing, result } = frame.landings.get(target)!
  within(frame, 'scope', () => (result ? evaluateInto(frame, value, result) : evaluate(frame, value)))
  jumpTo(frame, landing)
}
