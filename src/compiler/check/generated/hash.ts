/** The hash of any value, as a key. */
import { callCollectionMethod, callLibrary } from '../calls/call.js'
import { tagOf } from '../data/storage.js'
import { convertScalar } from '../expressions/conversions.js'
import { assign, byValue, declare, directCall, fieldOf, hiddenVariable, integerConstant, read } from '../model/build.js'
import type { Expression, Procedure, Statement } from '../model/program.js'
import { DOUBLE, INT, LONG, QUAD } from '../model/types.js'
import { hasVariants } from '../model/variants.js'
import type { Context } from '../state.js'
import { forEachIndex } from '../statements/foreach.js'
import { byMember } from './enums.js'
import { keyFieldsOf, selfKeyedPartOf } from './equality.js'
import { generate, GENERATED, leave } from './procedure.js'

export function hashOfValue(context: Context, value: Expression): Expression {
  const { type, span } = value
  const call = (name: string, argument: Expression): Expression => callLibrary(context, name, [argument], span)
  switch (type.kind) {
    case 'string':
      return call('hashBytes', value)
    case 'float':
      return type === QUAD ? call('hashQuad', value) : call('hashDouble', convertScalar(context, value, DOUBLE))
    case 'owner':
    case 'observer':
    case 'proc':
      return call('hashInt', call('addressBits', value))
    case 'class':
    case 'array':
    case 'fixed':
      return directCall(hashProcedure(context, value), [value], span)
    default:
      return type.kind === 'integer' && type.bits === 64
        ? call('hashLong', convertScalar(context, value, LONG))
        : call('hashInt', convertScalar(context, value, INT))
  }
}

function hashProcedure(outer: Context, { type, span }: Expression): Procedure {
  return generate(outer, span, {
    name: `the hash of ${type.name}`,
    key: `hash ${type.key}`,
    parameters: [byValue(type)],
    result: INT,
    write(context, [value]) {
      const hash = hiddenVariable(context.procedure, GENERATED, INT)
      const mix = (part: Expression): Statement =>
        assign(read(hash), callLibrary(context, 'hashCombine', [read(hash), hashOfValue(context, part)], GENERATED))
      const steps = hasVariants(type)
        ? [byMember(context, [value], (fields) => fields.flat().map(mix)), mix(tagOf(value))]
        : type.kind === 'class'
          ? keyFieldsOf(context, type).map((field) => mix(fieldOf(value, field)))
          : [forEachIndex(context, value, {}, mix)]
      const start = selfKeyedPartOf(type)
        ? callCollectionMethod(context, value, 'hashValue', [])
        : integerConstant(1, GENERATED)
      return [declare(hash, start), ...steps, leave(read(hash))]
    },
  })
}
