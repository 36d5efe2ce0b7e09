/** Operators that a class declares as members, or a file at its top level. */
import type { Span } from '../../../source/source.js'
import { argumentOf } from '../calls/arguments.js'
import { callMethod, callProcedures } from '../calls/call.js'
import { anyFits } from '../calls/overloads.js'
import { methodsNamed } from '../declarations/members.js'
import type { Expression } from '../model/program.js'
import type { Type } from '../model/types.js'
import { classOf } from '../model/variants.js'
import { lookUp } from '../scope.js'
import type { Callable, Context } from '../state.js'
import { settle } from './conversions.js'
import { naturalType } from './ranking.js'
import type { Value } from './value.js'

export const canHaveOperators = (type: Type | undefined): boolean => type?.kind === 'class' || type?.kind === 'enum'

/**
 * The top-level operators that may serve, as groups of which the first that fits is used: those in scope, and then
 * those beside an operand's type. A pattern, the library's included, cannot import its users' files, so it sees all.
 */
function* topLevelOperators(
  context: Context,
  name: string,
  types: (Type | undefined)[],
  span: Span,
): Iterable<Callable[]> {
  const found = lookUp(context, { ...span, text: name }, 'procedures')
  if (found?.kind === 'procedures') yield found.callables
  const declaring = context.checker.units.flatMap(({ scope, parsed }) => {
    const symbol = scope.symbols.get(name)
    const isBeside = types.some((type) => type && 'span' in type && type.span.file === parsed.file)
    return symbol?.kind === 'procedures' ? [{ callables: symbol.callables, isBeside }] : []
  })
  for (const { callables, isBeside } of declaring)
    if (isBeside) yield callables.filter(({ visibility }) => visibility === 'public' || context.instantiation)
  if (context.instantiation) for (const { callables, isBeside } of declaring.reverse()) if (!isBeside) yield callables
}

/** Calls the operator that is declared for these operands, if there is one. */
export function declaredOperator(
  context: Context,
  symbol: string,
  operands: Value[],
  span: Span,
): Expression | undefined {
  const types = operands.map((operand) => naturalType(context, operand))
  if (!types.some(canHaveOperators)) return undefined
  const name = `operator${symbol}`
  const request = { span, name, arguments: operands.map(argumentOf) }
  const owner = classOf(types[0])
  const methods = owner ? methodsNamed(context.checker, owner, name) : []
  const isIndex = symbol === '[]'
  for (const callables of isIndex && methods.length > 0 ? [] : topLevelOperators(context, name, types, span))
    if (anyFits(context, callables, request)) return callProcedures(context, callables, request)
  if (methods.length === 0) return undefined
  const call = callMethod(context, settle(context, operands[0]), methods, {
    ...request,
    arguments: request.arguments.slice(1),
  })
  return call.kind === 'call' && !isIndex ? { ...call, isOperator: true } : call
}
