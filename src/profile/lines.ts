/** The time and the copies of a run, by the line of the program that they are owed to. */
import { siteAt, type BytecodeProgram, type Site } from '../bytecode/program.js'
import type { Context } from './contexts.js'
import { lineKeyOf, originOf, type Marks, type Origin } from './origins.js'
import type { Times } from './stopwatch.js'

export interface LineCost {
  site: Site
  /** With the library's work for it, but not that of the program's procedures that it calls. */
  time: number
  /** The part of that which is the library's. */
  library: number
}

export interface Copies {
  count: number
  bytes: number
}

export interface CopyCost extends Copies {
  site: Site
  /** What the line did that made the copy. */
  cause: string
}

/** For each context by its index, the copies that each `copy` instruction has made in it, by position. */
export type CopiesMade = (Map<number, Copies> | undefined)[]

/** The compiler's own procedures, in a user's words. */
const CAUSES: [RegExp, string][] = [
  [/^separate (.*)/, 'changing a shared $1'],
  [/^clone (.*)/, 'copying $1'],
  [/^grow (.*)/, 'growing a full or shared $1'],
  [/^joinStrings$/, 'joining strings'],
  [/^append(String|Bytes)$/, 'building a string'],
]

/** `callee` is what the line called, and `copier` the procedure that made the copy. */
function causeOf(callee: string, copier: string): string {
  const [outer, inner] = [callee, copier].map((name) => CAUSES.reduce((text, cause) => text.replace(...cause), name))
  return outer !== callee || inner === copier ? outer : `${inner}, in ${callee}`
}

/** The line of the program that called the library, and what it called. All that the library then does is charged to it. */
interface Errand {
  site: Site
  callee: string
}

function errandAt({ sites }: BytecodeProgram, { site, inlined }: Origin, otherwise: string): Errand {
  return { site: sites[site], callee: inlined === undefined ? otherwise : sites[inlined].procedure }
}

/** One for each context. */
function errandsOf(program: BytecodeProgram, contexts: Context[]): (Errand | undefined)[] {
  const errands: (Errand | undefined)[] = []
  for (const { parent, call } of contexts) {
    const origin = call.position >= 0 ? originOf(program, call.position) : undefined
    const isWritten = origin && !program.sites[origin.site].library
    errands.push(
      isWritten ? errandAt(program, origin, program.procedures[call.procedure].name) : errands[parent?.index ?? -1],
    )
  }
  return errands
}

function entryIn<Entry>(entries: Map<string, Entry>, key: string, fresh: Entry): Entry {
  return entries.get(key) ?? entries.set(key, fresh).get(key)!
}

export function costsOfLines(program: BytecodeProgram, contexts: Context[], marks: Marks, times: Times): LineCost[] {
  const { sites, procedures } = program
  const errands = errandsOf(program, contexts)
  const lines = new Map<string, LineCost>()
  for (const { index, call } of contexts.slice(1)) {
    const own = sites[procedures[call.procedure].site]
    for (const [mark, time] of times[index]) {
      const origin = marks.origins[mark]
      const site = origin ? sites[origin.site] : own.library ? errands[index]?.site : own
      if (!site) continue
      const cost = entryIn(lines, lineKeyOf(site), { site, time: 0, library: 0 })
      cost.time += time
      if (origin ? origin.inlined !== undefined : own.library) cost.library += time
    }
  }
  return [...lines.values()].sort((one, other) => other.time - one.time)
}

export function costsOfCopies(program: BytecodeProgram, contexts: Context[], made: CopiesMade): CopyCost[] {
  const errands = errandsOf(program, contexts)
  const costs = new Map<string, CopyCost>()
  made.forEach((copies, index) => {
    for (const [position, { count, bytes }] of copies ?? []) {
      const origin = originOf(program, position)
      const errand = program.sites[origin.site].library ? errands[index] : errandAt(program, origin, 'copying a value')
      if (!errand) continue
      const { site, callee } = errand
      const cause = causeOf(callee, program.sites[siteAt(program, position)].procedure)
      const cost = entryIn(costs, `${cause}\n${lineKeyOf(site)}`, { site, cause, count: 0, bytes: 0 })
      cost.count += count
      cost.bytes += bytes
    }
  })
  return [...costs.values()].sort((one, other) => other.bytes - one.bytes)
}
