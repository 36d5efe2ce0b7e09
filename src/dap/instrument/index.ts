/** Compiles a checked program for the debugger. */
import type { BytecodeProgram } from '../../bytecode/program.js'
import { generateBytecode } from '../../compiler/backends/bytecode/index.js'
import type { EditorIndex } from '../../compiler/check/editor/index.js'
import type { Program } from '../../compiler/check/model/program.js'
import { lower } from '../../compiler/lower/index.js'
import type { Lowering } from '../../compiler/lower/state.js'
import { addLinks } from './links.js'
import { Probes } from './probes.js'
import { Recorder } from './recorder.js'
import type { Facts } from './records.js'
import { placeFinder } from './written.js'

export interface Instrumented extends Facts {
  bytecode: BytecodeProgram
  /** Knows how each type is laid out. */
  lowering: Lowering
  index: EditorIndex
}

export function instrument(program: Program, index: EditorIndex): Instrumented {
  const facts: Facts = { points: [undefined], maps: [undefined], globals: [], procedures: new Map() }
  const probes = new Probes()
  const watcher = new Recorder(program, placeFinder(index), probes, facts)
  // Lowered cautiously, each variable has an address, and keeps its value to the end of its scope.
  const module = lower(program, { cautious: true, watcher })
  const lowering = watcher.lowering!
  addLinks(lowering, module, probes, facts)
  return { ...facts, bytecode: generateBytecode(module), lowering, index }
}
