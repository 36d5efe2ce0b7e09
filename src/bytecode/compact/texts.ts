/** A file states each text once, in a sorted table at its start, and refers to it by index. */
import { BytecodeError } from '../program.js'
import { BitReader, BitWriter, widthOfIndex } from './bits.js'
import { readRun, writeRun } from './runs.js'
import { STANDARD_TEXTS } from './standard-texts.js'

/** A text starts with up to this many UTF-16 units of the one before it. */
const MOST_SHARED = 255
const LENGTH_ORDER = 3

/** Calls take only so many arguments. */
const UNITS_PER_CALL = 4096

export class BodyWriter extends BitWriter {
  private readonly indices: Map<string, number>

  private constructor(texts: readonly string[]) {
    super()
    this.indices = new Map([...STANDARD_TEXTS, ...texts].map((text, index) => [text, index]))
    this.list(texts, (text, index) => {
      const before = texts[index - 1] ?? ''
      let shared = 0
      while (shared < Math.min(before.length, MOST_SHARED) && before[shared] === text[shared]) shared++
      const units = Array.from({ length: text.length - shared }, (_, at) => text.charCodeAt(shared + at))
      this.count(shared, 1)
      this.count(units.length, LENGTH_ORDER)
      writeRun(this, units)
    })
  }

  /** Runs `write` twice: to learn the texts, and then behind their table. */
  static bodyOf(write: (out: BodyWriter) => void): Uint8Array {
    const trial = new BodyWriter([])
    write(trial)
    const out = new BodyWriter([...trial.indices.keys()].slice(STANDARD_TEXTS.length).sort())
    write(out)
    return out.finish()
  }

  text(text: string): void {
    const { indices } = this
    if (!indices.has(text)) indices.set(text, indices.size)
    this.bits(indices.get(text)!, widthOfIndex(indices.size))
  }
}

export class BodyReader extends BitReader {
  private readonly texts = STANDARD_TEXTS.slice()
  private readonly textWidth: number

  constructor(body: Uint8Array) {
    super(body)
    let text = ''
    for (let left = this.length(); left > 0; left--) {
      const shared = this.count(1)
      if (shared > Math.min(text.length, MOST_SHARED)) throw new BytecodeError('a text repeats more than there is')
      text = text.slice(0, shared)
      const units = readRun(this, new Array<number>(this.length(LENGTH_ORDER)))
      for (let at = 0; at < units.length; at += UNITS_PER_CALL) {
        text += String.fromCharCode(...units.slice(at, at + UNITS_PER_CALL))
      }
      this.texts.push(text)
    }
    this.textWidth = widthOfIndex(this.texts.length)
  }

  text(): string {
    const index = this.bits(this.textWidth)
    if (index >= this.texts.length) throw new BytecodeError(`text ${index} does not exist`)
    return this.texts[index]
  }
}
