/** Arithmetic, comparison and conversion of numbers. */
import type { Expression, ExpressionOf } from '../../check/model/program.js'
import { highestOf, holdsAll, INT, lowestOf, type IntegerType, type Type } from '../../check/model/types.js'
import type { ArithmeticOperator, ComparisonOperator } from '../../syntax/tree.js'
import type { BinaryOperator, Comparison } from '../../ir/instructions.js'
import type { Operand } from '../../ir/module.js'
import { effectsOf } from '../analysis/effects.js'
import { int } from '../builder.js'
import { registerTypeOf } from '../memory/layouts.js'
import { borrowScalar, own } from './expressions.js'
import type { Frame } from './frame.js'

/** For signed operands, and then for unsigned ones where that differs. */
const OPERATORS: Record<ArithmeticOperator, [BinaryOperator, BinaryOperator?]> = {
  '+': ['add'],
  '-': ['subtract'],
  '*': ['multiply'],
  '/': ['divide', 'divideUnsigned'],
  '%': ['remainder', 'remainderUnsigned'],
  '<<': ['shiftLeft'],
  '>>': ['shiftRight', 'shiftRightUnsigned'],
  '&': ['and'],
  '^': ['xor'],
  '|': ['or'],
}

const COMPARISONS: Record<ComparisonOperator, [Comparison, Comparison?]> = {
  '=': ['equal'],
  '!=': ['notEqual'],
  '<': ['less', 'lessUnsigned'],
  '<=': ['lessOrEqual', 'lessOrEqualUnsigned'],
  '>': ['greater', 'greaterUnsigned'],
  '>=': ['greaterOrEqual', 'greaterOrEqualUnsigned'],
}

/** A narrower type leaves its register's sign bit clear. */
const isUnsigned = (type: Type): boolean => type.kind === 'integer' && !type.signed && type.bits >= 32

const pick = <Name>([signed, unsigned]: [Name, Name?], type: Type): Name => (isUnsigned(type) && unsigned) || signed

export const comparisonFor = (operator: ComparisonOperator, type: Type): Comparison => pick(COMPARISONS[operator], type)

export function operandsOf(frame: Frame, left: Expression, right: Expression): [Operand, Operand] {
  const isSimple = right.kind === 'constant' || right.kind === 'variable' || right.kind === 'blank'
  const canChange =
    left.kind === 'variable' || left.kind === 'retype' || 'target' in left.type || left.type.kind === 'proc'
  const first = borrowScalar(frame, left, canChange && !isSimple ? effectsOf(frame, right) : undefined)
  return [first, borrowScalar(frame, right)]
}

export function lowerArithmetic(
  frame: Frame,
  { operator, left, right, type, span }: ExpressionOf<'arithmetic'>,
): Operand {
  const [first, second] = operandsOf(frame, left, right)
  const divides = type.kind === 'integer' && (operator === '/' || operator === '%')
  if (divides && !(second.kind === 'constant' && second.value)) {
    frame.at(span)
    frame.emit({ op: 'checkDivisor', value: second })
  }
  return frame.binary(pick(OPERATORS[operator], type), first, second)
}

function clamp(frame: Frame, value: Operand, type: IntegerType): Operand {
  const result = frame.copyOf(value)
  for (const [test, bound] of [
    ['less', lowestOf(type)],
    ['greater', highestOf(type)],
  ] as const)
    frame.when(frame.compare(test, result, int(Number(bound))), () => frame.store(result, int(Number(bound))))
  return result
}

export function lowerConvert(frame: Frame, { operand, type }: ExpressionOf<'convert'>): Operand {
  const { type: from } = operand
  const target = registerTypeOf(frame.lowering, type)
  const given = own(frame, operand)
  const reading = isUnsigned(from.kind === 'float' ? type : from) ? 'unsigned' : 'signed'
  // Even with nothing to do, the result must not be a variable's own register.
  const value = given.type === target ? frame.copyOf(given) : frame.convert(reading, given, target)
  if (type.kind !== 'integer' || type.bits >= 32) return value
  if (from.kind === 'float') return clamp(frame, value, type)
  if (holdsAll(type, from.kind === 'integer' ? from : INT)) return value
  if (type.signed) return frame.unary(type.bits === 8 ? 'extend8' : 'extend16', value)
  return frame.binary('and', value, int(Number(highestOf(type))))
}
