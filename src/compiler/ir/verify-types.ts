/** The types that each instruction and terminator asks of its operands and its target. */
import type { Instruction, Terminator } from './instructions.js'
import { isFloat, valueTypeOf, type Layout, type ValueType } from './layout.js'
import type { Address, CallMap, ForeignType, Operand, Procedure, Register } from './module.js'
import { PRIMITIVES, type Primitive } from './primitives.js'
import { layoutOf } from './traverse.js'

type Problem = string | undefined

const isInteger = (type: ValueType) => type === 'i32' || type === 'i64'
const unless = (holds: boolean, problem: string): Problem => (holds ? undefined : problem)

/** An absent operand is no problem. */
function expect(operand: Operand | undefined, type: ValueType): Problem {
  return operand && operand.type !== type ? `expected ${type}, found ${operand.type}` : undefined
}

export function typeProblem(node: Instruction | Terminator, procedure: Procedure): Problem {
  switch (node.op) {
    case 'move':
      return expect(node.value, node.target.type)
    case 'unary': {
      const { type } = node.target
      let fits = isFloat(type)
      if (node.operator === 'negate') fits = type !== 'ptr'
      else if (node.operator === 'leadingZeros') fits = isInteger(type)
      else if (node.operator === 'extend8' || node.operator === 'extend16') fits = type === 'i32'
      return expect(node.value, type) ?? unless(fits, `there is no ${node.operator} for ${type}`)
    }
    case 'binary': {
      const { type } = node.target
      const forFloats = ['add', 'subtract', 'multiply', 'divide', 'remainder'].includes(node.operator)
      return (
        expect(node.left, type) ??
        expect(node.right, node.operator.startsWith('shift') ? 'i32' : type) ??
        unless(isInteger(type) || (isFloat(type) && forFloats), `there is no ${node.operator} for ${type}`)
      )
    }
    case 'compare': {
      const { type } = node.left
      const equality = node.operator === 'equal' || node.operator === 'notEqual'
      const fits = equality || isInteger(type) || (isFloat(type) && !node.operator.endsWith('Unsigned'))
      return (
        expect(node.target, 'i32') ??
        expect(node.right, type) ??
        unless(fits, `there is no ${node.operator} for ${type}`)
      )
    }
    case 'convert': {
      const [from, to] = [node.value.type, node.target.type]
      const numbers = from !== to && from !== 'ptr' && to !== 'ptr'
      const sameWidth = (numbers && from.slice(1) === to.slice(1)) || (from === 'ptr' && to === 'i32')
      const fits = node.conversion === 'bits' ? sameWidth : numbers
      return unless(fits, `there is no ${node.conversion} conversion from ${from} to ${to}`)
    }
    case 'load':
      return scalarProblem(node.address, node.target)
    case 'store':
      return scalarProblem(node.address, node.value)
    case 'addressOf':
      return expect(node.target, 'ptr')
    case 'copyMemory':
      return expect(node.count, 'i32') ?? unless(sameShape(layoutOf(node.to), layoutOf(node.from)), 'layouts differ')
    case 'clearMemory':
      return expect(node.count, 'i32')
    case 'element':
      return (
        expect(node.target, 'ptr') ??
        expect(node.base, 'ptr') ??
        expect(node.index, 'i32') ??
        unless(node.inBuffer || node.limit !== 'length', 'a fixed array has no length in memory')
      )
    case 'checkDivisor':
      return unless(isInteger(node.value.type), 'the divisor must be an integer')
    case 'checkPointer':
      return expect(node.pointer, 'ptr')
    case 'allocate':
      return (
        expect(node.target, 'ptr') ??
        expect(node.capacity, 'i32') ??
        unless(node.heapType.kind === 'buffer' || !node.capacity, 'a box has no capacity')
      )
    case 'free':
    case 'retain':
    case 'pin':
    case 'unpin':
      return expect(node.block, 'ptr')
    case 'readHeader':
      return expect(node.block, 'ptr') ?? expect(node.target, 'i32')
    case 'writeHeader':
      return expect(node.block, 'ptr') ?? expect(node.value, 'i32')
    case 'release':
      return callProblem(signatureOf(node.end), [node.block], undefined)
    case 'share':
      return expect(node.target, 'ptr') ?? callProblem(signatureOf(node.clone), [node.block], node.target)
    case 'unique':
      return (
        expect(node.target, 'ptr') ??
        callProblem(
          signatureOf(node.separate),
          node.capacity ? [node.block, node.capacity] : [node.block],
          node.target,
        ) ??
        (node.writeBack && scalarProblem(node.writeBack, node.target))
      )
    case 'call':
      return callProblem(signatureOf(node.callee), node.arguments, node.target, node.map)
    case 'callTable':
      for (const entry of node.table.entries) {
        const problem = entry && callProblem(signatureOf(entry), node.arguments, node.target, node.map)
        if (problem) return `${entry.name}: ${problem}`
      }
      return expect(node.selector, 'i32')
    case 'callForeign': {
      const { parameters, result } = node.foreign
      const signature = {
        parameters: parameters.map(({ type }) => foreignValueType(type)),
        result: result && foreignValueType(result),
      }
      return callProblem(signature, node.arguments, node.target, node.map)
    }
    case 'primitive':
      return callProblem(PRIMITIVES[node.name], node.arguments, node.target)
    case 'branch':
      return expect(node.condition, 'i32')
    case 'switch':
      return (
        expect(node.value, 'i32') ??
        unless(new Set(node.cases.map(({ value }) => value)).size === node.cases.length, 'a case is repeated') ??
        unless(
          node.cases.every(({ value }) => (value | 0) === value),
          'a case is no i32',
        )
      )
    case 'return':
      return unless(node.value?.type === procedure.result, `the result must be ${procedure.result ?? 'absent'}`)
    case 'fail':
      return expect(node.details, 'ptr') ?? expect(node.trail, 'ptr')
    case 'jump':
    case 'unreachable':
      return undefined
  }
}

function scalarProblem(address: Address, value: Operand): Problem {
  const layout = layoutOf(address)
  return layout.kind === 'scalar' ? expect(value, valueTypeOf(layout)) : 'the address does not lead to a scalar'
}

/** Pointers differ in what they usually point to, which does not count. */
function sameShape(a: Layout, b: Layout): boolean {
  if (a.kind === 'array' && b.kind === 'array') return a.count === b.count && sameShape(a.element, b.element)
  return a === b || (a.kind === 'scalar' && b.kind === 'scalar' && a.storage === b.storage)
}

function foreignValueType(type: ForeignType | 'address'): ValueType {
  if (type === 'long' || type === 'ulong') return 'i64'
  if (type === 'float' || type === 'double') return type === 'float' ? 'f32' : 'f64'
  return type === 'string' || type === 'address' ? 'ptr' : 'i32'
}

type Signature = Pick<Primitive, 'parameters' | 'result'>

function signatureOf({ parameters, result }: Procedure): Signature {
  return { parameters: parameters.map(({ type }) => type), result }
}

function callProblem({ parameters, result }: Signature, given: Operand[], target?: Register, map?: CallMap): Problem {
  if (given.length !== parameters.length) return `expected ${parameters.length} arguments, found ${given.length}`
  const wrong = given.findIndex((argument, index) => argument.type !== parameters[index])
  if (wrong >= 0) return `argument ${wrong}: ${expect(given[wrong], parameters[wrong])}`
  if (target && target.type !== result) return `the result is ${result ?? 'absent'}, not ${target.type}`
  return map && mapProblem(map, given.length)
}

function mapProblem({ hidden, written, defaulted }: CallMap, argumentCount: number): Problem {
  const given = new Set(written.map(({ slot }) => slot))
  for (const { slot } of defaulted) {
    if (given.has(slot)) return `slot ${slot} of the call's map is filled twice`
    given.add(slot)
  }
  for (const slot of given) {
    if (!(slot >= 0 && hidden + slot < argumentCount)) return `the call has no slot ${slot}`
  }
  return unless(hidden >= 0 && hidden <= argumentCount, `the call has no ${hidden} hidden arguments`)
}
