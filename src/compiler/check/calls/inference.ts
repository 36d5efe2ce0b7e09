/** Working out a procedure's pattern arguments from a call's arguments. */
import type { Span } from '../../../source/source.js'
import type { PatternArgument, TypeNode } from '../../syntax/tree.js'
import {
  bindPatternArguments,
  completePatternValues,
  patternScope,
  type PartialValues,
  type Pattern,
} from '../declarations/patterns.js'
import { patternInstance, patternOf } from '../declarations/signatures.js'
import { resolveParameterType } from '../declarations/types.js'
import { checkLambda, instancesNamed } from '../expressions/lambdas.js'
import { commonType, naturalType } from '../expressions/ranking.js'
import { isThis, isTyped, type Value } from '../expressions/value.js'
import { integerConstant } from '../model/build.js'
import { ancestorsOf } from '../model/classes.js'
import type { Procedure } from '../model/program.js'
import {
  ERROR,
  isGenerator,
  isPointer,
  isSequence,
  NULL,
  procOf,
  same,
  VOID,
  type ProcType,
  type Type,
} from '../model/types.js'
import { heldTypeOf, isOptional } from '../model/variants.js'
import type { Callable, Context, PatternValue } from '../state.js'
import { bindArguments } from './binder.js'

export interface Inference {
  context: Context
  pattern: Pattern
  values: PartialValues
  /** For each type parameter, the arguments that are passed as it, and so need only convert to it. */
  passed: Value[][]
}

export const startInference = (context: Context, callable: Callable, known: PartialValues = []): Inference =>
  inferenceFor(context, patternOf(callable), known)

export function inferenceFor(context: Context, pattern: Pattern, known: PartialValues): Inference {
  return {
    context,
    pattern,
    values: pattern.parameters.map((_, slot) => known[slot]),
    passed: pattern.parameters.map(() => []),
  }
}

const slotNamed = ({ pattern }: Inference, name: string): number =>
  pattern.parameters.findIndex((each) => each.name.text === name)

const slotOfType = (inference: Inference, node: TypeNode): number =>
  node.kind === 'named' && !node.arguments && !node.module ? slotNamed(inference, node.name.text) : -1

function learn(inference: Inference, slot: number, value: PatternValue): void {
  if (slot >= 0 && value.type !== NULL && Boolean(inference.pattern.parameters[slot].type) === Boolean(value.constant))
    inference.values[slot] ??= value
}

/** Learns what it can from a type as written having to be `type`. */
export function matchType(inference: Inference, node: TypeNode, type: Type): void {
  switch (node.kind) {
    case 'named': {
      if (!node.arguments) return learn(inference, slotOfType(inference, node), { type })
      if (isGenerator(type) && node.name.text === 'Generator' && node.arguments[0]?.type)
        return matchType(inference, node.arguments[0].type, type.yields)
      const instance =
        type.kind === 'class'
          ? ancestorsOf(type).find(({ pattern }) => pattern?.template.declaration.name.text === node.name.text)
          : undefined
      return (
        instance?.pattern &&
        matchArguments(
          inference,
          node.arguments,
          instance.pattern.template.declaration.patternParameters!,
          instance.pattern.values,
        )
      )
    }
    case 'reference':
      return matchType(inference, node.target, type)
    case 'optional':
      return matchType(inference, node.target, isOptional(type) ? heldTypeOf(type) : type)
    case 'owner':
    case 'observer':
      return isPointer(type) ? matchType(inference, node.target, type.target) : undefined
    case 'array':
      if (!isSequence(type)) return
      if (type.kind === 'fixed' && node.size) matchSize(inference, node, type.count)
      return matchType(inference, node.element, type.element)
    case 'proc':
      if (type.kind !== 'proc' || type.parameters.length !== node.parameters.length) return
      for (const [index, parameter] of node.parameters.entries())
        matchType(inference, parameter.type, type.parameters[index].type)
      return matchType(inference, node.result, type.result)
    case 'results':
      if (type.kind !== 'class' || type.fieldEntries.size !== node.fields.length) return
      for (const [index, { field }] of [...type.fieldEntries.values()].entries())
        if (field) matchType(inference, node.fields[index].type, field.type)
      return
    case 'invalid':
      return
  }
}

function matchSize(inference: Inference, { size }: TypeNode & { kind: 'array' }, count: number): void {
  if (size?.kind !== 'name') return
  const constant = integerConstant(count, size)
  learn(inference, slotNamed(inference, size.name.text), { type: constant.type, constant })
}

export function matchArguments(
  inference: Inference,
  written: PatternArgument[],
  parameters: Pattern['parameters'],
  values: PartialValues,
): void {
  const shape = parameters.map(({ name }) => ({ labels: [name.text], passing: 'either' as const, hasDefault: true }))
  const binding = bindArguments(
    shape,
    written.map(({ label }) => ({ label: label?.text })),
  )
  if ('problem' in binding) return
  for (const [index, { type: node }] of written.entries()) {
    const value = values[binding.slots[index]]
    if (!value) continue
    if (node && value.constant) learn(inference, slotOfType(inference, node), value)
    else if (node) matchType(inference, node, value.type)
  }
}

export function matchValue(inference: Inference, node: TypeNode, value: Value, isConst = false): void {
  if (node.kind === 'reference' && isConst) node = node.target
  const slot = slotOfType(inference, node)
  if (slot >= 0) return void inference.passed[slot].push(value)
  if (value.kind === 'open' && value.parameter.type === ERROR) return matchValue(inference, node, value.original)
  if (node.kind === 'optional' && !isOptional(naturalType(inference.context, value)))
    return value.type === NULL ? undefined : matchValue(inference, node.target, value)
  if (value.kind === 'arrayLiteral' && node.kind === 'array') {
    matchSize(inference, node, value.elements.length)
    for (const element of value.elements) matchValue(inference, node.element, element)
  } else if (value.kind === 'lambda' && node.kind === 'proc' && !value.checked) {
    for (const [index, { type, isConst }] of value.node.parameters.slice(0, node.parameters.length).entries()) {
      if (type)
        matchType(inference, node.parameters[index].type, resolveParameterType(value.context, type, isConst).type)
    }
  } else if (isTyped(value) && isThis(value) && (node.kind === 'owner' || node.kind === 'observer')) {
    matchType(inference, node.target, value.type)
  } else {
    const type = naturalType(inference.context, value)
    if (type) matchType(inference, node, type)
  }
}

/** Settles each parameter that only has arguments passed as it. With `force`, a lambda among them is checked to find out. */
export function settleInference(inference: Inference, force = false): void {
  const { context, values, passed } = inference
  for (const [slot, candidates] of passed.entries()) {
    if (values[slot] || candidates.length === 0) continue
    if (force) for (const value of candidates) if (value.kind === 'lambda') checkLambda(value)
    const type = commonType(context, candidates) ?? naturalType(context, candidates[0])
    if (type && type !== VOID) learn(inference, slot, { type })
  }
}

export function mentionsUnknown(inference: Inference, node: TypeNode): boolean {
  const isUnknown = (name: string): boolean =>
    slotNamed(inference, name) >= 0 && !inference.values[slotNamed(inference, name)]
  const inner = (each?: TypeNode): boolean => each !== undefined && mentionsUnknown(inference, each)
  switch (node.kind) {
    case 'named':
      return (!node.module && isUnknown(node.name.text)) || (node.arguments ?? []).some(({ type }) => inner(type))
    case 'array':
      return inner(node.element) || (node.size?.kind === 'name' && isUnknown(node.size.name.text))
    case 'owner':
    case 'observer':
    case 'reference':
    case 'optional':
      return inner(node.target)
    case 'proc':
      return inner(node.result) || node.parameters.some(({ type }) => inner(type))
    case 'results':
      return node.fields.some(({ type }) => inner(type))
    case 'invalid':
      return false
  }
}

/** Where the callee's types can be resolved, as far as they are known. */
export const inferredContext = ({ context, pattern, values }: Inference): Context => ({
  ...context,
  scope: patternScope(pattern, values),
})

/** Learns a lambda's result by checking it, which is only done for the overload that has been chosen. */
export function matchLambdaResult(inference: Inference, node: TypeNode, value: Value): void {
  while (value.kind === 'open') value = value.original
  if (value.kind !== 'lambda' && value.kind !== 'procedureName') return
  if (node.kind === 'optional') node = node.target
  if (node.kind !== 'proc' || !mentionsUnknown(inference, node.result)) return
  if (node.parameters.some(({ type }) => mentionsUnknown(inference, type))) return
  const context = inferredContext(inference)
  const parameters = node.parameters.map(({ type, isConst }) => resolveParameterType(context, type, isConst))
  if (value.kind === 'procedureName') {
    const taken = procOf(VOID, parameters)
    const instances = taken.kind === 'proc' ? instancesNamed(inference.context, value, { parameters }) : []
    const fitting = instances.find((each) => same(procOf(VOID, each.parameters), taken))
    return fitting && matchType(inference, node.result, fitting.result)
  }
  const { type } = checkLambda(value, { parameters })
  if (type === ERROR) inference.values = inference.values.map((known) => known ?? { type })
  else matchType(inference, node, type)
}

export type PartialProcType = Pick<ProcType, 'parameters'> & { result?: Type }

/** The instance of a pattern that is used as a value. */
export function inferFromProcType(
  context: Context,
  callable: Callable,
  written: PatternArgument[] | undefined,
  type: PartialProcType | undefined,
  span: Span,
): Procedure | undefined {
  const inference = startInference(
    context,
    callable,
    written && bindPatternArguments(context, patternOf(callable), written, span, true),
  )
  const { parameters, result } = callable.declaration!
  if (type?.parameters.length === parameters.length) {
    for (const [index, parameter] of parameters.entries())
      matchType(inference, parameter.type, type.parameters[index].type)
    if (result && type.result) matchType(inference, result, type.result)
  }
  if (inference.pattern.parameters.some((parameter, slot) => !inference.values[slot] && !parameter.default))
    return undefined
  const values = completePatternValues(context, inference.pattern, inference.values, span)
  return values && patternInstance(context, callable, values, span)
}
