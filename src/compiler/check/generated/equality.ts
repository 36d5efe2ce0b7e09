/** `=` for arrays and objects, member by member. */
import type { Span } from '../../../source/source.js'
import { COSTS, spend } from '../budget.js'
import { callCollectionMethod } from '../calls/call.js'
import { tagOf } from '../data/storage.js'
import { allFields } from '../declarations/members.js'
import { sizeOf } from '../expressions/collections.js'
import { compareValues, equalMembers, order } from '../expressions/comparisons.js'
import { convertScalar } from '../expressions/conversions.js'
import { not } from '../expressions/operators.js'
import { booleanConstant, byValue, fieldOf, integerConstant } from '../model/build.js'
import { lineageOf, type ClassType, type Field } from '../model/classes.js'
import type { Expression, Procedure, Statement } from '../model/program.js'
import { BOOL, ERROR, INT, type Type } from '../model/types.js'
import { hasVariants } from '../model/variants.js'
import type { Context } from '../state.js'
import { forEachIndex } from '../statements/foreach.js'
import { byMember } from './enums.js'
import { generate, GENERATED, leave, refuseResult, when } from './procedure.js'

/**
 * The library's class that the type is or derives from, if its fields say little of its value, as a map's or a date's do.
 * As a key, that part of an object compares and hashes itself.
 */
export function selfKeyedPartOf(type: Type): ClassType | undefined {
  const root = type.kind === 'class' ? lineageOf(type)[0] : undefined
  return root?.span.file.library && root.methods.has('isSameKey') ? root : undefined
}

export function keyFieldsOf({ checker }: Context, type: ClassType): Field[] {
  const selfKeyed = selfKeyedPartOf(type)
  return allFields(checker, type).filter(({ owner }) => owner !== selfKeyed)
}

/** Runs none of the program's code, which could change the map that is being searched. */
export const equalKeys = (context: Context, left: Expression, right: Expression, span: Span): Expression =>
  equalMembers(context, left, right, span, true)

/** A declared `=` may give a small integer, of which 0 means that the two differ. */
function equalValues(context: Context, left: Expression, right: Expression): Expression {
  const result = compareValues(context, '=', left, right, GENERATED)
  const { type } = result
  if (type === BOOL || type === ERROR) return result
  if (type.kind !== 'enum' && type.kind !== 'char' && !(type.kind === 'integer' && type.bits <= 32))
    return refuseResult(context, result, 'bool', 'it compares the parts of an array or an object')
  return order(context, '!=', convertScalar(context, result, INT), integerConstant(0, GENERATED), GENERATED)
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
      const requireEqual = (a: Expression, b: Expression): Statement => {
        spend(context, GENERATED, COSTS.call)
        return require(asKeys ? equalKeys(context, a, b, GENERATED) : equalValues(context, a, b))
      }
      if (hasVariants(type)) {
        const fields = byMember(context, [left, right], (pairs) => pairs.map(([a, b]) => requireEqual(a, b)))
        return [requireEqual(tagOf(left), tagOf(right)), fields, leave(booleanConstant(true, GENERATED))]
      }
      const checks =
        type.kind === 'class'
          ? (asKeys ? keyFieldsOf(context, type) : allFields(context.checker, type)).map((field) =>
              requireEqual(fieldOf(left, field), fieldOf(right, field)),
            )
          : [
              require(
                order(context, '=', sizeOf(context, left, GENERATED), sizeOf(context, right, GENERATED), GENERATED),
              ),
              forEachIndex(context, left, {}, (element) =>
                requireEqual(element, { ...element, object: right } as Expression),
              ),
            ]
      if (asKeys && selfKeyedPartOf(type))
        checks.push(require(callCollectionMethod(context, left, 'isSameKey', [right])))
      return [...checks, leave(booleanConstant(true, GENERATED))]
    },
  })
}
