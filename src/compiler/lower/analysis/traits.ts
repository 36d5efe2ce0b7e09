/** Facts about types that need no layout. */
import { lineageOf, RELEASE, type ClassType, type Field } from '../../check/model/classes.js'
import type { Parameter } from '../../check/model/program.js'
import type { ProcParameter, Type } from '../../check/model/types.js'
import { rootClassOf } from './families.js'

/** Whether a value of the type lives in memory and is passed by address. Any other fits a register. */
export const isAggregate = (type: Type): boolean =>
  type.kind === 'class' || type.kind === 'fixed' || (type.kind === 'float' && type.bits === 128)

export const isBuffer = (type: Type): boolean => type.kind === 'string' || type.kind === 'array'

export const fieldsOf = (type: ClassType): Field[] => lineageOf(type).flatMap(({ fields }) => fields ?? [])

export { rootClassOf }

/** What a box is known by, whichever pointer leads to it. */
export const familyTypeOf = (target: Type): Type => (target.kind === 'class' ? rootClassOf(target) : target)

/** Makes a test of whether a type, or one that it holds by value, passes `test`. With `inArrays`, elements count too. */
function holding(inArrays: boolean, test: (type: Type) => boolean): (type: Type) => boolean {
  const known = new WeakMap<Type, boolean>()
  const search = (start: Type): boolean => {
    const seen = new Set([start])
    for (const type of seen) {
      if (known.get(type) ?? test(type)) return true
      if (known.has(type)) continue
      if (type.kind === 'fixed' || (type.kind === 'array' && inArrays)) seen.add(type.element)
      if (type.kind === 'class') for (const field of fieldsOf(type)) seen.add(field.type)
    }
    for (const type of seen) known.set(type, false)
    return false
  }
  return (type) => {
    if (type.kind !== 'class' && type.kind !== 'fixed' && type.kind !== 'array') return test(type)
    if (!known.has(type)) known.set(type, search(type))
    return known.get(type)!
  }
}

const declaresRelease = (type: Type): boolean =>
  type.kind === 'class' && lineageOf(type).some(({ methods }) => methods.has(RELEASE))

const ownsObjects = (type: Type): boolean =>
  type.kind === 'owner' ||
  type.kind === 'proc' ||
  (type.kind === 'class' && (type.captures.length > 0 || declaresRelease(type)))

export const hasRelease = holding(false, declaresRelease)

/** Whether copying or ending a value takes more than its bits: it has counts to keep, or a `release` to run. */
export const isManaged = holding(false, (type) => isBuffer(type) || type.kind === 'observer' || ownsObjects(type))

/** Whether ending a value can end an object, in which case the program can tell when that happens. */
export const endsObjects = holding(true, ownsObjects)

export const holdsBuffers = holding(false, isBuffer)

export const holdsPointers = holding(true, ({ kind }) => kind === 'owner' || kind === 'observer')

/** One that `isOwned` belongs to the second form of a procedure, which takes its argument over. */
export type PassingForm = ProcParameter & Pick<Parameter, 'borrows'> & { isOwned?: boolean }

/** A value with a `release` cannot be copied, so it is moved into the callee. */
export const isHandedOver = ({ type, isReference, borrows, isOwned = false }: PassingForm): boolean =>
  isOwned || (!isReference && !borrows && hasRelease(type))
