/** The checker: from source files to a typed program, or to every independent mistake in them. */
import type { Diagnostic } from '../../source/diagnostic.js'
import type { SourceFile } from '../../source/source.js'
import { OverBudget, reportOverBudget } from './budget.js'
import { isLiteralDeclaration } from './declarations/globals.js'
import type { EditorIndex } from './editor/index.js'
import { inferConstMethods } from './expressions/places.js'
import { unpinHeldParts } from './finishing/held-parts.js'
import { checkMoves } from './finishing/moves.js'
import { splitPlaceMethods } from './finishing/parts.js'
import { placeStatics } from './finishing/statics.js'
import { exportProcedures } from './generated/exports.js'
import { exportHandles } from './generated/handles.js'
import { callMain } from './generated/main.js'
import { callChosenTest, checkTests } from './generated/tests.js'
import { LIMITS } from './limits.js'
import { newProcedure } from './model/build.js'
import type { Program } from './model/program.js'
import { INT } from './model/types.js'
import { error } from './report.js'
import { contextOf, type Checker, type Extension } from './state.js'
import { declareUnit, loadUnits, type FileSystem } from './units.js'

export interface CheckOptions extends Extension {
  files: FileSystem
  /** In place of `LIMITS.expansion`. */
  maxExpansion?: number
  /** Which procedures a host can call: those with `#export`, or every public one whose values can cross. */
  exports?: 'marked' | 'all'
  /** `#test` procedures are checked, unless they are to be skipped. `run` also has one called in place of `main`. */
  tests?: 'skip' | 'run'
  /** Records names, types and calls for an editor. */
  index?: boolean
}

export interface Analysis {
  /** In the order of the files, and within a file by position. */
  diagnostics: Diagnostic[]
  /** The root, then what it imports. */
  files: SourceFile[]
  /** Absent if there is an error. */
  program?: Program
  index?: EditorIndex
}

const SUGGESTIONS = 50

/** Comparisons that were read as a pattern's arguments can hide more of their kind, which then take another pass. */
const MOST_PASSES = 32

function newChecker(root: SourceFile, options: CheckOptions, comparisons: Checker['comparisons']): Checker {
  const library = { symbols: new Map() }
  const limit = options.maxExpansion ?? LIMITS.expansion
  return {
    diagnostics: [],
    reported: new Set(),
    doubtfulLines: new Map(),
    allowed: [],
    errorCount: 0,
    files: [],
    units: [],
    comparisons,
    library,
    entry: newProcedure('the top level', { file: root, start: 0, end: 0 }, library, { role: 'entry', result: INT }),
    procedures: [],
    tasks: [],
    lateTasks: [],
    subclassCount: 0,
    variableCount: 0,
    statics: [],
    carriers: { unfinished: new Set(), waiting: [], sources: new Map() },
    movers: new Map(),
    budget: { limit, written: 0, spent: 0, sizes: new WeakMap() },
    finalChecks: [],
    heldParts: new Map(),
    possibleWrites: [],
    startup: [],
    generated: new Map(),
    resultTypes: new Map(),
    instantiations: 0,
    suggestionsLeft: SUGGESTIONS,
    standIn: options.standIn,
    index: options.index ? { names: [], calls: [], members: [], qualified: [], scopes: [] } : undefined,
  }
}

function runTasks(checker: Checker): void {
  const { tasks, lateTasks } = checker
  do {
    for (let task = tasks.pop(); task; task = tasks.pop()) task()
    for (const late of lateTasks) {
      if (late.seen === checker.subclassCount) continue
      late.seen = checker.subclassCount
      late.run()
    }
  } while (tasks.length > 0 || lateTasks.some(({ seen }) => seen !== checker.subclassCount))
}

function checkProgram(checker: Checker, root: SourceFile, options: CheckOptions): Program {
  const units = (checker.units = loadUnits(checker, root, options.files))
  const topLevels = units.map((unit) => declareUnit(checker, unit, options.tests === 'skip'))
  for (const each of topLevels) each.checkDeclarations()
  const statements = topLevels.flatMap((each) => each.checkStatements())
  const context = contextOf(checker, units.at(-1)!)
  const tests = options.tests === 'skip' ? [] : units.map((unit) => checkTests(contextOf(checker, unit), unit)).at(-1)!
  const main =
    options.tests === 'run'
      ? { ...callChosenTest(context, tests), tests: tests.map(({ name }) => name) }
      : options.exports === 'marked'
        ? { prologue: [], epilogue: [] }
        : callMain(context, units.at(-1)!)
  const exports = options.exports && {
    which: options.exports,
    procedures: exportProcedures(context, units, options.exports),
  }
  options.extend?.(checker)
  // Tasks run newest first, and the program's own are best checked in the order they are written.
  checker.tasks.reverse()
  runTasks(checker)
  if (exports?.which === 'all' && checker.errorCount === 0) {
    exports.procedures = [...exports.procedures, ...exportHandles(context, units, exports.procedures)]
    runTasks(checker)
  }
  inferConstMethods(checker)
  for (const finalCheck of checker.finalChecks) finalCheck()
  splitPlaceMethods(checker)
  if (checker.errorCount === 0) checkMoves(checker)
  if (checker.errorCount === 0) unpinHeldParts(checker, statements)

  const { entry, procedures, errorClass, startup, budget } = checker
  const setUp = [
    ...startup.filter(isLiteralDeclaration),
    ...startup.filter((statement) => !isLiteralDeclaration(statement)),
  ]
  const program = { entry, procedures, errorClass, exports, setUp, topLevel: statements, globals: [], budget, ...main }
  if (checker.errorCount === 0) placeStatics(checker, program)
  return program
}

function checkWithinLimits(checker: Checker, root: SourceFile, options: CheckOptions): Program | undefined {
  try {
    return checkProgram(checker, root, options)
  } catch (thrown) {
    if (thrown instanceof OverBudget) return void reportOverBudget(thrown)
    // Declarations can lean on each other without bound, as in ten thousand constants that each use the next.
    if (!(thrown instanceof RangeError) || !thrown.message.includes('call stack')) throw thrown
    error(
      contextOf(checker, { scope: checker.library }),
      checker.entry.span,
      'the declarations in this program depend on each other too deeply: the limit is some hundreds in a chain',
    )
    return undefined
  } finally {
    // An editor's questions check more code, and must not be cut short.
    checker.budget.spent = -Infinity
  }
}

export function check(root: SourceFile, options: CheckOptions): Analysis {
  const comparisons: Checker['comparisons'] = new Map()
  let checker: Checker
  let program: Program | undefined
  let passes = 0
  do {
    checker = newChecker(root, options, comparisons)
    program = checkWithinLimits(checker, root, options)
  } while (checker.misread && ++passes < MOST_PASSES)
  const { files, index } = checker
  const rank = new Map(files.map((file, position) => [file, position]))
  const diagnostics = checker.diagnostics.sort(
    (a, b) => (rank.get(a.span.file) ?? -1) - (rank.get(b.span.file) ?? -1) || a.span.start - b.span.start,
  )
  return {
    diagnostics,
    files,
    index,
    program: diagnostics.some(({ severity }) => severity === 'error') ? undefined : program,
  }
}
