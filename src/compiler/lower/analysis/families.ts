/**
 * A family is all the classes that one pointer may lead to, whatever it is converted or cast to. They start with the same
 * root, share one numbering, and count as one kind of box.
 *
 * Interfaces join hierarchies that have no base in common, so those get a hidden root above them all. A pointer to an
 * interface is then the object's own address, and a call through it is the same table call as any virtual one.
 */
import { lineageOf, supertypesOf, type ClassType } from '../../check/model/classes.js'
import { freshKey } from '../../check/model/types.js'

const roots = new WeakMap<ClassType, ClassType>()

function hiddenRootOver(family: ClassType[], first: ClassType): ClassType {
  return {
    kind: 'class',
    key: freshKey(),
    name: `${first.name} family`,
    span: first.span,
    form: 'declared',
    scope: first.scope,
    isInterface: true,
    interfaces: [],
    subclasses: family.filter(({ base, isInterface }) => !base && !isInterface),
    fields: [],
    fieldEntries: new Map(),
    statics: new Map(),
    methods: new Map(),
    captures: [],
  }
}

export function rootClassOf(type: ClassType): ClassType {
  if (!type.isInterface && !type.base && type.interfaces.length + type.subclasses.length === 0) return type
  if (roots.has(type)) return roots.get(type)!
  const connected = new Set([type])
  for (const each of connected) for (const next of [...supertypesOf(each), ...each.subclasses]) connected.add(next)
  const family = [...connected]
  const joining = family.find(({ isInterface }) => isInterface)
  const root = joining ? hiddenRootOver(family, joining) : lineageOf(type)[0]
  for (const each of [...family, root]) roots.set(each, root)
  return root
}
