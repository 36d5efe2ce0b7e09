/** `text += "a\(x)b"`: where nothing can tell, the pieces go straight to `text` and no string is built for them. */
import type { Expression, ExpressionOf, StatementOf, Variable } from '../../check/model/program.js'
import { NOTHING } from '../analysis/actions.js'
import { effectsOf, isPrivate, NO_EFFECTS } from '../analysis/effects.js'
import { summaryOf } from '../analysis/survey.js'
import { isImmutable, isManaged } from '../analysis/traits.js'
import { childrenOf, type Node } from '../../check/model/walk.js'
import { evaluate } from './expressions.js'
import type { Frame } from './frame.js'
import { prepare, resolve, WRITE } from './places.js'
import { lowerInline } from './statements.js'

/** The variable that the place is, or is a field of. Finding such a place cannot fail. */
function holderOf(place: Expression): Variable | undefined {
  return place.kind === 'field' ? holderOf(place.object) : place.kind === 'variable' ? place.variable : undefined
}

function canTell(frame: Frame, holder: Variable, pieces: ExpressionOf<'sequence'>): boolean {
  const { level, throws } = effectsOf(frame, pieces)
  const isHidden = isPrivate(frame, holder)
  const mayRead = (node: Node | undefined): boolean => {
    if (node?.kind === 'variable') {
      const { variable } = node
      const isApart = isHidden || isImmutable(variable) || isPrivate(frame, variable) || !isManaged(variable.type)
      return variable === holder || !isApart
    }
    const reachesOut =
      node?.kind === 'call'
        ? summaryOf(frame.survey, node.callee).reachesOut ||
          node.arguments.defaulted.some((slot) => !node.callee.parameters[slot].default?.constant)
        : ['dereference', 'callValue', 'construct', 'copy'].includes(node?.kind ?? '')
    return (reachesOut && !isHidden) || (node !== undefined && childrenOf(node).some(mayRead))
  }
  const isObserved = holder.isReference && holder.owner !== frame.source
  return throws || isObserved || (!isHidden && level > NOTHING) || mayRead(pieces)
}

/** Gives whether it has lowered the statement. */
export function appendPieces(frame: Frame, { target, operand, current, result }: StatementOf<'update'>): boolean {
  const holder = holderOf(target)
  const pieces = operand.kind === 'declare' && operand.value.kind === 'sequence' ? operand.value : undefined
  if (!holder || !pieces?.buildsText || result.kind !== 'call' || canTell(frame, holder, pieces)) return false

  const location = resolve(frame, prepare(frame, target, NO_EFFECTS), WRITE)
  for (const variable of [current, pieces.buildsText]) frame.variables.set(variable, { kind: 'direct', location })
  // The text starts empty, or as two strings joined.
  const [start, ...appends] = pieces.statements as [StatementOf<'declare'>, ...StatementOf<'evaluate'>[]]
  const [toTarget] = result.arguments.steps
  for (const step of start.value.kind === 'call' ? start.value.arguments.steps : [])
    evaluate(frame, { ...result, arguments: { steps: [toTarget, { ...step, slot: 1 } as typeof step], defaulted: [] } })
  for (const statement of appends) lowerInline(frame, statement)
  return true
}
