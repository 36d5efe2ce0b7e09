/** What lowering knows of the whole program while it works. */
import type { Program } from '../check/model/program.js'
import type { ValueType } from '../ir/layout.js'
import type { Module, Procedure, Register, Site } from '../ir/module.js'
import type { Analysis } from './analysis/summaries.js'
import { Builder } from './builder.js'
import type { Watcher } from './watcher.js'

export interface Lowering {
  program: Program
  watcher?: Watcher
  forBoard?: boolean
  analysis: Analysis
  module: Omit<Module, 'entry' | 'bytesType'>
  /** Bodies still to be written. Only what is called is lowered, and a queue keeps that off the stack. */
  pending: (() => void)[]
  memory: Map<string, Map<unknown, unknown>>
  /** How many more instructions the budget allows. */
  room: number
}

/** The one thing of that sort for that key, made on first use. */
export function once<Result>(lowering: Lowering, sort: string, key: unknown, make: () => Result): Result {
  let made = lowering.memory.get(sort)
  if (!made) lowering.memory.set(sort, (made = new Map()))
  if (!made.has(key)) made.set(key, make())
  return made.get(key) as Result
}

export const generatedSite = (procedure: string): Site => ({ path: '(generated)', line: 0, procedure, library: true })

export function declareProcedure(
  lowering: Lowering,
  site: Site,
  parameterTypes: readonly ValueType[],
  result?: ValueType,
): Procedure {
  const parameters = parameterTypes.map((type, id): Register => ({ kind: 'register', id, type }))
  const name = site.procedure
  const procedure = { name, site, parameters, result, slots: [], blocks: [], registerCount: parameters.length }
  lowering.module.procedures.push(procedure)
  return procedure
}

export interface Recipe {
  /**
   * Says what it does. A helper is written once for each purpose and `subject`, so two that do different things must
   * never have the same purpose.
   */
  purpose: string
  subject?: { key: unknown; name: string }
  parameters: readonly ValueType[]
  result?: ValueType
  /** It runs so seldom that a copy in its caller would only be in the way. */
  cold?: boolean
  write: (builder: Builder, parameters: Register[]) => void
}

/** A procedure that lowering writes itself. One with no result returns when `write` is done. */
export function helper(lowering: Lowering, { purpose, subject, parameters, result, cold, write }: Recipe): Procedure {
  return once(lowering, purpose, subject?.key, () => {
    const site = generatedSite(subject ? `${purpose} ${subject.name}` : purpose)
    const procedure = declareProcedure(lowering, site, parameters, result)
    if (cold) procedure.inline = 'never'
    lowering.pending.push(() => {
      const builder = new Builder(lowering, procedure)
      write(builder, procedure.parameters)
      if (!result) builder.leave()
      builder.finish()
    })
    return procedure
  })
}
