/** The library's syntax trees as JSON, which is read several times faster than a cold parser makes them. */
import type { SourceFile } from '../../source/source.js'
import { findInLibrary, libraryNames, useLibraryTrees } from '../syntax/library.js'
import type { Statement } from '../syntax/tree.js'
import type { PrebuiltLibrary } from './library.js'

type Stored = Record<string, unknown>

const keyOf = (file: SourceFile, start: number): string => `${start}:${file.path}`

/** A tree has two things that JSON lacks: its file, which becomes 0, and bigints. Anything else is refused. */
function stored(value: unknown, file: SourceFile): unknown {
  if (value === file) return 0
  if (typeof value === 'bigint') return { bigint: String(value) }
  if (Array.isArray(value)) return value.map((inner) => stored(inner ?? NaN, file))
  if (value === undefined || typeof value === 'string' || typeof value === 'boolean') return value
  if (Number.isFinite(value) && !Object.is(value, -0)) return value
  if (typeof value !== 'object' || value?.constructor !== Object) throw new TypeError('this cannot be stored')
  // Only an editor shows documentation.
  const properties = Object.entries(value).filter(([name]) => name !== 'documentation')
  return Object.fromEntries(properties.map(([name, inner]) => [name, stored(inner, file)]))
}

function restore(node: Stored, file: SourceFile): void {
  for (const name in node) {
    const inner = node[name] as Stored
    if (name === 'file') node.file = file
    else if (typeof inner !== 'object') continue
    else if (inner.bigint === undefined) restore(inner, file)
    else node[name] = BigInt(inner.bigint as string)
  }
}

export function usePrebuiltTrees(library: PrebuiltLibrary): void {
  useLibraryTrees((file, start, parse) => {
    const tree = library.find<Stored>(keyOf(file, start))
    if (!tree) return parse()
    restore(tree, file)
    return tree as unknown as Statement
  })
}

/** Gives the trees of the declarations, and of the patterns' bodies. Nothing may have used the library yet. */
export function storeTrees(): Map<string, unknown> {
  const trees = new Map<string, unknown>()
  useLibraryTrees((file, start, parse) => {
    const tree = parse()
    try {
      trees.set(keyOf(file, start), stored(tree, file))
    } catch {
      // Programs will parse this one themselves.
    }
    return tree
  })
  for (const declaration of libraryNames().flatMap(findInLibrary)) {
    const isInPattern = declaration.kind === 'class' && declaration.patternParameters !== undefined
    for (const each of declaration.kind === 'class' ? declaration.members : [declaration]) {
      // Reading a body's statements parses it.
      if (each.kind === 'procedure' && (isInPattern || each.patternParameters)) void each.body?.statements
    }
  }
  useLibraryTrees((_file, _start, parse) => parse())
  return trees
}
