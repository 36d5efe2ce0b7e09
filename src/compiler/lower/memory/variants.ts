/**
 * The hidden fields of optionals and of enums with data, of which only some are in use.
 *
 * An idle field of an enum holds nothing, and is neither counted nor ended. It still points to an empty string or array
 * where its type has one, because the optimiser may read a length before the tag is tested.
 *
 * The value of an empty optional is a whole blank value instead, because a reference may still be writing to it:
 *
 *     var& text := *name
 *     name := null
 *     text += "!"
 */
import type { ClassType } from '../../check/model/classes.js'
import type { Type } from '../../check/model/types.js'
import type { Address } from '../../ir/module.js'
import { isAggregate, isBuffer, isManaged } from '../analysis/traits.js'
import { inside, int, type Builder } from '../builder.js'
import type { Lowering } from '../state.js'
import { fieldAt, partsOf, pathToField, type Part } from './layouts.js'
import { blankOf, fail } from './statics.js'
import { actionOn, forEachFixed } from './values.js'

/** Runs `write` with the parts that the value's member has, of those that are `wanted`, in the order of their declaration. */
export function byMember(
  builder: Builder,
  type: ClassType,
  address: Address,
  wanted: (type: Type) => boolean,
  write: (parts: Part[]) => void,
): void {
  const { tag, members } = type.variants!
  const after = builder.newBlock()
  const groups = new Map<string, { parts: Part[]; tags: number[] }>()
  for (const member of members) {
    const fields = member.fields.filter((field) => wanted(field.storage.type))
    const parts = fields.map(({ storage }) => ({
      path: pathToField(builder.lowering, type, storage),
      type: storage.type,
    }))
    const key = parts.map(({ path }) => path).join()
    groups.set(key, { parts, tags: [...(groups.get(key)?.tags ?? []), member.tag] })
  }
  // The members with nothing to do are most often the most common, and need no entry in the table.
  const [common, ...others] = [...groups.values()].sort((a, b) => a.parts.length - b.parts.length)
  if (others.length === 0) return write(common.parts)
  const blockFor = ({ parts }: typeof common) =>
    builder.aside(() => {
      write(parts)
      builder.jump(after)
    })
  const value = builder.load(fieldAt(builder, address, tag))
  const cases = others.flatMap((group) => {
    const to = blockFor(group)
    return group.tags.map((value) => ({ value, to }))
  })
  builder.terminate({ op: 'switch', value, cases, otherwise: blockFor(common) })
  builder.enter(after)
}

function holdsBuffers(lowering: Lowering, type: Type): boolean {
  if (!isManaged(type)) return false
  if (type.kind === 'class') return partsOf(lowering, type).some((part) => holdsBuffers(lowering, part.type))
  return type.kind === 'fixed' ? holdsBuffers(lowering, type.element) : isBuffer(type)
}

/** Makes zero bits into idle fields, throughout a value. */
export function completeIdle(builder: Builder, type: Type, address: Address): void {
  const { lowering } = builder
  if (!holdsBuffers(lowering, type)) return
  if (!isAggregate(type)) return builder.store(address, blankOf(lowering, type))
  const action = actionOn(lowering, 'leave idle', type, (inner, whole) => {
    if (type.kind === 'fixed')
      forEachFixed(inner, type, whole, 'forwards', (at) => completeIdle(inner, type.element, at))
    else
      for (const part of partsOf(lowering, type as ClassType))
        completeIdle(inner, part.type, inside(whole, ...part.path))
  })
  builder.call(action, builder.pointerTo(address))
}

export function refuseIfEmpty(builder: Builder, type: ClassType, optional: Address): void {
  const hasValue = builder.load(fieldAt(builder, optional, type.variants!.tag))
  builder.when(builder.compare('equal', hasValue, int(0)), () =>
    fail(builder, 'null pointer', `the ${type.name} is null`),
  )
}
