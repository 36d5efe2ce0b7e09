/**
 * Where the members of an enum keep their fields. The IR has no unions, so members overlap by sharing hidden fields:
 * numbers share by width, and other values by type.
 */
import type { Span } from '../../../source/source.js'
import { COSTS, spend } from '../budget.js'
import { callLibrary } from '../calls/call.js'
import { convertScalar } from '../expressions/conversions.js'
import { addParameter, byValue, constant, fieldOf, newProcedure } from '../model/build.js'
import type { ClassType, Field } from '../model/classes.js'
import type { ArgumentStep, Expression } from '../model/program.js'
import { DOUBLE, ERROR, FLOAT, INT, LONG, same, startOf, UINT, ULONG, type Type } from '../model/types.js'
import type { Variant, VariantField } from '../model/variants.js'
import type { Context } from '../state.js'

/** A field as its member declares it. */
export type DeclaredField = Pick<Field, 'name' | 'span' | 'type'>

export const hiddenField = (owner: ClassType, { name, span, type }: DeclaredField): Field => ({
  name,
  span,
  type,
  owner,
  visibility: 'private',
  isConst: false,
})

/** Gives the class its fields, the tag first. */
export function setVariants(type: ClassType, members: Variant[], fields: Field[]): void {
  const init = newProcedure(type.name, type.span, type.scope, { role: 'fields', owner: type })
  for (const field of fields) addParameter(init, field.name, field.span, byValue(field.type), { field })
  type.fields = fields
  type.variants = { tag: fields[0], members, init }
}

const [NARROW, WIDE] = ['32 bits', '64 bits']

function poolOf(type: Type): string {
  if (type.kind === 'integer' || type.kind === 'float')
    return type.bits <= 32 ? NARROW : type.bits === 64 ? WIDE : type.key
  // Zero bits must be a value of the type, because they are what a blank enum holds.
  const isSmall = type.kind === 'bool' || type.kind === 'char' || (type.kind === 'enum' && startOf(type) === 0n)
  return isSmall ? NARROW : type.key
}

/** Gives the hidden fields, and for each member where its own are among them. */
export function shareStorage(owner: ClassType, members: DeclaredField[][]): [Field[], VariantField[][]] {
  const countIn = (fields: DeclaredField[], pool: string): number =>
    fields.filter(({ type }) => poolOf(type) === pool).length
  const most = (count: (fields: DeclaredField[]) => number): number =>
    members.reduce((highest, fields) => Math.max(highest, count(fields)), 0)
  const wide = most((fields) => countIn(fields, WIDE))
  // One narrow field costs nothing, since it fills the gap between the tag and the wide ones.
  const narrow = Math.max(1, most((fields) => countIn(fields, NARROW) + countIn(fields, WIDE)) - wide)
  const pools = new Map<string, Field[]>([NARROW, WIDE].map((pool) => [pool, []]))
  const placed = members.map((fields) => {
    const used = new Map<string, number>()
    return fields.map((field): VariantField => {
      const { name, type } = field
      const pool = poolOf(type) === NARROW && used.get(NARROW) === narrow ? WIDE : poolOf(type)
      const position = used.get(pool) ?? 0
      used.set(pool, position + 1)
      if (!pools.has(pool)) pools.set(pool, [])
      const storage = (pools.get(pool)![position] ??= hiddenField(owner, field))
      if (!same(storage.type, type)) storage.type = pool === WIDE ? LONG : INT
      return { name, type, storage }
    })
  })
  return [[...pools.values()].flat(), placed]
}

/** A number as another that has its bits. */
function sameBits(context: Context, value: Expression, type: Type): Expression {
  const { type: from, span } = value
  if (same(from, type) || from === ERROR || type === ERROR) return value
  if (from === DOUBLE || from === FLOAT)
    return convertScalar(
      context,
      callLibrary(context, from === DOUBLE ? 'bitsOfDouble' : 'bitsOfFloat', [value], span),
      type,
    )
  if (type === DOUBLE) return callLibrary(context, 'doubleOfBits', [convertScalar(context, value, ULONG)], span)
  if (type === FLOAT) return callLibrary(context, 'floatOfBits', [convertScalar(context, value, UINT)], span)
  return convertScalar(context, value, type)
}

export const tagOf = (value: Expression, span: Span = value.span): Expression =>
  fieldOf(value, (value.type as ClassType).variants!.tag, span)

/** A field of the member that `value` is known to be. */
export const readField = (context: Context, value: Expression, field: VariantField, span = value.span): Expression =>
  sameBits(context, fieldOf(value, field.storage, span), field.type)

/** Makes a member from the values of its fields, which are evaluated in order. */
export function makeVariant(
  context: Context,
  type: ClassType,
  member: Variant,
  values: Expression[],
  span: Span,
): Expression {
  const { tag, init } = type.variants!
  const slots = new Map(type.fields!.map((field, slot) => [field, slot]))
  spend(context, span, COSTS.call + slots.size * COSTS.field)
  const steps: ArgumentStep[] = []
  const give = (field: Field, value: Expression): void => {
    steps.push({ kind: 'argument', slot: slots.get(field)!, value })
    slots.delete(field)
  }
  for (const [index, { storage }] of member.fields.entries())
    give(storage, sameBits(context, values[index], storage.type))
  give(tag, constant(tag.type, BigInt(member.tag), span))
  for (const field of slots.keys()) give(field, { kind: 'blank', type: field.type, isIdle: type.form === 'enum', span })
  return { kind: 'construct', type, init, arguments: { steps, defaulted: [] }, span }
}
