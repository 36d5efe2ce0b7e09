/** Code that declares names between its tests, as `if const v := x and v > 1` does. */
import type { Span } from '../../../source/source.js'
import { not } from '../expressions/operators.js'
import { block, integerConstant } from '../model/build.js'
import type { Expression, JumpTarget, Statement } from '../model/program.js'
import type { Type } from '../model/types.js'
import { canComplete } from '../statements/flow.js'

/** A statement to run, or a test that must hold for the later steps to be taken. */
export type Step = Statement | { kind: 'test'; condition: Expression }

export const test = (condition: Expression): Step => ({ kind: 'test', condition })

export function leave(target: JumpTarget, span: Span): Statement {
  target.broken = true
  return { kind: 'break', target, span }
}

/** Goes on after `target` once the body is done. */
export const thenLeave = (body: Statement, target: JumpTarget): Statement[] =>
  canComplete(body) ? [body, leave(target, body.span)] : [body]

/** A block that a `break` can leave, which is what a `switch` with only a `default` is. */
export function leavable(target: JumpTarget, statements: Statement[], span: Span): Statement {
  const [subject, otherwise] = [integerConstant(0, span), block(statements, span)]
  return { kind: 'switch', target, subject, cases: [], otherwise, exhaustive: false, span }
}

/** The steps as statements, in which a test that fails leaves `target`. */
export function stepsLeaving(target: JumpTarget, steps: Step[]): Statement[] {
  return steps.map((step): Statement => {
    if (step.kind !== 'test') return step
    const { span } = step.condition
    return { kind: 'if', branches: [{ condition: not(step.condition), body: leave(target, span) }], span }
  })
}

/** Takes the steps until a test fails. */
export function attempt(steps: Step[], span: Span): Statement {
  const target: JumpTarget = {}
  const statements = stepsLeaving(target, steps)
  return target.broken ? leavable(target, statements, span) : block(statements, span)
}

/** An expression made of statements. `write` gets a way to make the ones that give its value. */
export function outcomeOf(
  type: Type,
  span: Span,
  write: (give: (value: Expression) => Statement) => Statement[],
): Expression {
  const target: JumpTarget = {}
  const body = block(
    write((value) => ({ kind: 'give', target, value, span: value.span })),
    span,
  )
  return { kind: 'outcome', type, target, body, span }
}
