/** Conditions that bind names, for the rest of the condition and for what it guards. */
import type { Span } from '../../../source/source.js'
import type { Expression as Node, ExpressionOf as NodeOf, StatementOf } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { resolveType } from '../declarations/types.js'
import { recordName } from '../editor/index.js'
import { consume, settle } from '../expressions/conversions.js'
import { checkCondition, checkValue, evaluateExpression } from '../expressions/expression.js'
import { not } from '../expressions/operators.js'
import { adapts, type Value } from '../expressions/value.js'
import { block, booleanConstant, declare, moved } from '../model/build.js'
import type { Expression, JumpTarget, Statement, Variable } from '../model/program.js'
import { BOOL, ERROR, NULL, same, type Type } from '../model/types.js'
import { heldTypeOf, isOptional } from '../model/variants.js'
import { advice, error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { canComplete } from '../statements/flow.js'
import { checkBlock, innerContext } from '../statements/statement.js'
import { introduce, newLocal } from '../statements/variables.js'
import { warnOfChangedCopy } from '../warnings/lost-work.js'
import { stepsOfIs } from './matching.js'
import { refuseNeverNull } from './optional-operators.js'
import { canBeNull, isPresent } from './optionals.js'
import { attempt, leavable, outcomeOf, test, thenLeave, type Step } from './steps.js'
import { bindPart, holdCopy, holdForReading, valueOfSubject } from './subjects.js'

/** The operands of a chain of `and`s, or the condition itself. */
function conjunctsOf(condition: Node): Node[] {
  const conjuncts: Node[] = []
  for (const waiting = [condition]; waiting.length > 0;) {
    const node = waiting.pop()!
    if (node.kind === 'group') waiting.push(node.value)
    else if (node.kind === 'binary' && node.operator === 'and') waiting.push(node.right, node.left)
    else conjuncts.push(node)
  }
  return conjuncts
}

const isBinder = (node: Node): node is NodeOf<'binding' | 'is'> =>
  node.kind === 'binding' || (node.kind === 'is' && (node.binding ?? node.arguments) !== undefined)

export const bindsNames = (condition: Node): boolean => conjunctsOf(condition).some(isBinder)

/** Declares the names in the context's scope. */
export function checkSteps(context: Context, condition: Node): Step[] {
  return conjunctsOf(condition).flatMap((node): Step[] => {
    if (!isBinder(node)) return [test(checkCondition(context, node))]
    spend(context, node, COSTS.call)
    if (node.kind === 'is') return stepsOfIs(context, node)
    const variable = newLocal(context, node.name, ERROR, { isConst: node.isConst })
    const { start, isThere, binding } = unwrap(context, variable, node.value)
    introduce(context, variable)
    return [...start, test(isThere), binding]
  })
}

interface Unwrapping {
  start: Statement[]
  isThere: Expression
  binding: Statement
}

/** The variable gets an optional's value, or a pointer or a `proc` as it is. */
function unwrap(context: Context, variable: Variable, node: Node, type?: Type): Unwrapping {
  const operand = checkValue(context, node)
  if (!canBeNull(operand.type)) {
    const isThere = refuseNeverNull(context, operand, `binding '${variable.name}' like this`)
    return { start: [], isThere, binding: declare(variable, invalid(node)) }
  }
  const isPointer = !isOptional(operand.type)
  const subject = (isPointer ? holdCopy : holdForReading)(context, operand)
  const value: Expression = isPointer ? moved(subject.own!) : valueOfSubject(context, subject)
  variable.type = type ?? (isOptional(operand.type) ? heldTypeOf(operand.type) : operand.type)
  const binding =
    variable.isConst && variable.role !== 'global' && same(variable.type, value.type)
      ? bindPart(context, variable, value)
      : declare(variable, consume(context, value, variable.type, `the value of '${variable.name}'`))
  return { start: subject.start, isThere: isPresent(subject.value), binding }
}

/** `const name := value else { … }`. The caller makes the variable known. */
export function checkUnwrap(context: Context, node: StatementOf<'unwrap'>, variable: Variable): Statement[] {
  const { start, isThere, binding } = unwrap(
    context,
    variable,
    node.value,
    node.type && resolveType(context, node.type),
  )
  if (variable.role === 'global') recordName(context, variable.span, { kind: 'variable', variable })
  const body = checkBlock(context, node.otherwise)
  if (canComplete(body) && !node.otherwise.damaged) {
    const help = advice("end it with 'return', 'throw', 'break' or 'continue'; to give a fallback, write '??'")
    error(
      context,
      node.name,
      `this 'else' must leave the block, because '${node.name.text}' has no value after it`,
      help,
    )
  }
  return [...start, { kind: 'if', branches: [{ condition: not(isThere), body }], span: node }, binding]
}

export function checkLocalUnwrap(context: Context, node: StatementOf<'unwrap'>): Statement[] {
  const variable = newLocal(context, node.name, ERROR, { isConst: node.isConst })
  const statements = checkUnwrap(context, node, variable)
  introduce(context, variable)
  return statements
}

export function checkBindingIf(context: Context, node: StatementOf<'if'>): Statement {
  const done: JumpTarget = {}
  const branches = node.branches.map(({ condition, body }) => {
    const inner = bindingContext(context, condition)
    const steps = checkSteps(inner, condition)
    const checked = checkBlock(inner, body)
    for (const step of steps)
      if (step.kind === 'declare' && step.variable.role === 'local' && !step.variable.isConst)
        warnOfChangedCopy(context, step.variable, checked, advice("change the original, through '[ ]', '?.' or '*'"))
    return attempt([...steps, ...thenLeave(checked, done)], condition)
  })
  return leavable(done, [...branches, node.otherwise ? checkBlock(context, node.otherwise) : block([], node)], node)
}

/** The context for code that comes after a binding and is no block, so that an editor knows the names there. */
export function bindingContext(outer: Context, span: Span): Context {
  const context = innerContext(outer)
  if (!span.file.library) context.checker.index?.scopes.push({ span, context })
  return context
}

/** As a value, such a condition keeps its names to itself. */
export function checkBindingCondition(context: Context, node: Node): Expression {
  if (node.kind === 'binding') {
    const help = advice(`join it to other tests with 'and', or test the value with 'valid'`)
    return error(context, node, `nothing can use '${node.name.text}' here, since it may have no value`, help)
  }
  const steps = checkSteps(bindingContext(context, node), node)
  return outcomeOf(BOOL, node, (give) => [
    attempt([...steps, give(booleanConstant(true, node))], node),
    give(booleanConstant(false, node)),
  ])
}

/** `shape is Circle(radius:) ? radius : 0`. */
export function checkBindingChoice(context: Context, node: NodeOf<'conditional'>): Value {
  const inner = bindingContext(context, { ...node, end: node.ifTrue.end })
  const steps = checkSteps(inner, node.condition)
  return casesOf(context, {
    kind: 'cases',
    what: "the two sides of '?:'",
    values: [evaluateExpression(inner, node.ifTrue), evaluateExpression(context, node.ifFalse)],
    assemble: ([ifTrue, ifFalse]) =>
      outcomeOf(ifTrue.type, node, (give) => [attempt([...steps, give(ifTrue)], node), give(ifFalse)]),
    span: node,
  })
}

/** Values that all have one type need no context to settle them, unless a `return` may move one. */
export function casesOf(context: Context, cases: Value & { kind: 'cases' }): Value {
  const [{ type }] = cases.values
  const isPlain = cases.values.every((value) => !adapts(value) && same(value.type!, type!))
  return isPlain && type !== NULL && type!.kind !== 'class' && type!.kind !== 'fixed' ? settle(context, cases) : cases
}
