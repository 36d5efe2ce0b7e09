/** Statements that leave or end something: `break`, `continue`, `return`, `throw`, `try` and `delete`. */
import type { Span } from '../../../source/source.js'
import type { Expression as Node, StatementOf as NodeOf } from '../../syntax/tree.js'
import { pauseOrEnd } from '../declarations/generators.js'
import { hasRelease } from '../declarations/measure.js'
import { isResults, libraryClass, resolveType } from '../declarations/types.js'
import { resultsOf } from '../expressions/construction.js'
import { consume, convert, settle } from '../expressions/conversions.js'
import { checkValue, evaluateExpression } from '../expressions/expression.js'
import { useVariable } from '../expressions/names.js'
import { returnPlace } from '../expressions/parts.js'
import { isInError, isThis, type Value } from '../expressions/value.js'
import { moveOutOf } from '../finishing/moves.js'
import { block, evaluate, hiddenVariable } from '../model/build.js'
import { derivesFrom, type ClassType } from '../model/classes.js'
import type { ArgumentStep, BoundArguments, Expression, Statement, StatementOf } from '../model/program.js'
import { ERROR, isPointer, NULL, pointerTo, VOID } from '../model/types.js'
import { advice, error, invalid, warning } from '../report.js'
import type { Context } from '../state.js'
import { loopLabelled } from './labels.js'
import { checkBlock, innerContext } from './statement.js'
import { introduce, newLocal } from './variables.js'
import { rankValue } from '../expressions/ranking.js'

export function checkJump(context: Context, span: NodeOf<'break' | 'continue'>): Statement {
  const { kind, label } = span
  const target = label ? loopLabelled(context, label) : kind === 'break' ? context.breakTarget : context.continueTarget
  if (label && !target) return evaluate(invalid(span))
  if (!target)
    return evaluate(
      error(context, span, `'${kind}' can only be used in a loop${kind === 'break' ? " or a 'switch'" : ''}`),
    )
  target[kind === 'break' ? 'broken' : 'continued'] = true
  return { kind, target, span }
}

export function checkReturn(context: Context, node: NodeOf<'return'>): Statement {
  const statement: StatementOf<'return'> = { kind: 'return', span: node }
  const value = node.value && evaluateExpression(context, node.value)
  if (context.yielding) {
    const help = advice("write 'yield' for a last value, or 'yield ...' for all of another generator")
    if (value) error(context, node, "'return' ends a generator, and takes no value", help)
    return pauseOrEnd(context, undefined, node)
  }
  if (context.procedure.role === 'entry')
    error(
      context,
      node,
      "'return' can only be used in a procedure",
      advice("to end the program, call 'System.exit(status)'"),
    )
  else if (context.openReturns) context.openReturns.push({ statement, value, context })
  else completeReturn(context, statement, value)
  return statement
}

/** Gives a `return` its value, now that the procedure's result type is known. */
export function completeReturn(context: Context, statement: Statement, value: Value | undefined): void {
  const { result, results, callable } = context.procedure
  const { span } = statement
  const name = callable ? `'${callable.name}'` : 'this lambda'
  const become = (replacement: Statement): void => void Object.assign(statement, replacement)
  const branch = (part: Value): Statement => {
    const inner: Statement = { kind: 'return', span }
    completeReturn(context, inner, part)
    return inner
  }
  if (result === ERROR || (value && isInError(value))) return
  if (!value) {
    if (results)
      become({
        kind: 'return',
        value: resultsOf(
          context,
          result as ClassType,
          results.map((each) => moveOut(context, useVariable(context, each, span))),
          span,
        ),
        span,
      })
    else if (result !== VOID) error(context, span, `${name} must return ${result.name}, and this 'return' has no value`)
  } else if (context.procedure.givesPlace) {
    become(returnPlace(context, value, span))
  } else if (result === VOID) {
    if (value.type === VOID) become(block([evaluate(value), { kind: 'return', span }], span))
    else error(context, value.span, `${name} is void, so it cannot return a value`)
  } else if (value.kind === 'choice' && hasRelease(context.checker, result)) {
    become({
      kind: 'if',
      branches: [{ condition: value.condition, body: branch(value.ifTrue) }],
      otherwise: branch(value.ifFalse),
      span,
    })
  } else {
    // `(x)` is only `x` in parentheses, so one named result is given as a plain value.
    const isOnlyResult =
      isResults(result) && result.fieldEntries.size === 1 && rankValue(context, value, result) === undefined
    if (isOnlyResult && value.kind !== 'resultsLiteral')
      value = { kind: 'resultsLiteral', arguments: [{ span: value.span, value }], span: value.span }
    const taken: Value =
      value.kind === 'resultsLiteral'
        ? { ...value, arguments: value.arguments.map((each) => ({ ...each, value: moveOut(context, each.value) })) }
        : value.kind === 'cases'
          ? { ...value, values: value.values.map((each) => moveOut(context, each)) }
          : moveOut(context, value)
    const returned = consume(context, taken, result, `the result of ${name}`)
    if (taken.kind === 'resultsLiteral' && returned.kind === 'construct') moveLast(returned.arguments)
    become({ kind: 'return', value: returned, span })
  }
}

/** The other results may still use a local that is returned, or throw: `return (file: file, size: file.size())`. */
function moveLast(bound: BoundArguments): void {
  const isMove = (step: ArgumentStep): boolean => step.kind === 'argument' && step.value.kind === 'moved'
  bound.steps = [...bound.steps.filter((step) => !isMove(step)), ...bound.steps.filter(isMove)]
}

/** A local with a `release` is moved out when it is returned. */
function moveOut<Given extends Value>(context: Context, value: Given): Given | Expression {
  if (value.kind !== 'variable' || !hasRelease(context.checker, value.type)) return value
  const { variable, span } = value
  if (variable.isReference || variable.role === 'global' || variable.owner !== context.procedure) return value
  return moveOutOf(context, variable, span)
}

function errorClassOf(context: Context, span: Span): ClassType {
  return (context.checker.errorClass ??= libraryClass(context, 'Error', [], span) as ClassType)
}

export function checkThrow(context: Context, node: Node, span: Span): Statement {
  return {
    kind: 'throw',
    value: convert(
      context,
      evaluateExpression(context, node),
      pointerTo('owner', errorClassOf(context, span)),
      'what is thrown',
    ),
    span,
  }
}

export function checkTry(context: Context, node: NodeOf<'try'>): Statement {
  const root = errorClassOf(context, node)
  const body = checkBlock(context, node.body)
  const caught: ClassType[] = []
  const catches = node.catches.map((clause) => {
    const written = resolveType(context, clause.type)
    let type = written.kind === 'owner' ? written.target : written
    if (type.kind === 'class' && derivesFrom(type, root)) {
      const earlier = caught.find((each) => derivesFrom(type, each))
      if (earlier)
        warning(context, clause.type, `this 'catch' is never reached: the one for ${earlier.name} comes first`)
      caught.push(type)
    } else if (type !== ERROR && !(type.kind === 'class' && type.damaged)) {
      type = error(context, clause.type, `only Error and classes derived from it can be caught, not ${type.name}`).type
    }
    const inner = innerContext(context)
    const pointer = pointerTo('owner', type)
    const variable = clause.name
      ? introduce(inner, newLocal(inner, clause.name, pointer))
      : hiddenVariable(context.procedure, clause, pointer)
    return { type: type.kind === 'class' ? type : root, variable, body: checkBlock(inner, clause.body) }
  })
  return { kind: 'try', body, catches, span: node }
}

export function checkDelete(context: Context, node: Node, span: Span): Statement {
  if (node.kind === 'null') return evaluate(settle(context, evaluateExpression(context, node)))
  let value = checkValue(context, node)
  if (isThis(value)) value = convert(context, value, pointerTo('observer', value.type), 'the operand')
  if (!isPointer(value.type) && value.type !== ERROR && value.type !== NULL)
    error(context, node, `'delete' needs a pointer, not ${value.type.name}`)
  return { kind: 'delete', value, span }
}
