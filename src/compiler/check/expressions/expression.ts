/** Checking an expression: one case for each kind, handed to the file that knows it. */
import type { Expression as Node } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { evaluateArguments } from '../calls/arguments.js'
import { checkCall } from '../calls/callee.js'
import { bindsNames, checkBindingChoice, checkBindingCondition } from '../data/conditions.js'
import { checkOptionalChain, firstOptionalLink, testedObjectOf } from '../data/optional-operators.js'
import { blank, booleanConstant, constant } from '../model/build.js'
import type { Expression } from '../model/program.js'
import { BOOL, CHAR, ERROR, NULL, same, type IntegerType } from '../model/types.js'
import { error, invalid } from '../report.js'
import { asItStands } from '../scope.js'
import type { Context } from '../state.js'
import { checkSwitchValue } from '../statements/switch.js'
import { warnOfForeignText, warnOfLeadingZero } from '../warnings/literals.js'
import { checkCast, checkIs } from './casts.js'
import { indexInto } from './collections.js'
import { checkAnonymousClass, checkNew } from './construction.js'
import { convert, settle, settleValue } from './conversions.js'
import { checkWith } from './field-assignments.js'
import { floatLiteral } from './literals.js'
import { asValue, evaluateTerm } from './names.js'
import { checkBinary, checkUnary } from './operators.js'
import { checkSubscript } from './parts.js'
import { dereferenceAll } from './pointers.js'
import { checkString } from './text.js'
import { adapts, type Value } from './value.js'

export function evaluateExpression(context: Context, node: Node): Value {
  spend(context, node, COSTS.node)
  const link = firstOptionalLink(context, node)
  if (link) return checkOptionalChain(context, node, link)
  switch (node.kind) {
    case 'invalid':
      return invalid(node)
    case 'integer':
      warnOfLeadingZero(context, node)
      return { kind: 'number', literal: { kind: 'integer', exact: node.value }, span: node }
    case 'float':
      return { kind: 'number', literal: floatLiteral(node.digits), span: node }
    case 'char':
      return constant(CHAR, BigInt(node.value), node)
    case 'bool':
      return booleanConstant(node.value, node)
    case 'null':
      return blank(NULL, node)
    case 'string':
      warnOfForeignText(context, node)
      return checkString(context, node)
    case 'this':
    case 'base':
    case 'name':
    case 'type':
    case 'member':
      return asValue(context, evaluateTerm(context, node), node)
    case 'group':
      return evaluateExpression(context, node.value)
    case 'results': {
      const written = evaluateArguments(context, node.arguments, [])
      return written ? { kind: 'resultsLiteral', arguments: written, span: node } : invalid(node)
    }
    case 'array':
      return {
        kind: 'arrayLiteral',
        elements: node.elements.map((element) => evaluateExpression(context, element)),
        span: node,
      }
    case 'map': {
      const entries = node.entries.map(({ key, value }) => ({
        key: evaluateExpression(context, key),
        value: evaluateExpression(context, value),
      }))
      return { kind: 'mapLiteral', entries, span: node }
    }
    case 'tested':
      return testedObjectOf(context, node)!
    case 'index':
      return indexInto(
        context,
        dereferenceAll(checkValue(context, node.object)),
        evaluateExpression(context, node.index),
        node,
      )
    case 'call':
      return checkCall(context, node)
    case 'with':
      return checkWith(context, node)
    case 'new':
      return checkNew(context, node)
    case 'anonymous':
      return checkAnonymousClass(context, node)
    case 'unary':
      return checkUnary(context, node)
    case 'cast':
      return checkCast(context, node)
    case 'binary':
      return checkBinary(context, node)
    case 'is':
      return bindsNames(node) ? checkBindingCondition(context, node) : checkIs(context, node)
    case 'conditional': {
      if (bindsNames(node.condition)) return checkBindingChoice(context, node)
      const condition = checkCondition(context, node.condition)
      const [ifTrue, ifFalse] = [evaluateExpression(context, node.ifTrue), evaluateExpression(context, node.ifFalse)]
      const choice: Value = { kind: 'choice', condition, ifTrue, ifFalse, span: node }
      const isPlain = !adapts(ifTrue) && !adapts(ifFalse) && ifTrue.type !== NULL && same(ifTrue.type!, ifFalse.type!)
      return isPlain && ifTrue.type!.kind !== 'class' && ifTrue.type!.kind !== 'fixed'
        ? settle(context, choice)
        : choice
    }
    case 'subscript':
      return checkSubscript(context, node)
    case 'binding':
      return checkBindingCondition(context, node)
    case 'switchValue':
      return checkSwitchValue(context, node)
    case 'lambda':
      return { kind: 'lambda', node, context: asItStands(context), span: node }
  }
}

/** An expression with no context, which must have a value. */
export const checkValue = (context: Context, node: Node): Expression =>
  settleValue(context, evaluateExpression(context, node))

export const checkCondition = (context: Context, node: Node): Expression =>
  convert(context, evaluateExpression(context, node), BOOL, 'a condition')

export function integerConstantOf(
  context: Context,
  node: Node,
  type: IntegerType,
  subject: string,
): bigint | undefined {
  const value = convert(context, evaluateExpression(context, node), type, subject)
  if (value.kind === 'constant') return BigInt(value.value)
  if (value.type !== ERROR) error(context, node, `${subject} must be a constant`)
  return undefined
}
