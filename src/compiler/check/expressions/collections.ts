/** Array, set and map literals, and indexing. */
import type { Span } from '../../../source/source.js'
import { spendOnNestedConstants } from '../budget.js'
import { callLibrary, callMethodNamed } from '../calls/call.js'
import { helpIfOptional } from '../data/optionals.js'
import { requireProcedure } from '../declarations/bodies.js'
import { allFields, methodsNamed } from '../declarations/members.js'
import { plainInstance } from '../declarations/signatures.js'
import { checkInferredArray } from '../declarations/types.js'
import { blank, constant, declare, evaluate, hiddenVariable, moved, read, sequence } from '../model/build.js'
import { collectionOf, libraryPatternOf, patternTypesOf, type ClassType, type Field } from '../model/classes.js'
import type { Expression, Procedure, Statement, Variable } from '../model/program.js'
import { ERROR, INT, isSequence, UBYTE, type Type } from '../model/types.js'
import { error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { initialValueOf } from './construction.js'
import { consume, convert } from './conversions.js'
import { declaredOperator } from './declared-operators.js'
import type { PendingOf, Value } from './value.js'

export function convertCollectionLiteral(
  context: Context,
  literal: PendingOf<'arrayLiteral' | 'mapLiteral'>,
  type: Type,
  subject: string,
): Expression | undefined {
  const { span } = literal
  const collection = libraryPatternOf(type)
  if (literal.kind === 'arrayLiteral' && isSequence(type)) {
    if (literal.elements.length === 0) return initialValueOf(context, type, span)
    if (type.kind === 'fixed' && literal.elements.length !== type.count) {
      return error(
        context,
        span,
        `${subject} must be ${type.name}, with ${type.count} elements, not ${literal.elements.length}`,
      )
    }
    if (type.kind === 'array') checkInferredArray(context, type.element, span)
    const elements = consumeAll(context, literal.elements, type.element, 'an element')
    spendOnNestedConstants(context, elements, span)
    return { kind: 'array', type, elements, span }
  }
  if (type.kind !== 'class' || (collection !== 'Map' && collection !== 'Set')) return undefined
  if (literal.kind === 'arrayLiteral' && literal.elements.length === 0) return initialValueOf(context, type, span)
  if ((literal.kind === 'mapLiteral') !== (collection === 'Map')) return undefined
  const [keyType, valueType] = patternTypesOf(type)
  const keys = consumeAll(
    context,
    literal.kind === 'mapLiteral' ? literal.entries.map(({ key }) => key) : literal.elements,
    keyType,
    collection === 'Map' ? 'a key' : 'an element',
  )
  const values =
    literal.kind === 'mapLiteral'
      ? consumeAll(
          context,
          literal.entries.map(({ value }) => value),
          valueType,
          'a value',
        )
      : undefined
  const [variable, start] = startCollection(context, type, span)
  const additions = keys.map((key, index) =>
    evaluate(
      callMethodNamed(context, read(variable), values ? 'set' : 'add', values ? [key, values[index]] : [key], key.span),
    ),
  )
  return sequence([start, ...additions], moved(variable), span)
}

/** Elements that are all wrong in the same way are one mistake: the collection's type. */
export function consumeAll(context: Context, values: Value[], type: Type, subject: string): Expression[] {
  let failed = false
  return values.map((value) => {
    const result = failed ? invalid(value.span) : consume(context, value, type, subject)
    failed ||= result.type === ERROR && value.type !== ERROR
    return result
  })
}

/** An empty array, string, map or set in a hidden variable, to be filled and then moved out. */
export function startCollection(context: Context, type: Type, span: Span): [Variable, Statement] {
  const variable = hiddenVariable(context.procedure, span, type)
  return [variable, declare(variable, type.kind === 'class' ? initialValueOf(context, type, span) : blank(type, span))]
}

export function libraryField(context: Context, type: ClassType, name: string): Field {
  return allFields(context.checker, type).find((field) => field.name === name)!
}

export function libraryMethod({ checker }: Context, type: ClassType, name: string): Procedure {
  const method = plainInstance(checker, methodsNamed(checker, type, name)[0])
  requireProcedure(checker, method)
  return method
}

export function sizeOf(context: Context, object: Expression, span: Span): Expression {
  if (object.type.kind !== 'fixed') return callLibrary(context, 'lengthOf', [object], span)
  return sequence(
    object.kind === 'variable' ? [] : [evaluate(object)],
    constant(INT, BigInt(object.type.count), span),
    span,
  )
}

export function indexInto(context: Context, object: Expression, index: Value, span: Span): Expression {
  const { type } = object
  if (type === ERROR) return invalid(span)
  if (isSequence(type) || type.kind === 'string') {
    return {
      kind: 'index',
      type: isSequence(type) ? type.element : UBYTE,
      object,
      index: convert(context, index, INT, 'an index'),
      span,
    }
  }
  const map = collectionOf(type)
  const declared = type === map ? undefined : declaredOperator(context, '[]', [object, index], span)
  if (declared) return declared
  if (map && libraryPatternOf(map) === 'Map') {
    const [keyType, valueType] = patternTypesOf(map)
    const key = consume(context, index, keyType, 'the key')
    return {
      kind: 'keyed',
      type: valueType,
      object,
      key,
      values: libraryField(context, map, 'entryValues'),
      find: libraryMethod(context, map, 'slotOf'),
      span,
    }
  }
  return error(context, span, `${type.name} cannot be indexed`, helpIfOptional(type))
}
