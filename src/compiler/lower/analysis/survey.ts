/** One pass over all that the program can reach: what each procedure may do, and which classes and closures exist. */
import { rootOf } from '../../check/model/build.js'
import type { ClassType } from '../../check/model/classes.js'
import type { Expression, Procedure, Program, Variable } from '../../check/model/program.js'
import type { ProcType } from '../../check/model/types.js'
import { BUFFERS, describe, levelThrough, NOTHING, OBJECTS, type Level, type Listener } from './actions.js'
import { familyTypeOf, hasRelease, isBoxed, isImmutable } from './traits.js'
import { childrenOf, type Node } from '../../check/model/walk.js'
import { canBeCursor } from './cursors.js'

/** What a call of a procedure, of any of its overrides, or of any value of a `proc` type may do. */
export interface Summary {
  /** Its writes to globals, to captured variables and through pointers. */
  level: Level
  /** Its writes through its reference parameters and `this`. */
  throughReferences: Level
  /** It so much as reads globals, captured variables, or through pointers. */
  reachesOut: boolean
  throws: boolean
  callers: Call[]
}

type Reach = 'private' | 'reference' | 'shared'

interface Call {
  caller: Summary
  /** With no place, the caller stands for the callee. */
  lent: { place?: Expression; reach: Reach }[]
  isCaught: boolean
}

export interface Survey {
  /** A `proc` type's is under its key. */
  summaries: Map<Procedure | string, Summary>
  /** The place that each local reference stands for. */
  referents: Map<Variable, Expression>
  /** For each procedure, the variables that might be cursors, and all that they are given. */
  pointerSources: Map<Procedure, Map<Variable, Expression[]>>
  constructed: Set<ClassType>
  /** For each `proc` type's key, its procedures and their selectors. */
  closures: Map<string, Map<Procedure, number>>
  /** The keys of the families of boxes that a `T*` may point to. */
  observed: Set<string>
  /** The keys of the types of boxed variables that are moved out. */
  movedFromBoxes: Set<string>
  globals: Set<Variable>
  hasReleases: boolean
}

export const summaryOf = ({ summaries }: Survey, callee: Procedure | ProcType): Summary =>
  summaries.get('key' in callee ? callee.key : callee)!

/** The root of a place, looking through the local references of the procedure that names it. */
export function trueRootOf(survey: Survey, procedure: Procedure, place: Expression): Expression {
  const root = rootOf(place)
  const referent = root.kind === 'variable' && root.variable.owner === procedure && survey.referents.get(root.variable)
  return referent ? trueRootOf(survey, procedure, referent) : root
}

function reachOf(survey: Survey, procedure: Procedure, place: Expression | undefined): Reach {
  const root = place && trueRootOf(survey, procedure, place)
  if (root?.kind !== 'variable') return !root || root.kind === 'dereference' ? 'shared' : 'private'
  const { variable } = root
  if (variable.owner !== procedure || variable.role === 'global') return 'shared'
  if (variable.isReference) return 'reference'
  return variable.captured || variable.addressTaken ? 'shared' : 'private'
}

function addWrite(summary: Summary, reach: Reach, level: Level): void {
  if (reach === 'shared') summary.level = Math.max(summary.level, level)
  else if (reach === 'reference') summary.throughReferences = Math.max(summary.throughReferences, level)
}

const weightOf = ({ level, throughReferences, reachesOut, throws }: Summary): number =>
  level + throughReferences + Number(reachesOut) + Number(throws)

function propagate({ summaries }: Survey): void {
  const changed = new Set(summaries.values())
  for (const callee of changed) {
    changed.delete(callee)
    for (const { caller, lent, isCaught } of callee.callers) {
      const before = weightOf(caller)
      addWrite(caller, 'shared', callee.level)
      for (const { place, reach } of lent)
        addWrite(caller, reach, place ? levelThrough(place, callee.throughReferences) : callee.throughReferences)
      caller.reachesOut ||= callee.reachesOut
      caller.throws ||= callee.throws && !isCaught
      if (weightOf(caller) > before) changed.add(caller)
    }
  }
}

export function surveyProgram(program: Program): Survey {
  const survey: Survey = {
    summaries: new Map(),
    referents: new Map(),
    pointerSources: new Map(),
    constructed: new Set(),
    closures: new Map(),
    observed: new Set(),
    movedFromBoxes: new Set(),
    globals: new Set(),
    hasReleases: false,
  }
  const reach = (callee: Procedure | ProcType): Summary => {
    if (!summaryOf(survey, callee)) {
      const summary = { level: NOTHING, throughReferences: NOTHING, reachesOut: false, throws: false, callers: [] }
      survey.summaries.set('key' in callee ? callee.key : callee, summary)
    }
    return summaryOf(survey, callee)
  }
  reach(program.entry)
  for (const { invoke } of program.exports?.procedures ?? []) reach(invoke)
  // The map grows as procedures are found.
  for (const [procedure, summary] of survey.summaries)
    if (typeof procedure !== 'string') scan({ program, survey, reach }, procedure, summary)
  propagate(survey)
  return survey
}

interface Surveying {
  program: Program
  survey: Survey
  reach: (callee: Procedure | ProcType) => Summary
}

function standFor(caller: Summary, callee: Summary): void {
  callee.callers.push({ caller, lent: [{ reach: 'reference' }], isCaught: false })
}

function scan(surveying: Surveying, procedure: Procedure, summary: Summary): void {
  const { program, survey, reach } = surveying
  const { role, parameters } = procedure
  for (const overrider of procedure.overriders) standFor(summary, reach(overrider))
  if (role === 'intrinsic') summary.throughReferences = procedure.name === 'takeElement' ? OBJECTS : BUFFERS
  // A host that supplies a procedure may call back into the program from it.
  if (role === 'extern' && program.exports) Object.assign(summary, { level: OBJECTS, reachesOut: true })
  if (role === 'release') survey.hasReleases = true
  if (parameters.some(({ type, isReference, borrows }) => !isReference && !borrows && hasRelease(type)))
    summary.level = OBJECTS

  for (const { variable } of parameters) if (variable.written) addPointer(survey, variable, [])

  // A throw out of `release` ends the program.
  let isCaught = role === 'release'
  const listener: Listener = {
    write: (place, level) => addWrite(summary, reachOf(survey, procedure, place), level),
    call(callee, places) {
      const lent = places.map((place) => ({ place, reach: reachOf(survey, procedure, place) }))
      reach(callee).callers.push({ caller: summary, lent, isCaught })
    },
    raise: () => void (summary.throws ||= !isCaught),
  }
  const visit = (node: Node | undefined): void => {
    if (!node) return
    record(surveying, procedure, summary, node)
    describe(node, listener)
    const wasCaught = isCaught
    for (const child of childrenOf(node)) {
      if (node.kind === 'try') isCaught ||= child === node.body && node.catches.some(({ type }) => !type.base)
      visit(child)
      isCaught = wasCaught
    }
  }
  if (role !== 'entry') visit(procedure.body)
  else [program.setUp, program.prologue, program.topLevel, program.epilogue].flat().forEach(visit)
}

function addPointer({ pointerSources }: Survey, variable: Variable, sources: Expression[]): void {
  if (canBeCursor(variable))
    pointerSources.set(variable.owner, (pointerSources.get(variable.owner) ?? new Map()).set(variable, sources))
}

function record({ survey, reach }: Surveying, procedure: Procedure, summary: Summary, node: Node): void {
  switch (node.kind) {
    case 'variable': {
      const { variable } = node
      if (variable.role === 'global') survey.globals.add(variable)
      if (!isImmutable(variable) && (variable.role === 'global' || variable.owner !== procedure))
        summary.reachesOut = true
      return
    }
    case 'dereference':
    case 'copy':
      summary.reachesOut = true
      return
    case 'declare':
      if (node.variable.role === 'global') survey.globals.add(node.variable)
      if (node.variable.isReference) survey.referents.set(node.variable, node.value)
      return addPointer(survey, node.variable, [node.value])
    case 'assign':
      for (const [index, target] of node.targets.entries())
        if (target.kind === 'variable')
          survey.pointerSources.get(procedure)?.get(target.variable)?.push(node.values[index])
      return
    case 'unpack':
      for (const { variable } of node.parts) if (variable.role === 'global') survey.globals.add(variable)
      return
    case 'moved':
      if (isBoxed(node.variable)) survey.movedFromBoxes.add(node.type.key)
      return
    case 'update':
      return void survey.referents.set(node.current, node.target)
    case 'construct': {
      const type = node.type as ClassType
      if (type.rehash) reach(type.rehash)
      return void survey.constructed.add(type)
    }
    case 'closure': {
      const selectors = survey.closures.get(node.type.key) ?? new Map<Procedure, number>()
      survey.closures.set(node.type.key, selectors)
      if (selectors.has(node.procedure)) return
      selectors.set(node.procedure, selectors.size)
      return standFor(reach(node.type as ProcType), reach(node.procedure))
    }
    case 'new':
    case 'observe':
    case 'addressOf':
    case 'ownBox':
      if (node.type.kind === 'observer') survey.observed.add(familyTypeOf(node.type.target).key)
      return
    default:
  }
}
