/** The subject of a `switch`: it is evaluated once, and every case sees it as it was then. */
import type { CaseHead, Expression as Node } from '../../syntax/tree.js'
import { allOf, isAnyEnum, reach, type Reached } from '../data/matching.js'
import { canBeNull, isPresent, optionalOf, withOptionalValue } from '../data/optionals.js'
import { holdCopy, holdForReading, holdPlace, type Subject as Held } from '../data/subjects.js'
import { conditional } from '../expressions/conversions.js'
import { checkValue } from '../expressions/expression.js'
import { not } from '../expressions/operators.js'
import { dereference, dereferenceAll } from '../expressions/pointers.js'
import { blank, declare, hiddenVariable, read, rootOf } from '../model/build.js'
import type { ClassType } from '../model/classes.js'
import type { Expression, Statement, Variable } from '../model/program.js'
import { ERROR, isPointer } from '../model/types.js'
import { isDataEnum } from '../model/variants.js'
import { error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { hasConstantCases, isInRange, type Label } from './case-labels.js'

export interface Subject {
  start: Statement[]
  /** As it is written, and then what is inside its optionals, which is there if `presence` holds. */
  whole: Expression
  value: Expression
  presence: Expression[]
  own?: Variable
  /** Some case is `null`. */
  hasNull: boolean
  /** `value` for a case that compares it. A case that names an object gets the object itself, and this a snapshot. */
  toCompare: () => Expression
}

/** If pointers lead from a held subject to an enum, an optional that has a snapshot of the enum stands in for them. */
function withoutPointers(context: Context, held: Held): Held {
  const { span } = held.value
  const { tests, value } = reach(held.value)
  if (rootOf(value).kind !== 'dereference') return held
  const optional = optionalOf(context, value.type) as ClassType
  const variable = hiddenVariable(context.procedure, span, optional, { isConst: true, isSnapshot: true })
  const present = withOptionalValue(context, optional, value)
  const snapshot = conditional(allOf(tests, span), present, blank(optional, span), span)
  return { start: [...held.start, declare(variable, snapshot)], value: read(variable) }
}

/** The last of the pointers that lead to an object, which is null unless `tests` and all those before it hold. */
function lastPointerOf(context: Context, { tests: given, value: first }: Reached): Held {
  const tests = [...given]
  let value = first
  for (; isPointer(value.type) && isPointer(value.type.target); value = dereference(value)) tests.push(isPresent(value))
  if (value === first) return { start: [], value }
  const { type, span } = value
  const variable = hiddenVariable(context.procedure, span, type)
  const last = conditional(allOf(tests, span), value, blank(type, span), span)
  return { start: [declare(variable, last)], value: read(variable) }
}

export function checkSubject(context: Context, node: Node, cases: CaseHead[], isValue: boolean): Subject {
  let value = checkValue(context, node)
  const hasNull = cases.some(({ labels }) => labels.some(({ from }) => from.kind === 'null'))
  if (!hasNull && isAnyEnum(dereferenceAll(value).type)) value = dereferenceAll(value)
  const { type } = reach(value).value
  const isObject = dereferenceAll(reach(value).value).type.kind === 'class' && !isDataEnum(type)
  if (!isValue && !isObject && !hasConstantCases(type)) {
    const message = `'switch' takes an integer, a char, a bool, a string, an enum or an object, not ${value.type.name}`
    value = error(context, node, message)
  }
  // A guard may change the subject, and the later cases must still see the value that it had.
  const isGuarded = cases.some(({ guard }) => guard)
  const isInPlace = isObject && type === value.type && !isPointer(type)
  const held = isInPlace
    ? holdPlace(context, value, isGuarded)
    : (isDataEnum(type) && !isGuarded ? holdForReading : holdCopy)(context, value)
  const { start, value: whole, own } = isGuarded && isAnyEnum(type) ? withoutPointers(context, held) : held
  const { tests: presence, value: inner } = reach(whole)
  let compared = isInPlace && !own ? undefined : inner
  const toCompare = (): Expression => {
    if (compared) return compared
    const snapshot = holdCopy(context, inner)
    start.push(...snapshot.start)
    return (compared = snapshot.value)
  }
  const object =
    isObject && (hasNull || isGuarded) ? lastPointerOf(context, { tests: presence, value: inner }) : undefined
  start.push(...(object?.start ?? []))
  return { start, whole, value: object?.value ?? inner, presence, own, hasNull, toCompare }
}

export function conditionOf(context: Context, { whole, value, presence, hasNull }: Subject, label: Label): Expression {
  const { node } = label
  if (label.kind === 'invalid') return invalid(node)
  // `case null` takes an observer that dangles, so a class that is tested before it must pass one over.
  if (label.kind === 'test' && label.type && hasNull && value.type.kind === 'observer')
    return allOf([...presence, isPresent(value), label.condition], node)
  if (label.kind !== 'null')
    return allOf([...presence, label.kind === 'test' ? label.condition : isInRange(context, value, label, node)], node)
  if (!canBeNull(whole.type))
    return whole.type === ERROR ? whole : error(context, node, `the subject is ${whole.type.name}, which is never null`)
  return not(allOf([...presence, ...(canBeNull(value.type) ? [isPresent(value)] : [])], node))
}
