/**
 * What a program under the debugger keeps in its own memory. It is compiled with extra code that writes these records,
 * and that calls the debugger, as it would an `extern`, only where there may be reason to stop. So the VM knows nothing
 * of debugging, and the program runs on both tiers.
 */
import type { ClassType } from '../../compiler/check/model/classes.js'
import type { Procedure, Variable } from '../../compiler/check/model/program.js'
import { SCALARS, type Layout, type StructLayout } from '../../compiler/ir/layout.js'
import type { CallMap, Procedure as LoweredProcedure } from '../../compiler/ir/module.js'
import type { SourceFile } from '../../source/source.js'

/** The words of the one global record. */
export const STATE = {
  /** The link of the innermost call. */
  top: 0,
  /** Each line that starts takes 1. Below 0 the debugger is called, so that it can step in or pause. */
  budget: 1,
  /** The number of the map of the call that is being made, or 0. */
  map: 2,
} as const

/** The words of the record that each running call has. */
export const LINK = {
  caller: 0,
  /** An array with the address of each of the procedure's variables, or null for one that is not in scope. */
  variables: 1,
  /** The number of the last point that it has passed, or 0. */
  point: 2,
  map: 3,
  /** One of `WATCH`, or 0. */
  watch: 4,
} as const

/** A watched call tells the debugger when it returns, and with `lines` also of each line. */
export const WATCH = { lines: 1, return: 2 } as const

function recordOf(name: string, words: object, pointers: number): StructLayout {
  const layoutAt = (word: number) => (word < pointers ? SCALARS.ptr : SCALARS.i32)
  return { kind: 'struct', name, fields: Object.keys(words).map((name, word) => ({ name, layout: layoutAt(word) })) }
}

export const STATE_LAYOUT = recordOf('debugger', STATE, 1)
export const LINK_LAYOUT = recordOf('link', LINK, 2)

/** The calls of the debugger, with their parameters, which are addresses. */
export const HOOKS = {
  '#started': ['state', 'armed', 'globals'],
  '#reached': [],
  '#returned': [],
  '#thrown': ['error'],
} as const

export type Hook = keyof typeof HOOKS

export interface ProcedureFacts {
  source: Procedure
  /** In the order of `LINK.variables`. */
  variables: Variable[]
  /** The layout of that array. A generator has it among its fields. */
  addresses: Layout
  lowered: LoweredProcedure
}

/** A place that control passes: the start of a statement, or a test. */
export interface Point {
  procedure: ProcedureFacts
  file: SourceFile
  offset: number
  line: number
  column: number
  /** In the library, or in code that nobody wrote. The call stack leaves it out. */
  hidden: boolean
  /** Whether a step or a breakpoint stops here. Of several statements on a line, that is the first. */
  stops: boolean
  /** What the `try` statements around it catch. */
  catches: readonly ClassType[]
}

/** The numbers in the records are indices into these lists, in which 0 stands for none. */
export interface Facts {
  points: (Point | undefined)[]
  maps: (CallMap | undefined)[]
  /** In the order of the array of their addresses. One that is not yet declared has null there. */
  globals: Variable[]
  procedures: Map<Procedure, ProcedureFacts>
}
