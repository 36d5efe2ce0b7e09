/**
 * A cursor is a pointer variable that only ever walks what its procedure's caller keeps alive, in a procedure that ends
 * none of that. It needs no counting: `at := at.next` is one load.
 */
import { containerOf } from '../../check/model/build.js'
import type { Expression, Procedure, Variable } from '../../check/model/program.js'
import { BUFFERS, OBJECTS } from './actions.js'
import { summaryOf, type Survey } from './survey.js'

export function canBeCursor({ type, role, isReference, lent, aliased, captured, addressTaken }: Variable): boolean {
  const isPointer = type.kind === 'owner' || type.kind === 'observer'
  return isPointer && role !== 'global' && !(isReference || lent || aliased || captured || addressTaken)
}

export function cursorsOf(survey: Survey, procedure: Procedure): Set<Variable> {
  const sources = survey.pointerSources.get(procedure)
  if (!sources || procedure.role === 'entry') return new Set()
  const { level, throughReferences } = summaryOf(survey, procedure)
  const deepest = Math.max(level, throughReferences)
  // An observer that the procedure stores may lead to an object that only its own locals keep alive.
  const isSteady = ({ type }: Pick<Variable, 'type'>): boolean =>
    deepest < (type.kind === 'observer' ? BUFFERS : OBJECTS)
  const cursors = new Set([...sources.keys()].filter(isSteady))

  const isCallers = (value: Expression): boolean => {
    switch (value.kind) {
      case 'blank':
        return value.type.kind === 'owner' || value.type.kind === 'observer'
      case 'retype':
      case 'observe':
        return isCallers(value.operand)
      case 'dereference':
        return isSteady(value.pointer) && isCallers(value.pointer)
      case 'variable': {
        const { variable } = value
        if (cursors.has(variable) || variable.owner !== procedure) return true
        return (
          (variable.role === 'parameter' || variable.role === 'this') && (variable.isReference || !variable.written)
        )
      }
      default: {
        const container = containerOf(value)
        return container !== undefined && isCallers(container)
      }
    }
  }
  const isFit = (value: Expression): boolean =>
    value.kind === 'conditional' ? isFit(value.ifTrue) && isFit(value.ifFalse) : isCallers(value)
  for (let size = -1; size !== cursors.size;) {
    size = cursors.size
    for (const variable of cursors) if (!sources.get(variable)!.every(isFit)) cursors.delete(variable)
  }
  return cursors
}
