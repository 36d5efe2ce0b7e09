/** The error for a value of the wrong type, and the help that goes with it. */
import { positionOf, textOf } from '../../../source/source.js'
import { unwrappingHelp } from '../data/optionals.js'
import { derivesFrom, hasUnknownBase, mayBeBoth, patternTypesOf } from '../model/classes.js'
import type { Expression } from '../model/program.js'
import { BOOL, DOUBLE, isNumber, isPointer, isSequence, NULL, same, VOID, type Type } from '../model/types.js'
import { heldTypeOf, isOptional } from '../model/variants.js'
import { advice, error, invalid, replacement, type Details } from '../report.js'
import type { Context } from '../state.js'
import { describeValue, naturalType } from './ranking.js'
import { isInError, type Value } from './value.js'

export function mismatch(context: Context, value: Value, type: Type, subject: string): Expression {
  if (isInError(value)) return invalid(value.span)
  if (value.kind === 'number' && isNumber(type) && (value.literal.kind === 'integer' || type.kind === 'float')) {
    const number = value.literal.kind === 'integer' ? (value.literal.exact ?? 'this number') : 'this number'
    return error(context, value.span, `${subject} must be ${type.name}, and ${number} does not fit in it`)
  }
  const from = naturalType(context, value)
  if (from && hasUnknownBase(from)) return invalid(value.span)
  const given = describeValue(context, value)
  const [wanted, found] = from?.name === given ? tellApart(type, from) : [type.name, given]
  const isResult = from && context.procedure.role === 'lambda' && /result|returned/.test(subject)
  const help = (isResult && (orderingHelp(context, value, from, type) ?? seedHelp(context, from, type))) || undefined
  return error(
    context,
    value.span,
    `${subject} must be ${wanted}, not ${found}`,
    help ?? (from && conversionHelp(from, type)),
  )
}

function conversionHelp(from: Type, to: Type): Details {
  const isScalar = (type: Type): boolean => isNumber(type) || type.kind === 'char' || type.kind === 'enum'
  if (from === NULL) return advice(`a value that may be missing is an optional: declare it '${to.name}?'`)
  if (isOptional(from)) return isOptional(to) ? {} : unwrappingHelp(from, to)
  if (from.kind === 'proc' && same(from.result, to)) return advice('to call it, add parentheses')
  if (isScalar(from) && isScalar(to)) return advice(`convert it with a cast: '(${to.name}) …'`)
  if (to.kind === 'string') return from === VOID ? {} : advice('make text of it: "\\(…)"')
  if (to.kind === 'bool')
    return isPointer(from)
      ? advice("test a pointer with 'valid'")
      : isNumber(from)
        ? advice("compare it: '… != 0'")
        : {}
  if (isPointer(from) && derivesFrom(from.target, to)) return advice("take what it points to with '*'")
  if (isPointer(to) && derivesFrom(from, to.target))
    return advice(to.kind === 'owner' ? "make the object with 'new'" : "point to a variable with '&'")
  if (isPointer(from) && isPointer(to) && from.kind === 'observer' && to.kind === 'owner')
    return advice(`a '*' only observes; a cast checks it and makes an owner: '(${to.name}) …'`)
  if (isPointer(from) && isPointer(to) && mayBeBoth(to.target, from.target))
    return advice(`check and convert it with a cast: '(${to.name}) …'`)
  if (derivesFrom(from, to))
    return advice(`a derived object never converts to a base value: use '${to.name}@' or '${to.name}&'`)
  return {}
}

function partsOf(type: Type): Type[] {
  if (isOptional(type)) return [heldTypeOf(type)]
  if (type.kind === 'proc') return [type.result, ...type.parameters.map((each) => each.type)]
  return isPointer(type)
    ? [type.target]
    : isSequence(type)
      ? [type.element]
      : type.kind === 'class'
        ? patternTypesOf(type)
        : []
}

function originOf(type: Type): string {
  if (!('span' in type)) return 'built in'
  const { file, start } = type.span
  return file.library ? "the library's" : `from ${file.path}:${positionOf(file, start).line}`
}

/** The names of two types, each with where it comes from if they would otherwise read the same. */
export function tellApart(first: Type, second: Type): [string, string] {
  if (first.name !== second.name || same(first, second)) return [first.name, second.name]
  let [one, other] = [first, second]
  for (;;) {
    const [ones, others] = [partsOf(one), partsOf(other)]
    const index = ones.findIndex((part, at) => others[at] && !same(part, others[at]))
    if (index < 0) return [`${first.name} (${originOf(one)})`, `${second.name} (${originOf(other)})`]
    ;[one, other] = [ones[index], others[index]]
  }
}

/** A lambda that orders two values says whether the first comes first. Other languages want a difference. */
function orderingHelp({ procedure }: Context, value: Value, from: Type, to: Type): Details | undefined {
  const [first, second, third] = procedure.parameters
  if (to !== BOOL || !isNumber(from) || !second || third || !same(first.type, second.type)) return undefined
  const purpose = 'to order them, say whether the first comes before the second'
  if (value.kind !== 'arithmetic' || value.operator !== '-') return advice(`${purpose}: '… < 0'`)
  const between = { file: value.span.file, start: value.left.span.end, end: value.right.span.start }
  const sign = between.start + textOf(between).indexOf('-')
  const [span, whole] = [{ ...between, start: sign, end: sign + 1 }, textOf(value.span)]
  const offset = sign - value.span.start
  return replacement(`${purpose}: '${whole.slice(0, offset)}<${whole.slice(offset + 1)}'`, span, '<')
}

/** In `prices.reduce(0, (a, b) => a + b)`, it is the 0 that makes the lambda's result an int. */
function seedHelp(context: Context, from: Type, to: Type): Details | undefined {
  const { seed } = context.checker
  if (!seed || !isNumber(from) || naturalType(context, seed) !== to) return undefined
  const written = textOf(seed.span)
  const wider = from === DOUBLE && /^-?\d+$/.test(written) ? `${written}.0` : `(${from.name}) ${written}`
  return replacement(`the argument '${written}' has set that type: write '${wider}'`, seed.span, wider)
}
