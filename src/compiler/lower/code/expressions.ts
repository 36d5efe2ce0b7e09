/** Evaluating an expression: as a value that the caller then owns, or as one that it only looks at. */
import { isPlace } from '../../check/model/build.js'
import type { Expression, ExpressionOf } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import type { Address, Operand } from '../../ir/module.js'
import { effectsFrom, NO_EFFECTS, threatens, type Effects } from '../analysis/effects.js'
import { joinsArrays } from '../analysis/handing/candidates.js'
import { hasRelease, isAggregate, isManaged } from '../analysis/traits.js'
import { inside, int, type Datum } from '../builder.js'
import { deepen } from '../memory/deep-copy.js'
import { registerTypeOf } from '../memory/layouts.js'
import { blankOf, staticOf } from '../memory/statics.js'
import { copyValue, duplicate, storeBlank } from '../memory/values.js'
import { completeIdle } from '../memory/variants.js'
import { startText } from './appending.js'
import { fillFixed, newArray } from './arrays.js'
import { lowerCall, lowerValueCall } from './calls.js'
import { endLater, scratch, skippable, within } from './cleanups.js'
import { newClosure, staticClosureOf } from './closures.js'
import { branchOn, truthOf } from './conditions.js'
import { construct, lowerNew } from './construction.js'
import type { Frame } from './frame.js'
import { emptyPlaces, extendArray, extendText, handOverOf } from './handing.js'
import { lowerOutcome } from './outcomes.js'
import { asWhole, prepare, resolve } from './places.js'
import { addressOfThis, lowerPointer } from './pointers.js'
import { lowerArithmetic, lowerConvert } from './scalars.js'
import { snapshotOf } from './snapshots.js'
import { lowerInline } from './statements.js'
import { canBorrow, moveOut } from './variables.js'

/**
 * Gives an owned value, which the caller must store or see to the end of. An aggregate is built at `into`, which must be
 * memory that nothing else can reach. A plain scalar may be a variable's own register.
 */
export function evaluate(frame: Frame, expression: Expression, into?: Address): Datum {
  const handOver = handOverOf(frame, expression)
  if (handOver && expression.kind === 'sequence') return extendText(frame, expression, handOver)
  if (handOver && joinsArrays(expression)) return extendArray(frame, expression, handOver)
  const value = compute(frame, expression, into)
  // A call that is given a value empties its place before it starts.
  if (handOver?.owned.length === 0) emptyPlaces(frame, handOver)
  return value
}

function compute(frame: Frame, expression: Expression, into?: Address): Datum {
  const { type } = expression
  if (expression.kind === 'blank' && expression.isIdle) return idleValue(frame, type, into)
  const constant = type.kind === 'void' ? undefined : staticOf(frame.lowering, expression)
  if (constant) return duplicate(frame, type, constant)
  if (isAggregate(type)) into ??= scratch(frame, type)
  if (isPlace(expression)) return copyOfPlace(frame, expression, into)
  switch (expression.kind) {
    case 'constant':
      for (const half of [0, 1]) {
        const value = BigInt.asIntN(64, BigInt(expression.value) >> BigInt(64 * half))
        frame.store(inside(into!, half), { kind: 'constant', type: 'i64', value })
      }
      return into!
    case 'blank':
      if (into) storeBlank(frame, type, into)
      return into ?? int(0)
    case 'moved': {
      const target = into ?? frame.register(registerTypeOf(frame.lowering, type))
      moveOut(frame, expression, target)
      return target
    }
    case 'call':
      return lowerCall(frame, expression, into)
    case 'callValue':
      return lowerValueCall(frame, expression, into)
    case 'construct':
      return construct(frame, expression, () => ({ address: into! }))
    case 'new':
      return lowerNew(frame, expression)
    case 'array':
      return into ? fillFixed(frame, expression, into) : newArray(frame, expression)
    case 'negate':
      return frame.unary('negate', own(frame, expression.operand))
    case 'arithmetic':
      return lowerArithmetic(frame, expression)
    case 'convert':
      return lowerConvert(frame, expression)
    case 'not':
    case 'compare':
    case 'logical':
    case 'valid':
    case 'stillGood':
    case 'is':
      return truthOf(frame, expression)
    case 'conditional':
      return lowerConditional(frame, expression, into)
    case 'retype':
      return evaluate(frame, expression.operand, into)
    case 'observe':
    case 'downcast':
    case 'addressOf':
    case 'ownBox':
      return lowerPointer(frame, expression)
    case 'copy':
      return lowerCopy(frame, expression, into)
    case 'closure':
      return newClosure(frame, expression)
    case 'outcome':
      return lowerOutcome(frame, expression, into)
    case 'sequence':
      return lowerSequence(frame, expression, into)
    default:
      throw new Error(`a ${expression.kind} is a place`)
  }
}

function idleValue(frame: Frame, type: Type, into: Address | undefined): Datum {
  if (!isAggregate(type)) return blankOf(frame.lowering, type)
  const address = into ?? scratch(frame, type)
  frame.emit({ op: 'clearMemory', address })
  completeIdle(frame, type, address)
  return address
}

export const own = (frame: Frame, expression: Expression): Operand => evaluate(frame, expression) as Operand

/** Evaluates into a register or memory that holds no value. */
export function evaluateInto(frame: Frame, expression: Expression, location: Datum): void {
  if (isAggregate(expression.type)) evaluate(frame, expression, location as Address)
  else frame.store(location, own(frame, expression))
}

function readPlace(frame: Frame, place: Expression, during = NO_EFFECTS): Datum {
  const location = resolve(frame, prepare(frame, place, NO_EFFECTS, true), { mode: 'read', during })
  frame.at(place.span)
  return isAggregate(place.type) ? asWhole(frame, place, location) : frame.load(location)
}

function copyOfPlace(frame: Frame, place: Expression, into: Address | undefined): Datum {
  const value = readPlace(frame, place)
  if (into) copyValue(frame, place.type, into, value)
  if (into || !isManaged(place.type)) return into ?? value
  // The variable's register may get another value while this one is still owned.
  return frame.copyOf(duplicate(frame, place.type, value as Operand))
}

/** A value that ends with the statement. */
export function temporary(frame: Frame, expression: Expression): Datum {
  const value = evaluate(frame, expression)
  endLater(frame, 'statement', expression.type, value)
  return value
}

/** The place whose bits the expression has, if it only gives them another type. */
function placeBehind(expression: Expression): Expression | undefined {
  if (expression.kind === 'retype' || expression.kind === 'observe') return placeBehind(expression.operand)
  return isPlace(expression) ? expression : undefined
}

/** Gives a value that the caller does not own, and that stays as it is while `during` happens. */
export function borrow(frame: Frame, expression: Expression, during: Effects): Datum {
  const { type } = expression
  const constant =
    expression.kind === 'closure' ? staticClosureOf(frame.lowering, expression) : staticOf(frame.lowering, expression)
  if (constant) return constant
  if (expression.kind === 'ownBox' && expression.onlyCompared) return addressOfThis(frame, expression)
  const place = placeBehind(expression)
  if (!place) return temporary(frame, expression)
  if (!isAggregate(type) && !isManaged(type)) {
    const value = readPlace(frame, place) as Operand
    return place.kind === 'variable' && threatens(frame, during, place) ? frame.copyOf(value) : value
  }
  if (!threatens(frame, during, place) && canBorrow(frame, type))
    return readPlace(frame, place, isAggregate(type) ? during : NO_EFFECTS)
  if (hasRelease(type)) return snapshotOf(frame, type, readPlace(frame, place))
  const copy = evaluate(frame, expression)
  endLater(frame, 'call', type, copy)
  return copy
}

export const borrowScalar = (frame: Frame, expression: Expression, during: Effects = NO_EFFECTS): Operand =>
  borrow(frame, expression, during) as Operand

function lowerSequence(frame: Frame, sequence: ExpressionOf<'sequence'>, into: Address | undefined): Datum {
  const { statements, value } = sequence
  const from = effectsFrom(frame, [...statements, value])
  return within(frame, 'call', () => {
    for (let position = startText(frame, sequence) ? 1 : 0; position < statements.length; position++)
      lowerInline(frame, statements[position], () => from(position))
    return evaluate(frame, value, into)
  })
}

function lowerConditional(frame: Frame, expression: ExpressionOf<'conditional'>, into: Address | undefined): Datum {
  const { type, condition, ifTrue, ifFalse } = expression
  const result = into ?? (type.kind === 'void' ? undefined : frame.register(registerTypeOf(frame.lowering, type)))
  const [before, after] = [frame.block, frame.newBlock()]
  const blocks = [frame.newBlock(), frame.newBlock()]
  branchOn(frame, condition, blocks[0], blocks[1])
  for (const [index, side] of [ifTrue, ifFalse].entries()) {
    frame.enter(blocks[index])
    skippable(frame, before, () => (result ? evaluateInto(frame, side, result) : evaluate(frame, side)))
    frame.jump(after)
  }
  frame.enter(after)
  return result ?? int(0)
}

function lowerCopy(frame: Frame, { operand, type, span }: ExpressionOf<'copy'>, into: Address | undefined): Datum {
  const copy = into ?? scratch(frame, type)
  within(frame, 'call', () => {
    const original = borrow(frame, operand, NO_EFFECTS)
    frame.at(span)
    copyValue(frame, type, copy, original)
    deepen(frame, type, copy)
  })
  return into ?? frame.load(copy)
}
