/**
 * What the call graph decides: which calls check the stack, and which procedures are told their caller's line.
 *
 * A call is checked if it is part of a recursion, or if much stack could be used before the next check. Library code
 * that can fault takes the program's line as a last parameter, which costs nothing once the C++ compiler inlines it.
 */
import { componentsOf } from '../../../../portable/components.js'
import { dominatorsOf, flowOf } from '../../../ir/flow.js'
import type { Instruction, Terminator } from '../../../ir/instructions.js'
import type { StructLayout } from '../../../ir/layout.js'
import type { Procedure, Table } from '../../../ir/module.js'
import { calleeOf } from '../../../ir/traverse.js'
import { programSite } from './sites.js'
import { largestSize } from './types.js'

export type Callee = Procedure | Table

export interface StackModel {
  /** How much may be used with no check. The runtime keeps a larger reserve below its limit. */
  unchecked: number
  /** If a larger frame were inlined, its caller would claim the stack before checking for it. */
  largestInlined: number
  /** An upper estimate of a frame, from the sizes of its slots. */
  frameOf(slots: number[], registerCount: number): number
}

const sum = (sizes: number[]) => sizes.reduce((total, size) => total + size, 0)

/** A sanitizer pads each slot, and an unoptimised build keeps each register in the frame. */
export const LARGE_STACK: StackModel = {
  unchecked: 64 * 1024,
  largestInlined: 16 * 1024,
  frameOf: (slots, registerCount) => 128 + sum(slots) + 64 * slots.length + 8 * registerCount,
}

/** A board's whole stack may be a kilobyte, so the estimate must be close: most registers never reach the frame. */
export const SMALL_STACK: StackModel = {
  unchecked: 256,
  largestInlined: 128,
  frameOf: (slots, registerCount) => 32 + sum(slots) + 2 * registerCount,
}

export const UNOPTIMISED_SMALL_STACK: StackModel = { ...SMALL_STACK, frameOf: LARGE_STACK.frameOf }

export interface CallPlan {
  stack: StackModel
  /** The bytes to ask for before each checked call, or 0 where the reserve covers them. */
  stackChecks: Map<Instruction, number>
  /** An upper estimate of each procedure's own frame. */
  frames: Map<Procedure, number>
  /** The stack that a call may use before anything checks again. */
  needs: Map<Callee, number>
  recursive: Set<Callee>
  takesSite: Set<Callee>
  /** These must keep their table's signature. */
  inTables: Set<Procedure>
  sizes: Map<StructLayout, number>
}

export function planCalls(procedures: Procedure[], stack: StackModel): CallPlan {
  const graph = new Map<Callee, Callee[]>()
  const plan: CallPlan = {
    stack,
    stackChecks: new Map(),
    frames: new Map(),
    needs: new Map(),
    recursive: new Set(),
    takesSite: new Set(),
    inTables: new Set(),
    sizes: new Map(),
  }
  for (const procedure of procedures) {
    const callees = new Set<Callee>()
    for (const block of procedure.blocks) {
      for (const instruction of block.instructions) {
        const callee = calleeOf(instruction)
        if (!callee) continue
        callees.add(callee)
        if ('blocks' in callee || graph.has(callee)) continue
        const entries = callee.entries.filter((entry) => entry !== undefined)
        graph.set(callee, entries)
        for (const entry of entries) plan.inTables.add(entry)
      }
    }
    graph.set(procedure, [...callees])
    const slots = procedure.slots.map((slot) => largestSize(slot.layout, plan.sizes))
    plan.frames.set(procedure, stack.frameOf(slots, procedure.registerCount))
  }
  for (const group of componentsOf(graph.keys(), (node) => graph.get(node)!)) planStack(new Set(group), graph, plan)
  planSites(procedures, graph, plan)
  return plan
}

/** `group` is procedures and tables that call each other. All else that they call has been planned. */
function planStack(group: Set<Callee>, graph: Map<Callee, Callee[]>, plan: CallPlan): void {
  const isChecked = (callee: Callee) => group.has(callee) || plan.needs.get(callee)! > plan.stack.unchecked
  const largestNeed = (callees: Callee[]) => callees.reduce((most, node) => Math.max(most, plan.needs.get(node)!), 0)
  const procedures = [...group].filter((member) => 'blocks' in member)
  for (const procedure of procedures) {
    const unchecked = graph.get(procedure)!.filter((callee) => !isChecked(callee))
    plan.needs.set(procedure, plan.frames.get(procedure)! + largestNeed(unchecked))
  }
  for (const member of group) {
    if (!('blocks' in member)) plan.needs.set(member, largestNeed(graph.get(member)!))
    if (graph.get(member)!.some((callee) => group.has(callee))) plan.recursive.add(member)
  }
  for (const procedure of procedures) {
    if (graph.get(procedure)!.some(isChecked)) placeChecks(procedure, isChecked, plan)
  }
}

/** The stack pointer stands still within a frame, so a check that has passed covers all the calls that it dominates. */
function placeChecks(procedure: Procedure, isChecked: (callee: Callee) => boolean, plan: CallPlan): void {
  const flow = flowOf(procedure)
  const { parents } = dominatorsOf(flow)
  const covered = new Array<number>(flow.blocks.length).fill(-1)
  flow.blocks.forEach((block, number) => {
    covered[number] = covered[parents[number]]
    for (const instruction of block.instructions) {
      const callee = calleeOf(instruction)
      if (!callee || !isChecked(callee)) continue
      const bytes = bytesToCheck(plan, callee)
      if (bytes <= covered[number]) continue
      plan.stackChecks.set(instruction, bytes)
      if (instruction.op === 'call' || instruction.op === 'callTable') covered[number] = bytes
    }
  })
}

export function bytesToCheck(plan: CallPlan, callee: Callee): number {
  const need = plan.needs.get(callee)!
  return need > plan.stack.unchecked ? Math.min(need, Number.MAX_SAFE_INTEGER) : 0
}

function canFault(node: Instruction | Terminator, plan: CallPlan): boolean {
  switch (node.op) {
    case 'checkDivisor':
    case 'checkPointer':
    case 'allocate':
    case 'callForeign':
    case 'fail':
      return true
    case 'element':
      return node.limit !== undefined
    default:
      return plan.stackChecks.has(node as Instruction)
  }
}

/**
 * Library code takes its caller's line if it can fault, or calls code that takes it. The entries of a table share a
 * signature, so all take it or none does. A node's `followers` are those that must take it if the node does.
 */
function planSites(procedures: Procedure[], graph: Map<Callee, Callee[]>, plan: CallPlan): void {
  const followers = new Map<Callee, Set<Callee>>(Array.from(graph.keys(), (node) => [node, new Set()]))
  for (const [node, entries] of graph) {
    if ('blocks' in node) continue
    for (const entry of entries) {
      followers.get(node)!.add(entry)
      followers.get(entry)!.add(node)
    }
  }
  for (const procedure of procedures) {
    const visit = (node: Instruction | Terminator) => {
      if (programSite(node.site)) return
      if (canFault(node, plan)) plan.takesSite.add(procedure)
      const callee = calleeOf(node)
      if (callee) followers.get(callee)!.add(procedure)
    }
    for (const block of procedure.blocks) {
      block.instructions.forEach(visit)
      visit(block.terminator)
    }
  }
  for (const node of plan.takesSite) for (const follower of followers.get(node)!) plan.takesSite.add(follower)
}
