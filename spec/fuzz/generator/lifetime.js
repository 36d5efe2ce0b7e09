// References, observers, links between objects and values that have a `release`, as `[weight, make]` pairs.
import { block, code, line } from './code.js'
import { expression, storable } from './expressions.js'
import { place, writablePlace } from './places.js'
import { freshName, innerScope, pickType, spend, takesRisk } from './scope.js'
import { innerBlock, report, statements } from './statements.js'
import { INT, holdsProcedure } from './types.js'

const isObject = ({ kind }) => kind === 'object'

/** A block that starts with `first`, and whose other statements see `variables`. */
function blockWith(scope, first, variables, { last = '', changes } = {}) {
  const inner = innerScope(scope, variables, changes)
  const lines = [...statements(inner, 1, 3), ...report(inner, scope.variables.length, 0.7)]
  return block([first, '\n', ...lines, last])
}

function reference(scope) {
  const writable = scope.random.chance(0.7)
  const target = place(scope, () => true, 1, { writable })
  if (!target) return undefined
  const name = freshName(scope, 'r')
  const first = code`${writable ? '' : 'const '}${target.of.name}& ${name} := ${target}`
  return blockWith(scope, first, [{ name, type: target.of, writable, local: true }])
}

/** The target is declared in the block, and the observer is looked at again once it has ended. */
function observedVariable(scope) {
  const type = pickType(scope, (other) => !holdsProcedure(other))
  const [name, observer] = [freshName(scope, 'v'), freshName(scope, 'o')]
  const first = code`${type.name} ${name} := ${storable(scope, type, 1)}\n${observer} := &${name}`
  const aliases = [name, `(*${observer})`].map((each) => ({ name: each, type, writable: true, local: true }))
  const afterwards = takesRisk(scope) ? `print(*${observer})` : `trace += valid ${observer} ? 1 : 2`
  return code`${type.name}* ${observer}\n${blockWith(scope, first, aliases)}\n${afterwards}`
}

function ownedByHand(scope) {
  const type = pickType(scope, (other) => !holdsProcedure(other))
  const name = freshName(scope, 'h')
  const first = code`${type.name}* ${name} := new ${type.name}(${expression(scope, type, 1)})`
  const last = `delete ${name}\n${takesRisk(scope) ? `delete ${name}` : `trace += valid ${name} ? 1 : 2`}\n`
  const changes = { canThrow: false, canLeaveLoop: false, leave: undefined }
  return blockWith(scope, first, [{ name: `(*${name})`, type, writable: true, local: true }], { last, changes })
}

/** An owner always has the higher rank, so owners make no cycle. */
function link(scope) {
  const from = place(scope, isObject, 0)
  if (!from) return undefined
  const [owner, other] = [freshName(scope, 'v'), freshName(scope, 'v')]
  const change = scope.random.pick([
    `if ${owner}.rank > ${other}.rank { ${owner}.next := ${other} }`,
    `if ${other}.rank > ${owner}.rank { ${other}.next := ${owner}; ${owner}.peer := ${other} }`,
    `${owner}.peer := ${other}`,
    `${owner}.next := null`,
  ])
  return block([code`var ${owner} := ${from}\nvar ${other} := ${expression(scope, from.of, 1)}\n${change}\n`])
}

function followLink(scope) {
  const from = place(scope, isObject, 0)
  if (!from) return undefined
  const { random } = scope
  const linked = code`${from}.${random.pick(['next', 'peer'])}`
  const fields = from.of.fields.map(({ name, type }) => ({ name: code`${linked}.${name}`, type, writable: true, local: true }))
  const derived = random.pick(from.of.classes)
  const name = freshName(scope, 'v')
  const own = derived.fields.map((field) => ({ name: `${name}.${field.name}`, type: field.type, writable: true, local: true }))
  if (random.chance(0.5)) return code`if ${takesRisk(scope) ? 'true' : code`valid ${linked}`} ${innerBlock(scope, fields)}`
  const cast = code`${derived.name}@ ${name} := (${derived.name}@) ${from}`
  return code`if ${takesRisk(scope) ? 'true' : code`${from} is ${derived.name}`} ${blockWith(scope, cast, own)}`
}

function resource(scope) {
  const { random } = scope
  const made = random.pick(scope.resources ?? [])
  if (!made || !spend(scope, made)) return undefined
  const name = freshName(scope, 'g')
  const fresh = () => code`${random.pick([made.name, `make${made.name}`])}(${expression(scope, INT, 1)})`
  const fields = made.fields.map((field) => ({ name: `${name}.${field.name}`, type: field.type, writable: true }))
  const declared = code`${made.name} ${name} := ${fresh()}`
  const use = random.pick([
    () => code`${name} := ${fresh()}`,
    () => code`trace += take${made.name}(${fresh()}) + ${fresh()}.tag`,
    () => code`trace += take${made.name}(copy ${name})`,
    () => code`${made.name}[2] ${freshName(scope, 'g')} := {${fresh()}, copy ${name}}`,
  ])
  return blockWith(scope, code`${declared}\n${line(use())}trace++`, fields)
}

export function lifetimeOptions(scope) {
  const { features } = scope
  return [
    [features.has('references') && 1.5, () => reference(scope)],
    [features.has('pointers') && 0.7, () => observedVariable(scope)],
    [features.has('pointers') && 0.5, () => ownedByHand(scope)],
    [2, () => link(scope)],
    [1.5, () => followLink(scope)],
    [1.5, () => resource(scope)],
  ]
}
