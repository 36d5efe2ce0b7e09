/** What decoding and encoding JSON agree on: which types it can hold, and under which keys. */
import { argumentOf } from '../../calls/arguments.js'
import { callProcedures } from '../../calls/call.js'
import { allFields } from '../../declarations/members.js'
import { isTemplate, plainInstance } from '../../declarations/signatures.js'
import { libraryProcedures } from '../../declarations/top-level.js'
import { initsOf } from '../../expressions/construction.js'
import { constant } from '../../model/build.js'
import { libraryPatternOf, type ClassType } from '../../model/classes.js'
import type { Expression, Procedure } from '../../model/program.js'
import { CHAR, ERROR, type Type } from '../../model/types.js'
import type { Variant } from '../../model/variants.js'
import { error, invalid } from '../../report.js'
import type { Checker, Context } from '../../state.js'
import { GENERATED } from '../procedure.js'

/** The key that names the member of an enum with data. */
export const KIND = 'kind'

export const character = (value: string): Expression => constant(CHAR, BigInt(value.charCodeAt(0)), GENERATED)

/** Calls a procedure in `lib/json`, with the pattern arguments that its own do not show. */
export const callPart = (context: Context, name: string, values: Expression[], ...types: Type[]): Expression =>
  callProcedures(context, libraryProcedures(context.checker, name), {
    span: GENERATED,
    name,
    arguments: values.map(argumentOf),
    patternValues: types.length > 0 ? types.map((type) => ({ type })) : undefined,
  })

export const libraryNameOf = (type: ClassType): string | undefined =>
  type.span.file.library ? (libraryPatternOf(type) ?? type.name) : undefined

export const refuse = (context: Context, type: Type, reason = ''): Expression =>
  type === ERROR
    ? invalid(GENERATED)
    : error(context, GENERATED, `JSON cannot hold ${type.name}${reason && `: ${reason}`}`)

/** Whether a map's key is a number or a bool. Reports one that is not text either. */
export function isBareKey(context: Context, map: Type, key: Type): boolean {
  if (!['string', 'char', 'enum', 'integer', 'bool', 'error'].includes(key.kind))
    refuse(context, map, 'a key must be a string, a char, an integer, a bool or a plain enum')
  return key.kind === 'integer' || key.kind === 'bool'
}

/** Whether the class is more than its public fields in a way that the program has no say in. */
export const hasSecrets = (checker: Checker, type: ClassType): boolean =>
  type.form === 'extern' ||
  allFields(checker, type).some(({ owner, visibility }) => owner.span.file.library && visibility !== 'public')

export function checkMember(context: Context, type: Type, { name, fields }: Variant): void {
  if (fields.some((field) => field.name === KIND))
    refuse(context, type, `the key '${KIND}' names the member, and '${name}' has a field of that name`)
}

/** Of the public `init`s, the first that has the most parameters. */
export function widestInitOf(checker: Checker, type: ClassType): Procedure | undefined {
  return initsOf(checker, type)
    .filter((init) => init.visibility === 'public' && !isTemplate(init))
    .map((init) => plainInstance(checker, init))
    .sort((one, other) => other.parameters.length - one.parameters.length)[0]
}
