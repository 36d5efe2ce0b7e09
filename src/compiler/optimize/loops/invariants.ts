/** Finds the nodes of a loop that give the same in every round and that can safely run before it. */
import type { Context } from '../context.js'
import { isAlwaysReadable } from '../graph/addresses.js'
import { isInvariant } from '../graph/blocks.js'
import type { BasicBlock, Loop, Node, Of } from '../graph/graph.js'
import { isConstant, isRemovable } from '../graph/nodes.js'
import { isAtStart, placeOf, within } from '../graph/places.js'
import { headerAccess, isSame, overlaps, scalarAccess, type Access } from '../memory/access.js'
import { effectsOfLoop } from '../memory/changes.js'
import { copiesBehind } from '../simplify/memory.js'
import { isFloat } from '../../ir/layout.js'

export interface Invariants {
  /** In order. A phi among them keeps its first value, and a `unique` its input. */
  nodes: Set<Node>
  /** The checks, loads and `unique`s among them that may not simply run first: they have to be tested for. */
  guarded: Set<Node>
  /** Loads from places that the loop changes only by name. Once the value is known before the loop, it becomes a phi. */
  carried: Node[]
}

interface Search extends Invariants {
  loop: Loop
  context: Context
  effects: Access[]
  /** With guards: the `unique`s that are taken to do nothing. */
  idle: Set<Node> | undefined
  /** Nothing that can be noticed, a fault included, has yet happened in the first round. */
  isFirst: boolean
  /** The block may run only because something that never changes is true, such as that a pointer is valid. */
  isConditional: boolean
  /**
   * The loop has asked whether something is still alive. The answer may guard any pointer, not only the one asked about:
   * in a lambda, `if valid items { n += items.size() }` tests a token and then reads through the captured `this`.
   */
  isGuardedByLife: boolean
  /** Pointers and divisors that the loop tests, so that what follows may depend on the test. */
  tested: Set<Node>
}

export function findInvariants(loop: Loop, context: Context, withGuards: boolean): Invariants {
  if (!withGuards) return search(loop, context, undefined)
  const idle = new Set<Node>(
    loop.blocks.flatMap(({ nodes }) => nodes.filter((node) => node.op === 'unique' && !node.detail.grows)),
  )
  for (;;) {
    const found = search(loop, context, idle)
    const count = idle.size
    for (const node of idle) if (!found.nodes.has(node)) idle.delete(node)
    if (idle.size === count) return found
  }
}

function search(loop: Loop, context: Context, idle: Set<Node> | undefined): Search {
  const state: Search = {
    nodes: new Set(),
    guarded: new Set(),
    carried: [],
    loop,
    context,
    effects: effectsOfLoop(loop, context, idle),
    idle,
    isFirst: true,
    isConditional: false,
    isGuardedByLife: false,
    tested: new Set(),
  }
  const conditional = new Set<BasicBlock>()
  const isFixed = (node: Node) => state.nodes.has(node) || isInvariant(node, loop)
  for (const block of loop.blocks) {
    const { dominator } = block
    if (block !== loop.header) {
      state.isFirst = false
      const decides = block.predecessors.length === 1 && dominator!.end.inputs.some(isFixed)
      if (decides || block.predecessors.every((from) => from.index >= block.index || conditional.has(from)))
        conditional.add(block)
    }
    state.isConditional = conditional.has(block)
    if (idle) for (const phi of block.phis) if (phi.type === 'ptr' && keepsItsBuffer(state, phi)) state.nodes.add(phi)
    for (const node of block.nodes) {
      if (block.loop === loop && node.inputs.every(isFixed) && canRunFirst(state, node)) {
        state.nodes.add(node)
        continue
      }
      if (!isRemovable(node)) state.isFirst = false
      state.isGuardedByLife ||= asksAboutLife(node)
      if (isTest(node)) for (const input of node.inputs) state.tested.add(rootOf(input))
    }
  }
  return state
}

const asksAboutLife = (node: Node): boolean =>
  node.op === 'checkPointer' ? node.detail : node.op === 'readHeader' && node.detail.field === 'owners'

/** A class number stands at the start of its object. */
function isTest(node: Node): boolean {
  if (node.op === 'load') return node.type === 'i32' && isAtStart(node.detail)
  return ['checkPointer', 'checkDivisor', 'compare', 'readHeader', 'call', 'callTable'].includes(node.op)
}

function rootOf(pointer: Node): Node {
  let root = pointer
  while (root.op === 'addressOf' || (root.op === 'element' && !root.detail.inBuffer)) root = root.inputs[0]
  return root
}

function keepsItsBuffer({ loop, idle, nodes }: Search, phi: Node): boolean {
  if (phi.block === loop.header) return copiesBehind(phi)?.every((copy) => idle!.has(copy)) ?? false
  const sourceOf = (start: Node) => {
    let node = start
    while (nodes.has(node) && (node.op === 'unique' || (node.op === 'phi' && node.block !== loop.header)))
      node = node.inputs[0]
    return node
  }
  const first = sourceOf(phi.inputs[0])
  return nodes.has(first) && phi.inputs.every((input) => sourceOf(input) === first)
}

function canRunFirst(state: Search, node: Node): boolean {
  const { inputs } = node
  const lasts = (access: Access) => !state.effects.some((effect) => overlaps(effect, access))
  switch (node.op) {
    case 'unary':
    case 'compare':
    case 'convert':
    case 'addressOf':
      return true
    case 'binary':
      if (isFloat(node.type) || !/^(divide|remainder)/.test(node.detail) || state.isFirst) return true
      return inputs[1].op === 'constant' && !isConstant(inputs[1], 0)
    case 'element':
      return inputs.length === 3
        ? guard(state, node)
        : state.isFirst || state.idle !== undefined || state.context.options.target === 'vm'
    case 'checkDivisor':
      return guard(state, node)
    case 'checkPointer':
      if (node.detail && !(isThere(state, inputs[0]) && lasts(headerAccess(inputs[0], 'loss', undefined)))) return false
      return guard(state, node)
    case 'readHeader':
      return (
        node.detail.field === 'length' &&
        isThere(state, inputs[0]) &&
        lasts(headerAccess(inputs[0], 'length', node.detail.family))
      )
    case 'unique':
      if (!state.idle?.has(node) || !isThere(state, inputs[0])) return false
      if (!lasts(headerAccess(inputs[0], 'gain', node.detail.source.family))) return false
      state.guarded.add(node)
      return true
    case 'load':
      return canLoadFirst(state, node)
    default:
      return false
  }
}

function guard(state: Search, check: Node): boolean {
  if (state.isFirst) return true
  if (state.idle) state.guarded.add(check)
  return state.idle !== undefined
}

/**
 * Whether a block may be read before the loop. Behind a test it may be one that has been freed, or no block at all, and
 * the test need not be of this pointer. Only literals and what the caller keeps alive are certain there.
 */
function isThere({ isConditional, isGuardedByLife }: Search, block: Node): boolean {
  if (block.op === 'static' || (block.op === 'parameter' && block.detail.borrowed)) return true
  return block.op !== 'constant' && !isConditional && !isGuardedByLife
}

function canLoadFirst(state: Search, load: Of<'load'>): boolean {
  const base = load.inputs[0]
  const access = scalarAccess(base, load.detail)
  const changes = state.effects.filter((effect) => overlaps(effect, access))
  // A C++ compiler would warn of a slot that is read before it is set.
  if (base.op === 'slot' && state.context.options.target === 'native') return false
  if (isAlwaysReadable(base, load.detail)) {
    if (changes.length > 0 && changes.every((effect) => isSame(effect, access))) state.carried.push(load)
    return changes.length === 0
  }
  if (changes.length > 0) return false
  if (state.isFirst) return true
  if (base.op === 'element' && base.detail.inBuffer) {
    if (!isThere(state, base.inputs[0]) || !within(placeOf(base.detail.layout), load.detail)) return false
    // An index that needs no check may owe that to a test inside the loop, so it is tested again. A row is worth that.
    return base.inputs.length === 3 || (load.type === 'ptr' && guard(state, load))
  }
  return (
    access.root === base &&
    !state.isConditional &&
    !state.isGuardedByLife &&
    base.op !== 'constant' &&
    !state.tested.has(base)
  )
}
