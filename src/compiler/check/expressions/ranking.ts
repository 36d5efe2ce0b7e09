/** How well a value fits a type, with nothing converted and nothing reported. Lower is better. */
import { bindArguments } from '../calls/binder.js'
import { inferEnum, isInstanceFor } from '../data/members.js'
import { goesInside, orNull, rankAsOptional, rankInside } from '../data/optionals.js'
import { ownFields } from '../declarations/members.js'
import { isTemplate, plainInstance, typeOfProcedure } from '../declarations/signatures.js'
import { isResults, libraryClass, resolveParameterType, resultsType } from '../declarations/types.js'
import { ancestorsOf, distanceToBase, libraryPatternOf, patternTypesOf, type ClassType } from '../model/classes.js'
import {
  arrayOf,
  DOUBLE,
  ERROR,
  holdsAll,
  isNullable,
  isPointer,
  isSequence,
  NULL,
  pointerTo,
  same,
  spellParameter,
  VOID,
  type ProcParameter,
  type ProcType,
  type Type,
} from '../model/types.js'
import { isOptional } from '../model/variants.js'
import type { Context } from '../state.js'
import { literalFits, naturalTypeOfLiteral } from './literals.js'
import { isThis, isTyped, partsOf, type PendingOf, type Value } from './value.js'

export type Rank = number | undefined

/** Wider types and base classes rank by their distance, which stays below all of these. */
const NARROWER_LITERAL = 1000
const INTEGER_TO_DOUBLE = 2000
const INTEGER_TO_OTHER_FLOAT = 3000

export function rankTypes(context: Context, from: Type, to: Type): Rank {
  if (same(from, to) || from === ERROR || to === ERROR) return 0
  if (from.kind === 'integer' && to.kind === 'integer') {
    return holdsAll(to, from) ? Math.log2(to.bits / from.bits) + (from.signed === to.signed ? 0 : 0.5) : undefined
  }
  if (from.kind === 'integer' && to.kind === 'float') return to === DOUBLE ? INTEGER_TO_DOUBLE : INTEGER_TO_OTHER_FLOAT
  if (from.kind === 'float' && to.kind === 'float')
    return to.bits > from.bits ? Math.log2(to.bits / from.bits) : undefined
  if (isOptional(to)) return rankAsOptional(context, from, to)
  if (from === NULL) return isNullable(to) ? 1 : undefined
  if (isPointer(from) && isPointer(to) && (from.kind === to.kind || from.kind === 'owner')) {
    const distance = distanceToBase(from.target, to.target)
    return distance === undefined ? undefined : distance + (from.kind === to.kind ? 0 : 0.5)
  }
  return isResults(from) && isResults(to) && matchResults(context, from, to) ? 1 : undefined
}

/** For each result of `to`, the position of the one in `from` that gives it: by name if the names agree, else in order. */
export function matchResults({ checker }: Context, from: ClassType, to: ClassType): number[] | undefined {
  const [given, wanted] = [ownFields(checker, from), ownFields(checker, to)]
  const byName = wanted.map(({ name }) => given.findIndex((field) => field.name === name))
  const order = byName.includes(-1) ? wanted.map((_, index) => index) : byName
  return given.length === wanted.length && order.every((at, index) => same(given[at].type, wanted[index].type))
    ? order
    : undefined
}

function worst(ranks: Rank[]): Rank {
  let result = 0
  for (const rank of ranks) {
    if (rank === undefined) return undefined
    result = Math.max(result, rank)
  }
  return result
}

export function rankValue(context: Context, value: Value, type: Type): Rank {
  if (type === ERROR) return 0
  if (goesInside(value, type)) return rankInside(context, value, type)
  if (isTyped(value)) {
    const distance =
      isThis(value) && value.type.kind === 'class' && isPointer(type)
        ? distanceToBase(value.type, type.target)
        : undefined
    return distance === undefined
      ? rankTypes(context, value.type, type)
      : 1 + distance + (type.kind === 'owner' ? 0 : 0.5)
  }
  const all = (values: Value[], each: Type): Rank => worst(values.map((element) => rankValue(context, element, each)))
  const worse = (rank: Rank): Rank => (rank === undefined ? rank : rank + 0.25)
  switch (value.kind) {
    case 'number': {
      const natural = naturalTypeOfLiteral(value.literal)
      return (
        (natural && rankTypes(context, natural, type)) ??
        (literalFits(value.literal, type) ? NARROWER_LITERAL : undefined)
      )
    }
    case 'arrayLiteral': {
      const { elements } = value
      if (type.kind === 'array') return all(elements, type.element)
      if (type.kind === 'fixed')
        return elements.length === type.count || elements.length === 0 ? worse(all(elements, type.element)) : undefined
      const collection = libraryPatternOf(type)
      if (type.kind === 'class' && collection === 'Set') return worse(all(elements, patternTypesOf(type)[0]))
      return collection === 'Map' && elements.length === 0 ? worse(0) : undefined
    }
    case 'mapLiteral': {
      if (type.kind !== 'class' || libraryPatternOf(type) !== 'Map') return undefined
      const [keyType, valueType] = patternTypesOf(type)
      return worst(
        value.entries.flatMap((entry) => [
          rankValue(context, entry.key, keyType),
          rankValue(context, entry.value, valueType),
        ]),
      )
    }
    case 'resultsLiteral': {
      if (!isResults(type)) return undefined
      const fields = ownFields(context.checker, type)
      const binding = bindArguments(
        fields.map(({ name }) => ({ labels: [name], passing: 'either', hasDefault: false })),
        value.arguments,
      )
      return 'problem' in binding
        ? undefined
        : worst(binding.slots.map((slot, index) => rankValue(context, value.arguments[index].value, fields[slot].type)))
    }
    case 'choice':
    case 'cases':
      return all(partsOf(value), type)
    case 'enumMember':
      return isInstanceFor(value, type) ? (inferEnum(value) === type ? 0 : 1) : undefined
    case 'lambda':
      if (value.checked) return rankTypes(context, value.checked.type, type)
      return type.kind === 'proc' && !type.yields && lambdaFits(value, type) ? 0 : undefined
    case 'procedureName':
      return type.kind === 'proc' &&
        !type.yields &&
        value.callables.some(
          (each) => isTemplate(each) || same(typeOfProcedure(plainInstance(context.checker, each)), type),
        )
        ? 0
        : undefined
    case 'open':
      return value.parameter.type === ERROR
        ? rankValue(context, value.original, type)
        : rankTypes(context, value.parameter.type, type)
  }
}

const sameParameter = (a: ProcParameter, b: ProcParameter): boolean =>
  a.type === ERROR || spellParameter(a, a.type.key) === spellParameter(b, b.type.key)

export function lambdaFits(
  { node, context }: PendingOf<'lambda'>,
  { parameters }: Pick<ProcType, 'parameters'>,
): boolean {
  return (
    node.parameters.length === parameters.length &&
    node.parameters.every(
      ({ type, isConst }, index) =>
        !type || sameParameter(resolveParameterType(context, type, isConst), parameters[index]),
    )
  )
}

/** The type a value has with no context, where that is known without checking a lambda's body. */
export function naturalType(context: Context, value: Value): Type | undefined {
  if (isTyped(value)) return value.type
  switch (value.kind) {
    case 'number':
      return naturalTypeOfLiteral(value.literal)
    case 'arrayLiteral': {
      const element = commonType(context, value.elements)
      return element && arrayOf(element)
    }
    case 'mapLiteral': {
      const types = [
        commonType(
          context,
          value.entries.map(({ key }) => key),
        ),
        commonType(
          context,
          value.entries.map((entry) => entry.value),
        ),
      ]
      return types[0] && types[1] && libraryClass(context, 'Map', [types[0], types[1]], value.span)
    }
    case 'resultsLiteral': {
      const fields = value.arguments.flatMap(({ label: name, span, value }) => {
        const type = naturalType(context, value)
        return name !== undefined && type && type !== NULL ? [{ name, span, type }] : []
      })
      const distinct = new Set(fields.map(({ name }) => name)).size === value.arguments.length
      return distinct ? resultsType(context, fields, value.span) : undefined
    }
    case 'choice':
    case 'cases':
      return commonType(context, partsOf(value))
    case 'enumMember':
      return inferEnum(value)
    case 'lambda':
      return value.checked?.type
    case 'procedureName': {
      const [only] = value.callables
      return value.callables.length === 1 && !isTemplate(only)
        ? typeOfProcedure(plainInstance(context.checker, only))
        : undefined
    }
    case 'open':
      return value.parameter.type === ERROR ? naturalType(context, value.original) : value.parameter.type
  }
}

/** The type of one of the values that all the others convert to, a pointer to their nearest common base, or an optional. */
export function commonType(context: Context, values: Value[]): Type | undefined {
  const candidates = new Map<string, Type>()
  for (const value of [...values.filter(isTyped), ...values.filter((each) => !isTyped(each))]) {
    const type = naturalType(context, value)
    if (type && type !== NULL) candidates.set(type.key, type)
  }
  if (candidates.has(ERROR.key)) return ERROR
  const types = [...candidates.values()]
  const bases = types.flatMap((type) =>
    isPointer(type) && type.target.kind === 'class'
      ? ancestorsOf(type.target).map((base) => pointerTo(type.kind, base))
      : [],
  )
  const fitsAll = (type: Type): boolean => values.every((value) => rankValue(context, value, type) !== undefined)
  const found = [...types, ...bases].find(fitsAll)
  if (found || !(types.some(isOptional) || values.some(({ type }) => type === NULL))) return found
  return types.flatMap((type) => (type === VOID ? [] : orNull(context, type))).find(fitsAll)
}

/** How a message speaks of a value's type. */
export function describeValue(context: Context, value: Value): string {
  if (value.kind === 'open') return describeValue(context, value.original)
  if (value.kind === 'lambda')
    return `a lambda with ${value.node.parameters.length} parameter${value.node.parameters.length === 1 ? '' : 's'}`
  const type = naturalType(context, value)
  if (type && !(isSequence(type) && !isTyped(value))) return type.name
  return (
    {
      arrayLiteral: 'an array',
      mapLiteral: 'a map',
      resultsLiteral: 'a list of results',
      procedureName: 'a procedure',
      enumMember: 'a member of an enum',
      number: 'a number that no type holds',
    }[value.kind as string] ?? 'a choice of two types'
  )
}
