/** Procedures as values: lambdas and the names of procedures. */
import { COSTS, spend } from '../budget.js'
import { inferFromProcType, type PartialProcType } from '../calls/inference.js'
import { isOwnProcedure } from '../calls/overloads.js'
import { checkReturnsAlways, defineParameters, requireProcedure } from '../declarations/bodies.js'
import { checkGenerator } from '../declarations/generators.js'
import { checkAccess } from '../declarations/members.js'
import { isTemplate, plainInstance, spellSignature, typeOfProcedure } from '../declarations/signatures.js'
import { resolveParameterType } from '../declarations/types.js'
import { recordName } from '../editor/index.js'
import { addParameter, block, evaluate, newProcedure, returning } from '../model/build.js'
import { type Expression, type Procedure } from '../model/program.js'
import { ERROR, isGenerator, same, VOID, type ProcParameter, type ProcType, type Type } from '../model/types.js'
import { advice, error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { completeReturn } from '../statements/jumps.js'
import { checkStatements } from '../statements/statement.js'
import { warnOfIdleComparison } from '../warnings/habits.js'
import { bindMethod } from './bound-methods.js'
import { consume, settle, settleValue } from './conversions.js'
import { evaluateExpression } from './expression.js'
import { commonType, lambdaFits } from './ranking.js'
import type { PendingOf } from './value.js'

/** Checks a lambda's body, once. What `expected` leaves out comes from the lambda itself. */
export function checkLambda(
  lambda: PendingOf<'lambda'>,
  expected?: { parameters: ProcParameter[]; result?: Type },
): Expression {
  if (lambda.checked) return lambda.checked
  const { node, context: outer } = lambda
  const { checker, instantiation } = outer
  const fitting = expected && lambdaFits(lambda, expected) ? expected : undefined
  if (!fitting && node.parameters.some(({ type }) => !type)) {
    return (lambda.checked = error(
      outer,
      node,
      "cannot tell the types of this lambda's parameters",
      advice("write them: 'proc(int x) { … }'"),
    ))
  }
  spend(outer, node, COSTS.declaration)
  const procedure = newProcedure(
    `lambda in ${outer.procedure.name}`.replace('lambda in lambda in', 'lambda in'),
    node,
    outer.scope,
    {
      role: 'lambda',
      enclosing: outer.procedure,
      result: fitting?.result ?? ERROR,
      instantiation,
      required: true,
    },
  )
  for (const [index, { name, type, isConst }] of node.parameters.entries()) {
    const form = type ? resolveParameterType(outer, type, isConst) : fitting!.parameters[index]
    const { variable } = addParameter(procedure, name.text, name, { ...form, label: name.text })
    recordName(outer, name, { kind: 'variable', variable })
  }
  const context: Context = {
    checker,
    scope: procedure.scope,
    procedure,
    instantiation,
    openReturns: fitting?.result ? undefined : [],
  }
  defineParameters(context, procedure.parameters)
  if (node.body.kind === 'block' && node.body.yields && (context.openReturns || isGenerator(procedure.result))) {
    procedure.body = checkGenerator(context, node.body)
  } else if (node.body.kind === 'block') {
    procedure.body = block(checkStatements(context, node.body), node.body)
    if (context.openReturns) inferResult(context)
    checkReturnsAlways(context, node.body, procedure.body, 'this lambda')
  } else {
    checker.index?.scopes.push({ span: node.body, context })
    let value = evaluateExpression(context, node.body)
    if (context.openReturns) procedure.result = value.type === VOID ? VOID : (value = settleValue(context, value)).type
    if (procedure.result === VOID) warnOfIdleComparison(context, node.body)
    procedure.body =
      procedure.result === VOID
        ? evaluate(settle(context, value))
        : returning(consume(context, value, procedure.result, "the lambda's result"))
  }
  checker.procedures.push(procedure)
  return (lambda.checked = { kind: 'closure', type: typeOfProcedure(procedure), procedure, span: node })
}

function inferResult(context: Context): void {
  const returns = context.openReturns!
  const values = returns.flatMap(({ value }) => value ?? [])
  for (const value of values) if (value.kind === 'lambda') checkLambda(value)
  context.procedure.result =
    values.length === 0
      ? VOID
      : (commonType(context, values) ??
        (returns.find(({ value }) => value)!.value = settleValue(context, values[0])).type)
  for (const { statement, value, context } of returns) completeReturn(context, statement, value)
}

/** What a procedure's name may mean, with its patterns instantiated for `type`. */
export function instancesNamed(
  context: Context,
  value: PendingOf<'procedureName'>,
  type?: PartialProcType,
): Procedure[] {
  const { callables, patternArguments, span } = value
  return callables.flatMap((callable) => {
    if (!isTemplate(callable)) return [plainInstance(context.checker, callable)]
    return callable.declaration?.forwards
      ? []
      : (inferFromProcType(context, callable, patternArguments, type, span) ?? [])
  })
}

/** The library writes a costly option as an overload, as in `File.write(…, atomic:)`. The name then means the plain one. */
function addOnlyOptions([plain, ...others]: Procedure[]): boolean {
  const extendsPlain = ({ parameters }: Procedure): boolean =>
    parameters.length > plain.parameters.length &&
    plain.parameters.every(({ type }, slot) => same(type, parameters[slot].type))
  return plain?.span.file.library === true && others.every(extendsPlain)
}

/** With no `type`, the name must have only one meaning. */
export function convertProcedureName(context: Context, value: PendingOf<'procedureName'>, type?: ProcType): Expression {
  const { checker } = context
  const { name, callables, span } = value
  const instances = instancesNamed(context, value, type)
  if (instances.some((each) => typeOfProcedure(each) === ERROR)) return invalid(span)
  const all = instances.filter((each) => each.role !== 'intrinsic' && (!type || same(typeOfProcedure(each), type)))
  const own = all.filter(({ callable }) => isOwnProcedure(callable!, span))
  const fitting = own.length > 0 ? own : all
  if (fitting.length !== 1 && !(!type && addOnlyOptions(fitting))) {
    const notes = callables.map((callable) => ({ message: `candidate: ${spellSignature(callable)}` }))
    if (type && fitting.length === 0)
      return error(context, span, `no procedure named '${name.text}' has the type ${type.name}`, { notes })
    return error(context, span, `'${name.text}' is ambiguous as a value`, {
      notes,
      ...advice("declare the 'proc' type that is meant, or call it in a lambda"),
    })
  }
  const [procedure] = fitting
  if (procedure.owner) checkAccess(context, name, `'${name.text}'`, procedure.owner, procedure.callable!.visibility)
  recordName(context, name, { kind: 'procedure', procedure })
  requireProcedure(checker, procedure)
  if (value.bound) return bindMethod(value.bound, procedure, span)
  return { kind: 'closure', type: typeOfProcedure(procedure), procedure, span }
}
