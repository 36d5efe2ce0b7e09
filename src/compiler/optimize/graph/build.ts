/** Turns a procedure into a graph. The procedure stays as it is. */
import type { Instruction, Terminator } from '../../ir/instructions.js'
import type { ValueType } from '../../ir/layout.js'
import type { Address, Block, Operand, Procedure, Slot } from '../../ir/module.js'
import { successorsOf, targetOf } from '../../ir/traverse.js'
import { append, connect, createBlock, setEnd, splitEdge } from './blocks.js'
import type { BasicBlock, Graph, Node, Pool } from './graph.js'
import { constant, createJump, createNode, objectNode } from './nodes.js'
import { orderBlocks } from './order.js'
import { placeOf, rowOf } from './places.js'
import { tidy } from './tidy.js'
import { assign, createVariable, resolveVariables } from './variables.js'

interface Builder {
  graph: Graph
  registers: (Node | undefined)[]
  slots: Map<Slot, Node>
  block: BasicBlock
}

/** Gives nothing for a procedure with a cycle that has two ways in. */
export function buildGraph(
  procedure: Procedure,
  pool: Pool,
  returns: (callee: Procedure) => boolean,
): Graph | undefined {
  const entry = createBlock(createJump(procedure.site))
  const parameters = procedure.parameters.map((register) => createNode('parameter', register, register.type, []))
  const graph: Graph = {
    procedure,
    pool,
    parameters,
    blocks: [entry],
    loops: [],
    variableCount: 0,
    inlineDepth: 0,
    inlined: new Map(),
  }
  const registers = new Array<Node | undefined>(procedure.registerCount).fill(undefined)
  const builder: Builder = { graph, registers, slots: new Map(), block: entry }
  procedure.parameters.forEach((register, index) => {
    append(entry, assign(valueOf(builder, register), createNode('move', undefined, register.type, [parameters[index]])))
  })

  const blocks = new Map<Block, BasicBlock>([[procedure.blocks[0], entry]])
  for (const [source, block] of blocks) {
    builder.block = block
    let terminator = source.terminator
    for (let index = 0; index < source.instructions.length; index++) {
      const instruction = source.instructions[index]
      const target = targetOf(instruction)
      const node = append(block, buildInstruction(builder, instruction, target?.type))
      if (target) assign(valueOf(builder, target), node)
      if (instruction.op !== 'call' || returns(instruction.callee)) continue
      terminator = { op: 'unreachable', site: instruction.site }
      break
    }
    const successors = successorsOf(terminator)
    setEnd(block, buildTerminator(builder, terminator, successors))
    for (const successor of successors) {
      if (!blocks.has(successor)) blocks.set(successor, createBlock(createJump(source.terminator.site)))
      connect(block, blocks.get(successor)!)
    }
  }
  for (const block of blocks.values()) {
    if (block.successors.length < 2) continue
    for (const successor of block.successors) if (successor.predecessors.length > 1) splitEdge(block, successor)
  }

  if (!orderBlocks(graph)) return undefined
  resolveVariables(graph)
  tidy(graph)
  return graph
}

export function operandNode(pool: Pool, operand: Exclude<Operand, { kind: 'register' }>): Node {
  return operand.kind === 'constant' ? constant(pool, operand.type, operand.value) : objectNode(pool, operand)
}

function valueOf({ graph, registers }: Builder, operand: Operand): Node {
  if (operand.kind !== 'register') return operandNode(graph.pool, operand)
  return (registers[operand.id] ??= createVariable(graph, operand.type, operand.name))
}

function valuesOf(builder: Builder, first: Operand | undefined, second?: Operand): Node[] {
  if (!first) return []
  return second ? [valueOf(builder, first), valueOf(builder, second)] : [valueOf(builder, first)]
}

function baseOf(builder: Builder, { root }: Address): Node {
  if (root.kind === 'pointee') return valueOf(builder, root.pointer)
  if (root.kind === 'global') return objectNode(builder.graph.pool, root)
  let node = builder.slots.get(root)
  if (!node) builder.slots.set(root, (node = createNode('slot', root, 'ptr', [])))
  return node
}

const placeAt = ({ root, path }: Address) => placeOf(root.layout, path)

function buildInstruction(builder: Builder, source: Instruction, type: ValueType | undefined): Node {
  const { site } = source
  switch (source.op) {
    case 'move':
    case 'checkDivisor':
      return createNode(source.op, undefined, type, valuesOf(builder, source.value), site)
    case 'unary':
      return createNode('unary', source.operator, type, valuesOf(builder, source.value), site)
    case 'binary':
    case 'compare':
      return createNode(source.op, source.operator, type, valuesOf(builder, source.left, source.right), site)
    case 'convert':
      return createNode('convert', source.conversion, type, valuesOf(builder, source.value), site)
    case 'load':
    case 'addressOf':
      if (source.op === 'addressOf' && source.address.path.length === 0) {
        return createNode('move', undefined, type, [baseOf(builder, source.address)], site)
      }
      return createNode(source.op, placeAt(source.address), type, [baseOf(builder, source.address)], site)
    case 'store': {
      const inputs = [baseOf(builder, source.address), valueOf(builder, source.value)]
      return createNode('store', placeAt(source.address), type, inputs, site)
    }
    case 'copyMemory': {
      const inputs = [baseOf(builder, source.to), baseOf(builder, source.from), ...valuesOf(builder, source.count)]
      return createNode('copyMemory', { to: placeAt(source.to), from: placeAt(source.from) }, type, inputs, site)
    }
    case 'clearMemory': {
      const inputs = [baseOf(builder, source.address), ...valuesOf(builder, source.count)]
      return createNode('clearMemory', placeAt(source.address), type, inputs, site)
    }
    case 'element': {
      const inputs = valuesOf(builder, source.base, source.index)
      if (source.limit === 'length') {
        const header = { field: 'length', family: source.layout } as const
        inputs.push(append(builder.block, createNode('readHeader', header, 'i32', [inputs[0]], site)))
      } else if (source.limit !== undefined) {
        inputs.push(constant(builder.graph.pool, 'i32', source.limit))
      }
      return createNode('element', rowOf(source.layout, source.inBuffer), type, inputs, site)
    }
    case 'checkPointer':
      return createNode('checkPointer', source.alive, type, valuesOf(builder, source.pointer), site)
    case 'allocate':
      return createNode('allocate', source, type, valuesOf(builder, source.capacity), site)
    case 'free':
    case 'readHeader':
    case 'retain':
    case 'release':
    case 'share':
    case 'pin':
    case 'unpin':
      return createNode(source.op, source, type, valuesOf(builder, source.block), site)
    case 'writeHeader':
      return createNode('writeHeader', source, type, valuesOf(builder, source.block, source.value), site)
    case 'unique': {
      const inputs = valuesOf(builder, source.block, source.capacity)
      if (source.writeBack) inputs.push(baseOf(builder, source.writeBack))
      const writeBack = source.writeBack && placeAt(source.writeBack)
      return createNode('unique', { source, grows: source.capacity !== undefined, writeBack }, type, inputs, site)
    }
    case 'call':
    case 'callTable':
    case 'callForeign':
    case 'primitive': {
      const inputs = source.arguments.map((argument) => valueOf(builder, argument))
      if (source.op === 'callTable') inputs.unshift(valueOf(builder, source.selector))
      return createNode(source.op, source, type, inputs, site)
    }
  }
}

function buildTerminator(builder: Builder, source: Terminator, successors: Block[]): Node {
  const { site } = source
  if (successors.length === 1) return createJump(site)
  switch (source.op) {
    case 'branch':
      return createNode('branch', undefined, undefined, valuesOf(builder, source.condition), site)
    case 'switch': {
      const numbers = new Map(successors.map((successor, number) => [successor, number]))
      const cases = new Map(source.cases.map(({ value, to }) => [value, numbers.get(to)!]))
      const detail = { cases, otherwise: numbers.get(source.otherwise)! }
      return createNode('switch', detail, undefined, valuesOf(builder, source.value), site)
    }
    case 'return':
      return createNode('return', undefined, undefined, valuesOf(builder, source.value), site)
    case 'fail':
      return createNode('fail', source.kind, undefined, valuesOf(builder, source.details, source.trail), site)
    case 'jump':
    case 'unreachable':
      return createNode(source.op, undefined, undefined, [], site)
  }
}
