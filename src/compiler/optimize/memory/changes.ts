/** What a node, a loop or a whole procedure can change. */
import type { Layout } from '../../ir/layout.js'
import type { ExternalEffect, Procedure } from '../../ir/module.js'
import { PRIMITIVES } from '../../ir/primitives.js'
import { isFailure, isProcedure, type Callable, type Profile } from '../calls/call-graph.js'
import type { Context } from '../context.js'
import type { Graph, Loop, Node } from '../graph/graph.js'
import { objectNode, resolve } from '../graph/nodes.js'
import { placeOf } from '../graph/places.js'
import {
  accessFrom,
  forEachPart,
  headerAccess,
  isObject,
  kindsIn,
  scalarAccess,
  vagueAccess,
  type Access,
  type Aspect,
} from './access.js'

/** The effects that a caller can notice. A root is a global, or else `parameter` may say which argument it is. */
export type Summary = { access: Access; parameter: number }[]

/** Past these numbers of effects, a list forgets their details and then gives up, so that no search is long. */
const MOST_EXACT = 40
const MOST = 120

const ANYTHING = vagueAccess('any')
const EVERYTHING = vagueAccess('all')
const UNKNOWN: Summary = [{ access: ANYTHING, parameter: -1 }]

type Visit = (effect: Access) => void

export function forEachEffect(node: Node, context: Context, visit: Visit): void {
  const { inputs } = node
  switch (node.op) {
    case 'store':
      if (inputs[1].type === 'ptr') visitKept(inputs[1], visit)
      return visit(scalarAccess(inputs[0], node.detail))
    case 'copyMemory':
    case 'clearMemory':
      return forEachPart(node, 0, visit)
    case 'readHeader':
      if (node.detail.field !== 'owners' && node.detail.field !== 'observers') return
      return visit(headerAccess(inputs[0], 'test', node.detail.family))
    case 'writeHeader': {
      const { field, family } = node.detail
      if (field === 'length') return visit(headerAccess(inputs[0], 'length', family))
      if (field === 'state' || field === 'capacity') return
      for (const aspect of ['gain', 'loss', 'test'] as const) visit(headerAccess(inputs[0], aspect, family))
      return
    }
    case 'free':
      return visit(headerAccess(inputs[0], 'loss', node.detail.family))
    case 'retain':
      return visit(headerAccess(inputs[0], 'gain', node.detail.family))
    case 'release':
      if (resolve(inputs[0]).op === 'static') return
      visit(headerAccess(inputs[0], 'loss', node.detail.family))
      return forEachCallEffect(node.detail.end, inputs, 0, context, visit)
    case 'share':
      visit(headerAccess(inputs[0], 'gain', node.detail.family))
      return visitCopiedElements(node.detail.clone, node.detail.family, context, visit)
    case 'unique': {
      const { source, writeBack } = node.detail
      visit(headerAccess(inputs[0], 'test', source.family))
      if (writeBack) visit(scalarAccess(inputs[inputs.length - 1], writeBack))
      return visitCopiedElements(source.separate, source.family, context, visit)
    }
    case 'pin':
      visit(headerAccess(inputs[0], 'pin', node.detail.family))
      return visit(headerAccess(inputs[0], 'test', node.detail.family))
    case 'unpin':
    case 'isUnique':
      return visit(headerAccess(inputs[0], 'test', node.detail.family))
    case 'call':
      return forEachCallEffect(node.detail.callee, inputs, 0, context, visit)
    case 'callTable':
      return forEachCallEffect(node.detail.table, inputs, 1, context, visit)
    case 'callForeign':
      // The host may call the program back.
      return visit(ANYTHING)
    case 'primitive':
      if (PRIMITIVES[node.detail.name].effect !== 'reads') visit(vagueAccess('u8', 'bare', undefined, true))
      return
    default:
      return
  }
}

/** Only a parameter, or a phi that may be one, can be the address of a caller's slot. */
function visitKept(pointer: Node, visit: Visit): void {
  const access = accessFrom(pointer, 'keep', 'bare')
  const { root } = access
  if (root?.op === 'phi' || (root?.op === 'parameter' && !root.detail.borrowed)) visit(access)
}

/** Copying a buffer adds owners to what its elements hold. */
function visitCopiedElements(copier: Procedure, family: Layout | undefined, context: Context, visit: Visit): void {
  if (family && !kindsIn(family).some(({ storage }) => storage === 'ptr')) return
  const summary = context.summaries.get(copier)
  if (!summary || summary === UNKNOWN || summary.length === 0)
    return visit(vagueAccess('gain', undefined, undefined, true))
  for (const { access, parameter } of summary) if (access.aspect === 'gain' && parameter < 0) visit(access)
}

function forEachCallEffect(callee: Callable, inputs: Node[], first: number, context: Context, visit: Visit): void {
  if (isFailure(context.survey.profiles.get(callee)!)) return
  const summary = context.summaries.get(callee) ?? UNKNOWN
  let mayReachSlots = false
  for (let index = 0; index < summary.length; index++) {
    const { access, parameter } = summary[index]
    if (access.aspect === 'keep' && parameter >= 0) {
      visitKept(inputs[first + parameter], visit)
    } else if (parameter < 0) {
      mayReachSlots ||= !access.root && !access.onHeap && access.aspect !== 'keep'
      visit(access)
    } else if (access.onHeap) {
      visit(vagueAccess(access.aspect, access.cell, resolve(inputs[first + parameter]), true))
    } else {
      visit(accessFrom(inputs[first + parameter], access.aspect, access.cell))
    }
  }
  for (let position = first; mayReachSlots && position < inputs.length; position++) {
    if (inputs[position].type !== 'ptr') continue
    const { root } = accessFrom(inputs[position], 'any', undefined)
    if (root?.op === 'slot') visit(vagueAccess('any', undefined, root))
  }
}

function areAlike(a: Access, b: Access): boolean {
  return a.aspect === b.aspect && a.cell === b.cell && a.root === b.root && a.onHeap === b.onHeap
}

/** The effects of all the loop's nodes but those that `skip` picks. */
export function effectsOfLoop({ blocks }: Loop, context: Context, skip?: Set<Node>): Access[] {
  const effects: Access[] = []
  // Every call of a procedure brings the very same effects again.
  const seen = new Set<Access>()
  const add = (effect: Access) => {
    if (seen.has(effect)) return
    seen.add(effect)
    const { aspect, cell, root, onHeap } = effect
    const kept =
      effects.length < MOST_EXACT ? effect : vagueAccess(aspect, cell, isObject(root) ? root : undefined, onHeap)
    for (let index = 0; index < effects.length; index++) {
      const other = effects[index]
      if (areAlike(other, kept) && other.base === kept.base && other.place === kept.place) return
    }
    effects.push(kept)
  }
  for (const { nodes } of blocks) {
    for (let index = 0; index < nodes.length; index++) {
      if (!skip?.has(nodes[index])) forEachEffect(nodes[index], context, add)
      if (effects.length > MOST) return [EVERYTHING]
    }
  }
  return effects
}

/** Gives all of a group one summary, leaving out the nodes in `skip`. */
export function summarize(group: Profile[], graphs: Map<Callable, Graph>, context: Context, skip?: Set<Node>): Summary {
  const summary: Summary = []
  const { recursive } = group[0]
  const add = (access: Access, parameter: number) => {
    if (summary.length > MOST || summary.some((old) => old.parameter === parameter && areAlike(old.access, access)))
      return
    summary.push({ access, parameter })
  }
  const addFrom = ({ parameters, blocks }: Graph) => {
    const visit = ({ aspect, cell, root, onHeap }: Access) => {
      if (root?.op === 'slot' || root?.op === 'allocate' || root?.op === 'static') return
      const parameter = root?.op === 'parameter' && !recursive ? parameters.indexOf(root) : -1
      add(vagueAccess(aspect, cell, root?.op === 'global' ? root : undefined, onHeap), parameter)
    }
    for (const { nodes } of blocks) for (const node of nodes) if (!skip?.has(node)) forEachEffect(node, context, visit)
  }

  for (const { callable } of group) context.summaries.set(callable, [])
  for (const { callable, calls } of group) {
    const graph = graphs.get(callable)
    if (graph) addFrom(graph)
    else if (isProcedure(callable)) add(ANYTHING, -1)
    for (const { callee } of isProcedure(callable) ? [] : calls) {
      for (const { access, parameter } of context.summaries.get(callee.callable) ?? UNKNOWN) {
        add(access, recursive ? -1 : parameter)
      }
    }
  }
  const isUnknown =
    summary.length > MOST || summary.some(({ access }) => access.aspect === 'any' || access.aspect === 'all')
  for (const { callable } of group) context.summaries.set(callable, isUnknown ? UNKNOWN : summary)
  return isUnknown ? UNKNOWN : summary
}

/** A summary in a form that holds in another module, once that has put its own layouts in place of these. */
export function effectsOfSummary(summary: Summary | undefined): ExternalEffect[] | undefined {
  if (!summary || summary === UNKNOWN) return undefined
  return summary.map(({ access: { aspect, cell, root, onHeap }, parameter }) => {
    return {
      aspect,
      cell: typeof cell === 'object' ? { root: cell.root, path: cell.path } : cell,
      onHeap,
      parameter,
      global: root?.op === 'global' ? root.detail : undefined,
    }
  })
}

export function summaryOfExternal({ external }: Procedure, { pool }: Context): Summary {
  const summary = external?.effects?.map(({ aspect, cell, onHeap, parameter, global }) => {
    const place = typeof cell === 'object' ? placeOf(cell.root, cell.path) : cell
    return { access: vagueAccess(aspect as Aspect, place, global && objectNode(pool, global), onHeap), parameter }
  })
  return summary ?? UNKNOWN
}
