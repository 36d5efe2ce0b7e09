// Blocks, and the statements that declare, assign and print.
import { callWhere } from './calls.js'
import { collectionChange } from './collections.js'
import { block, code, joined, line } from './code.js'
import { controlOptions } from './control.js'
import { expression, storable } from './expressions.js'
import { law } from './laws.js'
import { bareNumber } from './literals.js'
import { lifetimeOptions } from './lifetime.js'
import { writablePlace } from './places.js'
import { operatorsOf, rightOperand } from './scalars.js'
import { freshName, innerScope, pickType, spend } from './scope.js'
import { INT, STRING, isNumber } from './types.js'
import { variantStatements } from './variants.js'

const DEPTH = 2

export function declaration(scope, type = pickType(scope)) {
  const { random } = scope
  const name = freshName(scope, 'v')
  const writable = random.chance(0.85)
  const inferred = random.chance(0.2)
  const value = inferred ? expression(scope, type, DEPTH) : storable(scope, type, DEPTH)
  const startsBlank = writable && !inferred && (isNumber(type) || type === STRING) && random.chance(0.1)
  scope.variables.push({ name, type, writable })
  if (inferred) return code`${writable ? 'var' : 'const'} ${name} := ${value}`
  return code`${writable ? '' : 'const '}${type.name} ${name}${startsBlank ? '' : code` := ${value}`}`
}

function assignment(scope) {
  const target = writablePlace(scope, () => true)
  if (!target) return undefined
  const other = scope.random.chance(0.2) && writablePlace(scope, (type) => type === target.of)
  const value = () => storable(scope, target.of, DEPTH)
  if (!other) return code`${target} := ${value()}`
  return scope.random.chance(0.5)
    ? code`${target}, ${other} := ${other}, ${value()}`
    : code`exchange(${target}, ${other})`
}

function update(scope) {
  const { random } = scope
  const target = writablePlace(scope, (type) => isNumber(type) || type === STRING || type.adds)
  if (!target) return undefined
  if (target.of.adds) return spend(scope, target.of.adds) && code`${target} += ${expression(scope, target.of, 1)}`
  // In a long loop the text would grow large, and whatever reads it would take quadratic time.
  if (target.of === STRING) return !scope.quiet && code`${target} += clip(${expression(scope, STRING, 1)})`
  if (target.of.kind === 'integer' && random.chance(0.2)) return code`${target}${random.pick(['++', '--'])}`
  const operator = random.pick(operatorsOf(target.of))
  return code`${target} ${operator}= ${rightOperand(scope, target.of, operator, DEPTH)}`
}

function takeResults(scope) {
  const call = callWhere(scope, ({ results }) => results, DEPTH - 1)
  if (!call) return undefined
  const byName = scope.random.chance(0.5)
  const taken = call.of.results
    .slice(byName ? scope.random.below(2) : 0)
    .map((result) => ({ ...result, label: result.name, name: freshName(scope, 'v') }))
  scope.variables.push(...taken.map(({ name, type }) => ({ name, type, writable: true })))
  const names = byName
    ? scope.random.shuffled(taken).map(({ label, name }) => `${label}: ${name}`)
    : taken.map(({ name }) => name)
  return code`var (${joined(names)}) := ${call}`
}

/** What to print to see the value. */
export function shown(node, type) {
  if (type.kind === 'box') return shown(code`(*${node})`, type.element)
  if (type.kind === 'proc' && !type.throws) {
    return shown(code`${node}(${joined(type.inputs.map(({ simplest }) => simplest))})`, type.result)
  }
  return node
}

function observation(scope) {
  if (scope.quiet || scope.random.chance(0.3)) {
    const type = pickType(scope, isNumber)
    return code`trace := trace * ${bareNumber(scope.random, INT)} + (int) same(${expression(scope, type, DEPTH + 1)})`
  }
  const type = pickType(scope, ({ kind }) => kind !== 'proc')
  return code`print(${shown(expression(scope, type, DEPTH + 1), type)})`
}

function statement(scope) {
  const options = [
    [4, () => declaration(scope)],
    [4, () => assignment(scope)],
    [4, () => update(scope)],
    [3, () => observation(scope)],
    [3, () => collectionChange(scope)],
    [4, () => callWhere(scope, () => true, DEPTH - 1)],
    [1, () => takeResults(scope)],
    [scope.features.has('laws') && 1, () => law(scope)],
    ...(scope.nesting < 4 ? [...controlOptions(scope), ...lifetimeOptions(scope), ...variantStatements(scope)] : []),
  ]
  return line(scope.random.oneOf(options))
}

/** Statements whose variables join the scope. */
export const statements = (scope, low, high) => scope.random.several(low, high, () => statement(scope))

/** Prints some of the variables from index `from` on, so that what was done to them counts. */
export function report(scope, from, probability = 1) {
  const variables = scope.variables.slice(from).filter(() => !scope.quiet && scope.random.chance(probability))
  return variables.map(({ name, type }) =>
    line(code`print(${type.kind === 'proc' && scope.inBody ? name : shown(name, type)})`),
  )
}

export function innerBlock(scope, variables = [], changes = {}) {
  const inner = innerScope(scope, variables, changes)
  return block([...statements(inner, 1, scope.nesting < 2 ? 3 : 2), ...report(inner, scope.variables.length, 0.4)])
}

/** A block that ends by returning a `result`, if there is one. `leave` makes a `return` for any scope in it. */
export function procedureBody(
  scope,
  result,
  size,
  leave = (inner) => code`return${result ? code` ${storable(inner, result, DEPTH)}` : ''}`,
) {
  const inner = innerScope(scope, [], { leave, nesting: scope.nesting })
  const lines = [...statements(inner, 0, size), ...report(inner, scope.variables.length, 0.3)]
  return block(result ? [...lines, leave(inner), '\n'] : lines)
}
