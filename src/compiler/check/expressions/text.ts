/** Strings: literals with interpolation, joining, and any value as text. */
import type { Span } from '../../../source/source.js'
import type { ExpressionOf as NodeOf } from '../../syntax/tree.js'
import { COSTS, spend, spendOnText } from '../budget.js'
import { callLibrary } from '../calls/call.js'
import { textProcedure } from '../generated/text.js'
import { LIMITS } from '../limits.js'
import {
  constant,
  declare,
  directCall,
  evaluate,
  hiddenVariable,
  integerConstant,
  moved,
  read,
  textConstant,
} from '../model/build.js'
import type { Expression, Statement, Variable } from '../model/program.js'
import { guessedSize, MOST_ROOM } from '../model/text-sizes.js'
import { holdsAll, INT, LONG, NULL, STRING, ULONG } from '../model/types.js'
import { error } from '../report.js'
import type { Context } from '../state.js'
import { refuseUncalled } from './bound-methods.js'
import { startCollection } from './collections.js'
import { convertScalar, settleValue } from './conversions.js'
import { evaluateExpression } from './expression.js'
import type { Value } from './value.js'

const settleForText = (context: Context, value: Value): Expression =>
  value.type === NULL
    ? textConstant('null', value.span)
    : (refuseUncalled(context, value) ?? settleValue(context, value))

export function checkString(context: Context, node: NodeOf<'string'>): Expression {
  const parts = node.parts.map((part) =>
    typeof part === 'string' ? constant(STRING, part, node) : settleForText(context, evaluateExpression(context, part)),
  )
  if (parts.length > 1) for (const part of parts) if (!part.constantOf) spendOnText(context, part, node)
  return concatenate(context, parts, node)
}

export const textOfValue = (context: Context, value: Value, span: Span = value.span): Expression =>
  value.type === STRING ? value : concatenate(context, [settleForText(context, value)], span)

function constantText(value: Expression): string | undefined {
  if (value.kind !== 'constant') return undefined
  return value.type === STRING || value.type.kind === 'integer' ? String(value.value) : undefined
}

export function concatenate(context: Context, parts: Expression[], span: Span): Expression {
  const texts = parts.map(constantText)
  if (!texts.includes(undefined)) {
    if (texts.reduce((size, text) => size + text!.length, 0) > LIMITS.constantBytes)
      return error(context, span, `this constant string is too long: the limit is ${LIMITS.constantBytes >> 20} MiB`)
    // Only a named constant can be used again and again, each time for a new copy of its bytes.
    for (const part of parts) if (part.constantOf && parts.length > 1) spendOnText(context, part, span)
    return constant(STRING, texts.join(''), span)
  }
  const [variable, start] = startCollection(context, STRING, span)
  const appends = parts.flatMap((part, index) =>
    texts[index] === '' ? [] : [evaluate(appendText(context, read(variable), part))],
  )
  return building(variable, [start, ...appends], span)
}

function building(variable: Variable, statements: Statement[], span: Span): Expression {
  return { kind: 'sequence', type: STRING, statements, value: moved(variable), buildsText: variable, span }
}

/** `left + right`. A chain of them appends to one string, which is made with room for the later pieces. */
export function joinTexts(context: Context, left: Expression, right: Expression, span: Span): Expression {
  if (left.kind === 'sequence' && left.buildsText) {
    left.statements.push(evaluate(appendText(context, read(left.buildsText), right)))
    const [start] = left.statements
    const spare = start.kind === 'declare' && start.value.kind === 'call' && start.value.arguments.steps[2]
    if (spare && spare.kind === 'argument' && spare.value.kind === 'constant')
      spare.value = integerConstant(Math.min(Number(spare.value.value) + guessedSize(right), MOST_ROOM), span)
    return left
  }
  if (left.type !== STRING || right.type !== STRING || (left.kind === 'constant' && right.kind === 'constant'))
    return concatenate(context, [left, right], span)
  const variable = hiddenVariable(context.procedure, span, STRING)
  const joined = callLibrary(context, 'joinStrings', [left, right, integerConstant(0, span)], span)
  return building(variable, [declare(variable, joined)], span)
}

/** Appends a value, as text, to the string at `out`. */
export function appendText(context: Context, out: Expression, value: Expression): Expression {
  const { type, span } = value
  const call = (name: string, argument = value): Expression => callLibrary(context, name, [out, argument], span)
  switch (type.kind) {
    case 'error':
      return value
    case 'integer':
      if (holdsAll(INT, type)) return call('appendInt', convertScalar(context, value, INT))
      return type === ULONG ? call('appendUlong') : call('appendLong', convertScalar(context, value, LONG))
    case 'string':
    case 'char':
    case 'bool':
    case 'float':
      return call(`append${type.name[0].toUpperCase()}${type.name.slice(1)}`)
    default:
      spend(context, span, COSTS.call)
      return directCall(textProcedure(context, type, span), [out, value], span)
  }
}
