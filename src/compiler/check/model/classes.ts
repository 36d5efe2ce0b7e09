/** Classes, and the named results that share their form. */
import type { Span } from '../../../source/source.js'
import type { EnumDeclaration, Variables, Visibility } from '../../syntax/tree.js'
import type { Measure } from '../declarations/measure.js'
import type { Callable, ClassTemplate, Instantiation, PatternValue, Scope, VariableSymbol } from '../state.js'
import type { Expression, Procedure, Variable } from './program.js'
import type { EnumType, Type } from './types.js'
import type { Variants } from './variants.js'

/** No member can have these names, and so one may be called `init` or `release`. */
export const INIT = '(init)'
export const RELEASE = '(release)'

export interface FieldSyntax {
  declaration: Variables
  declarator: Variables['declarators'][number]
}

export interface Field {
  name: string
  span: Span
  type: Type
  owner: ClassType
  visibility: Visibility
  isConst: boolean
  documentation?: string
  syntax?: FieldSyntax
  /** How it starts, once something constructs the class. */
  initial?: Initial
}

/** A default or an initial value: a procedure that computes it, and the value itself where it is a constant. */
export interface Initial {
  procedure: Procedure
  constant?: Expression
  /** Checks it. Cleared once it has run. */
  check?: () => void
  isBeingChecked?: boolean
}

export interface ClassType {
  kind: 'class'
  key: string
  name: string
  span: Span
  documentation?: string
  /** `results` is the type of named results. A `companion` has the methods of a plain enum, and no objects. */
  form: 'declared' | 'anonymous' | 'results' | 'optional' | 'enum' | 'companion' | 'extern'
  /** The members of an optional or an enum with data, once its fields are resolved. */
  variants?: Variants
  enumDeclaration?: EnumDeclaration
  companionOf?: EnumType
  /** The scope of its members. */
  scope: Scope
  instantiation?: Instantiation
  pattern?: { template: ClassTemplate; values: PatternValue[] }
  isInterface?: boolean
  /** The class that it derives from. An interface has none. */
  base?: ClassType
  /** Those that it names itself. */
  interfaces: ClassType[]
  /** Its base could not be resolved, so a missing member is no news. */
  damaged?: boolean
  /** All that name it after their `:`. For an interface, those are classes and other interfaces. */
  subclasses: ClassType[]
  /** Its own fields, in order, once `ownFields` has resolved them all. */
  fields?: Field[]
  fieldEntries: Map<string, { syntax?: FieldSyntax; field?: Field }>
  statics: Map<string, VariableSymbol>
  /** Its own methods, and its `init`s and `release` under `INIT` and `RELEASE`. */
  methods: Map<string, Callable[]>
  /** The `init` of a class that declares none. */
  fieldsInit?: Callable
  release?: Procedure
  /** Of a map or a set whose keys hold pointers: finds its keys again after `copy` has changed those. */
  rehash?: Procedure
  /** Of a map whose values `get` or `find` may hand over: gives a key's slot, or -1. */
  slotIfAny?: Procedure
  overridesLinked?: boolean
  /** An anonymous class's variables from around it, and the procedure it is written in. */
  captures: Variable[]
  enclosing?: Procedure
  /** Filled in by `measure`. */
  measured?: Measure | 'measuring'
}

/** The class and its bases, the root first. */
export function lineageOf(type: ClassType): ClassType[] {
  const lineage = []
  for (let each: ClassType | undefined = type; each; each = each.base) lineage.push(each)
  return lineage.reverse()
}

export const isInterface = (type: Type): type is ClassType & { isInterface: true } =>
  type.kind === 'class' && type.isInterface === true

export const supertypesOf = ({ base, interfaces }: ClassType): ClassType[] =>
  base ? [base, ...interfaces] : interfaces

/** The type and all that it derives from: its bases, the nearest first, and then the interfaces. */
export function ancestorsOf(type: ClassType): ClassType[] {
  if (!type.base && type.interfaces.length === 0) return [type]
  const ancestors = new Set(lineageOf(type).reverse())
  for (const { interfaces } of ancestors) for (const each of interfaces) ancestors.add(each)
  return [...ancestors]
}

/** The classes just below a type, with the interfaces in between passed over. */
export function classesBelow(type: ClassType): ClassType[] {
  const below = new Set(type.subclasses)
  for (const each of below) if (each.isInterface) for (const next of each.subclasses) below.add(next)
  return [...below].filter((each) => !each.isInterface)
}

/** The fewest steps up from `type` to `base`: 0 for the same type, and nothing if it does not derive from it. */
export function distanceToBase(type: Type, base: Type): number | undefined {
  if (type.key === base.key) return 0
  if (type.kind !== 'class' || base.kind !== 'class' || base.subclasses.length === 0) return undefined
  const distances = new Map([[type, 0]])
  for (const [each, distance] of distances) {
    if (each.key === base.key) return distance
    for (const next of supertypesOf(each)) if (!distances.has(next)) distances.set(next, distance + 1)
  }
  return undefined
}

export const derivesFrom = (type: Type, base: Type): boolean => distanceToBase(type, base) !== undefined

/** Whether one object could be of both types. Any class may have a subclass that implements an interface. */
export function mayBeBoth(first: Type, second: Type): boolean {
  if (derivesFrom(first, second) || derivesFrom(second, first)) return true
  const canDerive = (type: Type): boolean => type.kind === 'class' && ['declared', 'anonymous'].includes(type.form)
  return (isInterface(first) && canDerive(second)) || (isInterface(second) && canDerive(first))
}

/** It is a class, or points to one, whose base is in error: what it converts to cannot be told. */
export const hasUnknownBase = (type: Type): boolean =>
  'target' in type ? hasUnknownBase(type.target) : type.kind === 'class' && type.damaged === true

/** The library class that `type` is an instance of, such as `Map`. */
export function libraryPatternOf(type: Type): string | undefined {
  return type.kind === 'class' && type.span.file.library ? type.pattern?.template.declaration.name.text : undefined
}

export function patternTypesOf(type: ClassType): Type[] {
  return type.pattern?.values.map(({ type }) => type) ?? []
}

/** The library's map or set that `type` is, or derives from. */
export function collectionOf(type: Type): ClassType | undefined {
  const root = type.kind === 'class' ? lineageOf(type)[0] : undefined
  const name = root && libraryPatternOf(root)
  return name === 'Map' || name === 'Set' ? root : undefined
}
