/** Shorthands for making pieces of the checked program. */
import { bytesOfText } from '../../../portable/text.js'
import type { Span } from '../../../source/source.js'
import type { Scope } from '../state.js'
import type { Field } from './classes.js'
import type { ConstantValue, Expression, ExpressionOf, Parameter, Procedure, Statement, Variable } from './program.js'
import { BOOL, INT, QUAD, STRING, VOID, type ProcParameter, type Type } from './types.js'

export const constant = (type: Type, value: ConstantValue, span: Span): Expression => ({
  kind: 'constant',
  type,
  value,
  span,
})
export const integerConstant = (value: number, span: Span): Expression => constant(INT, BigInt(value), span)
export const booleanConstant = (value: boolean, span: Span): Expression => constant(BOOL, value ? 1n : 0n, span)
export const blank = (type: Type, span: Span): Expression => ({ kind: 'blank', type, span })

/** A string constant from JavaScript text. */
export const textConstant = (text: string, span: Span): Expression => constant(STRING, bytesOfText(text), span)
export { bytesOfText }

export const read = (variable: Variable, span: Span = variable.span): Expression => ({
  kind: 'variable',
  type: variable.type,
  variable,
  span,
})
export const moved = (variable: Variable): Expression => ({
  kind: 'moved',
  type: variable.type,
  variable,
  span: variable.span,
})
export const fieldOf = (object: Expression, field: Field, span: Span = object.span): Expression => ({
  kind: 'field',
  type: field.type,
  object,
  field,
  span,
})

export const sequence = (statements: Statement[], value: Expression, span: Span): Expression =>
  statements.length === 0 ? value : { kind: 'sequence', type: value.type, statements, value, span }

export const declare = (variable: Variable, value: Expression): Statement => ({
  kind: 'declare',
  variable,
  value,
  span: variable.span,
})
export const evaluate = (value: Expression): Statement => ({ kind: 'evaluate', value, span: value.span })
export const block = (statements: Statement[], span: Span): Statement => ({ kind: 'block', statements, span })
export const returning = (value: Expression): Statement =>
  value.type === VOID ? evaluate(value) : { kind: 'return', value, span: value.span }

export function assign(target: Expression, value: Expression): Statement {
  return { kind: 'assign', targets: [target], prelude: [], values: [value], span: target.span }
}

export function newVariable(
  owner: Procedure,
  name: string,
  span: Span,
  type: Type,
  options: Partial<Variable> = {},
): Variable {
  return { name, span, type, owner, role: 'local', isConst: false, isReference: false, ...options }
}

/** A variable that the program does not name. */
export function hiddenVariable(owner: Procedure, span: Span, type: Type, options: Partial<Variable> = {}): Variable {
  return newVariable(owner, '', span, type, { role: 'hidden', ...options })
}

export function newProcedure(name: string, span: Span, scope: Scope, options: Partial<Procedure> = {}): Procedure {
  const procedure: Procedure = {
    name,
    span,
    role: 'plain',
    parameters: [],
    result: VOID,
    scope,
    captures: [],

    overriders: [],
    ...options,
  }
  procedure.scope = { parent: scope, symbols: new Map(), procedure }
  return procedure
}

export function addParameter(
  procedure: Procedure,
  name: string,
  span: Span,
  form: ProcParameter,
  options: Partial<Parameter> = {},
): Parameter {
  const { type, isReference, isConst, label } = form
  const parameter: Parameter = {
    span,
    type,
    argumentType: type,
    isReference,
    isConst,
    label,
    labels: label === undefined ? [] : [label],
    formerly: [],
    passing: 'either',
    hasDefault: false,
    variable: newVariable(procedure, name, span, type, { role: 'parameter', isReference, isConst }),
    ...options,
  }
  procedure.parameters.push(parameter)
  return parameter
}

export const byValue = (type: Type, label?: string): ProcParameter => ({
  type,
  isReference: false,
  isConst: false,
  label,
})

export function addReceiver(procedure: Procedure, type: Type): void {
  procedure.receiver = newVariable(procedure, 'this', procedure.span, type, { role: 'this', isReference: true })
}

/** A call with every argument given, in order. */
export function directCall(callee: Procedure, values: Expression[], span: Span, receiver?: Expression): Expression {
  const steps = values.map((value, slot) => ({ kind: 'argument' as const, slot, value }))
  return { kind: 'call', type: callee.result, callee, receiver, arguments: { steps, defaulted: [] }, span }
}

/** The call behind a part, which gives the method's steps. */
export function callOfPart({ callee, object, arguments: bound, span }: ExpressionOf<'part'>): ExpressionOf<'call'> {
  const call = { kind: 'call', type: callee.result, callee, direct: true, span } as const
  if (callee.receiver) return { ...call, receiver: object, arguments: bound }
  return { ...call, arguments: { ...bound, steps: [{ kind: 'argument', slot: 0, value: object }, ...bound.steps] } }
}

/** The same part, for indices that are stored: they must hold whatever happens to the object before they are used. */
export const steadied = (part: ExpressionOf<'part'>): ExpressionOf<'part'> => ({
  ...part,
  callee: part.steadier ?? part.callee,
  steadier: undefined,
})

/** Whether a method gives the place, or one that it is a part of or is reached through. */
export function passesPart(place: Expression): boolean {
  const inner = place.kind === 'dereference' ? place.pointer : containerOf(place)
  return place.kind === 'part' || (inner !== undefined && passesPart(inner))
}

/** Whether the expression names memory that outlives it, as opposed to giving a fresh value. */
export function isPlace(expression: Expression): boolean {
  switch (expression.kind) {
    case 'variable':
    case 'field':
    case 'index':
    case 'keyed':
    case 'part':
    case 'dereference':
      return true
    case 'downcast':
      return expression.type.kind === 'class'
    default:
      return false
  }
}

/** Whether it is an object that is seen through a pointer or a reference, and so may be of a derived class. */
export function mayBeDerived(place: Expression): boolean {
  const { kind, type } = place
  if (type.kind !== 'class') return false
  return (
    kind === 'dereference' ||
    kind === 'downcast' ||
    kind === 'part' ||
    (kind === 'variable' && place.variable.isReference)
  )
}

/** The place that this one is a part of, if it is a part. */
export function containerOf(place: Expression): Expression | undefined {
  if (place.kind === 'field' || place.kind === 'index' || place.kind === 'keyed' || place.kind === 'part')
    return place.object
  return place.kind === 'downcast' && place.type.kind === 'class' ? place.operand : undefined
}

/** The variable, dereference or fresh value that a place is a part of. */
export function rootOf(place: Expression): Expression {
  for (let container = containerOf(place); container; container = containerOf(place)) place = container
  return place
}

/** Whether it can be evaluated anywhere, any number of times, with the same result. */
export function isConstant(expression: Expression): boolean {
  if (expression.kind === 'constant' || expression.kind === 'blank') return true
  if (expression.kind !== 'array' || expression.type.kind !== 'array') return false
  // An array of these takes code for each element, which would be repeated at each use.
  const { element } = expression.type
  if (element.kind === 'class' || element.kind === 'fixed' || element === QUAD) return false
  return expression.constantOf !== undefined || expression.elements.every(isConstant)
}

/** The method whose default an override gets for a slot if it has none of its own: the first that has one. */
export const defaultSourceOf = ({ overridden }: Procedure, slot: number): Procedure | undefined =>
  overridden?.find(({ parameters }) => parameters[slot].hasDefault)
