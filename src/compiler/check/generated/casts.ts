/** Casts to an enum or a `char`, which may have no such value. */
import type { Span } from '../../../source/source.js'
import { callLibrary } from '../calls/call.js'
import { order } from '../expressions/comparisons.js'
import { convertScalar } from '../expressions/conversions.js'
import { logical } from '../expressions/operators.js'
import { concatenate } from '../expressions/text.js'
import { byValue, constant, evaluate, textConstant } from '../model/build.js'
import type { Procedure } from '../model/program.js'
import { highestOf, lowestOf, type IntegerType, type Type } from '../model/types.js'
import type { Context } from '../state.js'
import { generate, GENERATED, leave, when } from './procedure.js'

const CHARACTER_RANGES: [bigint, bigint][] = [
  [0n, 0xd7ffn],
  [0xe000n, 0x10ffffn],
]

function rangesOf(type: Type): [bigint, bigint][] {
  if (type.kind !== 'enum') return CHARACTER_RANGES
  const ranges: [bigint, bigint][] = []
  for (const value of [...type.members.values()].map(({ value }) => value).sort((a, b) => Number(a - b))) {
    const last = ranges.at(-1)
    if (last && value <= last[1] + 1n) last[1] = value
    else ranges.push([value, value])
  }
  return ranges
}

export function checkedCastProcedure(outer: Context, from: IntegerType, to: Type, use: Span): Procedure {
  return generate(outer, use, {
    name: `the cast to ${to.name}`,
    key: `cast ${from.key} ${to.key}`,
    parameters: [byValue(from)],
    result: to,
    write(context, [value]) {
      const [lowest, highest] = [lowestOf(from), highestOf(from)]
      const accepted = rangesOf(to)
        .filter(([low, high]) => low <= highest && high >= lowest)
        .map(([low, high]) => {
          const above = order(context, '>=', value, constant(from, low < lowest ? lowest : low, GENERATED), GENERATED)
          const below = order(
            context,
            '<=',
            value,
            constant(from, high > highest ? highest : high, GENERATED),
            GENERATED,
          )
          return when(logical('and', above, below, GENERATED), leave(convertScalar(context, value, to)))
        })
      const details = concatenate(context, [textConstant(`${to.name} has no value `, GENERATED), value], GENERATED)
      return [
        ...accepted,
        evaluate(callLibrary(context, 'fault', [textConstant('bad cast', GENERATED), details], GENERATED)),
      ]
    },
  })
}
