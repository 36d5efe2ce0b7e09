/**
 * Decides where a value is handed over instead of shared. A string or an array with two owners is copied by the first
 * change, so each of these would copy all that has been built so far:
 *
 *     text := text + word
 *     items := items + {item}
 *     items := added(items, item)
 *     var group := groups[key]; group.append(item); groups[key] := group
 *
 * To hand over is to copy as usual, and then to empty the place, which leaves the copy the only owner. So the one thing
 * to prove is that no code sees the place again before it gets a new value or ends.
 */
import { isPlace, read } from '../../../check/model/build.js'
import type { ClassType } from '../../../check/model/classes.js'
import type {
  Expression,
  ExpressionOf,
  Procedure,
  Program,
  StatementOf,
  Variable,
} from '../../../check/model/program.js'
import { childrenOf, type Node } from '../../../check/model/walk.js'
import { effectsOf, mayEndObjects, threatens, type Stretch } from '../effects.js'
import { isPrivate, summaryOf, type Analysis } from '../summaries.js'
import { changesReceiver, referentOf, trueRootOf, usageOf } from '../survey.js'
import { hasRelease, rootClassOf } from '../traits.js'
import { findCandidates, piecesOf, RECEIVER, rootVariableOf, type Candidate, type Candidates } from './candidates.js'
import { argumentIn, isDirect, isSame, selectorsOf, withoutAliases } from './paths.js'
import { endsUnseen, isWatched, partsUsedBy, type Watching } from './watchers.js'
import { windowAfter, type Position, type Window } from './windows.js'

export interface HandOver {
  /**
   * The places to empty. One with an `owner` is emptied only if lowering finds that this variable owns its value. One
   * that `mayBeMissing` is an entry of a map, whose `find` gives -1 if the key is not there.
   */
  emptied: { place: Expression; owner?: Variable; mayBeMissing?: boolean }[]
  /** Of a call: the slots whose arguments the callee takes over. */
  owned: number[]
  /** Of a string that is built: whether the first piece's place can be emptied before the others are worked out. */
  isEarly: boolean
}

interface Planning extends Watching {
  candidates: Map<Procedure, Candidates>
  plan: Map<Node, HandOver>
}

/** How far a value is followed through calls and copies, to find that something changes it. */
const DEEPEST = 8

/**
 * Whether a method may own its `this`, as it would a parameter. It then works on a moved value instead of the caller's
 * object, so it must neither change that object nor use its address.
 */
function canOwnReceiver(analysis: Analysis, { owner: method, type }: Variable): boolean {
  const { subclasses } = type as ClassType
  const isIdentified = analysis.identified.has(rootClassOf(type as ClassType))
  return method.role === 'plain' && !changesReceiver(analysis, method) && subclasses.length === 0 && !isIdentified
}

/** Whether the variable's value, or a copy that it leads to, is changed in place. */
function gainsByOwning(planning: Planning, variable: Variable, seen = new Set<Variable>()): boolean {
  const { analysis, candidates } = planning
  if (variable.role === 'this' && !canOwnReceiver(analysis, variable)) return false
  if (usageOf(analysis, variable).written) return true
  if (seen.has(variable) || seen.add(variable).size > DEEPEST) return false
  return (candidates.get(variable.owner)?.list ?? []).some(
    (each) =>
      rootVariableOf(each.value) === variable &&
      ('into' in each ? gainsByOwning(planning, each.into, seen) : each.form === 'text' || each.form === 'joined'),
  )
}

const isInTry = ({ node, parent }: Position): boolean =>
  parent !== undefined && ((parent.node.kind === 'try' && parent.node.body === node) || isInTry(parent))

interface Proof {
  place: Expression
  window: Window
  /**
   * If the value is never replaced: its variable. Only lowering knows whether that owns the value or borrows it, and a
   * borrowed one must not be emptied.
   */
  owner?: Variable
  isWatchedBy: (stretches: Stretch[]) => boolean
}

/** Shows that nothing sees the place after the node at `position`, or in `inside`, the rest of that node's own work. */
function proveUnseen(planning: Planning, position: Position, value: Expression, inside: Stretch[]): Proof | undefined {
  const { analysis, source, candidates } = planning
  const place = withoutAliases(planning, value)
  // The place is found a second time to empty it, so its indices must have no effects. `isSame` holds only for those.
  if (!isPlace(place) || hasRelease(place.type) || !isSame(place, place)) return undefined
  const variable = rootVariableOf(place)
  const isOwn = variable !== undefined && (isPrivate(analysis, source, variable) || variable.isSnapshot === true)
  const isOwnThis = variable !== undefined && variable === source.receiver && canOwnReceiver(analysis, variable)
  const trueRoot = trueRootOf(analysis, source, place)
  // The analysis tracks a private variable by its name alone, so it would miss uses of a place that is written through
  // a reference to one.
  if (!isOwn && trueRoot.kind === 'variable' && isPrivate(analysis, source, trueRoot.variable)) return undefined
  if (variable && !isOwn && referentOf(analysis, source, read(variable)).kind !== 'variable') return undefined

  const byName = isOwn || isOwnThis
  const mayEnd = byName && variable!.role !== 'global' && isDirect(place)
  const ending = mayEnd ? { variable: variable!, home: candidates.get(source)!.homes.get(variable!) } : undefined
  const window = windowAfter(planning, position, place, ending, !('type' in position.node))
  if (!window) return undefined
  const how = { byName, isInTry: isInTry(position) }
  const isWatchedBy = (stretches: Stretch[]): boolean => isWatched(planning, place, stretches, how)
  const selectors = selectorsOf(place)
  if (isWatchedBy([...inside, ...window.later, ...selectors.read])) return undefined
  if (!isDirect(place)) {
    const effects = effectsOf(planning, position.node, ...window.earlier, ...window.later)
    if ([...selectors.read, ...selectors.sized].some((each) => threatens(planning, effects, each, true)))
      return undefined
    // It is emptied after the other operands, so they must leave it there: in `m[k] := m[k] + f()`, `f` could remove `k`.
    const operands = 'type' in position.node ? childrenOf(position.node) : []
    if (threatens(planning, effectsOf(planning, ...operands), place, true)) return undefined
  }
  return { place, window, owner: window.replacement ? undefined : variable, isWatchedBy }
}

/**
 * The place may be the last owner of objects whose end the program can see. They end when they did before only if the
 * copy keeps them all until the place is given its new value. Without this, the `release` would come too soon:
 *
 *     Ticket@[] shorter(Ticket@[] tickets) { tickets.pop(); print("popped"); return tickets }
 *     tickets := shorter(tickets)
 */
function keepsObjects(planning: Planning, candidate: Candidate, { place, window }: Proof): boolean {
  const { analysis } = planning
  const { node, parent } = candidate.position
  const effects = effectsOf(planning, ...window.later)
  if (!window.replacement || window.blocks > 0 || mayEndObjects(effects) || effects.throws) return false
  if (candidate.form === 'joined') {
    const added = argumentIn(node as ExpressionOf<'call'>, 1)
    return parent!.node === window.replacement && !threatens(planning, effectsOf(planning, added), place, true)
  }
  if (candidate.form !== 'argument') return parent!.node.kind === 'declare' && parent!.parent!.node.kind === 'block'
  const { callee } = node as ExpressionOf<'call'>
  const givesItBack = (each: Node | undefined): boolean =>
    each?.kind === 'return'
      ? each.value?.kind === 'variable' && each.value.variable === candidate.into
      : !each || childrenOf(each).every(givesItBack)
  return (
    parent!.node === window.replacement &&
    callee.result.key === candidate.into.type.key &&
    givesItBack(callee.body) &&
    !summaryOf(analysis, callee).throws &&
    !mayEndObjects(effectsOf({ analysis, source: callee }, callee.body))
  )
}

function handOverAt({ plan }: Planning, node: Node): HandOver {
  if (!plan.has(node)) plan.set(node, { emptied: [], owned: [], isEarly: true })
  return plan.get(node)!
}

/** In `object with (text: object.text + "!")`, the copy of the object has an owner of the old text too. */
function emptyFieldOfCopy(planning: Planning, { node, parent }: Position, handOver: HandOver): void {
  const [user, sequence] = [parent!.node, parent!.parent?.node]
  if (user.kind !== 'assign' || sequence?.kind !== 'sequence' || sequence.value.kind !== 'moved') return
  if (hasRelease(sequence.value.type)) return
  const place = user.targets[user.values.indexOf(node as Expression)]
  const isOfCopy = place?.kind === 'field' && isDirect(place) && rootVariableOf(place) === sequence.value.variable
  if (isOfCopy && sequence.statements.length === 2 && endsUnseen(planning.analysis, place.type))
    handOver.emptied.push({ place })
}

/** In `groups.find(key) ?? {}`, the value comes from the call with which the sequence starts. */
function subjectOf(value: Expression): Expression {
  const start = value.kind === 'sequence' && !value.buildsText ? value.statements[0] : undefined
  return start?.kind === 'declare' ? start.value : value
}

/** What a call does once its arguments have been worked out, and what it can reach through them. */
function insideOf({ analysis }: Planning, call: ExpressionOf<'call'>, slot: number): Stretch[] {
  const lent = call.arguments.steps.flatMap((step): Node[] => {
    if (step.kind === 'prepare') return [step.statement]
    return call.callee.parameters[step.slot].isReference ? [step.value] : []
  })
  return [{ only: call }, ...lent, ...(slot === RECEIVER ? [] : partsUsedBy(analysis, call))]
}

function consider(planning: Planning, candidate: Exclude<Candidate, { form: 'walk' | 'stored' | 'found' }>): void {
  const { analysis, plan } = planning
  const { position, value } = candidate
  const { node } = position
  const slot = candidate.form === 'argument' ? candidate.slot : undefined
  if ('into' in candidate && !gainsByOwning(planning, candidate.into)) return
  if (
    slot === RECEIVER &&
    (value.type !== (candidate as { into: Variable }).into.type || (isPlace(value) && !isDirect(value)))
  )
    return
  if (candidate.form === 'entry' && !analysis.procedures.has((value as ExpressionOf<'keyed'>).find)) return
  const isUnseen = endsUnseen(analysis, value.type)
  let proof: Proof | undefined
  if (isPlace(value)) {
    const inside = slot === undefined ? [] : insideOf(planning, node as ExpressionOf<'call'>, slot)
    proof = proveUnseen(planning, position, value, inside)
    if (!proof || !(isUnseen || keepsObjects(planning, candidate, proof))) return
    // A value that is in no place is handed on only if it was made from one that was handed over, as the inner result
    // is in `items := added(added(items, 1), 2)`.
  } else if (!plan.has(subjectOf(value)) || !isUnseen || hasRelease(value.type)) return

  const handOver = handOverAt(planning, node)
  if (slot !== undefined) handOver.owned.push(slot)
  if (proof) handOver.emptied.push({ place: proof.place, owner: proof.owner, mayBeMissing: candidate.form === 'entry' })
  if (proof && candidate.form === 'text') {
    const { second, rest } = piecesOf(node as ExpressionOf<'sequence'>)
    handOver.isEarly = !proof.isWatchedBy([second, ...rest])
  }
  emptyFieldOfCopy(planning, position, handOver)
}

/** A `foreach` lets go of its snapshot before a change to the collection, if the loop is then sure to be left. */
function considerWalk(planning: Planning, { position, value, items }: Candidate & { form: 'walk' }): void {
  const { statements } = position.node as StatementOf<'block'>
  const change = statements.find((statement) => threatens(planning, effectsOf(planning, statement), value, true))
  if (change) emptyBefore(planning, { node: change, parent: position }, read(items))
}

function considerFinding(planning: Planning, { position, value, into }: Candidate & { form: 'found' }): void {
  const { analysis } = planning
  if (!analysis.procedures.has((value as ExpressionOf<'keyed'>).find) || !gainsByOwning(planning, into)) return
  const proof = endsUnseen(analysis, value.type) && proveUnseen(planning, position, value, [])
  if (proof && proof.window.replacement)
    handOverAt(planning, position.node).emptied.push({ place: proof.place, mayBeMissing: true })
}

function emptyBefore(planning: Planning, statement: Position, value: Expression): void {
  const proof = endsUnseen(planning.analysis, value.type) && proveUnseen(planning, statement, value, [])
  if (proof && proof.owner)
    handOverAt(planning, statement.node).emptied.push({ place: proof.place, owner: proof.owner })
}

export function planHandOvers(program: Program, analysis: Analysis): void {
  const candidates = new Map<Procedure, Candidates>()
  for (const procedure of analysis.procedures) {
    const isWritten = procedure === program.entry || (procedure.body && !procedure.span.file.library)
    if (isWritten && procedure.role !== 'initial' && !procedure.givesPlace)
      candidates.set(procedure, findCandidates(program, procedure))
  }
  const catches = program.exports !== undefined || [...candidates.values()].some((each) => each.catches)
  for (const [source, { list }] of candidates) {
    const planning: Planning = { program, analysis, source, catches, candidates, plan: new Map() }
    analysis.handOvers.set(source, planning.plan)
    // The checker may use one node in several places, and a decision holds for only one of them.
    const parents = new Map(list.map(({ position }) => [position.node, position.parent]))
    const repeated = new Set(
      list.flatMap(({ position: { node, parent } }) => (parents.get(node) === parent ? [] : [node])),
    )
    for (const candidate of list) {
      if (repeated.has(candidate.position.node)) continue
      if (candidate.form === 'walk') considerWalk(planning, candidate)
      else if (candidate.form === 'found') considerFinding(planning, candidate)
      else if (candidate.form !== 'stored') consider(planning, candidate)
      else if (usageOf(analysis, rootVariableOf(candidate.value)!).written)
        emptyBefore(planning, candidate.position, candidate.value)
    }
  }
}
