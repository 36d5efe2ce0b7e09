import type { Expression as Node, StatementOf as NodeOf, SwitchCase as CaseNode } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { order } from '../expressions/comparisons.js'
import { convert, convertScalar } from '../expressions/conversions.js'
import { checkValue, evaluateExpression } from '../expressions/expression.js'
import { logical } from '../expressions/operators.js'
import { block, constant, declare, hiddenVariable, read } from '../model/build.js'
import type { ConstantValue, Expression, JumpTarget, Statement, SwitchCase } from '../model/program.js'
import { ERROR, holds, INT, type Type } from '../model/types.js'
import { error, invalid } from '../report.js'
import { lookUp } from '../scope.js'
import type { Context } from '../state.js'
import { checkBlock } from './statement.js'

/** A range this short is listed value by value, so that a jump table can serve it. */
const LONGEST_LISTED_RANGE = 64n

interface Label {
  low: ConstantValue
  high: ConstantValue
  node: Node
}

export function checkSwitch(outer: Context, node: NodeOf<'switch'>): Statement {
  const target: JumpTarget = {}
  const context = { ...outer, breakTarget: target }
  let value = checkValue(context, node.subject)
  if (!['integer', 'char', 'string', 'enum', 'error'].includes(value.type.kind)) {
    value = error(
      context,
      node.subject,
      `'switch' takes an integer, a char, a string or an enum, not ${value.type.name}`,
    )
  }
  const { type } = value
  const variable = hiddenVariable(context.procedure, value.span, type)
  const subject = read(variable)
  const all: Label[] = []
  const cases: SwitchCase[] = []
  let otherwise: Statement | undefined
  for (const each of node.cases) {
    const labels = each.labels.flatMap((label) => checkLabel(context, label, type) ?? [])
    const body = checkBlock(context, each.body)
    all.push(...labels)
    if (each.labels.length > 0) cases.push(makeCase(context, subject, labels, body))
    else if (otherwise) error(context, each, "this 'switch' already has a 'default'")
    else otherwise = body
  }
  reportOverlaps(context, all)
  const exhaustive =
    type.kind === 'enum' &&
    [...type.members.values()].every(({ value }) =>
      all.some(({ low, high }) => BigInt(low) <= value && value <= BigInt(high)),
    )
  return block(
    [declare(variable, value), { kind: 'switch', target, subject, cases, otherwise, exhaustive, span: node }],
    node,
  )
}

function checkCaseValue(context: Context, node: Node, type: Type): ConstantValue | undefined {
  // An enum's members need no prefix here.
  const member =
    type.kind === 'enum' && node.kind === 'name' && !lookUp(context, node.name)
      ? type.members.get(node.name.text)
      : undefined
  if (member || type === ERROR) return member?.value
  let value = evaluateExpression(context, node)
  if (
    value.kind === 'constant' &&
    value.type.kind === 'char' &&
    type.kind === 'integer' &&
    holds(type, BigInt(value.value))
  )
    value = convertScalar(context, value, type)
  if (value.kind === 'number' && type.kind === 'char') return checkCaseValue(context, node, INT)
  const result = value.type === ERROR ? invalid(node) : convert(context, value, type, 'a case')
  if (result.kind === 'constant') return result.value
  if (result.kind === 'blank' && result.type.kind === 'string') return ''
  return result.type === ERROR ? undefined : void error(context, node, 'a case must be a constant')
}

function checkLabel(
  context: Context,
  { from, to, inclusive }: CaseNode['labels'][number],
  type: Type,
): Label | undefined {
  const low = checkCaseValue(context, from, type)
  if (!to || low === undefined) return low === undefined ? undefined : { low, high: low, node: from }
  const end = checkCaseValue(context, to, type)
  if (typeof end !== 'bigint')
    return end === undefined ? undefined : void error(context, from, 'a range of strings cannot be a case')
  const high = inclusive ? end : end - 1n
  return BigInt(low) <= high ? { low, high, node: from } : void error(context, from, 'this range of cases is empty')
}

function makeCase(context: Context, subject: Expression, labels: Label[], body: Statement): SwitchCase {
  const { type } = subject
  const result: SwitchCase = { values: [], tests: [], body }
  for (const { low, high, node } of labels) {
    const test = (operator: '=' | '>=' | '<=', value: ConstantValue): Expression =>
      order(context, operator, subject, constant(type, value, node), node)
    if (
      typeof low === 'bigint' &&
      typeof high === 'bigint' &&
      high - low < LONGEST_LISTED_RANGE &&
      !(type.kind === 'integer' && type.bits === 64)
    ) {
      for (let value = low; value <= high; value++) result.values.push(Number(BigInt.asIntN(32, value)))
    } else result.tests.push(low === high ? test('=', low) : logical('and', test('>=', low), test('<=', high), node))
  }
  spend(context, body.span, result.values.length * COSTS.caseValue)
  return result
}

function reportOverlaps(context: Context, labels: Label[]): void {
  let widest: Label | undefined
  for (const label of labels.toSorted((a, b) => (a.low < b.low ? -1 : a.low > b.low ? 1 : 0))) {
    if (widest && label.low <= widest.high) {
      const [first, second] = widest.node.start < label.node.start ? [widest, label] : [label, widest]
      error(context, second.node, 'duplicate case: an earlier one already has this value', {
        notes: [{ message: 'the earlier case is here', span: first.node }],
      })
    }
    if (!widest || label.high > widest.high) widest = label
  }
}
