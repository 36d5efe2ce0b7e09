// The ways to compute a number, a bool, a char or a string, as `[weight, make]` pairs.
import { code } from './code.js'
import { expression, variable } from './expressions.js'
import { bareNumber, integerValue } from './literals.js'
import { indexInto, place } from './places.js'
import { pickType, takesRisk } from './scope.js'
import { BOOL, CHAR, INT, STRING, UBYTE, holdsProcedure, isData, isNarrow, isNumber, isOrdered } from './types.js'

const COMPARISONS = ['<', '<=', '>', '>=', '=', '!=']
const isCollection = ({ kind }) => ['array', 'fixed', 'map', 'set', 'string'].includes(kind)

/** The right side of `operator`, for a left side of this type. */
export function rightOperand(scope, type, operator, depth) {
  const { random } = scope
  if (operator === '<<' || operator === '>>') {
    return random.chance(0.6) ? String(random.below(type.bits + 3)) : variable(scope, INT, depth)
  }
  if (type.kind === 'integer' && (operator === '/' || operator === '%')) {
    if (takesRisk(scope)) return variable(scope, type, depth)
    if (random.chance(0.5)) return `(${integerValue(random, type) || 7n})`
    return code`((${type.name}) (${variable(scope, type, depth)} | 1))`
  }
  return random.chance(0.3) ? bareNumber(random, type) : expression(scope, type, depth)
}

export const operatorsOf = (type) =>
  type.kind === 'integer' ? ['+', '+', '-', '-', '*', '/', '%', '&', '|', '^', '<<', '>>'] : ['+', '-', '*', '/', '%']

function numberOptions(scope, type, depth) {
  const { random } = scope
  const operand = (wanted = type) => variable(scope, wanted, depth)
  const cast = (node) => code`((${type.name}) ${node})`
  const computed = (node) => (isNarrow(type) ? cast(node) : node)
  const binary = () => {
    const operator = random.pick(operatorsOf(type))
    return computed(code`(${operand()} ${operator} ${rightOperand(scope, type, operator, depth)})`)
  }
  const narrowPair = () => {
    const [left, right] = [pickType(scope, isNarrow), pickType(scope, isNarrow)]
    return left && code`(${operand(left)} ${random.pick(['+', '-', '*', '^'])} ${operand(right)})`
  }
  const sizeOf = () => {
    const collection = place(scope, isCollection, depth)
    return collection && code`${collection}.size()`
  }
  const byteOf = () => {
    const text = place(scope, (other) => other === STRING, 0)
    return text && code`(${text}.size() > 0 ? ${text}[${indexInto(scope, text, 0)}] : ${UBYTE.simplest})`
  }
  const isFloat = type.kind === 'float'
  const functions = ['abs', 'floor', 'ceil', 'trunc', 'round', 'sqrt']
  if (scope.features.has('math') && type.bits < 128) functions.push('sin', 'exp', 'log', 'atan')
  return [
    [10, binary],
    [1, () => computed(code`(${bareNumber(random, type)} ${random.pick(['-', '*', '+'])} ${operand()})`)],
    [1, () => computed(code`(${isFloat || random.chance(0.5) ? '-' : '~'}${operand()})`)],
    [3, () => cast(operand(pickType(scope, isNumber)))],
    [
      !isFloat && 0.7,
      () => cast(operand(pickType(scope, (other) => ['enum', 'char', 'integer'].includes(other.kind)))),
    ],
    [0.5, () => code`Math.${random.pick(['min', 'max'])}(${operand()}, ${operand()})`],
    [isFloat && 2, () => code`Math.${random.pick(functions)}(${operand()})`],
    [type === INT && 1, narrowPair],
    [type === INT && 1.5, sizeOf],
    [type === UBYTE && 1, byteOf],
    [type === INT && scope.canThrow && scope.features.has('strings') && 0.3, () => code`${operand(STRING)}.toInt()`],
  ]
}

function boolOptions(scope, depth) {
  const { random } = scope
  const operand = (type) => expression(scope, type, depth)
  const comparison = (type, operators) =>
    code`(${variable(scope, type, depth)} ${random.pick(operators)} ${operand(type)})`
  const membership = () => {
    const collection = place(scope, (type) => isCollection(type) && isData(type), depth)
    return collection && code`${collection}.contains(${operand(collection.of.key ?? collection.of.element ?? STRING)})`
  }
  const classTest = () => {
    const object = place(scope, ({ kind }) => kind === 'object', depth)
    if (!object) return undefined
    return random.chance(0.6)
      ? code`(${object} is ${random.pick(object.of.classes).name})`
      : code`(valid ${object}.next.peer)`
  }
  const comparable = (type) => !holdsProcedure(type)
  return [
    [12, () => comparison(pickType(scope, isOrdered), COMPARISONS)],
    [2, () => comparison(pickType(scope, comparable), ['=', '!='])],
    [3, () => code`(${operand(BOOL)} ${random.pick(['and', 'or'])} ${operand(BOOL)})`],
    [1, () => code`(not ${operand(BOOL)})`],
    [1, membership],
    [2, classTest],
  ]
}

function stringOptions(scope, depth) {
  const { random } = scope
  const operand = (type = STRING) => expression(scope, type, depth)
  const shown = () => expression({ ...scope, oneLine: true }, pickType(scope), depth)
  const method = () =>
    random.pick(['trim()', 'reversed()', 'repeat(2)', 'replace("a", with: "bb")', 'split(",").join("; ")'])
  return [
    [4, () => code`(${operand()} + ${operand(random.chance(0.8) ? STRING : CHAR)})`],
    [4, () => code`"\\(${shown()})${random.pick(['', '-', ', '])}\\(${shown()})"`],
    [
      1,
      () =>
        code`${variable(
          scope,
          pickType(scope, (other) => isData(other) && other.kind !== 'optional'),
          depth,
        )}.toString()`,
    ],
    [1, () => code`${operand()}.${method()}`],
  ]
}

export function scalarOptions(scope, type, depth) {
  if (isNumber(type)) return numberOptions(scope, type, depth)
  if (type === BOOL) return boolOptions(scope, depth)
  if (type === STRING) return stringOptions(scope, depth)
  const number = () => variable(scope, INT, depth)
  const checked = (safe) => code`((${type.name}) ${takesRisk(scope) ? number() : safe()})`
  if (type === CHAR) return [[2, () => checked(() => code`(wrap(${number()}, 900) + 48)`)]]
  if (type.kind === 'enum') return [[2, () => checked(() => code`wrap(${number()}, 2)`)]]
  return []
}
