/** Reading what is inside numbers, strings and chars. */
import { bytesOfText } from '../portable/text.js'

export type Complain = (start: number, end: number, message: string, help?: string) => void

// prettier-ignore
const ESCAPES: Record<string, string> = {
  n: '\n', t: '\t', r: '\r', b: '\b', e: '\x1b', 0: '\0', '\\': '\\', '"': '"', "'": "'",
}
const HEX_DIGITS: Record<string, number> = { x: 2, u: 4, U: 8 }

const INTEGER = /^(?:\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i
const FLOAT = /^\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i

/** `digits` has no underscores. */
export function kindOfNumber(digits: string): 'integer' | 'float' | undefined {
  return INTEGER.test(digits) ? 'integer' : FLOAT.test(digits) ? 'float' : undefined
}

export function adviceForNumber(digits: string): string {
  if (/^0[xob]/i.test(digits)) return "'0x' takes the digits 0-9 and a-f, '0o' takes 0-7, and '0b' takes 0 and 1"
  if (/\d[flud]+$/i.test(digits)) return 'a number has no suffix: it takes the type that its context expects'
  return /\de$/i.test(digits) ? "an exponent needs digits, as in '1e6'" : 'a name cannot start with a digit'
}

export interface Quoted {
  /** A string's bytes, one to a character, or a char literal's characters. */
  value: string
  end: number
  endsAt: 'quote' | 'interpolation' | 'line'
}

const STOPS = { '"': /["\\\r\n]|$/g, "'": /['\\\r\n]|$/g }

/** Reads from just after an opening quote, or after the `)` of an interpolation. */
export function readQuoted(text: string, from: number, quote: '"' | "'", complain: Complain): Quoted {
  const encode = quote === '"' ? bytesOfText : String
  const stops = STOPS[quote]
  let value = ''
  for (let at = from; ;) {
    stops.lastIndex = at
    const stop = stops.exec(text)!.index
    value += encode(text.slice(at, stop))
    if (text[stop] === quote) return { value, end: stop + 1, endsAt: 'quote' }
    if (text[stop] !== '\\') return { value, end: stop, endsAt: 'line' }
    const letter = text[stop + 1] ?? '\n'
    if (letter === '\n' || letter === '\r') return { value, end: stop + 1, endsAt: 'line' }
    if (letter === '(' && quote === '"') return { value, end: stop + 2, endsAt: 'interpolation' }
    const escape = readEscape(text, stop, complain)
    value += letter === 'x' ? escape.character : encode(escape.character)
    at = escape.end
  }
}

export function readEscape(text: string, start: number, complain: Complain): { character: string; end: number } {
  const letter = String.fromCodePoint(text.codePointAt(start + 1)!)
  let end = start + 1 + letter.length
  if (letter in ESCAPES) return { character: ESCAPES[letter], end }
  const count = HEX_DIGITS[letter]
  if (count) {
    const digits = /^[\da-f]*/i.exec(text.slice(end, end + count))![0]
    const code = parseInt(digits, 16)
    end += digits.length
    if (digits.length < count) {
      complain(start, end, `the escape '\\${letter}' needs ${count} hexadecimal digits`, "a backslash itself is '\\\\'")
    } else if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) {
      const help = "write a character above U+FFFF as one escape, as in '\\U0001F600'"
      complain(start, end, `the escape '${text.slice(start, end)}' is not a Unicode character`, help)
    } else return { character: String.fromCodePoint(code), end }
  } else {
    const help = `the escapes are \\n \\t \\r \\b \\e \\0 \\\\ \\" \\' \\xHH \\uHHHH \\UHHHHHHHH and \\(value)`
    complain(start, end, `unknown escape '\\${letter}'`, help)
  }
  return { character: '?', end }
}
