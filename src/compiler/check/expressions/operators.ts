/** Unary and binary operators, built in and declared. */
import type { Span } from '../../../source/source.js'
import type {
  ArithmeticOperator,
  BinaryOperator,
  Expression as Node,
  ExpressionOf as NodeOf,
} from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { callLibrary } from '../calls/call.js'
import { bindsNames, checkBindingCondition } from '../data/conditions.js'
import { orElse } from '../data/optional-operators.js'
import { helpIfOptional, UNWRAPPING } from '../data/optionals.js'
import { booleanConstant, constant, declare, hiddenVariable, isPlace, moved, sequence } from '../model/build.js'
import type { Expression, Statement } from '../model/program.js'
import {
  BOOL,
  CHAR,
  ERROR,
  holds,
  INT,
  isNumber,
  isPointer,
  promoted,
  QUAD,
  same,
  wrap,
  type Type,
} from '../model/types.js'
import { isOptional } from '../model/variants.js'
import { advice, error, invalid, warning, type Details } from '../report.js'
import type { Context } from '../state.js'
import { compareValues } from './comparisons.js'
import { convert, convertScalar, settle, settleValue } from './conversions.js'
import { declaredOperator } from './declared-operators.js'
import { evaluateExpression } from './expression.js'
import { appliesToFloats, floatOperation, integerOperation, isDivision, isShift } from './folding.js'
import { combineLiterals, complementLiteral, negateLiteral } from './literals.js'
import { tellApart } from './mismatch.js'
import { checkPointerOperator } from './pointers.js'
import { describeValue, naturalType, rankTypes, rankValue } from './ranking.js'
import { joinTexts } from './text.js'
import { isChoice, isInError, isTyped, type Value } from './value.js'

/** A chain of operators is cut into pieces of this length, so that nothing after the checker recurses deeply. */
const LONGEST_CHAIN = 48

export function checkBinary(context: Context, node: NodeOf<'binary'>): Value {
  const chain: NodeOf<'binary'>[] = []
  let first: Node = node
  // Only the top of a chain of `and`s is asked about its names, so that a long one is walked once.
  const binds = (link: NodeOf<'binary'>): boolean =>
    link.operator === 'and' && chain.at(-1)?.operator !== 'and' && bindsNames(link)
  for (; first.kind === 'binary' && !binds(first); first = first.left) chain.push(first)
  if (first === node) return checkBindingCondition(context, node)
  const pieces: Statement[] = []
  let value = evaluateExpression(context, first)
  for (const [index, { operator, operatorSpan, right }] of chain.reverse().entries()) {
    if (operator === '??' && value.kind === 'cases') value = settle(context, value)
    if (
      index % LONGEST_CHAIN === LONGEST_CHAIN - 1 &&
      isTyped(value) &&
      value.kind !== 'constant' &&
      !(value.kind === 'sequence' && value.buildsText) &&
      !isPlace(value)
    ) {
      const variable = hiddenVariable(context.procedure, value.span, value.type)
      pieces.push(declare(variable, value))
      value = moved(variable)
    }
    spend(context, operatorSpan, COSTS.node)
    value = binary(context, operator, value, evaluateExpression(context, right), operatorSpan)
    // A division that fails is reported at its operator; everything else speaks of the whole expression.
    value = { ...value, span: isDivision(operator) && value.kind === 'arithmetic' ? operatorSpan : chain[index] }
  }
  if (value.kind !== 'cases') return isTyped(value) && value.type !== ERROR ? sequence(pieces, value, node) : value
  // A `??` may still be waiting for its type, and the pieces must run before it all the same.
  const { assemble } = value
  return pieces.length > 0 ? { ...value, assemble: (values) => sequence(pieces, assemble(values), node) } : value
}

export function binary(context: Context, operator: BinaryOperator, left: Value, right: Value, span: Span): Value {
  switch (operator) {
    case 'and':
    case 'or': {
      const [a, b] = [left, right].map((operand) => convert(context, operand, BOOL, `an operand of '${operator}'`))
      return logical(operator, a, b, span)
    }
    case '??':
      return orElse(context, left, right, span)
    case '<':
    case '>':
    case '<=':
    case '>=':
    case '=':
    case '!=':
      return isInError(left) || isInError(right) ? invalid(span) : compareValues(context, operator, left, right, span)
    default:
      return isInError(left) || isInError(right) ? invalid(span) : calculate(context, operator, left, right, span)
  }
}

export function logical(operator: 'and' | 'or', left: Expression, right: Expression, span: Span): Expression {
  if (left.kind === 'constant' && right.kind === 'constant')
    return Boolean(left.value) === (operator === 'and') ? right : left
  return { kind: 'logical', type: BOOL, operator, left, right, span }
}

export function not(operand: Expression, span: Span = operand.span): Expression {
  return operand.kind === 'constant'
    ? booleanConstant(!operand.value, span)
    : { kind: 'not', type: BOOL, operand, span }
}

/** A pending operand takes the other's type if it can. */
export function settleOperands(context: Context, left: Value, right: Value): [Expression, Expression] {
  const follow = (value: Value, other: Expression): Expression =>
    !isTyped(value) && rankValue(context, value, other.type) !== undefined
      ? convert(context, value, other.type, 'the operand')
      : settle(context, value)
  const leads = isTyped(left) || (!isTyped(right) && naturalType(context, left) !== undefined && !isChoice(right))
  if (leads) {
    const first = settle(context, left)
    return [first, follow(right, first)]
  }
  const second = settle(context, right)
  return [follow(left, second), second]
}

/** The type that two numbers are computed in. */
export function numberTypeOf(context: Context, left: Type, right: Type): Type | undefined {
  if (!isNumber(left) || !isNumber(right)) return undefined
  const wider = (a: Type, b: Type): Type | undefined =>
    rankTypes(context, a, b) !== undefined ? b : rankTypes(context, b, a) !== undefined ? a : undefined
  const type = wider(left, right) ?? wider(promoted(left), promoted(right))
  return type && promoted(type)
}

export function reportOperands(
  context: Context,
  operator: string,
  left: Expression,
  right: Expression,
  span: Span,
): Expression {
  if (left.type === ERROR || right.type === ERROR) return invalid(span)
  const types = [left.type, right.type]
  let details: Details = {}
  if (types.some(isOptional)) details = UNWRAPPING
  else if (types.every(({ kind }) => kind === 'integer'))
    details = advice('neither holds all values of the other, so cast one of them')
  else if (operator === '+' && types.some(({ kind }) => kind === 'string'))
    details = advice('put a value into a string with "\\(…)"')
  else if (types.some(({ kind }) => kind === 'char' || kind === 'enum'))
    details = advice("convert it with a cast: '(int) …'")
  else if (types.every((type) => type === BOOL) && '&|^'.includes(operator))
    details = advice("for bool, write 'and', 'or' or '!='")
  else if (types.some(isPointer)) details = advice("take what a pointer points to with '*'")
  return error(
    context,
    span,
    `'${operator}' cannot be applied to ${tellApart(left.type, right.type).join(' and ')}`,
    details,
  )
}

/** Like any literal, a character takes the other operand's type if it fits: `text[i] - '0'`. */
function charLiteralAs(context: Context, operand: Expression, { type }: Expression): Expression {
  const fits =
    operand.kind === 'constant' &&
    operand.type === CHAR &&
    type.kind === 'integer' &&
    holds(type, BigInt(operand.value))
  return fits ? convertScalar(context, operand, type) : operand
}

/** Beside an integer literal, a character literal is one too, so `'a' + 1` is exact and takes its context's type. */
function asNumberLiteral(operand: Value, other: Value): Value {
  const isCharacter = operand.kind === 'constant' && operand.type === CHAR
  return isCharacter && other.kind === 'number' && other.literal.kind === 'integer'
    ? { kind: 'number', literal: { kind: 'integer', exact: BigInt(operand.value) }, span: operand.span }
    : operand
}

function calculate(context: Context, operator: ArithmeticOperator, first: Value, second: Value, span: Span): Value {
  ;[first, second] = [asNumberLiteral(first, second), asNumberLiteral(second, first)]
  if (first.kind === 'number' && second.kind === 'number') {
    const literal = combineLiterals(operator, first.literal, second.literal)
    if (literal) return { kind: 'number', literal, span }
  }
  const declared = declaredOperator(context, operator, [first, second], span)
  if (declared) return declared
  let [left, right] = isShift(operator)
    ? [settle(context, first), settle(context, second)]
    : settleOperands(context, first, second)
  if (operator === '-' && left.type === CHAR && right.type === CHAR)
    [left, right] = [convertScalar(context, left, INT), convertScalar(context, right, INT)]
  ;[left, right] = [charLiteralAs(context, left, right), charLiteralAs(context, right, left)]
  const kinds = [left.type.kind, right.type.kind]
  if (operator === '+' && kinds.includes('string') && kinds.every((kind) => kind === 'string' || kind === 'char')) {
    return joinTexts(context, left, right, span)
  }
  if (operator === '+' && left.type.kind === 'array' && same(left.type, right.type))
    return callLibrary(context, 'joinArrays', [left, right], span)
  if (isShift(operator) && kinds.every((kind) => kind === 'integer')) {
    return arithmetic(
      context,
      operator,
      convertScalar(context, left, promoted(left.type)),
      convertScalar(context, right, INT),
      span,
    )
  }
  const type = numberTypeOf(context, left.type, right.type)
  if (!type || (type.kind === 'float' && !appliesToFloats(operator)))
    return reportOperands(context, operator, left, right, span)
  return arithmetic(context, operator, convertScalar(context, left, type), convertScalar(context, right, type), span)
}

const QUAD_OPERATIONS: Partial<Record<ArithmeticOperator, string>> = {
  '+': 'quadAdd',
  '-': 'quadSubtract',
  '*': 'quadMultiply',
  '/': 'quadDivide',
  '%': 'quadRemainder',
}

/** On numbers that already have the type of the result. */
export function arithmetic(
  context: Context,
  operator: ArithmeticOperator,
  left: Expression,
  right: Expression,
  span: Span,
): Expression {
  const { type } = left
  if (type === QUAD) return callLibrary(context, QUAD_OPERATIONS[operator]!, [left, right], span)
  if (type.kind === 'integer' && isDivision(operator) && right.kind === 'constant' && right.value === 0n) {
    if (!context.instantiation) warning(context, span, 'this divides by zero')
  } else if (left.kind === 'constant' && right.kind === 'constant') {
    if (type.kind === 'integer')
      return constant(type, integerOperation(operator, BigInt(left.value), BigInt(right.value), type)!, span)
    const result = floatOperation(operator, Number(left.value), Number(right.value))
    return constant(type, type.kind === 'float' && type.bits === 32 ? Math.fround(result) : result, span)
  }
  return { kind: 'arithmetic', type, operator, left, right, span }
}

export function checkUnary(context: Context, node: NodeOf<'unary'>): Value {
  const { operator } = node
  const value = evaluateExpression(context, node.operand)
  if (operator === 'not') return not(convert(context, value, BOOL, "the operand of 'not'"), node)
  if (operator !== '-' && operator !== '+' && operator !== '~')
    return checkPointerOperator(context, operator, value, node)
  if (value.kind === 'number') {
    const { literal } = value
    if (operator !== '~')
      return { kind: 'number', literal: operator === '-' ? negateLiteral(literal) : literal, span: node }
    if (literal.kind === 'integer') return { kind: 'number', literal: complementLiteral(literal), span: node }
  }
  const declared = declaredOperator(context, operator, [value], node)
  if (declared) return declared
  const settled = settleValue(context, value)
  if (settled.type === ERROR) return settled
  const type = promoted(settled.type)
  if (!isNumber(type) || (operator === '~' && type.kind === 'float')) {
    return error(
      context,
      node,
      `'${operator}' cannot be applied to ${describeValue(context, settled)}`,
      type === BOOL ? advice("for bool, write 'not'") : helpIfOptional(type),
    )
  }
  const operand = convertScalar(context, settled, type)
  if (operator === '+') return isPlace(operand) ? { kind: 'retype', type, operand, span: node } : operand
  if (type.kind === 'integer' && operator === '~')
    return arithmetic(context, '^', operand, constant(type, wrap(-1n, type), node), node)
  if (type === QUAD) return callLibrary(context, 'quadNegate', [operand], node)
  if (operand.kind !== 'constant') return { kind: 'negate', type, operand, span: node }
  return constant(type, type.kind === 'integer' ? wrap(-BigInt(operand.value), type) : -Number(operand.value), node)
}
