/** Turns one node back into an instruction. */
import type { Instruction, Terminator } from '../../ir/instructions.js'
import type { Address, Block, Operand, Register } from '../../ir/module.js'
import type { Node } from '../graph/graph.js'
import type { Place } from '../graph/places.js'

export interface Names {
  register(node: Node): Register
  operand(node: Node): Operand
  address(base: Node, place: Place): Address
  /** The limits of the elements that are checked. */
  limits: Map<Node, number | 'length'>
}

export function instructionOf(node: Node, names: Names): Instruction {
  const { site, inputs } = node
  const { operand, address } = names
  const target = (node.type && names.register(node))!
  switch (node.op) {
    case 'unary':
      return { op: 'unary', target, operator: node.detail, value: operand(inputs[0]), site }
    case 'binary':
      return { op: 'binary', target, operator: node.detail, left: operand(inputs[0]), right: operand(inputs[1]), site }
    case 'compare':
      return { op: 'compare', target, operator: node.detail, left: operand(inputs[0]), right: operand(inputs[1]), site }
    case 'convert':
      return { op: 'convert', target, conversion: node.detail, value: operand(inputs[0]), site }
    case 'load':
    case 'addressOf':
      return { op: node.op, target, address: address(inputs[0], node.detail), site }
    case 'store':
      return { op: 'store', address: address(inputs[0], node.detail), value: operand(inputs[1]), site }
    case 'copyMemory': {
      const [to, from] = [address(inputs[0], node.detail.to), address(inputs[1], node.detail.from)]
      return { op: 'copyMemory', to, from, count: inputs[2] && operand(inputs[2]), site }
    }
    case 'clearMemory':
      return {
        op: 'clearMemory',
        address: address(inputs[0], node.detail),
        count: inputs[1] && operand(inputs[1]),
        site,
      }
    case 'element': {
      const { layout, inBuffer } = node.detail
      const limit = names.limits.get(node)
      return {
        op: 'element',
        target,
        base: operand(inputs[0]),
        index: operand(inputs[1]),
        layout,
        inBuffer,
        limit,
        site,
      }
    }
    case 'checkDivisor':
      return { op: 'checkDivisor', value: operand(inputs[0]), site }
    case 'checkPointer':
      return { op: 'checkPointer', pointer: operand(inputs[0]), alive: node.detail, site }
    case 'allocate':
      return { ...node.detail, target, capacity: inputs[0] && operand(inputs[0]), site }
    case 'readHeader': {
      const { field, family } = node.detail
      return { op: 'readHeader', target, block: operand(inputs[0]), field, family, site }
    }
    case 'writeHeader': {
      const { field, family } = node.detail
      return { op: 'writeHeader', block: operand(inputs[0]), field, value: operand(inputs[1]), family, site }
    }
    case 'free':
    case 'retain':
    case 'release':
    case 'pin':
    case 'unpin':
      return { ...node.detail, block: operand(inputs[0]), site }
    case 'share':
      return { ...node.detail, target, block: operand(inputs[0]), site }
    case 'unique': {
      const { source, grows, writeBack } = node.detail
      return {
        ...source,
        target,
        block: operand(inputs[0]),
        capacity: grows ? operand(inputs[1]) : undefined,
        writeBack: writeBack && address(inputs.at(-1)!, writeBack),
        site,
      }
    }
    case 'call':
      return {
        op: 'call',
        target,
        callee: node.detail.callee,
        arguments: inputs.map(operand),
        map: node.detail.map,
        site,
      }
    case 'callTable':
      return { ...node.detail, target, selector: operand(inputs[0]), arguments: inputs.slice(1).map(operand), site }
    case 'callForeign':
    case 'primitive':
      return { ...node.detail, target, arguments: inputs.map(operand), site }
    default:
      throw new Error(`a ${node.op} is no instruction`)
  }
}

export function terminatorOf(node: Node, successors: Block[], { operand }: Names): Terminator {
  const { site, inputs } = node
  switch (node.op) {
    case 'jump':
      return { op: 'jump', to: successors[0], site }
    case 'branch':
      return { op: 'branch', condition: operand(inputs[0]), ifTrue: successors[0], ifFalse: successors[1], site }
    case 'switch': {
      const cases = Array.from(node.detail.cases, ([value, number]) => ({ value, to: successors[number] }))
      return { op: 'switch', value: operand(inputs[0]), cases, otherwise: successors[node.detail.otherwise], site }
    }
    case 'return':
      return { op: 'return', value: inputs[0] && operand(inputs[0]), site }
    case 'fail':
      return {
        op: 'fail',
        kind: node.detail,
        details: operand(inputs[0]),
        trail: inputs[1] && operand(inputs[1]),
        site,
      }
    case 'unreachable':
      return { op: 'unreachable', site }
    default:
      throw new Error(`a ${node.op} is no terminator`)
  }
}
