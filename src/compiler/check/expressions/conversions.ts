/** Implicit conversions: giving a value the type that is expected of it, or its own. */
import type { Span } from '../../../source/source.js'
import { callLibrary } from '../calls/call.js'
import { fixOpenValue } from '../calls/carriers.js'
import { convertMember, inferEnum, isInstanceFor } from '../data/members.js'
import { convertToOptional, goesInside, withOptionalValue } from '../data/optionals.js'
import { hasRelease } from '../declarations/measure.js'
import { ownFields } from '../declarations/members.js'
import { refuseInterface } from '../declarations/supertypes.js'
import { checkedArrayOf, isResults } from '../declarations/types.js'
import { blank, constant, hiddenVariable, isPlace, moved, sequence } from '../model/build.js'
import { type ClassType } from '../model/classes.js'
import type { Expression } from '../model/program.js'
import {
  DOUBLE,
  ERROR,
  highestOf,
  isPointer,
  LONG,
  lowestOf,
  NULL,
  QUAD,
  same,
  ULONG,
  VOID,
  type Type,
} from '../model/types.js'
import { heldTypeOf, isOptional } from '../model/variants.js'
import { advice, error, invalid, type Details } from '../report.js'
import type { Context } from '../state.js'
import { consumeAll, convertCollectionLiteral } from './collections.js'
import { constructResults, resultsOf } from './construction.js'
import { quadOfInteger } from './float-bits.js'
import { converted } from './folding.js'
import { checkLambda, convertProcedureName } from './lambdas.js'
import { literalAs, naturalTypeOfLiteral } from './literals.js'
import { mismatch } from './mismatch.js'
import { describeValue, matchResults, naturalType, rankTypes, rankValue } from './ranking.js'
import { isInError, isThis, isTyped, type Pending, type Value } from './value.js'

/** `subject` says what the value is for, as in "the condition". */
export function convert(context: Context, value: Value, type: Type, subject: string): Expression {
  if (type === ERROR || value.type === ERROR) return invalid(value.span)
  if (goesInside(value, type))
    return withOptionalValue(context, type, consume(context, value, heldTypeOf(type), subject))
  const result = isTyped(value) ? convertTyped(context, value, type) : convertPending(context, value, type, subject)
  return result ?? mismatch(context, value, type, subject)
}

/** Converts a value that is then stored, passed or returned, and so must be one that can be copied or moved. */
export function consume(context: Context, value: Value, type: Type, subject: string): Expression {
  const result = convert(context, value, type, subject)
  if (refuseInterface(context, result.type, result.span) === ERROR) return invalid(result.span)
  if (!isPlace(result) || !hasRelease(context.checker, result.type)) return result
  // An array of such values has been reported where its type was made.
  if (result.kind === 'index' && result.object.type.kind === 'array') return result
  const message = `${result.type.name} has a 'release', so it is duplicated only by 'copy'`
  return error(context, result.span, message, advice("write 'copy' before it, pass it by reference, or hold it by '@'"))
}

/** For a `const` reference, `c ? *a : *b` is the object itself, which may be of a class that cannot be copied. */
export function chosenObject(value: Value): Value {
  if (value.kind !== 'choice') return value
  const { condition, span } = value
  const [first, second] = [chosenObject(value.ifTrue), chosenObject(value.ifFalse)]
  if (first.kind !== 'dereference' || second.kind !== 'dereference' || first.type.kind !== 'class') return value
  if (!same(first.pointer.type, second.pointer.type)) return value
  return { ...first, pointer: conditional(condition, first.pointer, second.pointer, span), span }
}

function convertTyped(context: Context, value: Expression, type: Type): Expression | undefined {
  const { type: from, span } = value
  if (same(from, type)) return value
  if (rankValue(context, value, type) === undefined) return undefined
  if (from === NULL) return blank(type, span)
  if (isOptional(type)) return convertToOptional(context, value, type)
  if (isThis(value) && from.kind === 'class') return { kind: 'ownBox', type, object: value, span }
  if (isPointer(from)) {
    if (from.kind === type.kind) return { kind: 'retype', type, operand: value, span }
    // Nothing else owns a `new` that goes straight to a `T*`, so the program does, by hand.
    return value.kind === 'new' ? { ...value, type } : { kind: 'observe', type, operand: value, span }
  }
  return isResults(from) && isResults(type)
    ? renameResults(context, value, from, type)
    : convertScalar(context, value, type)
}

function renameResults(context: Context, value: Expression, from: ClassType, to: ClassType): Expression {
  const { span } = value
  const parts = ownFields(context.checker, from).map((field) => ({
    field,
    variable: hiddenVariable(context.procedure, span, field.type),
  }))
  const values = matchResults(context, from, to)!.map((index) => moved(parts[index].variable))
  return sequence(
    [{ kind: 'unpack', value: consume(context, value, from, 'the results'), parts, span }],
    resultsOf(context, to, values, span),
    span,
  )
}

/** Between numbers, characters, enums and booleans, with no check. */
export function convertScalar(
  context: Context,
  operand: Expression,
  type: Type,
  span: Span = operand.span,
): Expression {
  if (same(operand.type, type) || operand.type === ERROR) return operand
  if (type === QUAD) return toQuad(context, operand, span)
  if (operand.type === QUAD) return fromQuad(context, operand, type, span)
  return operand.kind === 'constant'
    ? constant(type, converted(operand.value, type), span)
    : { kind: 'convert', type, operand, span }
}

function toQuad(context: Context, operand: Expression, span: Span): Expression {
  if (operand.kind === 'constant' && typeof operand.value === 'bigint')
    return constant(QUAD, quadOfInteger(operand.value), span)
  const [name, through] =
    operand.type.kind === 'float' ? ['Double', DOUBLE] : operand.type === ULONG ? ['Ulong', ULONG] : ['Long', LONG]
  return callLibrary(context, `quadFrom${name}`, [convertScalar(context, operand, through)], span)
}

function fromQuad(context: Context, operand: Expression, type: Type, span: Span): Expression {
  if (type.kind !== 'integer')
    return callLibrary(context, type === DOUBLE ? 'quadToDouble' : 'quadToFloat', [operand], span)
  if (type === ULONG) return callLibrary(context, 'quadToUlong', [operand], span)
  const bounds = [lowestOf(type), highestOf(type)].map((bound) => constant(LONG, bound, span))
  return convertScalar(context, callLibrary(context, 'quadToLongBetween', [operand, ...bounds], span), type)
}

function convertPending(context: Context, value: Pending, type: Type, subject: string): Expression | undefined {
  switch (value.kind) {
    case 'number':
      return literalAs(context, value.literal, type, value.span)
    case 'arrayLiteral':
    case 'mapLiteral':
      return convertCollectionLiteral(context, value, type, subject)
    case 'resultsLiteral':
      return isResults(type) ? constructResults(context, type, value.arguments, value.span) : undefined
    case 'choice': {
      const { condition, span } = value
      const ifTrue = consume(context, value.ifTrue, type, subject)
      if (ifTrue.type === ERROR) return ifTrue
      return conditional(condition, ifTrue, consume(context, value.ifFalse, type, subject), span)
    }
    case 'cases': {
      const values = consumeAll(context, value.values, type, subject)
      return values.some((each) => each.type === ERROR) ? invalid(value.span) : value.assemble(values)
    }
    case 'enumMember':
      return isInstanceFor(value, type) ? convertMember(value, type) : undefined
    case 'lambda': {
      if (type.kind !== 'proc' || value.node.parameters.length !== type.parameters.length) return undefined
      const closure = checkLambda(value, type)
      return rankTypes(context, closure.type, type) === 0 ? closure : mismatch(context, closure, type, subject)
    }
    case 'procedureName':
      return type.kind === 'proc' ? convertProcedureName(context, value, type) : undefined
    case 'open':
      return rankValue(context, value, type) === undefined
        ? undefined
        : convertTyped(context, fixOpenValue(value, type), type)
  }
}

export function conditional(condition: Expression, ifTrue: Expression, ifFalse: Expression, span: Span): Expression {
  if (ifFalse.type === ERROR) return ifFalse
  if (condition.kind === 'constant' && ifTrue.kind === 'constant' && ifFalse.kind === 'constant')
    return condition.value ? ifTrue : ifFalse
  return { kind: 'conditional', type: ifTrue.type, condition, ifTrue, ifFalse, span }
}

/** Gives a value the type it has with no context. That may be `void`, or the type of `null`. */
export function settle(context: Context, value: Value): Expression {
  if (isTyped(value)) return value
  if (isInError(value)) return invalid(value.span)
  if (value.kind === 'lambda') return checkLambda(value)
  if (value.kind === 'procedureName') return convertProcedureName(context, value)
  if (value.kind === 'enumMember') return convert(context, value, inferEnum(value, true) ?? ERROR, 'this value')
  for (const part of value.kind === 'arrayLiteral'
    ? value.elements
    : value.kind === 'choice'
      ? [value.ifTrue]
      : value.kind === 'open'
        ? [value.original]
        : value.kind === 'cases'
          ? value.values.slice(0, 1)
          : []) {
    if (part.kind === 'lambda' && checkLambda(part).type === ERROR) return invalid(value.span)
  }
  let type = naturalType(context, value)
  if (type?.kind === 'array' && value.kind === 'arrayLiteral') {
    type = type.element === VOID ? undefined : checkedArrayOf(context, type.element, value.span)
  }
  return type ? convert(context, value, type, 'this value') : error(context, value.span, ...whyUntyped(context, value))
}

function whyUntyped(context: Context, value: Pending): [string, Details] {
  const declare = advice('declare its type')
  switch (value.kind) {
    case 'number':
      return [
        `this number is too large for ${naturalTypeOfLiteral(value.literal)?.name ?? (value.literal.kind === 'float' ? 'double' : 'any integer type')}`,
        {},
      ]
    case 'choice':
      return [
        `the two sides of '?:' have no type in common: ${describeValue(context, value.ifTrue)} and ${describeValue(context, value.ifFalse)}`,
        {},
      ]
    case 'cases': {
      const types = [...new Set(value.values.map((each) => describeValue(context, each)))]
      return [`${value.what} have no type in common: ${types.slice(0, 3).join(' and ')}`, {}]
    }
    case 'resultsLiteral':
      return ['cannot tell the type of these results', advice('give each a label of its own')]
    case 'arrayLiteral': {
      if (value.elements.length === 0) return ["cannot tell the type of an empty '{}'", declare]
      const types = [...new Set(value.elements.slice(0, 1000).map((element) => describeValue(context, element)))]
      return [`cannot tell the type of an array of ${types.slice(0, 3).join(' and ')}`, declare]
    }
    default:
      return ['cannot tell the type of this value', declare]
  }
}

/** Settles a value that must be one that a variable could hold. */
export function settleValue(context: Context, value: Value): Expression {
  const result = settle(context, value)
  if (result.type === VOID) return error(context, result.span, 'this call returns void, so it has no value to use')
  return result.type === NULL
    ? error(context, result.span, "cannot tell the type of 'null' here", advice('declare its type'))
    : result
}
