// Small kernels that run on many inputs. One run of a random expression seldom meets the value that an optimiser's
// rewrite gets wrong; a table of edge values often does.
import { block, code, joined, line } from './code.js'
import { expression, variable } from './expressions.js'
import { bareNumber } from './literals.js'
import { freshName, innerScope, pickType, takesRisk } from './scope.js'
import { statements } from './statements.js'
import { BOOL, INT, INTEGERS, isNumber } from './types.js'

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

export function arithmeticSweep(scope) {
  const { random } = scope
  const first = random.chance(0.5) ? pickType(scope, isNumber) : random.pick(INTEGERS)
  const inputs = [first, random.chance(0.6) ? first : pickType(scope, isNumber)].map((type) => ({
    name: freshName(scope, 'e'),
    type,
  }))
  const inner = kernelScope(scope, inputs)
  const results = () =>
    random.several(2, 5, () =>
      line(code`print(${variable(inner, random.pick([first, first, first, INT, BOOL]), random.between(1, 3))})`),
    )
  const body = block([...(random.chance(0.4) ? statements(inner, 1, 4) : []), ...results()])
  const table = ({ name, type }) =>
    code`foreach ${name} : opaque<${type.name}[]>({${joined(random.several(7, 7, () => bareNumber(random, type)))}})`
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
