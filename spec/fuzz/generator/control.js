// Branches, loops and errors, as `[weight, make]` pairs. Every loop has a small bound that its body cannot change.
import { block, code, joined, line } from './code.js'
import { expression, storable, variable } from './expressions.js'
import { scalarLiteral } from './literals.js'
import { place, writablePlace } from './places.js'
import { freshName, innerScope, pickType } from './scope.js'
import { innerBlock, statements } from './statements.js'
import { BOOL, CHAR, INT, STRING } from './types.js'

const MAX_ROUNDS = 100

const condition = (scope) => expression(scope, BOOL, 2)

function loopBody(scope, variables, rounds) {
  scope.cost.total += scope.rounds * rounds
  return innerBlock(scope, variables, { rounds: scope.rounds * rounds, canLeaveLoop: true })
}

function branch(scope) {
  const arms = scope.random.several(1, 2, () => code`if ${condition(scope)} ${innerBlock(scope)}`)
  return code`${joined(scope.random.chance(0.5) ? [...arms, innerBlock(scope)] : arms, ' else ')}`
}

function rangeLoop(scope) {
  const { random } = scope
  const name = freshName(scope, 'i')
  const loop = (range, type = INT, mark = '') =>
    code`${mark}for ${name} : ${range} ${loopBody(scope, [{ name, type }], 4)}`
  const atLimit = () => {
    const type = pickType(scope, ({ kind }) => kind === 'integer')
    const bound = (value) => `same<${type.name}>(${value})`
    const upward = `${bound(type.max - 2n)} .. ${bound(type.max)}`
    const downward = `${bound(type.min + 4n)} .. ${bound(type.min)} -> -3`
    return loop(type.signed && random.chance(0.4) ? downward : upward, type)
  }
  return random.oneOf([
    [3, () => loop(`${random.between(0, 1)} ${random.pick(['..', '..<'])} ${random.between(0, 4)}`)],
    [3, () => loop(code`0 ..< (${variable(scope, INT, 1)} & 3)`)],
    [1, () => loop(random.pick(['7 .. 0 -> -2', '1 ..< 9 -> 3', '3 .. 1']))],
    [1, () => loop('0 .. 2', INT, '#unroll ')],
    [1, atLimit],
  ])
}

/** The loop whose bounds checks an optimiser wants to drop, though its body may resize the array. */
function indexLoop(scope) {
  const array = place(scope, ({ kind }) => kind === 'array' || kind === 'fixed', 0)
  if (!array) return undefined
  const changeable = scope.random.chance(0.7) && writablePlace(scope, (type) => type === array.of, 0)
  const walked = changeable || array
  const name = freshName(scope, 'i')
  const element = { name: code`${walked}[${name}]`, type: array.of.element, writable: Boolean(changeable), local: true }
  const body = loopBody(scope, [{ name, type: INT }, element], 6)
  if (scope.random.chance(0.5)) return code`for ${name} : 0 ..< ${walked}.size() ${body}`
  return code`for int ${name} := 0; ${name} < ${walked}.size(); ${name}++ ${body}`
}

function countedLoop(scope) {
  const name = freshName(scope, 'n')
  const limit = scope.random.between(1, 4)
  const { parts } = loopBody(scope, [{ name, type: INT }], limit)
  const body = (first = '') => code`{\n${name}++\n${first}${parts.slice(1)}`
  const loop = scope.random.pick([
    () => code`while ${name} < ${limit} and ${condition(scope)} ${body()}`,
    () => code`until ${name} = ${limit} ${body()}`,
    () => code`do ${body()} while ${name} < ${limit}`,
    () => code`do ${body()} until ${condition(scope)} or ${name} >= ${limit}`,
    () => code`forever ${body(`if ${name} > ${limit} { break }\n`)}`,
  ])
  return code`int ${name}\n${loop()}`
}

function foreachLoop(scope) {
  const { random } = scope
  const [name, second] = [freshName(scope, 'e'), freshName(scope, 'e')]
  const inPlace = () => {
    const array = writablePlace(scope, ({ kind }) => kind === 'array' || kind === 'fixed')
    const element = array && { name, type: array.of.element, writable: true, local: true }
    return array && code`foreach var& ${name} : ${array} ${loopBody(scope, [element], 6)}`
  }
  const overValue = () => {
    const type = pickType(scope, ({ kind }) => ['array', 'fixed', 'map', 'set', 'string'].includes(kind))
    if (!type) return undefined
    const items = type === STRING ? code`clip(${expression(scope, type, 1)})` : expression(scope, type, 1)
    const index = ['array', 'fixed'].includes(type.kind) && random.chance(0.4) && INT
    const types = type === STRING ? [CHAR] : [index, type.key, type.element].filter(Boolean)
    const variables = types.map((of, index) => ({ name: index ? second : name, type: of }))
    return code`foreach ${joined(variables.map((each) => each.name))} : ${items} ${loopBody(scope, variables, 6)}`
  }
  return random.oneOf([
    [4, overValue],
    [scope.features.has('references') && 3, inPlace],
    [0.3, () => code`foreach ${name} : Countdown(3) ${loopBody(scope, [{ name, type: INT }], 3)}`],
  ])
}

function labelledLoop(scope) {
  const loopLabel = freshName(scope, 'loop')
  const loop = scope.random.pick([rangeLoop, foreachLoop])({ ...scope, loopLabel })
  return loop && code`${loopLabel}: ${loop}`
}

function switchStatement(scope) {
  const { random } = scope
  const type = pickType(scope, ({ kind }) => ['integer', 'char', 'string', 'enum'].includes(kind))
  const labels =
    type.kind === 'integer'
      ? random
          .shuffled(['0', '1', '2, 3', '4 .. 6', '7', '9 .. 100', type.signed ? '-1' : '101', String(type.max)])
          .slice(4)
      : [...new Set(random.several(1, 3, () => scalarLiteral(random, type)))]
  const arm = (head) => line(code`${head}:\n${statements(innerScope(scope), 0, 2)}trace++`)
  const arms = [...labels.map((label) => arm(`case ${label}`)), ...(random.chance(0.7) ? [arm('default')] : [])]
  return code`switch ${variable(scope, type, 1)} ${block(arms)}`
}

function throwStatement(scope) {
  const { random } = scope
  const message = code`message: ${storable(scope, STRING, 0)}`
  const error = random.pick([
    () => code`Error(${message})`,
    () => code`Failure(${message}, code: ${expression(scope, INT, 1)})`,
    () => code`Worse(notes: {"a", ${expression(scope, STRING, 0)}}, ${message})`,
  ])
  return code`if ${condition(scope)} { throw new ${error()} }`
}

function tryStatement(scope) {
  const classes = ['Worse', 'Failure'].filter(() => scope.random.chance(0.4))
  if (classes.length === 0 || !scope.canThrow || scope.random.chance(0.6)) classes.push('Error')
  const handlers = classes.map((caught) => {
    const name = freshName(scope, 'error')
    const seen = [
      { name: `${name}.message`, type: STRING },
      ...(caught === 'Error' ? [] : [{ name: `${name}.code`, type: INT }]),
    ]
    const again = scope.canThrow && scope.random.chance(0.15) ? `throw ${name}\n` : ''
    const { parts } = innerBlock(scope, seen)
    return code` catch ${caught} ${name} {\ntrace += ${caught.length}\n${parts.slice(1, -1)}${again}}`
  })
  const inner = innerScope(scope, [], { canThrow: true })
  const body = [...statements(inner, 1, 3), line(throwStatement(inner)), ...statements(inner, 0, 1)]
  return code`try ${block(body)}${handlers}`
}

export function controlOptions(scope) {
  const { random, features } = scope
  const loops = features.has('loops') && scope.rounds * 6 < (scope.maxCost ?? MAX_ROUNDS)
  return [
    [2.5, () => branch(scope)],
    [loops && 1.5, () => rangeLoop(scope)],
    [loops && 1.5, () => indexLoop(scope)],
    [loops && 1, () => countedLoop(scope)],
    [loops && 1.5, () => foreachLoop(scope)],
    [loops && 1, () => labelledLoop(scope)],
    [
      scope.loopLabel && 2,
      () => code`if ${condition(scope)} { ${random.pick(['break', 'continue'])} ${scope.loopLabel} }`,
    ],
    [0.5, () => switchStatement(scope)],
    [features.has('throws') && 1.5, () => tryStatement(scope)],
    [scope.canThrow && 2, () => throwStatement(scope)],
    [scope.canLeaveLoop && 1.5, () => code`if ${condition(scope)} { ${random.pick(['break', 'continue'])} }`],
    [scope.leave && 1, () => code`if ${condition(scope)} { ${scope.leave(scope)} }`],
  ]
}
