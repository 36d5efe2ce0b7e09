/** Pattern arguments, and the limits on instantiating. */
import { textOfBytes } from '../../../portable/text.js'
import type { Span } from '../../../source/source.js'
import { textOf } from '../../../source/source.js'
import type { Expression as ExpressionNode, PatternArgument, PatternParameter, TypeNode } from '../../syntax/tree.js'
import { bindArguments, describeProblem, type BinderParameter } from '../calls/binder.js'
import { convert } from '../expressions/conversions.js'
import { evaluateExpression } from '../expressions/expression.js'
import { LIMITS } from '../limits.js'
import { BUILT_IN_TYPES, ERROR } from '../model/types.js'
import { advice, didYouMean, error } from '../report.js'
import { childScope, type Context, type Instantiation, type PatternValue, type Scope } from '../state.js'
import { resolveResultType, resolveType } from './types.js'

export interface Pattern {
  name: string
  parameters: PatternParameter[]
  scope: Scope
}

export type PartialValues = (PatternValue | undefined)[]

/** A scope in which the pattern's parameters have the values known so far. */
export function patternScope({ parameters, scope: parent }: Pattern, values: PartialValues): Scope {
  const scope = childScope(parent)
  for (const [index, value] of values.entries()) {
    if (!value) continue
    const { name } = parameters[index]
    scope.symbols.set(
      name.text,
      value.constant
        ? { kind: 'constant', value: value.constant }
        : { kind: 'type', resolve: () => value.type, span: name },
    )
  }
  return scope
}

/** With `inferred`, a parameter that is left out is no mistake. */
export function bindPatternArguments(
  context: Context,
  pattern: Pattern,
  written: PatternArgument[],
  span: Span,
  inferred: boolean,
): PartialValues | undefined {
  const { name, parameters } = pattern
  const shape = parameters.map((each): BinderParameter => ({
    labels: [each.name.text],
    passing: 'either',
    hasDefault: inferred || each.default !== undefined,
  }))
  const labels = written.map(({ label }) => ({ label: label?.text }))
  const binding = bindArguments(shape, labels)
  if ('problem' in binding) {
    const argument = 'argument' in binding ? written[binding.argument] : undefined
    const label = binding.problem === 'unknownLabel' ? argument?.label : undefined
    error(context, argument ?? span, describeProblem(binding, `the pattern '${name}'`, shape, labels), {
      notes: [{ message: `the pattern is ${name}<${parameters.map(textOf).join(', ')}>` }],
      ...(label && didYouMean(context, label.text, label, () => parameters.map((each) => each.name.text))),
    })
    return undefined
  }
  const values: PartialValues = parameters.map(() => undefined)
  for (const slot of binding.slots.toSorted((a, b) => a - b)) {
    values[slot] = resolvePatternValue(context, pattern, values, slot, written[binding.slots.indexOf(slot)])
  }
  return values.some((value) => value?.type === ERROR) ? undefined : values
}

function valueNamed({ module, name }: TypeNode & { kind: 'named' }): ExpressionNode {
  if (!module) return { ...name, kind: 'name', name }
  return { ...name, start: module.start, kind: 'member', object: { ...module, kind: 'name', name: module }, name }
}

function resolvePatternValue(
  context: Context,
  pattern: Pattern,
  earlier: PartialValues,
  slot: number,
  argument: PatternArgument,
): PatternValue {
  const { name, type: typeNode } = pattern.parameters[slot]
  const subject = `the pattern argument '${name.text}'`
  if (!typeNode) {
    if (!argument.type) return error(context, argument, `${subject} must be a type, not a value`)
    return { type: resolveResultType(context, argument.type) }
  }
  // The parser cannot tell a constant's name from a type's.
  const { type: written } = argument
  const node: ExpressionNode | undefined =
    argument.value ??
    (written?.kind === 'named' && !written.arguments && !BUILT_IN_TYPES.has(written.name.text)
      ? valueNamed(written)
      : undefined)
  if (!node) return error(context, argument, `${subject} must be a constant, not a type`)
  const type = resolveType({ ...context, scope: patternScope(pattern, earlier) }, typeNode)
  const constant = convert(context, evaluateExpression(context, node), type, subject)
  if (constant.type === ERROR) return constant
  return constant.kind === 'constant' ? { type, constant } : error(context, argument, `${subject} must be a constant`)
}

/** Fills in the defaults. */
export function completePatternValues(
  context: Context,
  pattern: Pattern,
  known: PartialValues,
  span: Span,
): PatternValue[] | undefined {
  const values: PatternValue[] = []
  for (const [slot, parameter] of pattern.parameters.entries()) {
    let value = known[slot]
    if (!value && parameter.default) {
      value = resolvePatternValue(
        { ...context, scope: patternScope(pattern, values) },
        pattern,
        values,
        slot,
        parameter.default,
      )
    }
    if (!value) {
      const { text } = parameter.name
      error(
        context,
        span,
        `cannot infer the pattern argument '${text}' of '${pattern.name}'`,
        advice(`write it, as in '${pattern.name}<${text}: …>(…)'`),
      )
    }
    if (!value || value.type === ERROR) return undefined
    values.push(value)
  }
  return values
}

function spellValue({ type, constant }: PatternValue): string {
  if (constant?.kind !== 'constant') return type.name
  if (type.kind === 'bool') return String(constant.value === 1n)
  const member = type.kind === 'enum' && [...type.members].find(([, { value }]) => value === constant.value)
  if (member) return `${type.name}.${member[0]}`
  return type.kind === 'string' ? JSON.stringify(textOfBytes(String(constant.value))) : String(constant.value)
}

export const instanceKey = (values: PatternValue[]): string =>
  values
    .map(({ type, constant }) => (constant?.kind === 'constant' ? JSON.stringify(String(constant.value)) : type.key))
    .join(',')

export const instanceName = (name: string, values: PatternValue[]): string =>
  values.length === 0 ? name : `${name}<${values.map(spellValue).join(', ')}>`

/** Starts an instance of the pattern declared at `declared`, unless that is past a limit. */
export function beginInstantiation(
  context: Context,
  declared: Span,
  name: string,
  span: Span,
): Instantiation | undefined {
  const { checker, instantiation: parent } = context
  const depth = (parent?.depth ?? 0) + (declared.file.library ? 0 : 1)
  if (checker.runaway) return undefined
  if (depth <= LIMITS.instantiationDepth && ++checker.instantiations <= LIMITS.instantiations)
    return { name, span, parent, depth }
  checker.runaway = true
  const message =
    depth > LIMITS.instantiationDepth
      ? `the instantiation of '${textOf(declared)}' is nested more than ${LIMITS.instantiationDepth} deep`
      : `instantiating '${textOf(declared)}' passes the limit of ${LIMITS.instantiations} instances in one program`
  error(context, span, message, advice('a pattern that uses itself must do so with the same arguments'))
  return undefined
}
