/** Making pointers from other things, and `delete`. */
import type { ClassType } from '../../check/model/classes.js'
import type { ExpressionOf, StatementOf } from '../../check/model/program.js'
import type { PointerType, Type } from '../../check/model/types.js'
import type { Address, Operand } from '../../ir/module.js'
import { NO_EFFECTS } from '../analysis/effects.js'
import { int, NULL_POINTER, pointee } from '../builder.js'
import { HOLD_SHIFT, markAsVariable, OWNED_BY_HAND, ownerOf, VARIABLE } from '../memory/boxes.js'
import { checkClass } from '../memory/hierarchy.js'
import { familyOf, hiddenFieldAt, layoutOf } from '../memory/layouts.js'
import { fail } from '../memory/statics.js'
import { duplicate, endValue } from '../memory/values.js'
import { borrowScalar, own } from './expressions.js'
import type { Frame } from './frame.js'
import { prepare, READ, resolve } from './places.js'
import { storageOf } from './variables.js'

/** The pointer that `this` is, not counted. */
export function addressOfThis(frame: Frame, { object, onlyCompared, type, span }: ExpressionOf<'ownBox'>): Operand {
  const address = resolve(frame, prepare(frame, object, NO_EFFECTS), READ) as Address
  const box = frame.pointerTo(address)
  if (onlyCompared) return box
  frame.at(span)
  const refuseUnless = (value: Operand, reason: string): void =>
    frame.when(frame.compare('equal', value, int(0)), () =>
      fail(frame, 'dangling pointer', `'this' cannot be a pointer: ${reason}`),
    )
  refuseUnless(frame.load(hiddenFieldAt(frame, address, object.type, 'madeByNew')!), "the object was not made by 'new'")
  refuseUnless(frame.readHeader(box, 'owners', familyOf(frame.lowering, type)), 'the object is ending')
  return box
}

/**
 * A variable must end with its block, and an object that is owned by hand with its `delete`, so neither gets an owner.
 * Otherwise `count` would outlive this call, and a variable's `release` could run at any later time:
 *
 *     int@ leak() { int count; return (int@) &count }
 */
function refuseUnowned(frame: Frame, pointer: Operand, type: Type): void {
  const state = frame.readHeader(pointer, 'state', familyOf(frame.lowering, type))
  for (const [bit, what] of [
    [VARIABLE, 'a variable'],
    [OWNED_BY_HAND, 'owned by hand'],
  ] as const) {
    frame.when(frame.compare('notEqual', frame.binary('and', state, int(bit)), int(0)), () =>
      fail(frame, 'bad cast', `the target is ${what}, so it cannot have an owner`),
    )
  }
}

function lowerDowncast(frame: Frame, { operand, type, span }: ExpressionOf<'downcast'>): Operand {
  const { kind, target: known } = operand.type as PointerType
  const { target } = type as PointerType
  const makesOwner = kind !== type.kind
  const pointer = makesOwner ? borrowScalar(frame, operand) : own(frame, operand)
  if (target === known && !makesOwner) return pointer
  frame.at(span)
  frame.when(frame.compare('notEqual', pointer, NULL_POINTER), () => {
    if (kind === 'observer')
      frame.emit({ op: 'checkPointer', pointer, alive: true, family: familyOf(frame.lowering, operand.type) })
    if (known.kind === 'class')
      checkClass(frame, pointee(pointer, layoutOf(frame.lowering, known)), known, target as ClassType)
    if (makesOwner) refuseUnowned(frame, pointer, type)
  })
  return makesOwner ? frame.copyOf(duplicate(frame, type, pointer)) : pointer
}

export function lowerPointer(
  frame: Frame,
  expression: ExpressionOf<'observe' | 'downcast' | 'addressOf' | 'ownBox'>,
): Operand {
  const counted = (pointer: Operand): Operand => frame.copyOf(duplicate(frame, expression.type, pointer))
  switch (expression.kind) {
    case 'observe':
      return counted(borrowScalar(frame, expression.operand))
    case 'downcast':
      return lowerDowncast(frame, expression)
    case 'ownBox':
      return counted(addressOfThis(frame, expression))
    case 'addressOf': {
      const storage = storageOf(frame, expression.variable)
      if (storage.kind !== 'boxed') throw new Error(`'${expression.variable.name}' has no box`)
      const box = frame.load(storage.box)
      if (frame.analysis.makesOwners) markAsVariable(frame, box)
      return counted(box)
    }
  }
}

export function lowerDelete(frame: Frame, { value, span }: StatementOf<'throw' | 'delete'>): void {
  const pointer = borrowScalar(frame, value)
  if (value.type.kind === 'null') return
  const { kind, target } = value.type as PointerType
  const family = familyOf(frame.lowering, value.type)
  const refuseIf = (test: Operand, kind: 'bad delete' | 'dangling pointer', reason: string): void =>
    frame.when(test, () => fail(frame, kind, reason))
  frame.at(span)
  frame.when(frame.compare('notEqual', pointer, NULL_POINTER), () => {
    const [owners, state] = [frame.readHeader(pointer, 'owners', family), frame.readHeader(pointer, 'state', family)]
    if (kind === 'observer')
      refuseIf(
        frame.compare('equal', owners, int(0)),
        'dangling pointer',
        'the target has ended, so this is a bad delete',
      )
    const byHand = frame.binary('and', state, int(OWNED_BY_HAND))
    refuseIf(frame.compare('equal', byHand, int(0)), 'bad delete', 'the object is not owned by hand')
    const others = frame.binary('subtract', owners, frame.binary('shiftRight', state, int(HOLD_SHIFT)))
    refuseIf(
      kind === 'owner' ? int(1) : frame.compare('greater', others, int(1)),
      'bad delete',
      "the object has '@' owners too",
    )
    frame.writeHeader(pointer, 'state', frame.binary('xor', state, byHand), family)
    endValue(frame, ownerOf(target), pointer)
  })
}
