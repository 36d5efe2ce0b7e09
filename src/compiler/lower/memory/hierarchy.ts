/**
 * Run-time classes. They are numbered in preorder, so a class and all that derive from it have a run of numbers.
 * An interface has no number, and its classes may have any.
 */
import { classesBelow, derivesFrom, type ClassType } from '../../check/model/classes.js'
import type { Type } from '../../check/model/types.js'
import { SCALARS } from '../../ir/layout.js'
import type { Address, Operand, StaticBlock } from '../../ir/module.js'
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
    for (const top of root.isInterface ? root.subclasses : [root]) add(top)
    return { classes, runs }
  })
}

export const isPolymorphic = (type: Type): boolean =>
  type.kind === 'class' && (rootClassOf(type) !== type || type.subclasses.length > 0)

export const numberOf = (lowering: Lowering, type: ClassType): number =>
  hierarchyOf(lowering, type).runs.get(type)!.first

/** The numbers of the classes that are or derive from `type`, in order. */
function numbersBelow(lowering: Lowering, type: ClassType): number[] {
  return once(lowering, 'numbers below', type, () => {
    const { runs } = hierarchyOf(lowering, type)
    const numbers = (type.isInterface ? classesBelow(type) : [type]).flatMap((each) => {
      const { first, count } = runs.get(each)!
      return Array.from({ length: count }, (_, offset) => first + offset)
    })
    return [...new Set(numbers)].sort((a, b) => a - b)
  })
}

/** The classes that an object seen as `type` can have. A host can make objects that the program never does. */
export function possibleClassesOf(lowering: Lowering, type: ClassType): ClassType[] {
  const { classes } = hierarchyOf(lowering, type)
  const { program, analysis } = lowering
  return numbersBelow(lowering, type)
    .map((number) => classes[number])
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

/** Whether an object that is seen as `known` is a `test`, or with `exactly`, is of that very class. */
export function isInstance(
  builder: Builder,
  object: Address,
  known: ClassType,
  test: ClassType,
  exactly = false,
): Operand {
  const { lowering } = builder
  if (!exactly && derivesFrom(known, test)) return int(1)
  const numbers = numbersBelow(lowering, test)
  if (rootClassOf(known) !== rootClassOf(test) || numbers.length === 0 || (exactly && test.isInterface)) return int(0)
  const number = builder.load(classNumberAt(builder, object, test))
  const [first, last] = [numbers[0], numbers.at(-1)!]
  if (exactly || first === last) return builder.compare('equal', number, int(first))
  if (last - first < numbers.length)
    return builder.compare('lessUnsigned', builder.binary('subtract', number, int(first)), int(numbers.length))
  const table = once(lowering, 'implementers', test, (): StaticBlock => {
    const values = new Uint8Array(hierarchyOf(lowering, test).classes.length)
    for (const each of numbers) values[each] = 1
    return { kind: 'static', type: 'ptr', element: SCALARS.u8, values }
  })
  return builder.load(builder.element(table, number, SCALARS.u8, true))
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
export function checkClass(outer: Builder, object: Address, known: ClassType, type: ClassType, exactly = false): void {
  const { lowering } = outer
  if (!exactly && derivesFrom(known, type)) return
  const root = rootClassOf(known)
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
  outer.when(outer.compare('equal', isInstance(outer, object, known, type, exactly), int(0)), () => {
    outer.call(refusal, outer.pointerTo(object), textBlock(lowering, wanted))
    outer.terminate({ op: 'unreachable' })
  })
}
