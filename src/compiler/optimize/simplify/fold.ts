/** Algebra. Each function gives a node that has the same value: another one, or the same, perhaps changed in place. */
import type { BinaryOperator } from '../../ir/instructions.js'
import type { Node, Of } from '../graph/graph.js'
import { constant, integer, isConstant, morph } from '../graph/nodes.js'
import { evaluateBinary, evaluateConversion, evaluateUnary } from './evaluate.js'
import { highOf, isAtMost, lowOf, relationBetween, type Facts } from './facts.js'
import { NARROW } from './ranges.js'
import { comparisonOf, EQUAL, GREATER, implies, LESS, mirror, relationOf } from './relations.js'
import { isFloat } from '../../ir/layout.js'

const commutes = (operator: BinaryOperator) =>
  operator === 'add' || operator === 'multiply' || operator === 'and' || operator === 'or' || operator === 'xor'

export function foldUnary(facts: Facts, node: Of<'unary'>): Node {
  const value = node.inputs[0]
  if (value.op === 'constant')
    return constant(facts.pool, node.type!, evaluateUnary(node.detail, node.type!, value.detail))
  if (node.detail === 'negate') return value.op === 'unary' && value.detail === 'negate' ? value.inputs[0] : node
  if (node.detail !== 'extend8' && node.detail !== 'extend16') return node
  const [low, high] = NARROW[node.detail === 'extend8' ? 'i8' : 'i16']!
  return lowOf(facts, value) >= low && highOf(facts, value) <= high ? value : node
}

export function foldConversion(facts: Facts, node: Of<'convert'>): Node {
  const value = node.inputs[0]
  if (value.op === 'constant') {
    const result = evaluateConversion(node.detail, value.type!, node.type!, value.detail)
    return result === undefined ? node : constant(facts.pool, node.type!, result)
  }
  if (value.op !== 'convert' || node.detail === 'bits' || value.detail === 'bits') return node
  const source = value.inputs[0]
  if (source.type !== 'i32' || value.type !== 'i64') return node
  if (node.type === 'i32') return source
  return node.detail === 'signed' || value.detail === 'unsigned' ? morph(node, 'convert', value.detail, [source]) : node
}

export function foldBinary(facts: Facts, node: Of<'binary'>): Node {
  const { inputs } = node
  if (inputs[0].op === 'constant' && inputs[1].op === 'constant') {
    const result = evaluateBinary(node.detail, node.type!, inputs[0].detail, inputs[1].detail)
    return result === undefined ? node : constant(facts.pool, node.type!, result)
  }
  if (inputs[0].op === 'constant' && commutes(node.detail)) inputs.reverse()
  const left = inputs[0]
  const right = inputs[1]
  if (right.op === 'constant') {
    return isFloat(node.type) ? foldFloat(facts, node, right.detail as number) : foldInteger(facts, node, right)
  }
  if (isFloat(node.type)) return node
  if (node.detail === 'subtract' && left.op === 'binary' && left.detail === 'add') {
    if (left.inputs[0] === right) return left.inputs[1]
    if (left.inputs[1] === right) return left.inputs[0]
    // (x + 2) - (x + 1) is 1, as in the size of a slice.
    if (right.op === 'binary' && right.detail === 'add' && right.inputs[0] === left.inputs[0]) {
      return foldBinary(facts, morph(node, 'binary', 'subtract', [left.inputs[1], right.inputs[1]]) as Of<'binary'>)
    }
  }
  if (left !== right) return node
  if (node.detail === 'and' || node.detail === 'or') return left
  return node.detail === 'subtract' || node.detail === 'xor' ? integer(facts.pool, node.type!, 0) : node
}

function foldFloat({ pool }: Facts, node: Of<'binary'>, right: number): Node {
  const left = node.inputs[0]
  if (node.detail === 'subtract') return Object.is(right, 0) ? left : node
  if (node.detail !== 'multiply' && node.detail !== 'divide') return node
  if (right === 1) return left
  // Only the reciprocal of a power of two is exact.
  const isExact = node.detail === 'divide' && exponentOf(right) > 0
  return isExact ? morph(node, 'binary', 'multiply', [left, constant(pool, node.type!, 1 / right)]) : node
}

/** The power of two that a number is, up to 2³⁰, or -1. */
function exponentOf(value: number | bigint): number {
  const number = Number(value)
  return number > 0 && (number | 0) === number && (number & (number - 1)) === 0 ? 31 - Math.clz32(number) : -1
}

function foldInteger(facts: Facts, node: Of<'binary'>, right: Of<'constant'>): Node {
  const { pool } = facts
  const type = node.type!
  const left = node.inputs[0]
  const value = Number(right.detail)
  const become = (operator: BinaryOperator, first: Node, second: Node) =>
    foldBinary(facts, morph(node, 'binary', operator, [first, second]) as Of<'binary'>)
  const inner = left.op === 'binary' && left.detail === node.detail ? left.inputs[1] : undefined
  if (inner?.op === 'constant' && commutes(node.detail)) {
    const merged = constant(pool, type, evaluateBinary(node.detail, type, inner.detail, right.detail)!)
    // Reading a counter after its next value is made would need a second register for it.
    if (left.inputs[0].op !== 'phi' || isConstant(merged, 0)) return become(node.detail, left.inputs[0], merged)
  }
  switch (node.detail) {
    case 'subtract':
      return become('add', left, constant(pool, type, evaluateUnary('negate', type, right.detail)))
    case 'add':
      return value === 0 ? left : node
    case 'or':
      return value === 0 ? left : value === -1 ? right : node
    case 'xor':
      if (value === 1 && left.op === 'compare') return negate(node, left)
      return value === 0 ? left : node
    case 'multiply':
      return value === 1 ? left : value === 0 ? right : node
    case 'and': {
      const isLowMask = type === 'i32' && value > 0 && (value & (value + 1)) === 0
      if (value === -1 || (isLowMask && lowOf(facts, left) >= 0 && highOf(facts, left) <= value)) return left
      return value === 0 ? right : node
    }
    case 'shiftLeft':
    case 'shiftRight':
    case 'shiftRightUnsigned':
      return (value & (type === 'i32' ? 31 : 63)) === 0 ? left : node
    default: {
      const isQuotient = node.detail === 'divide' || node.detail === 'divideUnsigned'
      const isSigned = node.detail === 'divide' || node.detail === 'remainder'
      const exponent = exponentOf(right.detail)
      if (exponent < 0 || (isSigned && exponent > 0 && !(type === 'i32' && lowOf(facts, left) >= 0))) return node
      if (isQuotient) return become('shiftRightUnsigned', left, integer(pool, 'i32', exponent))
      return become('and', left, integer(pool, type, value - 1))
    }
  }
}

/** Makes `node` the opposite of a comparison, if there is one. */
function negate(node: Node, { detail, inputs }: Of<'compare'>): Node {
  const opposite = comparisonOf(relationOf(detail, inputs[0].type, false), inputs[0].type)
  return opposite ? morph(node, 'compare', opposite, inputs.slice()) : node
}

export function foldComparison(facts: Facts, node: Of<'compare'>): Node {
  const { pool } = facts
  const { type } = node.inputs[0]
  if (node.inputs[0].op === 'constant' && node.inputs[1].op !== 'constant') {
    node.inputs.reverse()
    node.detail = comparisonOf(mirror(relationOf(node.detail, type, true)), type)!
  }
  const left = node.inputs[0]
  const right = node.inputs[1]
  const tested = relationOf(node.detail, type, true)
  let known = relationBetween(facts, left, right)
  if (type === 'i32' && right.op !== 'constant' && known & tested && known & ~tested) {
    if (isAtMost(facts, left, 1, right, 2)) known &= LESS
    else if (isAtMost(facts, right, 1, left, 2)) known &= GREATER
  }
  if (!(known & tested)) return integer(pool, 'i32', 0)
  if (implies(known, tested)) return integer(pool, 'i32', 1)
  if (right.op !== 'constant') return node

  if (type === 'i64' && left.op === 'convert' && left.detail === 'signed' && left.inputs[0].type === 'i32') {
    const narrow = Number(right.detail)
    if ((narrow | 0) !== narrow) return node
    node.inputs = [left.inputs[0], integer(pool, 'i32', narrow)]
    return foldComparison(facts, node)
  }
  if (node.detail !== 'equal' && node.detail !== 'notEqual') return node
  if (left.op === 'compare') return (tested === EQUAL) === (right.detail === 1) ? left : negate(node, left)
  return node
}

/**
 * Whether a remainder by a power of two is 0 does not depend on the sign, so a remainder that is only compared with 0
 * may be a mask. Gives the mask.
 */
export function maskForRemainder({ pool }: Facts, { detail, inputs: [left, right] }: Of<'compare'>): Node | undefined {
  if ((detail !== 'equal' && detail !== 'notEqual') || left.op !== 'binary' || left.detail !== 'remainder')
    return undefined
  const divisor = left.inputs[1]
  if (isFloat(left.type) || !isConstant(right, 0) || divisor.op !== 'constant') return undefined
  return exponentOf(divisor.detail) > 0 ? integer(pool, left.type!, Number(divisor.detail) - 1) : undefined
}
