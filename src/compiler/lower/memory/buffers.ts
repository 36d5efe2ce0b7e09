/** Strings and growable arrays: shared until written, and pinned while a reference points into them. */
import { STRING, type Type } from '../../check/model/types.js'
import type { Address, Operand, Procedure, Register } from '../../ir/module.js'
import { isManaged } from '../analysis/traits.js'
import { int, isAddress, type Builder, type Datum } from '../builder.js'
import { helper, type Lowering } from '../state.js'
import { endGradually } from './chains.js'
import { bufferTypeOf, elementTypeOf, sizeOf } from './layouts.js'
import { fail } from './statics.js'
import { adopt, endValue } from './values.js'

/** The first growth makes room for this many bytes, so that short strings and arrays grow once. */
const FIRST_BYTES = 16
const FIRST_ELEMENTS = 4
const MOST_ELEMENTS = 0x7fffffff

export function lengthOf(builder: Builder, type: Type, buffer: Operand): Operand {
  if (buffer.kind === 'static') return int(buffer.values.length)
  return builder.readHeader(buffer, 'length', bufferTypeOf(builder.lowering, type).layout)
}

export function setLength(builder: Builder, type: Type, buffer: Operand, length: Operand): void {
  builder.writeHeader(buffer, 'length', length, bufferTypeOf(builder.lowering, type).layout)
}

export function elementOf(builder: Builder, type: Type, buffer: Operand, index: Operand, checked = false): Address {
  return builder.element(
    buffer,
    index,
    bufferTypeOf(builder.lowering, type).layout,
    true,
    checked ? 'length' : undefined,
  )
}

export function allocateBuffer(builder: Builder, type: Type, capacity: Operand): Register {
  const heapType = bufferTypeOf(builder.lowering, type)
  return builder.compute({
    op: 'allocate',
    target: builder.register('ptr'),
    heapType,
    capacity,
    family: heapType.layout,
  })
}

export function freeBuffer(builder: Builder, type: Type, block: Operand): void {
  const heapType = bufferTypeOf(builder.lowering, type)
  builder.emit({ op: 'free', block, heapType, family: heapType.layout })
}

const ownersOf = (builder: Builder, type: Type, buffer: Operand): Operand =>
  builder.readHeader(buffer, 'owners', bufferTypeOf(builder.lowering, type).layout)

/** A new buffer with the bits of the old one's elements. */
function relocate(builder: Builder, type: Type, old: Operand, capacity: Operand): Register {
  const [fresh, count] = [allocateBuffer(builder, type, capacity), lengthOf(builder, type, old)]
  const [to, from] = [fresh, old].map((buffer) => elementOf(builder, type, buffer, int(0)))
  builder.emit({ op: 'copyMemory', to, from, count })
  setLength(builder, type, fresh, count)
  return fresh
}

function adoptElements(builder: Builder, type: Type, buffer: Operand): void {
  const element = elementTypeOf(type)
  if (!isManaged(element)) return
  builder.repeat(lengthOf(builder, type, buffer), 'forwards', (index) =>
    adopt(builder, element, elementOf(builder, type, buffer, index)),
  )
}

export function bufferClone(lowering: Lowering, type: Type): Procedure {
  return helper(lowering, {
    purpose: 'clone',
    subject: type,
    parameters: ['ptr'],
    result: 'ptr',
    cold: true,
    write(builder, [old]) {
      const fresh = relocate(builder, type, old, lengthOf(builder, type, old))
      adoptElements(builder, type, fresh)
      builder.leave(fresh)
    },
  })
}

function bufferSeparate(lowering: Lowering, type: Type): Procedure {
  return helper(lowering, {
    purpose: 'separate',
    subject: type,
    parameters: ['ptr'],
    result: 'ptr',
    cold: true,
    write(builder, [old]) {
      const fresh = builder.call(bufferClone(lowering, type), old)
      builder.addToHeader(old, 'owners', -1, bufferTypeOf(lowering, type).layout)
      builder.leave(fresh)
    },
  })
}

/** Only an array can be pinned. `owners` is below `least` if it is. */
export function refuseIfPinned(builder: Builder, type: Type, buffer: Operand, least: number, change: string): void {
  if (type.kind !== 'array') return
  builder.when(builder.compare('less', ownersOf(builder, type, buffer), int(least)), () =>
    fail(builder, 'changed while in use', `a collection cannot be ${change} while a reference into it is live`),
  )
}

function bufferGrow(lowering: Lowering, type: Type): Procedure {
  const { layout } = bufferTypeOf(lowering, type)
  const elementBytes = sizeOf(lowering, layout)
  const least = elementBytes > 16 * FIRST_BYTES ? 1 : Math.max(FIRST_ELEMENTS, Math.floor(FIRST_BYTES / elementBytes))
  return helper(lowering, {
    purpose: 'grow',
    subject: type,
    parameters: ['ptr', 'i32'],
    result: 'ptr',
    cold: true,
    write(builder, [old, wanted]) {
      refuseIfPinned(builder, type, old, 1, 'resized')
      const isAlone = builder.compare('equal', ownersOf(builder, type, old), int(1))
      const capacity = builder.copyOf(lengthOf(builder, type, old))
      builder.when(isAlone, () => builder.store(capacity, builder.readHeader(old, 'capacity', layout)))
      const replace = (test: 'lessUnsigned' | 'greaterUnsigned', bound: Operand): void =>
        builder.when(builder.compare(test, capacity, bound), () => builder.store(capacity, bound))
      builder.when(builder.compare('greaterUnsigned', wanted, capacity), () => {
        builder.store(capacity, builder.binary('add', capacity, capacity))
        replace('greaterUnsigned', int(MOST_ELEMENTS))
        replace('lessUnsigned', int(least))
        replace('lessUnsigned', wanted)
      })
      const fresh = relocate(builder, type, old, capacity)
      builder.when(
        isAlone,
        () => freeBuffer(builder, type, old),
        () => {
          adoptElements(builder, type, fresh)
          builder.addToHeader(old, 'owners', -1, layout)
        },
      )
      builder.leave(fresh)
    },
  })
}

/** Readies the buffer at `location` for writing, with room for `capacity` elements if that is given. */
export function makeUnique(builder: Builder, type: Type, location: Datum, capacity?: Operand): Operand {
  const { lowering } = builder
  const target = builder.compute({
    op: 'unique',
    target: builder.register('ptr'),
    block: builder.load(location),
    capacity,
    separate: capacity ? bufferGrow(lowering, type) : bufferSeparate(lowering, type),
    writeBack: isAddress(location) ? location : undefined,
    family: bufferTypeOf(lowering, type).layout,
  })
  if (!isAddress(location)) builder.store(location, target)
  return target
}

export function bufferEnd(lowering: Lowering, type: Type): Procedure {
  const element = elementTypeOf(type)
  return helper(lowering, {
    purpose: 'free',
    subject: type,
    parameters: ['ptr'],
    write(builder, [buffer]) {
      refuseIfPinned(builder, type, buffer, 0, 'replaced')
      endGradually(builder, type, buffer, () => {
        if (isManaged(element)) {
          builder.repeat(lengthOf(builder, type, buffer), 'backwards', (index) =>
            endValue(builder, element, elementOf(builder, type, buffer, index)),
          )
        }
        freeBuffer(builder, type, buffer)
      })
    },
  })
}

/** Joins strings for the details of a run-time error. The program is about to end, so the result is never freed. */
export function joinDetails(builder: Builder, texts: Operand[]): Operand {
  const counts = texts.map((text) => lengthOf(builder, STRING, text))
  const ends = [int(0) as Operand]
  for (const count of counts) ends.push(builder.binary('add', ends.at(-1)!, count))
  const joined = allocateBuffer(builder, STRING, ends.at(-1)!)
  for (const [index, text] of texts.entries()) {
    const [to, from] = [elementOf(builder, STRING, joined, ends[index]), elementOf(builder, STRING, text, int(0))]
    builder.emit({ op: 'copyMemory', to, from, count: counts[index] })
  }
  setLength(builder, STRING, joined, ends.at(-1)!)
  return joined
}
