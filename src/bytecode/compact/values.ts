/** Values that state their own shape, for the parts of a program that are small and that releases add to. */
import { BytecodeError } from '../program.js'
import { MAX_DEPTH } from '../schema.js'
import { readRun, writeRun } from './runs.js'
import type { BodyReader, BodyWriter } from './texts.js'

const TAGS = { false: 0, true: 1, integer: 2, text: 3, list: 4, map: 5, indices: 6, double: 7 }
const TAG_WIDTH = 3
const INTEGER_ORDER = 2

/** An index, or -1 for none. */
const isIndex = (value: unknown): value is number =>
  Number.isInteger(value) && (value as number) >= -1 && (value as number) < 2 ** 30

/** A field that is `undefined` is left out. */
export function writeValue(out: BodyWriter, value: unknown): void {
  const tag = (name: keyof typeof TAGS) => out.bits(TAGS[name], TAG_WIDTH)
  if (typeof value === 'boolean') {
    tag(value ? 'true' : 'false')
  } else if (typeof value === 'string') {
    tag('text')
    out.text(value)
  } else if (typeof value === 'number' && value === (value | 0)) {
    tag('integer')
    out.signed(value, INTEGER_ORDER)
  } else if (typeof value === 'number') {
    tag('double')
    for (const word of new Uint32Array(Float64Array.of(value).buffer)) out.bits(word, 32)
  } else if (!Array.isArray(value)) {
    tag('map')
    const fields = Object.entries(value as object).filter(([, inner]) => inner !== undefined)
    out.list(fields, ([name, inner]) => {
      out.text(name)
      writeValue(out, inner)
    })
  } else if (value.every(isIndex)) {
    tag('indices')
    out.count(value.length)
    writeRun(
      out,
      value.map((index) => index + 1),
    )
  } else {
    tag('list')
    out.list(value, (inner) => writeValue(out, inner))
  }
}

export function readValue(input: BodyReader, depth = 0): unknown {
  if (depth >= MAX_DEPTH) throw new BytecodeError('the body is nested too deeply')
  const tag = input.bits(TAG_WIDTH)
  switch (tag) {
    case TAGS.integer:
      return input.signed(INTEGER_ORDER)
    case TAGS.text:
      return input.text()
    case TAGS.list:
      return input.list(() => readValue(input, depth + 1))
    case TAGS.map:
      return Object.fromEntries(input.list(() => [input.text(), readValue(input, depth + 1)]))
    case TAGS.indices:
      return readRun(input, new Array<number>(input.length())).map((index) => index - 1)
    case TAGS.double:
      return new Float64Array(Uint32Array.of(input.bits(32), input.bits(32)).buffer)[0]
    default:
      return tag === TAGS.true
  }
}
