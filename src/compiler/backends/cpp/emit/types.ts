/** C++ types for the IR's layouts. */
import type { Layout, ScalarLayout, Storage, StructLayout, ValueType } from '../../../ir/layout.js'
import { claimInnerName, claimName, innerScope, type Names } from './names.js'
import { commentText } from './text.js'

export const VALUE_TYPES: Record<ValueType, string> = {
  i32: 'int',
  i64: 'i64',
  f32: 'float',
  f64: 'double',
  ptr: 'void*',
}

const STORAGE_TYPES: Record<Storage, string> = {
  ...VALUE_TYPES,
  i8: 'xx::Byte',
  u8: 'xx::UByte',
  i16: 'short',
  u16: 'xx::UShort',
}

const STORAGE_SIZES: Record<Storage, number> = { i8: 1, u8: 1, i16: 2, u16: 2, i32: 4, f32: 4, i64: 8, f64: 8, ptr: 8 }

export interface Types {
  names: Names
  structs: Map<StructLayout, { name: string; fields?: string[] }>
  sizes: Map<StructLayout, number>
}

export function typeName(types: Types, layout: Layout): string {
  switch (layout.kind) {
    case 'scalar': {
      const target = targetName(types, layout)
      return target === 'void' ? STORAGE_TYPES[layout.storage] : `xx::Pointer<${target}>`
    }
    case 'struct':
      return structOf(types, layout).name
    case 'array':
      return `xx::Array<${typeName(types, layout.element)}, ${layout.count}>`
  }
}

/** What a stored pointer is declared to point to. Only a type that cannot lead back to the pointer is spelt out. */
export function targetName(types: Types, { pointee }: ScalarLayout): string {
  if (!pointee || pointee.kind === 'array' || (pointee.kind === 'scalar' && pointee.storage === 'ptr')) return 'void'
  return typeName(types, pointee)
}

export function declaration(types: Types, layout: Layout, name: string): string {
  let suffix = ''
  for (; layout.kind === 'array'; layout = layout.element) suffix += `[${layout.count}]`
  return `${typeName(types, layout)} ${name}${suffix}`
}

function structOf(types: Types, layout: StructLayout): { name: string; fields?: string[] } {
  let struct = types.structs.get(layout)
  if (!struct) types.structs.set(layout, (struct = { name: claimName(types.names.generated, layout.name) }))
  return struct
}

function fieldNames(types: Types, layout: StructLayout): string[] {
  const struct = structOf(types, layout)
  if (!struct.fields) {
    const scope = innerScope(types.names)
    struct.fields = layout.fields.map(({ name }) => claimInnerName(types.names, scope, name))
  }
  return struct.fields
}

/** The member accesses and indices that follow `path`, such as `.corners[2].x`. */
export function pathText(types: Types, layout: Layout, path: readonly number[]): string {
  let text = ''
  for (const step of path) {
    if (layout.kind === 'struct') {
      text += `.${fieldNames(types, layout)[step]}`
      layout = layout.fields[step].layout
    } else if (layout.kind === 'array') {
      text += `[${step}]`
      layout = layout.element
    }
  }
  return text
}

/** Calls `visit` once for each struct that `root` holds by value and is not `done`, the parts before the whole. */
function walkStructs(root: Layout, done: (layout: StructLayout) => boolean, visit: (layout: StructLayout) => void) {
  const pending: { layout: StructLayout; next: number }[] = []
  const meet = (layout: Layout) => {
    while (layout.kind === 'array') layout = layout.element
    if (layout.kind === 'struct' && !done(layout)) pending.push({ layout, next: 0 })
  }
  meet(root)
  for (let top = pending.at(-1); top; top = pending.at(-1)) {
    if (top.next < top.layout.fields.length) meet(top.layout.fields[top.next++].layout)
    else visit(pending.pop()!.layout)
  }
}

/** Declares and defines every struct that has been named, and those that they name. */
export function structDefinitions(types: Types): string[] {
  const definitions = new Map<StructLayout, string>()
  const define = (layout: StructLayout) => {
    const { name } = structOf(types, layout)
    const names = fieldNames(types, layout)
    const fields = layout.fields.map((field, index) => `  ${declaration(types, field.layout, names[index])};\n`)
    const heading = name === layout.name ? '' : `// ${commentText(layout.name)}\n`
    definitions.set(layout, `${heading}struct ${name} {\n${fields.join('')}};\n`)
  }
  for (const layout of types.structs.keys()) walkStructs(layout, (struct) => definitions.has(struct), define)
  if (definitions.size === 0) return []
  return [Array.from(types.structs.values(), ({ name }) => `struct ${name};\n`).join(''), ...definitions.values()]
}

/** No less than the size of the layout on any target. `known` remembers structs between calls. */
export function largestSize(layout: Layout, known: Map<StructLayout, number>): number {
  const sizeOf = (part: Layout): number => {
    if (part.kind === 'scalar') return STORAGE_SIZES[part.storage]
    return part.kind === 'array' ? part.count * sizeOf(part.element) : known.get(part)!
  }
  const measure = (struct: StructLayout) => {
    known.set(
      struct,
      struct.fields.reduce((sum, field) => sum + Math.ceil(sizeOf(field.layout) / 8) * 8, 0),
    )
  }
  walkStructs(layout, (struct) => known.has(struct), measure)
  return sizeOf(layout)
}
