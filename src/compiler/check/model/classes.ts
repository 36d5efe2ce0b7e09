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
  base?: ClassType
  /** Its base could not be resolved, so a missing member is no news. */
  damaged?: boolean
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

/** How many steps up from `type` its `base` is: 0 for the same type, and nothing if it does not derive from it. */
export function distanceToBase(type: Type, base: Type): number | undefined {
  let distance = 0
  for (let each: Type | undefined = type; each; each = each.kind === 'class' ? each.base : undefined) {
    if (each.key === base.key) return distance
    distance++
  }
  return undefined
}

export const derivesFrom = (type: Type, base: Type): boolean => distanceToBase(type, base) !== undefined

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
