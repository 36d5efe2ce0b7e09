// Collections, objects, pointers and lambdas as expressions.
import { argumentsFor, declaredParameters } from './calls.js'
import { block, code, joined, textOf } from './code.js'
import { expression, storable } from './expressions.js'
import { bareNumber } from './literals.js'
import { place } from './places.js'
import { bodyScope, freshName, spend } from './scope.js'
import { procedureBody } from './statements.js'
import { holdsProcedure, isData, isOrdered } from './types.js'
import { variantLiteral } from './variants.js'

/** What a call through a `proc` or of an anonymous class's method may cost. */
export const CLOSURE_COST = 12

export function lambda(scope, { result, inputs, throws }, depth) {
  const parameters = inputs.map((type) => ({ name: freshName(scope, 'x'), type, writable: true }))
  const inner = bodyScope(scope, parameters, { canThrow: throws, maxCost: CLOSURE_COST })

  // A closure that held another could come to hold itself.
  const observes = scope.random.chance(0.5)
  inner.variables = inner.variables.filter(
    ({ type, local, observed }) => !local && (observes || !observed) && !holdsProcedure(type),
  )
  inner.variables.push(...parameters)
  const names = joined(parameters.map(({ name }) => name))
  if (depth <= 0 || scope.nesting > 3 || scope.oneLine || scope.random.chance(0.4)) {
    const body = storable({ ...inner, oneLine: true }, result, Math.min(depth, 2))
    return code`(${names}) => ${textOf(body).startsWith('{') ? code`(${body})` : body}`
  }
  return code`(${names}) => ${procedureBody(inner, result, 2)}`
}

function anonymousObject(scope, type, construction) {
  const method = scope.random.pick(type.methods)
  if (!method || scope.nesting > 2) return undefined
  const parameters = method.parameters.map(({ name, type, mode }) => ({ name, type, writable: mode !== 'const' }))
  const changes = { procedures: method.procedures, canThrow: method.throws, maxCost: CLOSURE_COST, nesting: 3 }
  const inner = bodyScope(scope, [], changes)
  inner.variables = [
    ...inner.variables.filter((variable) => !variable.local && !variable.observed && isData(variable.type)),
    ...parameters,
  ]
  const head = code`${method.result?.name ?? 'void'} ${method.name}(${declaredParameters(method.parameters, () => undefined)})`
  return code`new class ${construction} ${block([head, ' ', procedureBody(inner, method.result, 2), '\n'])}`
}

function newObject(scope, type, depth) {
  const made = scope.random.pick(type.classes)
  const written = spend(scope, made) && argumentsFor(scope, made.parameters, depth - 1)
  const construction = code`${made.name}(${written || ''})`
  const anonymous = depth > 0 && scope.features.has('closures') && !scope.oneLine && scope.random.chance(0.2)
  return (anonymous && anonymousObject(scope, type, construction)) || code`new ${construction}`
}

/** A new value, which needs a context that expects its type unless it is a value object. */
export function compositeLiteral(scope, type, depth) {
  const { random } = scope
  const part = (of) => storable(scope, of, depth - 1)
  const list = (low, high, make) => code`{${joined(random.several(low, high, make))}}`
  const length = depth > 0 ? 4 : 2
  switch (type.kind) {
    case 'array':
      if (random.chance(0.15)) return code`${type.name}(size: ${random.between(1, 9)}, fill: ${part(type.element)})`
      return list(1, length, () => part(type.element))
    case 'fixed':
      if (random.chance(0.2)) return code`${type.name}(fill: ${part(type.element)})`
      if (type.count > 4) return list(type.count, type.count, () => bareNumber(random, type.element))
      return list(type.count, type.count, () => part(type.element))
    case 'set':
      return list(1, length, () => part(type.key))
    case 'map': {
      const key = (index) => (index ? code`same<${type.key.name}>(${part(type.key)})` : type.key.simplest)
      return list(1, length - 1, (index) => code`${key(index)}: ${part(type.element)}`)
    }
    case 'struct':
      return code`${type.name}(${argumentsFor(scope, type.parameters, depth - 1)})`
    case 'optional':
    case 'variant':
      return variantLiteral(scope, type, depth)
    case 'box':
      return code`boxed<${type.element.name}>(${part(type.element)})`
    case 'object':
      return newObject(scope, type, depth)
    default: {
      const named = scope.procedures.filter(
        (procedure) => procedure.asValue === type.name && procedure.cost < CLOSURE_COST * 3,
      )
      const fitting = named.filter(({ throws }) => type.throws || !throws)
      return fitting.length > 0 && random.chance(0.4) ? random.pick(fitting).name : lambda(scope, type, depth)
    }
  }
}

/** The ways to take a value of this type from a collection or an object, or to derive one from another. */
export function compositeOptions(scope, type, depth) {
  const { random } = scope
  const operand = (of = type) => expression(scope, of, depth)
  const from = (test, make) => () => {
    const source = place(scope, test, depth)
    return source && make(source)
  }
  const callback = (result, inputs) => lambda({ ...scope, oneLine: true }, { result, inputs }, depth)
  const holder = (kind) => (other) => other.kind === kind && other.element === type
  const temporaryPart = () => {
    const whole = random.pick(scope.types.filter(({ fields }) => fields?.some((field) => field.type === type)))
    return whole && code`${operand(whole)}.${whole.fields.find((field) => field.type === type).name}`
  }
  const changed = () => {
    const fields = random.shuffled(type.fields).slice(0, 2)
    const changes = fields.map((field) => code`${field.name}: ${storable(scope, field.type, depth)}`)
    return code`(${operand()} with (${joined(changes)}))`
  }
  const mapped = (array) =>
    spend(scope, { cost: CLOSURE_COST * 4 }) &&
    code`${array}.map(same<proc<${type.element.name}(${array.of.element.name})>>(${callback(type.element, [array.of.element])}))`
  const isArray = type.kind === 'array'
  return [
    [1, from(holder('map'), (map) => code`${map}.get(${operand(map.of.key)}, fallback: ${operand()})`)],
    [0.5, from(holder('array'), (array) => code`${array}.${random.pick(['first', 'last'])}()`)],
    [0.7, temporaryPart],
    [type.kind === 'struct' && 2, changed],
    [type.adds && 2, () => spend(scope, type.adds) && code`(${operand()} + ${operand()})`],
    [isArray && 1, () => code`${operand()}.${random.pick(['reversed()', 'slice(to: 1)'])}`],
    [isArray && isOrdered(type.element) && 0.5, () => code`${operand()}.sorted()`],
    [
      isArray && 0.5,
      from(
        (other) => other.kind === 'map' && other.element === type.element,
        (map) => code`${map}.values()`,
      ),
    ],
    [
      isArray && scope.features.has('closures') && 1.5,
      from((other) => other.kind === 'array' && !holdsProcedure(other), mapped),
    ],
  ]
}
