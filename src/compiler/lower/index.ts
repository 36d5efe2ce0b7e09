/** Lowering: from the checked program to IR in which every rule of the language is spelt out. */
import type { Program } from '../check/model/program.js'
import { STRING } from '../check/model/types.js'
import type { Module } from '../ir/module.js'
import { analyzeEffects } from './analysis/summaries.js'
import { surveyProgram } from './analysis/survey.js'
import { instructionsAllowed, nodesAllowed } from './budget.js'
import { lowerPhases } from './code/entry.js'
import { exportPhase, exportThrown, lowerExport } from './code/exports.js'
import { bufferTypeOf } from './memory/layouts.js'
import { markOptionalExterns } from './optional-externs.js'
import type { Lowering } from './state.js'
import type { Watcher } from './watcher.js'

export interface LowerOptions {
  /** Copies, counts, pins and checks everything. The program must do the same, only more slowly. */
  cautious?: boolean
  /** The library then keeps its tables and buffers small. */
  forBoard?: boolean
  watcher?: Watcher
  /** Runs before any code is written. The prebuilt library puts its procedures in here. */
  prepare?: (lowering: Lowering) => void
}

export function lower(program: Program, { cautious = false, forBoard, watcher, prepare }: LowerOptions = {}): Module {
  const analysis = analyzeEffects(program, surveyProgram(program, cautious))
  const module: Lowering['module'] = { procedures: [], globals: [], foreigns: [], exports: [], trailSites: [] }
  const lowering: Lowering = {
    program,
    analysis,
    module,
    pending: [],
    memory: new Map(),
    watcher,
    forBoard,
    room: instructionsAllowed(program),
  }
  prepare?.(lowering)
  const { which, procedures = [] } = program.exports ?? {}
  const entry = lowerPhases(lowering, { topLevel: true, main: true, end: which !== 'marked' })
  module.exports = procedures.map((exported) => lowerExport(lowering, exported))
  if (which === 'all') {
    if (module.exports.some(({ invoke }) => invoke.result)) module.exports.push(exportThrown(lowering, '#thrown'))
    module.exports.push(exportPhase(lowering, '#start', lowerPhases(lowering, { topLevel: true })))
    module.exports.push(exportPhase(lowering, '#finish', lowerPhases(lowering, { end: true })))
  }
  // The list grows as bodies call what is not yet written.
  for (const write of lowering.pending) write()
  markOptionalExterns(program, module, lower)
  return { ...module, entry, bytesType: bufferTypeOf(lowering, STRING), allowance: nodesAllowed(program) }
}
