/** Characters beyond ASCII: those that make up names, and those that arrive by pasting. */
import type { Help } from '../source/diagnostic.js'
import type { Span } from '../source/source.js'

let namePattern: RegExp | undefined

/** The length of the name, in any script, that starts at the offset; 0 if none does. */
export function nameLengthAt(text: string, offset: number): number {
  // Unicode properties are slow to compile, and most programs never need them.
  namePattern ??= new RegExp('[\\p{ID_Start}_][\\p{ID_Continue}\\u200c\\u200d]*', 'uy')
  namePattern.lastIndex = offset
  return namePattern.exec(text)?.[0].length ?? 0
}

/** Each with its name, and with what was meant. */
const LOOK_ALIKES: [characters: RegExp, name: string, meant: string][] = [
  [/[\u201c-\u201f]/, 'a curly quote', '"'],
  [/[\u2018-\u201b]/, 'a curly quote', "'"],
  [/[\xab\xbb]/, 'an angle quote', '"'],
  [/`/, 'a backquote', '"'],
  [/[\xa0\u2007\u202f]/, 'a non-breaking space', ' '],
  [/[\u200b-\u200d\u2060\ufeff]/, 'a zero-width space', ''],
  [/[\xad\u200e\u200f\u202a-\u202e\u2066-\u2069]/, 'an invisible character', ''],
  [/\s/, 'an unusual space', ' '],
  [/[\u2010-\u2015\u2212]/, 'a typographic dash', '-'],
  [/\u2026/, 'an ellipsis', '...'],
  [/\xd7/, 'a multiplication sign', '*'],
  [/\u2260/, 'a not-equal sign', '!='],
  [/\u2264/, 'a less-or-equal sign', '<='],
  [/\u2265/, 'a greater-or-equal sign', '>='],
]

export interface StrayCharacter {
  message: string
  help?: Help
  /** The plain text that it stands for, if that is known. */
  meant?: string
}

export function describeStray(character: string, span: Span): StrayCharacter {
  const code = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`
  if (character === '\x1b') return { message: `a terminal's escape code (${code}) cannot be used in code` }
  const [, name, meant] = /[\uff01-\uff5e]/.test(character)
    ? [character, 'a full-width sign', character.normalize('NFKC')]
    : (LOOK_ALIKES.find(([characters]) => characters.test(character)) ?? [])
  if (meant === undefined) {
    const shown = /[ -~\xa1-\uffff]/.test(character) ? `'${character}' (${code})` : code
    const help = character === '#' ? { message: "a comment starts with '//'" } : undefined
    return { message: `unexpected character ${shown}`, help }
  }
  const shown = meant.trim() === '' ? code : `${character}, ${code}`
  const advice = meant === '' ? 'remove it' : meant === ' ' ? 'use a plain space' : `use a plain ${meant}`
  return {
    message: `${name} (${shown}) cannot be used in code`,
    help: { message: advice, fix: { span, replacement: meant } },
    meant,
  }
}
