/**
 * `copy`. A value is first copied as assignment would; then each `@` in it is replaced by one to a copy, which waits on
 * a list for the same treatment. While this goes on, the state of a box that has a copy says where the copy is listed.
 */
import type { PointerType, Type } from '../../check/model/types.js'
import { isDataEnum } from '../../check/model/variants.js'
import type { Address, Operand, Procedure } from '../../ir/module.js'
import { hasRelease, holdsPointers, isAggregate } from '../analysis/traits.js'
import { inside, int, NULL_POINTER, pointee, type Builder } from '../builder.js'
import { procedureOf } from '../code/procedures.js'
import { listCandidate } from '../cycles/candidates.js'
import { helper, type Lowering } from '../state.js'
import { allocateBox, holderOf, VACANT } from './boxes.js'
import { elementOf, lengthOf, makeUnique } from './buffers.js'
import { byRunTimeType } from './hierarchy.js'
import { familyOf, fieldAt, layoutOf, partsOf, shapeOf } from './layouts.js'
import { actionOn, adopt, duplicate, endValue, forEachFixed, forEachPart } from './values.js'
import { entryAt, freeList, listNamed, postpone, push, runPostponed, type List } from './worklist.js'

/** Each original with its saved state, followed by its copy. */
const copies = (lowering: Lowering): List => listNamed(lowering, 'copies')
const unvisited = (lowering: Lowering): List => listNamed(lowering, 'unvisitedCopies')
/** What must wait until every copy is made: observers, and after them the maps that hash pointers. */
const observers = (lowering: Lowering): List => listNamed(lowering, 'copiedObservers')
const maps = (lowering: Lowering): List => listNamed(lowering, 'copiedMaps')

const stateOf = (builder: Builder, type: Type, box: Operand): Operand =>
  builder.readHeader(box, 'state', familyOf(builder.lowering, type))

const listedCopy = (builder: Builder, state: Operand): Operand =>
  builder.load(entryAt(builder, copies(builder.lowering), builder.unary('negate', state)).pointer)

/**
 * An object of the library's whose field `isShared` is true stands for an open file, and is its own copy. Two of them
 * would each close the file, and the second could close another that has been given the same handle since.
 */
function keepIfShared(builder: Builder, holder: PointerType, box: Operand): void {
  const { target } = holder
  const flag = target.kind === 'class' && target.span.file.library && target.fieldEntries.get('isShared')?.field
  if (!flag) return
  const isShared = builder.load(fieldAt(builder, pointee(box, layoutOf(builder.lowering, target)), flag))
  builder.when(isShared, () => builder.leave(duplicate(builder, holder, box)))
}

/** Gives a new owner of the copy of a box, which it makes if there is none yet. */
function copyOfBox(lowering: Lowering, holder: PointerType): Procedure {
  return helper(lowering, {
    purpose: 'the copy of',
    subject: holder,
    parameters: ['ptr'],
    result: 'ptr',
    write(builder, [original]) {
      const state = stateOf(builder, holder, original)
      builder.when(builder.compare('less', state, int(0)), () =>
        builder.leave(duplicate(builder, holder, listedCopy(builder, state))),
      )
      keepIfShared(builder, holder, original)
      byRunTimeType(builder, pointee(original, layoutOf(lowering, holder.target)), holder.target, (type) => {
        const copy = allocateBox(builder, type)
        const [to, from] = [copy, original].map((box) => pointee(box, layoutOf(lowering, type)))
        builder.transfer(to, from)
        adopt(builder, type, to)
        // The copy of an object whose `init` has thrown was never made either.
        if (hasRelease(type))
          builder.writeHeader(copy, 'state', builder.binary('and', state, int(VACANT)), familyOf(lowering, holder))
        push(builder, copies(lowering), state, original)
        const position = builder.load(copies(lowering).count)
        builder.writeHeader(original, 'state', builder.unary('negate', position), familyOf(lowering, holder))
        push(builder, copies(lowering), int(0), copy)
        listCandidate(builder, type, copy)
        if (holdsPointers(type)) postpone(builder, unvisited(lowering), deepener(lowering, type), copy)
        builder.leave(copy)
      })
    },
  })
}

/** Puts what `replacement` gives in the place of a pointer that is not null. It may give nothing by returning early. */
function replacePointer(builder: Builder, type: Type, address: Address, replacement: (old: Operand) => Operand): void {
  const old = builder.load(address)
  builder.when(builder.compare('notEqual', old, NULL_POINTER), () => {
    builder.store(address, replacement(old))
    endValue(builder, type, old)
  })
}

function retargeter(lowering: Lowering, type: Type): Procedure {
  return actionOn(lowering, 'retarget', type, (builder, address) =>
    replacePointer(builder, type, address, (old) => {
      const state = stateOf(builder, type, old)
      builder.when(builder.compare('greaterOrEqual', state, int(0)), () => builder.leave())
      return duplicate(builder, type, listedCopy(builder, state))
    }),
  )
}

function deepener(lowering: Lowering, type: Type): Procedure {
  return actionOn(lowering, 'deepen', type, (builder, address) => {
    const visit = (part: Type, at: Address): void => {
      if (!holdsPointers(part)) return
      if (part.kind === 'array') postpone(builder, unvisited(lowering), deepener(lowering, part), builder.pointerTo(at))
      else builder.call(deepener(lowering, part), builder.pointerTo(at))
    }
    if (type.kind === 'owner') {
      replacePointer(builder, type, address, (old) =>
        builder.call(copyOfBox(lowering, holderOf(type) as PointerType), old),
      )
    } else if (type.kind === 'observer') {
      postpone(builder, observers(lowering), retargeter(lowering, type), builder.pointerTo(address))
    } else if (type.kind === 'array') {
      const buffer = makeUnique(builder, type, address)
      builder.repeat(lengthOf(builder, type, buffer), 'forwards', (index) =>
        visit(type.element, elementOf(builder, type, buffer, index)),
      )
    } else if (type.kind === 'fixed') {
      forEachFixed(builder, type, address, 'forwards', (element) => visit(type.element, element))
    } else if (isDataEnum(type)) {
      forEachPart(builder, type, address, holdsPointers, visit)
    } else if (type.kind === 'class') {
      // Captured variables stay shared, as a lambda's do.
      const { captured } = shapeOf(lowering, type)
      for (const part of partsOf(lowering, type))
        if (!captured.includes(part)) visit(part.type, inside(address, ...part.path))
      if (type.rehash) postpone(builder, maps(lowering), procedureOf(lowering, type.rehash), builder.pointerTo(address))
    }
  })
}

function finishCopies(lowering: Lowering): Procedure {
  return helper(lowering, {
    purpose: 'finish copying',
    parameters: [],
    cold: true,
    write(builder) {
      for (const list of [unvisited, observers, maps]) runPostponed(builder, list(lowering), int(0))
      const pairs = builder.binary('shiftRight', builder.load(copies(lowering).count), int(1))
      builder.repeat(pairs, 'forwards', (pair) => {
        const { number, pointer } = entryAt(builder, copies(lowering), builder.binary('add', pair, pair))
        builder.writeHeader(builder.load(pointer), 'state', builder.load(number))
      })
      freeList(builder, copies(lowering))
    },
  })
}

/** Makes the fresh copy at `address` a deep one. */
export function deepen(builder: Builder, type: Type, address: Address): void {
  if (!holdsPointers(type) || (!isAggregate(type) && type.kind === 'observer')) return
  builder.call(deepener(builder.lowering, type), builder.pointerTo(address))
  builder.call(finishCopies(builder.lowering))
}
