/** Methods with a `T&` result. A call of one is a place: the part of its object that the method returns. */
import type { Span } from '../../../source/source.js'
import type { ExpressionOf as NodeOf, TypeNode } from '../../syntax/tree.js'
import { evaluateArguments } from '../calls/arguments.js'
import { callMethod, type CallRequest } from '../calls/call.js'
import { hasAttribute } from '../declarations/attributes.js'
import { requireDefault } from '../declarations/initials.js'
import { hasRelease } from '../declarations/measure.js'
import { methodsNamed } from '../declarations/members.js'
import { resolveResultType, resolveType } from '../declarations/types.js'
import { containerOf, isPlace } from '../model/build.js'
import { derivesFrom, libraryPatternOf } from '../model/classes.js'
import type { Expression, ExpressionOf, Procedure, Statement } from '../model/program.js'
import { ERROR, STRING, type Type } from '../model/types.js'
import { advice, error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { libraryMethod } from './collections.js'
import { settleValue } from './conversions.js'
import { checkValue } from './expression.js'
import { mismatch } from './mismatch.js'
import { dereferenceAll } from './pointers.js'
import type { Value } from './value.js'

/** The type that a call of the procedure has. For a `T&` result that is `T`, and the procedure gives a place. */
export function resolveResult(context: Context, procedure: Procedure, node: TypeNode): Type {
  if (node.kind !== 'reference') return resolveResultType(context, node)
  const declaration = procedure.callable!.declaration!
  if (!procedure.receiver && !(node.file.library && hasAttribute(declaration, 'method'))) {
    const message = "a reference can be returned only by a method, and only to a part of its 'this'"
    return error(context, node, message, advice("return a value, or a pointer: 'T@' or 'T*'")).type
  }
  if (!declaration.body && !declaration.damaged)
    error(context, node, `'${declaration.name.text}' gives a place, so it cannot be overridden and needs a body`)
  procedure.givesPlace = { paths: [] }
  return resolveType(context, node.target)
}

/** What stands for `this` in the method. The library's methods for arrays take it as their first parameter. */
export const objectOf = ({ receiver, parameters }: Procedure) => receiver ?? parameters[0].variable

const isOfMap = ({ owner }: Procedure): boolean => owner !== undefined && libraryPatternOf(owner) === 'Map'

/** The library's method that finds the same place by its key, for when a change may move it to another slot. */
function steadierNameOf(method: Procedure): string | undefined {
  if (isOfMap(method)) return 'entryByKey'
  if (!method.span.file.library || method.owner?.name !== 'JsonValue') return undefined
  return method.parameters[0].type === STRING ? 'memberByKey' : 'itemByIndex'
}

export function partFromCall(context: Context, call: ExpressionOf<'call'>): Expression {
  const { callee, type, span, arguments: bound } = call
  const [self, ...others] = bound.steps
  const object = call.receiver ?? (self as typeof self & { kind: 'argument' }).value
  const steps = call.receiver ? bound.steps : others
  const part: Expression = { kind: 'part', type, object, callee, arguments: { ...bound, steps }, span }
  const steadier = steadierNameOf(callee)
  if (steadier) {
    part.steadier = libraryMethod(context, callee.owner!, steadier)
    for (const slot of bound.defaulted) requireDefault(context.checker, part.steadier, slot)
  }
  return part
}

/**
 * In the library, a returned `slots[slotOf(key)]` makes that call only when the place is used. By then a deque may have
 * turned or grown, and a slot that was found before would be the wrong one:
 *
 *     queue[0] := queue.popFront() + 1
 */
function foundLate(place: Expression): Expression {
  if (!place.span.file.library || place.kind !== 'index') return place
  if (place.object.kind !== 'field' || place.index.kind !== 'call') return place
  const { object, field: values } = place.object
  const { callee: find, arguments: bound } = place.index
  const [{ value: key }] = bound.steps.filter((step) => step.kind === 'argument')
  return { kind: 'keyed', type: place.type, object, key, values, find, span: place.span }
}

/** `return` in such a method. That the place is a part of `this` is checked when the program is finished. */
export function returnPlace(context: Context, value: Value, span: Span): Statement {
  const { result, callable } = context.procedure
  if (value.kind === 'choice' || value.kind === 'conditional') {
    const [body, otherwise] = [value.ifTrue, value.ifFalse].map((side) => returnPlace(context, side, span))
    return { kind: 'if', branches: [{ condition: value.condition, body }], otherwise, span }
  }
  const place = foundLate(settleValue(context, value))
  if (place.type === ERROR || derivesFrom(place.type, result)) return { kind: 'return', value: place, span }
  const wanted = { ...result, name: `${result.name}&` }
  return { kind: 'return', value: mismatch(context, place, wanted, `the result of '${callable!.name}'`), span }
}

/**
 * `first()`, `last()` and a `JsonValue`'s `[]` may be asked of a `const`, and a changing method called on what they
 * give. That changes a copy. Gives whether the place passes through one of them, and if so makes it that copy.
 */
export function copyLibraryPart({ checker }: Context, place: Expression): boolean {
  for (let part: Expression | undefined = place; part && isPlace(part); part = containerOf(part)) {
    if (part.kind !== 'part' || !part.callee.span.file.library || isOfMap(part.callee)) continue
    if (hasRelease(checker, part.type)) return false
    Object.assign(part, { kind: 'retype', operand: { ...part } })
    return true
  }
  return false
}

/** `m[1, 2]` and `m[row: 1]`. */
export function checkSubscript(context: Context, node: NodeOf<'subscript'>): Expression {
  const object = dereferenceAll(checkValue(context, node.object))
  const { type } = object
  const name = 'operator[]'
  const methods = type.kind === 'class' ? methodsNamed(context.checker, type, name) : []
  const request: CallRequest = { span: node, name, syntax: node.arguments, arguments: [] }
  const written = evaluateArguments(context, node.arguments, methods, request)
  if (!written || type === ERROR) return invalid(node)
  if (methods.length > 0) return callMethod(context, object, methods, { ...request, arguments: written })
  const isNested = 'element' in type && 'element' in type.element && written.length > 1
  const help = isNested ? "write each index in brackets of its own: '[i][j]'" : "only a class's 'operator[]' takes more"
  return error(context, node, `${type.name} takes one index, with no label`, advice(help))
}
