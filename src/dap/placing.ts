/** Where a breakpoint goes. It needs only the syntax, since an editor sets breakpoints before it names the program. */
import { parseFile } from '../compiler/syntax/parser.js'
import type { Statement } from '../compiler/syntax/tree.js'
import { walk, type Node } from '../compiler/syntax/walk.js'
import { positionOf, type SourceFile, type Span } from '../source/source.js'

export interface Placement {
  line: number
  /** Where the procedure, or the file, ends. */
  lastLine: number
}

const DECLARATIONS = new Set<Statement['kind']>(['class', 'enum', 'procedure', 'import', 'using', 'block'])

/** The places in one procedure, or in the top level, that can be stopped at. Those of its lambdas count too. */
function stopsIn(roots: readonly Node[], outermost: readonly Statement[]): Span[] {
  const runs = ({ kind }: Statement): boolean => !DECLARATIONS.has(kind)
  const stops: Span[] = outermost.filter(runs)
  walk(roots, (node) => {
    if (node.kind === 'block') stops.push(...node.statements.filter(runs))
    if (node.kind === 'if') stops.push(...node.branches.map(({ condition }) => condition))
    if (node.kind === 'switchValue') stops.push(...node.cases.map(({ value }) => value))
    if (node.kind === 'while') stops.push(node.condition)
    if (node.kind === 'lambda' && node.body.kind !== 'block') stops.push(node.body)
    return node.kind !== 'procedure'
  })
  return stops
}

/** Gives a function from a line to the statement that holds it, or else the next one in the same procedure. */
export function placerFor(file: SourceFile): (line: number) => Placement | undefined {
  const { statements } = parseFile(file, [])
  const lineOf = (offset: number): number => positionOf(file, offset).line
  const procedures: (Statement & { kind: 'procedure' })[] = []
  walk(statements, (node) => void (node.kind === 'procedure' && procedures.push(node)))

  return (wanted) => {
    const holds = ({ start, end }: Span): boolean => lineOf(start) <= wanted && wanted <= lineOf(end)
    const procedure = procedures.filter(holds).sort((a, b) => b.start - a.start)[0]
    const stops = procedure ? stopsIn(procedure.body ? [procedure.body] : [], []) : stopsIn(statements, statements)
    const lines = stops.map(({ start }) => lineOf(start)).sort((a, b) => a - b)
    // A later line of a statement with no statements inside it belongs to its first.
    const isPlain = (stop: Span): boolean => !stops.some(({ start }) => stop.start < start && start < stop.end)
    const around = lines.includes(wanted) ? undefined : stops.filter(holds).find(isPlain)
    const line = around ? lineOf(around.start) : lines.find((each) => each >= wanted)
    return line === undefined ? undefined : { line, lastLine: lineOf(procedure?.end ?? file.text.length) }
  }
}
