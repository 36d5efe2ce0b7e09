/**
 * Which externs a host may leave out. One that passes only values has no use for the procedures that take or give
 * handles, so it need not supply what only they reach.
 */
import { isHandle } from '../check/declarations/crossing.js'
import type { Program } from '../check/model/program.js'
import { isSequence, type Type } from '../check/model/types.js'
import type { Module } from '../ir/module.js'
import { fieldsOf } from './analysis/traits.js'

function holdsHandle(root: Type): boolean {
  const types = new Set([root])
  // The loop also meets the types that it adds.
  for (const type of types) {
    if (isHandle(type)) return true
    if (isSequence(type)) types.add(type.element)
    if (type.kind === 'class') for (const field of fieldsOf(type)) types.add(field.type)
  }
  return false
}

/** Only lowering knows which overrides and `release`s can run, so this lowers the program again without the handles. */
export function markOptionalExterns(
  program: Program,
  { foreigns }: Pick<Module, 'foreigns'>,
  lower: (program: Program) => Module,
): void {
  const { exports } = program
  if (!exports || foreigns.length === 0) return
  const procedures = exports.procedures.filter(({ frame }) => !holdsHandle(frame))
  if (procedures.length === exports.procedures.length) return
  const needed = new Set(lower({ ...program, exports: { ...exports, procedures } }).foreigns.map(({ name }) => name))
  for (const foreign of foreigns) if (!needed.has(foreign.name)) foreign.isOptional = true
}
