/** Calls: the receiver, then the arguments as written, then the defaults. Arguments are borrowed and results owned. */
import { isPlace } from '../../check/model/build.js'
import type { ClassType } from '../../check/model/classes.js'
import type { Expression, ExpressionOf, Procedure as Source } from '../../check/model/program.js'
import type { ProcType, Type } from '../../check/model/types.js'
import type { Address, CallMap, Operand } from '../../ir/module.js'
import { changesReceiver, defaultOf, isChangeableReference, PLAIN } from '../analysis/actions.js'
import { effectsOf, threatens, type Effects } from '../analysis/effects.js'
import { summaryOf } from '../analysis/survey.js'
import { endsObjects, hasRelease, isAggregate } from '../analysis/traits.js'
import { nodesOfArguments } from '../../check/model/walk.js'
import { int, pointee, zeroOf, type Builder, type Datum } from '../builder.js'
import { registerTypeOf, SELECTOR } from '../memory/layouts.js'
import { callMapOf, effectsOfSteps, passArguments, passDefaults, type Passing } from './arguments.js'
import { dismiss, within } from './cleanups.js'
import { closureTableOf } from './closures.js'
import { dispatch, type Target } from './dispatch.js'
import { checkForError } from './errors.js'
import { borrowScalar } from './expressions.js'
import type { Frame } from './frame.js'
import { lowerIntrinsic } from './intrinsics.js'
import {
  anchor,
  isOpen,
  prepare,
  READ,
  resolve,
  resolveForChanging,
  resolveForReading,
  snapshot,
  type Plan,
} from './places.js'
import { foreignOf, procedureOf } from './procedures.js'

const hasScalarResult = (result: Type): boolean => result.kind !== 'void' && !isAggregate(result)

/** Gives the result if it is a scalar. */
export function emitCall(builder: Builder, callee: Source, operands: Operand[], map?: CallMap): Operand {
  const { lowering } = builder
  const target = hasScalarResult(callee.result) ? builder.register(registerTypeOf(lowering, callee.result)) : undefined
  if (callee.role === 'extern')
    builder.emit({ op: 'callForeign', target, foreign: foreignOf(lowering, callee), arguments: operands, map })
  else builder.emit({ op: 'call', target, callee: procedureOf(lowering, callee), arguments: operands, map })
  return target ?? int(0)
}

export function callTarget(
  frame: Frame,
  target: Target,
  result: Type,
  operands: Operand[],
  throws: boolean,
  map?: CallMap,
): Operand {
  const type = hasScalarResult(result) ? registerTypeOf(frame.lowering, result) : undefined
  let value: Operand = zeroOf(type ?? 'i32')
  if ('table' in target) {
    const register = type && frame.register(type)
    frame.emit({ op: 'callTable', target: register, ...target, arguments: operands, map })
    value = register ?? value
  } else if (target.procedure) value = emitCall(frame, target.procedure, operands, map)
  else frame.terminate({ op: 'unreachable' })
  if (throws) checkForError(frame)
  return value
}

export const callDirectly = (frame: Frame, procedure: Source, operands: Operand[], map?: CallMap): Operand =>
  callTarget(frame, { procedure }, procedure.result, operands, summaryOf(frame.survey, procedure).throws, map)

/** Whether nothing can get at the collection that a changed receiver is in while the call runs. */
export function needsNoPin(
  frame: Frame,
  callee: Source,
  { type }: Expression,
  defaulted: readonly number[] = [],
): boolean {
  const references = callee.parameters.filter(({ isReference }) => isReference).length + (callee.receiver ? 1 : 0)
  const mayRunRelease =
    frame.survey.hasReleases && (endsObjects(type) || (type.kind === 'class' && type.subclasses.length > 0))
  const hasPlainDefaults =
    callee.overriders.length === 0 && defaulted.every((slot) => defaultOf(callee, slot)!.constant)
  return (
    references === 1 &&
    !mayRunRelease &&
    !summaryOf(frame.survey, callee).reachesOut &&
    (defaulted.length === 0 || hasPlainDefaults)
  )
}

function prepareReceiver(
  frame: Frame,
  call: ExpressionOf<'call'>,
  source: Expression,
  changes: boolean,
  during: Effects,
): Plan {
  const plan = anchor(frame, prepare(frame, source, during), during)
  if (!isPlace(source) || hasRelease(source.type) || isOpen(source)) return plan
  // An operand has the value that it had when its turn came.
  const isOperand =
    call.isOperator &&
    !changes &&
    threatens(frame, effectsOf(frame, ...nodesOfArguments(call.arguments)), source, PLAIN)
  return isOperand || call.receiverIsCopied
    ? { source, location: snapshot(frame, source.type, resolve(frame, plan, READ)) }
    : plan
}

export function lowerCall(frame: Frame, call: ExpressionOf<'call'>, into: Address | undefined): Datum {
  const { callee, arguments: bound, span } = call
  if (callee.role === 'intrinsic') return within(frame, 'call', () => lowerIntrinsic(frame, call, into))
  return within(frame, 'call', () => {
    const { parameters } = callee
    const passing: Passing = { parameters, callee, operands: [], handedOver: [] }
    const from = effectsOfSteps(frame, call, bound)
    const [first] = bound.steps
    // The library's methods for arrays take the receiver as their first argument.
    const self =
      bound.hasSelf && first.kind === 'argument' && isChangeableReference(parameters[0]) ? first.value : undefined
    const source = call.receiver ?? self
    const changes = self !== undefined || changesReceiver(callee)
    const skipped = self ? 1 : 0
    const plan = source && prepareReceiver(frame, call, source, changes, from(skipped))
    passArguments(frame, passing, bound, from, skipped)

    const leading = into ? [frame.pointerTo(into)] : []
    if (source && plan) {
      const during = from(bound.steps.length)
      const mode = needsNoPin(frame, callee, source, bound.defaulted) ? 'write' : 'lend'
      const address = changes
        ? resolveForChanging(frame, plan, { mode, during })
        : resolveForReading(frame, plan, during)
      if (self) passing.operands[0] = frame.pointerTo(address)
      else {
        leading.push(frame.pointerTo(address))
        passing.receiver = { address, type: source.type as ClassType, isOpen: isOpen(source) }
      }
    }
    frame.at(span)
    passDefaults(frame, passing, bound)
    const { receiver, operands, handedOver } = passing
    const target =
      receiver && !call.direct ? dispatch(frame, callee, receiver, 'method', (method) => method) : { procedure: callee }
    dismiss(frame, handedOver)
    const map = callMapOf(bound, parameters, leading.length)
    const value = callTarget(
      frame,
      target,
      call.type,
      [...leading, ...operands],
      summaryOf(frame.survey, callee).throws,
      map,
    )
    return into ?? value
  })
}

export function lowerValueCall(frame: Frame, call: ExpressionOf<'callValue'>, into: Address | undefined): Datum {
  const { callee, arguments: bound, span } = call
  const type = callee.type as ProcType
  return within(frame, 'call', () => {
    const passing: Passing = { parameters: type.parameters, operands: [], handedOver: [] }
    const from = effectsOfSteps(frame, call, bound)
    const pointer = borrowScalar(frame, callee, from(0))
    passArguments(frame, passing, bound, from)
    frame.at(span)
    frame.emit({ op: 'checkPointer', pointer, alive: false })
    const table = closureTableOf(frame.lowering, type)
    const target: Target = table.entries.length > 0 ? { table, selector: frame.load(pointee(pointer, SELECTOR)) } : {}
    const leading = into ? [frame.pointerTo(into), pointer] : [pointer]
    dismiss(frame, passing.handedOver)
    const map = callMapOf(bound, type.parameters, leading.length)
    const value = callTarget(
      frame,
      target,
      call.type,
      [...leading, ...passing.operands],
      summaryOf(frame.survey, type).throws,
      map,
    )
    return into ?? value
  })
}
