/** `=` for arrays and objects, member by member. */
import type { Span } from '../../../source/source.js'
import { callMethodNamed } from '../calls/call.js'
import { allFields } from '../declarations/members.js'
import { sizeOf } from '../expressions/collections.js'
import { compareValues, equalMembers, order } from '../expressions/comparisons.js'
import { not } from '../expressions/operators.js'
import { booleanConstant, byValue, fieldOf } from '../model/build.js'
import type { Expression, Procedure, Statement } from '../model/program.js'
import { BOOL, type Type } from '../model/types.js'
import type { Context } from '../state.js'
import { forEachIndex } from '../statements/foreach.js'
import { generate, GENERATED, leave, when } from './procedure.js'

/** A map or a set has members that say nothing of its value, so it compares and hashes itself. */
export const hashesItself = (type: Type): boolean =>
  type.kind === 'class' && type.span.file.library && type.methods.has('hashValue')

export function equalKeys(context: Context, left: Expression, right: Expression, span: Span): Expression {
  return hashesItself(left.type)
    ? callMethodNamed(context, left, 'operator=', [right], span)
    : equalMembers(context, left, right, span, true)
}

export function equalityProcedure(outer: Context, type: Type, use: Span, asKeys: boolean): Procedure {
  return generate(outer, use, {
    name: `'=' for ${type.name}`,
    key: `equal ${asKeys} ${type.key}`,
    parameters: [byValue(type), byValue(type)],
    result: BOOL,
    write(context, [left, right]) {
      const require = (condition: Expression): Statement =>
        when(not(condition), leave(booleanConstant(false, GENERATED)))
      const requireEqual = (a: Expression, b: Expression): Statement =>
        require(asKeys ? equalKeys(context, a, b, GENERATED) : compareValues(context, '=', a, b, GENERATED))
      const checks =
        type.kind === 'class'
          ? allFields(context.checker, type).map((field) => requireEqual(fieldOf(left, field), fieldOf(right, field)))
          : [
              require(
                order(context, '=', sizeOf(context, left, GENERATED), sizeOf(context, right, GENERATED), GENERATED),
              ),
              forEachIndex(context, left, {}, (element) =>
                requireEqual(element, { ...element, object: right } as Expression),
              ),
            ]
      return [...checks, leave(booleanConstant(true, GENERATED))]
    },
  })
}
