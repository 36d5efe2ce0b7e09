/** Array literals. */
import type { ExpressionOf } from '../../check/model/program.js'
import type { FixedType } from '../../check/model/types.js'
import type { Address, Operand } from '../../ir/module.js'
import { effectsOf } from '../analysis/effects.js'
import { isManaged } from '../analysis/traits.js'
import { inside, int } from '../builder.js'
import { allocateBuffer, elementOf, setLength } from '../memory/buffers.js'
import { elementTypeOf, layoutOf } from '../memory/layouts.js'
import { elementsBlockOf } from '../memory/statics.js'
import { adopt, endValue } from '../memory/values.js'
import { defer, dismiss, endLater, within } from './cleanups.js'
import { evaluateInto } from './expressions.js'
import type { Frame } from './frame.js'

/** Up to this many constants are stored one by one, so that the optimiser sees their values. */
const MOST_STORED = 16

export function newArray(frame: Frame, literal: ExpressionOf<'array'>): Operand {
  const { type, elements, span } = literal
  const { throws } = effectsOf(frame, literal)
  frame.at(span)
  const buffer = allocateBuffer(frame, type, int(elements.length))
  const pending = throws ? endLater(frame, 'scope', type, buffer) : undefined
  for (const [index, element] of elements.entries()) {
    within(frame, 'unseen', () => evaluateInto(frame, element, elementOf(frame, type, buffer, int(index))))
    if (throws || index === elements.length - 1) setLength(frame, type, buffer, int(index + 1))
  }
  dismiss(frame, [pending])
  return buffer
}

export function fillFixed(frame: Frame, literal: ExpressionOf<'array'>, into: Address): Address {
  const { elements, filler } = literal
  const type = literal.type as FixedType
  const layout = layoutOf(frame.lowering, type.element)
  const constants = elements.length > MOST_STORED && elementsBlockOf(frame.lowering, type, elements)
  const base = frame.pointerTo(into)
  const at = (index: Operand): Address => frame.element(base, index, layout, false)
  if (constants) {
    frame.emit({
      op: 'copyMemory',
      to: at(int(0)),
      from: frame.element(constants, int(0), layout, true),
      count: int(type.count),
    })
    adopt(frame, type, into)
    return into
  }
  const filled = isManaged(elementTypeOf(type)) && effectsOf(frame, literal).throws ? frame.copyOf(int(0)) : undefined
  const pending =
    filled &&
    defer(frame, 'scope', () => frame.repeat(filled, 'backwards', (index) => endValue(frame, type.element, at(index))))
  const fill = (write: () => void): void => {
    write()
    if (filled) frame.increase(filled, 1)
  }
  if (filler) {
    const { beforeChoice } = frame
    frame.beforeChoice = undefined
    frame.repeat(int(type.count), 'forwards', (index) =>
      fill(() => within(frame, 'statement', () => evaluateInto(frame, filler, at(index)))),
    )
    frame.beforeChoice = beforeChoice
  }
  for (const [index, element] of elements.entries())
    fill(() => within(frame, 'unseen', () => evaluateInto(frame, element, inside(into, index))))
  dismiss(frame, [pending])
  return into
}
