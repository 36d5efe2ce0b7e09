/**
 * Splits an inner loop in two. Tests before it show that some checks cannot fail and that its buffers are not shared,
 * and lead to a quick copy without those checks. If a test fails, the general copy runs, so every fault keeps its place.
 */
import type { Comparison } from '../../ir/instructions.js'
import type { Context } from '../context.js'
import { addPhi, append, connect, createBlock, setEnd, sizeOf, splitEdge } from '../graph/blocks.js'
import { duplicate, finishDuplicating } from '../graph/duplicate.js'
import {
  GREATEST,
  LEAST,
  type BasicBlock,
  type Graph,
  type Loop,
  type Node,
  type Of,
  type Pool,
} from '../graph/graph.js'
import { copyNode, createBranch, createJump, createNode, integer, morph } from '../graph/nodes.js'
import { findExposedSlots } from '../memory/exposure.js'

import { findInvariants, type Invariants } from './invariants.js'
import { findSweeps, type Sweep } from './sweeps.js'

const LARGEST_LOOP = 200

interface Plan extends Invariants {
  loop: Loop
  sweeps: Sweep[]
}

/** The tests so far. */
interface Chain {
  pool: Pool
  block: BasicBlock
  general: BasicBlock
}

export function guardLoops(graph: Graph, context: Context): boolean {
  const plans: Plan[] = []
  for (const loop of graph.loops) {
    if (!loop.innermost || sizeOf(loop.blocks) > LARGEST_LOOP || !loop.blocks.some(({ nodes }) => nodes.some(isCheck)))
      continue
    if (plans.length === 0) findExposedSlots(graph, context)
    const invariants = findInvariants(loop, context, true)
    // On the VM a checked index costs so little that testing its range first gains nothing.
    const isNative = context.options.target === 'native'
    if (!isNative) dropPlainElements(invariants)
    const sweeps = isNative ? findSweeps(loop, invariants.nodes) : []
    const removesChecks = [...invariants.guarded].some(({ op }) => op !== 'load')
    if (removesChecks || sweeps.length > 0) plans.push({ ...invariants, loop, sweeps })
  }
  for (const plan of plans) split(graph, plan)
  if (plans.length > 0) finishDuplicating(graph)
  return plans.length > 0
}

function isCheck({ op, inputs }: Node): boolean {
  return op === 'unique' || op === 'checkPointer' || op === 'checkDivisor' || (op === 'element' && inputs.length === 3)
}

/** The interpreter checks an index in the same instruction that uses it, so a test pays only if a load goes with it. */
function dropPlainElements({ nodes, guarded }: Invariants): void {
  const used = new Set(Array.from(nodes, ({ inputs }) => inputs).flat())
  for (const node of nodes) {
    if (node.op !== 'element' || !guarded.has(node) || used.has(node)) continue
    guarded.delete(node)
    nodes.delete(node)
  }
}

function split(graph: Graph, { loop, nodes, guarded, sweeps }: Plan): void {
  const { header } = loop
  const { pool } = graph
  const entry = splitEdge(header.predecessors[0], header)
  const chain: Chain = { pool, block: entry, general: createBlock(createJump(header.end.site)) }
  entry.successors = []
  // One round of the general copy makes a shared buffer the loop's own, so the tests are then tried again.
  const retries = [...guarded].some(({ op }) => op === 'unique')
  if (retries) for (const phi of header.phis) phi.inputs[0] = addPhi(entry, phi.type!, [phi.inputs[0]])

  const early = new Map<Node, Node>()
  const before = (node: Node) => early.get(node) ?? node
  for (const node of nodes) {
    const inputs = node.inputs.map(before)
    if (guarded.has(node)) testFor(chain, node, inputs)
    if (node.op === 'phi' || node.op === 'unique') {
      early.set(node, inputs[0])
    } else if (node.type || !guarded.has(node)) {
      early.set(node, append(chain.block, copyNode(node)))
      early.get(node)!.inputs = guarded.has(node) ? inputs.slice(0, 2) : inputs
    }
  }
  for (const sweep of sweeps) testSweep(chain, sweep, before)
  header.predecessors[0] = chain.block
  chain.block.successors = [header]
  connect(chain.general, header)
  for (const phi of header.phis) phi.inputs.push(phi.inputs[0])
  duplicate(graph, chain.general, loop.blocks, retries ? 'once' : 'all')
  if (retries) {
    const latch = header.predecessors.pop()!
    header.phis.forEach((phi, index) => entry.phis[index].inputs.push(phi.inputs.pop()!))
    latch.successors = []
    connect(latch, entry)
  }

  for (const { element } of sweeps) element.inputs.length = 2
  for (const node of nodes) if (node.type && node.op !== 'phi') morph(node, 'move', undefined, [before(node)])
  for (const block of loop.blocks) block.nodes = block.nodes.filter((node) => node.type || !nodes.has(node))
}

function testFor(chain: Chain, check: Node, inputs: Node[]): void {
  const value = inputs[0]
  if (check.op === 'element') return demand(chain, 'lessUnsigned', inputs[1], inputs[2])
  if (check.op === 'load') {
    const [buffer, index] = value.inputs
    const header = { field: 'length', family: (value as Of<'element'>).detail.layout } as const
    const length = append(chain.block, createNode('readHeader', header, 'i32', [buffer], check.site))
    return demand(chain, 'lessUnsigned', index, length)
  }
  if (check.op === 'unique')
    return branchOn(chain, createNode('isUnique', check.detail.source, 'i32', [value], check.site))
  demand(chain, 'notEqual', value, integer(chain.pool, value.type!, 0))
  if (check.op !== 'checkPointer' || !check.detail) return
  const owners = append(chain.block, createNode('readHeader', { field: 'owners' }, 'i32', [value], check.site))
  demand(chain, 'notEqual', owners, integer(chain.pool, 'i32', 0))
}

/** The indices may wrap, but then the least is not below the greatest as unsigned numbers. */
function testSweep(chain: Chain, sweep: Sweep, before: (node: Node) => Node): void {
  const { element, offset, counter, step, bound, isInclusive } = sweep
  const number = (value: number) => integer(chain.pool, 'i32', value)
  const sum = (left: Node, right: Node) =>
    append(chain.block, createNode('binary', 'add', 'i32', [left, right], element.site))
  if (isInclusive) demand(chain, 'notEqual', before(bound), number(step > 0 ? GREATEST : LEAST))
  const ends = [counter.inputs[0], sum(before(bound), number(isInclusive ? 0 : -step))]
  const [first, last] = ends.map((end) => sum(end, offset ? before(offset) : number(0)))
  const [least, greatest] = step > 0 ? [first, last] : [last, first]
  demand(chain, 'lessOrEqualUnsigned', least, greatest)
  demand(chain, 'lessUnsigned', greatest, before(element.inputs[2]))
}

function demand(chain: Chain, comparison: Comparison, left: Node, right: Node): void {
  branchOn(chain, createNode('compare', comparison, 'i32', [left, right], chain.block.end.site))
}

function branchOn(chain: Chain, condition: Node): void {
  const { block, general } = chain
  const failed = createBlock(createJump(condition.site))
  chain.block = createBlock(createJump(condition.site))
  setEnd(block, createBranch(append(block, condition), condition.site))
  connect(block, chain.block)
  connect(block, failed)
  connect(failed, general)
}
