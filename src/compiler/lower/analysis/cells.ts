/**
 * Memory, divided so that "can this code change that place?" is a test of two sets of bits.
 *
 * A number, a pointer, a string or an array is kept in a cell: one variable, one field of any object, any element of its
 * type, or any target of its type. An object is the cells of its fields. What a value holds counts as part of it, but
 * not what its pointers lead to. So `bag.items := {}` changes the cell `items` and every `Item@` element, and
 * `tally.sum += 1` changes neither.
 *
 * A reference such as `int& n` may stand for any cell of its type, so each type has two more bits: one for "changed
 * through a reference", which every `int` cell watches, and one for "some `int` changed", which `n` watches.
 */
import { containerOf } from '../../check/model/build.js'
import type { Expression } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import { usageOf, type Survey } from './survey.js'
import { fieldsOf, hasRelease, isAggregate } from './traits.js'

export type Cells = bigint

export const NO_CELLS: Cells = 0n
export const ALL_CELLS: Cells = -1n
/** No cell, but an event: an object that was there before may have lost its last owner. */
export const OBJECTS_END: Cells = 1n

/** Past this many, cells share bits. That only makes lowering more careful, and keeps huge programs linear. */
const MOST_BITS = 4096

/** The bits that an access `marks`, and those that it `watches`. Two accesses can meet if these have one in common. */
export interface Footprint {
  marks: Cells
  watches: Cells
}

const NO_FOOTPRINT: Footprint = { marks: NO_CELLS, watches: NO_CELLS }

const sum = (footprints: Footprint[]): Footprint =>
  footprints.reduce((a, b) => ({ marks: a.marks | b.marks, watches: a.watches | b.watches }), NO_FOOTPRINT)

export class CellTable {
  private readonly bits = new Map<unknown, Cells>()
  private readonly contents = new Map<string, Footprint>()

  constructor(private readonly survey: Survey) {}

  private bitOf(key: unknown): Cells {
    let bit = this.bits.get(key)
    if (bit === undefined) this.bits.set(key, (bit = 2n << BigInt(this.bits.size % MOST_BITS)))
    return bit
  }

  /** A value of this type may have been replaced through a reference. */
  throughReference(type: Type): Cells {
    return this.bitOf(`reference ${type.key}`)
  }

  /** An array of these may get another buffer: even `a[0] := 1` gives `a` one of its own if it shares it. */
  private bufferOf(element: Type): Cells {
    return this.bitOf(`buffer ${element.key}`)
  }

  /** What an object of an anonymous class has captured is replaced with the object. */
  capturesOf(type: Type): Cells {
    return this.bitOf(`captures ${type.key}`)
  }

  /**
   * The footprint of one cell. `key` says which; with none it is reached through a reference, and may be any of its
   * type.
   */
  private cell(type: Type, key?: unknown): Footprint {
    if (type.kind === 'class' || type.kind === 'fixed') return NO_FOOTPRINT
    const [any, some] = [this.throughReference(type), this.bitOf(`some ${type.key}`)]
    if (key === undefined) return { marks: any | some, watches: some }
    const own = this.bitOf(key)
    return { marks: own | some, watches: own | any }
  }

  /** The cell that the place itself is, if it is no object. */
  cellOf(place: Expression): Footprint {
    const { type } = place
    if (place.kind === 'part') return sum(place.callee.givesPlace!.paths.map((path) => this.cellOf(path)))
    if (place.kind === 'field') return this.cell(type, place.field)
    if (place.kind === 'index' || place.kind === 'keyed') return this.cell(type, `element ${type.key}`)
    if (place.kind !== 'variable' || usageOf(this.survey, place.variable).addressTaken)
      return this.cell(type, `target ${type.key}`)
    return this.cell(type, place.variable.isReference ? undefined : place.variable)
  }

  /** All that a value of this type holds, whichever class derived from it the value has. */
  contentsOf(start: Type): Footprint {
    if (!isAggregate(start) && start.kind !== 'array')
      return start.kind === 'owner' || start.kind === 'proc' ? { marks: OBJECTS_END, watches: NO_CELLS } : NO_FOOTPRINT
    let total = this.contents.get(start.key)
    if (total) return total
    this.contents.set(start.key, (total = { ...NO_FOOTPRINT }))
    const types = new Map<string, Type>([[start.key, start]])
    const add = (type: Type, key: unknown): void => {
      const { marks, watches } = this.cell(type, key)
      total.marks |= marks
      total.watches |= watches
      types.set(type.key, type)
    }
    for (const type of types.values()) {
      if (type.kind === 'owner' || type.kind === 'proc' || hasRelease(type)) total.marks |= OBJECTS_END
      if (type.kind === 'array' || type.kind === 'fixed') add(type.element, `element ${type.element.key}`)
      if (type.kind === 'array') {
        total.marks |= this.bufferOf(type.element)
        total.watches |= this.bufferOf(type.element)
      }
      if (type.kind !== 'class') continue
      for (const field of fieldsOf(type)) add(field.type, field)
      for (const subclass of type.subclasses) types.set(subclass.key, subclass)
      if (type.captures.length === 0) continue
      total.marks |= this.capturesOf(type) | OBJECTS_END
      total.watches |= this.capturesOf(type)
    }
    return total
  }

  /** The arrays that the place is in, up to the variable or the pointer that it starts from. */
  buffersAround(place: Expression): Cells {
    let buffers = NO_CELLS
    for (let part: Expression | undefined = place; part; part = containerOf(part)) {
      if (part.kind === 'keyed' || (part.kind === 'index' && part.object.type.kind === 'array'))
        buffers |= this.bufferOf(part.type)
      if (part.kind === 'part') for (const path of part.callee.givesPlace!.paths) buffers |= this.buffersAround(path)
    }
    return buffers
  }

  /** The place and all that it holds. A byte of a string changes only with the string. */
  footprintOf(place: Expression): Footprint {
    if (place.kind === 'index' && place.object.type.kind === 'string') return this.footprintOf(place.object)
    return sum([this.cellOf(place), this.contentsOf(place.type)])
  }
}
