/**
 * The optimiser's entry point. Procedures are taken callees first, so that what is inlined is already small and the
 * effects of what is called are known. Loops come last, and only in the procedures that are still called.
 */
import type { Module, Procedure } from '../ir/module.js'
import { forEachCallee, rootsOf, targetOf } from '../ir/traverse.js'
import { chooseCalls, forgetShape } from './calls/choose.js'
import { devirtualize } from './calls/devirtualize.js'
import { inlineCalls } from './calls/inline.js'
import { isProcedure, surveyModule, type Callable, type Profile } from './calls/call-graph.js'
import type { Context, OptimizeOptions } from './context.js'
import { rejoinCopies } from './emit/copies.js'
import { emitProcedure } from './emit/index.js'
import { spreadReturns } from './emit/returns.js'
import { sizeOf } from './graph/blocks.js'
import { buildGraph } from './graph/build.js'
import type { Graph } from './graph/graph.js'
import { createPool, objectNode } from './graph/nodes.js'
import { guardLoops } from './loops/guard.js'
import { hoistInvariants } from './loops/hoist.js'
import { peelLoop } from './loops/peel.js'
import { rotateLoops } from './loops/rotate.js'
import { unrollLoops } from './loops/unroll.js'
import { borrowCursors } from './memory/loop-cursors.js'
import { removeDeadBlocks } from './memory/dead-blocks.js'
import { removeDeadStores } from './memory/dead-stores.js'
import { summarize, summaryOfExternal } from './memory/changes.js'
import { callEndsOfBoxes } from './memory/last-release.js'
import { removeCounts, summarizeRecursion } from './memory/ownership.js'
import { promotePrivateBoxes } from './memory/private-boxes.js'
import { promoteSlots } from './memory/promote.js'
import { simplify } from './simplify/index.js'
import { threadJumps } from './thread.js'

export type { OptimizeOptions }

/** Each round may turn calls through tables into direct ones, which the next can inline. */
const MOST_ROUNDS = 3
/** Each round of inlining a small procedure into itself divides the number of calls that it makes. */
const ROUNDS_INTO_RECURSION = 2
const MOST_PEELED = 6
const UNROLLED_LEVELS = 2
const MOST_LIVENESS_STEPS = 3_000_000

/** Rewrites the module in place into one that means the same. Gives what it has learnt of each call's effects. */
export function optimize(module: Module, options: OptimizeOptions): Context['summaries'] {
  const survey = surveyModule(module, options.everything ?? false)
  const context: Context = {
    options,
    survey,
    pool: createPool(),
    pendingError: module.pendingError,
    allowance: module.allowance ?? Infinity,
    graphs: new Map(),
    summaries: new Map(),
  }
  for (const global of survey.exposed) objectNode(context.pool, global).exposed = true
  for (const group of survey.groups)
    if (group.some(({ wanted, studied }) => wanted || studied)) optimizeGroup(group, context)

  const reached = new Set<Callable>(rootsOf(module))
  const reach = (callee: Callable) => void reached.add(callee)
  for (const callable of reached) {
    const graph = isProcedure(callable) && !callable.external ? context.graphs.get(callable) : undefined
    if (!graph) {
      for (const { callee } of survey.profiles.get(callable)!.calls) reach(callee.callable)
      continue
    }
    finish(graph, context)
    for (const { instructions } of graph.procedure.blocks) {
      for (const instruction of instructions) {
        if (instruction.op === 'callTable') reach(instruction.table)
        else forEachCallee(instruction, reach)
      }
    }
  }
  module.procedures = module.procedures.filter((procedure) => reached.has(procedure))
  return context.summaries
}

function optimizeGroup(group: Profile[], context: Context): void {
  const { callable: first } = group[0]
  const returns = (callee: Procedure) => context.survey.profiles.get(callee)!.returns
  if (isProcedure(first) && first.external) return takePrebuilt(group, context, returns)
  const graphs = new Map<Callable, Graph>()
  for (const { callable, wanted, size } of group) {
    if (!isProcedure(callable) || size > context.allowance || isHuge(callable)) continue
    const graph = buildGraph(callable, context.pool, returns)
    if (!graph) continue
    // A graph that is only studied is dropped with its group.
    if (wanted) context.allowance -= size
    graphs.set(callable, graph)
    if (!wanted) continue
    optimizeBody(graph, context)
    context.graphs.set(graph.procedure, graph)
  }
  if (!group[0].recursive) return void summarize(group, graphs, context)
  summarizeRecursion(group, graphs, context)
  for (const graph of graphs.values()) {
    if (!context.graphs.has(graph.procedure)) continue
    removeCounts(graph, context)
    for (let round = 0; round < ROUNDS_INTO_RECURSION; round++) {
      const calls = chooseCalls(graph, context)
      if (calls.size > 0) inlineCalls(graph, calls)
      else if (round > 0) break
      reduce(graph, context)
      forgetShape(graph)
    }
  }
}

/** Prebuilt code has been optimised, and calls only its like. */
function takePrebuilt(group: Profile[], context: Context, returns: (callee: Procedure) => boolean): void {
  for (const { callable, wanted } of group) {
    const procedure = callable as Procedure
    context.summaries.set(procedure, summaryOfExternal(procedure, context))
    const mayInline = wanted && procedure.inline !== 'never' && !group[0].recursive
    const graph = mayInline && buildGraph(procedure, context.pool, returns)
    if (graph) context.graphs.set(procedure, graph)
  }
}

/** Finding where variables are live takes time for each variable in each block, which only generated code makes long. */
function isHuge({ blocks, slots }: Procedure): boolean {
  if (blocks.length < 500) return false
  const variables = new Set(
    blocks.flatMap(({ instructions }) => instructions.map(targetOf).filter((target) => target?.name)),
  )
  return (variables.size + slots.length) * blocks.length > MOST_LIVENESS_STEPS
}

function optimizeBody(graph: Graph, context: Context): void {
  devirtualize(graph, context)
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const calls = chooseCalls(graph, context)
    if (calls.size > 0) inlineCalls(graph, calls)
    else if (round > 0) break
    reduce(graph, context)
  }
  // Once a box's fields are in registers, the boxes that it holds may prove private too.
  let levels = 0
  for (; levels < MOST_ROUNDS && graph.loops.length > 0 && promotePrivateBoxes(graph); levels++) reduce(graph, context)
  for (let count = 0; levels > 0 && count < MOST_PEELED && peelLoop(graph); count++) reduce(graph, context)
  const ends = callEndsOfBoxes(graph, context)
  if (ends.size === 0) return
  inlineCalls(graph, ends)
  simplify(graph, context)
  promotePrivateBoxes(graph)
  reduce(graph, context)
}

function reduce(graph: Graph, context: Context): void {
  promoteSlots(graph)
  simplify(graph, context)
  if (promoteSlots(graph)) simplify(graph, context)
  for (let round = 0; round < MOST_ROUNDS && threadJumps(graph); round++) simplify(graph, context)
  removeCounts(graph, context)
  if (borrowCursors(graph, context)) removeCounts(graph, context)
}

function copyLoops(graph: Graph, context: Context): void {
  const [before, isForVm] = [sizeOf(graph.blocks), context.options.target === 'vm']
  for (let level = 0; isForVm && level < UNROLLED_LEVELS && unrollLoops(graph); level++) reduce(graph, context)
  if (guardLoops(graph, context)) simplify(graph, context)
  context.allowance -= Math.max(0, sizeOf(graph.blocks) - before)
}

function finish(graph: Graph, context: Context): void {
  const isForVm = context.options.target === 'vm'
  if (graph.loops.length > 0) {
    const rotated = rotateLoops(graph)
    if (hoistInvariants(graph, context) || rotated) simplify(graph, context)
    if (rotated && threadJumps(graph)) simplify(graph, context)
    if (context.allowance > 0) copyLoops(graph, context)
  }
  if (isForVm) spreadReturns(graph)
  removeDeadBlocks(graph, context)
  removeDeadStores(graph)
  if (isForVm) rejoinCopies(graph)
  emitProcedure(graph, context.options)
}
