/** A value as `print` would show it. A class's own `toString` is never run, so its object shows its fields instead. */
import { isPointer, type Type } from '../../compiler/check/model/types.js'
import { floatText, quadText } from './floats.js'
import { libraryTextOf } from './library.js'
import { Unreadable, type Reader, type Row, type Value } from './values.js'

/** Deeper than this, a value shows as `…`, however much room is left. */
const DEEPEST = 200

class Writer {
  text = ''
  private depth = 0

  constructor(
    private readonly reader: Reader,
    private readonly room: number,
  ) {}

  write(value: Value): void {
    if (this.depth === DEEPEST) return void (this.text += '…')
    this.depth++
    this.writeByKind(this.reader.held(value))
    this.depth--
  }

  private writeByKind(value: Value): void {
    const { reader } = this
    const special = libraryTextOf(reader, value, this.room)
    if (special !== undefined) return void (this.text += special)
    const row = reader.rowOf(value)
    if (row) return this.writeRow(row)
    if (value.type.kind === 'class') return this.writeObject(reader.exact(value))
    // A character takes at most four bytes, so these are enough to fill the room.
    if (value.type.kind === 'string') this.text += reader.bytesOf(value, 4 * this.room + 4).toString()
    else this.text += scalarText(value.type, reader.scalarOf(value))
  }

  private writeList(length: number, writeItem: (index: number) => void): void {
    for (let index = 0; index < length && this.text.length <= this.room; index++) {
      if (index > 0) this.text += ', '
      writeItem(index)
    }
  }

  private writeRow({ length, at, keyAt }: Row): void {
    this.text += '{'
    this.writeList(length, (index) => {
      if (keyAt) {
        this.write(keyAt(index))
        this.text += ': '
      }
      this.write(at(index))
    })
    this.text += '}'
  }

  private writeObject(object: Value): void {
    const { type } = object
    const fields = this.reader.fieldsOf(object)
    const member = this.reader.memberOf(object)
    this.text += member?.name ?? (type.kind === 'class' && type.form === 'results' ? '' : type.name)
    if (member && !member.isCalled) return
    this.text += '('
    this.writeList(fields.length, (index) => {
      this.text += `${fields[index].name}: `
      this.write(fields[index].value)
    })
    this.text += ')'
  }
}

function scalarText(type: Type, scalar: bigint | number | string): string {
  switch (type.kind) {
    case 'integer':
      return String(scalar)
    case 'float':
      return type.bits === 128 ? quadText(BigInt(scalar)) : floatText(Number(scalar), type.bits)
    case 'bool':
      return scalar ? 'true' : 'false'
    case 'char':
      return String.fromCodePoint(Number(scalar) <= 0x10ffff ? Number(scalar) : 0xfffd)
    case 'enum':
      return [...type.members].find(([, { value }]) => value === scalar)?.[0] ?? String(scalar)
    default:
      return scalar ? type.name : 'null'
  }
}

/** Cut short with `…` after `room` characters. */
export function textOfValue(reader: Reader, value: Value, room: number): string {
  const writer = new Writer(reader, room)
  try {
    writer.write(value)
  } catch (error) {
    if (error instanceof Unreadable) return `(${error.message})`
    throw error
  }
  const { text } = writer
  return text.length > room ? `${text.slice(0, room).replace(/[\ud800-\udbff]$/, '')}…` : text
}

/** The same, but that a pointer, which prints as its type, is followed by what it points to. */
export function summaryOf(reader: Reader, value: Value, room: number): string {
  const text = textOfValue(reader, value, room)
  try {
    const { type, ...place } = reader.held(value)
    if (!isPointer(type) || text !== type.name) return text
    const target = reader.targetOf({ ...place, type })
    return `${text} → ${typeof target === 'string' ? `(${target})` : textOfValue(reader, target, room)}`
  } catch (error) {
    if (error instanceof Unreadable) return text
    throw error
  }
}
