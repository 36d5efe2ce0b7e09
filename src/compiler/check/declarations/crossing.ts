/** Which values can pass between a program and its host. */
import { variantsOf } from '../data/enums.js'
import { lineageOf, type ClassType } from '../model/classes.js'
import type { Procedure } from '../model/program.js'
import { ERROR, isOpaque, VOID, type Type } from '../model/types.js'
import { hasVariants } from '../model/variants.js'
import type { Checker } from '../state.js'
import { measure } from './measure.js'
import { allFields } from './members.js'

/** Numbers, characters, strings, enums and handles cross, and arrays, optionals and objects that hold only those. */
export function canCross(checker: Checker, type: Type, known = new Map<Type, boolean>()): boolean {
  switch (type.kind) {
    case 'array':
    case 'fixed':
      return canCross(checker, type.element, known)
    case 'class': {
      if (known.has(type)) return known.get(type)!
      if (hasVariants(type)) return variantsCanCross(checker, type, known)
      // A class that is met again on the way holds itself, and cannot cross.
      known.set(type, false)
      if (type.isInterface) return false
      if ((type.span.file.library && type.form !== 'results') || measure(checker, type).hasRelease) return false
      const crosses = allFields(checker, type).every((field) => canCross(checker, field.type, known))
      known.set(type, crosses)
      return crosses
    }
    case 'float':
      return type.bits < 128
    default:
      return type === ERROR || isHandle(type) || ['integer', 'bool', 'char', 'string', 'enum'].includes(type.kind)
  }
}

/** An enum may hold itself through an array. A host tells its members apart by `kind`, so no field can have that name. */
function variantsCanCross(checker: Checker, type: ClassType, known: Map<Type, boolean>): boolean {
  known.set(type, true)
  const crosses = variantsOf(checker, type).members.every(({ fields }) =>
    fields.every((field) => field.name !== 'kind' && canCross(checker, field.type, known)),
  )
  known.set(type, crosses)
  return crosses
}

/** A host gets a handle to one of these, where it gets a copy of any other value. */
export const isHandle = (type: Type): boolean => type.kind === 'owner' || type.kind === 'proc'

/** Two `proc` types that differ only in their labels are one type, but their handles are called differently. */
export const handleKeyOf = (type: Type): string =>
  type.kind === 'proc' ? `${type.key} ${type.parameters.map(({ label }) => label).join()}` : type.key

/** Values are copied, so a change through a reference would be lost. */
const canPass = (checker: Checker, { type, isReference, isConst }: Procedure['parameters'][number]): boolean =>
  (!isReference || isConst) && canCross(checker, type)

/** Whether C can write it: it holds no block, so any bytes are some value. Its fields must have been resolved. */
export function isMadeOfNumbers(type: Type): boolean {
  if (type.kind === 'fixed') return isMadeOfNumbers(type.element)
  if (type.kind === 'float') return type.bits < 128
  if (type.kind !== 'class') return type === ERROR || ['integer', 'bool', 'char', 'enum'].includes(type.kind)
  const fields = lineageOf(type).flatMap((each) => each.fields ?? [])
  const isOrdinary = type.form === 'declared' || type.form === 'results'
  return isOrdinary && !type.release && fields.length > 0 && fields.every((field) => isMadeOfNumbers(field.type))
}

/** C can also write through a reference. */
export function canPassToExtern(checker: Checker, parameter: Procedure['parameters'][number]): boolean {
  const { type } = parameter
  if (canPass(checker, parameter)) return true
  return canCross(checker, type) && (isOpaque(type) || isMadeOfNumbers(type.kind === 'array' ? type.element : type))
}

export const canGive = (checker: Checker, result: Type): boolean => result === VOID || canCross(checker, result)

export const canBeCalled = (checker: Checker, { parameters, result }: Procedure): boolean =>
  parameters.every((parameter) => canPass(checker, parameter)) && canGive(checker, result)
