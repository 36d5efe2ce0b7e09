/** Procedures that the compiler writes, one for each type that needs it. */
import type { SourceFile, Span } from '../../../source/source.js'
import { insideProcedure } from '../declarations/bodies.js'
import { addParameter, block, newProcedure, read } from '../model/build.js'
import type { Expression, Statement, Procedure } from '../model/program.js'
import type { ProcParameter, Type } from '../model/types.js'
import type { Context } from '../state.js'

const GENERATED_FILE: SourceFile = { path: '(generated)', text: '', library: true }

/** Generated code counts as the library's: a fault in it is reported at the program's line. */
export const GENERATED: Span = { file: GENERATED_FILE, start: 0, end: 0 }

export interface Recipe {
  /** What it is for, and for which type. */
  name: string
  key: string
  parameters: ProcParameter[]
  result: Type
  /** Its body depends on which subclasses there are, so it waits until all are known. */
  late?: boolean
  write: (context: Context, parameters: Expression[]) => Statement[]
}

export function generate(
  context: Context,
  use: Span,
  { name, key, parameters, result, late, write }: Recipe,
): Procedure {
  const { checker, instantiation: parent } = context
  let procedure = checker.generated.get(key)
  if (procedure) return procedure
  const instantiation = { name, span: use, parent, depth: parent?.depth ?? 0 }
  const made = (procedure = newProcedure(name, GENERATED, checker.library, { result, required: true, instantiation }))
  checker.generated.set(key, made)
  for (const [index, form] of parameters.entries())
    addParameter(made, index === 0 ? 'first' : 'second', GENERATED, form, { borrows: true })
  ;(late ? checker.lateTasks : checker.tasks).push(() => {
    made.body = block(
      write(
        insideProcedure(checker, made),
        made.parameters.map(({ variable }) => read(variable)),
      ),
      GENERATED,
    )
    checker.procedures.push(made)
  })
  return made
}

export const when = (condition: Expression, ...statements: Statement[]): Statement => ({
  kind: 'if',
  branches: [{ condition, body: block(statements, GENERATED) }],
  span: GENERATED,
})

export const leave = (value?: Expression): Statement => ({ kind: 'return', value, span: GENERATED })
