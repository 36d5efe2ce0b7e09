/**
 * Generators. A procedure that yields only makes a closure of its body, and hands its parameters over to that. Each call
 * of the closure gives the next value as an optional, and lowering makes it go on from the last `yield`.
 */
import type { Span } from '../../../source/source.js'
import type { Block, Expression as Node, StatementOf as NodeOf } from '../../syntax/tree.js'
import { optionalOf, withOptionalValue } from '../data/optionals.js'
import { consume } from '../expressions/conversions.js'
import { evaluateExpression } from '../expressions/expression.js'
import { commonType, naturalType } from '../expressions/ranking.js'
import type { Value } from '../expressions/value.js'
import { moveOutOf } from '../finishing/moves.js'
import { blank, block, newProcedure, newVariable, read } from '../model/build.js'
import type { ClassType } from '../model/classes.js'
import type { Expression, Statement, StatementOf } from '../model/program.js'
import { ERROR, identity, isGenerator, VOID, type ProcType, type Type } from '../model/types.js'
import { childrenOf, type Node as Checked } from '../model/walk.js'
import { advice, error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { checkForeach } from '../statements/foreach.js'
import { checkStatements } from '../statements/statement.js'
import { defineVariable, insideProcedure } from './bodies.js'
import { hasRelease } from './measure.js'

export function generatorOf(context: Context, yields: Type): Type {
  if (yields === ERROR) return ERROR
  const named = identity(`Generator<${yields.key}>`, `Generator<${yields.name}>`)
  return { kind: 'proc', ...named, yields, result: optionalOf(context, yields), parameters: [] }
}

/** The next value of a generator, or `null`. */
export const resume = (generator: Expression, span: Span): Expression => ({
  kind: 'callValue',
  type: (generator.type as ProcType).result,
  callee: generator,
  arguments: { steps: [], defaulted: [] },
  span,
})

/** The `yield`s and `return`s of a body. They get their values once the type of those is known. */
export interface Yielding {
  type?: Type
  waiting: { statement: StatementOf<'yield' | 'return'>; value?: Value; context: Context }[]
}

function complete({ statement, value, context }: Yielding['waiting'][number], type: Type): void {
  const { span } = statement
  const optional = optionalOf(context, type)
  const given = value && consume(context, value, type, 'what is yielded')
  statement.value =
    given && optional !== ERROR ? withOptionalValue(context, optional as ClassType, given) : blank(optional, span)
}

/** With no value, it is the `return` that ends the generator. */
export function pauseOrEnd(context: Context, value: Value | undefined, span: Span): Statement {
  const { yielding } = context
  const statement = { kind: value ? 'yield' : 'return', value: invalid(span), span } as StatementOf<'yield' | 'return'>
  if (yielding!.type) complete({ statement, value, context }, yielding!.type)
  else yielding!.waiting.push({ statement, value, context })
  return statement
}

export function checkYield(context: Context, node: NodeOf<'yield'>): Statement | Statement[] {
  if (!context.yielding) {
    evaluateExpression(context, node.value)
    const message = "'yield' can only be used in a procedure whose result is 'Generator<T>'"
    if (context.procedure.result !== ERROR) error(context, node, message)
    return []
  }
  if (!node.all) return pauseOrEnd(context, evaluateExpression(context, node.value), node)
  // `yield ...values` is `foreach value : values { yield value }`, with a name that no program can write.
  const at = { file: node.file, start: node.start, end: node.start }
  const name = { ...at, text: 'the yielded value' }
  const value: Node = { ...at, kind: 'name', name }
  const body: Block = { ...at, kind: 'block', statements: [{ ...node, value, all: false }] }
  const variables = [{ ...at, name, isReference: false, isConst: false }]
  return checkForeach(context, { ...node, kind: 'foreach', variables, collection: node.value, body })
}

/**
 * A reference pins what it points into, and others run between two values:
 *
 *     foreach var& item : items { yield item }    // the caller could not append to `items` until the generator ended
 *
 * Gives whether the node has a `yield`.
 */
function refuseReferences(context: Context, node: Checked | undefined): boolean {
  if (!node || 'type' in node) return false
  let yields = node.kind === 'yield'
  for (const child of childrenOf(node).toReversed()) {
    const variable = yields && node.kind === 'block' && child?.kind === 'declare' ? child.variable : undefined
    // A subject that a method gives is held by its indices instead, once it is not `const`: see `held-parts.ts`.
    if (variable && context.checker.heldParts.has(variable)) variable.isConst = false
    // The hidden reference to the collection of a `foreach var&` comes with the loop's own.
    const isRepeated = variable?.role === 'hidden' && !variable.isConst
    if (variable?.isReference && !variable.isSnapshot && !isRepeated) {
      const name =
        variable.role === 'hidden' ? "this 'foreach' uses a reference, which" : `the reference '${variable.name}'`
      const help = advice("take a copy or an index, or end the reference's block before the 'yield'")
      error(context, variable.span, `${name} cannot live across a 'yield'`, help)
    }
    yields = refuseReferences(context, child) || yields
  }
  return yields
}

/** The body of a procedure that yields. One whose result is still unknown, a lambda, gets it from the values. */
export function checkGenerator(outer: Context, syntax: Block): Statement {
  const { checker, procedure: maker, instantiation } = outer
  const known = isGenerator(maker.result) ? maker.result.yields : undefined
  const procedure = newProcedure(maker.name, maker.span, outer.scope, {
    role: 'lambda',
    enclosing: maker,
    instantiation,
  })
  const yielding: Yielding = { type: known, waiting: [] }
  const context = { ...insideProcedure(checker, procedure), yielding }
  const parameters = maker.parameters.filter(({ variable }) => variable.name !== '')
  const kept = parameters.map(({ variable: { name, span, type, isConst, isReference, documentation } }) => {
    const help = advice("take it by value, or as a 'T@'")
    if (isReference)
      error(outer, span, `the parameter '${name}' cannot be a reference: a generator outlives its call`, help)
    return newVariable(procedure, name, span, type, { role: 'parameter', isConst, documentation })
  })
  procedure.generator = { kept }
  // How a forwarded argument is passed is known only once its final target has been checked.
  checker.finalChecks.push(() => {
    for (const { variable, span } of maker.parameters) {
      if (variable.name !== '' || !variable.isReference || !variable.captured) continue
      const message = `this argument cannot be forwarded by reference: the generator '${maker.name}' outlives its call`
      error(outer, span, message, advice("pass it by value, or as a 'T@'"))
    }
  })
  for (const variable of kept) defineVariable(context, variable)
  const statements = checkStatements(context, syntax)
  const end = { ...syntax, start: syntax.end - 1 }
  procedure.body = block([...statements, pauseOrEnd(context, undefined, end)], syntax)
  checker.procedures.push(procedure)
  refuseReferences(context, procedure.body)

  if (!known) {
    const values = yielding.waiting.flatMap(({ value }) => value ?? [])
    let type = commonType(context, values) ?? naturalType(context, values[0])
    if (!type || type === VOID)
      type = error(outer, maker.span, 'cannot tell the type of what this lambda yields', advice('give it a type')).type
    for (const each of yielding.waiting) complete(each, type)
    maker.result = generatorOf(outer, type)
  }
  if (!isGenerator(maker.result)) return block([], syntax)
  procedure.result = maker.result.result
  const values = parameters.map(({ variable }) =>
    hasRelease(checker, variable.type) ? moveOutOf(outer, variable, variable.span) : read(variable),
  )
  return {
    kind: 'return',
    value: { kind: 'closure', type: maker.result, procedure, values, span: maker.span },
    span: syntax,
  }
}
