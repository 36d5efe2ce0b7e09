/** What the compiler writes for enums and optionals: their text, `=`, hash, `values()` and `parse()`. */
import type { Span } from '../../../source/source.js'
import { COSTS, spend } from '../budget.js'
import { variantsOf } from '../data/enums.js'
import { optionalOf, withOptionalValue } from '../data/optionals.js'
import { readField, tagOf } from '../data/storage.js'
import { holdCopy } from '../data/subjects.js'
import { madeUpCallable } from '../declarations/signatures.js'
import { order } from '../expressions/comparisons.js'
import { blank, block, byValue, constant, textConstant } from '../model/build.js'
import type { ClassType } from '../model/classes.js'
import type { Expression, Procedure, Statement } from '../model/program.js'
import { arrayOf, STRING, type EnumType } from '../model/types.js'
import { isDataEnum, type Variant } from '../model/variants.js'
import type { Callable, Context } from '../state.js'
import { generate, GENERATED, leave, when } from './procedure.js'

/**
 * Runs what `write` makes for the member that the first value is. It gets, for each field, that field of each value.
 * They come from a snapshot, because one field's `toString()` could make the enum a member that has no such fields.
 */
export function byMember(
  context: Context,
  given: Expression[],
  write: (fields: Expression[][], member: Variant) => Statement[],
): Statement {
  const mayChange = (value: Expression): boolean =>
    isDataEnum(value.type) && (value.kind !== 'variable' || value.variable.isReference)
  const held = given.map((value) => (mayChange(value) ? holdCopy(context, value) : { start: [], value }))
  const values = held.map(({ value }) => value)
  const cases = variantsOf(context.checker, values[0].type as ClassType).members.map((member) => {
    const fields = member.fields.map((field) => values.map((value) => readField(context, value, field)))
    spend(context, GENERATED, COSTS.node)
    return { values: [member.tag], tests: [], body: block(write(fields, member), GENERATED) }
  })
  const subject = tagOf(values[0])
  const choice: Statement = { kind: 'switch', target: {}, subject, cases, exhaustive: false, span: GENERATED }
  return block([...held.flatMap(({ start }) => start), choice], GENERATED)
}

/** The text of an optional or of an enum with data, piece by piece. */
export function writeVariant(context: Context, value: Expression, write: (part: Expression | string) => Statement) {
  return byMember(context, [value], (fields, { name, isCalled, maker, ...member }) => {
    if (!isCalled) return [write(maker || fields.length === 0 ? name : fields[0][0])]
    const parts = fields.flatMap(([field], index) => [`${index > 0 ? ', ' : ''}${member.fields[index].name}: `, field])
    return [`${name}(`, ...parts, ')'].map(write)
  })
}

const callableOf = (procedure: Procedure): Callable => procedure.callable ?? madeUpCallable(procedure)

export function listingOf(outer: Context, type: EnumType, use: Span): Callable {
  const result = arrayOf(type)
  const write = (context: Context): Statement[] => {
    const values = new Set([...type.members.values()].map(({ value }) => value))
    spend(context, GENERATED, values.size * COSTS.constantElement)
    const elements = [...values].map((value) => constant(type, value, GENERATED))
    return [leave({ kind: 'array', type: result, elements, span: GENERATED })]
  }
  return callableOf(
    generate(outer, use, { name: `${type.name}.values`, key: `values ${type.key}`, parameters: [], result, write }),
  )
}

export function parserOf(outer: Context, type: EnumType, use: Span): Callable {
  const result = optionalOf(outer, type) as ClassType
  const write = (context: Context, [text]: Expression[]): Statement[] => [
    ...[...type.members].map(([name, { value }]) =>
      when(
        order(context, '=', text, textConstant(name, GENERATED), GENERATED),
        leave(withOptionalValue(context, result, constant(type, value, GENERATED))),
      ),
    ),
    leave(blank(result, GENERATED)),
  ]
  const parameters = [byValue(STRING, 'name')]
  return callableOf(
    generate(outer, use, { name: `${type.name}.parse`, key: `parse ${type.key}`, parameters, result, write }),
  )
}
