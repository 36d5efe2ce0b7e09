/** Strings that are built of pieces. */
import type { ExpressionOf, StatementOf } from '../../check/model/program.js'
import { guessedSize, MOST_ROOM, roomFor } from '../../check/model/text-sizes.js'
import { STRING } from '../../check/model/types.js'
import { mayTouch, NO_EFFECTS } from '../analysis/effects.js'
import { argumentIn, isDirect } from '../analysis/handing/paths.js'
import { int } from '../builder.js'
import { allocateBuffer } from '../memory/buffers.js'
import { evaluate } from './expressions.js'
import type { Frame } from './frame.js'
import { prepare, resolve, WRITE } from './places.js'
import { lowerInline } from './statements.js'
import { bindOwned } from './variables.js'

/** If the sequence builds a string from an empty one, does its first statement, with room for the pieces, and says so. */
export function startText(frame: Frame, { buildsText, statements }: ExpressionOf<'sequence'>): boolean {
  const [start, ...appends] = statements
  if (!buildsText || start.kind !== 'declare' || start.value.kind !== 'blank') return false
  const pieces = appends.flatMap((each) =>
    each.kind === 'evaluate' && each.value.kind === 'call' ? (argumentIn(each.value, 1) ?? []) : [],
  )
  let [size, needed] = [0, 0]
  for (const piece of pieces) {
    needed = Math.max(needed, size + roomFor(piece))
    size += guessedSize(piece)
  }
  // A block is a whole number of eight bytes in any case.
  const room = Math.min(8 * Math.ceil(needed / 8), MOST_ROOM)
  frame.at(start.span)
  bindOwned(frame, buildsText, allocateBuffer(frame, STRING, int(room)), 'statement')
  return true
}

/**
 * `text += "a\(x)b"`: where nothing can tell, the pieces go straight to `text` and no string is built for them. Gives
 * whether it has lowered the statement.
 */
export function appendPieces(frame: Frame, { target, operand, current, result }: StatementOf<'update'>): boolean {
  const pieces = operand.kind === 'declare' && operand.value.kind === 'sequence' ? operand.value : undefined
  if (!isDirect(target) || !pieces?.buildsText || result.kind !== 'call' || mayTouch(frame, target, pieces))
    return false

  const location = resolve(frame, prepare(frame, target, NO_EFFECTS), WRITE)
  for (const variable of [current, pieces.buildsText]) frame.variables.set(variable, { kind: 'direct', location })
  // The text starts empty, or as two strings joined.
  const [start, ...appends] = pieces.statements as [StatementOf<'declare'>, ...StatementOf<'evaluate'>[]]
  const [toTarget] = result.arguments.steps
  for (const step of start.value.kind === 'call' ? start.value.arguments.steps.slice(0, 2) : [])
    evaluate(frame, { ...result, arguments: { steps: [toTarget, { ...step, slot: 1 } as typeof step], defaulted: [] } })
  for (const statement of appends) lowerInline(frame, statement)
  return true
}
