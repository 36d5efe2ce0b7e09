/** Errors and warnings as an editor words them, and the quick fixes in their `help:` lines. */
import type { Diagnostic } from '../../source/diagnostic.js'
import type { Span } from '../../source/source.js'

export interface Fix {
  title: string
  span: Span
  replacement: string
}

export function fullMessageOf({ message, notes = [], help = [] }: Diagnostic): string {
  const lines = [...notes.map((note) => `note: ${note.message}`), ...help.map((each) => `help: ${each.message}`)]
  return [message, ...lines].join('\n')
}

const titleOf = (help: string): string =>
  help.replace(/^did you mean (.*)\?$/, 'change to $1').replace(/^[a-z]/, (first) => first.toUpperCase())

/** The likeliest comes first. */
export function fixesOf({ help = [] }: Diagnostic): Fix[] {
  return help.flatMap(({ message, fix }) => (fix ? { title: titleOf(message), ...fix } : []))
}
