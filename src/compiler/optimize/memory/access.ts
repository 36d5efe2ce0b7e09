/** Describes the memory that a node touches, and decides whether two such descriptions can overlap. */
import type { Layout, Storage } from '../../ir/layout.js'
import { hasCount, placeAt } from '../graph/addresses.js'
import type { Node } from '../graph/graph.js'
import { resolve } from '../graph/nodes.js'
import { childOf, placeOf, scalarOf, type Place } from '../graph/places.js'

/**
 * A storage stands for scalars of that kind. `gain` and `loss` are a block's counts going up and down, and `test` is
 * anything that depends on them. `keep` is storing an address.
 * `any` covers all but the slots whose address is private, and `all` those too.
 */
export type Aspect = Storage | 'length' | 'gain' | 'loss' | 'test' | 'pin' | 'keep' | 'any' | 'all'

/** A field, `bare` for a scalar that is no field, or a block's family. Two different cells are different memory. */
export type Cell = Place | 'bare' | undefined

export interface Access {
  aspect: Aspect
  cell: Cell
  /** The object or block that the address leads into, if anything is known of it. */
  root: Node | undefined
  /** It is known to be a part of a buffer, or of a header. */
  onHeap: boolean
  /** Set for exactly one scalar, or one header. */
  base: Node | undefined
  place: Place | undefined
}

export function vagueAccess(aspect: Aspect, cell?: Cell, root?: Node, onHeap = false): Access {
  return { aspect, cell, root, onHeap, base: undefined, place: undefined }
}

/** Memory that is reached from `base`. A `cell` that is absent is taken from how `base` was made. */
export function accessFrom(base: Node, aspect: Aspect, cell: Cell): Access {
  const access = vagueAccess(aspect, cell, base)
  let isPlain = cell === undefined
  for (let root = resolve(base); ; root = resolve(root.inputs[0])) {
    access.root = root
    if (root.op === 'addressOf') {
      isPlain &&= scalarOf(root.detail.layout) !== undefined
      if (isPlain) access.cell ??= root.detail.field
    } else if (root.op === 'element') {
      isPlain &&= scalarOf(root.detail.layout) !== undefined
      access.onHeap ||= root.detail.inBuffer
      if (isPlain && root.detail.inBuffer) access.cell ??= 'bare'
    } else {
      if (isPlain && isObject(root) && scalarOf(root.detail.layout)) access.cell ??= 'bare'
      return access
    }
  }
}

export function scalarAccess(base: Node, place: Place): Access {
  const access = accessFrom(base, scalarOf(place.layout)!.storage, place.field)
  access.base = resolve(base)
  access.place = place.canonical
  return access
}

export function headerAccess(block: Node, aspect: Aspect, family: Layout | undefined): Access {
  const root = resolve(block)
  return { aspect, cell: familyCell(family), root, onHeap: true, base: root, place: undefined }
}

export function familyCell(family: Layout | undefined): Cell {
  return family && placeOf(family)
}

const kindsOfLayouts = new WeakMap<Layout, { storage: Storage; field: Place | undefined }[]>()

/** The different kinds of scalar in a layout. */
export function kindsIn(layout: Layout): { storage: Storage; field: Place | undefined }[] {
  if (layout.kind === 'array') return kindsIn(layout.element)
  let kinds = kindsOfLayouts.get(layout)
  if (kinds) return kinds
  if (layout.kind === 'scalar') {
    kinds = [{ storage: layout.storage, field: undefined }]
  } else {
    const inner = layout.fields.flatMap((field, step) => {
      const storage = scalarOf(field.layout)?.storage
      return storage ? [{ storage, field: childOf(placeOf(layout), step) }] : kindsIn(field.layout)
    })
    kinds = [...new Set(inner)]
  }
  kindsOfLayouts.set(layout, kinds)
  return kinds
}

export function isObject(node: Node | undefined): node is Extract<Node, { op: 'slot' | 'global' }> {
  return node?.op === 'slot' || node?.op === 'global'
}

export function isSame(a: Access, b: Access): boolean {
  return a.base === b.base && a.place === b.place && a.aspect === b.aspect && a.base !== undefined
}

/** Whether the effect can change, or depend on, what `access` describes. */
export function overlaps(effect: Access, access: Access): boolean {
  const { root } = access
  if (effect.aspect !== access.aspect) {
    if (effect.aspect !== 'any' && effect.aspect !== 'all') return false
    if (effect.root) return effect.root === root
    return effect.aspect === 'all' || (root?.op === 'slot' ? root.exposed : !isFrozen(access))
  }
  if (effect.cell !== access.cell && effect.cell && access.cell) return false
  if (isFrozen(access)) return false
  if (effect.root === root) return !root || !areApart(effect, access)
  if (isObject(root)) return mayLeadInto(effect, root)
  if (isObject(effect.root)) return mayLeadInto(access, effect.root)
  return !areDifferentBlocks(effect.root, root) && !areDifferentBlocks(root, effect.root)
}

/** The length and the elements of a literal, or of a borrowed buffer, never change. */
function isFrozen({ aspect, root, onHeap }: Access): boolean {
  if (!onHeap || aspect === 'gain' || aspect === 'loss' || aspect === 'test' || aspect === 'pin') return false
  return root?.op === 'static' || (root?.op === 'parameter' && root.detail.borrowed === true)
}

function mayLeadInto({ root, onHeap }: Access, object: Node): boolean {
  if (onHeap || !object.exposed || isObject(root) || root?.op === 'allocate') return false
  return object.op === 'global' || root?.op !== 'parameter'
}

function areDifferentBlocks(a: Node | undefined, b: Node | undefined): boolean {
  return a?.op === 'allocate' && (b?.op === 'allocate' || b?.op === 'parameter' || b?.op === 'static')
}

function areApart(a: Access, b: Access): boolean {
  if (!a.place || !b.place) return false
  const first = a.base!
  const second = b.base!
  if (first === second) {
    // Two array layouts may have the same shape.
    const isClear = a.place.root === b.place.root || a.place.root.kind !== 'array' || b.place.root.kind !== 'array'
    return a.place !== b.place && isClear
  }
  if (first.op !== 'element' || second.op !== 'element' || first.detail !== second.detail) return false
  if (first.inputs[0] !== second.inputs[0]) return false
  return (
    areDifferentNumbers(first.inputs[1], second.inputs[1]) || areDifferentNumbers(second.inputs[1], first.inputs[1])
  )
}

function areDifferentNumbers(a: Node, b: Node): boolean {
  if (a.op === 'constant') return b.op === 'constant' && a !== b
  if (a.op !== 'binary' || a.detail !== 'add' || a.inputs[0] !== b) return false
  return a.inputs[1].op === 'constant' && a.inputs[1].detail !== 0
}

/** Visits each kind of scalar that a copy or a clearing touches through one of its inputs. */
export function forEachPart(node: Node, position: number, visit: (access: Access) => void): void {
  const place = placeAt(node, position)!
  const base = node.inputs[position]
  if (place.layout.kind === 'scalar' && !hasCount(node)) return visit(scalarAccess(base, place))
  for (const { storage, field } of kindsIn(place.layout)) visit(accessFrom(base, storage, field ?? place.field))
}
