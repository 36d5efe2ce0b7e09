/** The inputs that a node uses as the start of an address, and the places that it reaches from them. */
import type { Node } from './graph.js'
import { resolve } from './nodes.js'
import { placeOf, within, type Place } from './places.js'

/** Gives nothing for an input that is used as a plain value. */
export function placeAt(node: Node, position: number): Place | undefined {
  switch (node.op) {
    case 'load':
    case 'store':
    case 'addressOf':
    case 'clearMemory':
      return position === 0 ? node.detail : undefined
    case 'copyMemory':
      return position === 0 ? node.detail.to : position === 1 ? node.detail.from : undefined
    case 'unique':
      return position === node.inputs.length - 1 ? node.detail.writeBack : undefined
    default:
      return undefined
  }
}

/** Copies of a node share its detail, so a detail is never changed. */
export function setPlaceAt(node: Node, position: number, place: Place): void {
  if (node.op === 'copyMemory') node.detail = { ...node.detail, [position === 0 ? 'to' : 'from']: place }
  else if (node.op === 'unique') node.detail = { ...node.detail, writeBack: place }
  else node.detail = place
}

/** Whether it copies or clears a row, which runs past the place that it names. */
export function hasCount({ op, inputs }: Node): boolean {
  return (op === 'copyMemory' && inputs.length === 3) || (op === 'clearMemory' && inputs.length === 2)
}

/** Reaches memory from the pointer that an `addressOf` starts from, with a longer path. */
export function foldAddresses(node: Node): void {
  const { inputs } = node
  for (let position = 0; position < inputs.length; position++) {
    const base = inputs[position]
    if (base.op !== 'addressOf' || hasCount(node)) continue
    const place = placeAt(node, position)
    const whole = place && within(base.detail, place)
    if (!whole) continue
    setPlaceAt(node, position, whole)
    inputs[position] = resolve(base.inputs[0])
  }
}

/** The place as a path from the start of the slot or global that `base` is. */
export function placeInObject(base: Node, place: Place): Place | undefined {
  return base.op === 'slot' || base.op === 'global' ? within(placeOf(base.detail.layout), place) : undefined
}

/** Whether the place can be read at any time. */
export function isAlwaysReadable(base: Node, place: Place): boolean {
  if (base.op !== 'parameter') return placeInObject(base, place) !== undefined
  return base.detail.pointsTo !== undefined && within(placeOf(base.detail.pointsTo), place) !== undefined
}
