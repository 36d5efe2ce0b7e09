/** Gives the library procedures that were inlined contexts of their own, as if they had been called. */
import type { BytecodeProgram } from '../bytecode/program.js'
import type { Call, Context, ContextTree } from './contexts.js'
import { originOf, type Marks } from './origins.js'
import type { Times } from './stopwatch.js'

export interface Unfolded {
  /** With one more procedure, which has no code, for each that was inlined. */
  program: BytecodeProgram
  tree: ContextTree
  times: Float64Array
}

export function unfoldInlined(program: BytecodeProgram, tree: ContextTree, marks: Marks, measured: Times): Unfolded {
  const procedures = [...program.procedures]
  const calls = new Map<string, Call>()
  const contexts: Context[] = []
  const times: number[] = []
  const add = (context: Omit<Context, 'index' | 'next'>): Context => {
    times.push(0)
    return contexts[contexts.push({ ...context, index: contexts.length, next: new Map() }) - 1]
  }

  /** The context of what was inlined into `caller` at this site of the library, or else `caller` itself. */
  function inside(caller: Context, site: number | undefined): Context {
    if (site === undefined) return caller
    const name = `${program.sites[site].procedure} (inlined)`
    if (!calls.has(name)) {
      const procedure = procedures.push({ ...procedures[0], name, site, start: Infinity }) - 1
      calls.set(name, { procedure, position: -1, map: -1 })
    }
    const call = calls.get(name)!
    if (!caller.next.has(call.procedure))
      caller.next.set(call.procedure, add({ parent: caller, call, repeats: false, calls: 0 }))
    return caller.next.get(call.procedure)!
  }

  const twins: Context[] = []
  for (const context of tree.contexts) {
    const { parent, call, index } = context
    const origin = call.position >= 0 ? originOf(program, call.position) : undefined
    const inlined = origin && !program.sites[origin.site].library ? origin.inlined : undefined
    const twin = add({ ...context, parent: parent && inside(twins[parent.index], inlined) })
    twins.push(twin)
    for (const [mark, time] of measured[index]) times[inside(twin, marks.origins[mark]?.inlined).index] += time
  }
  return { program: { ...program, procedures }, tree: { ...tree, contexts }, times: Float64Array.from(times) }
}
