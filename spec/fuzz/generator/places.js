// Variables, and the fields, elements and targets that can be reached from them.
import { code } from './code.js'
import { expression } from './expressions.js'
import { takesRisk } from './scope.js'
import { INT } from './types.js'

const MAX_STEPS = 3
const routesByType = new WeakMap()

function stepsFrom(type) {
  if (type.fields) return type.fields.map((field) => ({ from: type, field, type: field.type }))
  return type.element ? [{ from: type, type: type.element }] : []
}

function routesFrom(type) {
  if (!routesByType.has(type)) {
    const longer = stepsFrom(type).flatMap((step) =>
      routesFrom(step.type).map((route) => ({ type: route.type, steps: [step, ...route.steps] })),
    )
    routesByType.set(type, [{ type, steps: [] }, ...longer.filter(({ steps }) => steps.length <= MAX_STEPS)])
  }
  return routesByType.get(type)
}

export function indexInto(scope, array, depth) {
  if (takesRisk(scope)) return code`same(${expression(scope, INT, 0)} & 7)`
  return scope.random.oneOf([
    [2, () => '0'],
    [1, () => code`${array}.size() - 1`],
    [depth > 0 ? 3 : 0, () => code`wrap(${expression(scope, INT, depth - 1)}, ${array}.size())`],
  ])
}

function follow(scope, base, { from, field }, depth) {
  if (field) return code`${base}.${field.name}`
  if (from.kind === 'box') return code`(*${base})`
  if (from.kind === 'map')
    return code`${base}[${takesRisk(scope) ? expression(scope, from.key, 0) : from.key.simplest}]`
  if (from.kind === 'fixed' && scope.random.chance(0.5)) return code`${base}[${scope.random.below(from.count)}]`
  return code`${base}[${indexInto(scope, base, depth)}]`
}

const passesPointer = ({ steps }) => steps.some(({ from }) => from.kind === 'box' || from.kind === 'object')

/** A place whose type passes the test, as a node with `of`, its type. Later variables are the likelier. */
export function place(scope, test, depth, { writable = false } = {}) {
  const options = scope.variables.flatMap((variable, age) => {
    const routes = routesFrom(variable.type).filter(
      (route) => test(route.type) && (!writable || variable.writable || passesPointer(route)),
    )
    const make = () => {
      const { type, steps } = scope.random.pick(routes)
      const path = steps.reduce((base, step) => follow(scope, base, step, depth), variable.name)
      return { parts: [path], of: type }
    }
    return routes.length > 0 ? [[age + 2, make]] : []
  })
  return scope.random.oneOf(options)
}

export const writablePlace = (scope, test, depth = 1) => place(scope, test, depth, { writable: true })
