/** Run-time classes. They are numbered in preorder, so a class and all that derive from it have a run of numbers. */
import type { ClassType } from '../../check/model/classes.js'
import type { Type } from '../../check/model/types.js'
import type { Address, Operand } from '../../ir/module.js'
import { rootClassOf } from '../analysis/traits.js'
import { inside, int, pointee, type Builder } from '../builder.js'
import { helper, once, type Lowering } from '../state.js'
import { layoutOf, viewAs } from './layouts.js'
import { textBlock } from './statics.js'
import { joinDetails } from './buffers.js'

interface Hierarchy {
  classes: ClassType[]
  runs: Map<ClassType, { first: number; count: number }>
}

export function hierarchyOf(lowering: Lowering, member: ClassType): Hierarchy {
  const root = rootClassOf(member)
  return once(lowering, 'hierarchy', root, () => {
    const classes: ClassType[] = []
    const runs: Hierarchy['runs'] = new Map()
    const add = (type: ClassType): void => {
      const first = classes.push(type) - 1
      type.subclasses.forEach(add)
      runs.set(type, { first, count: classes.length - first })
    }
    add(root)
    return { classes, runs }
  })
}

export const isPolymorphic = (type: Type): boolean =>
  type.kind === 'class' && (type.base !== undefined || type.subclasses.length > 0)

export const numberOf = (lowering: Lowering, type: ClassType): number =>
  hierarchyOf(lowering, type).runs.get(type)!.first

/** The classes that an object seen as `type` can have. A host can make objects that the program never does. */
export function possibleClassesOf(lowering: Lowering, type: ClassType): ClassType[] {
  const { classes, runs } = hierarchyOf(lowering, type)
  const { first, count } = runs.get(type)!
  const { program, analysis } = lowering
  return classes
    .slice(first, first + count)
    .filter((each) => analysis.constructed.has(each) || (program.exports && each.form !== 'anonymous' && !each.release))
}

export const classNumberAt = (builder: Builder, object: Address, type: ClassType): Address =>
  inside(viewAs(builder, object, rootClassOf(type)), 0)

/** Runs `write` for whichever type the value at `address` has at run time. */
export function byRunTimeType(builder: Builder, address: Address, type: Type, write: (exact: Type) => void): void {
  if (type.kind !== 'class' || type.subclasses.length === 0) return write(type)
  const { lowering } = builder
  builder.select(
    builder.load(classNumberAt(builder, address, type)),
    possibleClassesOf(lowering, type).map((each) => [numberOf(lowering, each), () => write(each)]),
  )
}

export function isInstance(builder: Builder, object: Address, test: ClassType, exactly = false): Operand {
  const { first, count } = hierarchyOf(builder.lowering, test).runs.get(test)!
  const number = builder.load(classNumberAt(builder, object, test))
  if (exactly || count === 1) return builder.compare('equal', number, int(first))
  return builder.compare('lessUnsigned', builder.binary('subtract', number, int(first)), int(count))
}

/** The name of an object's run-time class, as a string that the caller does not own. */
export function classNameOf(outer: Builder, object: Address, type: ClassType): Operand {
  const { lowering } = outer
  const root = rootClassOf(type)
  const naming = helper(lowering, {
    purpose: 'name the class of',
    subject: root,
    parameters: ['ptr'],
    result: 'ptr',
    cold: true,
    write: (builder, [pointer]) =>
      byRunTimeType(builder, pointee(pointer, layoutOf(lowering, root)), root, ({ name }) =>
        builder.leave(textBlock(lowering, name)),
      ),
  })
  return outer.call(naming, outer.pointerTo(object))
}

/** It is a `bad cast` unless the object's class derives from `type`, or with `exactly`, is `type`. */
export function checkClass(outer: Builder, object: Address, type: ClassType, exactly: boolean): void {
  const { lowering } = outer
  const root = rootClassOf(type)
  const refusal = helper(lowering, {
    purpose: 'refuse a cast of',
    subject: root,
    parameters: ['ptr', 'ptr'],
    cold: true,
    write(builder, [pointer, wanted]) {
      const name = classNameOf(builder, pointee(pointer, layoutOf(lowering, root)), root)
      const details = joinDetails(builder, [textBlock(lowering, "the object's class is "), name, wanted])
      builder.terminate({ op: 'fail', kind: 'bad cast', details })
    },
  })
  const wanted = exactly ? `, so it cannot be used as a whole ${type.name} value` : `, not ${type.name}`
  outer.when(outer.compare('equal', isInstance(outer, object, type, exactly), int(0)), () => {
    outer.call(refusal, outer.pointerTo(object), textBlock(lowering, wanted))
    outer.terminate({ op: 'unreachable' })
  })
}
