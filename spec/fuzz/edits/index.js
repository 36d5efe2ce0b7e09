// Edits that must not change what a program does. They show faults in the checker and the lowering, which all engines
// share: a copy that is dropped only for some types, say, appears or vanishes when a class gains an empty `release`.
//
// An edit says what it `does`, and lists its `sites` in an outline of a program. A site is a key, then its changes to
// the text. The key names the site while the program is shrunk, and sites with one key are edited together. An edit
// knows only the syntax, so the compiler may refuse its result; such a result is dropped.
import { CONDITION_EDITS } from './conditions.js'
import { PROCEDURE_EDITS } from './procedures.js'
import { ROLE_EDITS } from './roles.js'
import { STATEMENT_EDITS } from './statements.js'
import { PATTERN_MARK, TYPE_EDITS } from './types.js'

export { outlineOf } from './outline.js'

export const EDITS = { ...TYPE_EDITS, ...PROCEDURE_EDITS, ...STATEMENT_EDITS, ...ROLE_EDITS, ...CONDITION_EDITS }

export const keysOf = (outline, name) => [...new Set(EDITS[name].sites(outline).map(([key]) => key))]

/** The text of the program with the edit of that `name` made at the sites with those `keys`. */
export function applyEdit(outline, { name, keys }) {
  const changes = EDITS[name].sites(outline).flatMap(([key, ...each]) => (keys.includes(key) ? each : []))
  const declarations = new Set(changes.filter(({ start }) => start === Infinity).map(({ text }) => text))
  let [result, at] = ['', 0]
  for (const { start, end, text } of changes
    .filter(({ start }) => start < Infinity)
    .sort((a, b) => a.start - b.start)) {
    result += outline.text.slice(at, start) + text
    at = end
  }
  return `${result}${outline.text.slice(at)}${[...declarations].join('')}\n`
}

/** Output, with the classes that became patterns under their old names. */
export const withoutMarks = (text) => text.replaceAll(`<${PATTERN_MARK}>`, '')
