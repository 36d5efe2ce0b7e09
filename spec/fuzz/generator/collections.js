// Statements that change arrays, maps and sets. None lets a collection grow without bound.
import { code } from './code.js'
import { CLOSURE_COST, lambda } from './composites.js'
import { storable } from './expressions.js'
import { indexInto, writablePlace } from './places.js'
import { spend, takesRisk } from './scope.js'
import { BOOL, isOrdered } from './types.js'

const MAX_SIZE = 10

function arrayChange(scope, array, value) {
  const { random } = scope
  const { element } = array.of
  const grow = (change) => code`if ${array}.size() < ${MAX_SIZE} { ${array}.${change} }`
  const shrink = (change) =>
    takesRisk(scope) ? code`${array}.${change}` : code`if ${array}.size() > 1 { ${array}.${change} }`
  const index = () => indexInto(scope, array, 1)
  const order = () =>
    lambda({ ...scope, oneLine: true }, { result: BOOL, inputs: [element, element], throws: scope.canThrow }, 2)
  const grows = array.of.kind === 'array'
  return random.oneOf([
    [grows && 5, () => grow(code`append(${value()})`)],
    [grows && 1, () => grow(code`insert(${index()}, ${value()})`)],
    [grows && 1, () => grow(code`appendAll(${array}.slice(to: 1))`)],
    [grows && 2, () => shrink('pop()')],
    [grows && 1, () => shrink(code`remove(${index()})`)],
    [grows && 1, () => code`${array}.resize(${random.between(1, 6)}, fill: ${value()})`],
    [1, () => code`${array}.fill(${value()})`],
    [1, () => code`${array}.reverse()`],
    [1, () => code`${array}.swap(${index()}, ${index()})`],
    [isOrdered(element) && 1, () => code`${array}.sort()`],
    [
      scope.features.has('closures') && 1,
      () => spend(scope, { cost: CLOSURE_COST * 8 }) && code`${array}.sort(by: ${order()})`,
    ],
  ])
}

export function collectionChange(scope) {
  const target = writablePlace(scope, ({ kind }) => ['array', 'fixed', 'map', 'set'].includes(kind), 0)
  if (!target) return undefined
  const { kind, key, element } = target.of
  const value = (type = element) => storable(scope, type, 1)
  if (!key) return arrayChange(scope, target, value)
  if (scope.random.chance(0.6)) {
    const addition = kind === 'map' ? code`${target}[${value(key)}] := ${value()}` : code`${target}.add(${value(key)})`
    return code`if ${target}.size() < ${MAX_SIZE} { ${addition} }`
  }
  const removal = code`${target}.remove(${value(key)})`
  return kind === 'set' ? removal : code`${removal}; ${target}[${key.simplest}] := ${element.simplest}`
}
