// Parameters, and calls that fill them by position, by label and by default.
import { code, joined } from './code.js'
import { CLOSURE_COST } from './composites.js'
import { expression, storable } from './expressions.js'
import { place, writablePlace } from './places.js'
import { bodyScope, freshName, pickType, spend } from './scope.js'
import { INT } from './types.js'

/** A parameter's `mode` is `reference` for `T&`, `const` for `const T&`, and absent for a value. */
export function randomParameters(scope, { optional = false, allows } = {}) {
  const { random, features } = scope
  const labels = features.has('labels')
  const kinds = random.several(0, 4, () => (labels ? random.pick([0, 1, 1, 1, 2]) : 1)).sort()
  let repeated
  return kinds.map((kind) => {
    const name = freshName(scope, 'p')
    const type = (repeated = repeated && random.chance(0.4) ? repeated : pickType(scope, allows))
    const mode =
      !optional && features.has('references') && random.chance(0.5) ? random.pick(['reference', 'const']) : undefined
    const label = labels && kind > 0 && random.chance(0.2) ? `${name}Label` : name
    const hasDefault = optional || (labels && mode !== 'reference' && random.chance(0.5))
    return { name, label, type, mode, hasDefault, kind: ['positional', 'either', 'named'][kind] }
  })
}

export const parameterVariables = (parameters) =>
  parameters.map(({ name, type, mode }) => ({ name, type, writable: mode !== 'const', observed: Boolean(mode) }))

export function declaredParameters(parameters, defaultOf) {
  const declared = parameters.map((parameter, index) => {
    const { name, label, type, mode, kind } = parameter
    const marks = `${kind === 'either' ? '' : `${kind} `}${mode === 'const' ? 'const ' : ''}`
    const value = parameter.hasDefault && defaultOf(parameter, index)
    return code`${marks}${type.name}${mode ? '&' : ''} ${label === name ? '' : `${label} as `}${name}${value ? code` := ${value}` : ''}`
  })
  return joined(declared)
}

/** For `declaredParameters`: a default that may read the parameters before it, and have side effects. */
export function randomDefaults(scope, parameters, depth = 2) {
  return ({ type }, index) => {
    const earlier = parameters.slice(0, index).map(({ name, type }) => ({ name, type, local: true }))
    return storable(bodyScope(scope, earlier, { maxCost: CLOSURE_COST, oneLine: true }), type, depth)
  }
}

/** The written arguments, or nothing if a reference has no place to refer to. */
export function argumentsFor(scope, parameters, depth) {
  const { random } = scope
  const needed = parameters.findLastIndex(({ kind, hasDefault }) => kind === 'positional' && !hasDefault) + 1
  const possible = parameters.filter(({ kind }) => kind !== 'named').length
  const byPosition = scope.features.has('labels') ? random.between(needed, possible) : possible
  const labelled = parameters
    .slice(byPosition)
    .filter(({ kind, hasDefault }) => kind !== 'positional' && (!hasDefault || (depth >= 0 && random.chance(0.5))))
  const valueOf = ({ type, mode }) =>
    mode === 'reference' ? writablePlace(scope, (other) => other === type, depth) : storable(scope, type, depth)

  const given = [...parameters.slice(0, byPosition), ...random.shuffled(labelled)]
  const values = given.map(valueOf)
  if (values.includes(undefined)) return undefined
  return joined(values.map((value, index) => (index < byPosition ? value : code`${given[index].label}: ${value}`)))
}

function callOf(scope, procedure, depth) {
  const { owner, changesOwner, leading, rest } = procedure
  const receiver = owner && place(scope, (type) => type === owner, depth, { writable: changesOwner })
  if ((owner && !receiver) || !spend(scope, procedure)) return undefined
  const written = rest
    ? joined(scope.random.several(0, 3, () => storable(scope, rest.element, depth)))
    : argumentsFor(scope, procedure.parameters, depth)
  if (!written) return undefined
  const spread = rest && scope.random.chance(0.3) && code`...${expression(scope, rest, depth)}`
  const first = leading ? [code`wrap(${expression(scope, INT, 0)}, 4)`, written.length > 0 ? ', ' : ''] : []
  return code`${receiver ? code`${receiver}.` : ''}${procedure.name}(${first}${spread || written})`
}

/** A call of a procedure or a method that passes the test, as a node with `of`, what it calls. */
export function callWhere(scope, test, depth) {
  const procedure = scope.random.pick(scope.procedures.filter(test))
  const node = procedure && callOf(scope, procedure, depth)
  return node && { parts: [node], of: procedure }
}

function callThroughValue(scope, type, depth) {
  const callee = place(scope, (other) => other.kind === 'proc' && other.result === type, depth)
  if (!callee || !spend(scope, { cost: CLOSURE_COST, throws: callee.of.throws })) return undefined
  return code`${callee}(${joined(callee.of.inputs.map((input) => storable(scope, input, depth)))})`
}

export function callGiving(scope, type, depth) {
  const isWanted = (result) => result.type === type
  const namedResult = () => {
    const call = callWhere(scope, ({ results }) => results?.some(isWanted), depth)
    return call && code`${call}.${call.of.results.find(isWanted).name}`
  }
  return scope.random.oneOf([
    [3, () => callWhere(scope, ({ result }) => result === type, depth)],
    [2, () => callThroughValue(scope, type, depth)],
    [1, namedResult],
  ])
}
