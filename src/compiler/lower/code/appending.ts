/** `text += "a\(x)b"`: where nothing can tell, the pieces go straight to `text` and no string is built for them. */
import type { StatementOf } from '../../check/model/program.js'
import { mayTouch, NO_EFFECTS } from '../analysis/effects.js'
import { isDirect } from '../analysis/handing/paths.js'
import { evaluate } from './expressions.js'
import type { Frame } from './frame.js'
import { prepare, resolve, WRITE } from './places.js'
import { lowerInline } from './statements.js'

/** Gives whether it has lowered the statement. */
export function appendPieces(frame: Frame, { target, operand, current, result }: StatementOf<'update'>): boolean {
  const pieces = operand.kind === 'declare' && operand.value.kind === 'sequence' ? operand.value : undefined
  if (!isDirect(target) || !pieces?.buildsText || result.kind !== 'call' || mayTouch(frame, target, pieces))
    return false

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
