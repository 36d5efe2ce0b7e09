// Interfaces, bound methods, owners made from observers, and cycles, as `[weight, make]` pairs.
import { argumentsFor, declaredParameters, randomDefaults } from './calls.js'
import { block, code, line } from './code.js'
import { expression } from './expressions.js'
import { place } from './places.js'
import { freshName, pickType, spend } from './scope.js'

const isObject = ({ kind }) => kind === 'object'

/** An interface with the hierarchy's methods. A class that takes it up may have them from its base alone. */
export function roleOf(scope, type) {
  const name = (type.role = freshName(scope, 'I'))
  for (const made of type.classes) made.hasRole = scope.random.chance(0.6)
  const signatures = type.methods.map((method) => {
    const parameters = declaredParameters(method.parameters, randomDefaults(scope, method.parameters, 1))
    return line(code`${method.result?.name ?? 'void'} ${method.name}(${parameters})`)
  })
  return line(code`interface ${name} ${block([...signatures, 'int marked() { return 5 }\n'])}`)
}

function throughRole(scope) {
  const { random } = scope
  const from = place(scope, ({ role }) => role, 0)
  const method = from && random.pick(from.of.methods)
  const written = method && spend(scope, method) && argumentsFor(scope, method.parameters, 1)
  if (!written) return undefined
  const { role, name: pointer } = from.of
  const [owner, view] = [freshName(scope, 'v'), freshName(scope, 'r')]
  const seen = random.pick([`${role}@ ${view} := (${role}@) ${owner}`, `${role}& ${view} := (${role}&) *${owner}`])
  const call = line(code`${view}.${method.name}(${written})`)
  const body = block([line(seen), call, `trace += ${view}.marked()\n`])
  const back = `if ${owner} is ${role} { trace += (${pointer}) (${role}*) ${owner} = ${owner} ? 1 : 2 }\n`
  return block([code`var ${owner} := ${from}\nif ${owner} is ${role} ${body}\n`, back])
}

function boundMethod(scope) {
  const from = place(scope, isObject, 0)
  const name = freshName(scope, 'f')
  return from && block([code`var ${name} := ${from}.toString\ntrace += ${name}().size()\n`])
}

/** A cycle that holds on to an object of the program's. A `release` could not collect it, so none makes one. */
function ring(scope) {
  const type = !scope.inBody && pickType(scope, isObject)
  if (!type || !spend(scope, type.classes[0])) return undefined
  const name = freshName(scope, 'v')
  const close = scope.random.pick([`${name}.pair[0] := ${name}`, `${name}.others := {${name}}`])
  const made = code`var held := ${expression(scope, type, 1)}\nvar ${name} := ${type.simplest}\n`
  return code`${block([made, `${name}.pair[1] := held\n${close}\n`])}\ntrace += System.collectCycles()`
}

export function roleOptions(scope) {
  const { features } = scope
  return [
    [features.has('interfaces') && 2, () => throughRole(scope)],
    [features.has('closures') && 0.5, () => boundMethod(scope)],
    [features.has('cycles') && 1.5, () => ring(scope)],
    [features.has('cycles') && 0.7, () => code`trace += System.collectCycles()`],
  ]
}
