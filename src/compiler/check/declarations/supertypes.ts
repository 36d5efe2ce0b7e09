/** What follows the `:` of a class or an interface, and the rules that keep an interface free of state. */
import type { Span } from '../../../source/source.js'
import type { Member, TypeNode } from '../../syntax/tree.js'
import { LIMITS } from '../limits.js'
import { ancestorsOf, derivesFrom, isInterface, type ClassType } from '../model/classes.js'
import { ERROR, type Type } from '../model/types.js'
import { advice, error } from '../report.js'
import type { Context } from '../state.js'
import { resolveType } from './types.js'

/** Why `type` cannot derive from `parent`, which is written after the `earlier` ones, and what to do about it. */
function objectionTo(type: ClassType, parent: ClassType, earlier: ClassType[]): [string, string?] | undefined {
  if (derivesFrom(parent, type)) return [`'${type.name}' cannot derive from itself`]
  if (earlier.includes(parent)) return [`'${type.name}' names '${parent.name}' twice`]
  if (ancestorsOf(parent).length > LIMITS.inheritanceDepth)
    return [`'${type.name}' has too many bases above it: the limit is ${LIMITS.inheritanceDepth}`]
  if (parent.isInterface) return undefined
  if (type.isInterface) return [`an interface can only extend interfaces, and '${parent.name}' is a class`]
  if (earlier.some((each) => !each.isInterface)) {
    const help = `make '${parent.name}' an interface, or keep one in a field`
    return [`a class has only one base class, so '${parent.name}' would have to be an interface`, help]
  }
  if (earlier.length > 0) return [`the base class '${parent.name}' must come first, before the interfaces`]
  return undefined
}

export function setSupertypes(context: Context, type: ClassType, nodes: TypeNode[]): void {
  const parents: ClassType[] = []
  // Resolving one may look at this class, which must not be found with only some of them.
  for (const [index, parent] of nodes.map((node) => resolveType(context, node)).entries()) {
    const isClass = parent.kind === 'class' && (parent.form === 'declared' || parent.form === 'anonymous')
    const [message, help] = isClass
      ? (objectionTo(type, parent, parents) ?? [])
      : [`a base must be a class or an interface, and ${parent.name} is not one`]
    if (!message) parents.push(parent as ClassType)
    else if (parent !== ERROR) error(context, nodes[index], message, help ? advice(help) : {})
  }
  for (const parent of parents) {
    if (parent.isInterface) type.interfaces.push(parent)
    else type.base = parent
    parent.subclasses.push(type)
    context.checker.subclassCount++
  }
  type.damaged = parents.length < nodes.length || parents.some(({ damaged }) => damaged)
}

/** Reports what an interface cannot have. A field stays, so that its uses are no further mistakes. */
export function checkInterfaceMember(context: Context, type: ClassType, member: Member): void {
  if (member.kind === 'variables') {
    if (member.isStatic) return
    const [{ name }] = member.declarators
    const help = advice(`declare a method that gives it, or make '${type.name}' a class`)
    error(context, name, `an interface has no fields, so '${type.name}' cannot have '${name.text}'`, help)
  } else if (member.role === 'init' || member.role === 'release') {
    const help = advice('put it in the classes that implement the interface')
    error(context, member.name, `an interface has no objects of its own, so it cannot have '${member.role}'`, help)
  } else if (member.body && member.result?.kind === 'reference') {
    const message = `'${member.name.text}' gives a place, so it cannot be overridden or be in an interface`
    error(context, member.result, message, advice("return a value, or a pointer: 'T@' or 'T*'"))
  }
}

/** The type of something that holds a value. How much memory an object needs is known only from its class. */
export function refuseInterface(context: Context, type: Type, span: Span): Type {
  if (!isInterface(type)) return type
  const { name } = type
  const help = advice(`reach the object through '${name}@', '${name}*' or '${name}&'`)
  return error(context, span, `'${name}' is an interface, so it cannot be a value`, { ...help, helpsCallers: true })
    .type
}
