/** `=`, `!=` and the orderings. */
import type { Span } from '../../../source/source.js'
import type { ComparisonOperator } from '../../syntax/tree.js'
import { callLibrary } from '../calls/call.js'
import { identityOf } from '../data/opaque.js'
import { compareWithNull, optionalForComparing } from '../data/optional-operators.js'
import { hasRelease } from '../declarations/measure.js'
import { equalityProcedure } from '../generated/equality.js'
import {
  blank,
  booleanConstant,
  declare,
  directCall,
  hiddenVariable,
  integerConstant,
  isPlace,
  mayBeDerived,
  read,
  sequence,
} from '../model/build.js'
import { isInterface, mayBeBoth } from '../model/classes.js'
import type { Expression, Statement } from '../model/program.js'
import { BOOL, ERROR, INT, isNullable, isPointer, NULL, QUAD, same, UINT, VOID, type Type } from '../model/types.js'
import { invalid } from '../report.js'
import type { Context } from '../state.js'
import { convert, convertScalar, settle } from './conversions.js'
import { canHaveOperators, declaredOperator } from './declared-operators.js'
import { comparison } from './folding.js'
import { not, numberTypeOf, reportOperands, settleOperands } from './operators.js'
import { naturalType, rankTypes } from './ranking.js'
import { isThis, isTyped, type Value } from './value.js'

export function compareValues(
  context: Context,
  operator: ComparisonOperator,
  first: Value,
  second: Value,
  span: Span,
): Expression {
  if (operator === '=' || operator === '!=') {
    const isNull = compareWithNull(context, first, second, span)
    if (isNull) return operator === '=' ? isNull : not(isNull)
    const optional = optionalForComparing(context, first, second)
    if (optional) [first, second] = [first, second].map((value) => convert(context, value, optional, 'the operand'))
  }
  const declared = declaredComparison(context, operator, first, second, span)
  if (declared) return declared
  let [left, right] = settleOperands(context, first, second)
  if (left.type === ERROR || right.type === ERROR) return invalid(span)
  if (left.type.kind === 'char' && right.type.kind === 'integer') left = codePointFor(context, left, right.type.signed)
  if (right.type.kind === 'char' && left.type.kind === 'integer') right = codePointFor(context, right, left.type.signed)

  const number = numberTypeOf(context, left.type, right.type)
  if (number)
    return order(context, operator, convertScalar(context, left, number), convertScalar(context, right, number), span)
  const { kind } = left.type
  if (same(left.type, right.type) && (kind === 'char' || kind === 'enum' || kind === 'string'))
    return order(context, operator, left, right, span)
  const isOrdering = operator !== '=' && operator !== '!='
  if (isOrdering && kind === 'array' && same(left.type, right.type)) {
    const sign = callLibrary(context, 'compareArrays', [left, right], span)
    return sign.type === ERROR ? sign : order(context, operator, sign, integerConstant(0, span), span)
  }
  const result = isOrdering ? undefined : equality(context, left, right, span)
  if (!result) return reportOperands(context, operator, left, right, span)
  return operator === '=' ? result : not(result)
}

const codePointFor = (context: Context, char: Expression, signed: boolean): Expression =>
  convertScalar(context, char, signed ? INT : UINT)

function declaredComparison(
  context: Context,
  operator: ComparisonOperator,
  left: Value,
  right: Value,
  span: Span,
): Expression | undefined {
  // `this = p` compares pointers, whatever the class declares.
  if (
    [left, right].some((value) => value.type && (isPointer(value.type) || value.type === NULL)) &&
    [left, right].some(isThis)
  )
    return undefined
  const direct = declaredOperator(context, operator, [left, right], span)
  if (direct || operator === '=' || operator === '<') return direct
  const negated = (result?: Expression): Expression | undefined =>
    result && not(convert(context, result, BOOL, "the operator's result"))
  if (operator === '!=') return negated(declaredOperator(context, '=', [left, right], span))
  if (operator === '>=') return negated(declaredOperator(context, '<', [left, right], span))
  const types = [left, right].map((value) => naturalType(context, value))
  const canSwap = (value: Value, index: number): boolean =>
    isTyped(value) || value.kind === 'number' || canHaveOperators(types[index])
  if (!types.some(canHaveOperators) || ![left, right].every(canSwap)) return undefined
  // An enum's own `<` can be written with the built-in `>`.
  if (types.every((type) => type?.kind === 'enum') && context.procedure.callable?.name === 'operator<') return undefined
  const [a, b] = [left, right].map((value) => (value.kind === 'number' ? value : settle(context, value)))
  const result = swapped(context, a, b, (first, second) => declaredOperator(context, '<', [first, second], span))
  return operator === '>' ? result : negated(result)
}

/** Applies `use` to the operands the other way round, still evaluating the left one first. */
function swapped(
  context: Context,
  left: Value,
  right: Value,
  use: (a: Value, b: Value) => Expression | undefined,
): Expression | undefined {
  const statements: Statement[] = []
  const [a, b] = [left, right].map((operand, index) => {
    if (!isTyped(operand)) return operand
    const isReference = isPlace(operand) && (mayBeDerived(operand) || hasRelease(context.checker, operand.type))
    const variable = hiddenVariable(context.procedure, operand.span, operand.type, {
      isReference,
      isConst: isReference,
      // The right operand may change what the left one names.
      isSnapshot: isReference && index === 0,
    })
    statements.push(declare(variable, operand))
    return read(variable)
  })
  const result = use(b, a)
  return result && sequence(statements, result, result.span)
}

/** Of two numbers, characters, enums or strings of one type. */
export function order(
  context: Context,
  operator: ComparisonOperator,
  left: Expression,
  right: Expression,
  span: Span,
): Expression {
  const { type } = left
  if (type !== QUAD && left.kind === 'constant' && right.kind === 'constant')
    return booleanConstant(comparison(operator, left.value, right.value), span)
  if (type !== QUAD && type.kind !== 'string') return { kind: 'compare', type: BOOL, operator, left, right, span }
  if (operator === '=' || operator === '!=') {
    const equal = callLibrary(context, type === QUAD ? 'quadEqual' : 'equalBytes', [left, right], span)
    return operator === '=' ? equal : not(equal)
  }
  if (type !== QUAD)
    return order(
      context,
      operator,
      callLibrary(context, 'compareStrings', [left, right], span),
      integerConstant(0, span),
      span,
    )
  const less = (a: Value, b: Value): Expression =>
    callLibrary(context, operator.includes('=') ? 'quadLessOrEqual' : 'quadLess', [a, b], span)
  return operator.includes('<') ? less(left, right) : swapped(context, left, right, less)!
}

function equality(context: Context, left: Expression, right: Expression, span: Span): Expression | undefined {
  if (left.type === NULL && right.type === NULL) return booleanConstant(true, span)
  const pointerType = [left.type, right.type].find(isNullable)
  if (pointerType) {
    const [a, b] = [left, right].map((operand) => asPointer(operand, pointerType))
    return a && b && { kind: 'compare', type: BOOL, operator: '=', left: identityOf(a), right: identityOf(b), span }
  }
  if (left.type === VOID || isInterface(left.type) || rankTypes(context, right.type, left.type) === undefined)
    return undefined
  return equalMembers(context, left, convert(context, right, left.type, 'the operand'), span, false)
}

function asPointer(operand: Expression, type: Type): Expression | undefined {
  if (operand.type === NULL) return blank(type, operand.span)
  if (!isPointer(type)) return same(operand.type, type) ? operand : undefined
  const target = isPointer(operand.type) ? operand.type.target : isThis(operand) ? operand.type : undefined
  if (!target || !mayBeBoth(target, type.target)) return undefined
  return isThis(operand) ? { kind: 'ownBox', type, object: operand, onlyCompared: true, span: operand.span } : operand
}

/** Compares two values of one type, member by member. A key's members are compared so whatever operators they declare. */
export function equalMembers(
  context: Context,
  left: Expression,
  right: Expression,
  span: Span,
  asKeys: boolean,
): Expression {
  const { kind } = left.type
  if (asKeys && kind === 'float') return callLibrary(context, 'sameFloatKey', [left, right], span)
  if (kind !== 'class' && kind !== 'array' && kind !== 'fixed') return order(context, '=', left, right, span)
  return directCall(equalityProcedure(context, left.type, span, asKeys), [left, right], span)
}
