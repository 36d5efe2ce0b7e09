// Declarations of value classes, of class hierarchies that live on the heap, and of values that have a `release`.
import { argumentsFor, declaredParameters, parameterVariables, randomDefaults, randomParameters } from './calls.js'
import { block, code, joined, line } from './code.js'
import { CLOSURE_COST } from './composites.js'
import { storable } from './expressions.js'
import { declareSignature, randomSignature } from './procedures.js'
import { roleOf } from './roles.js'
import { addType, bodyScope, freshName, pickType } from './scope.js'
import { procedureBody, statements } from './statements.js'
import { holdsProcedure, isData } from './types.js'

const hasNoProcedure = (type) => !holdsProcedure(type)

const randomFields = (scope, low, high, allows) =>
  scope.random.several(low, high, () => ({ name: freshName(scope, 'a'), type: pickType(scope, allows) }))

/** Initial values call nothing, since making an object is not counted as a cost. */
function declaredFields(scope, fields) {
  const inner = bodyScope(scope, [], { procedures: [], maxCost: 0, oneLine: true })
  return fields.map(({ name, type }) => code`${type.name} ${name} := ${storable(inner, type, 1)}\n`)
}

const withFields = (scope, fields, writable = true) => ({
  ...scope,
  variables: [...scope.variables, ...fields.map(({ name, type }) => ({ name, type, writable, observed: true }))],
})

export function valueClass(scope) {
  const { random } = scope
  const name = freshName(scope, 'S')
  const fields = randomFields(scope, 1, 4)
  const members = declaredFields(scope, fields)
  const parameters = fields.map((field) => ({ ...field, label: field.name, kind: 'either', hasDefault: true }))
  const type = addType(scope, { kind: 'struct', name, simplest: `${name}()`, fields, parameters })

  for (let left = random.below(3); left > 0; left--) {
    const method = { ...randomSignature(scope, 'm'), owner: type, changesOwner: random.chance(0.6) }
    members.push(line(declareSignature(withFields(scope, fields, method.changesOwner), method, { size: 3 })))
    scope.procedures.push(method)
  }
  if (random.chance(0.4)) {
    const other = { name: 'other', label: 'other', type, kind: 'either' }
    const operator = { name: 'operator+', parameters: [other], result: type }
    members.push(line(declareSignature(withFields(scope, fields, false), operator, { size: 1 })))
    type.adds = operator
  }
  return code`class ${name} ${block(members)}`
}

/** A `release` is generated before its class is a type, so it cannot make another of its kind. */
function releaseOf(scope, fields, mark) {
  const inner = bodyScope(withFields(scope, fields), [], { maxCost: CLOSURE_COST, nesting: 2 })
  return line(
    code`release ${block([line(scope.quiet ? `trace := trace * 7 + ${mark}` : `print("end", ${mark})`), ...statements(inner, 0, 2)])}`,
  )
}

const followedBy = (list, last) => [...list, list.length > 0 ? ', ' : '', last]

function constructorOf(scope, made, base) {
  const inner = bodyScope(withFields(scope, made.fields), parameterVariables(made.parameters), {
    nesting: 2,
    maxCost: CLOSURE_COST,
  })
  const upward = bodyScope(scope, parameterVariables(made.parameters), { oneLine: true, maxCost: CLOSURE_COST })
  const call = base ? code` : base(${followedBy(argumentsFor(upward, base.parameters, 1), 'refuses:')})` : ''
  const first = base ? '' : 'alive++\nrank := alive\n'
  const refusal =
    scope.features.has('throws') && scope.random.chance(0.6) ? 'if refuses { throw new Error("refused") }\n' : ''
  const declared = declaredParameters(made.parameters, randomDefaults(scope, made.parameters, 1))
  return code`init(${followedBy(declared, 'named bool refuses := false')})${call} {\n${first}${statements(inner, 0, 2)}${refusal}}\n`
}

function addMethod(scope, type) {
  const { random } = scope
  const method = {
    ...randomSignature(scope, 'm', hasNoProcedure),
    owner: type,
    procedures: [...scope.procedures],
    cost: CLOSURE_COST,
  }
  const passed = method.parameters.map(({ kind, label, name }) => (kind === 'named' ? `${label}: ${name}` : name))
  for (const made of type.classes.filter((_, index) => index === 0 || random.chance(0.7))) {
    const inner = withFields(scope, made.fields)
    if (random.chance(0.3)) inner.variables.push({ name: `same<${type.name}>(this)`, type, observed: true })
    const replaces = randomDefaults(inner, method.parameters)
    const defaults = (parameter, index) => (!made.base || random.chance(0.4)) && replaces(parameter, index)
    const upward = code`${method.result ? 'return ' : ''}base.${method.name}(${joined(passed)})`
    const leave = made.base && random.chance(0.4) ? () => upward : undefined
    made.members.push(declareSignature(inner, method, { size: 3, defaults, leave }), '\n')
  }
  method.cost *= 2
  type.methods.push(method)
  scope.procedures.push(method)
}

export function hierarchy(scope) {
  const { random } = scope
  const classes = []
  for (let left = random.between(1, 3); left > 0; left--) {
    const base = random.pick(classes)
    const name = freshName(scope, 'C')
    const own = randomFields(scope, base ? 0 : 1, 2, hasNoProcedure)
    const parameters = randomParameters(scope, { optional: true, allows: hasNoProcedure }).slice(0, 2)
    const made = { name, base, parameters, fields: [...(base?.fields ?? []), ...own], cost: CLOSURE_COST / 2 }
    const links = base ? '' : `int rank\n${name}@ next\n${name}* peer\n${name}@[] others\n${name}@[2] pair\n`
    const text = `${name}#\\(rank)${made.fields.map((field) => ` \\(${field.name})`).join('')} > \\(next) \\(others.size())`
    made.members = [links, ...declaredFields(scope, own), constructorOf(scope, made, base)]
    if (scope.features.has('release') && random.chance(0.7)) made.members.push(releaseOf(scope, made.fields, 'rank'))
    made.members.push(`string toString() { return "${text}" }\n`)
    classes.push(made)
  }
  const [{ name, fields }] = classes
  const type = addType(scope, {
    kind: 'object',
    name: `${name}@`,
    simplest: `same<${name}@>(new ${name}())`,
    fields,
    classes,
    methods: [],
  })
  addType(scope, type)
  for (let left = random.between(1, 2); left > 0; left--) addMethod(scope, type)
  const role = scope.features.has('interfaces') ? roleOf(scope, type) : ''
  const declared = classes.map((made) => {
    const parents = [made.base?.name, made.hasRole && type.role].filter(Boolean).join(', ')
    return line(code`class ${made.name}${parents && ` : ${parents}`} ${block(made.members)}`)
  })
  return code`${role}${declared}`
}

export function resourceClass(scope) {
  const name = freshName(scope, 'R')
  const fields = randomFields(scope, 0, 2, (type) => isData(type) || type.kind === 'object')
  const declaration = code`class ${name} ${block(['int tag\n', ...declaredFields(scope, fields), releaseOf(scope, fields, 'tag')])}`
  const inner = bodyScope(scope, [], { maxCost: CLOSURE_COST, nesting: 2 })
  const make = code`${name} make${name}(int tag) {\n${name} made := ${name}(tag:)\n${procedureBody(inner, true, 1, () => 'return made').parts.slice(1)}`
  scope.resources = [...(scope.resources ?? []), { name, fields, cost: CLOSURE_COST * 3 }]
  return code`${declaration}\n${make}\nint take${name}(${name} taken) { return taken.tag }`
}
