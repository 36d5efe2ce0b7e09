/** Making objects: the arguments, then the memory, then the fields' initial values, then `init`. */
import type { ClassType, Field } from '../../check/model/classes.js'
import type { Expression, ExpressionOf } from '../../check/model/program.js'
import type { Address, Operand } from '../../ir/module.js'
import { defaultOf } from '../analysis/actions.js'
import { usageOf } from '../analysis/survey.js'
import { fieldsOf, isAggregate, isManaged } from '../analysis/traits.js'
import { inside, int, pointee, type Datum } from '../builder.js'
import { listCandidate } from '../cycles/candidates.js'
import { allocateBox, knowsOwnBox, OWNED_BY_HAND, ownerOf, VACANT } from '../memory/boxes.js'
import { classNumberAt, isPolymorphic, numberOf } from '../memory/hierarchy.js'
import { boxTypeOf, familyOf, fieldAt, hiddenFieldAt, layoutOf, shapeOf } from '../memory/layouts.js'
import { discard, duplicate, endValue, storeBlank } from '../memory/values.js'
import { callMapOf, effectsOfSteps, passArguments, type Passing } from './arguments.js'
import { replaceValue } from './assignments.js'
import { callDirectly, mayThrow } from './calls.js'
import { defer, dismiss, endLater, scratch, skippable, within, type Cleanup } from './cleanups.js'
import { storeCaptures, tokensFor } from './closures.js'
import { branchOn } from './conditions.js'
import { borrowScalar, evaluate, evaluateInto, own } from './expressions.js'
import type { Frame } from './frame.js'
import { lowerInline } from './statements.js'
import { passDefaults } from './defaults.js'

/** Where the object goes. If its making throws, `box` is given up. */
interface Home {
  address: Address
  box?: Operand
  madeByNew?: boolean
}

/** An object while it is being made. */
interface Making extends Home {
  type: ClassType
  /** Code may see it before its fields are set, so they start blank. */
  isSeenEarly: boolean
  isSet: Set<Field>
  /**
   * It runs after the cleanups of the initial values and the defaults. So by the time the fields end, no reference points
   * into them, and the lambdas that were made there can no longer use `this`.
   */
  abandonment: Cleanup
}

function evaluateFields(
  frame: Frame,
  { init, arguments: bound }: ExpressionOf<'construct'>,
  pending: Passing['handedOver'],
) {
  const from = effectsOfSteps(frame, { kind: 'blank', type: init.result, span: init.span }, bound)
  const given = new Map<Field, Datum>()
  for (const [position, step] of bound.steps.entries()) {
    if (step.kind === 'prepare') {
      lowerInline(frame, step.statement)
      continue
    }
    const { type } = step.value
    const isPlain = !isAggregate(type) && !isManaged(type)
    const value = isPlain ? borrowScalar(frame, step.value, from(position + 1)) : evaluate(frame, step.value)
    pending.push(endLater(frame, 'scope', type, value))
    given.set(init.parameters[step.slot].field!, value)
  }
  return given
}

/** Ends the fields that are set, and runs no `release`. */
function abandon(frame: Frame, making: Making, isSet: Set<Field>): void {
  const { lowering } = frame
  const { type, address, box, isSeenEarly, madeByNew } = making
  const { captured, layout } = shapeOf(lowering, type)
  // Pointers to it may be out already, and they must find a value.
  const mayLiveOn = box && madeByNew && knowsOwnBox(lowering, type)
  const fields = mayLiveOn ? frame.slot(layout) : address
  if (mayLiveOn) frame.transfer(fields, address)
  if (mayLiveOn) for (const field of fieldsOf(type)) storeBlank(frame, field.type, fieldAt(frame, address, field))
  for (const field of fieldsOf(type).reverse()) {
    if (isSet.has(field)) endValue(frame, field.type, fieldAt(frame, fields, field))
    else if (isSeenEarly) discard(frame, field.type, fieldAt(frame, fields, field))
  }
  if (mayLiveOn) {
    frame.addToHeader(box, 'state', VACANT, familyOf(lowering, ownerOf(type)))
    listCandidate(frame, type, box)
    return endValue(frame, ownerOf(type), box)
  }
  for (const part of captured) endValue(frame, part.type, inside(address, ...part.path))
  if (box) frame.emit({ op: 'free', block: box, heapType: boxTypeOf(lowering, type) })
}

/** Comes before each call that may throw. */
function prepareToAbandon(frame: Frame, making: Making): void {
  const isSet = new Set(making.isSet)
  dismiss(frame, [making.abandonment])
  making.abandonment.run = () => abandon(frame, making, isSet)
}

function setField(frame: Frame, making: Making, field: Field, fill: (location: Address) => void): void {
  const { type } = field
  const location = fieldAt(frame, making.address, field)
  if ((making.isSeenEarly || making.isSet.has(field)) && (isManaged(type) || isAggregate(type))) {
    const value = scratch(frame, type)
    fill(value)
    replaceValue(frame, type, location, value, discard)
  } else fill(location)
  making.isSet.add(field)
}

function setInitialValue(frame: Frame, making: Making, field: Field): void {
  const { constant, procedure } = field.initial!
  setField(frame, making, field, (location) => {
    if (constant) return evaluateInto(frame, constant, location)
    if (mayThrow(frame.lowering, procedure)) prepareToAbandon(frame, making)
    const operands = [frame.pointerTo(making.address), ...tokensFor(frame, procedure)]
    if (isAggregate(field.type)) callDirectly(frame, procedure, [frame.pointerTo(location), ...operands])
    else frame.store(location, callDirectly(frame, procedure, operands))
  })
}

/** The fields whose argument counts only if a condition holds. It is blank otherwise, and the initial value replaces it. */
function conditionsOf({ init, arguments: bound }: ExpressionOf<'construct'>): Map<Field, Expression> {
  const steps = init.role === 'fields' ? bound.steps : []
  return new Map(
    steps.flatMap((step) =>
      step.kind === 'argument' && step.when ? [[init.parameters[step.slot].field!, step.when]] : [],
    ),
  )
}

function setUnlessGiven(frame: Frame, making: Making, field: Field, isGiven: Expression): void {
  // An earlier field's initial value may have put something there.
  if (field.initial!.constant?.kind === 'blank' && !making.isSeenEarly) return
  const [before, absent, after] = [frame.block, frame.newBlock(), frame.newBlock()]
  branchOn(frame, isGiven, after, absent)
  frame.enter(absent)
  skippable(frame, before, () => setInitialValue(frame, making, field))
  frame.fallInto(after)
}

function startObject(frame: Frame, { type, address, isSeenEarly, madeByNew }: Making): void {
  const { lowering } = frame
  if (isSeenEarly) storeBlank(frame, type, address)
  else if (isPolymorphic(type)) frame.store(classNumberAt(frame, address, type), int(numberOf(lowering, type)))
  const flag = hiddenFieldAt(frame, address, type, 'madeByNew')
  if (flag) frame.store(flag, int(madeByNew ? 1 : 0))
  storeCaptures(frame, type.captures, shapeOf(lowering, type), address)
}

export function construct(frame: Frame, expression: ExpressionOf<'construct'>, findHome: () => Home): Address {
  const { init, arguments: bound, span } = expression
  const type = expression.type as ClassType
  return within(frame, 'call', () => {
    const passing: Passing = { parameters: init.parameters, callee: init, operands: [], handedOver: [] }
    const takesFields = init.role === 'fields'
    const given = takesFields ? evaluateFields(frame, expression, passing.handedOver) : new Map<Field, Datum>()
    const optional = bound.steps.flatMap((step) => (step.kind === 'argument' && step.when ? [step.slot] : []))
    const defaultsUseThis =
      !takesFields && [...bound.defaulted, ...optional].some((slot) => defaultOf(init, slot)!.procedure.receiver)
    if (defaultsUseThis) passing.lateDefaults = []
    if (!takesFields) passArguments(frame, passing, bound, effectsOfSteps(frame, expression, bound))
    frame.at(span)
    if (!takesFields && !defaultsUseThis) passDefaults(frame, passing, bound)

    const conditions = conditionsOf(expression)
    const others = fieldsOf(type).filter((field) => !given.has(field) || conditions.has(field))
    const isSeenEarly = others.some(({ initial }) => usageOf(frame.analysis, initial!.procedure.receiver!).used)
    const abandonment = defer(frame, 'scope', () => {})
    const making: Making = { ...findHome(), type, isSeenEarly, isSet: new Set(), abandonment }
    startObject(frame, making)
    if (takesFields) dismiss(frame, passing.handedOver)
    for (const [field, value] of given) setField(frame, making, field, (location) => frame.transfer(location, value))
    for (const field of others) {
      if (conditions.has(field)) setUnlessGiven(frame, making, field, conditions.get(field)!)
      else setInitialValue(frame, making, field)
    }
    if (defaultsUseThis) {
      prepareToAbandon(frame, making)
      passing.receiver = { address: making.address, type, isOpen: false }
      for (const fill of passing.lateDefaults!) fill()
      passDefaults(frame, passing, bound)
    }
    if (!takesFields) {
      dismiss(frame, passing.handedOver)
      if (mayThrow(frame.lowering, init)) prepareToAbandon(frame, making)
      callDirectly(
        frame,
        init,
        [frame.pointerTo(making.address), ...passing.operands],
        callMapOf(bound, init.parameters, 1),
      )
    }
    dismiss(frame, [making.abandonment])
    return making.address
  })
}

/** A box with one owner that holds the value. */
export function newBox(frame: Frame, value: Expression, madeByNew: boolean): Operand {
  const { lowering } = frame
  const { type, span } = value
  let box: Operand | undefined
  const allocate = (): Address => pointee((box = allocateBox(frame, type)), layoutOf(lowering, type))
  if (value.kind === 'construct') construct(frame, value, () => ({ address: allocate(), box, madeByNew }))
  else if (!isAggregate(type)) {
    const scalar = own(frame, value)
    frame.at(span)
    frame.store(allocate(), scalar)
  } else {
    const address = allocate()
    const pending = defer(frame, 'scope', () =>
      frame.emit({ op: 'free', block: box!, heapType: boxTypeOf(lowering, type) }),
    )
    evaluate(frame, value, address)
    dismiss(frame, [pending])
    const flag = madeByNew ? hiddenFieldAt(frame, address, type, 'madeByNew') : undefined
    if (flag) frame.store(flag, int(1))
  }
  return box!
}

export function lowerNew(frame: Frame, { type, value, span }: ExpressionOf<'new'>): Operand {
  frame.at(span)
  const box = newBox(frame, value, true)
  listCandidate(frame, value.type, box)
  if (type.kind === 'owner') return box
  frame.addToHeader(box, 'state', OWNED_BY_HAND, familyOf(frame.lowering, type))
  return duplicate(frame, type, box)
}
