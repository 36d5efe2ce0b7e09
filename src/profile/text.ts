/** How the reports write names and numbers. */
import type { Site } from '../bytecode/program.js'

/** A name may come from any bytecode file, and neither a terminal nor XML takes control characters as text. */
export const printable = (text: string): string =>
  text.replace(/[\p{Control}\p{Surrogate}\p{Noncharacter_Code_Point}\p{Bidi_Control}]/gu, '\ufffd')

export const countText = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',')

export const callsText = (count: number): string => `${countText(count)} ${count === 1 ? 'call' : 'calls'}`

export const timeText = (milliseconds: number): string => milliseconds.toFixed(2)

export const shareText = (part: number, whole: number): string =>
  `${(whole > 0 ? (100 * part) / whole : 0).toFixed(1)}%`

export const placeText = ({ path, line, library }: Site): string => (library ? 'library' : `${path}:${line}`)
