/** `*`, `&`, `valid` and `copy`, and dereferencing that is not written. */
import type { Span } from '../../../source/source.js'
import { validityOf } from '../data/opaque.js'
import { insistOnValue } from '../data/optional-operators.js'
import { isPresent } from '../data/optionals.js'
import { holdPlace } from '../data/subjects.js'
import { refuseInterface } from '../declarations/supertypes.js'
import { booleanConstant, declare, evaluate, hiddenVariable, read, sequence } from '../model/build.js'
import type { Expression } from '../model/program.js'
import { BOOL, ERROR, isNullable, isPointer, NULL, pointerTo, type PointerType } from '../model/types.js'
import { isOptional } from '../model/variants.js'
import { advice, error } from '../report.js'
import type { Context } from '../state.js'
import { settleValue } from './conversions.js'
import { logical } from './operators.js'
import { noteChange } from './places.js'
import { isThis, type Value } from './value.js'

export function dereference(pointer: Expression, span: Span = pointer.span): Expression {
  return { kind: 'dereference', type: (pointer.type as PointerType).target, pointer, span }
}

export function dereferenceAll(value: Expression): Expression {
  while (isPointer(value.type)) value = dereference(value)
  return value
}

export function checkPointerOperator(
  context: Context,
  operator: '*' | '&' | 'valid' | 'copy',
  value: Value,
  span: Span,
): Expression {
  if (operator === 'valid' && value.type === NULL) return booleanConstant(false, span)
  const operand = settleValue(context, value)
  const { type } = operand
  if (type === ERROR) return operand
  switch (operator) {
    case '*':
      if (isThis(operand)) return operand
      if (isOptional(type)) return insistOnValue(context, operand, span)
      return isPointer(type)
        ? dereference(operand, span)
        : error(
            context,
            span,
            `'*' needs a pointer or an optional, not ${type.name}`,
            span.file.text[span.start - 1] === '*' ? advice("a power is 'Math.pow(base, exponent)'") : {},
          )
    case '&':
      return addressOf(context, operand, span)
    case 'valid':
      return whereValid(context, operand, (reached) =>
        isOptional(type) ? isPresent(reached) : allLevelsValid(context, reached),
      )
    case 'copy':
      return { kind: 'copy', type: refuseInterface(context, type, span), operand, span }
  }
}

function addressOf(context: Context, operand: Expression, span: Span): Expression {
  const variable = operand.kind === 'variable' ? operand.variable : operand.constantOf
  // This is how `make().count` stands for a static field.
  const through = operand.kind === 'dereference' && !variable ? operand.pointer : undefined
  if (through?.kind === 'sequence' && through.value.kind === 'addressOf') return through
  if (variable?.isConst && !variable.isReference) {
    return error(context, span, `'&' cannot point to '${variable.name}', which is const: a pointer could change it`)
  }
  if (!variable || variable.isReference) {
    const what = variable
      ? variable.role === 'this'
        ? "'this'"
        : 'a reference'
      : operand.kind === 'field'
        ? 'a field'
        : operand.kind === 'index' || operand.kind === 'keyed' || operand.kind === 'part'
          ? 'an element'
          : 'a temporary value'
    const help =
      variable?.role === 'this'
        ? "'this' converts to a pointer by itself"
        : "use a reference ('T&'), or hold the value by '@'"
    return error(context, span, `'&' needs a local, a value parameter or a global, not ${what}`, advice(help))
  }
  noteChange(context, operand, 'assign')
  return { kind: 'addressOf', type: pointerTo('observer', variable.type), variable, span }
}

type Use = (value: Expression) => Expression

export function canRepeat(value: Expression): boolean {
  if (value.kind === 'field') return canRepeat(value.object)
  return value.kind === 'variable' || (value.kind === 'dereference' && canRepeat(value.pointer))
}

/** Lets `use` mention a value several times, while it is evaluated once. */
export function withValue(context: Context, value: Expression, use: Use): Expression {
  if (canRepeat(value)) return use(value)
  const variable = hiddenVariable(context.procedure, value.span, value.type)
  return sequence([declare(variable, value)], use(read(variable)), value.span)
}

function ifValid(context: Context, pointer: Expression, use: Use): Expression {
  const { span } = pointer
  return withValue(context, pointer, (operand) =>
    logical('and', { kind: 'valid', type: BOOL, operand, span }, use(operand), span),
  )
}

function allLevelsValid(context: Context, value: Expression): Expression {
  const { type, span } = value
  if (!isNullable(type)) return sequence(canRepeat(value) ? [] : [evaluate(value)], booleanConstant(true, span), span)
  if (!isPointer(type) || !isNullable(type.target)) return validityOf(value, span)
  return ifValid(context, value, (pointer) => allLevelsValid(context, dereference(pointer)))
}

/** False if a pointer on the way to `value` is not valid, and else what `use` makes of the value. */
function whereValid(context: Context, value: Expression, use: Use): Expression {
  switch (value.kind) {
    case 'dereference':
      return whereValid(context, value.pointer, (reached) =>
        ifValid(context, reached, (pointer) => use({ ...value, pointer })),
      )
    case 'variable': {
      const { variable, span } = value
      if (!variable.isReference || variable.owner === context.procedure) return use(value)
      return logical('and', { kind: 'stillGood', type: BOOL, variable, span }, use(value), span)
    }
    case 'field':
      if (!value.isChecked) return whereValid(context, value.object, (object) => use({ ...value, object }))
      return whereValid(context, value.object, (reached) => {
        const { start, value: object } = holdPlace(context, reached)
        return sequence(start, logical('and', isPresent(object), use({ ...value, object }), value.span), value.span)
      })
    case 'index':
    case 'keyed':
    case 'part':
      return whereValid(context, value.object, (object) => use({ ...value, object }))
    case 'call': {
      if (value.receiver) return whereValid(context, value.receiver, (receiver) => use({ ...value, receiver }))
      const [self, ...others] = value.arguments.steps
      if (!value.arguments.hasSelf || self.kind !== 'argument') return use(value)
      return whereValid(context, self.value, (reached) =>
        use({ ...value, arguments: { ...value.arguments, steps: [{ ...self, value: reached }, ...others] } }),
      )
    }
    default:
      return use(value)
  }
}
