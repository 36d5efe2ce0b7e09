/**
 * The checker pays for the code that it makes, but lowering multiplies some of it again: a `return` repeats the ends of
 * the locals around it, for one. So instructions are counted too, against the same budget.
 */
import type { Diagnostic } from '../../source/diagnostic.js'
import { lineStartsOf, type SourceFile } from '../../source/source.js'
import { describeExcess } from '../check/budget.js'
import type { Program } from '../check/model/program.js'
import type { Site } from '../ir/module.js'

/** For the library's plain code, which is no expansion. */
const LIBRARY_INSTRUCTIONS = 30_000
/** An instruction takes about this many times as much memory in the optimiser as it does outside. */
const OPTIMIZER_WEIGHT = 4

export const instructionsAllowed = ({ budget }: Program): number => LIBRARY_INSTRUCTIONS + budget.limit + budget.written

export const nodesAllowed = ({ budget }: Program): number => budget.limit / OPTIMIZER_WEIGHT + budget.written

export class TooMuchCode extends Error {
  constructor(
    program: Program,
    readonly site: Site,
  ) {
    super(describeExcess(program.budget))
  }

  /** `files` start with the root, which is blamed for code that the library or the compiler wrote. */
  diagnosticIn(files: SourceFile[]): Diagnostic {
    const file = files.find(({ path }) => path === this.site.path)
    const start = file ? lineStartsOf(file)[this.site.line - 1] : 0
    return { severity: 'error', message: this.message, span: { file: file ?? files[0], start, end: start } }
  }
}
