/** How each type is laid out in memory. */
import { lineageOf, type ClassType, type Field } from '../../check/model/classes.js'
import type { Procedure, Variable } from '../../check/model/program.js'
import { INT, pointerTo, UBYTE, type ProcType, type Type } from '../../check/model/types.js'
import { SCALARS, valueTypeOf, type HeapType, type Layout, type StructLayout, type ValueType } from '../../ir/layout.js'
import type { Address } from '../../ir/module.js'
import { captureModeOf } from '../analysis/survey.js'
import { familyTypeOf, fieldsOf, isAggregate, isBuffer, rootClassOf } from '../analysis/traits.js'
import { inside, layoutOfAddress, pointee, type Builder } from '../builder.js'
import { linksOf, linksOfClosure } from '../cycles/links.js'
import { once, type Lowering } from '../state.js'

/** What a lambda observes to learn whether a reference that it has captured is still good. */
export const TOKEN: Type = { ...INT, key: 'token', name: 'captured reference' }

/** The most lines of the call stack that a thrown error remembers. */
export const TRAIL_LENGTH = 24

const QUAD_LAYOUT: StructLayout = {
  kind: 'struct',
  name: 'quad',
  fields: ['low', 'high'].map((name) => ({ name, layout: SCALARS.i64 })),
}

/** Every closure starts with the selector that picks its procedure. */
export const SELECTOR = SCALARS.i32

/** A value inside an object or a closure. */
export interface Part {
  path: number[]
  type: Type
}

/** The layout of a class or a closure, and where its own things are in it. */
export interface Shape {
  layout: StructLayout
  /** A captured reference is a token, and then its address. */
  positions: Map<Field | Variable | 'madeByNew' | 'trail' | 'state', number>
  captured: Part[]
}

export const elementTypeOf = (type: Type): Type => ('element' in type ? type.element : UBYTE)

export function layoutOf(lowering: Lowering, type: Type): Layout {
  switch (type.kind) {
    case 'integer':
      if (type.bits >= 32) return type.bits === 32 ? SCALARS.i32 : SCALARS.i64
      return SCALARS[`${type.signed ? 'i' : 'u'}${type.bits as 8 | 16}`]
    case 'float':
      return type.bits === 128 ? QUAD_LAYOUT : SCALARS[`f${type.bits}`]
    case 'bool':
      return SCALARS.u8
    case 'char':
    case 'enum':
      return SCALARS.i32
    case 'class':
      return shapeOf(lowering, type).layout
    case 'fixed':
      return once(lowering, 'layout', type.key, () => ({
        kind: 'array',
        element: layoutOf(lowering, type.element),
        count: type.count,
      }))
    default:
      return once(lowering, 'layout', type.key, () => ({
        kind: 'scalar',
        storage: 'ptr',
        // A class may point to itself, so this waits until the class is laid out.
        get pointee() {
          if ('target' in type) return type.target === TOKEN ? undefined : layoutOf(lowering, type.target)
          return isBuffer(type) ? layoutOf(lowering, elementTypeOf(type)) : undefined
        },
      }))
  }
}

/** An aggregate travels as its address. */
export function registerTypeOf(lowering: Lowering, type: Type): ValueType {
  const layout = isAggregate(type) ? undefined : layoutOf(lowering, type)
  return layout?.kind === 'scalar' ? valueTypeOf(layout) : 'ptr'
}

/** Roughly: it counts no padding, and 8 bytes for a pointer. */
export function sizeOf(lowering: Lowering, layout: Layout): number {
  if (layout.kind === 'scalar') return layout.storage === 'ptr' ? 8 : Number(layout.storage.slice(1)) / 8
  if (layout.kind === 'array') return layout.count * sizeOf(lowering, layout.element)
  return once(lowering, 'size', layout, () =>
    layout.fields.reduce((sum, each) => sum + sizeOf(lowering, each.layout), 0),
  )
}

function newShape(name: string): Shape {
  return { layout: { kind: 'struct', name, fields: [] }, positions: new Map(), captured: [] }
}

function addCaptures(lowering: Lowering, { layout: { fields }, positions, captured }: Shape, captures: Variable[]) {
  for (const variable of captures) {
    const mode = captureModeOf(lowering.analysis, variable)
    const name = variable.name || 'captured'
    const type =
      mode === 'value'
        ? variable.type
        : mode === 'box'
          ? pointerTo('owner', variable.type)
          : pointerTo('observer', TOKEN)
    positions.set(variable, fields.length)
    captured.push({ path: [fields.length], type })
    fields.push({ name, layout: layoutOf(lowering, type) })
    if (mode === 'reference') fields.push({ name: `${name}Address`, layout: SCALARS.ptr })
  }
}

/** A base is its derived class's first field, and the root of a hierarchy starts with the run-time class's number. */
export function shapeOf(lowering: Lowering, type: ClassType): Shape {
  const root = rootClassOf(type)
  // All that is known of an object through an interface is what its whole family starts with.
  if (type.isInterface && type !== root) return shapeOf(lowering, root)
  return once(lowering, 'shape', type, () => {
    const shape = newShape(type.name)
    const { fields } = shape.layout
    const add = (name: string, layout: Layout): number => fields.push({ name, layout }) - 1
    if (type !== root) add('base', layoutOf(lowering, type.base ?? root))
    else if (type.subclasses.length > 0) add('classNumber', SCALARS.i32)
    for (const field of type.fields ?? []) shape.positions.set(field, add(field.name, layoutOf(lowering, field.type)))
    if (!type.base && lowering.analysis.ownBoxUsers.has(type))
      shape.positions.set('madeByNew', add('madeByNew', SCALARS.u8))
    if (type === lowering.program.errorClass)
      shape.positions.set('trail', add('trail', { kind: 'array', element: SCALARS.i32, count: 1 + TRAIL_LENGTH }))
    addCaptures(lowering, shape, type.captures)
    if (fields.length === 0) add('unused', SCALARS.u8)
    return shape
  })
}

/** Whether each closure of the procedure needs a box. One with no captures and no state is a constant instead. */
export const isAllocated = ({ captures, generator }: Procedure): boolean =>
  captures.length > 0 || generator !== undefined

export function closureShapeOf(lowering: Lowering, procedure: Procedure): Shape {
  return once(lowering, 'shape', procedure, () => {
    const shape = newShape(procedure.name)
    shape.layout.fields.push({ name: 'selector', layout: SELECTOR })
    const { fields } = shape.layout
    if (procedure.generator) shape.positions.set('state', fields.push({ name: 'state', layout: SCALARS.i32 }) - 1)
    addCaptures(lowering, shape, procedure.captures)
    // Lowering a generator's body adds fields for its locals.
    for (const variable of procedure.generator?.kept ?? [])
      shape.positions.set(variable, fields.push({ name: variable.name, layout: layoutOf(lowering, variable.type) }) - 1)
    return shape
  })
}

export const closuresOf = ({ analysis }: Lowering, type: ProcType): [Procedure, number][] => [
  ...(analysis.closures.get(type.key) ?? []),
]

export function pathToField(lowering: Lowering, type: ClassType, field: Field): number[] {
  const path = []
  for (let each = type; each !== field.owner; each = each.base!) path.push(0)
  return [...path, shapeOf(lowering, field.owner).positions.get(field)!]
}

/** Its fields, the base's first, and then what it has captured. */
export function partsOf(lowering: Lowering, type: ClassType): Part[] {
  const fields = fieldsOf(type).map((field) => ({ path: pathToField(lowering, type, field), type: field.type }))
  return [...fields, ...shapeOf(lowering, type).captured]
}

/** The same object as one of its bases, or as the derived class that it is known to be. */
export function viewAs(builder: Builder, object: Address, type: Type): Address {
  const wanted = layoutOf(builder.lowering, type)
  for (let view = object; ; view = inside(view, 0)) {
    const layout = layoutOfAddress(view)
    if (layout === wanted) return view
    if (layout.kind !== 'struct') return pointee(builder.pointerTo(object), wanted)
  }
}

export function fieldAt(builder: Builder, object: Address, field: Field): Address {
  return inside(viewAs(builder, object, field.owner), shapeOf(builder.lowering, field.owner).positions.get(field)!)
}

/** A field that the program does not see, if objects of the class have it. */
export function hiddenFieldAt(builder: Builder, object: Address, type: Type, name: 'madeByNew' | 'trail') {
  if (type.kind !== 'class') return undefined
  const owner = name === 'trail' ? lineageOf(type)[0] : rootClassOf(type)
  const position = shapeOf(builder.lowering, owner).positions.get(name)
  return position === undefined ? undefined : inside(viewAs(builder, object, owner), position)
}

export function bufferTypeOf(lowering: Lowering, type: Type): HeapType {
  // A string and its bytes can be the same block.
  const [element, name] = [elementTypeOf(type), elementTypeOf(type) === UBYTE ? 'string' : type.name]
  return once(lowering, 'buffer', element.key, () => ({
    kind: 'buffer',
    name,
    layout: layoutOf(lowering, element),
    links: linksOf(lowering, element),
  }))
}

export function boxTypeOf(lowering: Lowering, type: Type): HeapType {
  return once(lowering, 'box', type.key, () => ({
    kind: 'box',
    name: type.name,
    layout: layoutOf(lowering, type),
    links: linksOf(lowering, type),
  }))
}

export function closureTypeOf(lowering: Lowering, procedure: Procedure): HeapType {
  const { layout } = closureShapeOf(lowering, procedure)
  return once(lowering, 'box', procedure, () => ({
    kind: 'box',
    name: procedure.name,
    layout,
    links: linksOfClosure(lowering, procedure),
  }))
}

/** The family of the blocks that values of this type point to. A token may be any box, so it has none. */
export function familyOf(lowering: Lowering, type: Type): Layout | undefined {
  if (isBuffer(type)) return bufferTypeOf(lowering, type).layout
  if ('target' in type && type.target === TOKEN) return undefined
  const { key, name } = 'target' in type ? familyTypeOf(type.target) : type
  const fields = [{ name: 'payload', layout: SCALARS.u8 }]
  return once(lowering, `${type.kind === 'proc' ? 'closure' : 'box'} family`, key, () => ({
    kind: 'struct',
    name,
    fields,
  }))
}
