/** Facts about types that need no layout. */
import { lineageOf, type ClassType, type Field } from '../../check/model/classes.js'
import type { Variable } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'

/** It lives in memory and travels by address. All else fits a register. */
export const isAggregate = (type: Type): boolean =>
  type.kind === 'class' || type.kind === 'fixed' || (type.kind === 'float' && type.bits === 128)

export const isBuffer = (type: Type): boolean => type.kind === 'string' || type.kind === 'array'

export const fieldsOf = (type: ClassType): Field[] => lineageOf(type).flatMap(({ fields }) => fields ?? [])

export function rootClassOf(type: ClassType): ClassType {
  while (type.base) type = type.base
  return type
}

/** What a box is known by, whichever pointer leads to it. */
export const familyTypeOf = (target: Type): Type => (target.kind === 'class' ? rootClassOf(target) : target)

const measureOf = ({ measured }: ClassType) => (typeof measured === 'object' ? measured : undefined)

export function hasRelease(type: Type): boolean {
  if (type.kind === 'fixed') return hasRelease(type.element)
  return type.kind === 'class' && measureOf(type)?.hasRelease === true
}

/** Copying or ending it takes more than its bits. */
export function isManaged(type: Type): boolean {
  if (type.kind === 'fixed') return isManaged(type.element)
  if (type.kind === 'class') return type.captures.length > 0 || measureOf(type)?.isPlain === false
  return isBuffer(type) || type.kind === 'owner' || type.kind === 'observer' || type.kind === 'proc'
}

/** Makes a test of whether a type, or one that it holds by value or in an array, passes `test`. */
function holding(test: (type: Type) => boolean): (type: Type) => boolean {
  const known = new WeakMap<Type, boolean>()
  const search = (start: Type): boolean => {
    const seen = new Set([start])
    for (const type of seen) {
      if (test(type)) return true
      if (type.kind === 'array' || type.kind === 'fixed') seen.add(type.element)
      if (type.kind === 'class') for (const field of fieldsOf(type)) seen.add(field.type)
    }
    return false
  }
  return (type) => {
    if (!known.has(type)) known.set(type, search(type))
    return known.get(type)!
  }
}

/** Ending it can end an object, so the program can tell when that happens. */
export const endsObjects = holding(
  (type) =>
    type.kind === 'owner' ||
    type.kind === 'proc' ||
    hasRelease(type) ||
    (type.kind === 'class' && type.captures.length > 0),
)

export const holdsPointers = holding(({ kind }) => kind === 'owner' || kind === 'observer')

/** It keeps the value it starts with. */
export const isImmutable = (variable: Variable): boolean =>
  !variable.isReference && !variable.written && !variable.addressTaken && !variable.movable

export function captureModeOf(variable: Variable): 'value' | 'box' | 'reference' {
  if (variable.isReference) return 'reference'
  return isImmutable(variable) && !isAggregate(variable.type) ? 'value' : 'box'
}

/** Something may outlive it that must find it, or learn that it has ended. */
export const isBoxed = (variable: Variable): boolean =>
  variable.addressTaken === true || (variable.captured === true && captureModeOf(variable) === 'box')
