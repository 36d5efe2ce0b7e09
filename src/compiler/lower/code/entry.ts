/** The program from start to end. */
import type { Operand, Procedure } from '../../ir/module.js'
import { int } from '../builder.js'
import { forgetCandidates } from '../cycles/candidates.js'
import { declareProcedure, type Lowering } from '../state.js'
import { within } from './cleanups.js'
import { own } from './expressions.js'
import { Frame, siteOf } from './frame.js'
import { endGlobals, startGlobals } from './globals.js'
import { lowerStatement, lowerStatements } from './statements.js'

export interface Phases {
  topLevel?: boolean
  main?: boolean
  end?: boolean
}

/** A procedure that runs some phases of the program, and returns the exit status. */
export function lowerPhases(lowering: Lowering, { topLevel, main, end }: Phases): Procedure {
  const { program } = lowering
  const frame = new Frame(
    lowering,
    declareProcedure(lowering, siteOf(program.entry.span, program.entry.name), [], 'i32'),
    program.entry,
  )
  let status: Operand = int(0)
  within(frame, 'scope', () => {
    if (topLevel) {
      startGlobals(frame)
      lowerStatements(frame, program.setUp)
      // What the prologue declares is used again by the call of `main`.
      if (main) for (const statement of program.prologue) lowerStatement(frame, statement)
      within(frame, 'scope', () => lowerStatements(frame, program.topLevel))
    }
    for (const statement of main ? program.epilogue : []) {
      frame.at(statement.span)
      if (statement.kind !== 'return') lowerStatement(frame, statement)
      else status = within(frame, 'statement', () => frame.binary('and', own(frame, statement.value!), int(255)))
    }
  })
  if (end)
    endGlobals(
      frame,
      program.globals.filter((variable) => lowering.analysis.globals.has(variable)),
    )
  if (end) forgetCandidates(frame)
  frame.leave(status)
  frame.finish()
  return frame.procedure
}
