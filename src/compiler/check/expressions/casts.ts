/** Casts and `is`. */
import type { Span } from '../../../source/source.js'
import type { ExpressionOf as NodeOf } from '../../syntax/tree.js'
import { isAnyEnum, matchWithoutNames, reach } from '../data/matching.js'
import { helpIfOptional } from '../data/optionals.js'
import { resolveType } from '../declarations/types.js'
import { checkedCastProcedure } from '../generated/casts.js'
import { blank, constant, directCall, isPlace } from '../model/build.js'
import { derivesFrom, hasUnknownBase, isInterface, mayBeBoth } from '../model/classes.js'
import type { Expression } from '../model/program.js'
import { BOOL, ERROR, INT, isNumber, isPointer, LONG, pointerTo, type IntegerType, type Type } from '../model/types.js'
import { isOptional } from '../model/variants.js'
import { advice, error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { compareValues, order } from './comparisons.js'
import { convert, convertScalar, settleValue } from './conversions.js'
import { checkValue, evaluateExpression } from './expression.js'
import { logical } from './operators.js'
import { dereference, withValue } from './pointers.js'
import { rankValue } from './ranking.js'
import { isThis, isTyped, type Value } from './value.js'

export function checkCast(context: Context, node: NodeOf<'cast'>): Expression {
  const type = resolveType(context, node.type.kind === 'reference' ? node.type.target : node.type)
  return castValue(context, evaluateExpression(context, node.operand), type, node)
}

export function castValue(context: Context, value: Value, type: Type, node: Span): Expression {
  if (type === ERROR) return invalid(node)
  // An object is seen as an interface where it is.
  if (isTyped(value) && isInterface(type) && derivesFrom(value.type, type))
    return { kind: 'downcast', type, operand: value, span: node }
  if (rankValue(context, value, type) !== undefined) {
    const result = convert(context, value, type, 'the operand')
    // The result of a cast is no variable, even where nothing had to be done.
    return isPlace(result) && type.kind !== 'class' && type.kind !== 'fixed'
      ? { kind: 'retype', type, operand: result, span: node }
      : result
  }
  const operand = settleValue(context, value)
  if (operand.type === ERROR || hasUnknownBase(type) || hasUnknownBase(operand.type)) return invalid(node)
  const result = castScalar(context, operand, type, node) ?? castObject(context, operand, type, node)
  const help =
    operand.type.kind === 'string'
      ? "read a number with 'toInt()' or 'toDouble()'"
      : type.kind === 'string'
        ? 'make text with "\\(…)"'
        : undefined
  return (
    result ??
    error(
      context,
      node,
      `cannot cast ${operand.type.name} to ${type.name}`,
      help ? advice(help) : helpIfOptional(operand.type),
    )
  )
}

const isScalar = (type: Type): boolean =>
  isNumber(type) || type.kind === 'char' || type.kind === 'enum' || type.kind === 'bool'

function castScalar(context: Context, operand: Expression, type: Type, span: Span): Expression | undefined {
  const { type: from } = operand
  if (!isScalar(from) || !isScalar(type)) return undefined
  const number = isNumber(from) ? operand : convertScalar(context, operand, INT)
  if (isNumber(type)) return convertScalar(context, number, type, span)
  if (type === BOOL)
    return compareValues(context, '!=', number, convertScalar(context, constant(INT, 0n, span), number.type), span)
  const integer = number.type.kind === 'float' ? convertScalar(context, number, LONG) : number
  if (type.kind === 'char' && integer.type.kind === 'integer' && !integer.type.signed && integer.type.bits === 8)
    return convertScalar(context, integer, type, span)
  if (integer.kind === 'constant') {
    const value = BigInt(integer.value)
    const exists =
      type.kind === 'enum'
        ? [...type.members.values()].some((member) => member.value === value)
        : value >= 0n && value <= 0x10ffffn && value >> 11n !== 0x1bn
    if (exists) return constant(type, value, span)
  }
  return directCall(checkedCastProcedure(context, integer.type as IntegerType, type, span), [integer], span)
}

function castObject(context: Context, operand: Expression, type: Type, span: Span): Expression | undefined {
  const { type: from } = operand
  if (from.kind === 'class' && type.kind === 'class')
    return !derivesFrom(from, type) && mayBeBoth(type, from) && isPlace(operand)
      ? { kind: 'downcast', type, operand, span }
      : undefined
  const target = isPointer(from) ? from.target : isThis(operand) ? from : undefined
  if (!target || !isPointer(type) || !mayBeBoth(type.target, target)) return undefined
  // A `*` stays one here: lowering makes the owner, once it has checked that the object can have one.
  const kind = from.kind === 'observer' ? from.kind : type.kind
  return { kind: 'downcast', type, operand: convert(context, operand, pointerTo(kind, target), 'the operand'), span }
}

export function checkIs(context: Context, node: NodeOf<'is'>): Expression {
  const operand = checkValue(context, node.operand)
  if (node.member || isOptional(operand.type) || isAnyEnum(reach(operand).value.type))
    return matchWithoutNames(context, node, operand)
  return testClass(context, operand, resolveType(context, node.type), node)
}

export function testClass(context: Context, operand: Expression, written: Type, node: Span): Expression {
  const test = isPointer(written) ? written.target : written
  let object = operand.type
  while (isPointer(object)) object = object.target
  if (object === ERROR || test === ERROR) return invalid(node)
  if (object.kind !== 'class' || test.kind !== 'class') {
    return error(
      context,
      node,
      `'is' tests the class of an object, and ${(object.kind === 'class' ? test : object).name} is not a class`,
    )
  }
  if (!mayBeBoth(test, object) && !context.instantiation) {
    if (test.damaged || object.damaged) return invalid(node)
    return error(
      context,
      node,
      `an object of ${object.name} is never one of ${test.name}: neither derives from the other`,
    )
  }
  const through = (value: Expression): Expression => {
    if (!isPointer(value.type)) return { kind: 'is', type: BOOL, object: value, test, span: node }
    return withValue(context, value, (pointer) =>
      logical(
        'and',
        order(context, '!=', pointer, blank(pointer.type, node), node),
        through(dereference(pointer)),
        node,
      ),
    )
  }
  return through(operand)
}
