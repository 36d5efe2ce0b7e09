/** Warnings about work whose outcome nothing can see: a dropped result, or a change to a copy. */
import { textOf } from '../../../source/source.js'
import type { Expression as Node, LoopVariable } from '../../syntax/tree.js'
import { hasRelease } from '../declarations/measure.js'
import { isChangeable } from '../expressions/places.js'
import { isPlace, rootOf } from '../model/build.js'
import type { Expression, ExpressionOf, Statement, Variable } from '../model/program.js'
import { same, VOID } from '../model/types.js'
import { childrenOf, nodesIn, type Node as Checked } from '../model/walk.js'
import { advice, replacement, warning, type Details } from '../report.js'
import type { Checker, Context } from '../state.js'
import { placesChangedBy } from './changes.js'

const IN_PLACE = new Map([
  ['sorted', 'sort'],
  ['reversed', 'reverse'],
])

const REACHING = advice("keep the value in a variable, or reach the original by '[ ]' or a method whose result is 'T&'")

/** Which methods change their object is known only when all has been checked. */
function afterwards({ checker, procedure }: Context, judge: () => void): void {
  if (!procedure.span.file.library) checker.finalChecks.push(() => checker.errorCount === 0 && judge())
}

function objectOf({ receiver, arguments: bound }: ExpressionOf<'call'>): Expression | undefined {
  const self = bound.hasSelf ? bound.steps.find(({ kind }) => kind === 'argument') : undefined
  return self?.kind === 'argument' ? self.value : receiver
}

function helpToKeep(context: Context, node: Node, call: ExpressionOf<'call'>): Details {
  const object = objectOf(call)
  const member = node.kind === 'call' && node.callee.kind === 'member' ? node.callee : undefined
  if (!member || !object || !isChangeable(context, object) || !same(object.type, call.type))
    return advice("use the result, or remove the call; '#allow' before it keeps it as it is")
  const inPlace = call.arguments.hasSelf && object.type.kind === 'array' && IN_PLACE.get(member.name.text)
  if (inPlace) return replacement(`to change the array itself, call '${inPlace}'`, member.name, inPlace)
  const keeping = `${textOf(member.object)} := `
  return replacement(`to keep it, write '${keeping}…'`, { ...node, end: node.start }, keeping)
}

/** Whether the call hands out a copy of something that lives on, as opposed to a value that it has made. */
function givesCopy({ callee }: ExpressionOf<'call'>): boolean {
  if (callee.span.file.library) return /\.(get|peek)$/.test(callee.name)
  return nodesIn(callee.body).some((node) => {
    const root = node.kind === 'return' && node.value && isPlace(node.value) ? rootOf(node.value) : undefined
    return root?.kind === 'variable' && (root.variable.role === 'this' || root.variable.role === 'global')
  })
}

/** `value` is what the statement `node` evaluates. */
export function warnOfLostCall(context: Context, node: Node, value: Expression): void {
  let call = value
  while (call.kind === 'sequence') call = call.value
  if (node.kind !== 'call' || call.kind !== 'call') return
  // In a pattern, the same line may call a procedure that does something in another instance.
  if (context.instantiation && !call.callee.span.file.library) return
  const { checker } = context
  const name = node.callee.kind === 'member' || node.callee.kind === 'name' ? node.callee.name.text : call.callee.name
  afterwards(context, () => {
    const changed = placesChangedBy(checker, call)
    if (changed?.length === 0 && call.type !== VOID && !hasRelease(checker, call.type))
      return warning(
        context,
        node,
        `'${name}' changes nothing, and its result is not used`,
        helpToKeep(context, node, call),
      )
    const object = objectOf(call)
    const root = object && rootOf(object)
    if (!root || isPlace(root) || hasRelease(checker, root.type)) return
    const isOnlyChange = changed?.length === 1 && changed[0] === object
    if (!isOnlyChange && !(call.callee.mutates && root.kind === 'call' && givesCopy(root))) return
    warning(context, node, `'${name}' changes a temporary copy, so the change is lost`, REACHING)
  })
}

const isOf = (variable: Variable, place: Expression): boolean => {
  const root = rootOf(place)
  return root.kind === 'variable' && root.variable === variable
}

/** `users.find(name)?.visits++`. `held` is the temporary before the `?.`, and `change` is all that is done after it. */
export function warnOfChangedLink(context: Context, held: Variable, change: Checked): void {
  const { checker } = context
  afterwards(context, () => {
    const changed = hasRelease(checker, held.type) ? undefined : placesChangedBy(checker, change)
    if (changed?.length && changed.every((place) => isOf(held, place)))
      warning(context, change.span, 'this changes a temporary copy, so the change is lost', REACHING)
  })
}

/** The statement that changes the variable last, if nothing reads it afterwards. */
function findLostChange(checker: Checker, variable: Variable, body: Statement): Statement | undefined {
  let lost: Statement | undefined
  let reads = 0
  const visit = (node: Checked): void => {
    const changing =
      node.kind === 'evaluate' ? node.value : node.kind === 'assign' || node.kind === 'update' ? node : undefined
    const changed = changing && placesChangedBy(checker, changing)
    if (changed?.length && changed.every((place) => isOf(variable, place))) return void (lost = node as Statement)
    const before = reads
    for (const each of 'type' in node ? nodesIn(node) : [])
      if ('variable' in each && each.variable === variable) reads++
    if (reads > before) lost = undefined
    if ('type' in node) return
    for (const child of childrenOf(node)) if (child) visit(child)
    // The next round of an inner loop reads what this one has changed.
    if (reads > before && (node.kind === 'loop' || node.kind === 'range' || node.kind === 'unrolled')) lost = undefined
  }
  visit(body)
  return lost
}

/** `canLend` says whether `var&` would work in this loop. */
export function warnOfLostChange(
  context: Context,
  node: LoopVariable,
  declaration: Statement,
  body: Statement,
  canLend: boolean,
): void {
  if (node.isReference || declaration.kind !== 'declare') return
  const lent = `var& ${declaration.variable.name}`
  const help = canLend
    ? replacement(`to change the elements, write '${lent}'`, node, lent)
    : advice("only the elements of an array or a map that can change are changed in place, with 'var&'")
  warnOfChangedCopy(context, declaration.variable, body, help)
}

/** The variable starts as a copy, and is known only in `body`. A `release` may still read it afterwards. */
export function warnOfChangedCopy(context: Context, variable: Variable, body: Statement, help: Details): void {
  const { checker } = context
  afterwards(context, () => {
    if (variable.isReference || variable.captured || hasRelease(checker, variable.type)) return
    if (nodesIn(body).some((each) => isAliasOf(variable, each))) return
    const lost = findLostChange(checker, variable, body)
    if (lost) warning(context, lost.span, `'${variable.name}' is a copy, and nothing reads it after this change`, help)
  })
}

/** A change may then be read under another name. */
const isAliasOf = (variable: Variable, node: Checked): boolean =>
  node.kind === 'addressOf'
    ? node.variable === variable
    : node.kind === 'declare' &&
      node.variable.isReference &&
      node.variable.role !== 'hidden' &&
      isOf(variable, node.value)
