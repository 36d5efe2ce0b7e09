// Optionals and enums with data: their types, and the ways to make them and take them apart.
import { argumentsFor } from './calls.js'
import { block, code, joined, line } from './code.js'
import { expression, storable } from './expressions.js'
import { writablePlace } from './places.js'
import { addType, freshName, innerScope, pickType } from './scope.js'
import { innerBlock, statements } from './statements.js'
import { BOOL, holdsProcedure } from './types.js'

const isOptional = ({ kind }) => kind === 'optional'
const isVariant = ({ kind }) => kind === 'variant'

export function variantDeclaration(scope) {
  const { random } = scope
  const name = freshName(scope, 'V')
  const field = () => {
    const [label, type] = [freshName(scope, 'f'), pickType(scope, (other) => !holdsProcedure(other))]
    return { name: label, label, type, kind: 'either', hasDefault: random.chance(0.3) }
  }
  const members = random.several(2, 4, (index) => ({ name: `M${index}`, parameters: random.several(0, 3, field) }))
  members.push({ name: 'Last', parameters: [field()] })
  const spell = ({ name, parameters }, each) =>
    `${name}${parameters.length > 0 ? `(${parameters.map(each).join(', ')})` : ''}`
  const simplest = `${name}.${spell(members.at(-1), ({ type }) => type.simplest)}`
  addType(scope, {
    kind: 'variant',
    name,
    members,
    simplest,
    held: members.flatMap(({ parameters }) => parameters.map(({ type }) => type)),
  })
  const declared = ({ name, type, hasDefault }) => `${type.name} ${name}${hasDefault ? ` := ${type.simplest}` : ''}`
  return `enum ${name} { ${members.map((member) => spell(member, declared)).join(', ')} }`
}

export function variantLiteral(scope, type, depth) {
  if (isOptional(type)) return scope.random.chance(0.3) ? code`null` : storable(scope, type.held[0], depth - 1)
  const { name, parameters } = scope.random.pick(type.members)
  return code`${type.name}.${name}${parameters.length > 0 ? code`(${argumentsFor(scope, parameters, depth - 1)})` : ''}`
}

/** A member with names for some of its fields, by position or by label. */
function match(scope, { name, parameters }) {
  const { random } = scope
  const byLabel = random.chance(0.5)
  const variables = (byLabel ? random.shuffled(parameters).slice(random.below(2)) : parameters).map(
    ({ label, type }) => ({ name: freshName(scope, 'b'), label, type }),
  )
  const names = variables.map((each) => (byLabel ? `${each.label}: ${each.name}` : each.name))
  return { text: `${name}${names.length > 0 ? `(${names.join(', ')})` : ''}`, variables }
}

/** The cases of a `switch` that covers the enum. `rest` writes what follows a colon, given its scope. */
function casesOf(scope, type, depth, rest) {
  const { random } = scope
  const caseOf = (member, isGuarded) => {
    const { text, variables } = match(scope, member)
    const inner = innerScope(scope, variables)
    const guard = isGuarded ? code` if ${expression({ ...inner, oneLine: true }, BOOL, depth)}` : ''
    return code`case ${text}${guard}:${rest(inner)}`
  }
  const guarded = random.several(0, 2, () => caseOf(random.pick(type.members), true))
  const certain = random.shuffled(type.members).slice(random.pick([0, 0, 1, 2]))
  const others = certain.length < type.members.length ? [code`default:${rest(innerScope(scope))}`] : []
  return [...guarded, ...certain.map((member) => caseOf(member, false)), ...others]
}

/** A condition that binds names, and those names. */
function binding(scope, depth) {
  const { random } = scope
  const type = pickType(scope, (other) => isOptional(other) || isVariant(other))
  if (!type) return undefined
  const subject = expression({ ...scope, oneLine: true }, type, depth)
  const own = { name: freshName(scope, 'b'), type: type.held[0], writable: random.chance(0.3) }
  const { text, variables } = isVariant(type) ? match(scope, random.pick(type.members)) : { variables: [own] }
  const test = text ? code`${subject} is ${text}` : code`${own.writable ? 'var' : 'const'} ${own.name} := ${subject}`
  const more = random.chance(0.4) && expression(innerScope(scope, variables, { oneLine: true }), BOOL, depth)
  return { test: more ? code`${test} and ${more}` : test, variables, needsHeader: !text }
}

/** Expressions of any type that come of taking one apart. */
export function variantOptions(scope, type, depth) {
  if (!scope.features.has('variants')) return []
  const plain = { ...scope, oneLine: true }
  const holding = (test) => pickType(scope, (other) => isOptional(other) && test(other.held[0]))
  const fallback = () => {
    const optional = holding((held) => held === type)
    return optional && code`(${expression(scope, optional, depth)} ?? ${expression(scope, type, depth)})`
  }
  const chain = () => {
    const hasField = ({ fields }) => fields?.find((field) => field.type === type)
    const optional = !['box', 'object', 'proc', 'optional'].includes(type.kind) && holding(hasField)
    if (!optional) return undefined
    return code`(${expression(scope, optional, depth)}?.${hasField(optional.held[0]).name} ?? ${expression(scope, type, depth)})`
  }
  const chosen = () => {
    const subject = pickType(scope, isVariant)
    const cases = subject && casesOf(plain, subject, 0, (inner) => code` ${expression(inner, type, depth - 1)}`)
    return cases && code`(switch ${expression(plain, subject, depth)} { ${joined(cases, '; ')} })`
  }
  const choice = () => {
    const found = binding(scope, depth)
    if (!found || found.needsHeader) return undefined
    const ifTrue = expression(innerScope(scope, found.variables), type, depth)
    return code`(${found.test} ? same<${type.name}>(${ifTrue}) : ${expression(scope, type, depth)})`
  }
  const presence = () => {
    const optional = holding(() => true)
    return optional && code`(${expression(scope, optional, depth)} ${scope.random.pick(['=', '!='])} null)`
  }
  return [
    [3, fallback],
    [2, chain],
    [0.7, chosen],
    [0.7, choice],
    [type === BOOL && 2, presence],
  ]
}

export function variantStatements(scope) {
  if (!scope.features.has('variants')) return []
  const branch = () => {
    const found = binding(scope, 1)
    const otherwise = scope.random.chance(0.5) ? code` else ${innerBlock(scope)}` : ''
    return found && code`if ${found.test} ${innerBlock(scope, found.variables)}${otherwise}`
  }
  const matching = () => {
    const type = pickType(scope, isVariant)
    const cases = type && casesOf(scope, type, 1, (inner) => code`\n${statements(inner, 0, 2)}trace++\n`)
    return cases && code`switch ${expression({ ...scope, oneLine: true }, type, 1)} ${block(cases)}`
  }
  const unwrap = () => {
    const type = (scope.leave || scope.canLeaveLoop) && pickType(scope, isOptional)
    if (!type) return undefined
    const [name, value] = [freshName(scope, 'b'), expression(scope, type, 1)]
    const exit = scope.canLeaveLoop ? 'break' : scope.leave(scope)
    scope.variables.push({ name, type: type.held[0], writable: true })
    return code`var ${name} := ${value} else { ${exit} }`
  }
  const inPlace = () => {
    const target = writablePlace(scope, isOptional, 0)
    const change = target && line(code`(*${target}) := ${storable(scope, target.of.held[0], 1)}`)
    return target && code`if valid ${target} {\ntrace++\n${change}}`
  }
  return [
    [3, branch],
    [3, matching],
    [1.5, unwrap],
    [1, inPlace],
  ]
}
