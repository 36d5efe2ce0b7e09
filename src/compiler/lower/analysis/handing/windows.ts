/** Finds the code that runs between one node and the point at which a place's value is replaced or ends. */
import type { Expression, JumpTarget, Statement, Variable } from '../../../check/model/program.js'
import { childrenOf, nodesOfArguments, type Node } from '../../../check/model/walk.js'
import type { Stretch, Viewpoint } from '../effects.js'
import { hasRelease } from '../traits.js'
import { argumentIn, entryOf, isDirect, isFieldWithin, withoutAliases } from './paths.js'

/** A node, with the way to it from the start of its procedure. */
export interface Position {
  node: Node
  parent?: Position
}

export interface Window {
  /** What may run, or be read, after the node and before the end. */
  later: Stretch[]
  /** What has been worked out by then, in the node's own statement. */
  earlier: Stretch[]
  /** The assignment or the call that replaces the value. With none, its variable ends. */
  replacement?: Node
  /** How many blocks it leaves. */
  blocks: number
}

/** A variable whose end closes a window too. `home` is the block that declares it, and a parameter has none. */
export interface Ending {
  variable: Variable
  home?: Node
}

/** A search gives up after this many statements, so that a long block takes linear time. */
const MOST_STATEMENTS = 40

/** If the node stores a new value in the place, what it does before that. */
function beforeReplacing(viewpoint: Viewpoint, node: Node, place: Expression): Node[] | undefined {
  // In `log := Log(log.text + "!")`, the `release` of the old object would see that its text has gone.
  const covers = (target: Expression): boolean =>
    !hasRelease(target.type) && isFieldWithin(place, withoutAliases(viewpoint, target))
  if (node.kind === 'update')
    return node.result.type.kind !== 'void' && covers(node.target) ? [node.operand, node.result] : undefined
  if (node.kind === 'assign') {
    const others = node.targets.filter((target) => !covers(target))
    // In `p, p.text := q, ""` one store may change which memory the other means, so only a variable or its field is
    // sure to be replaced.
    const isSure = others.length < node.targets.length && (others.length === 0 || isDirect(place))
    return isSure ? [...others, ...node.prelude, ...node.values] : undefined
  }
  const call = node.kind === 'evaluate' ? node.value : node
  const entry = call.kind === 'call' && entryOf(call, ['set'])
  return entry && covers(entry)
    ? nodesOfArguments(call.arguments).filter((each) => each !== argumentIn(call, 0))
    : undefined
}

/** The children that are done with before `child` starts, and have left only values of their own. */
function finishedBefore(parent: Node, child: Node): readonly (Node | undefined)[] {
  const before = (nodes: Node[]): Node[] => (nodes.includes(child) ? nodes.slice(0, nodes.indexOf(child)) : [])
  if (parent.kind === 'conditional') return child === parent.condition ? [] : childrenOf(parent)
  if (parent.kind === 'sequence')
    return before([...parent.statements, parent.value]).filter(
      (each) => each.kind !== 'declare' || !each.variable.isReference,
    )
  if (parent.kind === 'assign') return before(parent.values)
  if (parent.kind !== 'call' && parent.kind !== 'construct') return []
  const { parameters } = parent.kind === 'call' ? parent.callee : parent.init
  const byValue = parent.arguments.steps.flatMap((step) =>
    step.kind === 'argument' && !step.when && !parameters[step.slot].isReference ? [step.value] : [],
  )
  return before(byValue)
}

/** The kinds of node with no loop or jump of their own: each child runs at most once, and then the node is done. */
const STRAIGHT = new Set<Node['kind']>([
  ...(['call', 'callValue', 'construct', 'new', 'retype', 'field', 'conditional', 'sequence'] as const),
  ...(['declare', 'unpack', 'evaluate', 'assign', 'update', 'return', 'arithmetic', 'convert'] as const),
])

const RETURN: JumpTarget = {}

/** The targets of the jumps that can leave a stretch of code. The value is true if one of them is a `continue`. */
type Jumps = Map<JumpTarget, boolean>

function addJumps(node: Node | undefined, jumps: Jumps): void {
  if (!node) return
  for (const child of childrenOf(node)) addJumps(child, jumps)
  if (node.kind === 'return') jumps.set(RETURN, false)
  if (!('target' in node) || node.kind === 'update') return
  if ('body' in node || 'cases' in node) jumps.delete(node.target)
  else jumps.set(node.target, jumps.get(node.target) || node.kind === 'continue')
}

/**
 * Gives nothing unless every path from the node replaces the value or, given an `ending`, ends the variable. Paths that
 * throw are for the caller to think of. With `isBefore`, the node is a statement that has yet to run.
 */
export function windowAfter(
  viewpoint: Viewpoint,
  start: Position,
  place: Expression,
  ending?: Ending,
  isBefore = false,
): Window | undefined {
  // A `release` sees the fields of its object, so such a variable's end is one more use of the place.
  if (ending && hasRelease(ending.variable.type)) ending = undefined
  const window: Window = { later: [], earlier: [], blocks: 0 }
  const jumps: Jumps = new Map()
  const add = (nodes: readonly (Node | undefined)[]): void => {
    for (const node of nodes) addJumps(node, jumps)
    window.later.push(...nodes)
    if (ending) jumps.delete(RETURN)
  }
  const finish = (replacement?: Node) => (jumps.size === 0 ? { ...window, replacement } : undefined)
  let left = MOST_STATEMENTS
  /** A `break` that is being followed outwards. */
  let leaving: JumpTarget | undefined

  for (let at = start; at.parent; at = at.parent) {
    const [child, parent] = [at.node, at.parent.node]
    if (parent.kind === 'block') {
      const from = parent.statements.indexOf(child as Statement) + (isBefore && at === start ? 0 : 1)
      for (const statement of leaving ? [] : parent.statements.slice(from, from + MOST_STATEMENTS + 1)) {
        if (left-- === 0) return undefined
        const first = beforeReplacing(viewpoint, statement, place)
        if (statement.kind === 'break') leaving = statement.target
        else add(first ?? [statement])
        if (first) return finish(statement)
        if (statement.kind === 'return') return ending && finish()
        if (leaving) break
      }
      if (ending?.home === parent) return window
      window.blocks++
    } else if (parent.kind === 'loop' || parent.kind === 'range' || parent.kind === 'switch') {
      const isDone = parent.kind === 'switch' ? parent.cases.some(({ body }) => body === child) : false
      if (!(leaving || isDone) || jumps.get(parent.target)) return undefined
      // A `break` of this loop on another path goes to code that the path being followed would skip.
      if (leaving && leaving !== parent.target && jumps.has(parent.target)) return undefined
      if (leaving === parent.target) leaving = undefined
      jumps.delete(parent.target)
    } else if (parent.kind === 'if') {
      if (parent.branches.some(({ condition }) => condition === child)) return undefined
    } else if (parent.kind !== 'try') {
      if (!STRAIGHT.has(parent.kind)) return undefined
      const first = beforeReplacing(viewpoint, parent, place)
      const finished = finishedBefore(parent, child)
      // The node may be in an index of the target itself.
      if (first && !first.includes(child)) return undefined
      const others = (first ?? childrenOf(parent)).filter((each) => each !== child)
      window.earlier.push(...others.filter((each) => finished.includes(each)))
      add(others.filter((each) => !finished.includes(each)))
      if (first) return finish(parent)
      if (parent.kind === 'return') return ending && finish()
      window.later.push({ only: parent })
    }
  }
  return ending && window
}
