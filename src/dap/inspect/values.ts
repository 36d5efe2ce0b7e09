/** Reads the program's values out of its memory. Nothing here writes, or runs any of its code. */
import { HEADER } from '../../bytecode/program.js'
import { offsetOf, sizeOf } from '../../compiler/backends/bytecode/sizes.js'
import type { ClassType, Field } from '../../compiler/check/model/classes.js'
import type { ConstantValue } from '../../compiler/check/model/program.js'
import { NULL, type Type } from '../../compiler/check/model/types.js'
import { hasVariants, isOptional, type Variant } from '../../compiler/check/model/variants.js'
import { fieldsOf } from '../../compiler/lower/analysis/traits.js'
import { hierarchyOf, isPolymorphic } from '../../compiler/lower/memory/hierarchy.js'
import { elementTypeOf, layoutOf, pathToField } from '../../compiler/lower/memory/layouts.js'
import type { Lowering } from '../../compiler/lower/state.js'
import { libraryRowOf } from './library.js'

/** A value in memory, or one that is only known: a constant, or what an expression gives. */
export type Value = { type: Type; address: number } | { type: Type; known: ConstantValue }

export interface Named {
  name: string
  value: Value
}

/** The elements of an array or a set, or the entries of a map. */
export interface Row {
  length: number
  at(index: number): Value
  keyAt?(index: number): Value
}

export const NOTHING: Value = { type: NULL, known: 0n }

/** Says why something cannot be shown. */
export class Unreadable extends Error {}

export class Reader {
  constructor(
    private readonly lowering: Lowering,
    private readonly view: DataView,
  ) {}

  /** A value that has ended, such as one whose neighbour's `release` is running, may hold any address. */
  private within(address: number, size: number): number {
    if (address <= 0 || size < 0 || address + size > this.view.byteLength) throw new Unreadable('the value has ended')
    return address
  }

  word(address: number): number {
    return this.view.getInt32(this.within(address, 4), true)
  }

  private pointerIn(value: Value): number {
    return 'known' in value ? 0 : this.word(value.address)
  }

  private lengthOf(buffer: number): number {
    return buffer === 0 ? 0 : this.word(buffer + HEADER.length)
  }

  /** The bytes of a string, up to `most`. */
  bytesOf(value: Value, most = Infinity): Buffer {
    if ('known' in value) return Buffer.from(String(value.known).slice(0, most), 'latin1')
    const buffer = this.pointerIn(value)
    const length = Math.min(this.lengthOf(buffer), most)
    if (length === 0) return Buffer.alloc(0)
    return Buffer.from(this.view.buffer, this.view.byteOffset + this.within(buffer, length), length)
  }

  /** In the form that the checker gives constants. A pointer is its address. */
  scalarOf(value: Value): ConstantValue {
    if ('known' in value) return value.known
    const { type } = value
    if (type.kind === 'string') return this.bytesOf(value).toString('latin1')
    const size = sizeOf(layoutOf(this.lowering, type))
    const address = this.within(value.address, size)
    if (type.kind === 'float' && size < 16) return this.view[size === 4 ? 'getFloat32' : 'getFloat64'](address, true)
    let bits = 0n
    for (let byte = size - 1; byte >= 0; byte--) bits = (bits << 8n) | BigInt(this.view.getUint8(address + byte))
    return type.kind === 'enum' || (type.kind === 'integer' && type.signed) ? BigInt.asIntN(8 * size, bits) : bits
  }

  /** What a pointer points to. */
  targetOf(pointer: Value & { type: { target: Type } }): Value | 'null' | 'ended' {
    const address = this.pointerIn(pointer)
    if (address === 0) return 'null'
    return this.word(address + HEADER.owners) > 0 ? this.exact({ type: pointer.type.target, address }) : 'ended'
  }

  /** An object as the class that it has at run time. */
  exact(value: Value): Value {
    if ('known' in value || !isPolymorphic(value.type)) return value
    const type = hierarchyOf(this.lowering, value.type as ClassType).classes[this.word(value.address)]
    return { type: type ?? value.type, address: value.address }
  }

  private fieldAt(object: Value & { address: number }, field: Field): number {
    const type = object.type as ClassType
    return object.address + offsetOf(layoutOf(this.lowering, type), pathToField(this.lowering, type, field))
  }

  /** Which member an enum with data is, or whether an optional has a value. One that is only known is its tag. */
  memberOf(value: Value): Variant | undefined {
    if (!hasVariants(value.type)) return undefined
    const { tag, members } = value.type.variants!
    const number = this.scalarOf('known' in value ? value : { type: tag.type, address: this.fieldAt(value, tag) })
    const member = members.find((each) => each.tag === Number(number))
    if (!member) throw new Unreadable('the value has ended')
    return member
  }

  /** What an optional holds, or `NOTHING`. Any other value is itself. */
  held(value: Value): Value {
    return isOptional(value.type) ? this.held(this.fieldsOf(value).at(0)?.value ?? NOTHING) : value
  }

  fieldsOf(object: Value): Named[] {
    if ('known' in object || object.type.kind !== 'class') return []
    // Members may keep a number in a wider field that they share. It is in the first bytes of that.
    const fields = this.memberOf(object)?.fields ?? fieldsOf(object.type).map((storage) => ({ ...storage, storage }))
    return fields.map(({ name, type, storage }) => ({ name, value: { type, address: this.fieldAt(object, storage) } }))
  }

  /** For the library's classes, whose fields are known. */
  field(object: Value, wanted: string): Value {
    return this.fieldsOf(object).find(({ name }) => name === wanted)!.value
  }

  rowOf(value: Value): Row | undefined {
    const { type } = value
    if (type.kind === 'class') return libraryRowOf(this, value)
    if (type.kind !== 'array' && type.kind !== 'fixed') return undefined
    const start = type.kind === 'array' ? this.pointerIn(value) : 'address' in value ? value.address : 0
    const length = type.kind === 'array' ? this.lengthOf(start) : type.count
    const element = elementTypeOf(type)
    const size = sizeOf(layoutOf(this.lowering, element))
    if (length !== 0) this.within(start, length * size)
    return { length, at: (index) => ({ type: element, address: start + index * size }) }
  }
}
