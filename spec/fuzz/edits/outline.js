// What edits need to know about a program, from its syntax tree alone, and the changes that they can make to its text.
// No change adds a line before the end of the file, so a run-time error keeps its line.
import { parseFile } from '../../../build/compiler/syntax/parser.js'
import { walk } from '../../../build/compiler/syntax/walk.js'

export { textOf } from '../../../build/source/source.js'

export const insert = (at, text) => ({ start: at, end: at, text })
export const replace = ({ start, end }, text) => ({ start, end, text })
export const surround = ({ start, end }, before, after) => [insert(start, before), insert(end, after)]
export const declare = (text) => insert(Infinity, `\n${text}`)

/** The nodes of these kinds in `roots`, which is a node or a list, in the order of the text. */
export function nodesIn(roots, ...kinds) {
  const found = []
  walk([roots].flat(), (node) => void (kinds.includes(node.kind) && found.push(node)))
  return found.sort((one, other) => one.start - other.start)
}

export const has = (roots, ...kinds) => nodesIn(roots, ...kinds).length > 0

export const namesUsedIn = (roots) => nodesIn(roots, 'name').map(({ name }) => name.text)

function namesDeclaredBy(node) {
  const { name, declarators, parameters, variable, variables, bindings, catches } = node
  const parts = [declarators, parameters, variable, variables, bindings, catches].flat().filter(Boolean)
  return [name, ...parts.map((part) => part.localName ?? part.name ?? part.label)].flatMap((each) => each?.text ?? [])
}

const DECLARING = [
  'variables',
  'procedure',
  'class',
  'enum',
  'alias',
  'destructure',
  'unwrap',
  'binding',
  'lambda',
  'range',
  'foreach',
  'try',
]

export const namesDeclaredIn = (roots) => nodesIn(roots, ...DECLARING).flatMap(namesDeclaredBy)

/** Gives nothing for a text with syntax errors. */
export function outlineOf(text) {
  const diagnostics = []
  const { statements } = parseFile({ path: 'edited.xx', text, library: false }, diagnostics)
  if (diagnostics.some(({ severity }) => severity === 'error')) return undefined
  const procedures = nodesIn(statements, 'procedure')
  const declared = namesDeclaredIn(statements)
  return {
    text,
    statements,
    procedures,
    classes: statements.filter(({ kind }) => kind === 'class'),
    blocks: nodesIn(statements, 'block'),
    timesDeclared: (name) => declared.filter((each) => each === name).length,
    /** Whether the program could tell if an object ended a little sooner or later. */
    seesEnds: /\b(release|valid|import|delete)\b/.test(text) || has(statements, 'observer'),
  }
}
