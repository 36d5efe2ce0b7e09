/** A call as written: what stands before the parentheses decides what kind of call it is. */
import type { Expression as Node, ExpressionOf as NodeOf } from '../../syntax/tree.js'
import { callMemberOfPattern } from '../data/members.js'
import { helpIfOptional } from '../data/optionals.js'
import { madeUpCallable } from '../declarations/signatures.js'
import { evaluateUnused } from '../declarations/statics.js'
import { librarySymbol } from '../declarations/top-level.js'
import { checkedFixedOf } from '../declarations/types.js'
import { sizeOf } from '../expressions/collections.js'
import { constructValue } from '../expressions/construction.js'
import { settleValue } from '../expressions/conversions.js'
import { integerConstantOf } from '../expressions/expression.js'
import { asValue, evaluateTerm, type Overloads, type Term } from '../expressions/names.js'
import { dereferenceAll } from '../expressions/pointers.js'
import { concatenate } from '../expressions/text.js'
import type { Value } from '../expressions/value.js'
import { addParameter, newProcedure, sequence } from '../model/build.js'
import type { Expression } from '../model/program.js'
import { BUILT_IN_TYPES, ERROR, isGenerator, LONG } from '../model/types.js'
import { isDataEnum } from '../model/variants.js'
import { meaningOfName } from '../modules.js'
import { advice, error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { evaluateArguments } from './arguments.js'
import { callProcedures, resolveCall, type CallRequest } from './call.js'
import { constructInferred, openClassOf } from './class-inference.js'
import { anyFits } from './overloads.js'
import { reflect } from './reflection.js'

export function checkCall(context: Context, node: NodeOf<'call'>): Value {
  const open = openClassOf(context, node.callee)
  if (open) return constructInferred(context, open, node.arguments, node, node.damaged)
  const callee = evaluateCallee(context, node.callee)
  switch (callee.kind) {
    case 'overloads':
      return callOverloads(context, callee, node)
    case 'typeName':
      return constructValue(context, callee.named, node.arguments, node, node.damaged)
    case 'enumMember':
      return callMemberOfPattern(context, callee, node)
    case 'reflect':
      return reflect(context, callee.member, node)
    case 'builtIn':
      if (node.damaged) return invalid(node)
      if (node.arguments.length > 0)
        return error(context, node.arguments[0], `too many arguments: '${callee.name}' takes none`)
      return callee.name === 'size' ? sizeOf(context, callee.object, node) : concatenate(context, [callee.object], node)
    default:
      return callValue(context, dereferenceAll(settleValue(context, asValue(context, callee, node.callee))), node)
  }
}

function namesType(context: Context, node: Node): boolean {
  const found = meaningOfName(context, node)
  return found
    ? found.kind === 'type' || found.kind === 'class'
    : node.kind === 'name' && BUILT_IN_TYPES.has(node.name.text)
}

/** `Point[3](…)` parses as an index, and is a type if `Point` is one. */
function evaluateCallee(context: Context, node: Node): Term {
  let first = node
  while (first.kind === 'index') first = first.object
  if (node.kind !== 'index' || !namesType(context, first)) return evaluateTerm(context, node)
  const element = evaluateCallee(context, node.object)
  if (element.kind !== 'typeName') return element
  return {
    kind: 'typeName',
    named: checkedFixedOf(
      context,
      element.named,
      integerConstantOf(context, node.index, LONG, "an array's size"),
      node,
    ),
  }
}

function callOverloads(context: Context, callee: Overloads, node: NodeOf<'call'>): Expression {
  const { name, patternArguments, self, receiver, direct } = callee
  const request: CallRequest = {
    span: node,
    name: name.text,
    nameSpan: name,
    syntax: node.arguments,
    arguments: [],
    patternArguments,
    self,
  }
  const written = evaluateArguments(context, node.arguments, callee.callables, request)
  if (!written || node.damaged) return invalid(node)
  request.arguments = written
  if (node.callee.kind === 'name' && !callee.callables[0].span.file.library) {
    // A program's own `print` must not take the library's away from it.
    const hidden = librarySymbol(context.checker, name.text, 'public')
    if (
      hidden?.kind === 'procedures' &&
      !anyFits(context, callee.callables, request) &&
      anyFits(context, hidden.callables, request)
    ) {
      return callProcedures(context, hidden.callables, request)
    }
  }
  const call = callProcedures(context, callee.callables, request, receiver, direct)
  const isStatic = callee.object && call.kind === 'call' && !call.receiver
  return isStatic ? sequence(evaluateUnused(callee.object!), call, node) : call
}

function callValue(context: Context, callee: Expression, node: NodeOf<'call'>): Expression {
  const { type } = callee
  if (isGenerator(type))
    return error(context, node.callee, `${type.name} cannot be called`, advice("ask it for a value with 'next()'"))
  if (type.kind !== 'proc') {
    if (type !== ERROR)
      error(
        context,
        node.callee,
        `${type.name} cannot be called: it is not a procedure`,
        isDataEnum(type) ? advice('a member that has no fields takes no parentheses') : helpIfOptional(type),
      )
    // With no callee, `f(x = 1)` cannot be told from a comparison, so it is left alone.
    evaluateArguments(
      context,
      node.arguments.filter((each) => each.kind === 'value' && each.value.kind !== 'binary'),
      [],
    )
    return invalid(node)
  }
  const name = node.callee.kind === 'name' || node.callee.kind === 'member' ? node.callee.name.text : type.name
  const signature = newProcedure(name, node.callee, context.scope, { result: type.result })
  for (const form of type.parameters)
    addParameter(signature, '', node.callee, form, { passing: form.label === undefined ? 'positional' : 'either' })
  const candidates = [madeUpCallable(signature)]
  const request: CallRequest = { span: node, name, syntax: node.arguments, arguments: [] }
  const written = evaluateArguments(context, node.arguments, candidates, request)
  const call = written && !node.damaged && resolveCall(context, candidates, { ...request, arguments: written })
  return call ? { kind: 'callValue', type: type.result, callee, arguments: call.arguments, span: node } : invalid(node)
}
