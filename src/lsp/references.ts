/** Definitions, and the uses of a declaration in every file that can see it. */
import { unitsOf } from '../compiler/check/editor/index.js'
import { textOf, type Span } from '../source/source.js'
import { keyOf, occurrenceAt, occurrencesOf, type Occurrence } from './language/occurrences.js'
import type { Snapshot } from './language/snapshot.js'
import { analyzeFile, snapshotOf, sourceAt, sourcePaths, type Workspace } from './workspace.js'

export function definitionAt(workspace: Workspace, snapshot: Snapshot, offset: number): Span | undefined {
  const { found = [] } = unitsOf(snapshot.index).find(({ parsed }) => parsed.file === snapshot.file) ?? {}
  const [, unit] = [...found].find(([{ start, end }]) => start <= offset && offset <= end) ?? []
  if (!unit) return occurrenceAt(snapshot, offset)?.declared
  const file = sourceAt(workspace, unit.parsed.file.path)
  return file && { file, start: 0, end: 0 }
}

/** The programs that may use what the occurrence names: its own, and those of the files that have the word in them. */
export function programsAround(
  workspace: Workspace,
  snapshot: Snapshot,
  { span, declared, meaning }: Occurrence,
): Snapshot[] {
  if (meaning.kind === 'variable' && meaning.variable.role === 'local' && !meaning.variable.owner.results)
    return [snapshot]
  const labels = meaning.kind === 'label' ? meaning.parameter.labels : []
  const words = [textOf(span), textOf(declared ?? span), ...labels]
  const others = [...sourcePaths(workspace, (declared && !declared.file.library ? declared : span).file.path)].flatMap(
    (path) => {
      const file = path === snapshot.file.path ? undefined : sourceAt(workspace, path)
      if (!file || !words.some((word) => file.text.includes(word))) return []
      // A file with no import sees only itself and the library.
      if (!file.text.includes('import') && !declared?.file.library) return []
      const opened = workspace.open.get(path)
      return opened ? snapshotOf(workspace, opened) : analyzeFile(workspace, file)
    },
  )
  return [snapshot, ...others]
}

/** The occurrences of a declaration and of those linked to it, in the order of the text, each once. */
export function occurrencesOfDeclaration(programs: Snapshot[], declared: Span): Occurrence[] {
  const indexes = programs.map(occurrencesOf)
  const all = indexes.flatMap((each) => each.all)
  const neighbours = new Map<string, string[]>()
  for (const link of [...indexes.flatMap(({ links }) => links), ...sharedUses(all)]) {
    const [a, b] = link.map(keyOf)
    for (const [from, to] of [
      [a, b],
      [b, a],
    ]) {
      if (!neighbours.has(from)) neighbours.set(from, [])
      neighbours.get(from)!.push(to)
    }
  }
  const family = new Set([keyOf(declared)])
  for (const key of family) for (const neighbour of neighbours.get(key) ?? []) family.add(neighbour)

  const found = new Map<string, Occurrence>()
  for (const each of all) {
    if (each.declared && family.has(keyOf(each.declared))) found.set(useKeyOf(each), each)
  }
  return [...found.values()].sort(
    (a, b) => a.span.file.path.localeCompare(b.span.file.path) || a.span.start - b.span.start,
  )
}

const useKeyOf = (occurrence: Occurrence): string => `${isShorthand(occurrence)} ${keyOf(occurrence.span)}`

/** A name in a pattern or a forwarder may mean another declaration in each instance. Those must keep one name. */
function sharedUses(all: Occurrence[]): [Span, Span][] {
  const meant = new Map<string, Span>()
  return all.flatMap((occurrence): [Span, Span][] => {
    const { declared } = occurrence
    if (!declared || declared.file.library) return []
    const earlier = meant.get(useKeyOf(occurrence))
    meant.set(useKeyOf(occurrence), declared)
    return earlier && earlier !== declared ? [[earlier, declared]] : []
  })
}

/** The label of `f(width:)`, which shares its place with a variable. */
export const isShorthand = ({ meaning }: Occurrence): boolean => meaning.kind === 'label' && meaning.shorthand === true

export function referencesAt(
  workspace: Workspace,
  snapshot: Snapshot,
  offset: number,
  withDeclaration: boolean,
): Span[] {
  const target = occurrenceAt(snapshot, offset)
  if (!target?.declared) return []
  const found = occurrencesOfDeclaration(programsAround(workspace, snapshot, target), target.declared)
  const wanted = found.filter(({ span, declared }) => withDeclaration || keyOf(span) !== keyOf(declared!))
  return [...new Map(wanted.map(({ span }) => [keyOf(span), span])).values()]
}
