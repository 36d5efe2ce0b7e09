// Small kernels that run on many inputs. One run of a random expression seldom meets the value that an optimiser's
// rewrite gets wrong; a table of edge values often does.
import { block, code, line } from './code.js'
import { expression, variable } from './expressions.js'
import { bareNumber } from './literals.js'
import { operatorsOf } from './scalars.js'
import { freshName, innerScope, pickType, takesRisk } from './scope.js'
import { statements } from './statements.js'
import { BOOL, DOUBLE, FLOAT, INT, INTEGERS, isNumber } from './types.js'

/** A scope that has only these variables and their types, so that most of its code is arithmetic on them. */
function kernelScope(scope, variables) {
  const types = [INT, ...variables.map(({ type }) => type)]
  const features = new Set([...scope.features].filter((feature) => feature === 'loops' || feature === 'math'))
  return innerScope({ ...scope, variables: [] }, variables, {
    types,
    features,
    procedures: [],
    resources: [],
    quiet: true,
    rounds: 10,
    nesting: 2,
  })
}

/** Arithmetic in which every operator has an input under it, and whose constants are those that invite a rewrite. */
function formula(random, type, inputs, depth) {
  const inner = (deeper = depth - 1) => formula(random, type, inputs, deeper)
  const cast = (node) => code`((${type.name}) ${node})`
  const typed = (node) => ({ parts: [node], type: `formula ${type.name}`, simplest: inputs[0].name })
  if (depth <= 0) return typed(random.pick(inputs).name)

  const power = () => 2n ** BigInt(random.below(random.chance(0.6) ? 4 : Math.min(type.bits, 64) - 1))
  const constant = () =>
    random.pick([() => `${power()}`, () => `${power() * 2n - 1n}`, () => bareNumber(random, type)])()
  const operand = () => (random.chance(0.5) ? constant() : inner(random.below(depth)))
  const rightOf = (operator) => {
    if (operator.length === 2) return random.chance(0.7) ? `${random.below(type.bits + 1)}` : code`(int) ${inner(0)}`
    if (type.kind === 'float' || !'/%'.includes(operator)) return operand()
    return random.chance(0.7) ? constant().replace(/^0$/, '3') : cast(code`(${inner(0)} | 1)`)
  }
  const binary = (operator) => cast(code`(${inner()} ${operator} ${rightOf(operator)})`)
  const comparison = () => code`${inner()} ${random.pick(['<', '<=', '>', '>=', '=', '!='])} ${operand()}`
  return typed(
    random.oneOf([
      [8, () => binary(random.pick(operatorsOf(type)))],
      [1, () => cast(code`(${constant()} - ${inner()})`)],
      [0.5, () => cast(code`(-${inner()})`)],
      [2, () => cast(code`(${random.pick([...INTEGERS, FLOAT, DOUBLE]).name}) ${inner()}`)],
      [2.5, () => cast(code`(${comparison()} ? ${inner(random.below(depth))} : ${operand()})`)],
    ]),
  )
}

export function arithmeticSweep(scope) {
  const { random } = scope
  const type = random.chance(0.3) ? pickType(scope, isNumber) : random.pick(INTEGERS)
  const inputs = random.several(2, 2, () => ({ name: freshName(scope, 'e'), type }))
  const results = random.several(8, 14, () => line(code`print(${formula(random, type, inputs, random.between(1, 3))})`))
  const body = block([...(random.chance(0.3) ? statements(kernelScope(scope, inputs), 1, 3) : []), ...results])
  const values = () => {
    const edges = type.kind === 'integer' ? [type.min, type.max, type.signed ? -3 : 0] : []
    return [...edges, ...random.several(4, 5, () => bareNumber(random, type))].join(', ')
  }
  const table = ({ name }) => code`foreach ${name} : opaque<${type.name}[]>({${values()}})`
  return code`${table(inputs[0])} ${block([table(inputs[1]), ' ', body, '\n'])}`
}

/** Loops whose indices lie just inside an array's bounds, or with a risk just outside them. */
export function boundsSweep(scope) {
  const { random } = scope
  const [items, index, limit] = ['items', 'i', 'limit'].map((stem) => freshName(scope, stem))
  const slack = () => (takesRisk(scope) ? random.pick([-1, 1]) : 0)
  const size = `${items}.size()`
  const [low, high] = [random.below(3), random.below(3)]
  const end = random.pick([size, size, limit])
  const head = random.pick([
    `for ${index} : ${low} ..< ${end} - ${high}`,
    `for ${index} : ${low} .. ${end} - ${high + 1} -> ${random.between(1, 3)}`,
    `for ${index} : ${end} - ${high + 1} .. ${low} -> -1`,
    `for int ${index} := ${low}; ${index} + ${high} < ${end}; ${index} += ${random.between(1, 2)}`,
    `for int ${index} := ${end} - ${high + 1}; ${index} >= ${low}; ${index}--`,
  ])
  const inner = kernelScope(scope, [
    { name: index, type: INT },
    { name: limit, type: INT },
  ])
  const anyIndex = () => variable(inner, INT, 1)
  const element = () =>
    random.pick([
      `${items}[${index} + (${random.between(-low, high) + slack()})]`,
      `${items}[${index} + (${random.pick([-low, high]) + slack()})]`,
      `${items}[${size} - ${1 + slack()} - ${index}]`,
      `${items}[${index} ${random.pick(['/ 2', '>> 1', '& 3', `% ${size}`])}]`,
    ])
  const step = () =>
    random.oneOf([
      [4, () => code`${element()} ${random.pick([':=', '+=', '^='])} ${element()} + ${expression(inner, INT, 1)}`],
      [3, () => `trace := trace * 31 + ${element()}`],
      [
        2,
        () =>
          code`{ int at := ${anyIndex()}; if at ${takesRisk(scope) ? '< 99' : '>= 0'} and at < ${size} { trace += ${items}[at] } }`,
      ],
      [1, () => code`if ${expression(inner, BOOL, 1)} { kept := ${items} }`],
      [1, () => code`if ${expression(inner, BOOL, 1)} and ${size} < 12 { ${items}.append(${index}) }`],
      [takesRisk(scope) && 3, () => code`if ${expression(inner, BOOL, 1)} { ${items}.pop() }`],
    ])
  const start = `int[] ${items} := int[](size: ${limit}, fill: 3)\nint[] kept := ${random.pick([items, '{}'])}\n`
  const loop = code`${head} ${block(random.several(1, 4, () => line(step())))}\n`
  return code`foreach ${limit} : opaque<int[]>({7, 0, 1, 4}) ${block([start, loop, `print(${items}, kept, trace)\n`])}`
}
