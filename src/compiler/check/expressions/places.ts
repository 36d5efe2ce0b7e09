/** Changing places: whether it is allowed, and which methods change their object. */
import { containerOf, declare, isPlace, rootOf } from '../model/build.js'
import type { Expression, ExpressionOf, Procedure, Statement, Variable } from '../model/program.js'
import { ERROR } from '../model/types.js'
import { advice, declaredHere, error } from '../report.js'
import type { Checker, Context, PossibleWrite } from '../state.js'
import { copyLibraryPart } from './parts.js'
import { isThis, isTyped, type Value } from './value.js'

/**
 * `lend` passes a changeable reference to a call, and `receive` to an array's method. `alias` binds one to a name, and a
 * procedure changes its `this`.
 */
export type Change = 'assign' | 'lend' | 'receive' | 'alias' | Procedure

const lentAsNeeded = new WeakMap<Variable, Expression>()

/** Declares a reference that is `const` unless something changes it, which then counts as a change to the place. */
export function lendAsNeeded(variable: Variable, place: Expression): Statement {
  lentAsNeeded.set(Object.assign(variable, { isReference: true, isConst: true }), place)
  return declare(variable, place)
}

function placeBehind(place: Expression): Expression | undefined {
  const root = rootOf(place)
  return root.kind === 'variable' ? lentAsNeeded.get(root.variable) : undefined
}

function trueRootOf(place: Expression): Expression {
  const behind = placeBehind(place)
  return behind ? trueRootOf(behind) : rootOf(place)
}

/** What stops the place from being changed, if anything does. */
function obstacle(
  context: Context,
  place: Expression,
  change: Change,
): { reason: string; name?: string; span?: Expression['span'] } | undefined {
  const root = rootOf(place)
  for (let part: Expression | undefined = place; part; part = containerOf(part)) {
    if (part.kind === 'index' && part.object.type.kind === 'string')
      return { reason: 'a string cannot be changed in place' }
    if (part.kind !== 'field' || !part.field.isConst) continue
    const { role, owner } = context.procedure
    const { name, span } = part.field
    if (role !== 'init' || owner !== part.field.owner || !isThis(part.object))
      return { reason: `the field '${name}' is const`, name, span }
  }
  const behind = placeBehind(place)
  if (behind) return obstacle(context, behind, change)
  const variable = root.kind === 'variable' ? root.variable : root.constantOf
  if (variable)
    return variable.isConst
      ? { reason: `'${variable.name}' is const`, name: variable.name, span: variable.span }
      : undefined
  if (isPlace(root) || typeof change === 'object') return undefined
  return { reason: 'it is a temporary value, not a variable, a field or an element' }
}

export function isChangeable(context: Context, value: Value): boolean {
  return isTyped(value) && !obstacle(context, value, 'lend')
}

/** Checks and records a change. Gives whether it is allowed. `subject` names the argument that is lent. */
export function noteChange(context: Context, place: Expression, change: Change, subject?: string): boolean {
  if (place.type === ERROR) return false
  const behind = placeBehind(place)
  if (behind && !noteChange(context, behind, change, subject)) return false
  if (behind) (rootOf(place) as ExpressionOf<'variable'>).variable.isConst = false
  const found = obstacle(context, place, change)
  if (found && typeof change === 'object' && copyLibraryPart(context, place)) return noteChange(context, place, change)
  if (found) {
    const { reason, name, span } = found
    const action =
      typeof change === 'object'
        ? `cannot call '${change.callable?.name ?? change.name}', which changes its object`
        : {
            assign: 'cannot assign to this',
            lend: subject ? `${subject} is a changeable reference, so this cannot be passed` : 'cannot assign to this',
            receive: `cannot change ${subject}`,
            alias: 'cannot make a changeable reference to this',
          }[change]
    const details =
      name && span
        ? declaredHere(name, span)
        : change === 'assign' || change === 'receive' || (change === 'lend' && !subject)
          ? {}
          : advice("a 'const' reference takes any value")
    error(context, place.span, `${action}: ${reason}`, details)
    return false
  }
  if (change === 'lend' || change === 'receive') checkElementsOf(place)
  const root = rootOf(place)
  if (root.kind === 'variable' && root.variable.role === 'this') root.variable.owner.mutates = true
  return true
}

/** The library reads elements unchecked, but one that a program's operator changes needs a buffer of its own. */
function checkElementsOf(place: Expression): void {
  for (let part: Expression | undefined = place; part; part = containerOf(part))
    if (part.kind === 'index') part.raw = false
}

/** A method changes its object if it, an override of it, or a method that it calls on a part of it, assigns a field. */
export function inferConstMethods(checker: Checker): void {
  const writesOf = new Map<Procedure, PossibleWrite[]>()
  for (const write of checker.possibleWrites) {
    if (!writesOf.has(write.method)) writesOf.set(write.method, [])
    writesOf.get(write.method)!.push(write)
  }
  const mutating = new Set(checker.procedures.filter(({ mutates }) => mutates))
  for (const method of mutating) {
    method.mutates = true
    for (const each of method.overridden ?? []) mutating.add(each)
    for (const { context, place } of writesOf.get(method) ?? []) {
      const root = trueRootOf(place)
      if (!method.span.file.library) checkElementsOf(place)
      if (noteChange(context, place, method) && root.kind === 'variable' && root.variable.role === 'this')
        mutating.add(root.variable.owner)
    }
  }
}
