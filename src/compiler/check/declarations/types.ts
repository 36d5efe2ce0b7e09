/** From a type as written to the type it means. */
import type { Span } from '../../../source/source.js'
import type { Name, PatternArgument, TypeNode } from '../../syntax/tree.js'
import { optionalOf } from '../data/optionals.js'
import { recordName } from '../editor/index.js'
import { integerConstantOf } from '../expressions/expression.js'
import type { ClassType } from '../model/classes.js'
import {
  arrayOf,
  BUILT_IN_TYPES,
  ERROR,
  fixedOf,
  identity,
  LONG,
  pointerTo,
  procOf,
  VOID,
  type ProcParameter,
  type Type,
} from '../model/types.js'
import { lookUpQualifiedType, refuseModule } from '../modules.js'
import { advice, error } from '../report.js'
import { enclosing, lookUp, reportUnknown, type Found } from '../scope.js'
import type { Context } from '../state.js'
import { instantiateClass, newClass } from './classes.js'
import { checkSize, hasRelease } from './measure.js'
import { bindPatternArguments, completePatternValues } from './patterns.js'
import { refuseInterface } from './supertypes.js'
import { librarySymbol } from './top-level.js'

/** The type of a value: not `void`, and not a reference. */
export function resolveType(context: Context, node: TypeNode): Type {
  const type = resolveResultType(context, node)
  return type === VOID ? error(context, node, "'void' has no values, so it can only be a result").type : type
}

export function resolveResultType(context: Context, node: TypeNode): Type {
  switch (node.kind) {
    case 'invalid':
      return ERROR
    case 'named':
      return resolveNamedType(context, node)
    case 'optional':
      return optionalOf(context, refuseInterface(context, resolveType(context, node.target), node.target))
    case 'owner':
    case 'observer':
      return pointerTo(node.kind, resolveType(context, node.target))
    case 'reference':
      return error(
        context,
        node,
        "a reference can only be a parameter, a local or a method's result: it cannot be stored",
        advice("use a pointer: 'T@' or 'T*'"),
      ).type
    case 'array': {
      const element = refuseInterface(context, resolveType(context, node.element), node.element)
      if (!node.size) return checkedArrayOf(context, element, node)
      return checkedFixedOf(context, element, integerConstantOf(context, node.size, LONG, "an array's size"), node)
    }
    case 'proc': {
      const parameters = node.parameters.map(({ type, isConst, label }) => ({
        ...resolveParameterType(context, type, isConst),
        label: label?.text,
      }))
      const labels = node.parameters.flatMap(({ label }) => label ?? [])
      return allDistinct(context, labels, 'label') ? procOf(resolveResultType(context, node.result), parameters) : ERROR
    }
    case 'results': {
      const fields = node.fields.map(({ name, type }) => ({
        name: name.text,
        span: name,
        type: resolveType(context, type),
      }))
      return allDistinct(
        context,
        node.fields.map(({ name }) => name),
        'result',
      )
        ? resultsType(context, fields, node)
        : ERROR
    }
  }
}

function allDistinct(context: Context, names: Name[], what: string): boolean {
  const seen = new Set<string>()
  const repeated = names.find(({ text }) => seen.size === seen.add(text).size)
  if (repeated) error(context, repeated, `the ${what} '${repeated.text}' is declared twice`)
  return !repeated
}

export function resolveParameterType(context: Context, node: TypeNode, isConst: boolean): ProcParameter {
  const isReference = node.kind === 'reference'
  return { type: resolveType(context, isReference ? node.target : node), isReference, isConst }
}

/** A growable array copies its elements when it is changed while shared, and so would run their `release` twice. */
function checkElement(context: Context, element: Type, span: Span): void {
  if (!hasRelease(context.checker, element)) return
  const message = `a growable collection cannot hold ${element.name} by value, because it has a 'release'`
  error(context, span, message, { ...advice(`hold it by owner: '${element.name}@'`), helpsCallers: true })
}

export function checkedArrayOf(context: Context, element: Type, span: Span): Type {
  if (element.kind === 'class' || element.kind === 'fixed')
    context.checker.tasks.push(() => checkElement(context, element, span))
  return arrayOf(element)
}

/** A literal's type may be written nowhere, as when a pattern infers it. If it is written, that has been reported. */
export function checkInferredArray(context: Context, element: Type, span: Span): void {
  const { checker } = context
  if (element.kind === 'class' || element.kind === 'fixed')
    checker.finalChecks.push(() => void (checker.errorCount === 0 && checkElement(context, element, span)))
}

export function checkedFixedOf(context: Context, element: Type, count: bigint | undefined, span: Span): Type {
  if (count === undefined) return ERROR
  if (count < 1n) return error(context, span, `a fixed array's size must be at least 1, not ${count}`).type
  const type = fixedOf(element, Number(count))
  context.checker.tasks.push(() => checkSize(context, type, span))
  return type
}

function resolveNamedType(context: Context, node: TypeNode & { kind: 'named' }): Type {
  const { module, name, arguments: written } = node
  if (module) {
    const symbol = lookUpQualifiedType(context, module, name)
    return symbol ? typeOfSymbol(context, symbol, name, written, node) : ERROR
  }
  const builtIn = BUILT_IN_TYPES.get(name.text)
  const found: Found | undefined = builtIn ? { kind: 'type', resolve: () => builtIn } : lookUp(context, name, 'types')
  if (found?.kind === 'module') return refuseModule(context, name, 'type').type
  return found ? typeOfSymbol(context, found, name, written, node) : reportUnknown(context, name, 'type').type
}

/** The type that a class's or a type's name stands for, with its pattern arguments. */
export function typeOfSymbol(
  context: Context,
  found: Found,
  name: Name,
  written: PatternArgument[] | undefined,
  span: Span,
): Type {
  const parameters = found.kind === 'class' ? found.template.declaration.patternParameters : undefined
  if (written && !parameters)
    return error(context, span, `'${name.text}' is not a pattern, so it takes no '<…>' arguments`).type
  if (found.kind !== 'class' || !parameters) {
    const type =
      found.kind === 'class'
        ? instantiateClass(context, found.template, [], span)
        : found.kind === 'type'
          ? found.resolve()
          : ERROR
    recordName(context, name, (found.kind === 'type' && found.meaning) || { kind: 'type', type })
    return type
  }
  const { template } = found
  recordName(context, name, { kind: 'pattern', template })
  const itself =
    !written &&
    enclosing(context.scope, (scope) => (scope.class?.pattern?.template === template ? scope.class : undefined))
  if (itself) return itself
  const pattern = { name: name.text, parameters, scope: template.scope }
  const given = bindPatternArguments(context, pattern, written ?? [], span, false)
  const values = given && completePatternValues(context, pattern, given, span)
  return values ? instantiateClass(context, template, values, span) : ERROR
}

export function libraryClass(context: Context, name: string, types: Type[], span: Span): Type {
  const symbol = librarySymbol(context.checker, name, 'all')
  if (symbol?.kind !== 'class') throw new Error(`the library has no class '${name}'`)
  return instantiateClass(
    context,
    symbol.template,
    types.map((type) => ({ type })),
    span,
  )
}

/** Named results with the same names and types are one type. */
export function resultsType(context: Context, fields: { name: string; span: Span; type: Type }[], span: Span): Type {
  if (fields.some(({ type }) => type === ERROR)) return ERROR
  const spell = (part: 'key' | 'name'): string =>
    `(${fields.map(({ name, type }) => `${type[part]} ${name}`).join(', ')})`
  const { key, name } = identity(spell('key'), spell('name'))
  const { resultTypes } = context.checker
  if (!resultTypes.has(key)) {
    const owner: ClassType = newClass(context, name, span, 'results')
    for (const field of fields) {
      owner.fieldEntries.set(field.name, { field: { ...field, owner, visibility: 'public', isConst: false } })
    }
    resultTypes.set(key, owner)
  }
  return resultTypes.get(key)!
}

export const isResults = (type: Type): type is ClassType => type.kind === 'class' && type.form === 'results'
