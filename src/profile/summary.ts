/** From the contexts of a run to what the reports show. All times are milliseconds. */
import { describeCallMap } from '../bytecode/instructions.js'
import { type BytecodeProgram, procedureAt, type Site } from '../bytecode/program.js'
import type { Call, Context, ContextTree } from './contexts.js'
import { originOf } from './origins.js'

export interface Cost {
  /** 0 for a procedure that was inlined. */
  calls: number
  /** In the procedure's own code. */
  self: number
  /** With all that it calls. Time under a recursive call counts once. */
  total: number
}

export interface ProcedureCost extends Cost {
  name: string
  /** Where it is declared. */
  site: Site
}

export interface CallCost extends ProcedureCost {
  /** Where the call is written. */
  site: Site
  /** The call as written, with the slot that each argument goes to. */
  text: string
}

/** A procedure under one chain of callers. */
export interface Frame extends ProcedureCost {
  children: Frame[]
}

export interface Profile extends Pick<Cost, 'calls' | 'total'> {
  procedures: ProcedureCost[]
  callSites: CallCost[]
  /** A frame comes before its children, and the first is the program's entry. */
  frames: Frame[]
  /** Whether the totals are estimates, because the program made calls in too many ways to tell them all apart. */
  approximate: boolean
}

function totalsOf(contexts: readonly Context[], times: Float64Array): Float64Array {
  const totals = times.slice(0, contexts.length)
  for (let index = contexts.length - 1; index > 0; index--) totals[contexts[index].parent!.index] += totals[index]
  return totals
}

/** Adds up the contexts that have the same key. */
function costsBy<Key>(contexts: Context[], times: Float64Array, keyOf: (call: Call) => Key): Map<Key, Cost> {
  const totals = totalsOf(contexts, times)
  const costs = new Map<Key, Cost>()
  for (const { index, parent, call, calls } of contexts.slice(1)) {
    const key = keyOf(call)
    const cost = costs.get(key) ?? { calls: 0, self: 0, total: 0 }
    costs.set(key, cost)
    cost.calls += calls
    cost.self += times[index]
    let outer = parent
    while (outer && keyOf(outer.call) !== key) outer = outer.parent
    if (!outer) cost.total += totals[index]
  }
  return costs
}

function procedureNamed(program: BytecodeProgram, procedure: number): Pick<ProcedureCost, 'name' | 'site'> {
  const { name, site } = program.procedures[procedure]
  return { name: procedure === program.entry ? '(top level)' : name, site: program.sites[site] }
}

function callText({ callMaps }: BytecodeProgram, name: string, map: number): string {
  return map < 0 ? name : `${name}(${describeCallMap(callMaps[map])})`
}

/** A call in library code that was inlined belongs to the program's own call of the library. */
function asWritten(program: BytecodeProgram, { procedure, position, map }: Call): Pick<CallCost, 'site' | 'text'> {
  const { sites, procedures } = program
  const { name } = procedures[procedure]
  const { site: at, inlined: inner } = originOf(program, position)
  const inlined = inner === undefined ? undefined : sites[inner].procedure
  if (inlined === undefined) return { site: sites[at], text: callText(program, name, map) }
  const { inlinedCalls } = procedures[procedureAt(program, position)]
  const written = inlinedCalls.find(({ site, callee }) => site === at && callee === inlined)
  return { site: sites[at], text: `${name}, for ${callText(program, inlined, written?.map ?? -1)}` }
}

/** Contexts that differ only in where a caller made the call are one frame, and so is a procedure that calls itself. */
function framesOf(program: BytecodeProgram, contexts: Context[], times: Float64Array): Frame[] {
  const totals = totalsOf(contexts, times)
  const frames = new Map<string, Frame & { key: number }>()
  const frameOf = new Map<Context | undefined, Frame & { key: number }>()
  for (const context of contexts.slice(1)) {
    const { procedure } = context.call
    const above = frameOf.get(context.parent)
    let frame = context.parent!.call.procedure === procedure ? above : frames.get(`${above?.key} ${procedure}`)
    if (!frame) {
      frame = { ...procedureNamed(program, procedure), calls: 0, self: 0, total: 0, children: [], key: frames.size }
      frames.set(`${above?.key} ${procedure}`, frame)
      above?.children.push(frame)
    }
    frameOf.set(context, frame)
    frame.calls += context.calls
    frame.self += times[context.index]
    if (frame !== above) frame.total += totals[context.index]
  }
  return [...frames.values()]
}

export function summarise(program: BytecodeProgram, { contexts, crowded }: ContextTree, times: Float64Array): Profile {
  const procedures = Array.from(
    costsBy(contexts, times, ({ procedure }) => procedure),
    ([procedure, cost]) => ({ ...procedureNamed(program, procedure), ...cost }),
  )
  const callSites = [...costsBy(contexts, times, (call) => call)]
    .filter(([{ position }]) => position >= 0)
    .map(([call, cost]) => ({ ...procedureNamed(program, call.procedure), ...cost, ...asWritten(program, call) }))
  return {
    calls: callSites.reduce((sum, { calls }) => sum + calls, 0),
    total: procedures.reduce((sum, { self }) => sum + self, 0),
    procedures: procedures.sort((one, other) => other.self - one.self || other.calls - one.calls),
    callSites: callSites.sort((one, other) => other.total - one.total || other.calls - one.calls),
    frames: framesOf(program, contexts, times),
    approximate: crowded,
  }
}
