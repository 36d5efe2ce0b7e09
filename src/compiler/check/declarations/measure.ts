/** What a type holds by value: how much, and whether any of it has a `release`. */
import type { Span } from '../../../source/source.js'
import { LIMITS } from '../limits.js'
import { RELEASE, type ClassType, type Field } from '../model/classes.js'
import { ERROR, type Type } from '../model/types.js'
import { heldTypeOf, isOptional } from '../model/variants.js'
import { advice, error } from '../report.js'
import { contextOf, type Checker, type Context } from '../state.js'
import { ownFields } from './members.js'

export interface Measure {
  bytes: number
  hasRelease: boolean
  /** Copying it is copying its bits. */
  isPlain: boolean
}

const plain = (bytes: number): Measure => ({ bytes, hasRelease: false, isPlain: true })

/** Gives nothing for a class that is being measured, which therefore contains itself. */
function tryMeasure(checker: Checker, type: Type): Measure | undefined {
  switch (type.kind) {
    case 'integer':
    case 'float':
      return plain(type.bits / 8)
    case 'bool':
      return plain(1)
    case 'char':
    case 'enum':
      return plain(4)
    case 'fixed': {
      const element = tryMeasure(checker, type.element)
      return element && { ...element, bytes: element.bytes * type.count }
    }
    case 'class':
      // An optional stands in no program's text, so one that contains itself is the mistake of the class that holds it.
      if (isOptional(type)) {
        const held = tryMeasure(checker, heldTypeOf(type))
        return held && { ...held, bytes: held.bytes + 1 }
      }
      return type.measured === 'measuring' ? undefined : (type.measured ?? measureClass(checker, type))
    default:
      return { bytes: 8, hasRelease: false, isPlain: false }
  }
}

function measureClass(checker: Checker, type: ClassType): Measure | undefined {
  const fields = ownFields(checker, type)
  const context = contextOf(checker, type)
  type.measured = 'measuring'
  const base = type.base ? tryMeasure(checker, type.base) : plain(0)
  if (!base) return (type.measured = undefined)
  const total = { ...base }
  if (type.methods.has(RELEASE)) Object.assign(total, { hasRelease: true, isPlain: false })
  // It may capture variables, and which ones is not known until all its methods have been checked.
  if (type.form === 'anonymous') total.isPlain = false
  let largest = base.bytes
  for (const field of fields) {
    const part = tryMeasure(checker, field.type)
    if (part) {
      total.bytes += part.bytes
      total.hasRelease ||= part.hasRelease
      total.isPlain &&= part.isPlain
      largest = Math.max(largest, part.bytes)
    } else {
      const help = advice(`use a pointer, such as '${field.type.name.replace(/\?$/, '')}@'`)
      field.type = ERROR
      error(context, field.span, `'${type.name}' contains itself through its field '${field.name}'`, help)
    }
  }
  if (total.bytes > LIMITS.valueBytes && largest <= LIMITS.valueBytes) reportSize(context, type, type.span)
  return (type.measured = total)
}

/**
 * Resolves the fields of all that the type holds by value, so that no code is checked in the middle of measuring.
 * A field with no written type has none until its value has been checked, and that value may use the class.
 */
function resolveParts(checker: Checker, start: Type): { unsettled?: Field; hasRelease: boolean } {
  let unsettled: Field | undefined
  let hasRelease = false
  const parts = new Set([start])
  for (const type of parts) {
    if (type.kind === 'fixed') parts.add(type.element)
    if (type.kind !== 'class') continue
    hasRelease ||= typeof type.measured === 'object' ? type.measured.hasRelease : type.methods.has(RELEASE)
    if (type.measured) continue
    if (type.base) parts.add(type.base)
    for (const field of ownFields(checker, type)) {
      if (isUnsettled(field)) unsettled = field
      parts.add(field.type)
    }
  }
  return { unsettled, hasRelease }
}

export const isUnsettled = ({ type, initial, syntax }: Field): boolean =>
  type === ERROR && initial?.isBeingChecked === true && !syntax?.declaration.type

export function measure(checker: Checker, type: Type): Measure {
  if (type.kind === 'class' && typeof type.measured === 'object') return type.measured
  const { unsettled, hasRelease } = resolveParts(checker, type)
  return unsettled ? { bytes: 0, hasRelease, isPlain: false } : (tryMeasure(checker, type) ?? plain(0))
}

export function hasRelease(checker: Checker, type: Type): boolean {
  if (type.kind !== 'class' && type.kind !== 'fixed') return false
  if (measure(checker, type).hasRelease) return true
  const { unsettled } = resolveParts(checker, type)
  if (unsettled) {
    // The answer is a guess, so it is tested once the field has its type.
    checker.finalChecks.push(() => {
      if (!hasRelease(checker, type)) return
      const message = `the value of '${unsettled.name}' copies ${type.name}, to which this field gives a 'release'`
      error(contextOf(checker, unsettled.owner), unsettled.span, message, advice('declare it with its type'))
    })
  }
  return false
}

export function checkSize(context: Context, type: Type, span: Span): void {
  if (type.kind !== 'fixed' || measure(context.checker, type.element).bytes > LIMITS.valueBytes) return
  if (measure(context.checker, type).bytes > LIMITS.valueBytes) reportSize(context, type, span)
}

function reportSize(context: Context, type: Type, span: Span): void {
  error(context, span, `${type.name} is too large: the limit for one value is 1 GiB`, advice('use a growable array'))
}
