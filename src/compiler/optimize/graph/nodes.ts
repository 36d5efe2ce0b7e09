/** Making and changing single nodes of a graph. */
import type { ValueType } from '../../ir/layout.js'
import type { Global, Site, StaticBlock } from '../../ir/module.js'
import { PRIMITIVES } from '../../ir/primitives.js'
import { type Details, GREATEST, LEAST, type Node, type NodeOf, type Of, type Op, type Pool } from './graph.js'

const NOWHERE: Site = { path: '', line: 0, procedure: '', library: true }
let lastNumber = 0

/** A number that no `mark` holds yet, followed by `count - 1` more. */
export function freshMark(count = 1): number {
  lastNumber += count
  return lastNumber - count + 1
}

export function createPool(): Pool {
  // No graph outlives its module's optimisation, and small numbers are cheaper.
  lastNumber = 0
  const constants = { i32: new Map(), i64: new Map(), f32: new Map(), f64: new Map(), ptr: new Map() }
  return { constants, objects: new Map() }
}

export function createNode<O extends Op>(
  op: O,
  detail: Details[O],
  type: ValueType | undefined,
  inputs: Node[],
  site: Site = NOWHERE,
): Node {
  const node: NodeOf<O> = {
    id: ++lastNumber,
    op,
    detail,
    type,
    inputs,
    site,
    block: undefined,
    replacement: undefined,
    variable: -1,
    mark: 0,
    name: undefined,
    low: LEAST,
    high: GREATEST,
    exposed: false,
  }
  return node as Node
}

export function copyNode(node: Node): Node {
  const copy = createNode(node.op, node.detail, node.type, node.inputs.slice(), node.site)
  copy.name = node.name
  return copy
}

/** Turns a node into another kind in place, so that its uses need no change. */
export function morph<O extends Op>(node: Node, op: O, detail: Details[O], inputs: Node[]): Node {
  const changed = node as NodeOf<Op>
  changed.op = op
  changed.detail = detail
  changed.inputs = inputs
  return node
}

export function constant(pool: Pool, type: ValueType, value: number | bigint): Node {
  const key = Object.is(value, -0) ? '-0' : value
  let node = pool.constants[type].get(key)
  if (node) return node
  pool.constants[type].set(key, (node = createNode('constant', value, type, [])))
  if (type === 'i32') node.low = node.high = (value as number) | 0
  return node
}

/** A small whole number as any type. */
export function integer(pool: Pool, type: ValueType, value: number): Node {
  return constant(pool, type, type === 'i64' ? BigInt(value) : value)
}

export function objectNode(pool: Pool, object: StaticBlock | Global): Node {
  let node = pool.objects.get(object)
  if (!node) pool.objects.set(object, (node = createNode(object.kind, object, 'ptr', [])))
  return node
}

export function isConstant(node: Node, value: number): boolean {
  return node.op === 'constant' && (node.type === 'i64' ? node.detail === BigInt(value) : Object.is(node.detail, value))
}

export const isBox = (node: Node): node is Of<'allocate'> =>
  node.op === 'allocate' && node.detail.heapType.kind === 'box'

export function resolve(node: Node): Node {
  if (!node.replacement) return node
  let last = node.replacement
  while (last.replacement) last = last.replacement
  node.replacement = last
  return last
}

export function resolveInputs({ inputs }: Node): void {
  for (let index = 0; index < inputs.length; index++) {
    if (inputs[index].replacement) inputs[index] = resolve(inputs[index])
  }
}

export function createJump(site: Site): Node {
  return createNode('jump', undefined, undefined, [], site)
}

export function createBranch(condition: Node, site: Site): Node {
  return createNode('branch', undefined, undefined, [condition], site)
}

/** Whether the node may be dropped when nothing uses its value. */
export function isRemovable(node: Node): boolean {
  switch (node.op) {
    case 'phi':
    case 'unary':
    case 'binary':
    case 'compare':
    case 'convert':
    case 'load':
    case 'addressOf':
    case 'readHeader':
    case 'isUnique':
      return true
    case 'primitive':
      return PRIMITIVES[node.detail.name].effect === 'reads'
    case 'element':
      return node.inputs.length === 2
    default:
      return false
  }
}
