/**
 * An expression is checked once, from the inside out. Some, such as `1`, `{}` and `x => x`, get their type from where
 * they are used, so they stay pending until a conversion or the choice of an overload settles it.
 */
import type { Span } from '../../../source/source.js'
import type { ExpressionOf as NodeOf, Name, PatternArgument } from '../../syntax/tree.js'
import type { WrittenArgument } from '../calls/arguments.js'
import type { CallRequest } from '../calls/call.js'
import type { Expression, Parameter } from '../model/program.js'
import { ERROR } from '../model/types.js'
import type { Callable, ClassTemplate, Context } from '../state.js'
import type { BoundObject } from './bound-methods.js'
import type { NumberLiteral } from './literals.js'

export type Pending = { span: Span; type?: undefined } & (
  | { kind: 'number'; literal: NumberLiteral }
  | { kind: 'arrayLiteral'; elements: Value[] }
  | { kind: 'mapLiteral'; entries: { key: Value; value: Value }[] }
  | { kind: 'resultsLiteral'; arguments: WrittenArgument[] }
  | { kind: 'choice'; condition: Expression; ifTrue: Value; ifFalse: Value }
  /** One of several values, which `assemble` chooses among once each has been converted. */
  | { kind: 'cases'; what: string; values: Value[]; assemble: (values: Expression[]) => Expression }
  /** A member of an enum that is a pattern, as in `Result.Ok(1)`. It has a `request` if it is called. */
  | {
      kind: 'enumMember'
      template: ClassTemplate
      name: Name
      callable: Callable
      context: Context
      request?: CallRequest
    }
  /** `checked` is set once its body has been. */
  | { kind: 'lambda'; node: NodeOf<'lambda'>; context: Context; checked?: Expression }
  /** Methods are `bound` to an object. */
  | {
      kind: 'procedureName'
      name: Name
      callables: Callable[]
      patternArguments?: PatternArgument[]
      bound?: BoundObject
    }
  /** A forwarded argument whose parameter takes the type that its first use asks for. */
  | { kind: 'open'; original: Value; parameter: Parameter }
)

export type Value = Expression | Pending
export type PendingOf<Kind extends Pending['kind']> = Pending & { kind: Kind }

export const isTyped = (value: Value): value is Expression => value.type !== undefined

export const isThis = (value: Value): boolean => value.kind === 'variable' && value.variable.role === 'this'

/** Whether what it becomes depends on the type that is expected of it. */
export const adapts = (value: Value): boolean => !isTyped(value) || value.kind === 'new' || isThis(value)

export const isChoice = ({ kind }: Value): boolean => kind === 'choice' || kind === 'cases'

/** The values that a pending one is made of. */
export function partsOf(value: Value): Value[] {
  switch (value.kind) {
    case 'arrayLiteral':
      return value.elements
    case 'mapLiteral':
      return value.entries.flatMap(({ key, value }) => [key, value])
    case 'resultsLiteral':
      return value.arguments.map(({ value }) => value)
    case 'choice':
      return [value.ifTrue, value.ifFalse]
    case 'cases':
      return value.values
    case 'enumMember':
      return value.request?.arguments.map(({ value }) => value) ?? []
    default:
      return []
  }
}

export const isInError = (value: Value): boolean => value.type === ERROR || partsOf(value).some(isInError)
