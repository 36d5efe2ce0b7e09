/** `button.click` as a value: a lambda that calls the method. */
import type { Span } from '../../../source/source.js'
import { COSTS, spend } from '../budget.js'
import { insideProcedure } from '../declarations/bodies.js'
import { hasRelease } from '../declarations/measure.js'
import { isAbstractMethod } from '../declarations/overrides.js'
import { typeOfProcedure } from '../declarations/signatures.js'
import {
  addParameter,
  declare,
  directCall,
  hiddenVariable,
  isPlace,
  moved,
  newProcedure,
  read,
  returning,
  sequence,
} from '../model/build.js'
import type { Expression, Procedure, Statement } from '../model/program.js'
import { advice, error } from '../report.js'
import { noteUse } from '../scope.js'
import type { Context } from '../state.js'
import type { Value } from './value.js'

export interface BoundObject {
  object: Expression
  /** Reached through `base`. */
  direct?: boolean
  /** Where it is written. */
  context: Context
}

/**
 * The object as the lambda finds it. The variable that it is a part of is captured. Pointers, indices and temporaries
 * are evaluated now, by `statements`, so that `buttons[i].click` stays with its button when `i` moves on.
 */
function capture(outer: Context, inner: Context, object: Expression, statements: Statement[]): Expression {
  const keep = (value: Expression): Expression => {
    const variable = hiddenVariable(outer.procedure, value.span, value.type)
    statements.push(declare(variable, value))
    noteUse(inner, variable)
    return read(variable)
  }
  const follow = (place: Expression): Expression => {
    switch (place.kind) {
      case 'variable':
        noteUse(inner, place.variable)
        return place
      case 'dereference':
        return { ...place, pointer: keep(place.pointer) }
      case 'field':
        return { ...place, object: follow(place.object) }
      case 'index':
        return { ...place, object: follow(place.object), index: keep(place.index) }
      case 'keyed':
        return { ...place, object: follow(place.object), key: keep(place.key) }
      case 'downcast':
        return isPlace(place) ? { ...place, operand: follow(place.operand) } : keep(place)
      default:
        if (!isPlace(place)) return keep(place)
        return error(outer, place.span, 'a method of this object cannot be a value', advice('call it in a lambda'))
    }
  }
  return follow(object)
}

export function bindMethod({ object, direct, context }: BoundObject, method: Procedure, span: Span): Expression {
  const { checker, instantiation, procedure: enclosing } = context
  if (method.givesPlace)
    return error(
      context,
      span,
      `'${method.name}' gives a place, so it cannot be a 'proc'`,
      advice('call it in a lambda'),
    )
  if (direct && isAbstractMethod(method.callable!))
    return error(context, span, `'${method.name}' is abstract, so there is no body to call`)
  spend(context, span, COSTS.declaration + method.parameters.length * COSTS.parameter)
  const procedure = newProcedure(`${method.name} as a proc`, span, context.scope, {
    role: 'lambda',
    enclosing,
    result: method.result,
    instantiation,
    required: true,
  })
  const values = method.parameters.map(({ type, isReference, isConst, label, passing }) => {
    const { variable } = addParameter(procedure, label!, span, { type, isReference, isConst, label }, { passing })
    return !isReference && hasRelease(checker, type) ? moved(variable) : read(variable)
  })
  const inner = insideProcedure(checker, procedure)
  const statements: Statement[] = []
  const receiver = capture(context, inner, object, statements)
  checker.possibleWrites.push({ context: inner, place: receiver, method })
  procedure.body = returning(Object.assign(directCall(method, values, span, receiver), { direct }))
  checker.procedures.push(procedure)
  return sequence(statements, { kind: 'closure', type: typeOfProcedure(procedure), procedure, span }, span)
}

/** Where a method is printed or stands alone, its parentheses have been forgotten. */
export function refuseUncalled(context: Context, value: Value): Expression | undefined {
  if (value.kind !== 'procedureName' || !value.bound) return undefined
  const { text } = value.name
  return error(context, value.span, `'${text}' is a method, and it is not called here`, advice(`call it: '${text}()'`))
}
