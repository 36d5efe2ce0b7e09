/** `??`, `?.`, and what `*` and `=` do with an optional. */
import type { Span } from '../../../source/source.js'
import type { Expression as Node, ExpressionOf as NodeOf, Statement as StatementNode } from '../../syntax/tree.js'
import { hasRelease } from '../declarations/measure.js'
import { conditional, consume, convert, settle, settleValue } from '../expressions/conversions.js'
import { checkValue, evaluateExpression } from '../expressions/expression.js'
import { not } from '../expressions/operators.js'
import { dereference } from '../expressions/pointers.js'
import { commonType, naturalType, rankValue } from '../expressions/ranking.js'
import { isInError, type Value } from '../expressions/value.js'
import { blank, evaluate, isPlace, sequence } from '../model/build.js'
import type { Expression, Statement } from '../model/program.js'
import { ERROR, isPointer, NULL, VOID, type Type } from '../model/types.js'
import { isOptional } from '../model/variants.js'
import { advice, error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { checkStatement } from '../statements/statement.js'
import { warnOfChangedLink } from '../warnings/lost-work.js'
import { canBeNull, checkedValueIn, isPresent, orNull, takeValue } from './optionals.js'
import { attempt, test } from './steps.js'
import { holdCopy, holdForReading, holdPlace, valueOfSubject } from './subjects.js'

export function refuseNeverNull(context: Context, { type, span }: Expression, form: string, help?: string): Expression {
  if (type === ERROR) return invalid(span)
  const message = `${form} needs an optional, a pointer or a 'proc', and ${type.name} is never null`
  return error(context, span, message, help ? advice(help) : {})
}

/** `left ?? fallback`. */
export function orElse(context: Context, left: Value, fallback: Value, span: Span): Value {
  if (left.type === NULL) return fallback
  const operand = settleValue(context, left)
  if (!canBeNull(operand.type)) return refuseNeverNull(context, operand, "'??'")
  if (isInError(fallback)) return invalid(span)
  const subject = holdForReading(context, operand)
  let present = subject.value
  if (isOptional(operand.type)) present = valueOfSubject(context, subject)
  else if (isPointer(operand.type) && !commonType(context, [operand, fallback])) present = dereference(present)
  const choice: Value = {
    kind: 'cases',
    what: "the two sides of '??'",
    values: [present, fallback],
    assemble: ([ifTrue, ifFalse]) =>
      sequence(subject.start, conditional(isPresent(subject.value), ifTrue, ifFalse, span), span),
    span,
  }
  const isPlain = !hasRelease(context.checker, present.type) && rankValue(context, fallback, present.type) !== undefined
  return isPlain && fallback.type !== NULL ? convert(context, choice, present.type, 'the fallback') : choice
}

type Link = NodeOf<'member' | 'tested'>

/** Inside a chain: for each `?.` that has been tested, the object that it has found. */
type ChainContext = Context & { unwrapped?: ReadonlyMap<Node, Expression> }

export const testedObjectOf = ({ unwrapped }: ChainContext, link: Node): Expression | undefined => unwrapped?.get(link)

/** The `?.` in a chain of members, calls and indices that is evaluated first, of those not yet dealt with. */
export function firstOptionalLink({ unwrapped }: ChainContext, chain: Node): Link | undefined {
  let first: Link | undefined
  for (let link = chain; !unwrapped?.has(link);) {
    if (link.kind === 'tested' || (link.kind === 'member' && link.isOptional)) first = link
    if (link.kind === 'call') link = link.callee
    else if ('object' in link) link = link.object
    else break
  }
  return first
}

/** Evaluates and tests the object before a `?.`, and gives the context in which it is known to be there. */
function openLink(context: ChainContext, link: Link) {
  const object = checkValue(context, link.object)
  const { start, value, own } = holdPlace(context, object)
  const tests: Expression[] = []
  const remedy = link.kind === 'member' ? "write '.'" : 'remove it'
  let reached = canBeNull(object.type) ? value : refuseNeverNull(context, object, "'?.'", remedy)
  while (isOptional(reached.type) || isPointer(reached.type)) {
    tests.push(isPresent(reached))
    // The arguments of a method run after the test, and may empty the optional.
    reached = isOptional(reached.type) ? checkedValueIn(reached, link) : dereference(reached)
  }
  // A generator or a `proc` has nothing inside to reach, but may be null too.
  if (canBeNull(reached.type)) tests.push(isPresent(reached))
  const inner: ChainContext = { ...context, unwrapped: new Map(context.unwrapped).set(link, reached) }
  return { start, tests, inner, temporary: isPlace(object) ? undefined : own }
}

/** `a?.b := value` and `a?.b += value` do nothing if `a` is null. Gives nothing for any other statement. */
export function checkOptionalChange(context: Context, node: StatementNode): Statement | undefined {
  const target =
    node.kind === 'update' ? node.target : node.kind === 'assign' && node.targets.length === 1 && node.targets[0]
  const link = target && firstOptionalLink(context, target)
  if (!link) return undefined
  const { start, tests, inner, temporary } = openLink(context, link)
  const changes = [checkStatement(inner, node)].flat()
  if (temporary && changes.length === 1) warnOfChangedLink(context, temporary, changes[0])
  return attempt([...start, ...tests.map(test), ...changes], node)
}

export function checkOptionalChain(context: Context, chain: Node, link: Link): Expression {
  const { start, tests, inner, temporary } = openLink(context, link)
  const rest = settle(inner, evaluateExpression(inner, chain))
  if (rest.type === ERROR) return rest
  if (temporary && rest.type === VOID) warnOfChangedLink(context, temporary, rest)
  const type = rest.type === VOID ? VOID : orNull(context, rest.type)
  const result = tests.reduceRight(
    (present, test) => conditional(test, present, blank(type, chain), chain),
    consume(context, rest, type, 'the result'),
  )
  return sequence(start, result, chain)
}

/** `*optional`. A fresh value with a `release` is moved out, since it could not be copied. */
export function insistOnValue(context: Context, optional: Expression, span: Span): Expression {
  if (isPlace(optional) || !hasRelease(context.checker, optional.type)) return checkedValueIn(optional, span)
  const { start, value, own } = holdCopy(context, optional)
  const check: Statement = evaluate(checkedValueIn(value, span))
  return sequence([...start, check], takeValue(context, own!, span), span)
}

/** `optional = null`, either way round. */
export function compareWithNull(context: Context, left: Value, right: Value, span: Span): Expression | undefined {
  const other = left.type === NULL ? right : right.type === NULL ? left : undefined
  return other && isOptional(naturalType(context, other))
    ? not(isPresent(settle(context, other), span), span)
    : undefined
}

/** The optional type in which two operands are compared, if either is an optional and the other fits. */
export function optionalForComparing(context: Context, left: Value, right: Value): Type | undefined {
  const hasOptional = [left, right].some((value) => isOptional(naturalType(context, value)))
  return hasOptional ? commonType(context, [left, right]) : undefined
}
