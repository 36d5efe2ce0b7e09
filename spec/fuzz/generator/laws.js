// Assertions that the language's rules make true. The engines share the checker and the lowering, so a fault there
// would be the same on all of them; these catch some.
import { block, code } from './code.js'
import { expression } from './expressions.js'
import { integerValue } from './literals.js'
import { writablePlace } from './places.js'
import { freshName, innerScope, pickType } from './scope.js'
import { statements } from './statements.js'
import { INT, INTEGERS, isData, isNarrow } from './types.js'

const wrapped = ({ signed, bits }, value) => (signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value))

const OPERATIONS = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '^': (a, b) => a ^ b,
  '<<': (a, b, bits) => a << (b & BigInt(bits - 1)),
  '>>': (a, b, bits) => a >> (b & BigInt(bits - 1)),
}

function arithmetic({ random }) {
  const [type, target] = [random.pick(INTEGERS), random.pick(INTEGERS)]
  const computed = isNarrow(type) ? INT : type
  const [operator, operation] = random.pick(Object.entries(OPERATIONS))
  const rightType = operator.length === 2 ? INT : type
  const [left, right] = [integerValue(random, type), integerValue(random, rightType) || 3n]
  const hidden = (of, value) => `${random.pick(['opaque', 'same'])}<${of.name}>(${value})`
  const expected = wrapped(target, wrapped(computed, operation(left, right, computed.bits)))
  return `assert((${target.name}) (${hidden(type, left)} ${operator} ${hidden(rightType, right)}) == ${expected}, "law: arithmetic")`
}

/** Whatever is done to a value, a copy made before stays as it was. */
function independence(scope) {
  const original = writablePlace(scope, isData, 0)
  if (!original || scope.nesting > 3) return undefined
  const [kept, text] = [freshName(scope, 'kept'), freshName(scope, 'text')]
  const change = code`${original} := ${expression(scope, original.of, 1)}\n`
  const between = [...statements(innerScope(scope), 1, 3), scope.random.chance(0.3) ? change : '']
  const check = `assert("\\(${kept})" == ${text}, "law: a copy is independent")\n`
  return block([code`var ${kept} := ${original}\nstring ${text} := "\\(${kept})"\n`, ...between, check])
}

function deepCopy(scope) {
  const type = pickType(scope, (other) => isData(other) || other.kind === 'object')
  const name = freshName(scope, 'kept')
  return code`var ${name} := ${expression(scope, type, 1)}\nassert("\\(copy ${name})" == "\\(${name})", "law: a deep copy reads the same")`
}

function foundAgain(scope) {
  const type = pickType(scope, isData)
  const [key, set] = [freshName(scope, 'kept'), freshName(scope, 'set')]
  const added = code`var ${key} := ${expression(scope, type, 2)}\nSet<${type.name}> ${set}\n${set}.add(${key})`
  return code`${added}\nassert(${set}.contains(${key}), "law: a key is found again")`
}

export const law = (scope) => scope.random.pick([arithmetic, independence, deepCopy, foundAgain])(scope)
