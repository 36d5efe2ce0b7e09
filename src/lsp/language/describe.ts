/** Declarations as hovers, completions and signature help show them. */
import { withOverridden } from '../../compiler/check/declarations/overrides.js'
import {
  defaultTextOf,
  oneLine,
  spellParameters,
  spellSignature,
} from '../../compiler/check/declarations/signatures.js'
import type { Field } from '../../compiler/check/model/classes.js'
import type { Parameter, Procedure, Variable } from '../../compiler/check/model/program.js'
import { ERROR, type Type } from '../../compiler/check/model/types.js'
import type { Variant } from '../../compiler/check/model/variants.js'
import type { Callable } from '../../compiler/check/state.js'
import type { ClassDeclaration } from '../../compiler/syntax/tree.js'
import type { Occurrence } from './occurrences.js'

export interface Description {
  code: string
  /** Markdown. */
  documentation?: string
}

const LONGEST_VALUE = 60

const nameOf = (type: Type): string => (type === ERROR ? 'var' : type.name)

const withValue = (code: string, value: string | undefined): string =>
  value === undefined || value.length > LONGEST_VALUE ? code : `${code} := ${value}`

export function describeVariable({ name, type, isConst, isReference, constant, documentation }: Variable): Description {
  const code = `${isConst ? 'const ' : ''}${nameOf(type)}${isReference ? '&' : ''} ${name}`
  const isWritten = constant && constant.span.end > constant.span.start && oneLine(constant.span) !== name
  return { code: withValue(code, isWritten ? oneLine(constant.span) : undefined), documentation }
}

export function describeField({ name, type, owner, isConst, syntax, documentation }: Field): Description {
  const value = syntax?.declarator.value
  const code = `${isConst ? 'const ' : ''}${nameOf(type)} ${owner.form === 'results' ? '' : `${owner.name}.`}${name}`
  return { code: withValue(code, value && oneLine(value)), documentation }
}

/** Its own `///` text, or that of the method it overrides. */
export function documentationOf(callable: Callable): string | undefined {
  const procedure = callable.instances.get('')
  const callables = procedure ? withOverridden(procedure).map((each) => each.callable) : [callable]
  return callables.map((each) => each?.declaration?.documentation).find(Boolean)
}

/** Each parameter that an argument can fill, with the defaults that an override inherits. */
export function describeParameters(callable: Callable): Description[] {
  const procedure = callable.instances.get('')
  const spelt = spellParameters(callable)
  const { parameters = [], forwards } = callable.declaration ?? {}
  const hidden = Math.max(0, parameters.length + (forwards ? 1 : 0) - spelt.length)
  return spelt.map((code, position) => {
    const syntax = parameters.at(position + hidden)
    const inherited = procedure?.overridden && !syntax?.default ? defaultTextOf(procedure, position) : undefined
    const documentation = syntax?.documentation ?? procedure?.parameters[position]?.field?.documentation
    return { code: withValue(code, inherited), documentation }
  })
}

const variantMadeBy = (callable: Callable): Variant | undefined =>
  callable.owner?.variants?.members.find(({ maker }) => maker === callable)

/** What stands before the `(` of a signature. */
export function signatureHead(callable: Callable): string {
  if (variantMadeBy(callable)) return `${callable.owner!.name}.${callable.name}`
  return spellSignature(callable).slice(0, -`(${spellParameters(callable).join(', ')})`.length)
}

export function describeCallable(callable: Callable): Description {
  const parameters = describeParameters(callable)
  const notes = parameters.flatMap(({ code, documentation }) =>
    documentation ? `- \`${code}\`: ${documentation}` : [],
  )
  const isBare = variantMadeBy(callable)?.isCalled === false
  return {
    code: `${signatureHead(callable)}${isBare ? '' : `(${parameters.map(({ code }) => code).join(', ')})`}`,
    documentation: [documentationOf(callable), notes.join('\n')].filter(Boolean).join('\n\n'),
  }
}

export function describeClass(declaration: ClassDeclaration): Description {
  const { name, patternParameters, isInterface, base, interfaces = [], documentation } = declaration
  const pattern = patternParameters ? `<${patternParameters.map(oneLine).join(', ')}>` : ''
  const supertypes = base && base.kind !== 'invalid' ? ` : ${[base, ...interfaces].map(oneLine).join(', ')}` : ''
  const keyword = declaration.ofEnum ? 'enum' : isInterface ? 'interface' : 'class'
  return { code: `${keyword} ${name.text}${pattern}${supertypes}`, documentation }
}

export function describeType(type: Type): Description {
  if (type.kind === 'enum') return { code: `enum ${type.name}`, documentation: type.documentation }
  if (type.kind !== 'class' || type.form === 'optional') return { code: type.name }
  if (type.pattern) return describeClass(type.pattern.template.declaration)
  const symbol = type.scope.parent?.symbols.get(type.name)
  return symbol?.kind === 'class' ? describeClass(symbol.template.declaration) : { code: `pattern ${type.name}` }
}

function describeLabel(parameter: Parameter, procedure: Procedure): Description {
  const { syntax, field, passing, label, argumentType, isConst, isReference, rest } = parameter
  const type = `${isConst ? 'const ' : ''}${nameOf(argumentType)}${isReference ? '&' : ''}${rest ? '...' : ''}`
  const code = `${passing === 'either' || field ? '' : `${passing} `}${type} ${label}`
  const value = defaultTextOf(procedure, procedure.parameters.indexOf(parameter))
  return {
    code: value === undefined ? code : `${code} := ${value}`,
    documentation: syntax?.documentation ?? field?.documentation,
  }
}

export function describeMeaning(meaning: Occurrence['meaning']): Description {
  switch (meaning.kind) {
    case 'variable': {
      const { variable } = meaning
      const parameter = variable.owner.parameters.find(
        (each) => each.variable === variable && each.syntax && !each.syntax.localName,
      )
      return parameter ? describeLabel(parameter, variable.owner) : describeVariable(variable)
    }
    case 'field':
      return describeField(meaning.field)
    case 'procedure':
      return describeCallable(meaning.procedure.callable!)
    case 'type':
      return describeType(meaning.type)
    case 'pattern':
      return describeClass(meaning.template.declaration)
    case 'name':
      return { code: meaning.code, documentation: meaning.documentation }
    case 'patternParameter':
      return { code: oneLine(meaning.parameter) }
    case 'enumMember': {
      const { value, documentation } = meaning.type.members.get(meaning.name)!
      return { code: `${meaning.type.name}.${meaning.name} := ${value}`, documentation }
    }
    case 'label':
      return describeLabel(meaning.parameter, meaning.procedure)
  }
}
