/** Optionals and enums with data. An optional crosses as its value or `null`, and an enum as an object with its `kind`. */
import { MAX_DEPTH } from '../bytecode/host-types.js'
import { HEADER, type HostType } from '../bytecode/program.js'
import type { Memory } from './memory.js'

export type VariantsType = Extract<HostType, { kind: 'variants' }>

export const isAbsent = (value: unknown): boolean => value === null || value === undefined

/** The position of the member that a JavaScript value stands for, or -1. */
export function tagOf({ isOptional, members }: VariantsType, value: unknown): number {
  if (isOptional) return isAbsent(value) ? 0 : 1
  return members.findIndex(({ name }) => name === (value as { kind?: unknown } | undefined)?.kind)
}

/** The value of one of that member's fields. */
export const fieldIn = ({ isOptional }: VariantsType, value: unknown, name: string): unknown =>
  isOptional ? value : (value as Record<string, unknown>)[name]

/** A string or an array is never null, even in a field that is not in use, so each is pointed at the `empty` block. */
export function leaveUnused(memory: Memory, index: number, at: number, empty: number, owners: number, depth = 0): void {
  const type = memory.hostTypes[index]
  const { words } = memory.machine
  if (depth > MAX_DEPTH) return
  const inner = (part: number, offset: number): void => leaveUnused(memory, part, at + offset, empty, owners, depth + 1)
  if (type.kind === 'string' || type.kind === 'array') {
    words[at >> 2] = empty
    words[(empty + HEADER.owners) >> 2] += owners
  } else if (type.kind === 'fixed') {
    for (let each = 0; each < type.count; each++) inner(type.element, each * type.elementSize)
  } else if (type.kind === 'object') for (const field of type.fields) inner(field.type, field.offset)
  else if (type.kind === 'variants') {
    // Members share their fields, and each is visited once.
    const fields = new Map(type.members.flatMap(({ fields }) => fields.map((field) => [field.offset, field.type])))
    for (const [offset, part] of fields) inner(part, offset)
  }
}
