/** Arithmetic on constants, with exactly the results that the engines give. Gives nothing where it cannot be sure. */
import type { BinaryOperator, Conversion, UnaryOperator } from '../../ir/instructions.js'
import type { ValueType } from '../../ir/layout.js'

type Value = number | bigint

export function evaluateBinary(
  operator: BinaryOperator,
  type: ValueType,
  left: Value,
  right: Value,
): Value | undefined {
  if (type === 'i32' || type === 'i64') {
    const width = type === 'i32' ? 32 : 64
    const exact = evaluateIntegers(operator, width, BigInt(left), BigInt(right))
    return exact === undefined ? undefined : wrap(type, exact)
  }
  // A double holds the exact result of each of these closely enough that rounding it again to a float is right.
  return round(type, evaluateFloats(operator, left as number, right as number))
}

const wrap = (type: ValueType, exact: bigint) =>
  type === 'i32' ? Number(BigInt.asIntN(32, exact)) : BigInt.asIntN(64, exact)
const round = (type: ValueType, value: number) => (type === 'f32' ? Math.fround(value) : value)

function evaluateIntegers(operator: BinaryOperator, width: number, left: bigint, right: bigint): bigint | undefined {
  const count = right & BigInt(width - 1)
  switch (operator) {
    case 'add':
      return left + right
    case 'subtract':
      return left - right
    case 'multiply':
      return left * right
    case 'divide':
      return right === 0n ? undefined : left / right
    case 'remainder':
      return right === 0n ? undefined : left % right
    case 'divideUnsigned':
      return evaluateIntegers('divide', width, BigInt.asUintN(width, left), BigInt.asUintN(width, right))
    case 'remainderUnsigned':
      return evaluateIntegers('remainder', width, BigInt.asUintN(width, left), BigInt.asUintN(width, right))
    case 'and':
      return left & right
    case 'or':
      return left | right
    case 'xor':
      return left ^ right
    case 'shiftLeft':
      return left << count
    case 'shiftRight':
      return left >> count
    case 'shiftRightUnsigned':
      return BigInt.asUintN(width, left) >> count
  }
}

function evaluateFloats(operator: BinaryOperator, left: number, right: number): number {
  if (operator === 'add') return left + right
  if (operator === 'subtract') return left - right
  if (operator === 'multiply') return left * right
  return operator === 'divide' ? left / right : left % right
}

export function evaluateUnary(operator: UnaryOperator, type: ValueType, value: Value): Value {
  const number = value as number
  switch (operator) {
    case 'negate':
      return type === 'i32' || type === 'i64' ? wrap(type, -BigInt(value)) : -number
    case 'leadingZeros':
      if (type === 'i32') return Math.clz32(number)
      return BigInt(value === 0n ? 64 : 64 - BigInt.asUintN(64, value as bigint).toString(2).length)
    case 'extend8':
      return (number << 24) >> 24
    case 'extend16':
      return (number << 16) >> 16
    case 'squareRoot':
      return round(type, Math.sqrt(number))
    case 'absolute':
      return Math.abs(number)
    case 'floor':
      return Math.floor(number)
    case 'ceiling':
      return Math.ceil(number)
    case 'truncate':
      return Math.trunc(number)
  }
}

export function evaluateConversion(
  conversion: Conversion,
  from: ValueType,
  to: ValueType,
  value: Value,
): Value | undefined {
  if (conversion === 'bits') return from === 'ptr' ? 0 : reinterpret(from, value)
  const toFloat = to === 'f32' || to === 'f64'
  if (from === 'i32' || from === 'i64') {
    const exact = conversion === 'signed' ? BigInt(value) : BigInt.asUintN(from === 'i32' ? 32 : 64, BigInt(value))
    if (!toFloat) return wrap(to, exact)
    // By way of a double, a large number would be rounded twice.
    return to === 'f32' && !Number.isSafeInteger(Number(exact)) ? undefined : round(to, Number(exact))
  }
  if (toFloat) return round(to, value as number)
  const span = to === 'i32' ? 1n << 32n : 1n << 64n
  const least = conversion === 'signed' ? -span / 2n : 0n
  if (Number.isNaN(value)) return wrap(to, 0n)
  if (value <= least) return wrap(to, least)
  return wrap(to, value >= least + span ? least + span - 1n : BigInt(Math.trunc(value as number)))
}

/** A NaN is left alone, because a constant cannot hold its bits. */
function reinterpret(from: ValueType, value: Value): Value | undefined {
  let result: Value
  if (from === 'i32') result = new Float32Array(Int32Array.of(value as number).buffer)[0]
  else if (from === 'f32') result = new Int32Array(Float32Array.of(value as number).buffer)[0]
  else if (from === 'i64') result = new Float64Array(BigInt64Array.of(value as bigint).buffer)[0]
  else result = new BigInt64Array(Float64Array.of(value as number).buffer)[0]
  return Number.isNaN(value) || Number.isNaN(result) ? undefined : result
}
