/** The names that can follow a dot, and the error for one that cannot. */
import { habitOf, helpOf } from '../../syntax/habits.js'
import { libraryNames } from '../../syntax/library.js'
import type { Name } from '../../syntax/tree.js'
import { methodsFor } from '../calls/overloads.js'
import { namesOfEnum } from '../data/members.js'
import { memberNames } from '../declarations/members.js'
import { libraryMethods } from '../declarations/top-level.js'
import type { Expression } from '../model/program.js'
import { isNumber, isSequence, type Type } from '../model/types.js'
import { classOf, isDataEnum } from '../model/variants.js'
import { advice, didYouMean, error, invalid, replacement, type Details } from '../report.js'
import type { Context } from '../state.js'

/** The names that can follow a dot after `object`, or after the type's name if there is no object. */
export function* namesAfterDot(context: Context, type: Type, object?: Expression): Iterable<string> {
  const owner = classOf(type)
  if (owner) yield* memberNames(owner)
  if (!object) return yield* isNumber(type) ? ['min', 'max'] : namesOfEnum(context, type)
  yield 'toString'
  if (isSequence(type) || type.kind === 'string') yield 'size'
  yield* libraryNames().filter((name) => methodsFor(context, object, libraryMethods(context.checker, name)).length > 0)
}

function helpWithMember(context: Context, type: Type, name: Name, object?: Expression): Details {
  const habit = classOf(type)?.span.file.library === false ? undefined : habitOf('member', name.text)
  const names = () => namesAfterDot(context, type, object)
  if (!habit || (habit.spelling && ![...names()].includes(habit.spelling)))
    return didYouMean(context, name.text, name, names)
  if (!habit.spelling || name.file.text[name.end] === '(') return { help: [helpOf(habit, name)] }
  return replacement(`XieXie calls it '${habit.spelling}()'`, name, `${habit.spelling}()`)
}

export function reportNoMember(context: Context, type: Type, name: Name, object?: Expression): Expression {
  if (type.kind === 'class' && type.damaged) return invalid(name)
  const holder =
    object &&
    isDataEnum(type) &&
    type.variants?.members.find(({ fields }) => fields.some((each) => each.name === name.text))
  if (holder) {
    const help = advice(`match the member to get at it: 'if … is ${holder.name}(${name.text}:) { … }'`)
    return error(context, name, `${type.name} has no member '${name.text}': it is a field of '${holder.name}'`, help)
  }
  const details = helpWithMember(context, type, name, object)
  return error(context, name, `${type.name} has no member '${name.text}'`, details)
}
