/** What a call may do: of a procedure or any of its overrides, or of any value of a `proc` type. */
import { containerOf, fieldOf } from '../../check/model/build.js'
import type { Expression, Procedure, Program, Variable } from '../../check/model/program.js'
import type { ProcType } from '../../check/model/types.js'
import type { Node } from '../../check/model/walk.js'
import { describeAll, type Call, type Callee, type Descend, type Listener } from './actions.js'
import { ALL_CELLS, CellTable, NO_CELLS, OBJECTS_END, type Cells } from './cells.js'
import { planHandOvers, type HandOver } from './handing/index.js'
import { changesReceiver, COLLECTOR, referentOf, statementsOf, trueRootOf, usageOf, type Survey } from './survey.js'
import { endsObjects, isHandedOver } from './traits.js'

export interface Summary {
  /** What it changes of globals, of captured variables and through pointers. */
  writes: Cells
  /** What it reads of the same. */
  reads: Cells
  /** What it changes through its reference parameters and `this`. */
  throughReferences: Cells
  throws: boolean
  /**
   * One function for each call of it, which adds this summary to the caller's. It gives the caller's summary if that
   * grew, so that the change can be passed on.
   */
  callers: (() => Summary | undefined)[]
}

/** All that lowering knows of what the program does. */
export interface Analysis extends Survey {
  cells: CellTable
  /** A `proc` type's is under its key. */
  summaries: Map<Procedure | string, Summary>
  /** What ending a value may do: the sum of all `release` bodies. */
  ending: Summary
  /** For each procedure, the nodes at which a place lets go of its value early. */
  handOvers: Map<Procedure, Map<Node, HandOver>>
  /** The types of the `proc` values that are lent to C. A JavaScript host gets handles instead. */
  callbacks: ProcType[]
}

const emptySummary = (): Summary => ({
  writes: NO_CELLS,
  reads: NO_CELLS,
  throughReferences: NO_CELLS,
  throws: false,
  callers: [],
})

const UNKNOWN = { writes: ALL_CELLS, reads: ALL_CELLS, throughReferences: ALL_CELLS }

export function summaryOf({ summaries }: Analysis, callee: Callee): Summary {
  const key = 'key' in callee ? callee.key : callee
  let summary = summaries.get(key)
  // A `proc` type of which the program makes no value is never called.
  if (!summary) summaries.set(key, (summary = typeof key === 'string' ? emptySummary() : unknownSummary()))
  return summary
}

const unknownSummary = (): Summary => ({ ...UNKNOWN, throws: true, callers: [] })

/** Whether the variable is private: no other code can reach it, so it changes only where its own procedure names it. */
export const isPrivate = (survey: Survey, procedure: Procedure, variable: Variable): boolean =>
  variable.owner === procedure && !variable.isReference && !usageOf(survey, variable).shared

/** Who else can see a place: nobody, the caller that lent it, or anyone. */
export type Reach = 'private' | 'reference' | 'shared'

export function reachOf(survey: Survey, procedure: Procedure, place: Expression): Reach {
  const root = trueRootOf(survey, procedure, place)
  if (root.kind !== 'variable') return root.kind === 'dereference' ? 'shared' : 'private'
  const { variable } = root
  if (variable.isReference && variable.owner === procedure) return 'reference'
  return isPrivate(survey, procedure, variable) ? 'private' : 'shared'
}

/** The places that a call may change. */
export const placesLentTo = (survey: Survey, { callee, lent, receiver }: Call): Expression[] =>
  receiver && changesReceiver(survey, callee as Procedure) ? [...lent, receiver] : lent

/**
 * The cells that change when `place` is lent to code that changes `through` by way of its references. An assignment
 * is the case where that is all of them.
 */
export function changeOf(analysis: Analysis, procedure: Procedure, lent: Expression, through = ALL_CELLS): Cells {
  const { cells } = analysis
  const place = referentOf(analysis, procedure, lent)
  const isReplaced = (through & cells.throughReference(place.type)) !== NO_CELLS
  const own = isReplaced ? cells.cellOf(place).marks : NO_CELLS
  return cells.buffersAround(place) | own | (through & cells.contentsOf(place.type).marks)
}

/** The place, and the arrays that are read on the way to it. */
export function readingOf(analysis: Analysis, procedure: Procedure, place: Expression | undefined): Cells {
  if (!place) return ~OBJECTS_END
  const referent = referentOf(analysis, procedure, place)
  let { marks } = analysis.cells.footprintOf(referent)
  for (let part: Expression | undefined = referent; part; part = containerOf(part)) {
    part = referentOf(analysis, procedure, part)
    marks |= analysis.cells.cellOf(part).marks
    if (part.kind === 'keyed') marks |= analysis.cells.cellOf(fieldOf(part.object, part.values)).marks
  }
  return marks & ~OBJECTS_END
}

/**
 * A write to a private variable is left out, even one that drops an owner. An object that was there before the call
 * has an owner outside it, and to remove that one is a write that does count.
 */
function addChange(summary: Summary, reach: Reach, cells: Cells): void {
  if (reach === 'shared') summary.writes |= cells
  else if (reach === 'reference') summary.throughReferences |= cells
}

/** Makes all that `callee` does a part of `caller`. `lend` adds what it does through its references. */
function link(caller: Summary, callee: Summary, isCaught: boolean, lend?: () => void): void {
  callee.callers.push(() => {
    const { writes, reads, throughReferences, throws } = caller
    caller.writes |= callee.writes
    caller.reads |= callee.reads
    caller.throws ||= callee.throws && !isCaught
    lend?.()
    const isSame = writes === caller.writes && reads === caller.reads && throws === caller.throws
    return isSame && throughReferences === caller.throughReferences ? undefined : caller
  })
}

/** A call of a method may be one of its override, and a call of a `proc` one of any procedure of its type. */
function standFor(caller: Summary, callee: Summary): void {
  link(caller, callee, false, () => (caller.throughReferences |= callee.throughReferences))
}

/** A procedure with no body may do anything, unless it is one of these. */
function summarizeWithoutBody({ exports }: Program, analysis: Analysis, procedure: Procedure): Partial<Summary> {
  const { role, name } = procedure
  if (role === 'intrinsic' && name !== COLLECTOR)
    return { throughReferences: name === 'takeElement' ? ALL_CELLS : ~OBJECTS_END }
  // C can call the program back only through an export or a `proc`, which it may keep for a call of another extern.
  const isClosed = role === 'extern' && !exports && analysis.callbacks.length === 0
  return isClosed ? { throughReferences: ALL_CELLS } : UNKNOWN
}

function summarize(program: Program, analysis: Analysis, procedure: Procedure): void {
  const summary = summaryOf(analysis, procedure)
  for (const overrider of procedure.overriders) standFor(summary, summaryOf(analysis, overrider))
  // What a callback throws goes on from the extern that called it.
  for (const type of procedure.role === 'extern' ? analysis.callbacks : [])
    link(summary, summaryOf(analysis, type), false)
  if (!procedure.body && procedure !== program.entry)
    return void Object.assign(summary, summarizeWithoutBody(program, analysis, procedure))

  // A throw out of `release` ends the program.
  let isCaught = procedure.role === 'release'
  let ends = false
  let holdsOwner = false
  const listener: Listener = {
    read(place) {
      // The caller has read all that it gave a reference to.
      if (!place || reachOf(analysis, procedure, place) === 'shared')
        summary.reads |= readingOf(analysis, procedure, place)
    },
    write(place) {
      const reach = reachOf(analysis, procedure, place)
      if (reach !== 'private') addChange(summary, reach, changeOf(analysis, procedure, place))
      ends ||= (analysis.cells.contentsOf(place.type).marks & OBJECTS_END) !== NO_CELLS
    },
    call(call) {
      const callee = summaryOf(analysis, call.callee)
      const lent = placesLentTo(analysis, call).filter((place) => reachOf(analysis, procedure, place) !== 'private')
      link(summary, callee, isCaught, () => {
        for (const place of lent) {
          const change = changeOf(analysis, procedure, place, callee.throughReferences)
          addChange(summary, reachOf(analysis, procedure, place), change)
        }
      })
    },
    end(others) {
      ends = true
      if (others) summary.writes |= OBJECTS_END
    },
    raise: () => void (summary.throws ||= !isCaught),
    unknown: () => void Object.assign(summary, UNKNOWN, { throws: true }),
  }
  const descend: Descend = (parent, child, visit) => {
    holdsOwner ||= 'variable' in child && endsObjects(child.variable.type)
    const wasCaught = isCaught
    isCaught ||= parent.kind === 'try' && child === parent.body && parent.catches.some(({ type }) => !type.base)
    visit()
    isCaught = wasCaught
  }
  // An argument that is handed over, and a generator's parameter, hold objects from before the call. Ending them may
  // end those objects.
  const endsKept = procedure.generator?.kept.some(({ type }) => endsObjects(type))
  if (procedure.parameters.some(isHandedOver) || endsKept) listener.end(true)
  for (const statement of statementsOf(program, procedure)) describeAll(statement, listener, descend)
  // What a generator made or copied in one call it may end in the next, when it has become the last owner.
  if (procedure.generator && (ends || holdsOwner)) listener.end(true)
  if (ends) link(summary, analysis.ending, true)
}

export function analyzeEffects(program: Program, survey: Survey): Analysis {
  const externs = program.exports?.which === 'all' ? [] : [...survey.procedures].filter(({ role }) => role === 'extern')
  const callbacks = externs.flatMap(({ parameters }) =>
    parameters.flatMap(({ type }) => (type.kind === 'proc' && !type.yields ? type : [])),
  )
  const analysis: Analysis = {
    ...survey,
    cells: new CellTable(survey),
    summaries: new Map(),
    ending: emptySummary(),
    handOvers: new Map(),
    callbacks,
  }
  const { summaries, ending } = analysis
  for (const procedure of survey.procedures) summaries.set(procedure, emptySummary())
  for (const [key, selectors] of survey.closures) {
    summaries.set(key, emptySummary())
    for (const procedure of selectors.keys()) standFor(summaries.get(key)!, summaryOf(analysis, procedure))
  }
  // What a `release` does to its own object, nobody else can see.
  for (const release of survey.releases) link(ending, summaryOf(analysis, release), true)
  for (const procedure of survey.procedures) summarize(program, analysis, procedure)

  // Callees were found after their callers, so going backwards settles most summaries at the first visit.
  const changed = new Set([ending, ...summaries.values()].reverse())
  for (const callee of changed) {
    changed.delete(callee)
    for (const addTo of callee.callers) {
      const caller = addTo()
      if (caller) changed.add(caller)
    }
  }
  if (!survey.cautious) planHandOvers(program, analysis)
  return analysis
}
