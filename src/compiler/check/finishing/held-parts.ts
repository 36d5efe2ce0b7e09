/**
 * A subject that a method gives, as in `boxes.first()?.add(grow())`, is held by a hidden reference, because what the
 * method returns is not known until `parts.ts` has taken it apart. A changeable reference would pin `boxes`, and stop
 * `grow` from appending to it. So each of those is now replaced by the method's indices, as `boxes[0]` is held.
 */
import { settlePlace, type Subject } from '../data/subjects.js'
import { callOfPart, declare, hiddenVariable, read, steadied } from '../model/build.js'
import type { Expression, ExpressionOf, Procedure, Statement, Variable } from '../model/program.js'
import { forEachNode } from '../model/walk.js'
import type { Checker } from '../state.js'

function holdIndices(procedure: Procedure, place: Expression, keepsPointers: boolean): Subject {
  return settlePlace(procedure, place, keepsPointers, (part, start): ExpressionOf<'part'> => {
    const { start: before, value: object } = holdIndices(procedure, part.object, keepsPointers)
    const steady = steadied({ ...part, object })
    const steps = part.found ?? callOfPart(steady)
    const found = hiddenVariable(procedure, part.span, steps.type)
    start.push(...before, declare(found, steps))
    return { ...steady, found: read(found), arguments: { steps: [], defaulted: [] } }
  })
}

export function unpinHeldParts({ heldParts, procedures }: Checker, topLevel: Statement[]): void {
  const pinning = new Set([...heldParts.keys()].filter(({ isConst, captured }) => !isConst && !captured))
  if (pinning.size === 0) return
  const places = new Map<Variable, Expression>()
  const replace = (statement: Statement): Statement[] => {
    if (statement.kind !== 'declare' || !pinning.has(statement.variable) || statement.value.kind !== 'part')
      return [statement]
    const { variable } = statement
    const { start, value } = holdIndices(variable.owner, statement.value, heldParts.get(variable)!)
    places.set(variable, value)
    return start
  }
  const owners = new Set([...pinning].map(({ owner }) => owner))
  for (const body of [...topLevel, ...procedures.filter((each) => owners.has(each)).map(({ body }) => body)]) {
    forEachNode(body, (node) => {
      if ('statements' in node) node.statements = node.statements.flatMap(replace)
      else if (node.kind === 'variable' && places.has(node.variable)) {
        Object.assign(node, places.get(node.variable))
        Reflect.deleteProperty(node, 'variable')
      }
    })
  }
}
