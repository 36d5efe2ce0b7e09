/** The labels of a `case`: constants and ranges, members of an enum, classes, and `null`. */
import type { Span } from '../../../source/source.js'
import type { CaseLabel, Expression as Node, TypeNode } from '../../syntax/tree.js'
import { bindObject, checkQualifier, keyOf, matchMember, namesIn, type FieldBinding } from '../data/matching.js'
import { testClass } from '../expressions/casts.js'
import { compareValues, order } from '../expressions/comparisons.js'
import { convert, convertScalar } from '../expressions/conversions.js'
import { evaluateExpression } from '../expressions/expression.js'
import { asValue, evaluateTerm } from '../expressions/names.js'
import { logical } from '../expressions/operators.js'
import { constant } from '../model/build.js'
import type { ClassType } from '../model/classes.js'
import type { ConstantValue, Expression, Statement } from '../model/program.js'
import { BOOL, ERROR, holds, INT, isPointer, type Type } from '../model/types.js'
import { isDataEnum } from '../model/variants.js'
import { advice, error, invalid } from '../report.js'
import { lookUp } from '../scope.js'
import type { Context } from '../state.js'

/** The constants from `low` to `high`. Those of an enum with data are its tags. */
export interface RangeLabel {
  kind: 'range'
  low: ConstantValue
  high: ConstantValue
}

export type Label = { node: Node; bindings?: FieldBinding[] } & (
  | RangeLabel
  | { kind: 'null' }
  /** `bind` declares the name for an object of class `type`. */
  | { kind: 'test'; condition: Expression; type?: Type; bind?: (context: Context) => Statement }
  | { kind: 'invalid' }
)

/** Its cases are constants, which a table can serve. */
export const hasConstantCases = (type: Type): boolean =>
  ['integer', 'char', 'string', 'enum', 'bool', 'error'].includes(type.kind) || isDataEnum(type)

export function checkLabel(
  context: Context,
  label: CaseLabel,
  subject: Expression,
  toCompare: () => Expression,
): Label {
  const { from: node, binding } = label
  const { type } = subject
  if (node.kind === 'null' && !label.to) return { kind: 'null', node }
  const names = binding
    ? [{ name: binding, value: invalid(node) }]
    : node.kind === 'call'
      ? namesIn(node.arguments)
      : []
  const found = isDataEnum(type)
    ? checkMemberLabel(context, label, subject)
    : hasConstantCases(type)
      ? checkRange(context, label, type)
      : checkTest(context, label, subject, toCompare)
  return found ?? { kind: 'invalid', node, bindings: names }
}

function typeNodeOf(node: Node): TypeNode | undefined {
  if (node.kind === 'type') return node.type
  if (node.kind === 'name') return { ...node, kind: 'named' }
  const isInModule = node.kind === 'member' && node.object.kind === 'name'
  return isInModule ? { ...node, kind: 'named', module: (node.object as Node & { kind: 'name' }).name } : undefined
}

function checkMemberLabel(context: Context, { from: node, to }: CaseLabel, subject: Expression): Label | undefined {
  const type = subject.type as ClassType
  const [callee, written] = node.kind === 'call' ? [node.callee, node.arguments] : [node]
  // A member may have the name of a built-in type, as in `case String(text)`.
  const isTypeWord = callee.kind === 'type' && callee.type.kind === 'named' && written
  const named: Node = isTypeWord
    ? { ...callee, kind: 'name', name: (callee.type as TypeNode & { kind: 'named' }).name }
    : callee
  const qualifier = named.kind === 'member' ? typeNodeOf(named.object) : undefined
  if (to || (named.kind !== 'name' && !(named.kind === 'member' && qualifier))) {
    const help = advice("name a member, and its fields in parentheses: 'case Circle(radius:):'")
    if (node.kind !== 'invalid') error(context, node, `a case of ${type.name} must be one of its members`, help)
    return undefined
  }
  const match =
    (!qualifier || checkQualifier(context, type, qualifier)) && matchMember(context, subject, named.name, written, node)
  return match ? { kind: 'range', low: match.key, high: match.key, node, bindings: match.bindings } : undefined
}

function checkCaseValue(context: Context, node: Node, type: Type): ConstantValue | undefined {
  if (type === ERROR) return undefined
  if (type.kind === 'enum' && node.kind === 'name') {
    // A type or a procedure could be no case, so it hides no member.
    const found = lookUp(context, node.name)
    const isValue =
      found?.kind === 'member'
        ? found.member.kind !== 'methods'
        : found?.kind === 'variable' || found?.kind === 'constant'
    if (!isValue) return matchMember(context, { kind: 'blank', type, span: node }, node.name)?.key
  }
  let value = evaluateExpression(context, node)
  if (
    value.kind === 'constant' &&
    value.type.kind === 'char' &&
    type.kind === 'integer' &&
    holds(type, BigInt(value.value))
  )
    value = convertScalar(context, value, type)
  if (value.kind === 'number' && type.kind === 'char') return checkCaseValue(context, node, INT)
  const result = value.type === ERROR ? invalid(node) : convert(context, value, type, 'a case')
  if (result.kind === 'constant') return result.value
  if (result.kind === 'blank' && result.type.kind === 'string') return ''
  return result.type === ERROR ? undefined : void error(context, node, 'a case must be a constant')
}

function checkRange(context: Context, { from: node, to, inclusive }: CaseLabel, type: Type): Label | undefined {
  const low = checkCaseValue(context, node, type)
  if (!to || low === undefined) return low === undefined ? undefined : { kind: 'range', low, high: low, node }
  const end = checkCaseValue(context, to, type)
  if (typeof end !== 'bigint')
    return end === undefined ? undefined : void error(context, node, 'a range of strings cannot be a case')
  const high = inclusive ? end : end - 1n
  return BigInt(low) <= high
    ? { kind: 'range', low, high, node }
    : void error(context, node, 'this range of cases is empty')
}

/** A class, or a value that the subject is compared with. */
function checkTest(
  context: Context,
  { from: node, to, inclusive, binding }: CaseLabel,
  subject: Expression,
  toCompare: () => Expression,
): Label | undefined {
  const term = evaluateTerm(context, node)
  if (term.kind === 'typeName' && !to) {
    const { named } = term
    const condition = testClass(context, subject, named, node)
    const bind = binding && ((inner: Context) => bindObject(inner, subject, named, binding))
    return condition.type === ERROR
      ? undefined
      : { kind: 'test', condition, type: isPointer(named) ? named.target : named, bind, node }
  }
  const compare = (operator: '=' | '>=' | '<' | '<=', value = asValue(context, term, node)): Expression =>
    value.type === ERROR
      ? value
      : convert(context, compareValues(context, operator, toCompare(), value, node), BOOL, 'a case')
  const condition = to
    ? logical('and', compare('>='), compare(inclusive ? '<=' : '<', evaluateExpression(context, to)), node)
    : compare('=')
  return condition.type === ERROR ? undefined : { kind: 'test', condition, node }
}

export function isInRange(context: Context, subject: Expression, { low, high }: RangeLabel, span: Span): Expression {
  const key = keyOf(subject)
  const test = (operator: '=' | '>=' | '<=', value: ConstantValue): Expression =>
    order(context, operator, key, constant(key.type, value, span), span)
  return low === high ? test('=', low) : logical('and', test('>=', low), test('<=', high), span)
}
