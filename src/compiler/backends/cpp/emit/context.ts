/** What is shared while one module is turned into C++. */
import type { Layout } from '../../../ir/layout.js'
import type { Foreign, ForeignParameter, Global, Module, Procedure, StaticBlock, Table } from '../../../ir/module.js'
import type { PrimitiveName } from '../../../ir/primitives.js'
import { callbacksOf, reachableProcedures } from '../../../ir/traverse.js'
import { unfitExterns } from '../errors.js'
import { reshape } from '../reshape/index.js'
import type { Trampoline } from './callbacks.js'
import { LARGE_STACK, planCalls, SMALL_STACK, UNOPTIMISED_SMALL_STACK, type CallPlan } from './calls.js'
import { claimName, newNames, type Names } from './names.js'
import { pointerViews } from './pointers.js'
import { numberSites, type Sites } from './sites.js'
import type { Types } from './types.js'

export interface Settings {
  /** Whether every line must lead a debugger to the right line of the program. */
  debug: boolean
  /** For a board with no operating system. */
  freestanding: boolean
}

export interface Context extends Settings {
  module: Module
  hasCallbacks: boolean
  names: Names
  types: Types
  sites: Sites
  plan: CallPlan
  identifiers: Map<Procedure | Global, string>
  /** For each procedure, by register: the layout that a pointer is declared to point to. */
  views: Map<Procedure, (Layout | undefined)[]>
  // These grow as code is written. Only what they list gets a definition, so the C++ holds nothing unused.
  procedures: Set<Procedure>
  globals: Set<Global>
  literals: Map<StaticBlock, string>
  literalDefinitions: string[]
  tables: Map<Table, string>
  foreigns: Map<Foreign, { name: string; declaration: string }>
  trampolines: Map<ForeignParameter, Trampoline>
  primitives: Set<PrimitiveName>
  trailTable?: string
}

export function newContext(module: Module, { debug, freestanding }: Settings): Context {
  const unfit = unfitExterns(module.foreigns)
  if (unfit) throw unfit
  if (!debug) reshape(module)
  const procedures = [...reachableProcedures(module)]
  const names = newNames()
  const identifiers = new Map<Procedure | Global, string>()
  // Where names collide, the program's own keep theirs.
  for (const procedure of procedures) {
    if (!procedure.site.library) identifiers.set(procedure, claimName(names.declared, procedure.name))
  }
  for (const named of [...module.globals, ...procedures]) {
    if (!identifiers.has(named)) identifiers.set(named, claimName(names.declared, named.name))
  }
  const plan = planCalls(procedures, !freestanding ? LARGE_STACK : debug ? UNOPTIMISED_SMALL_STACK : SMALL_STACK)
  return {
    module,
    debug,
    freestanding,
    names,
    types: { names, structs: new Map(), sizes: plan.sizes },
    sites: numberSites(module, procedures, names),
    plan,
    identifiers,
    views: new Map(procedures.map((procedure) => [procedure, pointerViews(procedure, plan.inTables.has(procedure))])),
    procedures: new Set(),
    globals: new Set(),
    literals: new Map(),
    literalDefinitions: [],
    tables: new Map(),
    foreigns: new Map(),
    trampolines: new Map(),
    hasCallbacks: callbacksOf(module).length > 0,
    primitives: new Set(),
  }
}

/** Also asks for the procedure to be defined. */
export function procedureName(context: Context, procedure: Procedure): string {
  context.procedures.add(procedure)
  return context.identifiers.get(procedure)!
}
