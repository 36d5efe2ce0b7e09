/** `:=`, `+=` and their kind, and expressions as statements. */
import type { Expression as Node, StatementOf as NodeOf } from '../../syntax/tree.js'
import { callLibrary } from '../calls/call.js'
import { refuseUncalled } from '../expressions/bound-methods.js'
import { libraryMethod } from '../expressions/collections.js'
import { consume, convert, convertScalar, settle, settleValue } from '../expressions/conversions.js'
import { checkValue, evaluateExpression } from '../expressions/expression.js'
import { binary } from '../expressions/operators.js'
import { isChangeable, noteChange } from '../expressions/places.js'
import { rankValue } from '../expressions/ranking.js'
import { appendText } from '../expressions/text.js'
import { isChoice, isInError, type Value } from '../expressions/value.js'
import { block, declare, evaluate, hiddenVariable, moved, read } from '../model/build.js'
import { collectionOf } from '../model/classes.js'
import type { Expression, Statement } from '../model/program.js'
import { ERROR, isNumber, NULL, same, STRING, VOID, type Type } from '../model/types.js'
import { advice, error, invalid, replacement, warning } from '../report.js'
import { lookUp, reportUnknown } from '../scope.js'
import type { Context } from '../state.js'
import { warnOfLostCall } from '../warnings/lost-work.js'
import { takeResults } from './variables.js'

function checkTarget(context: Context, node: Node): Expression {
  const target = checkValue(context, node)
  if (!noteChange(context, target, 'assign')) return invalid(node)
  return target.kind === 'keyed'
    ? { ...target, store: libraryMethod(context, collectionOf(target.object.type)!, 'set') }
    : target
}

function describeTarget(target: Expression): string {
  const name =
    target.kind === 'variable' ? target.variable.name : target.kind === 'field' ? target.field.name : undefined
  return name ? `the value assigned to '${name}'` : 'the assigned value'
}

export function checkAssign(context: Context, node: NodeOf<'assign'>): Statement | Statement[] {
  const [first] = node.targets
  const isUndeclared = node.targets.length === 1 && first.kind === 'name' && !lookUp(context, first.name)
  const targets = isUndeclared
    ? [reportUnknown(context, first.name, 'target')]
    : node.targets.map((target) => checkTarget(context, target))
  let values: Value[] = node.values.map((value) => evaluateExpression(context, value))
  const prelude: Statement[] = []
  if (values.length === 1 && targets.length > 1) {
    const taken = takeResults(
      context,
      values[0],
      targets.map(() => ({})),
      node,
    )
    if (!taken) return []
    const parts = taken.fields.map((field) => ({
      field,
      variable: hiddenVariable(context.procedure, values[0].span, field.type),
    }))
    prelude.push({ kind: 'unpack', value: taken.value, parts, span: node })
    values = parts.map(({ variable }) => moved(variable))
  } else if (values.length !== targets.length) {
    error(
      context,
      node,
      `there ${targets.length === 1 ? 'is 1 target' : `are ${targets.length} targets`} but ${values.length} values`,
    )
    return []
  }
  return {
    kind: 'assign',
    targets,
    prelude,
    values: targets.map((target, index) => consume(context, values[index], target.type, describeTarget(target))),
    span: node,
  }
}

export function checkUpdate(context: Context, node: NodeOf<'update'>): Statement | Statement[] {
  const { operator } = node
  const target = checkValue(context, node.target)
  const { type } = target
  let value: Value = node.value
    ? evaluateExpression(context, node.value)
    : { kind: 'number', literal: { kind: 'integer', exact: 1n }, span: node }
  if (!noteChange(context, target, 'assign') || isInError(value)) return []
  if (!node.value && !isNumber(type))
    return evaluate(error(context, node, `'${operator}${operator}' needs a number, not ${type.name}`))

  let operand = block([], node)
  if (value.kind !== 'number' && value.kind !== 'constant' && value.type !== NULL) {
    const settled =
      (isChoice(value) || type.kind === 'array') && rankValue(context, value, type) !== undefined
        ? convert(context, value, type, 'the operand')
        : settleValue(context, value)
    const variable = hiddenVariable(context.procedure, value.span, settled.type)
    // The operand is only looked at, so it may have a `release`. An operator that takes it by value refuses that.
    operand = declare(variable, settled)
    value = read(variable)
  }
  const current = hiddenVariable(context.procedure, target.span, type, { isReference: true })
  let result: Expression
  if (type === STRING && operator === '+' && (value.type === STRING || value.type?.kind === 'char')) {
    result = appendText(context, read(current), value as Expression)
  } else if (type.kind === 'array' && operator === '+' && value.type && same(value.type, type)) {
    result = callLibrary(context, 'appendAll', [read(current), value], node)
  } else {
    const computed = settle(context, binary(context, operator, read(current), value, node))
    // An operator that takes a changeable reference gets the operand itself, as it does in `a + b`.
    const last = computed.kind === 'call' ? computed.callee.parameters.at(-1) : undefined
    if (last?.isReference && !last.isConst && operand.kind === 'declare' && isChangeable(context, operand.value))
      operand.variable.isReference = noteChange(context, operand.value, 'lend')
    result = backToTarget(context, computed, type, operator)
  }
  if (target.kind === 'keyed') target.find = libraryMethod(context, target.values.owner, 'slotToUpdate')
  return { kind: 'update', target, operand, current, result, span: node }
}

/** A narrow integer is computed as 32 bits, and wraps on the way back. */
function backToTarget(context: Context, result: Expression, type: Type, operator: string): Expression {
  const wraps = type.kind === 'integer' && type.bits < 32 && result.type.kind === 'integer' && result.type.bits === 32
  return wraps ? convertScalar(context, result, type) : consume(context, result, type, `the result of '${operator}='`)
}

export function checkExpressionStatement(context: Context, node: Node): Statement | Statement[] {
  let first = node
  while (first.kind === 'conditional' || (first.kind === 'binary' && first.operator !== '='))
    first = first.kind === 'conditional' ? first.condition : first.left
  if (first.kind === 'binary') {
    while (first.left.kind === 'binary' && first.left.operator === '=') first = first.left
    error(
      context,
      first.operatorSpan,
      "'=' compares; to assign, write ':='",
      replacement("write ':='", first.operatorSpan, ':='),
    )
    return []
  }
  const written = evaluateExpression(context, node)
  const value = refuseUncalled(context, written) ?? settle(context, written)
  if (value.type !== VOID && value.type !== ERROR && !['call', 'new', 'anonymous'].includes(node.kind)) {
    warning(
      context,
      node,
      'the value of this expression is not used',
      value.kind === 'closure' ? advice('to call it, add parentheses') : {},
    )
  }
  warnOfLostCall(context, node, value)
  return evaluate(value)
}
