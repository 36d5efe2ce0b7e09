/**
 * Optionals and enums with data. Each is a class that the compiler makes: a tag that says which member it is, and hidden
 * fields that the members share. An optional has two members, of which the second holds the value.
 */
import type { Span } from '../../../source/source.js'
import type { Callable } from '../state.js'
import type { ClassType, Field } from './classes.js'
import type { Procedure } from './program.js'
import type { Type } from './types.js'

export interface VariantField {
  name: string
  type: Type
  /** Where it is kept. A number may be kept as the bits of another type. */
  storage: Field
}

export interface Variant {
  name: string
  span: Span
  tag: number
  fields: VariantField[]
  /** Makes an enum's member from its fields. */
  maker?: Callable
  /** It is declared with parentheses, and so is called to be made. */
  isCalled?: boolean
}

export interface Variants {
  tag: Field
  members: Variant[]
  /** Takes the tag and every hidden field. */
  init: Procedure
}

export const isOptional = (type: Type | undefined): type is ClassType & { form: 'optional' } =>
  type?.kind === 'class' && type.form === 'optional'

export const isDataEnum = (type: Type | undefined): type is ClassType & { form: 'enum' } =>
  type?.kind === 'class' && type.form === 'enum'

export const hasVariants = (type: Type | undefined): type is ClassType & { form: 'optional' | 'enum' } =>
  isOptional(type) || isDataEnum(type)

/** The field in which an optional keeps its value. */
export const valueFieldOf = (optional: ClassType): Field => optional.variants!.members[1].fields[0].storage

/** The `T` of a `T?`. */
export const heldTypeOf = (optional: ClassType): Type => valueFieldOf(optional).type

/** The class that has the type's methods and static fields. */
export const classOf = (type: Type | undefined): ClassType | undefined =>
  type?.kind === 'class' ? type : type?.kind === 'enum' ? type.companion : undefined
