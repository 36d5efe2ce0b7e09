/** Checking the bodies of procedures: all of the program's own, and of patterns and the library those that are used. */
import type { Block, ProcedureDeclaration } from '../../syntax/tree.js'
import { callLibrary } from '../calls/call.js'
import { initialValueOf } from '../expressions/construction.js'
import { checkDelegation } from '../expressions/field-assignments.js'
import { GENERATED } from '../generated/procedure.js'
import { block, declare, evaluate, newVariable, textConstant } from '../model/build.js'
import type { Procedure, Statement, Variable } from '../model/program.js'
import { ERROR, isGenerator, VOID, type Type } from '../model/types.js'
import { advice, declaredHere, error, invalid } from '../report.js'
import { define } from '../scope.js'
import type { Callable, Checker, Context } from '../state.js'
import { canComplete } from '../statements/flow.js'
import { checkStatements } from '../statements/statement.js'
import { hasAttribute } from './attributes.js'
import { canCross, canGive, canPassToExtern } from './crossing.js'
import { checkGenerator } from './generators.js'
import { requireDefault } from './initials.js'
import { ownFields } from './members.js'
import { isTemplate, plainInstance } from './signatures.js'
import { isResults } from './types.js'

export function insideProcedure(checker: Checker, procedure: Procedure): Context {
  return { checker, scope: procedure.scope, procedure, instantiation: procedure.instantiation }
}

/** Sees to it that the procedure and its overrides are checked: in due course, or `now`. */
export function requireProcedure(checker: Checker, procedure: Procedure, now = false): void {
  if (!procedure.required) {
    procedure.required = true
    checker.tasks.push(() => checkBody(checker, procedure))
    for (const overrider of procedure.overriders) requireProcedure(checker, overrider)
  }
  if (now) checkBody(checker, procedure)
}

/** Checks one name's overloads as the program declares them, and drops any that repeats another. */
export function checkCallables(checker: Checker, callables: Callable[], now = false): void {
  const seen = new Map<string, Procedure>()
  for (const callable of [...callables]) {
    if (isTemplate(callable)) {
      checkForm({ checker, scope: callable.scope, procedure: checker.entry }, callable)
      continue
    }
    const procedure = plainInstance(checker, callable)
    const context = insideProcedure(checker, procedure)
    checkForm(context, callable)
    const key = procedure.parameters
      .map(({ type, isReference, isConst, passing, label, rest }) =>
        [type.key, isReference, isReference && isConst, rest ?? (passing === 'positional' ? '' : label)].join(),
      )
      .join(';')
    const earlier = seen.get(key)
    if (earlier && !callable.declaration?.damaged && !procedure.parameters.some(({ type }) => type === ERROR)) {
      error(
        context,
        callable.span,
        `'${callable.name}' is already declared with these parameters`,
        declaredHere(callable.name, earlier.span),
      )
      callables.splice(callables.indexOf(callable), 1)
    } else seen.set(key, procedure)
    requireProcedure(checker, procedure, now)
    for (const [slot, { syntax }] of procedure.parameters.entries())
      if (syntax?.default) requireDefault(checker, procedure, slot, now)
  }
}

const isForeignType = (type: Type): boolean =>
  type === ERROR ||
  type.kind === 'integer' ||
  type.kind === 'bool' ||
  type.kind === 'string' ||
  (type.kind === 'float' && type.bits < 128)

/** What may and must stand around a declaration's parameters. */
function checkForm(context: Context, callable: Callable): void {
  const declaration = callable.declaration!
  const { name, role, body, isExtern, isStatic } = declaration
  const complain = (message: string): void => void error(context, name, message)
  const canBeAbstract =
    callable.owner && !isStatic && (role === 'plain' || role === 'operator') && !isTemplate(callable)
  if (declaration.damaged) return
  if (isExtern && body) return complain(`'${name.text}' is extern, so it cannot have a body`)
  if (!isExtern && !body && !canBeAbstract) return complain(`'${name.text}' needs a body`)
  if (isStatic && (!callable.owner || role !== 'plain'))
    return complain(`'${name.text}' cannot be static: only a class's methods and fields can`)
  if (role === 'release' && declaration.parameters.length > 0) return complain("'release' takes no parameters")
  if (!isExtern && hasAttribute(declaration, 'reentrant'))
    return complain(`'${name.text}' is not extern, so it cannot be '#reentrant'`)
  if (role === 'operator') return checkOperatorForm(context, callable)
  if (!isExtern && !hasAttribute(declaration, 'export')) return
  const what = `'${name.text}' is ${isExtern ? 'extern' : 'exported'}`
  if (callable.owner || isTemplate(callable))
    return complain(`${what}, so it must be a plain procedure outside any class`)
  // What an object holds may not be known until its class has been checked.
  if (isExtern) return void context.checker.tasks.push(() => checkExternTypes(context, what))
  const { parameters, result } = context.procedure
  const unfit = parameters.find(({ type, isReference }) => isReference || !isForeignType(type))
  if (unfit)
    error(
      context,
      unfit.span,
      `${what}, so its parameter '${unfit.label}' must be a number, a bool or a string, passed by value`,
    )
  else if (result !== VOID && !isForeignType(result))
    complain(`${what}, so its result must be a number, a bool or a string`)
}

function checkExternTypes(context: Context, what: string): void {
  const { checker, procedure } = context
  const { parameters, result, span } = procedure
  const help = advice('pass numbers, text, enums, T@ and proc values, or arrays and objects of those with no release')
  const unfit = parameters.find((parameter) => !canPassToExtern(checker, parameter))
  if (unfit && canCross(checker, unfit.type))
    error(
      context,
      unfit.span,
      `${what}, so its parameter '${unfit.label}' cannot be a changeable reference: C can write only numbers`,
    )
  else if (unfit)
    error(context, unfit.span, `${what}, so its parameter '${unfit.label}' cannot be ${unfit.type.name}`, help)
  else if (!canGive(checker, result)) error(context, span, `${what}, so its result cannot be ${result.name}`, help)
}

function checkOperatorForm(context: Context, { declaration, owner }: Callable): void {
  const { name, parameters } = declaration!
  const symbol = name.text.slice('operator'.length)
  const operands = parameters.length + (owner ? 1 : 0)
  const allowed = symbol === '~' ? [1] : symbol === '-' ? [1, 2] : [2]
  if (allowed.includes(operands) || (symbol === '[]' && owner && operands > 1)) return
  const counts = allowed.map((count) => count - (owner ? 1 : 0)).join(' or ')
  error(context, name, `'${name.text}' must have ${counts} ${counts === '1' ? 'parameter' : 'parameters'}`)
}

export function defineVariable(context: Context, variable: Variable): void {
  define(context, { ...variable.span, text: variable.name }, { kind: 'variable', variable })
}

export function defineParameters(context: Context, parameters: Procedure['parameters']): void {
  const labels = new Set<string | undefined>()
  for (const { variable, label, syntax } of parameters) {
    // A repeated label has been reported with the signature.
    const repeated = syntax && labels.size === labels.add(label).size
    if (variable.name !== '' && !repeated) defineVariable(context, variable)
  }
}

/** No object of an abstract class can be made, but a global of one can be used before its declaration has run. */
function refuseAbstractCall(checker: Checker, method: Procedure): void {
  const texts = ['bad cast', `the object's class is abstract, and '${method.name}' has no body`]
  const values = texts.map((text) => textConstant(text, GENERATED))
  method.body = evaluate(callLibrary(insideProcedure(checker, method), 'fault', values, GENERATED))
  checker.procedures.push(method)
}

function checkBody(checker: Checker, procedure: Procedure): void {
  const declaration: ProcedureDeclaration | undefined = procedure.callable?.declaration
  if (procedure.body || !declaration || declaration.damaged) return
  if (!declaration.body) return procedure.receiver && refuseAbstractCall(checker, procedure)
  procedure.body = block([], declaration.body)
  checker.procedures.push(procedure)
  const standIn = checker.standIn?.(checker, procedure)
  if (standIn) return void (procedure.body = standIn)
  const context = insideProcedure(checker, procedure)
  defineParameters(context, procedure.parameters)
  const { result } = procedure
  if (declaration.body.yields && isGenerator(result) && !procedure.givesPlace)
    return void (procedure.body = checkGenerator(context, declaration.body))
  if (declaration.result?.kind === 'results' && isResults(result)) {
    const { fields } = declaration.result
    procedure.results = ownFields(checker, result).map(({ name, type }, index) =>
      newVariable(procedure, name, fields[index].name, type),
    )
    for (const variable of procedure.results) defineVariable(context, variable)
  } else if (declaration.result?.kind === 'results') {
    for (const { name } of declaration.result.fields)
      context.scope.symbols.set(name.text, { kind: 'constant', value: invalid(name) })
  }
  const delegation = declaration.role === 'init' ? checkDelegation(context, declaration) : []
  const statements = checkStatements(context, declaration.body)
  // Results that the body never names need no first value, so their types need no `T()`.
  const results = (procedure.results ?? []).filter(({ used }) => used)
  const prelude = results.map((variable) => declare(variable, initialValueOf(context, variable.type, variable.span)))
  procedure.body = block([...prelude, ...delegation, ...statements], declaration.body)
  checkReturnsAlways(context, declaration.body, procedure.body, `'${procedure.callable!.name}'`)
}

export function checkReturnsAlways(context: Context, syntax: Block, body: Statement, name: string): void {
  const { result, span, results } = context.procedure
  if (result === VOID || result === ERROR || syntax.damaged || syntax.yields || !canComplete(body)) return
  const help = advice(results ? "end it with 'return'" : "add a 'return' at its end")
  error(context, span, `${name} must return ${result.name} on every path, but it can reach its end`, help)
}
