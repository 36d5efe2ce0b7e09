/** From a procedure's declaration to its parameters and result. */
import { textOf, type Span } from '../../../source/source.js'
import type { Parameter as ParameterSyntax, ProcedureDeclaration } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import type { BinderParameter } from '../calls/binder.js'
import { recordName } from '../editor/index.js'
import { resolveResult } from '../expressions/parts.js'
import { LIMITS } from '../limits.js'
import { addParameter, addReceiver, defaultSourceOf, newProcedure } from '../model/build.js'
import { supertypesOf } from '../model/classes.js'
import type { Parameter, Procedure } from '../model/program.js'
import { ERROR, procOf, spellParameter, STRING, VOID, type Type } from '../model/types.js'
import { error } from '../report.js'
import {
  contextOf,
  type Callable,
  type Checker,
  type Context,
  type Instantiation,
  type PatternValue,
} from '../state.js'
import { attributeWords, checkAttributes, hasAttribute } from './attributes.js'
import { beginInstantiation, instanceKey, instanceName, patternScope, type Pattern } from './patterns.js'
import { refuseInterface } from './supertypes.js'
import { checkedArrayOf, libraryClass, resolveParameterType } from './types.js'

/** Whether it has an instance for each set of pattern arguments, or each shape of call. */
export const isTemplate = ({ declaration }: Callable): boolean =>
  Boolean(declaration?.patternParameters ?? declaration?.forwards)

export function patternOf({ name, declaration, scope }: Callable): Pattern {
  return { name, parameters: declaration?.patternParameters ?? [], scope }
}

export function shapeOfParameters(
  parameters: Pick<ParameterSyntax, 'label' | 'attributes' | 'passing' | 'isRest' | 'default'>[],
): BinderParameter[] {
  let afterRest = false
  return parameters.map((syntax) => {
    const passing = afterRest && syntax.passing === 'either' ? 'named' : syntax.passing
    afterRest ||= syntax.isRest && passing !== 'named'
    return {
      labels: [syntax.label.text, ...attributeWords(syntax, 'alias'), ...attributeWords(syntax, 'formerly')],
      passing,
      hasDefault: syntax.default !== undefined,
      rest: syntax.isRest ? (syntax.passing === 'named' ? 'labelled' : 'positional') : undefined,
    }
  })
}

export function shapeOf(checker: Checker, callable: Callable): readonly BinderParameter[] {
  // An override's parameters also have what they inherit.
  if (!callable.declaration || (callable.owner && supertypesOf(callable.owner).length > 0 && !isTemplate(callable)))
    return plainInstance(checker, callable).parameters
  return (callable.shape ??= shapeOfParameters(callable.declaration.parameters))
}

export function plainInstance(checker: Checker, callable: Callable): Procedure {
  return callable.instances.get('') ?? buildInstance(checker, callable, '', [], callable.instantiation)
}

export function patternInstance(
  context: Context,
  callable: Callable,
  values: PatternValue[],
  span: Span,
): Procedure | undefined {
  const key = instanceKey(values)
  const known = callable.instances.get(key)
  if (known) return known
  const instantiation = beginInstantiation(context, callable.span, instanceName(callable.name, values), span)
  return instantiation && buildInstance(context.checker, callable, key, values, instantiation)
}

function roleOf(declaration: ProcedureDeclaration): Procedure['role'] {
  if (declaration.role === 'init' || declaration.role === 'release') return declaration.role
  if (declaration.isExtern) return 'extern'
  return declaration.file.library && hasAttribute(declaration, 'intrinsic') ? 'intrinsic' : 'plain'
}

export function buildInstance(
  checker: Checker,
  callable: Callable,
  key: string,
  values: PatternValue[],
  instantiation?: Instantiation,
): Procedure {
  const { owner } = callable
  const declaration = callable.declaration!
  const role = roleOf(declaration)
  const name =
    role === 'intrinsic'
      ? callable.name
      : instanceName(`${owner ? `${owner.name}.` : ''}${declaration.name.text}`, values)
  const scope = values.length > 0 ? patternScope(patternOf(callable), values) : callable.scope
  const inline = hasAttribute(declaration, 'noinline')
    ? 'never'
    : hasAttribute(declaration, 'inline')
      ? 'always'
      : undefined
  const patternTypes = values.map(({ type }) => type)
  const procedure = newProcedure(name, declaration.name, scope, {
    role,
    owner,
    callable,
    instantiation,
    inline,
    patternTypes,
    result: ERROR,
  })
  callable.instances.set(key, procedure)
  const context = contextOf(checker, { scope, instantiation })
  spend(context, declaration.name, COSTS.declaration + declaration.parameters.length * COSTS.parameter)
  checkAttributes(context, declaration.attributes, 'procedure')
  recordName(context, declaration.name, { kind: 'procedure', procedure })
  if (owner && !declaration.isStatic) addReceiver(procedure, owner.companionOf ?? owner)
  procedure.result = declaration.result ? resolveResult(context, procedure, declaration.result) : VOID

  const shape = shapeOfParameters(declaration.parameters)
  if (shape.length > LIMITS.parameters)
    error(context, declaration.name, `'${callable.name}' has too many parameters: the limit is ${LIMITS.parameters}`)
  const taken = new Set<string>()
  for (const [slot, syntax] of declaration.parameters.entries()) {
    const parameter = resolveParameter(context, procedure, syntax, shape[slot])
    const repeated = parameter.labels.find((label) => taken.size === taken.add(label).size)
    const fault =
      repeated === undefined
        ? misplaced(declaration, shape, slot)
        : `the label '${repeated}' is declared twice in '${callable.name}'`
    if (fault) error(context, syntax.label, fault)
  }
  return procedure
}

function misplaced(declaration: ProcedureDeclaration, shape: BinderParameter[], slot: number): string | undefined {
  const { rest, passing, labels } = shape[slot]
  const { isRest, type } = declaration.parameters[slot]
  if (isRest && type.kind === 'reference') return `the rest parameter '${labels[0]}' cannot take references`
  if (rest && shape.findIndex((each) => each.rest === rest) < slot)
    return `'${labels[0]}' is a second ${rest} rest parameter, and there can be only one`
  if (passing !== 'positional') return undefined
  if (labels.length > 1) return `'${labels[0]}' is positional, so it cannot have other labels`
  const firstRest = shape.findIndex((each) => each.rest === 'positional')
  return firstRest >= 0 && firstRest < slot
    ? `'${labels[0]}' follows a rest parameter, so it cannot be positional`
    : undefined
}

function resolveParameter(
  context: Context,
  procedure: Procedure,
  syntax: ParameterSyntax,
  shape: BinderParameter,
): Parameter {
  checkAttributes(context, syntax.attributes, 'parameter')
  const { type, isReference, isConst } = resolveParameterType(context, syntax.type, syntax.isConst)
  const form = { type, isReference, isConst, label: syntax.label.text }
  if (!isReference && procedure.role !== 'intrinsic') form.type = refuseInterface(context, type, syntax.type)
  const argumentType = form.type
  if (shape.rest === 'positional') form.type = checkedArrayOf(context, argumentType, syntax.type)
  if (shape.rest === 'labelled') form.type = libraryClass(context, 'Map', [STRING, argumentType], syntax.type)
  const name = syntax.localName ?? syntax.label
  const parameter = addParameter(procedure, name.text, name, form, {
    span: syntax.label,
    ...shape,
    syntax,
    argumentType,
    formerly: attributeWords(syntax, 'formerly'),
    takesText: syntax.file.library && hasAttribute(syntax, 'text'),
    borrows: procedure.role === 'intrinsic' && procedure.name !== 'putElement',
  })
  parameter.variable.documentation = syntax.documentation
  recordName(context, syntax.label, { kind: 'label', parameter, procedure })
  if (syntax.localName) recordName(context, name, { kind: 'variable', variable: parameter.variable })
  return parameter
}

/** A procedure's type as a value. */
export function typeOfProcedure({ result, parameters }: Procedure): Type {
  return procOf(
    result,
    parameters.map(({ type, isReference, isConst, label, passing }) => ({
      type,
      isReference,
      isConst,
      label: passing === 'positional' ? undefined : label,
    })),
  )
}

export const oneLine = (span: Span): string => textOf(span).replace(/\s*[\r\n]\s*/g, ' ')

export const kindOfParameter = ({ rest, passing }: BinderParameter): BinderParameter['passing'] | 'rest' =>
  rest ? 'rest' : passing

/** The text of the default that a call of this procedure gets, its own or an inherited one. */
export function defaultTextOf(procedure: Procedure | undefined, slot: number): string | undefined {
  for (; procedure; procedure = defaultSourceOf(procedure, slot)) {
    const { syntax, field } = procedure.parameters[slot]
    const written = syntax?.default ?? field?.syntax?.declarator.value
    if (written) return textOf(written)
  }
  return undefined
}

/** Only the library can write `initialValue<T>()`. */
const spellDefault = (span: Span): string =>
  span.file.library ? oneLine(span).replace(/^initialValue<(\w+)>/, '$1') : oneLine(span)

/** Each parameter as a signature shows it. */
export function spellParameters(callable: Callable): string[] {
  const { declaration } = callable
  if (declaration) {
    const written = declaration.parameters.slice(hasAttribute(declaration, 'method') ? 1 : 0).map((syntax) => {
      const passing = syntax.passing === 'either' ? '' : `${syntax.passing} `
      const type = `${syntax.isConst ? 'const ' : ''}${oneLine(syntax.type)}${syntax.isRest ? '...' : ''}`
      return `${passing}${type} ${syntax.label.text}${syntax.default ? ` := ${spellDefault(syntax.default)}` : ''}`
    })
    return declaration.forwards ? [...written, '...'] : written
  }
  return callable.instances.get('')!.parameters.map((parameter) => {
    const initial = parameter.field?.syntax?.declarator.value
    const words = [spellParameter(parameter, parameter.type.name), parameter.label, initial && `:= ${oneLine(initial)}`]
    return words.filter(Boolean).join(' ')
  })
}

export function spellSignature(callable: Callable): string {
  const { result, patternParameters } = callable.declaration ?? {}
  const pattern = patternParameters ? `<${patternParameters.map(oneLine).join(', ')}>` : ''
  return `${result ? `${oneLine(result)} ` : ''}${callable.name}${pattern}(${spellParameters(callable).join(', ')})`
}

/** Gives the binder something to work on that has no declaration, such as a `proc` value. */
export function madeUpCallable(procedure: Procedure): Callable {
  const { name, span, scope, owner } = procedure
  return (procedure.callable = {
    name,
    span,
    scope,
    owner,
    visibility: 'public',
    instances: new Map([['', procedure]]),
  })
}
