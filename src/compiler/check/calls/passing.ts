/** Converting bound arguments to what their parameters take, in the order they are written. */
import type { Span } from '../../../source/source.js'
import { hasRelease } from '../declarations/measure.js'
import { recordName } from '../editor/index.js'
import { startCollection } from '../expressions/collections.js'
import { chosenObject, consume, convert, settleValue } from '../expressions/conversions.js'
import { mismatch } from '../expressions/mismatch.js'
import { noteChange } from '../expressions/places.js'
import { naturalType } from '../expressions/ranking.js'
import { textOfValue } from '../expressions/text.js'
import { isTyped, type Value } from '../expressions/value.js'
import { moveOutOf } from '../finishing/moves.js'
import { blank, declare, evaluate, hiddenVariable, moved, read, textConstant } from '../model/build.js'
import { derivesFrom } from '../model/classes.js'
import type { ArgumentStep, Expression, Parameter, Procedure, Statement, Variable } from '../model/program.js'
import { ERROR, same } from '../model/types.js'
import { advice, error, invalid, replacement, warning } from '../report.js'
import type { Context } from '../state.js'
import { forEachEntry, forEachIndex } from '../statements/foreach.js'
import type { WrittenArgument } from './arguments.js'
import { callLibrary, callMethodNamed } from './call.js'
import { carryByReference, carryForText, fixOpenValue, passToCarrier } from './carriers.js'

/** The first parameter of a library's method, which is what stands before the dot. */
const isSelf = ({ label, span }: Parameter): boolean => label === 'self' && span.file.library

/** `carrier` is the parameter that brought the value through `...`, and is passed the way this one is. */
export function passToParameter(
  context: Context,
  value: Value,
  parameter: Parameter,
  subject: string,
  carrier?: Parameter,
): Expression {
  const { argumentType: type, isReference, isConst } = parameter
  if (parameter.takesText) return textOfValue(context, value)
  if (type === ERROR || value.type === ERROR) return invalid(value.span)
  if (!isReference) {
    if (parameter.borrows) return convert(context, value, type, subject)
    if (!carrier || carrier.isReference || !hasRelease(context.checker, type))
      return consume(context, value, type, subject)
    if (isTyped(value) && !same(value.type, type))
      return convert(context, moveOutOf(context, carrier.variable, value.span), type, subject)
    const carried = convert(context, value, type, subject)
    carrier.isMovedOn = true
    return carried.type === ERROR ? carried : moveOutOf(context, carrier.variable, value.span)
  }
  if (isConst) value = chosenObject(value)
  const given = naturalType(context, value)
  const isSameObject = given !== undefined && derivesFrom(given, type)
  if (value.kind === 'open' && isSameObject) value = fixOpenValue(value, given)
  if (carrier && isSameObject) carryByReference(carrier, isConst)
  if (isConst) return isTyped(value) && isSameObject ? value : convert(context, value, type, subject)
  if (!isSameObject) return mismatch(context, value, { ...type, name: `${type.name}&` }, subject)
  const place = settleValue(context, value)
  return noteChange(context, place, isSelf(parameter) ? 'receive' : 'lend', subject) ? place : invalid(value.span)
}

export function passArguments(
  context: Context,
  procedure: Procedure,
  callee: string,
  written: WrittenArgument[],
  slots: number[],
  defaulted: number[],
  span: Span,
): ArgumentStep[] {
  const steps: ArgumentStep[] = []
  const collecting = new Map<number, Variable>()
  const prepare = (statement: Statement): number => steps.push({ kind: 'prepare', statement })
  const pass = (argument: WrittenArgument, slot: number): Expression =>
    passOne(context, procedure, callee, argument, slot)

  for (let index = 0; index < written.length; index++) {
    const [argument, slot] = [written[index], slots[index]]
    const parameter = procedure.parameters[slot]
    if (argument.before) prepare(argument.before)
    if (!parameter) continue
    const last = parameter.rest ? slots.lastIndexOf(slot) : index
    const group = collecting.has(slot) ? [] : written.slice(index, last + 1)
    if (procedure.scope.forwarded && !parameter.syntax) {
      const step: ArgumentStep = { kind: 'argument', slot, value: invalid(argument.span) }
      const complete = (value: Value): void => void (step.value = pass({ ...argument, value }, slot))
      steps.push(step)
      passToCarrier(procedure, { context, argument, carrier: parameter, complete })
    } else if (!parameter.rest) {
      steps.push({ kind: 'argument', slot, value: pass(argument, slot) })
    } else if (parameter.rest === 'positional' && group.length > 0 && group.every(({ spread }) => !spread)) {
      steps.push({
        kind: 'argument',
        slot,
        value: { kind: 'array', type: parameter.type, elements: group.map((each) => pass(each, slot)), span },
      })
      index = last
    } else if (
      group.length === 1 &&
      argument.spread &&
      argument.value.type &&
      same(argument.value.type, parameter.type)
    ) {
      steps.push({ kind: 'argument', slot, value: argument.value })
    } else {
      if (!collecting.has(slot)) {
        const [variable, start] = startCollection(context, parameter.type, span)
        collecting.set(slot, variable)
        prepare(start)
      }
      const collection = read(collecting.get(slot)!)
      if (argument.spread) spreadInto(context, collection, argument, parameter, callee).forEach(prepare)
      else if (argument.label === undefined)
        prepare(evaluate(callLibrary(context, 'append', [collection, pass(argument, slot)], span)))
      else
        prepare(
          evaluate(
            callMethodNamed(
              context,
              collection,
              'set',
              [textConstant(argument.label, span), pass(argument, slot)],
              span,
            ),
          ),
        )
    }
  }
  for (const [slot, variable] of collecting) steps.push({ kind: 'argument', slot, value: moved(variable) })
  for (const [slot, { rest, type }] of procedure.parameters.entries()) {
    if (!rest || slots.includes(slot) || defaulted.includes(slot)) continue
    const start = rest === 'labelled' ? startCollection(context, type, span)[1] : undefined
    steps.push({ kind: 'argument', slot, value: start?.kind === 'declare' ? start.value : blank(type, span) })
  }
  return steps
}

function passOne(
  context: Context,
  procedure: Procedure,
  callee: string,
  argument: WrittenArgument,
  slot: number,
): Expression {
  const parameter = procedure.parameters[slot]
  const { label, labelName, labelType, forwarded, syntax } = argument
  const name = parameter.rest === 'labelled' ? label : parameter.label
  const position = `argument ${name === undefined ? slot + 1 : `'${name}'`} of '${callee}'`
  const subject = parameter.subject ?? (isSelf(parameter) ? `the value that '${callee}' is called on` : position)
  if (forwarded?.carrier) forwarded.carrier.subject ??= subject
  // A parameter that carries a forwarded argument has its label, but is not what the label names.
  if (parameter.variable.name !== '' || !procedure.scope.forwarded) {
    const blamed = forwarded?.origin.context ?? context
    if (labelName && !parameter.rest) {
      recordName(context, labelName, {
        kind: 'label',
        parameter,
        procedure,
        shorthand: syntax?.kind === 'value' && syntax.shorthand,
      })
    }
    if (label !== undefined && parameter.formerly.includes(label)) {
      const text = syntax?.kind === 'value' && syntax.shorthand ? undefined : parameter.label!
      const help = `write '${parameter.label}:'`
      warning(
        blamed,
        labelName ?? argument.span,
        `the label '${label}' of '${callee}' is now '${parameter.label}'`,
        text && labelName ? replacement(help, labelName, text) : advice(help),
      )
    }
    if (
      labelType &&
      labelType !== ERROR &&
      parameter.argumentType !== ERROR &&
      !same(labelType, parameter.argumentType)
    ) {
      return error(
        blamed,
        argument.span,
        `parameter '${label}' of '${callee}' is ${parameter.argumentType.name}, not ${labelType.name}`,
      )
    }
  }
  if (parameter.takesText && forwarded?.carrier && forwarded.holding === 'open')
    carryForText(context, forwarded.carrier)
  return passToParameter(context, argument.value, parameter, subject, forwarded?.carrier)
}

function spreadInto(
  context: Context,
  collection: Expression,
  { value, span, spread }: WrittenArgument,
  parameter: Parameter,
  callee: string,
): Statement[] {
  const subject = `what is spread into '${parameter.label}' of '${callee}'`
  const isFixed = value.type?.kind === 'fixed' && same(value.type.element, parameter.argumentType)
  const source =
    isFixed || (parameter.takesText && spread === 'array')
      ? settleValue(context, value)
      : convert(context, value, parameter.type, subject)
  if (source.type === ERROR) return []
  if (same(source.type, parameter.type) && spread === 'array')
    return [evaluate(callLibrary(context, 'appendAll', [collection, source], span))]
  const items = hiddenVariable(context.procedure, span, source.type)
  const loop =
    spread === 'map'
      ? forEachEntry(context, read(items), {}, (key, entry) =>
          evaluate(callMethodNamed(context, collection, 'set', [key, entry!], span)),
        )
      : forEachIndex(context, read(items), {}, (element) =>
          evaluate(
            callLibrary(
              context,
              'append',
              [collection, parameter.takesText ? textOfValue(context, element) : element],
              span,
            ),
          ),
        )
  return [declare(items, source), loop]
}
