// Expressions of any type. `depth` is how much further they may nest.
import { callGiving } from './calls.js'
import { code } from './code.js'
import { compositeLiteral, compositeOptions } from './composites.js'
import { bareNumber, scalarLiteral } from './literals.js'
import { place, writablePlace } from './places.js'
import { scalarOptions } from './scalars.js'
import { pickType } from './scope.js'
import { BOOL, holdsProcedure, isNumber, widensTo } from './types.js'
import { variantOptions } from './variants.js'

const typed = (type, node) => ({ parts: [node], type: type.name, simplest: type.simplest, constant: node.constant })

function literal(scope, type, depth) {
  const scalar = scalarLiteral(scope.random, type)
  if (scalar) return { parts: [scalar], constant: true }
  const made = compositeLiteral(scope, type, depth)
  return type.kind === 'struct' ? made : code`same<${type.name}>(${made})`
}

/** An expression of exactly this type. */
export function expression(scope, type, depth) {
  const { random, features } = scope
  const leaves = [
    [5, () => place(scope, (other) => other === type, depth)],
    [1.5, () => literal(scope, type, depth)],
  ]
  if (depth <= 0) return typed(type, random.oneOf(leaves))

  const inner = (wanted = type) => expression(scope, wanted, depth - 1)
  const replacement = () => {
    const target = writablePlace(scope, (other) => other === type, depth - 1)
    return target && code`replaced<${type.name}>(${target}, ${storable(scope, type, depth - 1)})`
  }
  const effects = features.has('effects')
  const options = [
    ...leaves,
    ...scalarOptions(scope, type, depth - 1),
    ...compositeOptions(scope, type, depth - 1),
    ...variantOptions(scope, type, depth - 1),
    [6, () => callGiving(scope, type, depth - 1)],
    [1, () => code`(${inner(BOOL)} ? ${variable(scope, type, depth - 1)} : ${inner()})`],
    [0.4, () => code`opaque<${type.name}>(${inner()})`],
    [effects && !scope.quiet && 0.5, () => code`note<${type.name}>(${inner()})`],
    [effects && 1, () => code`tick<${type.name}>(${random.between(1, 99)}, ${inner()})`],
    [effects && 1.5, replacement],
    [features.has('copies') && !holdsProcedure(type) && !isNumber(type) && 1, () => code`(copy ${inner()})`],
  ]
  return typed(type, random.oneOf(options))
}

/** An expression that is no literal, since arithmetic on literals alone has rules of its own. */
export function variable(scope, type, depth) {
  const node = expression(scope, type, depth)
  const made = node.constant ? code`same<${type.name}>(${node})` : node
  return { parts: [made], type: `variable ${type.name}`, simplest: `same<${type.name}>(${type.simplest})` }
}

/** An expression for a context that expects this type, and so may convert it. */
function convertible(scope, type, depth) {
  const narrower = () => {
    const from = pickType(scope, (other) => widensTo(other, type))
    return from && variable(scope, from, depth)
  }
  return scope.random.oneOf([
    [5, () => expression(scope, type, depth)],
    [isNumber(type) && 1, () => bareNumber(scope.random, type)],
    [isNumber(type) && 1, narrower],
    [2, () => !scalarLiteral(scope.random, type) && compositeLiteral(scope, type, depth)],
  ])
}

/** A value to keep. Text is cut short, or a loop could double it without end. */
export function storable(scope, type, depth) {
  const node = convertible(scope, type, depth)
  return type.kind === 'string' && depth > 0 ? code`clip(${node})` : node
}
