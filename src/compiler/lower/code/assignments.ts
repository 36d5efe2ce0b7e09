/** `:=` and `+=`: the targets' indices, then the values, and only then are the places found. */
import { isPlace } from '../../check/model/build.js'
import type { Expression, ExpressionOf, StatementOf } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import type { Address } from '../../ir/module.js'
import { both, effectsFrom, effectsOf, needsPin, NO_EFFECTS, type Effects } from '../analysis/effects.js'
import { isImmutable } from '../analysis/survey.js'
import { isAggregate, isManaged } from '../analysis/traits.js'
import { int, isAddress, type Builder, type Datum } from '../builder.js'
import { hiddenFieldAt } from '../memory/layouts.js'
import { endValue } from '../memory/values.js'
import { operandOf } from './arguments.js'
import { callDirectly } from './calls.js'
import { dismiss, endLater, scratch, within, type Cleanup } from './cleanups.js'
import { borrow, evaluate } from './expressions.js'
import type { Frame } from './frame.js'
import { asWhole, prepare, resolve, resolveForChanging, WRITE, type Plan } from './places.js'
import { lowerInline } from './statements.js'
import { bindBorrowed, canBorrow } from './variables.js'
import { appendPieces } from './appending.js'

/** The old value ends once the new one is in place, because its `release` may look there. */
export function replaceValue(
  frame: Frame,
  type: Type,
  location: Datum,
  value: Datum,
  end: (builder: Builder, type: Type, old: Datum) => void,
) {
  if (!isManaged(type)) return frame.transfer(location, value)
  within(frame, 'call', () => {
    const old = isAggregate(type)
      ? scratch(frame, type, 'call')
      : isAddress(location)
        ? frame.load(location)
        : frame.copyOf(location)
    if (isAggregate(type)) frame.transfer(old, location)
    frame.transfer(location, value)
    end(frame, type, old)
  })
}

/** A value that waits to be stored. */
interface Waiting {
  value: Datum
  cleanup?: Cleanup
}

function store(frame: Frame, target: Expression, found: Datum, { value, cleanup }: Waiting): void {
  const { type } = target
  frame.at(target.span)
  const location = asWhole(frame, target, found)
  dismiss(frame, [cleanup])
  const flag = type.kind === 'class' ? hiddenFieldAt(frame, location as Address, type, 'madeByNew') : undefined
  // `madeByNew` tells where the object lives, which an assignment does not change, so the new value takes over the
  // flag.
  if (flag) frame.transfer(hiddenFieldAt(frame, value as Address, type, 'madeByNew')!, flag)
  replaceValue(frame, type, location, value, flag ? endAsValue : endValue)
}

function endAsValue(builder: Builder, type: Type, old: Datum): void {
  builder.store(hiddenFieldAt(builder, old as Address, type, 'madeByNew')!, int(0))
  endValue(builder, type, old)
}

function storeByKey(frame: Frame, { source, inner, operand }: Plan, value: Datum, during: Effects): void {
  const { store: set, object, span } = source as ExpressionOf<'keyed'>
  within(frame, 'call', () => {
    const map = resolveForChanging(frame, inner!, {
      mode: needsPin(frame, source, object, []) ? 'lend' : 'write',
      during,
    })
    frame.at(span)
    callDirectly(
      frame,
      set!,
      [map, operand!, value].map((datum) => operandOf(frame, datum)),
    )
  })
}

function hold(frame: Frame, expression: Expression): Waiting {
  const value = evaluate(frame, expression)
  return { value, cleanup: endLater(frame, 'scope', expression.type, value) }
}

export function lowerAssign(frame: Frame, statement: StatementOf<'assign'>): void {
  const { targets, prelude, values } = statement
  const isSingle = targets.length === 1
  const keyed = targets.filter(({ kind }) => kind === 'keyed')
  const from = effectsFrom(frame, [
    ...targets,
    ...prelude,
    ...values,
    ...keyed.map((only) => ({ only })),
    isSingle ? undefined : { only: statement },
  ])
  const plans = targets.map((target, index) =>
    prepare(frame, target, target.kind === 'variable' ? NO_EFFECTS : from(index + 1)),
  )
  for (const each of prelude) lowerInline(frame, each)
  const waiting = values.map((value, index): Waiting => {
    const { type } = value
    const isCopiedByBits = !isManaged(type) && canBorrow(frame, type)
    if (!isCopiedByBits && targets[index].kind !== 'keyed') return hold(frame, value)
    const isLast = isSingle && keyed.length === 0
    return { value: borrow(frame, value, isLast ? NO_EFFECTS : from(targets.length + prelude.length + index + 1)) }
  })
  for (const [index, target] of targets.entries()) {
    if (target.kind === 'keyed')
      storeByKey(frame, plans[index], waiting[index].value, effectsOf(frame, { only: target }))
    else store(frame, target, resolve(frame, plans[index], WRITE), waiting[index])
  }
}

export function lowerUpdate(frame: Frame, statement: StatementOf<'update'>): void {
  const { target, operand, current, result } = statement
  const { type } = target
  if (result.type.kind === 'void' && appendPieces(frame, statement)) return
  const computing = effectsOf(frame, result)
  const plan = prepare(
    frame,
    target,
    target.kind === 'variable' ? NO_EFFECTS : both(effectsOf(frame, operand), computing),
  )
  if (operand.kind === 'declare') {
    const { variable, value } = operand
    // An operator that changes its operand gets the place or the fresh value itself, and a copy only of a `const`.
    if (variable.isReference || (!isPlace(value) && !isImmutable(frame.analysis, variable)))
      lowerInline(frame, operand, () => computing)
    else bindBorrowed(frame, variable, borrow(frame, value, computing), 'statement')
  }
  // Where no code can move the place in between, it is found once.
  const isAppend = result.type.kind === 'void'
  if (isAppend || (computing === NO_EFFECTS && !isManaged(type))) {
    const location = resolve(frame, plan, WRITE)
    frame.variables.set(current, { kind: 'direct', location })
    const value = evaluate(frame, result)
    return isAppend ? undefined : store(frame, target, location, { value })
  }
  frame.variables.set(current, { kind: 'plan', plan })
  const waiting = hold(frame, result)
  store(frame, target, resolve(frame, plan, WRITE), waiting)
}
