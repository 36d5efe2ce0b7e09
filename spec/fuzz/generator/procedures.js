// Declarations of free procedures. Each joins the scope once its body has been generated.
import { declaredParameters, parameterVariables, randomDefaults, randomParameters } from './calls.js'
import { code, joined } from './code.js'
import { CLOSURE_COST } from './composites.js'
import { storable } from './expressions.js'
import { addType, bodyScope, freshName, pickType } from './scope.js'
import { procedureBody } from './statements.js'
import { INT, arrayOf, holdsProcedure, procOf } from './types.js'

/** The parameters and result of a procedure or a method. `allows` says which types they may have. */
export function randomSignature(scope, stem, allows) {
  const { random, features } = scope
  const parameters = randomParameters(scope, { allows })
  const result = random.chance(0.8) ? pickType(scope, allows) : undefined
  return { name: freshName(scope, stem), parameters, result, throws: features.has('throws') && random.chance(0.4) }
}

/** The declaration, for a scope that has what else the body sees. It raises the signature's `cost` to the body's. */
export function declareSignature(scope, signature, { size = 4, defaults, leave } = {}) {
  const { name, parameters, result, throws } = signature
  const declared = declaredParameters(parameters, defaults ?? randomDefaults(scope, parameters))
  const inner = bodyScope(scope, parameterVariables(parameters), { canThrow: throws })
  const body = procedureBody(inner, result, size, leave)
  const defaultsCost = parameters.filter(({ hasDefault }) => hasDefault).length * CLOSURE_COST
  signature.cost = Math.max(signature.cost ?? 0, inner.cost.total + defaultsCost)
  return code`${result?.name ?? 'void'} ${name}(${declared}) ${body}`
}

function plainProcedure(scope) {
  const signature = randomSignature(scope, 'f')
  const { parameters, result } = signature
  const mark = scope.random.pick(['', '', '', '#noinline ', '#inline '])
  const declaration = declareSignature(scope, signature)
  if (result && parameters.every(({ mode }) => !mode)) {
    const inputs = parameters.map(({ type }) => type)
    const type = procOf(result, inputs, signature.throws)
    signature.asValue = type.name
    if (scope.features.has('closures') && ![result, ...inputs].some(holdsProcedure)) addType(scope, type)
  }
  scope.procedures.push(signature)
  return code`${mark}${declaration}`
}

function namedResults(scope) {
  const signature = { ...randomSignature(scope, 'f'), result: undefined }
  const results = scope.random.several(2, 3, () => ({ name: freshName(scope, 'r'), type: pickType(scope) }))
  const leave = (inner) => {
    const labelled = scope.random.chance(0.5)
    const value = ({ name, type }) => code`${labelled ? `${name}: ` : ''}${storable(inner, type, 1)}`
    return code`return (${joined((labelled ? scope.random.shuffled(results) : results).map(value))})`
  }
  const head = `(${results.map(({ name, type }) => `${type.name} ${name}`).join(', ')})`
  const declared = { ...signature, result: { name: head } }
  const declaration = declareSignature(scope, declared, { leave })
  scope.procedures.push({ ...signature, results, cost: declared.cost })
  return declaration
}

/** Its first parameter counts down to 0. */
function recursiveProcedure(scope) {
  const signature = { ...randomSignature(scope, 'f'), result: pickType(scope) }
  const { name, parameters, result, throws } = signature
  const inner = bodyScope(scope, [...parameterVariables(parameters), { name: 'depth', type: INT }], {
    canThrow: throws,
    rounds: 4,
  })
  const passed = parameters
    .map(({ kind, label, name }) => (kind === 'named' ? `, ${label}: ${name}` : `, ${name}`))
    .join('')
  const first = code`{\n${result.name} deeper := depth > 0 ? ${name}(depth - 1${passed}) : ${result.simplest}\n`
  inner.variables.push({ name: 'deeper', type: result, writable: true })
  const { parts } = procedureBody(inner, result, 3)
  const declared = declaredParameters(parameters, randomDefaults(scope, parameters))
  scope.procedures.push({ ...signature, leading: true, cost: inner.cost.total + CLOSURE_COST * 4 })
  return code`${result.name} ${name}(positional int depth${declared.length > 0 ? ', ' : ''}${declared}) ${first}${parts.slice(1)}`
}

function restProcedure(scope) {
  const rest = addType(scope, arrayOf(pickType(scope)))
  const [name, result] = [freshName(scope, 'f'), pickType(scope)]
  const inner = bodyScope(scope, [{ name: 'values', type: rest, writable: true }])
  const { parts } = procedureBody(inner, result, 3)
  scope.procedures.push({ name, result, rest, cost: inner.cost.total })
  return code`${result.name} ${name}(${rest.element.name}... given) {\nvar values := given\nvalues.append(${rest.element.simplest})\n${parts.slice(1)}`
}

function forwarder(scope) {
  const target = scope.random.pick(
    scope.procedures.filter(({ owner, leading, rest, results }) => !(owner || leading || rest || results)),
  )
  if (!target) return undefined
  const name = freshName(scope, 'f')
  scope.procedures.push({ ...target, name, leading: true, asValue: undefined })
  const call = `${target.result ? 'return ' : ''}${target.name}(...)`
  return `${target.result?.name ?? 'void'} ${name}(positional int mark, ...) {\ntrace += mark\n${call}\n}`
}

export function procedureDeclaration(scope) {
  const labels = scope.features.has('labels')
  return scope.random.oneOf([
    [6, () => plainProcedure(scope)],
    [1, () => recursiveProcedure(scope)],
    [labels && 1.5, () => namedResults(scope)],
    [labels && 0.7, () => restProcedure(scope)],
    [labels && 1.5, () => forwarder(scope)],
  ])
}
