/** Which procedures can be prebuilt, and how one is known again in another program. */
import { allFields } from '../check/declarations/members.js'
import type { ClassType } from '../check/model/classes.js'
import type { Procedure } from '../check/model/program.js'
import type { Type } from '../check/model/types.js'
import type { Checker } from '../check/state.js'
import type { Layout } from '../ir/layout.js'
import { layoutOf } from '../lower/memory/layouts.js'
import type { Lowering } from '../lower/state.js'

const SIMPLE_KINDS = new Set<Type['kind']>(['integer', 'float', 'bool', 'char', 'string', 'void'])
const PLAIN_FORMS = new Set<ClassType['form']>(['declared', 'results', 'optional', 'enum'])

/** Whether its name means the same type in every program, which is so unless the program has declared a part of it. */
export function isOfLibrary(type: Type): boolean {
  if (type.kind === 'array' || type.kind === 'fixed') return isOfLibrary(type.element)
  if (type.kind === 'enum') return type.span.file.library === true
  if (type.kind !== 'class') return SIMPLE_KINDS.has(type.kind)
  const isDeclared = type.form === 'declared' && type.span.file.library === true
  return isDeclared && (type.pattern?.values.every((value) => isOfLibrary(value.type)) ?? true)
}

/** The same for one procedure of the library, or one instance of a pattern, in every program. Others have none. */
export function keyOf({ name, span, role, owner, callable, patternTypes }: Procedure): string | undefined {
  if (!span.file.library || role !== 'plain' || !callable?.declaration || callable.declaration.forwards)
    return undefined
  if ((owner && !isOfLibrary(owner)) || !patternTypes?.every(isOfLibrary)) return undefined
  return `${name}:${span.start}:${span.file.path.slice('lib/'.length, -'.xx'.length)}`
}

export const typesInSignature = ({ result, receiver, parameters }: Procedure): Type[] => [
  result,
  ...(receiver ? [receiver.type] : []),
  ...parameters.map(({ type }) => type),
]

/** These types, and all that their values hold. It also makes the checker resolve the fields, as a body would have. */
export function typesWithin(checker: Checker, types: Type[]): Type[] {
  const found = new Map(types.map((type) => [type.key, type]))
  for (const type of found.values()) {
    if (type.kind === 'array' || type.kind === 'fixed') found.set(type.element.key, type.element)
    if (type.kind === 'class') for (const field of allFields(checker, type)) found.set(field.type.key, field.type)
  }
  return [...found.values()]
}

/**
 * A value is plain if nothing in it can lead to code: it has no pointer, no `proc`, no `release` and no class with
 * overrides. A kind of type that is not listed here is not plain, so a new one costs only speed.
 */
export function isPlain(type: Type): boolean {
  if (type.kind !== 'class') return SIMPLE_KINDS.has(type.kind) || ['array', 'fixed', 'enum'].includes(type.kind)
  return !type.base && type.subclasses.length === 0 && isPlainApartFromKin(type)
}

/** An error has a base, and is otherwise plain. */
export const isPlainApartFromKin = (type: ClassType): boolean =>
  PLAIN_FORMS.has(type.form) && !type.release && type.captures.length === 0

function spell(layout: Layout): string {
  if (layout.kind === 'scalar') return layout.storage
  if (layout.kind === 'array') return `${spell(layout.element)}[${layout.count}]`
  return `{${layout.fields.map((field) => spell(field.layout))}}`
}

/** A program can change a class's layout from outside: deriving from it gives it a class number, for one. */
export const spellLayouts = (lowering: Lowering, types: Type[]): string =>
  types.flatMap((type) => (type.kind === 'class' ? spell(layoutOf(lowering, type)) : [])).join('')
