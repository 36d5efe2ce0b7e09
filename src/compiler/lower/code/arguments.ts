/** Evaluating a call's arguments into their slots. */
import type { ClassType } from '../../check/model/classes.js'
import type { ArgumentStep, BoundArguments, Expression, Procedure as Source } from '../../check/model/program.js'
import type { CallMap, Operand, Register } from '../../ir/module.js'
import { effectsFrom, type Effects } from '../analysis/effects.js'
import { isAggregate, isHandedOver, type PassingForm } from '../analysis/traits.js'
import { isAddress, type Datum } from '../builder.js'
import { byRunTimeType } from '../memory/hierarchy.js'
import { registerTypeOf } from '../memory/layouts.js'
import { discard, storeBlank } from '../memory/values.js'
import { replaceValue } from './assignments.js'
import { endLater, scratch, skippable, type Cleanup } from './cleanups.js'
import { branchOn } from './conditions.js'
import { fillWithDefault, needsExactClass, pointToDerivedDefault } from './defaults.js'
import type { Receiver } from './dispatch.js'
import { borrow, evaluate, evaluateInto } from './expressions.js'
import type { Frame } from './frame.js'
import { lend, referTo } from './places.js'
import { lowerInline } from './statements.js'

export interface Passing {
  parameters: readonly PassingForm[]
  /** Absent for a `proc` value, which has no defaults. */
  callee?: Source
  /** By slot. */
  operands: Operand[]
  /** The arguments that the callee will end, once it is entered. */
  handedOver: (Cleanup | undefined)[]
  receiver?: Receiver
  /** Present if the defaults must wait for the object to be made. Each fills a slot whose argument was not given. */
  lateDefaults?: (() => void)[]
}

export const operandOf = (frame: Frame, datum: Datum): Operand => (isAddress(datum) ? frame.pointerTo(datum) : datum)

/** What happens from each step on, up to the end of the call. */
export function effectsOfSteps(
  frame: Frame,
  call: Expression,
  { steps }: BoundArguments,
): (position: number) => Effects {
  const stretchOf = (step: ArgumentStep) => (step.kind === 'prepare' ? step.statement : step.value)
  return effectsFrom(frame, [...steps.map(stretchOf), { only: call }])
}

/** Makes a value for the callee to end. */
export function giveAway(frame: Frame, passing: Passing, value: Expression): Datum {
  const datum = evaluate(frame, value)
  passing.handedOver.push(endLater(frame, 'scope', value.type, datum))
  return datum
}

export function pass(frame: Frame, passing: Passing, slot: number, value: Expression, during: Effects): void {
  const parameter = passing.parameters[slot]
  let datum: Datum
  if (parameter.isReference) datum = (parameter.isConst ? referTo : lend)(frame, value, during)
  else if (!isHandedOver(parameter)) datum = borrow(frame, value, during)
  else datum = giveAway(frame, passing, value)
  passing.operands[slot] = operandOf(frame, datum)
}

/** Passes the owned value that `fill` makes. */
export function passMade(frame: Frame, passing: Passing, slot: number, fill: (location: Datum) => void): void {
  const parameter = passing.parameters[slot]
  const { type, isReference } = parameter
  const location =
    isReference || isAggregate(type) ? scratch(frame, type) : frame.register(registerTypeOf(frame.lowering, type))
  fill(location)
  if (isHandedOver(parameter)) passing.handedOver.push(endLater(frame, 'scope', type, location))
  else endLater(frame, 'statement', type, location)
  passing.operands[slot] = operandOf(frame, location)
}

/** Likewise, but for a reference `fill` also gets the pointer that is passed, and may set it to something else. */
function passRedirectable(
  frame: Frame,
  passing: Passing,
  slot: number,
  fill: (location: Datum, pointer?: Register) => void,
): void {
  const pointer = passing.parameters[slot].isReference ? frame.register('ptr') : undefined
  passMade(frame, passing, slot, (location) => {
    if (pointer) frame.store(pointer, operandOf(frame, location))
    fill(location, pointer)
  })
  if (pointer) passing.operands[slot] = pointer
}

function passIfGiven(frame: Frame, passing: Passing, slot: number, value: Expression, isGiven: Expression): void {
  passRedirectable(frame, passing, slot, (location, pointer) => {
    const [before, given, absent, after] = [frame.block, frame.newBlock(), frame.newBlock(), frame.newBlock()]
    branchOn(frame, isGiven, given, absent)
    frame.enter(given)
    skippable(frame, before, () => evaluateInto(frame, value, location))
    frame.jump(after)
    frame.enter(absent)
    const fill = (receiver: Receiver | undefined) =>
      skippable(frame, before, () => {
        const own = { ...passing, receiver }
        if (pointer && pointToDerivedDefault(frame, own, slot, pointer))
          storeBlank(frame, passing.parameters[slot].type, location)
        else fillWithDefault(frame, own, slot, location)
      })
    const { receiver } = passing
    if (!receiver?.isOpen || !needsExactClass(frame, passing, { steps: [], defaulted: [slot] })) fill(receiver)
    else {
      byRunTimeType(frame, receiver.address, receiver.type, (type) => {
        fill({ ...receiver, type: type as ClassType, isOpen: false })
      })
    }
    frame.fallInto(after)
  })
}

/** An argument that is not given is a blank value, which the default replaces later. */
function passIfGivenForNow(frame: Frame, passing: Passing, slot: number, value: Expression, isGiven: Expression): void {
  const { type } = passing.parameters[slot]
  passRedirectable(frame, passing, slot, (location, pointer) => {
    evaluateInto(frame, value, location)
    passing.lateDefaults!.push(() => {
      const [before, absent, after] = [frame.block, frame.newBlock(), frame.newBlock()]
      branchOn(frame, isGiven, after, absent)
      frame.enter(absent)
      skippable(frame, before, () => {
        if (pointer && pointToDerivedDefault(frame, passing, slot, pointer)) return
        const made = scratch(frame, type)
        fillWithDefault(frame, passing, slot, made)
        replaceValue(frame, type, location, made, discard)
      })
      frame.fallInto(after)
    })
  })
}

/** Takes the steps from `first` on. */
export function passArguments(
  frame: Frame,
  passing: Passing,
  { steps }: BoundArguments,
  from: (position: number) => Effects,
  first = 0,
) {
  for (let position = first; position < steps.length; position++) {
    const step = steps[position]
    if (step.kind === 'prepare') lowerInline(frame, step.statement, () => from(position))
    else if (step.when)
      (passing.lateDefaults ? passIfGivenForNow : passIfGiven)(frame, passing, step.slot, step.value, step.when)
    else pass(frame, passing, step.slot, step.value, from(position + 1))
  }
}

export function callMapOf(
  { written, defaulted, hasSelf }: BoundArguments,
  parameters: readonly PassingForm[],
  leading: number,
): CallMap | undefined {
  const shift = hasSelf ? 1 : 0
  const missing = defaulted.map((slot) => ({ label: parameters[slot].label!, slot: slot - shift }))
  return written && { hidden: leading + shift, written, defaulted: missing }
}
