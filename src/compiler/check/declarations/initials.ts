/** Parameters' defaults and fields' initial values. Each becomes a small procedure, checked in its declaration's scope. */
import type { Expression as Node } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { passToParameter } from '../calls/passing.js'
import { initialValueOf } from '../expressions/construction.js'
import { consume, settleValue } from '../expressions/conversions.js'
import { evaluateExpression } from '../expressions/expression.js'
import { isTyped } from '../expressions/value.js'
import {
  addParameter,
  addReceiver,
  defaultSourceOf,
  isConstant,
  newProcedure,
  passesPart,
  read,
} from '../model/build.js'
import type { Field, Initial } from '../model/classes.js'
import type { Expression, Parameter, Procedure } from '../model/program.js'
import { error } from '../report.js'
import type { Checker, Context } from '../state.js'
import { defineParameters, insideProcedure } from './bodies.js'

function schedule(checker: Checker, procedure: Procedure, compute: (context: Context) => Expression): Initial {
  const initial: Initial = {
    procedure,
    check() {
      initial.check = undefined
      const context = insideProcedure(checker, procedure)
      spend(context, procedure.span, COSTS.member)
      initial.isBeingChecked = true
      const value = compute(context)
      initial.isBeingChecked = false
      procedure.body = { kind: 'return', value, span: value.span }
      if (isConstant(value)) initial.constant = value
      checker.procedures.push(procedure)
    },
  }
  checker.tasks.push(() => initial.check?.())
  return initial
}

const isLiteral = (node: Node): boolean =>
  ['integer', 'float', 'char', 'bool', 'null'].includes(node.kind) ||
  (node.kind === 'string' && node.parts.every((part) => typeof part === 'string'))

function takeEarlierParameters(checker: Checker, procedure: Procedure, earlier: Parameter[]): void {
  spend(insideProcedure(checker, procedure), procedure.span, earlier.length * COSTS.parameter)
  for (const { variable, type, isReference, isConst, label, syntax } of earlier) {
    const form = { type, isReference, isConst: isConst || !isReference, label }
    addParameter(procedure, variable.name, variable.span, form, { borrows: true, syntax })
  }
}

/** Sees to it that the default which calls of `method` get for `slot` is checked. */
export function requireDefault(checker: Checker, method: Procedure, slot: number, now = false): void {
  const parameter = method.parameters[slot]
  const written = parameter.syntax?.default
  if (!written) {
    const source = defaultSourceOf(method, slot)
    return source && requireDefault(checker, source, slot, now)
  }
  if (!parameter.default) {
    const { owner, instantiation } = method
    const procedure = newProcedure(method.name, written, method.scope.parent!, {
      role: 'initial',
      result: parameter.type,
      owner,
      instantiation,
    })
    if (method.receiver) {
      addReceiver(procedure, method.receiver.type)
      checker.possibleWrites.push({
        context: insideProcedure(checker, method),
        place: read(method.receiver),
        method: procedure,
      })
    }
    // A constant is put in at the call, so unless an override may replace it, its procedure never runs.
    const mayBeConstant = !method.receiver && !parameter.isReference && isLiteral(written)
    const takeEarlier = (): void => takeEarlierParameters(checker, procedure, method.parameters.slice(0, slot))
    if (!mayBeConstant) takeEarlier()
    parameter.default = schedule(checker, procedure, (context) => {
      defineParameters(context, procedure.parameters)
      const value = evaluateExpression(context, written)
      // Without `this`, a default of `init` can be evaluated before there is an object.
      if (method.role === 'init') {
        checker.finalChecks.push(() => {
          if (!procedure.receiver?.used) procedure.receiver = undefined
        })
      }
      const subject = `the default of '${parameter.label}'`
      if (parameter.isReference && !parameter.isConst && isTyped(value) && passesPart(value))
        return error(context, written, `${subject} is a changeable reference, so its place cannot come from a method`)
      if (!parameter.isReference) {
        const consumed = consume(context, value, parameter.type, subject)
        if (mayBeConstant && !isConstant(consumed)) takeEarlier()
        return consumed
      }
      const place = passToParameter(context, value, parameter, subject)
      if (parameter.isConst) return place
      const captures = [procedure.receiver, ...procedure.parameters.map(({ variable }) => variable)].some(
        (variable) => variable?.captured,
      )
      return captures
        ? error(context, written, `${subject} is a reference, so it cannot hold a lambda that uses parameters`)
        : place
    })
  }
  if (now) parameter.default.check?.()
}

export function requireInitial(checker: Checker, field: Field, now = false): void {
  if (!field.initial) {
    const { owner, name, span, syntax } = field
    const procedure = newProcedure(`${owner.name}.${name}`, span, owner.scope, {
      role: 'initial',
      result: field.type,
      owner,
      instantiation: owner.instantiation,
    })
    addReceiver(procedure, owner)
    field.initial = schedule(checker, procedure, (context) => {
      const written = syntax?.declarator.value
      if (!written) return initialValueOf(context, field.type, span)
      let value = evaluateExpression(context, written)
      if (!syntax.declaration.type) procedure.result = field.type = (value = settleValue(context, value)).type
      return consume(context, value, field.type, `the initial value of '${name}'`)
    })
  }
  if (now) field.initial.check?.()
}
