/** The IR's arithmetic as C++ expressions. Whatever can overflow is computed in an unsigned type, where it wraps. */
import type { BinaryOperator, Comparison, Conversion, UnaryOperator } from '../../../ir/instructions.js'
import { isFloat, type ValueType } from '../../../ir/layout.js'
import type { Operand } from '../../../ir/module.js'
import { VALUE_TYPES } from './types.js'
import {
  asUnsigned,
  call,
  constantValue,
  fromCondition,
  fromUnsigned,
  infix,
  Level,
  postfix,
  prefix,
  within,
  type Code,
  type Value,
} from './values.js'

const builtin = (name: string, type: ValueType) => `__builtin_${name}${type === 'f32' ? 'f' : ''}`

const FLOAT_FUNCTIONS = { squareRoot: 'sqrt', absolute: 'fabs', floor: 'floor', ceiling: 'ceil', truncate: 'trunc' }

export function unaryValue(operator: UnaryOperator, type: ValueType, value: Value): Value {
  switch (operator) {
    case 'negate':
      if (isFloat(type)) return prefix(`-${within(value, Level.postfix)}`)
      return fromUnsigned(infix(postfix('0u'), '-', asUnsigned(value, type)), type)
    case 'leadingZeros':
      return call('xx::leadingZeros', value)
    case 'extend8':
      return call('int', call('xx::Byte', value))
    case 'extend16':
      return call('int', call('short', value))
    default:
      return call(builtin(FLOAT_FUNCTIONS[operator], type), value)
  }
}

const SYMBOLS: Record<BinaryOperator, string> = {
  add: '+',
  subtract: '-',
  multiply: '*',
  divide: '/',
  remainder: '%',
  divideUnsigned: '/',
  remainderUnsigned: '%',
  and: '&',
  or: '|',
  xor: '^',
  shiftLeft: '<<',
  shiftRight: '>>',
  shiftRightUnsigned: '>>',
}

/** `source` is the operand that `right` stands for. */
export function binaryValue(
  operator: BinaryOperator,
  type: ValueType,
  left: Value,
  right: Value,
  source: Operand,
): Value {
  const symbol = SYMBOLS[operator]
  if (isFloat(type)) {
    return operator === 'remainder' ? call(builtin('fmod', type), left, right) : infix(left, symbol, right)
  }
  const known = source.kind === 'constant' ? BigInt(source.value) : undefined
  const wrapping = (sign: string, operand: Code) => fromUnsigned(infix(asUnsigned(left, type), sign, operand), type)
  switch (operator) {
    case 'add':
      if (known === undefined || known >= 0n) return wrapping('+', asUnsigned(right, type))
      return wrapping('-', asUnsigned(constantValue({ kind: 'constant', type, value: -known }), type))
    case 'subtract':
    case 'multiply':
      return wrapping(symbol, asUnsigned(right, type))
    case 'divide':
    case 'remainder':
      if (known === undefined || known === 0n || known === -1n) return call(`xx::${operator}`, left, right)
      return infix(left, symbol, right)
    case 'divideUnsigned':
    case 'remainderUnsigned':
      // The check before it has already failed, but a compiler would still warn.
      return known === 0n ? left : wrapping(symbol, asUnsigned(right, type))
    case 'and':
    case 'or':
    case 'xor':
      // In hexadecimal, `10 ^ 3` does not look to a compiler like a mistaken power.
      if (operator === 'xor' && known !== undefined && known >= 0n) {
        return infix(left, symbol, postfix(`0x${known.toString(16)}`))
      }
      return infix(left, symbol, right)
    case 'shiftLeft':
    case 'shiftRight':
    case 'shiftRightUnsigned': {
      const mask = type === 'i64' ? 63n : 31n
      const count = known === undefined ? infix(right, '&', postfix(`${mask}`)) : postfix(`${known & mask}`)
      return operator === 'shiftRight' ? infix(left, symbol, count) : wrapping(symbol, count)
    }
  }
}

/** Each comparison's symbol, and that of its opposite between integers. */
const RELATIONS: Record<Comparison, [string, string]> = {
  equal: ['==', '!='],
  notEqual: ['!=', '=='],
  less: ['<', '>='],
  lessOrEqual: ['<=', '>'],
  greater: ['>', '<='],
  greaterOrEqual: ['>=', '<'],
  lessUnsigned: ['<', '>='],
  lessOrEqualUnsigned: ['<=', '>'],
  greaterUnsigned: ['>', '<='],
  greaterOrEqualUnsigned: ['>=', '<'],
}

export function comparisonValue(operator: Comparison, type: ValueType, left: Value, right: Value): Value {
  const [symbol, opposite] = RELATIONS[operator]
  if (isFloat(type)) return fromCondition(infix(left, symbol, right))
  if (left.whenTrue && right.text === '0' && operator === 'equal') return fromCondition(left.whenFalse!, left.whenTrue)
  let [first, second]: Code[] = [left, right]
  if (operator.endsWith('Unsigned')) {
    first = asUnsigned(left, type)
    second = asUnsigned(right, type)
  } else if (type === 'ptr' && right.text !== 'nullptr' && (!left.target || left.target !== right.target)) {
    first = prefix(`(void*)${within(left, Level.prefix)}`)
  }
  return fromCondition(infix(first, symbol, second), infix(first, opposite, second))
}

export function conversionValue(conversion: Conversion, from: ValueType, to: ValueType, value: Value): Value {
  if (conversion === 'bits') return call(from === 'ptr' ? 'xx::addressBits' : `xx::bitsAs<${VALUE_TYPES[to]}>`, value)
  const isUnsigned = conversion === 'unsigned'
  if (!isFloat(from)) return call(VALUE_TYPES[to], isUnsigned ? asUnsigned(value, from) : value)
  if (isFloat(to)) return call(VALUE_TYPES[to], value)
  return call(`xx::to${isUnsigned ? 'U' : ''}${to === 'i64' ? 'Long' : 'Int'}`, value)
}
