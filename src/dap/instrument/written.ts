/** Tells what the user wrote from what the checker has made of it. A step should stop only at the first. */
import { unitsOf, type EditorIndex } from '../../compiler/check/editor/index.js'
import type { Procedure, Statement, Variable } from '../../compiler/check/model/program.js'
import { isDataEnum } from '../../compiler/check/model/variants.js'
import { walk } from '../../compiler/syntax/walk.js'
import type { Span } from '../../source/source.js'

export const isNamed = ({ name, role, span }: Variable): boolean =>
  role !== 'hidden' && /^(?!_$)\S+$/.test(name) && !span.file.library

/** A default, a field's first value and the making of an object or a member from its fields have no statements. */
export function hasWrittenBody({ role, result, callable }: Procedure): boolean {
  const isMaker = isDataEnum(result) && result.variants!.members.some(({ maker }) => maker && maker === callable)
  return role !== 'initial' && role !== 'fields' && !isMaker
}

/** Gives a function from a statement to the place where a step stops for it, if any does. */
export function placeFinder(index: EditorIndex): (statement: Statement) => Span | undefined {
  const declared = new Set<Span>()
  for (const { parsed } of unitsOf(index)) {
    walk(parsed.statements, (node) => {
      if (node.kind === 'variables') for (const { name } of node.declarators) declared.add(name)
      if (node.kind === 'alias' || node.kind === 'unwrap') declared.add(node.name)
    })
  }
  return (statement) => {
    const { kind, span } = statement
    if (kind === 'block' || (kind === 'break' && !span.file.text.startsWith('break', span.start))) return undefined
    if (kind !== 'declare' || !isNamed(statement.variable)) return span
    // What a loop or a match binds should be there to see when its line is stopped at.
    return declared.has(statement.variable.span) ? statement.variable.span : undefined
  }
}
