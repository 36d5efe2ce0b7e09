/** Arithmetic on constants, with the results that the same operations have at run time. */
import type { ArithmeticOperator, ComparisonOperator } from '../../syntax/tree.js'
import type { ConstantValue } from '../model/program.js'
import { highestOf, INT, lowestOf, wrap, type IntegerType, type Type } from '../model/types.js'
import { floatOfInteger } from './float-bits.js'

/** With no wrapping. The divisor is not zero. */
export function exactOperation(operator: ArithmeticOperator, left: bigint, right: bigint): bigint {
  switch (operator) {
    case '+':
      return left + right
    case '-':
      return left - right
    case '*':
      return left * right
    case '/':
      return left / right
    case '%':
      return left % right
    case '<<':
      return left << right
    case '>>':
      return left >> right
    case '&':
      return left & right
    case '^':
      return left ^ right
    case '|':
      return left | right
  }
}

export const isShift = (operator: string): boolean => operator === '<<' || operator === '>>'
export const isDivision = (operator: string): boolean => operator === '/' || operator === '%'
export const appliesToFloats = (operator: string): boolean => '+-*/%'.includes(operator)

/** Gives nothing for a division by zero, which is left to fail at run time. */
export function integerOperation(
  operator: ArithmeticOperator,
  left: bigint,
  right: bigint,
  type: IntegerType,
): bigint | undefined {
  if (isDivision(operator) && right === 0n) return undefined
  return wrap(exactOperation(operator, left, isShift(operator) ? right & BigInt(type.bits - 1) : right), type)
}

export function floatOperation(operator: ArithmeticOperator, left: number, right: number): number {
  if (operator === '+' || operator === '-') return operator === '+' ? left + right : left - right
  return operator === '*' ? left * right : operator === '/' ? left / right : left % right
}

export function comparison(operator: ComparisonOperator, left: ConstantValue, right: ConstantValue): boolean {
  switch (operator) {
    case '=':
      return left === right
    case '!=':
      return left !== right
    case '<':
      return left < right
    case '<=':
      return left <= right
    case '>':
      return left > right
    case '>=':
      return left >= right
  }
}

/** Between types other than `quad` and `string`. */
export function converted(value: ConstantValue, to: Type): ConstantValue {
  if (to.kind === 'float') {
    if (to.bits === 64) return Number(value)
    return typeof value === 'bigint' ? floatOfInteger(value) : Math.fround(Number(value))
  }
  const type = to.kind === 'integer' ? to : INT
  if (typeof value === 'bigint') return wrap(value, type)
  const number = Number(value)
  if (Number.isNaN(number)) return 0n
  return number <= lowestOf(type)
    ? lowestOf(type)
    : number >= highestOf(type)
      ? highestOf(type)
      : BigInt(Math.trunc(number))
}
