/** Simplifies one node by what is known where it stands, and adds what the node itself makes known. */
import { SCALARS, valueTypeOf, type Layout } from '../../ir/layout.js'
import type { Context } from '../context.js'
import { hasCount } from '../graph/addresses.js'
import { dominates, isHeader } from '../graph/blocks.js'
import { operandNode } from '../graph/build.js'
import type { Node, Of } from '../graph/graph.js'
import { createNode, integer, isConstant, morph } from '../graph/nodes.js'
import { childOf, isAtStart, placeOf, rowOf, sameLayout, scalarOf, type Place } from '../graph/places.js'
import { familyCell, headerAccess, scalarAccess, vagueAccess } from '../memory/access.js'
import { forEachEffect } from '../memory/changes.js'
import { carriedElement, rememberUnique, simplifyUnique } from './buffers.js'
import { highOf, isAtMost, isNonZero, learn, lowOf, relationBetween, type Facts } from './facts.js'
import { foldBinary, foldComparison, foldConversion, foldUnary, maskForRemainder } from './fold.js'
import { forget, recall, remember, type Memory } from './memory.js'
import { findRange, NARROW, setRange } from './ranges.js'
import { BELOW, implies, LESS_BELOW, UNEQUAL } from './relations.js'

interface Value {
  node: Node
  earlier: Value | undefined
}

export interface Walk extends Facts {
  context: Context
  /** The pure nodes so far, by a hash of their inputs. */
  values: Map<number, Value | undefined>
  memory: Memory
  /** The nodes of the present block so far. */
  kept: Node[]
}

const LONGEST_CHAIN = 12

/** Gives the node, another that replaces it, or nothing if it has no value and is not needed. */
export function simplifyNode(walk: Walk, node: Node): Node | undefined {
  const { inputs } = node
  switch (node.op) {
    case 'unary':
      return share(walk, node, foldUnary(walk, node))
    case 'binary':
      return share(walk, node, foldBinary(walk, node))
    case 'convert':
      return share(walk, node, foldConversion(walk, node))
    case 'compare': {
      const mask = maskForRemainder(walk, node)
      if (mask) inputs[0] = insert(walk, createNode('binary', 'and', mask.type, [inputs[0].inputs[0], mask], node.site))
      return share(walk, node, foldComparison(walk, node))
    }
    case 'addressOf':
      return share(walk, node, node.detail.path.length === 0 ? inputs[0] : node)
    case 'element':
      return simplifyElement(walk, node)
    case 'load':
      return simplifyLoad(walk, node)
    case 'store':
      return simplifyStore(walk, node)
    case 'readHeader':
      return simplifyHeader(walk, node)
    case 'isUnique':
      findRange(walk, node)
      return recall(walk.memory, inputs[0], 'gain') ? integer(walk.pool, 'i32', 1) : node
    case 'checkDivisor':
    case 'checkPointer':
      return simplifyCheck(walk, node)
    case 'unique':
      return simplifyUnique(walk, node)
    case 'share': {
      const { family, block, site } = node.detail
      if (mayBePinned(walk, inputs[0], family)) break
      insert(
        walk,
        createNode(
          'retain',
          { op: 'retain', counter: 'owners', block, family, site },
          undefined,
          [inputs[0]],
          node.site,
        ),
      )
      return inputs[0]
    }
    case 'retain':
    case 'release': {
      const { skip, family } = node.detail
      if (skip === 'null' && inputs[0].op === 'constant') return undefined
      const neverSkips = skip === 'null' ? isNonZero(walk, inputs[0]) : skip && !mayBePinned(walk, inputs[0], family)
      if (neverSkips) node.detail = { ...node.detail, skip: undefined }
      break
    }
    case 'copyMemory':
    case 'clearMemory':
      return simplifyBulk(walk, node)
    case 'primitive':
      if (node.detail.name === 'hashBytes') return simplifyHash(walk, node)
      if (node.detail.name === 'equalBytes') return simplifyEquality(walk, node)
      if (node.detail.name === 'formatInteger') setRange(node, 1, 20)
      break
    case 'callTable': {
      const callee = inputs[0].op === 'constant' && node.detail.table.entries[inputs[0].low]
      if (callee) morph(node, 'call', { callee, map: node.detail.map }, inputs.slice(1))
      break
    }
  }
  applyEffects(walk, node)
  if (node.op === 'writeHeader' && node.detail.field === 'length') {
    remember(walk.memory, headerAccess(inputs[0], 'length', node.detail.family), inputs[1])
  } else if (node.op === 'allocate') {
    const { heapType, family } = node.detail
    if (heapType.kind === 'box') remember(walk.memory, headerAccess(node, 'loss', family))
    else rememberUnique(walk, node, heapType.layout, integer(walk.pool, 'i32', 0), inputs[0])
  }
  return node
}

function mayBePinned({ context }: Walk, buffer: Node, family: Layout | undefined): boolean {
  const { pinned } = context.survey
  return buffer.op !== 'static' && (family ? pinned.has(familyCell(family)) || pinned.has(undefined) : pinned.size > 0)
}

export function applyEffects({ memory, context }: Walk, node: Node): void {
  if (memory.length > 0) forEachEffect(node, context, (effect) => forget(memory, effect))
}

/** Puts a new node before the present one. */
export function insert(walk: Walk, node: Node): Node {
  node.block = walk.block
  const result = simplifyNode(walk, node)!
  if (result === node) walk.kept.push(node)
  return result
}

/** Looks for an earlier node with the same value, unless folding has found one. */
function share(walk: Walk, node: Node, folded: Node): Node {
  if (folded !== node) return folded
  const first = node.inputs[0]
  const second = node.inputs[1]
  const hash = (Math.imul(first.id, 40503) + (second ? second.id : 0)) & 0x3fffffff
  let latest = walk.values.get(hash)
  while (latest && !dominates(latest.node.block!, walk.block)) latest = latest.earlier
  for (let value = latest, count = 0; value && count < LONGEST_CHAIN; value = value.earlier, count++) {
    const other = value.node
    if (other.detail !== node.detail || other.op !== node.op || other.type !== node.type) continue
    if (
      other.inputs[0] === first &&
      other.inputs[1] === second &&
      node.inputs.length < 3 &&
      !isDistantStep(walk, node, other)
    )
      return other
  }
  if (node.type === 'i32') {
    findRange(walk, node)
    if (node.low === node.high) return integer(walk.pool, 'i32', node.low)
  }
  walk.values.set(hash, { node, earlier: latest })
  return node
}

/** A counter and its next value can share a register only if the counter is not read once that value is made. */
function isDistantStep({ block, kept }: Walk, node: Node, earlier: Node): boolean {
  const counter = node.inputs[0]
  if (counter.op !== 'phi' || counter.inputs[1] !== node || !isHeader(counter.block!)) return false
  return (
    earlier.block !== block || kept.slice(kept.lastIndexOf(earlier) + 1).some(({ inputs }) => inputs.includes(counter))
  )
}

function simplifyElement(walk: Walk, node: Of<'element'>): Node {
  const { inputs, detail } = node
  const index = inputs[1]
  const limit = inputs[2]
  if (limit) {
    const isInside =
      implies(relationBetween(walk, index, limit), BELOW) ||
      (lowOf(walk, index) >= 0 && isAtMost(walk, index, 1, limit))
    if (isInside) inputs.length = 2
    else learn(walk, index, LESS_BELOW, limit)
  }
  if (inputs.length === 2 && !detail.inBuffer && index.op === 'constant') {
    const base = inputs[0]
    let row: Place | undefined = base.op === 'addressOf' ? base.detail : undefined
    if (base.op === 'slot' || base.op === 'global') row = placeOf(base.detail.layout)
    const layout = row?.layout
    if (layout?.kind === 'array' && sameLayout(layout.element, detail.layout) && index.low >>> 0 < layout.count) {
      morph(node, 'addressOf', childOf(row!, index.low), [base.op === 'addressOf' ? base.inputs[0] : base])
    }
  }
  return share(walk, node, node)
}

function simplifyLoad(walk: Walk, node: Of<'load'>): Node {
  const base = node.inputs[0]
  const { storage } = scalarOf(node.detail.layout)!
  const known = recall(walk.memory, base, storage, node.detail.canonical)
  const carried = known?.value ?? (storage === 'ptr' ? carriedElement(walk, base) : undefined)
  if (carried) return carried
  const block = base.op === 'element' ? base.inputs[0] : base
  if (block.op === 'static' && (block === base || base.inputs[1].op === 'constant')) {
    const index = block === base ? 0 : base.inputs[1].low
    const { element, values } = block.detail
    const value = element.storage === storage && isAtStart(node.detail) ? values[index] : undefined
    if (typeof value === 'object') return operandNode(walk.pool, value)
    if (value !== undefined && storage === 'u8') return integer(walk.pool, 'i32', value)
  }
  if (node.type === 'i32') findRange(walk, node)
  remember(walk.memory, scalarAccess(base, node.detail), node, node.detail)
  return node
}

function simplifyStore(walk: Walk, node: Of<'store'>): Node | undefined {
  const { inputs } = node
  const access = scalarAccess(inputs[0], node.detail)
  if (recall(walk.memory, inputs[0], access.aspect, access.place)?.value === inputs[1]) return undefined
  forget(walk.memory, access)
  const range = NARROW[scalarOf(node.detail.layout)!.storage]
  if (!range || (lowOf(walk, inputs[1]) >= range[0] && highOf(walk, inputs[1]) <= range[1])) {
    remember(walk.memory, access, inputs[1], node.detail)
  }
  return node
}

function simplifyHeader(walk: Walk, node: Of<'readHeader'>): Node {
  const block = node.inputs[0]
  findRange(walk, node)
  if (node.detail.field !== 'length') return node
  if (block.op === 'static') return integer(walk.pool, 'i32', block.detail.values.length)
  const known = recall(walk.memory, block, 'length')
  if (known) return known.value!
  remember(walk.memory, headerAccess(block, 'length', node.detail.family), node)
  return node
}

/** Reading an entry of a map and then writing it hashes one key twice. */
function simplifyHash(walk: Walk, node: Node): Node {
  const text = node.inputs[0]
  const length = insert(
    walk,
    createNode('readHeader', { field: 'length', family: SCALARS.u8 }, 'i32', [text], node.site),
  )
  const known = recall(walk.memory, text, 'u8')
  if (known?.key === length) return known.value!
  const access = { ...vagueAccess('u8', 'bare', text, true), base: text }
  remember(walk.memory, access, node).key = length
  return node
}

/** Two strings of one byte each are compared as numbers, so a slice that is only compared need not be made. */
function simplifyEquality(walk: Walk, node: Node): Node {
  const { inputs, site } = node
  const isOneByte = (text: Node): boolean =>
    text.op === 'static'
      ? text.detail.values.length === 1
      : recall(walk.memory, text, 'length')?.value === integer(walk.pool, 'i32', 1)
  if (!inputs.every(isOneByte)) return node
  const bytes = inputs.map((text) => {
    const first = createNode('element', rowOf(SCALARS.u8, true), 'ptr', [text, integer(walk.pool, 'i32', 0)], site)
    return insert(walk, createNode('load', placeOf(SCALARS.u8), 'i32', [insert(walk, first)], site))
  })
  return insert(walk, createNode('compare', 'equal', 'i32', bytes, site))
}

function simplifyCheck(walk: Walk, node: Of<'checkDivisor' | 'checkPointer'>): Node | undefined {
  const value = node.inputs[0]
  if (node.detail) {
    if (recall(walk.memory, value, 'loss')) return undefined
    remember(walk.memory, headerAccess(value, 'loss', undefined))
  } else if (isNonZero(walk, value)) {
    return undefined
  }
  learn(walk, value, UNEQUAL, integer(walk.pool, value.type!, 0))
  return node
}

function simplifyBulk(walk: Walk, node: Of<'copyMemory' | 'clearMemory'>): Node | undefined {
  const { inputs } = node
  if (hasCount(node)) {
    if (isConstant(inputs[inputs.length - 1], 0)) return undefined
    if (isConstant(inputs[inputs.length - 1], 1)) inputs.pop()
  }
  const to = node.op === 'copyMemory' ? node.detail.to : node.detail
  if (to.layout.kind !== 'scalar' || hasCount(node)) {
    applyEffects(walk, node)
    return node
  }
  const type = valueTypeOf(to.layout)
  const value =
    node.op === 'copyMemory'
      ? insert(walk, createNode('load', node.detail.from, type, [inputs[1]], node.site))
      : integer(walk.pool, type, 0)
  return simplifyNode(walk, morph(node, 'store', to, [inputs[0], value]))
}
