/** What the name under the pointer stands for. */
import type { Span } from '../../source/source.js'
import { describeMeaning, type Description } from './describe.js'
import { occurrenceAt } from './occurrences.js'
import type { Snapshot } from './snapshot.js'

export function hoverAt(snapshot: Snapshot, offset: number): (Description & { span: Span }) | undefined {
  const found = occurrenceAt(snapshot, offset)
  return found && { ...describeMeaning(found.meaning), span: found.span }
}
