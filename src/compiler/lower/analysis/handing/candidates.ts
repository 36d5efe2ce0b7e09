/** Finds, by the shape of the code alone, the nodes that copy a value which is then likely to be changed. */
import { isPlace, rootOf } from '../../../check/model/build.js'
import type {
  Expression,
  ExpressionOf,
  Procedure,
  Program,
  StatementOf,
  Variable,
} from '../../../check/model/program.js'
import { childrenOf, variablesDeclaredBy, type Node } from '../../../check/model/walk.js'
import { statementsOf } from '../survey.js'
import { holdsBuffers } from '../traits.js'
import { argumentIn, entryOf } from './paths.js'
import type { Position } from './windows.js'

/** Stands for `this` among the slots of a call. */
export const RECEIVER = -1

export type Candidate = { position: Position; value: Expression } &
  /** `value` is the left side of a `+`: of strings, or of arrays. */
  (
    | { form: 'text' | 'joined' }
    | { form: 'entry' }
    | { form: 'copy'; into: Variable }
    | { form: 'argument'; slot: number; into: Variable }
    /** `value` is what a `foreach` walks, and the position a block that leaves the loop. */
    | { form: 'walk'; items: Variable }
    /** `value` has just been stored, and the position is the next statement. */
    | { form: 'stored' }
    /** `value` is an entry that `find` has just given to a variable, and the position is the next statement. */
    | { form: 'found'; into: Variable }
  )

export interface Candidates {
  /** Inner nodes first. */
  list: Candidate[]
  homes: Map<Variable, Node>
  catches: boolean
}

/** The first two pieces of a string that is being built, if they are strings, and the statements that add the rest. */
export function piecesOf({ statements: [start, ...rest] }: ExpressionOf<'sequence'>) {
  if (start.kind === 'declare' && start.value.kind === 'call')
    return { first: argumentIn(start.value, 0), second: argumentIn(start.value, 1), rest }
  const call = rest[0]?.kind === 'evaluate' && rest[0].value
  const first = call && call.kind === 'call' && call.callee.name === 'appendString' ? argumentIn(call, 1) : undefined
  return { first, second: undefined, rest: rest.slice(1) }
}

/** Whether the node is a `+` of two arrays. */
export const joinsArrays = (node: Node): node is ExpressionOf<'call'> =>
  node.kind === 'call' && node.callee.span.file.library === true && node.callee.callable?.name === 'joinArrays'

/**
 * To own its arguments, a procedure is lowered a second time. The call must be sure to reach that form, so this leaves
 * out methods with overrides, and the library, which may be prebuilt.
 */
const canOwn = ({ role, body, overriders, givesPlace, span }: Procedure): boolean =>
  role === 'plain' && !givesPlace && body !== undefined && overriders.length === 0 && !span.file.library

function argumentsOf(call: ExpressionOf<'call'>, position: Position): Candidate[] {
  const { callee, receiver } = call
  const found: Candidate[] = []
  if (call.arguments.steps.some((step) => step.kind === 'argument' && step.when)) return found
  if (receiver && holdsBuffers(receiver.type))
    found.push({ form: 'argument', position, value: receiver, slot: RECEIVER, into: callee.receiver! })
  for (const [slot, { type, isReference, variable }] of callee.parameters.entries()) {
    const value = !isReference && holdsBuffers(type) && argumentIn(call, slot)
    if (value) found.push({ form: 'argument', position, value, slot, into: variable })
  }
  return found
}

/**
 * Finds the stores of a local, as in `groups[key] := group`. Unless it is emptied then, `group` shares the value until
 * its block ends, and the next change to the entry copies it.
 */
function storesIn({ statements }: StatementOf<'block'>, parent: Position): Candidate[] {
  return statements.slice(1).flatMap((node, index): Candidate[] => {
    const store = statements[index]
    const call =
      store.kind === 'evaluate' && store.value.kind === 'call' && entryOf(store.value, ['set']) && store.value
    const value = call ? argumentIn(call, 1) : store.kind === 'assign' ? store.values[0] : undefined
    const isLocal = value?.kind === 'variable' && value.variable.role === 'local' && holdsBuffers(value.type)
    return isLocal ? [{ form: 'stored', position: { node, parent }, value }] : []
  })
}

/**
 * Finds `if var group := groups.find(key) { … }`, and the same with `else`. The checker makes three statements of either:
 * the call, the test, and the variable's declaration. The entry is let go of only after the test has passed.
 */
function findingsIn({ statements }: StatementOf<'block'>, parent: Position): Candidate[] {
  return statements.slice(3).flatMap((node, index): Candidate[] => {
    const [call, , binding] = statements.slice(index, index + 3)
    const value = call.kind === 'declare' && call.variable.role === 'hidden' && entryOf(call.value, ['find'])
    if (!value || !canBeEmptied(value) || binding.kind !== 'declare' || !holdsBuffers(value.type)) return []
    const next = { node, parent }
    const position = node.kind === 'block' ? { node: node.statements[0], parent: next } : next
    return position.node ? [{ form: 'found', position, value, into: binding.variable }] : []
  })
}

const canBeEmptied = ({ find }: ExpressionOf<'keyed'>): boolean => find === find.owner!.slotIfAny

/** The variable that gets the value of the node at `position`. */
function destinationOf({ node, parent }: Position): Variable | undefined {
  const user = parent?.node
  if (user?.kind === 'conditional') return node === user.condition ? undefined : destinationOf(parent!)
  if (user?.kind === 'declare') return user.variable.isReference ? undefined : user.variable
  const target = user?.kind === 'assign' ? user.targets[user.values.indexOf(node as Expression)] : undefined
  return target?.kind === 'variable' ? target.variable : undefined
}

export function findCandidates(program: Program, procedure: Procedure): Candidates {
  const found: Candidates = { list: [], homes: new Map(), catches: false }
  const { list } = found
  /** The hidden copies that are alive, such as a `foreach` takes. */
  const walks: { items: Variable; value: Expression }[] = []

  function note(position: Position): void {
    const { node } = position
    if (node.kind === 'try') found.catches = true
    if (node.kind === 'block' && ['break', 'return'].includes(node.statements.at(-1)?.kind as string))
      for (const walk of walks) list.push({ form: 'walk', position, ...walk })
    if (node.kind === 'block') list.push(...storesIn(node, position), ...findingsIn(node, position))
    if (node.kind === 'call' && canOwn(node.callee)) list.push(...argumentsOf(node, position))
    if (!('type' in node) || !holdsBuffers(node.type)) return
    const text = node.kind === 'sequence' && node.buildsText && piecesOf(node).first
    const entry = entryOf(node, ['get', 'find'])
    const into = isPlace(node) && destinationOf(position)
    if (text) list.push({ form: 'text', position, value: text })
    else if (joinsArrays(node)) list.push({ form: 'joined', position, value: argumentIn(node, 0)! })
    else if (entry && canBeEmptied(entry)) list.push({ form: 'entry', position, value: entry })
    else if (into) list.push({ form: 'copy', position, value: node, into })
  }

  function visit(position: Position): void {
    const { node } = position
    const depth = walks.length
    for (const child of childrenOf(node)) {
      if (!child) continue
      visit({ node: child, parent: position })
      if (node.kind !== 'block' || 'type' in child) continue
      for (const variable of variablesDeclaredBy(child)) found.homes.set(variable, node)
      if (child.kind === 'declare' && isHiddenCopy(child.variable, child.value))
        walks.push({ items: child.variable, value: child.value })
    }
    walks.length = depth
    note(position)
  }

  const statements = statementsOf(program, procedure).filter((statement) => statement !== undefined)
  visit({ node: { kind: 'block', statements, span: procedure.span } })
  return found
}

const isHiddenCopy = ({ role, type, isReference, isSnapshot }: Variable, value: Expression): boolean =>
  role === 'hidden' && (!isReference || isSnapshot === true) && isPlace(value) && holdsBuffers(type)

export function rootVariableOf(place: Expression): Variable | undefined {
  const root = rootOf(place)
  return root.kind === 'variable' ? root.variable : undefined
}
