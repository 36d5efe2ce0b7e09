/**
 * The library's classes that print as something other than their fields. Their `toString` cannot be run, so this file
 * knows their insides, and spec/dap/variables.test.js holds it to what they print.
 */
import { libraryPatternOf } from '../../compiler/check/model/classes.js'
import type { Type } from '../../compiler/check/model/types.js'
import { floatText } from './floats.js'
import { Unreadable, type Reader, type Row, type Value } from './values.js'

function libraryClassOf(type: Type): string | undefined {
  return libraryPatternOf(type) ?? (type.kind === 'class' && type.span.file.library ? type.name : undefined)
}

/** The fields of one object, by name. */
class Insides {
  constructor(
    private readonly reader: Reader,
    private readonly object: Value,
  ) {}

  inner = (name: string): Insides => new Insides(this.reader, this.reader.field(this.object, name))
  scalar = (name: string) => this.reader.scalarOf(this.reader.field(this.object, name))
  number = (name: string): number => Number(this.scalar(name))
  text = (name: string, most: number): string =>
    this.reader.bytesOf(this.reader.field(this.object, name), most).toString()
  row = (name: string): Row => this.reader.rowOf(this.reader.field(this.object, name))!
}

/** lib/collections/hash-index.xx says how the slots of removed entries are marked. */
function entriesOf(reader: Reader, table: Insides, isMap: boolean): Row {
  const [links, keys] = [table.inner('index').row('links'), table.row('entryKeys')]
  const length = table.inner('index').number('count')
  if (length < 0 || length > links.length) throw new Unreadable('the value has ended')
  // The slots in use, as far as they have been asked for.
  const slots: number[] = []
  function slotOf(position: number): number {
    if (length === links.length) return position
    for (let slot = (slots.at(-1) ?? -1) + 1; slots.length <= position; slot++) {
      if (slot >= links.length) throw new Unreadable('the value has ended')
      if (Number(reader.scalarOf(reader.field(links.at(slot), 'next'))) >= -1) slots.push(slot)
    }
    return slots[position]
  }
  const keyAt = (position: number): Value => keys.at(slotOf(position))
  if (!isMap) return { length, at: keyAt }
  const values = table.row('entryValues')
  return { length, at: (position) => values.at(slotOf(position)), keyAt }
}

const JSON_KINDS = ['null', 'bool', 'number', 'string', 'array', 'object'] as const

export function libraryRowOf(reader: Reader, object: Value): Row | undefined {
  const name = libraryClassOf(object.type)
  if ('known' in object) return name === 'Map' || name === 'Set' ? { length: 0, at: () => object } : undefined
  const insides = new Insides(reader, object)
  switch (name) {
    case 'Map':
    case 'Set':
      return entriesOf(reader, insides, name === 'Map')
    case 'Deque': {
      const [slots, head] = [insides.row('slots'), insides.number('head')]
      return { length: insides.number('count'), at: (index) => slots.at((head + index) % slots.length) }
    }
    // Its order is decided by the program's code, so only the first element is known to be in its place.
    case 'PriorityQueue':
      return insides.row('heap')
    case 'JsonValue': {
      const isObject = JSON_KINDS[insides.number('tag')] === 'object' && insides.row('names').length > 0
      return { ...insides.row('elements'), keyAt: isObject ? reader.rowOf(insides.row('names').at(0))!.at : undefined }
    }
    default:
      return undefined
  }
}

const padded = (value: number, width = 2): string =>
  `${value < 0 ? '-' : ''}${String(Math.abs(value)).padStart(width, '0')}`

function durationText(microseconds: bigint): string {
  const size = microseconds < 0n ? -microseconds : microseconds
  const [days, rest] = [size / 86_400_000_000n, Number(size % 86_400_000_000n)]
  const part = (count: number | bigint, unit: string): string => (count > 0 ? `${count}${unit}` : '')
  const time =
    part(Math.floor(rest / 3.6e9), 'H') + part(Math.floor(rest / 6e7) % 60, 'M') + part((rest % 6e7) / 1e6, 'S')
  return size === 0n ? 'PT0S' : `${microseconds < 0n ? '-' : ''}P${part(days, 'D')}${time && `T${time}`}`
}

function dateText({ number, inner }: Insides): string {
  const [year, microsecond] = [number('year'), number('microsecond')]
  const date = `${year > 9999 ? '+' : ''}${padded(year, 4)}-${padded(number('month'))}-${padded(number('day'))}`
  const time = ['hour', 'minute', 'second'].map((name) => padded(number(name))).join(':')
  const fraction = microsecond === 0 ? '' : `.${padded(microsecond, 6).replace(/000$/, '')}`
  const offset = inner('offset').number('microseconds') / 1e6
  const clock = new Date(1000 * (Math.abs(offset) % 86_400)).toISOString().slice(11, offset % 60 === 0 ? 16 : 19)
  return `${date}T${time}${fraction}${offset === 0 ? 'Z' : (offset < 0 ? '-' : '+') + clock}`
}

/** It stops soon after `room` characters. */
function jsonText(reader: Reader, value: Value, room: number, depth = 0): string {
  const insides = new Insides(reader, value)
  const kind = JSON_KINDS[insides.number('tag')]
  const [number, text] = [insides.number('number'), insides.text('text', 4 * room + 4)]
  if (kind === 'null' || (kind === 'number' && !text && !Number.isFinite(number))) return 'null'
  if (kind === 'bool') return String(number !== 0)
  if (kind === 'number') return text || floatText(number, 64).replace(/\.0$/, '')
  if (kind === 'string') return JSON.stringify(text)
  const { length, at, keyAt } = libraryRowOf(reader, value)!
  let items = ''
  for (let index = 0; index < length && items.length <= room; index++) {
    const key = keyAt ? `${JSON.stringify(reader.bytesOf(keyAt(index), 4 * room + 4).toString())}:` : ''
    items += `${index > 0 ? ',' : ''}${key}${depth < 200 ? jsonText(reader, at(index), room - items.length, depth + 1) : '…'}`
  }
  return kind === 'object' ? `{${items}}` : `[${items}]`
}

export function libraryTextOf(reader: Reader, object: Value, room: number): string | undefined {
  const name = 'address' in object ? libraryClassOf(object.type) : undefined
  if (!name) return undefined
  const insides = new Insides(reader, object)
  if (name === 'Regex' || name === 'Match') return insides.text(name === 'Regex' ? 'pattern' : 'text', 4 * room + 4)
  if (name === 'Duration') return durationText(BigInt(insides.scalar('microseconds')))
  if (name === 'DateTime') return dateText(insides)
  return name === 'JsonValue' ? jsonText(reader, object, room) : undefined
}
