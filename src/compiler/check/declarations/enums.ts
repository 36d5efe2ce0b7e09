import type { EnumDeclaration } from '../../syntax/tree.js'
import { methodsOfEnum } from '../data/enums.js'
import { recordName } from '../editor/index.js'
import { integerConstantOf } from '../expressions/expression.js'
import { integerConstant } from '../model/build.js'
import { freshKey, holds, INT, type EnumType } from '../model/types.js'
import { error } from '../report.js'
import { childScope, type Context } from '../state.js'
import { warnOfCountedTwin } from '../warnings/habits.js'
import { addMembers, checkClass, newClass } from './classes.js'
import { placeOf } from './statics.js'

/** `register` gets the type before its members' values are worked out, because they may mention it. */
export function resolveEnum(
  outer: Context,
  declaration: EnumDeclaration,
  register: (type: EnumType) => void,
): EnumType {
  const { name: span, documentation } = declaration
  const type: EnumType = { kind: 'enum', key: freshKey(), name: span.text, members: new Map(), span, documentation }
  register(type)
  recordName(outer, span, { kind: 'type', type })
  const context = { ...outer, scope: childScope(outer.scope) }
  let next = 0n
  let highest = -1n
  for (const member of declaration.members) {
    const { name, value: written, documentation } = member
    const value = (written && integerConstantOf(context, written, INT, `the value of '${name.text}'`)) ?? next
    if (value > highest) highest = value
    else if (!written) warnOfCountedTwin(context, type, member, value)
    next = value + 1n
    if (type.members.has(name.text)) error(context, name, `'${type.name}' already has a member '${name.text}'`)
    else {
      if (!holds(INT, value)) error(context, name, `the value of '${name.text}' does not fit in an int`)
      type.members.set(name.text, { value, span: name, documentation })
      context.scope.symbols.set(name.text, { kind: 'constant', value: integerConstant(Number(value), name) })
      recordName(context, name, { kind: 'enumMember', type, name: name.text })
    }
  }
  if (declaration.methods.length > 0) addCompanion(outer, type, declaration)
  return type
}

function addCompanion(context: Context, type: EnumType, declaration: EnumDeclaration): void {
  const { checker } = context
  const companion = (type.companion = newClass(context, type.name, type.span, 'companion'))
  Object.assign(companion, { companionOf: type, enumDeclaration: declaration })
  addMembers(checker, companion, methodsOfEnum(context, declaration), placeOf(declaration.name))
  if (!type.span.file.library) checker.tasks.push(() => checkClass(checker, companion))
}
