/** The type `T?`: making one, testing it, and getting at its value. */
import type { Span } from '../../../source/source.js'
import { newClass } from '../declarations/classes.js'
import { consume } from '../expressions/conversions.js'
import { rankTypes, rankValue, type Rank } from '../expressions/ranking.js'
import { isChoice, isTyped, type Value } from '../expressions/value.js'
import { GENERATED } from '../generated/procedure.js'
import { blank, declare, fieldOf, hiddenVariable, isPlace, moved, read, sequence } from '../model/build.js'
import type { ClassType } from '../model/classes.js'
import type { Expression, Variable } from '../model/program.js'
import { BOOL, ERROR, identity, isNullable, NULL, type Type } from '../model/types.js'
import { heldTypeOf, isOptional, valueFieldOf } from '../model/variants.js'
import { advice, invalid, type Details } from '../report.js'
import { contextOf, type Context } from '../state.js'
import { validityOf } from './opaque.js'
import { hiddenField, makeVariant, setVariants, tagOf } from './storage.js'

export function optionalOf({ checker }: Context, held: Type): Type {
  if (held === ERROR) return ERROR
  const { key, name } = identity(`${held.key}?`, `${held.name}?`)
  if (!checker.resultTypes.has(key)) {
    const span = GENERATED
    const type = newClass(contextOf(checker, { scope: checker.library }), name, span, 'optional')
    const storage = hiddenField(type, { name: 'value', span, type: held })
    const members = [
      { name: 'null', span, tag: 0, fields: [] },
      { name: 'value', span, tag: 1, fields: [{ name: 'value', type: held, storage }] },
    ]
    setVariants(type, members, [hiddenField(type, { name: 'hasValue', span, type: BOOL }), storage])
    checker.resultTypes.set(key, type)
  }
  return checker.resultTypes.get(key)!
}

export const canBeNull = (type: Type): boolean => isOptional(type) || isNullable(type)

/** The type itself if `null` is one of its values, and else its optional. */
export const orNull = (context: Context, type: Type): Type => (canBeNull(type) ? type : optionalOf(context, type))

/** Whether an optional has a value, or a pointer or a `proc` is valid. */
export const isPresent = (value: Expression, span: Span = value.span): Expression =>
  isOptional(value.type) ? tagOf(value, span) : validityOf(value, span)

/** The place of an optional's value, where it is known to have one. */
export const valueIn = (optional: Expression, span: Span = optional.span): Expression =>
  fieldOf(optional, valueFieldOf(optional.type as ClassType), span)

/** The same place, where reaching it in an empty optional is a run-time error. */
export const checkedValueIn = (optional: Expression, span: Span): Expression =>
  ({ ...valueIn(optional, span), isChecked: true }) as Expression

/** Moves the value out of a hidden optional that is known to have one. */
export function takeValue(context: Context, optional: Variable, span: Span): Expression {
  const field = valueFieldOf(optional.type as ClassType)
  const variable = hiddenVariable(context.procedure, span, field.type)
  return sequence(
    [{ kind: 'unpack', value: moved(optional), parts: [{ field, variable }], span }],
    moved(variable),
    span,
  )
}

export function withOptionalValue(context: Context, type: ClassType, value: Expression): Expression {
  if (value.type === ERROR) return invalid(value.span)
  return makeVariant(context, type, type.variants!.members[1], [value], value.span)
}

/** Worse than any conversion between numbers or pointers, so that `f(long)` is chosen before `f(int?)`. */
const WRAPPING = 4000

/** How well a value of another type fits an optional: as its value, or as an optional whose value fits. */
export function rankAsOptional(context: Context, from: Type, to: ClassType): Rank {
  if (from === NULL) return 1
  const rank = rankTypes(context, from, heldTypeOf(to))
  if (rank !== undefined) return rank + WRAPPING
  return isOptional(from) ? rankTypes(context, heldTypeOf(from), heldTypeOf(to)) : undefined
}

/** Whether a value goes into the optional `type` as its value. A choice does so one side at a time, if at all. */
export function goesInside(value: Value, type: Type): type is ClassType & { form: 'optional' } {
  if (!isOptional(type)) return false
  return isTyped(value) ? value.type !== NULL && !isOptional(value.type) : !isChoice(value) && value.kind !== 'open'
}

export function rankInside(context: Context, value: Value, type: ClassType): Rank {
  const rank = rankValue(context, value, heldTypeOf(type))
  return rank === undefined ? rank : rank + WRAPPING
}

/** Converts what `rankAsOptional` has found to fit. */
export function convertToOptional(context: Context, value: Expression, type: ClassType): Expression {
  const { type: from, span } = value
  const inside = (part: Expression): Expression =>
    withOptionalValue(context, type, consume(context, part, heldTypeOf(type), 'the value'))
  if (!isOptional(from) || rankTypes(context, from, heldTypeOf(type)) !== undefined) return inside(value)
  const variable = hiddenVariable(context.procedure, span, from)
  const ifTrue = inside(isPlace(value) ? valueIn(read(variable)) : takeValue(context, variable, span))
  const condition = isPresent(read(variable))
  const result: Expression = { kind: 'conditional', type, condition, ifTrue, ifFalse: blank(type, span), span }
  return sequence([declare(variable, value)], result, span)
}

/** For a mistake that comes of using an optional as if it were its value. */
export const UNWRAPPING: Details = advice(
  "it may be null: test it with 'if const value := …', give a fallback with '??', pass null on with '?.', or insist with '*'",
)

export const helpIfOptional = (type: Type): Details => (isOptional(type) ? UNWRAPPING : {})

export const unwrappingHelp = (from: ClassType, to: Type): Details =>
  to === BOOL && heldTypeOf(from) !== BOOL ? advice("test an optional with 'valid'") : UNWRAPPING
