/** Calls: the receiver, then the arguments as written, then the defaults. Arguments are borrowed and results owned. */
import { isPlace, mayBeDerived, passesPart } from '../../check/model/build.js'
import type { ClassType } from '../../check/model/classes.js'
import type { Expression, ExpressionOf, Procedure as Source } from '../../check/model/program.js'
import type { ProcType, Type } from '../../check/model/types.js'
import { nodesOfArguments } from '../../check/model/walk.js'
import type { Address, CallMap, Operand } from '../../ir/module.js'
import { isChangeableReference, isReadOnly, type Callee } from '../analysis/actions.js'
import { effectsOf, needsPin, threatens, type Effects } from '../analysis/effects.js'
import { RECEIVER } from '../analysis/handing/candidates.js'
import { changesReceiver, needsIdentity } from '../analysis/survey.js'
import { isAggregate } from '../analysis/traits.js'
import { summaryOf } from '../analysis/summaries.js'
import { int, pointee, zeroOf, type Builder, type Datum } from '../builder.js'
import { byRunTimeType } from '../memory/hierarchy.js'
import { registerTypeOf, SELECTOR } from '../memory/layouts.js'
import type { Lowering } from '../state.js'
import { callMapOf, effectsOfSteps, giveAway, passArguments, type Passing } from './arguments.js'
import { callExtern } from './c-calls.js'
import { dismiss, skippable, within } from './cleanups.js'
import { closureTableOf } from './closures.js'
import { needsExactClass, passDefaults } from './defaults.js'
import { dispatch, type Target } from './dispatch.js'
import { checkForError } from './errors.js'
import { borrowScalar } from './expressions.js'
import type { Frame } from './frame.js'
import { emptyPlaces, handOverOf } from './handing.js'
import { lowerIntrinsic } from './intrinsics.js'
import { anchor, prepare, READ, resolve, resolveForChanging, resolveForReading, type Plan } from './places.js'
import { owningFormOf, procedureOf } from './procedures.js'
import { isOpen, snapshot } from './snapshots.js'

const hasScalarResult = (result: Type): boolean => result.kind !== 'void' && !isAggregate(result)

export const mayThrow = ({ analysis, program }: Lowering, callee: Callee): boolean =>
  analysis.cautious ? program.errorClass !== undefined : summaryOf(analysis, callee).throws

/** Gives the result if it is a scalar. */
export function emitCall(builder: Builder, callee: Source, operands: Operand[], map?: CallMap): Operand {
  const { lowering } = builder
  const target = hasScalarResult(callee.result) ? builder.register(registerTypeOf(lowering, callee.result)) : undefined
  if (callee.role === 'extern') callExtern(builder, callee, operands, target, map)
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
  } else if ('lowered' in target) {
    const register = type && frame.register(type)
    frame.emit({ op: 'call', target: register, callee: target.lowered, arguments: operands, map })
    value = register ?? value
  } else if (target.procedure) value = emitCall(frame, target.procedure, operands, map)
  else frame.terminate({ op: 'unreachable' })
  if (throws) checkForError(frame)
  return value
}

export const callDirectly = (frame: Frame, procedure: Source, operands: Operand[], map?: CallMap): Operand =>
  callTarget(frame, { procedure }, procedure.result, operands, mayThrow(frame.lowering, procedure), map)

function prepareReceiver(
  frame: Frame,
  call: ExpressionOf<'call'>,
  source: Expression,
  changes: boolean,
  during: Effects,
  prepared?: Plan,
): Plan {
  // The place is found before the call itself runs, so only the arguments can make a method's indices stale.
  const later = passesPart(source)
    ? effectsOf(frame, ...nodesOfArguments(call.arguments).slice(call.receiver ? 0 : 1))
    : during
  const plan = anchor(frame, prepared ?? prepare(frame, source, later, !changes), during)
  if (!isPlace(source)) return plan
  // An operand has the value that it had when its turn came: `wallet < spend()` compares the wallet as it was.
  // Only an object that may be on the heap, given to an operator that may use `this` as a pointer, must stay itself.
  const isSpoilt = (): boolean =>
    call.isOperator === true &&
    !(mayBeDerived(source) && needsIdentity(frame.analysis, call.callee)) &&
    threatens(frame, during, source)
  const isCopied = changes ? isReadOnly(source) : isSpoilt()
  return isCopied ? { source, location: snapshot(frame, source, resolve(frame, plan, READ)) } : plan
}

/** The types of what the callee gets references to, its receiver aside. */
const otherReferencesOf = ({ parameters }: Source, skipped: number): Type[] =>
  parameters.slice(skipped).flatMap(({ type, isReference }) => (isReference ? [type] : []))

/** The rest of a call, once its receiver is found: the defaults, and the call itself. */
function enterCallee(frame: Frame, call: ExpressionOf<'call'>, passing: Passing, leading: Operand[]): Operand {
  const { callee, arguments: bound } = call
  passDefaults(frame, passing, bound)
  const { receiver, operands, handedOver } = passing
  const owned = handOverOf(frame, call)?.owned ?? []
  let target: Target = { procedure: callee }
  if (owned.length > 0) target = { lowered: owningFormOf(frame.lowering, callee, owned) }
  else if (receiver && !call.direct) target = dispatch(frame, callee, receiver, 'method', (method) => method)
  dismiss(frame, handedOver)
  const map = callMapOf(bound, callee.parameters, leading.length)
  return callTarget(frame, target, call.type, [...leading, ...operands], mayThrow(frame.lowering, callee), map)
}

function enterByClass(frame: Frame, call: ExpressionOf<'call'>, passing: Passing, leading: Operand[]): Operand {
  const { receiver, operands, handedOver } = passing
  const result = frame.register(hasScalarResult(call.type) ? registerTypeOf(frame.lowering, call.type) : 'i32')
  const [before, runs] = [frame.block, handedOver.map((cleanup) => cleanup?.run)]
  byRunTimeType(frame, receiver!.address, receiver!.type, (type) => {
    // Each branch starts with the arguments not yet handed over.
    for (const [index, cleanup] of handedOver.entries()) if (cleanup) cleanup.run = runs[index]
    for (const cleanup of frame.cleanups) cleanup.paths = undefined
    const exact = { ...receiver!, type: type as ClassType, isOpen: false }
    const own = { ...passing, receiver: exact, operands: [...operands], handedOver: [...handedOver] }
    skippable(frame, before, () => frame.store(result, enterCallee(frame, call, own, leading)))
  })
  dismiss(frame, handedOver)
  return result
}

/** `prepared` is the plan of the receiver, if its indices have been evaluated already. */
export function lowerCall(frame: Frame, call: ExpressionOf<'call'>, into: Address | undefined, prepared?: Plan): Datum {
  const { callee, arguments: bound, span } = call
  if (callee.role === 'intrinsic') return within(frame, 'call', () => lowerIntrinsic(frame, call, into))
  return within(frame, 'call', () => {
    const handOver = handOverOf(frame, call)
    const owned = handOver?.owned ?? []
    const parameters = callee.parameters.map((each, slot) => (owned.includes(slot) ? { ...each, isOwned: true } : each))
    const passing: Passing = { parameters, callee, operands: [], handedOver: [] }
    const from = effectsOfSteps(frame, call, bound)
    const [first] = bound.steps
    // The library's methods for arrays take the receiver as their first argument.
    const self =
      bound.hasSelf && first.kind === 'argument' && (prepared || isChangeableReference(parameters[0]))
        ? first.value
        : undefined
    const source = call.receiver ?? self
    const changes = self ? isChangeableReference(parameters[0]) : changesReceiver(frame.analysis, callee)
    const skipped = self ? 1 : 0
    const take = (): Plan => ({ source: source!, location: giveAway(frame, passing, source!) })
    const find = (): Plan => prepareReceiver(frame, call, source!, changes, from(skipped), prepared)
    // An operand or a fresh value is taken before the arguments, and any other receiver as they leave it.
    const isTakenLate = owned.includes(RECEIVER) && isPlace(source!) && !call.isOperator
    let plan = !source || isTakenLate ? undefined : owned.includes(RECEIVER) ? take() : find()
    // In a host's call, a default is evaluated in its argument's place, and may need the object already.
    if (call.receiver && plan && bound.steps.some((step) => step.kind === 'argument' && step.when)) {
      const address = resolveForReading(frame, plan, from(0))
      passing.receiver = { address, type: call.receiver.type as ClassType, isOpen: isOpen(call.receiver) }
    }
    passArguments(frame, passing, bound, from, skipped)
    if (isTakenLate) plan = take()

    const leading = into ? [frame.pointerTo(into)] : []
    if (source && plan) {
      const during = from(bound.steps.length)
      const isPinned = changes && needsPin(frame, call, source, otherReferencesOf(callee, skipped))
      const address = changes
        ? resolveForChanging(frame, plan, { mode: isPinned ? 'lend' : 'write', during })
        : resolveForReading(frame, plan, during)
      if (self) passing.operands[0] = frame.pointerTo(address)
      else {
        leading.push(frame.pointerTo(address))
        passing.receiver = { address, type: source.type as ClassType, isOpen: isOpen(source) }
      }
    }
    if (owned.length > 0) emptyPlaces(frame, handOver)
    frame.at(span)
    const isByClass = passing.receiver?.isOpen && needsExactClass(frame, passing, bound)
    const value = (isByClass ? enterByClass : enterCallee)(frame, call, passing, leading)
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
      mayThrow(frame.lowering, type),
      map,
    )
    return into ?? value
  })
}
