/** Carries out the hand-overs that `analysis/handing` has decided on. */
import { blank, declare } from '../../check/model/build.js'
import type { Expression, ExpressionOf, Variable } from '../../check/model/program.js'
import { STRING, type Type } from '../../check/model/types.js'
import type { Node } from '../../check/model/walk.js'
import type { Address, Operand } from '../../ir/module.js'
import { NO_EFFECTS } from '../analysis/effects.js'
import { piecesOf } from '../analysis/handing/candidates.js'
import type { HandOver } from '../analysis/handing/index.js'
import { argumentIn } from '../analysis/handing/paths.js'
import { holdsBuffers, isAggregate, isManaged } from '../analysis/traits.js'
import { int, type Builder, type Datum } from '../builder.js'
import { elementOf, lengthOf, makeUnique, setLength } from '../memory/buffers.js'
import { elementTypeOf, familyOf, fieldAt } from '../memory/layouts.js'
import { actionOn, adopt, endValue, forEachPart, storeBlank } from '../memory/values.js'
import { operandOf } from './arguments.js'
import { callDirectly } from './calls.js'
import { dismiss, endLater, within } from './cleanups.js'
import { borrowScalar, evaluate, own } from './expressions.js'
import type { Frame } from './frame.js'
import { locate, prepare, resolve, WRITE } from './places.js'
import { lowerInline } from './statements.js'
import { bindOwned } from './variables.js'

export const handOverOf = ({ analysis, source }: Frame, node: Node): HandOver | undefined =>
  analysis.handOvers.get(source)?.get(node)

/** Lets go of the strings and arrays in a value. One that is pinned stays, since a reference still points into it. */
function emptyBuffers(builder: Builder, type: Type, location: Datum): void {
  if (isAggregate(type)) {
    const action = actionOn(builder.lowering, 'empty the buffers of', type, (inner, whole) =>
      forEachPart(inner, type, whole, holdsBuffers, (part, at) => emptyBuffers(inner, part, at)),
    )
    return void builder.call(action, builder.pointerTo(location as Address))
  }
  const old = builder.copyOf(builder.load(location))
  const letGo = (): void => {
    storeBlank(builder, type, location)
    endValue(builder, type, old)
  }
  if (type.kind === 'string') return letGo()
  const owners = builder.readHeader(old, 'owners', familyOf(builder.lowering, type))
  builder.when(builder.compare('greater', owners, int(0)), letGo)
}

function emptyEntry(frame: Frame, entry: ExpressionOf<'keyed'>): void {
  const { inner, operand } = prepare(frame, entry, NO_EFFECTS)
  const map = resolve(frame, inner!, WRITE) as Address
  const slot = callDirectly(frame, entry.find, [frame.pointerTo(map), operandOf(frame, operand!)])
  frame.when(frame.compare('greaterOrEqual', slot, int(0)), () => {
    const { type } = entry.values
    emptyBuffers(
      frame,
      entry.type,
      elementOf(frame, type, makeUnique(frame, type, fieldAt(frame, map, entry.values)), slot),
    )
  })
}

function isOwned({ variables }: Frame, variable: Variable): boolean {
  const storage = variables.get(variable)
  return storage?.kind === 'direct' && !storage.isSet && (storage.cleanup !== undefined || variable.isSnapshot === true)
}

export function emptyPlaces(frame: Frame, handOver: HandOver | undefined): void {
  for (const { place, owner, mayBeMissing } of handOver?.emptied ?? []) {
    if (owner && !isOwned(frame, owner)) continue
    const { site } = frame
    within(frame, 'unseen', () => {
      if (mayBeMissing) emptyEntry(frame, place as ExpressionOf<'keyed'>)
      else emptyBuffers(frame, place.type, resolve(frame, prepare(frame, place, NO_EFFECTS), WRITE))
    })
    frame.site = site
  }
}

function appendTo(frame: Frame, type: Type, location: Datum, added: Operand): void {
  const [at, count] = [lengthOf(frame, type, frame.load(location)), lengthOf(frame, type, added)]
  const size = frame.binary('add', at, count)
  const buffer = makeUnique(frame, type, location, size)
  const [to, from] = [elementOf(frame, type, buffer, at), elementOf(frame, type, added, int(0))]
  frame.emit({ op: 'copyMemory', to, from, count })
  const element = elementTypeOf(type)
  if (isManaged(element))
    frame.repeat(count, 'forwards', (index) =>
      adopt(frame, element, elementOf(frame, type, buffer, frame.binary('add', at, index))),
    )
  setLength(frame, type, buffer, size)
}

/** `items + more` grows `items` itself. Its place is emptied only once `more`, which may look at it, is known. */
export function extendArray(frame: Frame, call: ExpressionOf<'call'>, handOver: HandOver): Datum {
  const { type, span } = call
  return within(frame, 'call', () => {
    const items = frame.copyOf(own(frame, argumentIn(call, 0)!))
    const cleanup = endLater(frame, 'scope', type, items)
    const more = frame.copyOf(own(frame, argumentIn(call, 1)!))
    endLater(frame, 'statement', type, more)
    emptyPlaces(frame, handOver)
    frame.at(span)
    appendTo(frame, type, items, more)
    dismiss(frame, [cleanup])
    return items
  })
}

/** `text + a + b` grows `text` itself. If the other pieces could see its place, they are joined before that is emptied. */
export function extendText(frame: Frame, sequence: ExpressionOf<'sequence'>, handOver: HandOver): Datum {
  const { first, second, rest } = piecesOf(sequence)
  const variable = sequence.buildsText!
  const text = frame.copyOf(own(frame, first!))
  return within(frame, 'call', () => {
    if (handOver.isEarly) {
      emptyPlaces(frame, handOver)
      bindOwned(frame, variable, text, 'statement')
      if (second) within(frame, 'unseen', () => appendPiece(frame, variable, second))
      for (const statement of rest) lowerInline(frame, statement)
      return evaluate(frame, sequence.value)
    }
    const cleanup = endLater(frame, 'scope', STRING, text)
    const start = declare(variable, second ?? blank(STRING, sequence.span))
    const tail = borrowScalar(frame, { ...sequence, statements: [start, ...rest] })
    emptyPlaces(frame, handOver)
    frame.at(sequence.span)
    appendTo(frame, STRING, text, tail)
    dismiss(frame, [cleanup])
    return text
  })
}

function appendPiece(frame: Frame, variable: Variable, piece: Expression): void {
  const text = borrowScalar(frame, piece)
  frame.at(piece.span)
  appendTo(frame, STRING, locate(frame, variable), text)
}
