/** The bounds that an `i32` node has by what it computes. */
import type { Storage } from '../../ir/layout.js'
import { GREATEST, LEAST, type Node } from '../graph/graph.js'
import { scalarOf } from '../graph/places.js'
import { highOf, lowOf, type Facts } from './facts.js'

export const NARROW: Partial<Record<Storage, readonly [number, number]>> = {
  i8: [-0x80, 0x7f],
  u8: [0, 0xff],
  i16: [-0x8000, 0x7fff],
  u16: [0, 0xffff],
}

/** Bounds that do not fit mean that the value may wrap, and so be anything. */
export function setRange(node: Node, low: number, high: number): void {
  const fits = low >= LEAST && high <= GREATEST && low <= high
  node.low = fits ? low | 0 : LEAST
  node.high = fits ? high | 0 : GREATEST
}

export function findRange(facts: Facts, node: Node): void {
  switch (node.op) {
    case 'compare':
    case 'isUnique':
      return setRange(node, 0, 1)
    case 'readHeader':
      return setRange(node, node.detail.field === 'length' ? 0 : LEAST, GREATEST)
    case 'load': {
      const range = NARROW[scalarOf(node.detail.layout)!.storage]
      return range ? setRange(node, range[0], range[1]) : setRange(node, LEAST, GREATEST)
    }
    case 'unary':
      if (node.detail === 'negate') return setRange(node, -highOf(facts, node.inputs[0]), -lowOf(facts, node.inputs[0]))
      if (node.detail === 'leadingZeros') return setRange(node, 0, 32)
      return setRange(node, ...NARROW[node.detail === 'extend8' ? 'i8' : 'i16']!)
    case 'binary':
      return findBinaryRange(facts, node)
    default:
      return setRange(node, LEAST, GREATEST)
  }
}

function findBinaryRange(facts: Facts, node: Extract<Node, { op: 'binary' }>): void {
  const low = lowOf(facts, node.inputs[0])
  const high = highOf(facts, node.inputs[0])
  const rightLow = lowOf(facts, node.inputs[1])
  const rightHigh = highOf(facts, node.inputs[1])
  const count = rightLow === rightHigh ? rightLow & 31 : -1
  setRange(node, LEAST, GREATEST)
  switch (node.detail) {
    case 'add':
      return setRange(node, low + rightLow, high + rightHigh)
    case 'subtract':
      return setRange(node, low - rightHigh, high - rightLow)
    case 'multiply': {
      const corners = [low * rightLow, low * rightHigh, high * rightLow, high * rightHigh]
      return setRange(node, Math.min(...corners), Math.max(...corners))
    }
    case 'divide':
      if (rightLow > 0)
        setRange(node, Math.min(0, Math.trunc(low / rightLow)), Math.max(0, Math.trunc(high / rightLow)))
      return
    case 'remainder':
      if (rightLow >= 0) setRange(node, low >= 0 ? 0 : 1 - rightHigh, Math.min(Math.max(high, 0), rightHigh - 1))
      return
    case 'remainderUnsigned':
      if (rightLow >= 0) setRange(node, 0, rightHigh - 1)
      return
    case 'and':
      if (low >= 0 || rightLow >= 0) {
        setRange(node, 0, Math.min(low >= 0 ? high : GREATEST, rightLow >= 0 ? rightHigh : GREATEST))
      }
      return
    case 'or':
    case 'xor':
      if (low >= 0 && rightLow >= 0) setRange(node, 0, 2 ** (32 - Math.clz32(high | rightHigh)) - 1)
      return
    case 'shiftLeft':
      if (count >= 0) setRange(node, low * 2 ** count, high * 2 ** count)
      return
    case 'shiftRight':
    case 'shiftRightUnsigned':
      if (node.detail === 'shiftRightUnsigned' && low < 0)
        return count > 0 ? setRange(node, 0, -1 >>> count) : undefined
      return count >= 0
        ? setRange(node, low >> count, high >> count)
        : setRange(node, Math.min(low, 0), Math.max(high, 0))
    case 'divideUnsigned':
      return
  }
}
