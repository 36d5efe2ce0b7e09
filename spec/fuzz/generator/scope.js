// What generated code may use at one point. Code sees only what was declared before it, so no call can come round in
// a circle, and `rounds` and `cost` keep loops and calls from multiplying without bound.
//
// A variable's `name` may be any code that names a place. No closure captures one that is `local`; one that is `observed`
// dangles in a closure that outlives it.
import { BOOL, holdsProcedure } from './types.js'

const MAX_COST = 600

export function rootScope(random, features, types) {
  return {
    random,
    features,
    types,
    names: { count: 0 },
    variables: [],
    procedures: [],
    rounds: 1,
    cost: { total: 0 },
    nesting: 0,
  }
}

export const freshName = (scope, stem) => `${stem}${++scope.names.count}`

/** A rare chance to do what may end in a run-time error. */
export const takesRisk = (scope) => scope.features.has('risks') && scope.random.chance(0.12)

export const innerScope = (scope, variables = [], changes = {}) => ({
  ...scope,
  variables: [...scope.variables, ...variables],
  nesting: scope.nesting + 1,
  ...changes,
})

/** The scope of a body that runs when it is called. A variable that holds a procedure could call the body again. */
export function bodyScope(scope, variables, changes = {}) {
  const visible = scope.variables.filter(({ type, writable }) => !(writable && holdsProcedure(type)))
  const fresh = {
    rounds: 1,
    cost: { total: 1 },
    canThrow: false,
    canLeaveLoop: false,
    loopLabel: undefined,
    leave: undefined,
    inBody: true,
  }
  return { ...scope, ...fresh, variables: [...visible, ...variables], nesting: scope.nesting + 1, ...changes }
}

/** Whether a call fits here. If it does, it is counted. */
export function spend(scope, { cost, throws }) {
  if (throws && !scope.canThrow && !takesRisk(scope)) return false
  const limit = scope.maxCost ?? (scope.inBody ? MAX_COST : MAX_COST * 50)
  if (scope.cost.total + scope.rounds * cost > limit) return false
  scope.cost.total += scope.rounds * cost
  return true
}

export function pickType(scope, test = () => true) {
  return scope.random.pick(scope.types.filter(test)) ?? (test(BOOL) ? BOOL : undefined)
}

/** Makes the type one that the program uses, unless one of its name is. */
export function addType(scope, type) {
  const known = scope.types.find(({ name }) => name === type.name)
  scope.types.push(known ?? type)
  return known ?? type
}
