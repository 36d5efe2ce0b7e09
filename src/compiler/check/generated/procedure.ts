/** Procedures that the compiler writes, one for each type that needs it. */
import type { SourceFile, Span } from '../../../source/source.js'
import { COSTS, spend } from '../budget.js'
import { insideProcedure } from '../declarations/bodies.js'
import { addParameter, block, newProcedure, read, textConstant } from '../model/build.js'
import type { Expression, Statement, Procedure } from '../model/program.js'
import { arrayOf, STRING, type ProcParameter, type Type } from '../model/types.js'
import { error, invalid } from '../report.js'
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
  /** Its body depends on which subclasses there are, so it is written last, and again if more turn up. */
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
    addParameter(made, form.label ?? (index === 0 ? 'first' : 'second'), GENERATED, form, { borrows: true })
  const run = (): void => {
    const inside = insideProcedure(checker, made)
    spend(inside, GENERATED, COSTS.declaration)
    if (!made.body) checker.procedures.push(made)
    const values = made.parameters.map(({ variable }) => read(variable))
    made.body = block(write(inside, values), GENERATED)
  }
  if (late) checker.lateTasks.push({ run })
  else checker.tasks.push(run)
  return made
}

export const text = (value: string): Expression => textConstant(value, GENERATED)

export const texts = (values: readonly string[]): Expression => ({
  kind: 'array',
  type: arrayOf(STRING),
  elements: values.map(text),
  span: GENERATED,
})

export const when = (condition: Expression, ...statements: Statement[]): Statement => ({
  kind: 'if',
  branches: [{ condition, body: block(statements, GENERATED) }],
  span: GENERATED,
})

export const leave = (value?: Expression): Statement => ({ kind: 'return', value, span: GENERATED })

/** Reports an `operator=` or a `toString()` that the compiler calls, and whose result is of no use to it. */
export function refuseResult({ checker }: Context, call: Expression, wanted: string, purpose: string): Expression {
  while (call.kind === 'sequence') call = call.value
  if (call.kind !== 'call') return invalid(GENERATED)
  const { callee, type } = call
  const message = `'${callee.name}' must return ${wanted}, not ${type.name}, because ${purpose}`
  return error(insideProcedure(checker, callee), callee.span, message)
}
