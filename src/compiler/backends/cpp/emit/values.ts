/** C++ expressions, with just enough known about each to leave out needless parentheses and casts. */
import type { ValueType } from '../../../ir/layout.js'
import type { Constant } from '../../../ir/module.js'

/** How loosely an expression binds. Anything past `sum` is put in parentheses wherever it is an operand. */
export const Level = { postfix: 0, prefix: 1, product: 2, sum: 3, loose: 4 } as const

export interface Code {
  text: string
  level: number
}

export interface Value extends Code {
  /** The same integer in its unsigned type. */
  unsigned?: Code
  /** For a 0 or 1: conditions that hold when it is 1, and when it is 0. */
  whenTrue?: Code
  whenFalse?: Code
  /** For a pointer: the type that it points to, where that is the same in every build, and what it is the address of. */
  target?: string
  place?: Code
}

export const postfix = (text: string): Code => ({ text, level: Level.postfix })

export const prefix = (text: string): Code => ({ text, level: Level.prefix })

/** The text of `code` where an expression of at most `level` may stand. */
export function within(code: Code, level: number): string {
  return code.level > level ? `(${code.text})` : code.text
}

export function call(name: string, ...operands: (Code | string)[]): Code {
  const texts = operands.map((operand) => (typeof operand === 'string' ? operand : operand.text))
  return postfix(`${name}(${texts.join(', ')})`)
}

export function infix(left: Code, symbol: string, right: Code): Code {
  const level = '*/%'.includes(symbol) ? Level.product : '+-'.includes(symbol) ? Level.sum : Level.loose
  // Compilers warn of a sum inside a shift or a mask that has no parentheses.
  const limit = level < Level.loose ? level : '<< >> & | ^'.split(' ').includes(symbol) ? Level.prefix : Level.sum
  return {
    text: `${within(left, limit)} ${symbol} ${within(right, level < Level.loose ? limit - 1 : limit)}`,
    level,
  }
}

export function asUnsigned(value: Value, type: ValueType): Code {
  return value.unsigned ?? call(type === 'i64' ? 'u64' : 'u32', value)
}

export function fromUnsigned(unsigned: Code, type: ValueType): Value {
  return { ...call(type === 'i64' ? 'i64' : 'int', unsigned), unsigned }
}

export function fromCondition(whenTrue: Code, whenFalse: Code = not(whenTrue)): Value {
  return { ...call('int', whenTrue), whenTrue, whenFalse }
}

export function conditionOf(value: Value, expected: boolean): Code {
  if (expected) return value.whenTrue ?? infix(value, '!=', postfix('0'))
  return value.whenFalse ?? infix(value, '==', postfix('0'))
}

function not(code: Code): Code {
  return prefix(`!${within(code, Level.postfix)}`)
}

/** The pointer as a `target*`. */
export function pointerTo(target: string, pointer: Value): Code {
  if (target === 'void' || pointer.target === target || pointer.text === 'nullptr') return pointer
  return prefix(`(${target}*)${within(pointer, Level.prefix)}`)
}

export function addressOfPlace(place: Code, target: string): Value {
  return { ...prefix(`&${within(place, Level.prefix)}`), target, place }
}

const signed = (text: string): Code => (text.startsWith('-') ? prefix(text) : postfix(text))

export function constantValue({ type, value }: Constant): Value {
  switch (type) {
    case 'ptr':
      return postfix('nullptr')
    case 'i32': {
      const number = Number(value) | 0
      const code = number === -(2 ** 31) ? postfix('(-2147483647 - 1)') : signed(`${number}`)
      return { ...code, unsigned: postfix(`${number >>> 0}u`) }
    }
    case 'i64': {
      const number = BigInt.asIntN(64, BigInt(value))
      const code = number === -(2n ** 63n) ? postfix('(-9223372036854775807ll - 1)') : signed(`${number}ll`)
      return { ...code, unsigned: postfix(`${BigInt.asUintN(64, number)}ull`) }
    }
    case 'f32':
    case 'f64':
      return floatConstant(Number(value), type === 'f32')
  }
}

function floatConstant(number: number, isSingle: boolean): Code {
  if (!Number.isFinite(number)) {
    const text = Number.isNaN(number) ? 'xx::notANumber' : number > 0 ? 'xx::infinity' : '-xx::infinity'
    return isSingle ? call('float', text) : signed(text)
  }
  // Nine digits tell any two floats apart.
  const digits = Object.is(number, -0) ? '-0' : String(isSingle ? Number(number.toPrecision(9)) : number)
  return signed(`${digits}${/[.e]/.test(digits) ? '' : '.0'}${isSingle ? 'f' : ''}`)
}
