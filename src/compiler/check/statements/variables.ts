/** Declarations of variables and references, and taking named results apart. */
import type { Span } from '../../../source/source.js'
import type { Expression as Node, Name, StatementOf as NodeOf, Variables } from '../../syntax/tree.js'
import { bindArguments, describeProblem } from '../calls/binder.js'
import { checkAttributes } from '../declarations/attributes.js'
import { defineVariable } from '../declarations/bodies.js'
import { ownFields } from '../declarations/members.js'
import { isResults, resolveParameterType } from '../declarations/types.js'
import { recordName } from '../editor/index.js'
import { initialValueOf } from '../expressions/construction.js'
import { chosenObject, consume, convert, settleValue } from '../expressions/conversions.js'
import { checkValue, evaluateExpression } from '../expressions/expression.js'
import { mismatch } from '../expressions/mismatch.js'
import { noteChange } from '../expressions/places.js'
import { isTyped, type Value } from '../expressions/value.js'
import { declare, isConstant, newVariable } from '../model/build.js'
import { derivesFrom, type Field } from '../model/classes.js'
import type { Expression, Statement, Variable } from '../model/program.js'
import { ERROR, type Type } from '../model/types.js'
import { advice, didYouMean, error } from '../report.js'
import type { Context } from '../state.js'

export function newLocal(context: Context, name: Name, type: Type, options: Partial<Variable> = {}): Variable {
  return newVariable(context.procedure, name.text, name, type, options)
}

export function introduce(context: Context, variable: Variable): Variable {
  if (variable.name !== '_') defineVariable(context, variable)
  recordName(context, variable.span, { kind: 'variable', variable })
  return variable
}

export function checkLocals(context: Context, node: Variables): Statement[] {
  checkAttributes(context, node.attributes, 'declaration')
  if (node.isStatic || node.visibility !== 'public')
    error(context, node, `a local variable cannot be ${node.isStatic ? 'static' : node.visibility}`)
  const form = node.type && resolveParameterType(context, node.type, node.isConst)
  return node.declarators.flatMap(({ name, value }) => {
    const variable = newLocal(context, name, ERROR, { isConst: node.isConst, documentation: node.documentation })
    let statements: Statement[] = []
    if (!form?.isReference) statements = initializeVariable(context, variable, form?.type, value)
    else if (value) statements = [bindReference(context, variable, form.type, evaluateExpression(context, value))]
    else error(context, name, `the reference '${name.text}' needs a variable to stand for`)
    defineVariable(context, variable)
    recordName(context, name, { kind: 'variable', variable })
    return statements
  })
}

/** A constant `const` needs no statement. */
export function initializeVariable(
  context: Context,
  variable: Variable,
  type: Type | undefined,
  node: Node | undefined,
): Statement[] {
  const { name, span, isConst } = variable
  if (variable.role === 'global') recordName(context, span, { kind: 'variable', variable })
  let value: Expression
  if (node) {
    const written = type ? evaluateExpression(context, node) : checkValue(context, node)
    value = consume(context, written, (type ??= written.type!), `the value of '${name}'`)
  } else if (!type || isConst) {
    value = error(
      context,
      span,
      `'${name}' needs a value${isConst ? ', because it is const' : ' to take its type from'}`,
    )
  } else value = initialValueOf(context, type, span)
  variable.type = type ?? ERROR
  if (!isConst || !isConstant(value) || value.type.kind === 'fixed') return [declare(variable, value)]
  variable.constant = value
  return []
}

export function checkAlias(context: Context, node: NodeOf<'alias'>): Statement {
  const variable = newLocal(context, node.name, ERROR, { isConst: node.isConst })
  const value = evaluateExpression(context, node.value)
  const place = settleValue(context, node.isConst ? chosenObject(value) : value)
  const statement = bindReference(context, variable, place.type, place)
  introduce(context, variable)
  return statement
}

/** A `const` reference also takes a temporary, which then lives as long as it does. */
export function bindReference(context: Context, variable: Variable, type: Type, value: Value): Statement {
  Object.assign(variable, { type, isReference: true })
  if (variable.isConst) value = chosenObject(value)
  const subject = `what '${variable.name}' stands for`
  if (!isTyped(value) || !derivesFrom(value.type, type)) {
    const isError = type === ERROR || value.type === ERROR
    return declare(
      variable,
      variable.isConst || isError
        ? convert(context, value, type, subject)
        : mismatch(context, value, { ...type, name: `${type.name}&` }, subject),
    )
  }
  if (!variable.isConst) noteChange(context, value, 'alias')
  return declare(variable, value)
}

export function checkLocalResults(context: Context, node: NodeOf<'destructure'>): Statement[] {
  const variables = node.bindings.map(({ name }) => newLocal(context, name, ERROR, { isConst: node.isConst }))
  const statements = checkDestructure(context, node, variables)
  for (const variable of variables) introduce(context, variable)
  return statements
}

export function checkDestructure(context: Context, node: NodeOf<'destructure'>, variables: Variable[]): Statement[] {
  const taken = takeResults(context, evaluateExpression(context, node.value), node.bindings, node)
  if (!taken) return []
  const parts = variables.map((variable, index) => ({
    field: taken.fields[index],
    variable: Object.assign(variable, { type: taken.fields[index].type }),
  }))
  for (const variable of variables)
    if (variable.role === 'global') recordName(context, variable.span, { kind: 'variable', variable })
  return [{ kind: 'unpack', value: taken.value, parts, span: node }]
}

/** Which result each taker gets. By position, all must be taken; by name, any. */
export function takeResults(
  context: Context,
  written: Value,
  takers: { label?: Name }[],
  span: Span,
): { value: Expression; fields: Field[] } | undefined {
  const value = settleValue(context, written)
  const { type } = value
  if (!isResults(type)) {
    if (type !== ERROR) error(context, value.span, `only named results can be taken apart, and this is ${type.name}`)
    return undefined
  }
  const fields = ownFields(context.checker, type)
  const labels = takers.map(({ label }) => ({ label: label?.text }))
  const byName = takers.some(({ label }) => label)
  const shape = fields.map(({ name }) => ({ labels: [name], passing: 'either' as const, hasDefault: byName }))
  const binding = bindArguments(shape, labels)
  if (!('problem' in binding)) {
    for (const [index, { label }] of takers.entries())
      if (label) recordName(context, label, { kind: 'field', field: fields[binding.slots[index]] })
    return { value: consume(context, value, type, 'the results'), fields: binding.slots.map((slot) => fields[slot]) }
  }
  const label = 'argument' in binding ? takers[binding.argument].label : undefined
  if (binding.problem === 'unknownLabel' && label) {
    error(
      context,
      label,
      `there is no result named '${label.text}' in ${type.name}`,
      didYouMean(context, label.text, label, () => fields.map(({ name }) => name)),
    )
  } else if (binding.problem === 'missing' || binding.problem === 'tooMany') {
    error(
      context,
      span,
      `there are ${fields.length} results in ${type.name}, not ${takers.length}`,
      advice("take them all by position, with '_' for one that is not needed, or some by name"),
    )
  } else
    error(context, label ?? span, describeProblem(binding, type.name, shape, labels).replace('parameter', 'result'))
  return undefined
}
