/** The standard library's text, with where each name is declared. It is worked out when the package is built. */
import { readdirSync, readFileSync } from 'node:fs'
import type { Diagnostic } from '../../source/diagnostic.js'
import { renderDiagnostic } from '../../source/render.js'
import { parseFile } from './parser.js'
import type { Statement } from './tree.js'

const folder = new URL('../../../lib/', import.meta.url)

function namesOf(statement: Statement): string[] {
  if (statement.kind === 'variables') return statement.declarators.map(({ name }) => name.text)
  if (statement.kind === 'procedure' || statement.kind === 'class' || statement.kind === 'enum')
    return [statement.name.text]
  throw new Error(`${statement.file.path} may hold only declarations`)
}

export const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.xx'))
  .map((name) => name.replaceAll('\\', '/'))
  .sort()
  .map((name) => ({ path: `lib/${name}`, text: readFileSync(new URL(name, folder), 'utf8') }))

/** For each declaration of each name: its file's index, then the ranges of its text that are outside procedures' bodies. */
const places = new Map<string, number[][]>()

function insidesOfBodies(statement: Statement): number[] {
  if (statement.kind === 'class') return statement.members.flatMap(insidesOfBodies)
  return statement.kind === 'procedure' && statement.body ? [statement.body.start + 1, statement.body.end - 1] : []
}

files.forEach((file, index) => {
  const diagnostics: Diagnostic[] = []
  const { statements } = parseFile({ ...file, library: true }, diagnostics)
  if (diagnostics.length > 0) throw new Error(diagnostics.map((each) => renderDiagnostic(each, false)).join('\n'))
  // Each starts where the one before ends, so that it has its documentation.
  let start = 0
  for (const statement of statements) {
    for (const name of namesOf(statement)) {
      places.set(name, [...(places.get(name) ?? []), [index, start, ...insidesOfBodies(statement), statement.end]])
    }
    start = statement.end
  }
})

/** A line for each name: the name, a space, and its places as JSON. Searching a text costs less than making an object. */
export const names = { text: Array.from(places, ([name, list]) => `\n${name} ${JSON.stringify(list)}`).join('') + '\n' }
