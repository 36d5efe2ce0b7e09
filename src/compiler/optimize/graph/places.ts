/** Paths into layouts, each made once, so that they compare by identity. */
import { SCALARS, type Layout, type ScalarLayout } from '../../ir/layout.js'

export interface Place {
  root: Layout
  path: readonly number[]
  /** Where the path leads. */
  layout: Layout
  /** The last field that the path passes, as a place one step from its struct. */
  field: Place | undefined
  /**
   * The same memory with leading first fields left out. A pointer to a struct is also one to its first field, so two
   * places at one pointer are the same memory if these are the same.
   */
  canonical: Place
  children: Map<number, Place> | undefined
}

/** What an `element` steps through. */
export interface Row {
  layout: Layout
  inBuffer: boolean
}

const roots = new WeakMap<Layout, { place: Place; fixed: Row; buffer: Row }>()

function createPlace(root: Layout, path: number[], layout: Layout): Place {
  const place: Partial<Place> = { root, path, layout, field: undefined, canonical: undefined, children: undefined }
  place.canonical = place as Place
  return place as Place
}

function entryOf(layout: Layout) {
  let entry = roots.get(layout)
  if (!entry) {
    const place = createPlace(layout, [], layout)
    entry = { place, fixed: { layout, inBuffer: false }, buffer: { layout, inBuffer: true } }
    roots.set(layout, entry)
    if (layout.kind === 'scalar') place.canonical = placeOf(SCALARS[layout.storage])
  }
  return entry
}

export function placeOf(root: Layout, path?: readonly number[]): Place {
  const { place } = entryOf(root)
  return path ? descend(place, path) : place
}

export function rowOf(layout: Layout, inBuffer: boolean): Row {
  return inBuffer ? entryOf(layout).buffer : entryOf(layout).fixed
}

export function descend(from: Place, path: readonly number[]): Place {
  let place = from
  for (let index = 0; index < path.length; index++) place = childOf(place, path[index])
  return place
}

export function childOf(parent: Place, step: number): Place {
  let child = (parent.children ??= new Map<number, Place>()).get(step)
  if (child) return child
  const { layout } = parent
  if (layout.kind === 'scalar') throw new Error('a path leads into a scalar')
  const inner = layout.kind === 'struct' ? layout.fields[step].layout : layout.element
  child = createPlace(parent.root, [...parent.path, step], inner)
  parent.children.set(step, child)
  child.field = layout.kind === 'struct' ? childOf(placeOf(layout), step) : parent.field
  child.canonical = step === 0 && isAtStart(parent) ? placeOf(inner).canonical : childOf(parent.canonical, step)
  return child
}

export function isAtStart(place: Place): boolean {
  return place.canonical.path.length === 0
}

/** Pointers differ in what they usually point to, which does not count. */
export function sameLayout(a: Layout, b: Layout): boolean {
  if (a === b) return true
  if (a.kind === 'array') return b.kind === 'array' && a.count === b.count && sameLayout(a.element, b.element)
  return a.kind === 'scalar' && b.kind === 'scalar' && a.storage === b.storage
}

/** The place that `inner` is when its pointer is the address of `outer`. A cast to a derived class has none. */
export function within(outer: Place, inner: Place): Place | undefined {
  let place = outer
  while (!sameLayout(place.layout, inner.root)) {
    if (place.layout.kind === 'scalar') return undefined
    place = childOf(place, 0)
  }
  return descend(place, inner.path)
}

/** The scalar that a layout is, or is an array of. */
export function scalarOf(layout: Layout): ScalarLayout | undefined {
  let inner = layout
  while (inner.kind === 'array') inner = inner.element
  return inner.kind === 'scalar' ? inner : undefined
}

/** The scalars inside a place, in order, unless they are more than `most`. */
export function leavesOf(place: Place, most: number): Place[] | undefined {
  const leaves: Place[] = []
  const collect = (current: Place): boolean => {
    const { layout } = current
    if (layout.kind === 'scalar') return leaves.push(current) <= most
    const count = layout.kind === 'struct' ? layout.fields.length : layout.count
    for (let step = 0; step < count; step++) if (!collect(childOf(current, step))) return false
    return true
  }
  return collect(place) ? leaves : undefined
}
