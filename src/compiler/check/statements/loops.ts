/** Loops on a condition, and over a range. */
import type { StatementOf as NodeOf } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { bindsNames, checkSteps } from '../data/conditions.js'
import { stepsLeaving } from '../data/steps.js'
import { resolveType } from '../declarations/types.js'
import { convert } from '../expressions/conversions.js'
import { checkCondition, evaluateExpression, integerConstantOf } from '../expressions/expression.js'
import { not, settleOperands } from '../expressions/operators.js'
import { commonType } from '../expressions/ranking.js'
import { LIMITS } from '../limits.js'
import { block, constant } from '../model/build.js'
import type { Expression, JumpTarget, Statement } from '../model/program.js'
import { ERROR, holds, LONG, type Type } from '../model/types.js'
import { error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { warnOfEmptyRange } from '../warnings/habits.js'
import { checkBlock, checkStatement, innerContext } from './statement.js'
import { introduce, newLocal } from './variables.js'

export function loopContext(context: Context, target: JumpTarget): Context {
  const [label] = context.loopLabels ?? []
  if (label) label.target ??= target
  return { ...innerContext(context), breakTarget: target, continueTarget: target }
}

export function checkLoop(outer: Context, node: NodeOf<'while' | 'forever' | 'for'>): Statement {
  const target: JumpTarget = {}
  const context = innerContext(outer)
  const initial = node.kind === 'for' && node.initial ? [checkStatement(context, node.initial)].flat() : []
  const written = node.kind === 'forever' ? undefined : node.condition
  // A condition that binds names runs inside each round, where the body can see them.
  const round = innerContext(context)
  const isBinding = written && (node.kind !== 'while' || (node.testFirst && !node.until)) && bindsNames(written)
  const opening = isBinding ? stepsLeaving(target, checkSteps(round, written)) : []
  let condition = written && !isBinding ? checkCondition(context, written) : undefined
  if (condition && node.kind === 'while' && node.until) condition = not(condition)
  if (condition?.kind === 'constant' && condition.value) condition = undefined
  const step =
    node.kind === 'for' && node.step
      ? block([checkStatement(innerContext(context), node.step)].flat(), node.step)
      : undefined
  let body = checkBlock(loopContext(round, target), node.body)
  if (isBinding) body = block([...opening, body], node)
  return block(
    [
      ...initial,
      { kind: 'loop', target, condition, testFirst: node.kind !== 'while' || node.testFirst, step, body, span: node },
    ],
    node,
  )
}

function checkBounds(context: Context, node: NodeOf<'range'>): [Expression, Expression] {
  let [from, to] = [evaluateExpression(context, node.from), evaluateExpression(context, node.to)]
  let type: Type | undefined = node.variable.type && resolveType(context, node.variable.type)
  if (!type) {
    ;[from, to] = settleOperands(context, from, to)
    type = commonType(context, [from, to]) ?? from.type
  }
  if (type !== ERROR && type.kind !== 'integer' && type.kind !== 'char') {
    return [
      error(
        context,
        from.type === type || node.variable.type ? node.from : node.to,
        `a range counts in integers or characters, not ${type.name}`,
      ),
      invalid(node.to),
    ]
  }
  return [convert(context, from, type, "the range's start"), convert(context, to, type, "the range's end")]
}

function checkStep(context: Context, node: NodeOf<'range'>, type: Type): bigint {
  const step = node.step && integerConstantOf(context, node.step, LONG, "a range's step")
  if (!node.step || step === undefined) return 1n
  const fits =
    type.kind === 'integer'
      ? holds({ ...type, signed: false }, step < 0n ? -step : step)
      : step > -0x110000n && step < 0x110000n
  if (step !== 0n && (fits || type === ERROR)) return step
  error(
    context,
    node.step,
    step === 0n ? "a range's step cannot be 0" : `the step ${step} is too large for ${type.name}`,
  )
  return 1n
}

export function checkRange(outer: Context, node: NodeOf<'range'>): Statement {
  const { inclusive } = node
  const [from, to] = checkBounds(outer, node)
  const step = checkStep(outer, node, from.type)
  warnOfEmptyRange(outer, node, from, to)
  const target: JumpTarget = {}
  const context = loopContext(outer, target)
  if (node.variable.isReference) error(context, node.variable, "a range's variable cannot be a reference")
  const variable = introduce(context, newLocal(context, node.variable.name, from.type, { isConst: true }))
  const values = node.unroll ? unrolledValues(context, node, from, to, step) : undefined
  const body = checkBlock(context, node.body)
  return values
    ? { kind: 'unrolled', target, variable, values, body, span: node }
    : { kind: 'range', target, variable, from, to, inclusive, step, body, span: node }
}

function unrolledValues(
  context: Context,
  node: NodeOf<'range'>,
  from: Expression,
  to: Expression,
  step: bigint,
): Expression[] | undefined {
  if (from.type === ERROR || to.type === ERROR) return undefined
  if (from.kind !== 'constant' || to.kind !== 'constant') {
    return void error(
      context,
      from.kind === 'constant' ? node.to : node.from,
      "'#unroll' needs bounds that are constant",
    )
  }
  const [start, end] = [BigInt(from.value), BigInt(to.value)]
  const distance = (step > 0n ? end - start : start - end) - (node.inclusive ? 0n : 1n)
  const rounds = distance < 0n ? 0n : distance / (step > 0n ? step : -step) + 1n
  const total = rounds * BigInt(context.unrolled ?? 1)
  if (total > LIMITS.unrolledRounds)
    return void error(
      context,
      node,
      `'#unroll' would make ${total} copies of this body: the limit is ${LIMITS.unrolledRounds}`,
    )
  spend(context, node, Number(rounds) * COSTS.node)
  context.unrolled = Number(total)
  return Array.from({ length: Number(rounds) }, (_, round) =>
    constant(from.type, start + BigInt(round) * step, from.span),
  )
}
