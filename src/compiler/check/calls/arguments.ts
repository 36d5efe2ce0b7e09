/** Evaluating what is written between a call's parentheses, with spreads and `...` laid out. */
import { textOf, type Span } from '../../../source/source.js'
import type { Argument, Name } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { publicFields } from '../declarations/members.js'
import { shapeOf } from '../declarations/signatures.js'
import { resolveParameterType } from '../declarations/types.js'
import { settleValue } from '../expressions/conversions.js'
import { evaluateExpression } from '../expressions/expression.js'
import { dereferenceAll } from '../expressions/pointers.js'
import type { Value } from '../expressions/value.js'
import { declare, fieldOf, hiddenVariable, isPlace, read } from '../model/build.js'
import { libraryPatternOf } from '../model/classes.js'
import type { Parameter, Statement } from '../model/program.js'
import { ERROR, isSequence, type Type } from '../model/types.js'
import { error, replacement } from '../report.js'
import type { Callable, Context, Origin } from '../state.js'
import type { BinderArgument } from './binder.js'
import type { CallRequest } from './call.js'
import { forwardedArguments, type Holding } from './forwarding.js'

export interface WrittenArgument extends BinderArgument {
  span: Span
  value: Value
  labelName?: Name
  /** The type in `f(int width: 3)`. */
  labelType?: Type
  syntax?: Argument
  /** Evaluates the object that this argument and the next ones are fields of. */
  before?: Statement
  /** For one that came through `...`: the outermost call, and the parameter that carries it unless it is a literal. */
  forwarded?: { origin: Origin; carrier?: Parameter; changeable: boolean; holding: Holding }
}

export const argumentOf = (value: Value): WrittenArgument => ({ span: value.span, value })

/** Gives nothing if the arguments are too wrong to bind. With `request`, the call is recorded for an editor. */
export function evaluateArguments(
  context: Context,
  nodes: Argument[],
  candidates: Callable[],
  request?: CallRequest,
): WrittenArgument[] | undefined {
  if (request && !request.span.file.library && context.checker.index) {
    request.recorded = { span: request.span, arguments: nodes, candidates, hidden: request.self ? 1 : 0, context }
    context.checker.index.calls.push(request.recorded)
  }
  const groups = nodes.map((node) => evaluateArgument(context, node, candidates))
  return groups.every((group) => group !== undefined) ? groups.flat() : undefined
}

function evaluateArgument(context: Context, node: Argument, candidates: Callable[]): WrittenArgument[] | undefined {
  if (node.kind === 'forward') return forwardedArguments(context, node)
  if (node.kind === 'spread') return spread(context, evaluateExpression(context, node.value), node)
  if (isMisspeltLabel(context, node, candidates) || node.kind === 'assignment') return undefined
  const labelType = node.labelType && resolveParameterType(context, node.labelType, false).type
  const value = evaluateExpression(context, node.value)
  // In `f(widht:)` one word is both the name and the label.
  if (node.shorthand && value.type === ERROR) return undefined
  // `a < b, c > (d)` is first read as one call of a pattern. If that fails, the arguments cannot be counted.
  const callee = node.value.kind === 'call' ? node.value.callee : undefined
  if (value.type === ERROR && callee?.kind === 'name' && (callee.arguments?.length ?? 0) > 1) return undefined
  return [{ span: node, syntax: node, label: node.label?.text, labelName: node.label, labelType, value }]
}

/** Reports `f(x = 1)` where `x` is a label, and any `f(x := 1)`. */
function isMisspeltLabel(
  context: Context,
  node: Argument & { kind: 'value' | 'assignment' },
  candidates: Callable[],
): boolean {
  let name = node.kind === 'assignment' ? node.name : undefined
  let value = node.value
  if (node.kind === 'value' && !node.label) {
    // `=` binds tighter than `and`, `or` and `?:`, so it may stand at the far left of one of those.
    while (
      value.kind === 'conditional' ||
      (value.kind === 'binary' && (value.operator === 'and' || value.operator === 'or'))
    ) {
      value = value.kind === 'conditional' ? value.condition : value.left
    }
    if (value.kind !== 'binary' || value.left.kind !== 'name' || textOf(value.operatorSpan) !== '=') return false
    ;[name, value] = [value.left.name, value.right]
  }
  if (!name) return false
  const { text } = name
  const isLabel = candidates.some((callable) =>
    shapeOf(context.checker, callable).some(
      ({ labels, passing, rest }) => passing !== 'positional' && !rest && labels.includes(text),
    ),
  )
  if (!isLabel && node.kind === 'value') return false
  const rest = textOf({ ...node, start: value.start })
  const offer = `${text}: ${rest.length > 40 || /[\r\n]/.test(rest) ? '…' : rest}`
  const fix = replacement(`write '${offer}'`, { ...name, end: value.start }, `${text}: `)
  if (node.kind === 'value')
    fix.help!.push({ message: `to pass a comparison, write '${text} == …' or put it in parentheses` })
  error(
    context,
    node,
    isLabel
      ? `'${text}' is a label, and a label takes a colon: '${offer}'`
      : 'an assignment is a statement, so it cannot be an argument',
    fix,
  )
  return true
}

function spread(context: Context, written: Value, syntax: Argument): WrittenArgument[] | undefined {
  if (written.kind === 'arrayLiteral') return [{ span: syntax, syntax, value: written, spread: 'array' }]
  if (written.kind === 'mapLiteral') return [{ span: syntax, syntax, value: written, spread: 'map' }]
  const value = dereferenceAll(settleValue(context, written))
  const { type } = value
  if (isSequence(type) || libraryPatternOf(type) === 'Map')
    return [{ span: syntax, syntax, value, spread: isSequence(type) ? 'array' : 'map' }]
  const fields = type.kind === 'class' ? publicFields(context.checker, type) : []
  if (fields.length === 0) {
    if (type !== ERROR)
      error(
        context,
        syntax,
        `'...' spreads an array, a map or an object's public fields, and ${type.name} has none of these`,
      )
    return undefined
  }
  spend(context, syntax, fields.length * COSTS.field)
  const object = hiddenVariable(context.procedure, syntax, type, {
    isReference: isPlace(value),
    isConst: true,
    name: 'the spread object',
  })
  return fields.map((field, index) => ({
    span: syntax,
    label: field.name,
    value: fieldOf(read(object), field),
    before: index === 0 ? declare(object, value) : undefined,
  }))
}
