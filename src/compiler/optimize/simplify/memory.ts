/** What is known about memory at one point of a walk over the blocks, and how that crosses joins and loops. */

import { isAlwaysReadable } from '../graph/addresses.js'
import { addPhi, append } from '../graph/blocks.js'
import type { BasicBlock, Loop, Node } from '../graph/graph.js'
import { createNode, resolve } from '../graph/nodes.js'
import type { Place } from '../graph/places.js'
import { headerAccess, isSame, overlaps, type Access, type Aspect } from '../memory/access.js'

import { NARROW, setRange } from './ranges.js'

/**
 * A scalar or a length, with its value. With the aspect `gain` it says that a buffer has one owner at most, and with
 * `loss` that a box is alive; those have no value. With `pin` it says that a buffer is not pinned, and the
 * value is a number of elements that it has room for.
 */
export interface Known {
  access: Access
  value: Node | undefined
  /** For a scalar: how to load it from the access's base. */
  place: Place | undefined
  /**
   * For the hash of a string, which has the aspect `u8` and no place: the length that was hashed. For a pointer in a
   * buffer that `unique` has given, which has no place either: its index.
   */
  key: Node | undefined
}

export type Memory = Known[]

/** The oldest knowledge is dropped past this, which keeps each step's cost constant. */
const CAPACITY = 48

export function recall(memory: Memory, base: Node, aspect: Aspect, place?: Place): Known | undefined {
  for (let index = memory.length - 1; index >= 0; index--) {
    const { access } = memory[index]
    if (access.base === base && access.place === place && access.aspect === aspect) return memory[index]
  }
  return undefined
}

export function remember(memory: Memory, access: Access, value?: Node, place?: Place): Known {
  if (memory.length >= CAPACITY) memory.shift()
  const known = { access, value, place, key: undefined }
  memory.push(known)
  return known
}

export function forget(memory: Memory, effect: Access): void {
  const { aspect } = effect
  const hitsAny = aspect === 'any' || aspect === 'all'
  let kept = 0
  for (let index = 0; index < memory.length; index++) {
    const known = memory[index]
    // This is the optimiser's busiest loop, and the aspects usually decide.
    if ((known.access.aspect !== aspect && !hitsAny) || !overlaps(effect, known.access)) memory[kept++] = known
  }
  if (kept < memory.length) memory.length = kept
}

/** `memories` are those at the ends of the block's predecessors. */
export function join(block: BasicBlock, memories: Memory[]): Memory {
  const joined: Memory = []
  const keep = (known: Known, access: Access, bases?: Node[]) => {
    const { aspect, base, place } = known.access
    let values: Node[] | undefined
    for (let edge = 1; edge < memories.length; edge++) {
      const other = recall(memories[edge], bases ? bases[edge] : base!, aspect, place)
      if (!other) return
      if (other.value !== known.value) values ??= new Array<Node>(edge).fill(known.value!)
      values?.push(other.value!)
    }
    if (values || bases) remember(joined, access, values ? phiOf(block, values) : known.value, known.place)
    else joined.push(known)
  }
  const pointers = block.phis.filter((phi) => phi.type === 'ptr' && !phi.replacement)
  for (const known of memories[0]) {
    const { access } = known
    keep(known, access)
    if (access.place || pointers.length > CAPACITY) continue
    for (const phi of pointers) {
      if (phi.inputs[0] === access.base) keep(known, { ...access, root: phi, base: phi }, phi.inputs)
    }
  }
  return joined
}

function phiOf(block: BasicBlock, values: Node[]): Node {
  for (let index = Math.max(0, block.phis.length - CAPACITY); index < block.phis.length; index++) {
    const phi = block.phis[index]
    if (!phi.replacement && phi.inputs.every((input, edge) => input === values[edge])) return phi
  }
  const phi = addPhi(block, values[0].type!, values)
  joinRanges(phi)
  return phi
}

export function joinRanges(phi: Node): void {
  let { low, high } = phi.inputs[0]
  for (const input of phi.inputs) {
    if (input.low < low) low = input.low
    if (input.high > high) high = input.high
  }
  setRange(phi, low, high)
}

/** What holds in every round. A scalar that the loop only changes by name becomes a phi, which `closeLoop` completes. */
export function enterLoop(loop: Loop, before: Memory, effects: Access[], carried: Known[]): Memory {
  const memory: Memory = []
  for (const known of before) {
    const { access, value, place } = known
    const changes = effects.filter((effect) => overlaps(effect, access))
    if (changes.length === 0) {
      memory.push(known)
    } else if (place && !(access.aspect in NARROW) && changes.every((effect) => isSame(effect, access))) {
      if (!isAlwaysReadable(access.base!, place)) continue
      const phi = addPhi(loop.header, value!.type!, [value!, value!])
      carried.push(remember(memory, access, phi, place))
    }
  }
  return memory
}

export function closeLoop(latch: BasicBlock, memory: Memory, carried: Known[]): void {
  for (const { access, value, place } of carried) {
    const known = recall(memory, access.base!, access.aspect, access.place)
    value!.inputs[1] =
      known?.value ?? append(latch, createNode('load', place!, value!.type, [access.base!], latch.end.site))
  }
}

/**
 * If a phi of a loop's header only ever holds its first buffer, or copies that `unique` makes of it: those `unique`
 * nodes. Their values all have one length, and are all the first buffer if that is not shared.
 */
export function copiesBehind(phi: Node): Extract<Node, { op: 'unique' }>[] | undefined {
  const copies: Extract<Node, { op: 'unique' }>[] = []
  const web = new Set([phi, resolve(phi.inputs[1])])
  for (const node of web) {
    if (node === phi) continue
    if (web.size > CAPACITY || !node.block || node.block.index < phi.block!.index) return undefined
    if (node.op === 'phi') {
      for (const input of node.inputs) web.add(resolve(input))
    } else if (node.op === 'unique' && !node.detail.grows) {
      copies.push(node)
      web.add(resolve(node.inputs[0]))
    } else {
      return undefined
    }
  }
  return copies
}

/** Carries what is known of a buffer over to the phi that holds it, or does away with the phi. */
export function followBuffer(phi: Node, memory: Memory, effects: Access[]): void {
  const first = phi.inputs[0]
  const isUnique = recall(memory, first, 'gain')
  const length = recall(memory, first, 'length')
  const family = (isUnique || length) && copiesBehind(phi)?.[0]?.detail.source.family
  if (!family) return
  // The loop reaches the buffer through other nodes than `first`, so it is asked about those.
  const lasts = (aspect: Aspect) => !effects.some((effect) => overlaps(effect, headerAccess(phi, aspect, family)))
  if (isUnique) phi.replacement = first
  else if (lasts('length')) remember(memory, headerAccess(phi, 'length', family), length!.value)
}
