/** Evaluating a call's arguments and defaults into their slots. */
import { isConstant } from '../../check/model/build.js'
import type { Initial } from '../../check/model/classes.js'
import type {
  ArgumentStep,
  BoundArguments,
  Expression,
  Parameter,
  Procedure as Source,
} from '../../check/model/program.js'
import type { ProcParameter } from '../../check/model/types.js'
import type { Address, CallMap, Operand } from '../../ir/module.js'
import { defaultOf, isChangeableReference, placeOfDefault } from '../analysis/actions.js'
import { ANY_EFFECTS, effectsFrom, type Effects } from '../analysis/effects.js'
import { hasRelease, isAggregate } from '../analysis/traits.js'
import { isAddress, pointee, type Datum } from '../builder.js'
import { layoutOf, registerTypeOf } from '../memory/layouts.js'
import { callTarget } from './calls.js'
import { endLater, scratch, skippable, type Cleanup } from './cleanups.js'
import { branchOn } from './conditions.js'
import { dispatch, type Receiver, type Target } from './dispatch.js'
import { borrow, evaluate, evaluateInto } from './expressions.js'
import type { Frame } from './frame.js'
import { lend, referTo } from './places.js'
import { lowerInline } from './statements.js'

type Form = ProcParameter & Pick<Parameter, 'borrows'>

export interface Passing {
  parameters: readonly Form[]
  /** Absent for a `proc` value, which has no defaults. */
  callee?: Source
  /** By slot. */
  operands: Operand[]
  /** The arguments that the callee will end, once it is entered. */
  handedOver: (Cleanup | undefined)[]
  receiver?: Receiver
}

export const operandOf = (frame: Frame, datum: Datum): Operand => (isAddress(datum) ? frame.pointerTo(datum) : datum)

/** A value with a `release` cannot be copied, so it is moved into the callee. */
export const isHandedOver = ({ type, isReference, borrows }: Form): boolean =>
  !isReference && !borrows && hasRelease(type)

/** What happens from each step on, up to the end of the call. */
export function effectsOfSteps(
  frame: Frame,
  call: Expression,
  { steps }: BoundArguments,
): (position: number) => Effects {
  const stretchOf = (step: ArgumentStep) => (step.kind === 'prepare' ? step.statement : step.value)
  return effectsFrom(frame, [...steps.map(stretchOf), { only: call }])
}

function pass(frame: Frame, passing: Passing, slot: number, value: Expression, during: Effects): void {
  const parameter = passing.parameters[slot]
  let datum: Datum
  if (parameter.isReference) datum = (parameter.isConst ? referTo : lend)(frame, value, during)
  else if (!isHandedOver(parameter)) datum = borrow(frame, value, during)
  else passing.handedOver.push(endLater(frame, 'scope', value.type, (datum = evaluate(frame, value))))
  passing.operands[slot] = operandOf(frame, datum)
}

/** Passes the owned value that `fill` makes. */
function passMade(frame: Frame, passing: Passing, slot: number, fill: (location: Datum) => void): void {
  const parameter = passing.parameters[slot]
  const { type, isReference } = parameter
  const location =
    isReference || isAggregate(type) ? scratch(frame, type) : frame.register(registerTypeOf(frame.lowering, type))
  fill(location)
  if (isHandedOver(parameter)) passing.handedOver.push(endLater(frame, 'scope', type, location))
  else endLater(frame, 'statement', type, location)
  passing.operands[slot] = operandOf(frame, location)
}

function targetOfDefault(frame: Frame, { callee, receiver }: Passing, slot: number): Target {
  const choose = (method: Source): Source => defaultOf(method, slot)!.procedure
  return receiver ? dispatch(frame, callee!, receiver, `default ${slot}`, choose) : { procedure: choose(callee!) }
}

function constantOfTarget(target: Target): Expression | undefined {
  const value =
    'procedure' in target && target.procedure?.body?.kind === 'return' ? target.procedure.body.value : undefined
  return value && isConstant(value) ? value : undefined
}

function fillWithDefault(frame: Frame, passing: Passing, slot: number, target: Target, location: Datum): void {
  const constant = constantOfTarget(target)
  if (constant) return evaluateInto(frame, constant, location)
  const { procedure } = defaultOf(passing.callee!, slot)!
  const inMemory = isAggregate(procedure.result)
  const leading = [...(inMemory ? [location] : []), ...(procedure.receiver ? [passing.receiver!.address] : [])]
  const operands = [...leading.map((datum) => operandOf(frame, datum)), ...passing.operands.slice(0, slot)]
  const value = callTarget(frame, target, procedure.result, operands, throwsInDefault(frame, passing.callee!, slot))
  if (!inMemory) frame.store(location, value)
}

function throwsInDefault(frame: Frame, method: Source, slot: number): boolean {
  const summary = frame.survey.summaries.get(defaultOf(method, slot)!.procedure)
  return summary?.throws === true || method.overriders.some((overrider) => throwsInDefault(frame, overrider, slot))
}

/** A reference cannot be returned, so its default is lowered at the call. */
function lendDefault(frame: Frame, passing: Passing, slot: number, initial: Initial): void {
  const { receiver, parameters } = initial.procedure
  const { site } = frame
  if (receiver) frame.variables.set(receiver, { kind: 'direct', location: passing.receiver!.address })
  for (const [index, { variable, type, isReference }] of parameters.entries()) {
    const operand = passing.operands[index]
    const location: Address | Operand =
      isReference || isAggregate(type) ? pointee(operand, layoutOf(frame.lowering, type)) : operand
    frame.variables.set(variable, { kind: 'direct', location })
  }
  pass(frame, passing, slot, placeOfDefault(initial), ANY_EFFECTS)
  frame.site = site
}

export function passDefaults(frame: Frame, passing: Passing, { defaulted }: BoundArguments): void {
  for (const slot of defaulted) {
    if (isChangeableReference(passing.parameters[slot])) {
      lendDefault(frame, passing, slot, defaultOf(passing.callee!, slot)!)
      continue
    }
    const target = targetOfDefault(frame, passing, slot)
    const constant = constantOfTarget(target)
    if (constant) pass(frame, passing, slot, constant, ANY_EFFECTS)
    else passMade(frame, passing, slot, (location) => fillWithDefault(frame, passing, slot, target, location))
  }
}

function passIfGiven(frame: Frame, passing: Passing, slot: number, value: Expression, isGiven: Expression): void {
  passMade(frame, passing, slot, (location) => {
    const [before, given, absent, after] = [frame.block, frame.newBlock(), frame.newBlock(), frame.newBlock()]
    branchOn(frame, isGiven, given, absent)
    frame.enter(given)
    skippable(frame, before, () => evaluateInto(frame, value, location))
    frame.jump(after)
    frame.enter(absent)
    skippable(frame, before, () =>
      fillWithDefault(frame, passing, slot, targetOfDefault(frame, passing, slot), location),
    )
    frame.fallInto(after)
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
    if (step.kind === 'prepare') lowerInline(frame, step.statement)
    else if (step.when) passIfGiven(frame, passing, step.slot, step.value, step.when)
    else pass(frame, passing, step.slot, step.value, from(position + 1))
  }
}

export function callMapOf(
  { written, defaulted, hasSelf }: BoundArguments,
  parameters: readonly Form[],
  leading: number,
): CallMap | undefined {
  const shift = hasSelf ? 1 : 0
  const missing = defaulted.map((slot) => ({ label: parameters[slot].label!, slot: slot - shift }))
  return written && { hidden: leading + shift, written, defaulted: missing }
}
