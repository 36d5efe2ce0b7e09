/**
 * The shapes of memory. They hold no offsets, because the size of a pointer belongs to the back end. Layouts are
 * compared by identity.
 *
 * Aliasing: memory is only ever read and written through the scalar layout it was declared with, so accesses of
 * different scalar layouts never overlap, nor do two different fields, nor a block's header and anything else.
 * A pointer to a struct may be used as a pointer to its first field, and back: that is how base classes work.
 */

/** Booleans (0 or 1), characters, enums and integers up to 32 bits are `i32` in a register, already extended. */
export type ValueType = 'i32' | 'i64' | 'f32' | 'f64' | 'ptr'

export const isFloat = (type: ValueType | undefined): boolean => type === 'f32' || type === 'f64'

export type Storage = 'i8' | 'u8' | 'i16' | 'u16' | ValueType

export interface ScalarLayout {
  kind: 'scalar'
  storage: Storage
  /** For a pointer, what it usually points to. It only makes generated code readable, and may be cyclic. */
  pointee?: Layout
}

/** Has at least one field. */
export interface StructLayout {
  kind: 'struct'
  /** Not unique, and any text. So are the names of fields. */
  name: string
  fields: { name: string; layout: Layout }[]
}

/** `count` is at least 1. */
export interface ArrayLayout {
  kind: 'array'
  element: Layout
  count: number
}

export type Layout = ScalarLayout | StructLayout | ArrayLayout

/**
 * A kind of heap block. A pointer to a block points at its payload, and a header of four 32-bit words precedes it:
 *
 * | block  | -16    | -12       | -8       | -4                 | payload             |
 * |--------|--------|-----------|----------|--------------------|---------------------|
 * | box    | owners | observers | state    | the back end's own | one `layout`        |
 * | buffer | owners | length    | capacity | the back end's own | `capacity` × layout |
 *
 * A buffer (a string, a growable array) is never null. Its `owners` is 1 when it may be written, more when it is
 * shared, and 0 or less while it is pinned by a reference into it. A box has ended when its `owners` is 0.
 */
export interface HeapType {
  kind: 'box' | 'buffer'
  /** The XieXie type, as a leak report shows it. */
  name: string
  layout: Layout
  links?: Link[]
}

/** An owning pointer in a box, or in each element of a buffer, that could close a cycle. A leak report follows these. */
export interface Link {
  /** Empty if it is no field of the program's. */
  name: string
  /** To the first of them, where fixed arrays on the way make `repeats`. */
  path: number[]
  repeats: { count: number; element: Layout }[]
  /** A generator's local owns something only while the state at `path` is one of these pauses. */
  when?: { path: number[]; values: number[] }
}

export type HeaderField = 'owners' | 'observers' | 'state' | 'length' | 'capacity'

const scalar = (storage: Storage): ScalarLayout => ({ kind: 'scalar', storage })

export const SCALARS: Readonly<Record<Storage, ScalarLayout>> = {
  i8: scalar('i8'),
  u8: scalar('u8'),
  i16: scalar('i16'),
  u16: scalar('u16'),
  i32: scalar('i32'),
  i64: scalar('i64'),
  f32: scalar('f32'),
  f64: scalar('f64'),
  ptr: scalar('ptr'),
}

export function valueTypeOf({ storage }: ScalarLayout): ValueType {
  return storage === 'i8' || storage === 'u8' || storage === 'i16' || storage === 'u16' ? 'i32' : storage
}

/** The layout that `path` leads to. */
export function layoutAt(root: Layout, path: readonly number[]): Layout {
  let layout = root
  for (const step of path) {
    if (layout.kind === 'scalar') throw new Error('a path leads into a scalar')
    layout = layout.kind === 'struct' ? layout.fields[step].layout : layout.element
  }
  return layout
}
