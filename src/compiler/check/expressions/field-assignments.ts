/** Arguments that set the fields of an object that exists already: `with`, and the delegation of an `init`. */
import type { ExpressionOf as NodeOf, ProcedureDeclaration } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { evaluateArguments } from '../calls/arguments.js'
import { resolveCall } from '../calls/call.js'
import { helpIfOptional } from '../data/optionals.js'
import { allFields, isAccessible } from '../declarations/members.js'
import { declare, evaluate, fieldOf, hiddenVariable, moved, read, sequence } from '../model/build.js'
import type { BoundArguments, Expression, Procedure, Statement } from '../model/program.js'
import { ERROR, VOID } from '../model/types.js'
import { hasVariants } from '../model/variants.js'
import { advice, error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { callableOfFields, initsOf } from './construction.js'
import { consume } from './conversions.js'
import { checkValue } from './expression.js'
import { dereferenceAll } from './pointers.js'

/** Turns arguments that are bound to fields into one assignment, so that all are evaluated before any field changes. */
function assignFields(
  { procedure }: Context,
  object: Expression,
  init: Procedure,
  { steps }: BoundArguments,
): Statement[] {
  const [targets, values, prelude]: [Expression[], Expression[], Statement[]] = [[], [], []]
  // A spread object must last for all its fields, so it goes in the prelude, and the values go there in their turn.
  const hasSpread = steps.some(({ kind }) => kind === 'prepare')
  for (const step of steps) {
    if (step.kind === 'prepare') prelude.push(step.statement)
    else {
      const { value, slot } = step
      const variable = hiddenVariable(procedure, value.span, value.type)
      targets.push(fieldOf(object, init.parameters[slot].field!, value.span))
      if (hasSpread) prelude.push(declare(variable, value))
      values.push(hasSpread ? moved(variable) : value)
    }
  }
  return targets.length > 0 ? [{ kind: 'assign', targets, prelude, values, span: targets[0].span }] : []
}

export function checkWith(context: Context, node: NodeOf<'with'>): Expression {
  const object = dereferenceAll(checkValue(context, node.object))
  const { type } = object
  if (type.kind !== 'class' || hasVariants(type))
    return type === ERROR
      ? object
      : error(context, node, `'with' changes the fields of an object, and ${type.name} has none`, helpIfOptional(type))
  const fields = allFields(context.checker, type).filter(({ owner, visibility }) =>
    isAccessible(context, node, owner, visibility),
  )
  spend(context, node, fields.length * COSTS.node)
  const candidates = [callableOfFields(type, `${type.name} with `, fields, () => true, 'named')]
  const request = { span: node, name: `${type.name} with`, syntax: node.arguments, arguments: [] }
  const written = evaluateArguments(context, node.arguments, candidates, request)
  const call = written && resolveCall(context, candidates, { ...request, arguments: written })
  if (!call) return invalid(node)
  // The library works out private fields from its `const` ones, so `date with (hour: 0)` would keep the old instant.
  const fixed = fields.find(
    ({ isConst, owner }, slot) => isConst && owner.span.file.library && !call.arguments.defaulted.includes(slot),
  )
  if (fixed) {
    const { name, owner } = fixed
    return error(context, node, `'with' cannot change '${name}' of ${owner.name}`, advice(`make a new ${owner.name}`))
  }
  const variable = hiddenVariable(context.procedure, node, type)
  const start = declare(variable, consume(context, object, type, 'the object'))
  return sequence(
    [start, ...assignFields(context, read(variable), call.procedure, call.arguments)],
    moved(variable),
    node,
  )
}

/** What an `init` does before its body: `: this(…)`, `: base(…)`, or the base's `init()` unasked. */
export function checkDelegation(context: Context, declaration: ProcedureDeclaration): Statement[] {
  const { checker, procedure } = context
  const { delegation, name: span } = declaration
  const owner = procedure.owner!
  const target = delegation?.to === 'this' ? owner : owner.base
  if (!target) {
    if (delegation && !owner.damaged) error(context, delegation, `'${owner.name}' has no base class`)
    return []
  }
  const inits = initsOf(checker, target)
  if (!delegation && !inits[0].declaration) return []
  const request = {
    span: delegation ?? span,
    name: target.name,
    syntax: delegation?.arguments,
    arguments: [],
    unwritten: !delegation,
  }
  const written = evaluateArguments(context, delegation?.arguments ?? [], inits, request)
  const call = written && resolveCall(context, inits, { ...request, arguments: written })
  if (!call) return []
  const receiver = read(procedure.receiver!)
  if (call.procedure.role === 'fields') return assignFields(context, receiver, call.procedure, call.arguments)
  procedure.delegatesTo = call.procedure
  let next: Procedure | undefined = call.procedure
  while (next && next !== procedure) next = next.delegatesTo
  if (next) {
    procedure.delegatesTo = undefined
    error(context, request.span, `this 'init' of '${owner.name}' delegates to itself`)
  }
  return [
    evaluate({
      kind: 'call',
      type: VOID,
      callee: call.procedure,
      receiver,
      direct: true,
      arguments: call.arguments,
      span: request.span,
    }),
  ]
}
