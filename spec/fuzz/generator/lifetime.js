// References, observers, links between objects and values that have a `release`, as `[weight, make]` pairs.
import { argumentsFor } from './calls.js'
import { block, code, line } from './code.js'
import { expression, storable } from './expressions.js'
import { place, writablePlace } from './places.js'
import { roleOptions } from './roles.js'
import { freshName, innerScope, pickType, spend, takesRisk } from './scope.js'
import { innerBlock, report, statements } from './statements.js'
import { BOOL, INT, TREE, holdsProcedure } from './types.js'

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
  return blockWith(scope, first, [{ name, type: target.of, writable, observed: true }])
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

function pointerToVariable(scope) {
  const target = scope.random.pick(
    scope.variables.filter(({ name, writable, local }) => /^v\d+$/.test(name) && writable && !local),
  )
  if (!target || holdsProcedure(target.type)) return undefined
  const name = freshName(scope, 'o')
  return blockWith(scope, `var ${name} := &${target.name}`, [{ ...target, name: `(*${name})`, local: true }])
}

function ownedByHand(scope) {
  const type = pickType(scope, (other) => !holdsProcedure(other))
  const name = freshName(scope, 'h')
  const first = code`${type.name}* ${name} := new ${type.name}(${expression(scope, type, 1)})`
  const last = `delete ${name}\n${takesRisk(scope) ? `delete ${name}` : `trace += valid ${name} ? 1 : 2`}\n`
  const changes = { canThrow: false, canLeaveLoop: false, loopLabel: undefined, leave: undefined }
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
    `if ${owner}.rank > ${other}.rank and ${owner}.others.size() < 3 { ${owner}.others.append(${other}) }`,
    `if ${owner}.rank < ${other}.rank { ${other}.pair[1] := ${owner} }`,
    `if valid ${owner}.next { ${owner}.next := ${owner}.next.next }`,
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
  const fields = from.of.fields.map(({ name, type }) => ({
    name: code`${linked}.${name}`,
    type,
    writable: true,
    local: true,
  }))
  const derived = random.pick(from.of.classes)
  const name = freshName(scope, 'v')
  const own = derived.fields.map((field) => ({
    name: `${name}.${field.name}`,
    type: field.type,
    writable: true,
    local: true,
  }))
  if (random.chance(0.5))
    return code`if ${takesRisk(scope) ? 'true' : code`valid ${linked}`} ${innerBlock(scope, fields)}`
  const cast = code`${derived.name}@ ${name} := (${derived.name}@) ${from}`
  return code`if ${takesRisk(scope) ? 'true' : code`${from} is ${derived.name}`} ${blockWith(scope, cast, own)}`
}

/** An object of a class hierarchy that no `@` owns, and calls on it that go by its run-time class. */
function unsharedObject(scope) {
  const { random } = scope
  const type = pickType(scope, isObject)
  if (!type) return undefined
  const [root, made] = [type.classes[0], random.pick(type.classes)]
  const [name, view] = [freshName(scope, 'v'), freshName(scope, 'r')]
  const inner = innerScope(scope, [], { canThrow: false })
  const construction = spend(inner, made) && code`${made.name}(${argumentsFor(inner, made.parameters, 1)})`
  const call = () => {
    const method = random.pick(type.methods)
    const written = method && spend(inner, method) && argumentsFor(inner, method.parameters, 1)
    return written ? line(code`${view}.${method.name}(${written})`) : ''
  }
  const [first, last] = random.pick([
    [code`${made.name} ${name} := ${construction}\n${root.name}& ${view} := ${name}`, `print(${name})`],
    [code`${made.name} ${name} := ${construction}\n${root.name}* ${view} := &${name}`, `print(copy ${name})`],
    [code`${root.name}* ${view} := new ${construction}`, `print(${view})\ndelete ${view}`],
    [code`${made.name}@ ${view} := new ${construction}`, `print(${view} is ${root.name})`],
    [code`${made.name}@ ${view} := new ${construction}\n*${view} := ${made.name}()`, `print(copy *${view})`],
  ])
  return construction && block([first, '\n', call(), call(), last, '\n'])
}

function refusedConstruction(scope) {
  const type = pickType(scope, isObject)
  if (!type) return undefined
  const made = scope.random.pick(type.classes)
  const construction = code`${scope.random.pick(['new ', ''])}${made.name}(refuses: ${expression(scope, BOOL, 1)})`
  return spend(scope, made) && code`try { print(${construction}) } catch Error refusal { trace++ }`
}

/** Assigns to a variable what only that variable keeps alive. */
function descend(scope) {
  const target = writablePlace(scope, (type) => type === TREE || isObject(type))
  if (!target) return undefined
  if (isObject(target.of)) return code`if valid ${target}.next { ${target} := ${target}.next }`
  if (scope.random.chance(0.7)) return code`graft(${target}, ${expression(scope, TREE, 1)})`
  return code`if ${target}.branches.size() > 0 { ${target} := ${target}.branches[0] }`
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
    () => code`${name} := ${expression(scope, BOOL, 1)} ? ${fresh()} : copy ${name}`,
    () => code`${made.name}@ ${freshName(scope, 'g')} := new ${made.name}(${expression(scope, INT, 1)})`,
    () => code`trace += Cell<${made.name}>(${fresh()}).value.tag`,
  ])
  return blockWith(scope, code`${declared}\n${line(use())}trace++`, fields)
}

export function lifetimeOptions(scope) {
  const { features } = scope
  return [
    [features.has('references') && 1.5, () => reference(scope)],
    [features.has('pointers') && 0.7, () => observedVariable(scope)],
    [features.has('pointers') && 0.7, () => pointerToVariable(scope)],
    [features.has('pointers') && 0.5, () => ownedByHand(scope)],
    [2, () => link(scope)],
    [1.5, () => followLink(scope)],
    [1, () => unsharedObject(scope)],
    [features.has('throws') && 1, () => refusedConstruction(scope)],
    [1.5, () => descend(scope)],
    [1.5, () => resource(scope)],
    ...roleOptions(scope),
  ]
}
