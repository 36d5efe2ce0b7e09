/** Number literals, and arithmetic on them alone, which take the type that their context expects. */
import type { Span } from '../../../source/source.js'
import type { ArithmeticOperator } from '../../syntax/tree.js'
import { constant } from '../model/build.js'
import type { Expression } from '../model/program.js'
import {
  DOUBLE,
  holds,
  INT,
  LONG,
  QUAD,
  UINT,
  ULONG,
  wrap,
  type FloatType,
  type IntegerType,
  type Type,
} from '../model/types.js'
import { warning } from '../report.js'
import type { Context } from '../state.js'
import { floatOfDecimal, floatOfInteger, QUAD_INFINITY, QUAD_SIGN, quadOfDecimal, quadOfInteger } from './float-bits.js'
import { appliesToFloats, exactOperation, floatOperation, integerOperation, isDivision, isShift } from './folding.js'
import { arithmetic } from './operators.js'

interface IntegerLiteral {
  kind: 'integer'
  /** Absent once it has grown past all use. */
  exact?: bigint
  /** For arithmetic, its result in each of `WRAPPING` that holds all the literals in it. */
  wrapped?: (bigint | undefined)[]
  /** Made with `~` or `<<`, so that wrapping is what was meant. */
  pattern?: '~' | '<<'
}

interface FloatLiteral {
  kind: 'float'
  double: number
  float: number
  fitsFloat: boolean
  fitsDouble: boolean
  quad: (context: Context, span: Span) => Expression
}

export type NumberLiteral = IntegerLiteral | FloatLiteral

const WRAPPING = [INT, UINT, LONG, ULONG]
const LARGEST_EXACT = 1n << 256n

export function floatLiteral(digits: string): FloatLiteral {
  const double = Number(digits)
  let float: number | undefined
  return {
    kind: 'float',
    double,
    get float() {
      return (float ??= floatOfDecimal(digits))
    },
    fitsFloat: Number.isFinite(Math.fround(double)),
    fitsDouble: Number.isFinite(double),
    quad: (_, span) => constant(QUAD, quadOfDecimal(digits), span),
  }
}

function wrappedIn({ exact, wrapped }: IntegerLiteral, type: IntegerType): bigint | undefined {
  if (exact !== undefined && holds(type, exact)) return exact
  return wrapped?.[WRAPPING.indexOf(type)]
}

function integerValue(literal: IntegerLiteral): bigint {
  return literal.exact ?? wrappedIn(literal, LONG) ?? wrappedIn(literal, ULONG) ?? 0n
}

function asFloat(literal: NumberLiteral): FloatLiteral {
  if (literal.kind === 'float') return literal
  const value = integerValue(literal)
  const quad: FloatLiteral['quad'] = (_, span) => constant(QUAD, quadOfInteger(value), span)
  const float = floatOfInteger(value)
  return { kind: 'float', double: Number(value), float, fitsFloat: Number.isFinite(float), fitsDouble: true, quad }
}

export function negateLiteral(literal: NumberLiteral): NumberLiteral {
  if (literal.kind === 'integer') {
    const wrapped = literal.wrapped?.map((value, index) =>
      value === undefined ? value : wrap(-value, WRAPPING[index]),
    )
    return { ...literal, exact: literal.exact === undefined ? undefined : -literal.exact, wrapped }
  }
  const quad: FloatLiteral['quad'] = (context, span) => {
    const operand = literal.quad(context, span)
    if (operand.kind === 'constant') return constant(QUAD, BigInt(operand.value) ^ QUAD_SIGN, span)
    return arithmetic(context, '*', operand, constant(QUAD, quadOfInteger(-1n), span), span)
  }
  return { ...literal, double: -literal.double, float: -literal.float, quad }
}

export function complementLiteral(literal: IntegerLiteral): NumberLiteral {
  const wrapped = WRAPPING.map((type) => {
    const value = wrappedIn(literal, type)
    return value === undefined ? value : wrap(~value, type)
  })
  return { kind: 'integer', exact: literal.exact === undefined ? undefined : ~literal.exact, wrapped, pattern: '~' }
}

/** Gives nothing where the operation is an error, now or at run time. */
export function combineLiterals(
  operator: ArithmeticOperator,
  left: NumberLiteral,
  right: NumberLiteral,
): NumberLiteral | undefined {
  if (left.kind === 'integer' && right.kind === 'integer') return combineIntegers(operator, left, right)
  if (!appliesToFloats(operator)) return undefined
  const [a, b] = [asFloat(left), asFloat(right)]
  return {
    kind: 'float',
    double: floatOperation(operator, a.double, b.double),
    float: Math.fround(floatOperation(operator, a.float, b.float)),
    fitsFloat: a.fitsFloat && b.fitsFloat,
    fitsDouble: a.fitsDouble && b.fitsDouble,
    quad: (context, span) => arithmetic(context, operator, a.quad(context, span), b.quad(context, span), span),
  }
}

function combineIntegers(
  operator: ArithmeticOperator,
  left: IntegerLiteral,
  right: IntegerLiteral,
): IntegerLiteral | undefined {
  const count = integerValue(right)
  if (isDivision(operator) && count === 0n) return undefined
  let exact: bigint | undefined
  if (left.exact !== undefined && right.exact !== undefined && !(isShift(operator) && (count < 0n || count > 63n))) {
    exact = exactOperation(operator, left.exact, right.exact)
    if (exact > LARGEST_EXACT || exact < -LARGEST_EXACT) exact = undefined
  }
  const wrapped = WRAPPING.map((type) => {
    const [a, b] = [wrappedIn(left, type), isShift(operator) ? count : wrappedIn(right, type)]
    return a === undefined || b === undefined ? undefined : integerOperation(operator, a, b, type)
  })
  const pattern =
    operator === '<<' ? (left.pattern ?? '<<') : '&|^'.includes(operator) ? (left.pattern ?? right.pattern) : undefined
  return { kind: 'integer', exact, wrapped, pattern }
}

/** Its type with no context, if it has one. */
export function naturalTypeOfLiteral(literal: NumberLiteral): IntegerType | FloatType | undefined {
  if (literal.kind === 'float') return literal.fitsDouble ? DOUBLE : undefined
  const { exact } = literal
  if (exact === undefined && literal.pattern && wrappedIn(literal, INT) !== undefined) return INT
  const fitting = exact === undefined ? undefined : [INT, LONG, ULONG].find((type) => holds(type, exact))
  return fitting ?? [LONG, ULONG].find((type) => wrappedIn(literal, type) !== undefined)
}

export function literalFits(literal: NumberLiteral, type: Type): boolean {
  if (type.kind === 'float') {
    if (literal.kind === 'integer') return naturalTypeOfLiteral(literal) !== undefined
    return type.bits === 32 ? literal.fitsFloat : type.bits === 128 || literal.fitsDouble
  }
  if (type.kind !== 'integer' || literal.kind !== 'integer') return false
  return (
    (literal.exact !== undefined && holds(type, literal.exact)) ||
    (literal.pattern === '~' && wrappedIn(literal, type) !== undefined)
  )
}

export function literalAs(context: Context, literal: NumberLiteral, type: Type, span: Span): Expression | undefined {
  if (type.kind === 'float') {
    if (!literalFits(literal, type)) return undefined
    const float = asFloat(literal)
    if (type.bits < 128) return constant(type, type.bits === 32 ? float.float : float.double, span)
    const quad = float.quad(context, span)
    return quad.kind === 'constant' && (BigInt(quad.value) & ~QUAD_SIGN) === QUAD_INFINITY ? undefined : quad
  }
  if (type.kind !== 'integer' || literal.kind !== 'integer') return undefined
  const value = wrappedIn(literal, type)
  if (value === undefined) return undefined
  if (value !== literal.exact && !literal.pattern)
    warning(context, span, `this arithmetic does not fit in ${type.name}, and wraps to ${value}`)
  return constant(type, value, span)
}
