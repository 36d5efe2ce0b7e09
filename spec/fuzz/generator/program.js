// A whole program. Each uses a random subset of the language, which finds more than always using all of it.
import { seededRandom } from '../../support/random.js'
import { hierarchy, resourceClass, valueClass } from './classes.js'
import { block, code, line } from './code.js'
import { expression } from './expressions.js'
import { procedureDeclaration } from './procedures.js'
import { addType, freshName, innerScope, pickType, rootScope } from './scope.js'
import { declaration, report, statements } from './statements.js'
import { arithmeticSweep, boundsSweep } from './sweeps.js'
import * as types from './types.js'
import { variantDeclaration } from './variants.js'

/** How likely a program is to have each feature. */
const FEATURES = {
  widths: 0.6,
  floats: 0.25,
  quad: 0.03,
  math: 0.1,
  strings: 0.5,
  enums: 0.2,
  variants: 0.35,
  arrays: 0.6,
  maps: 0.2,
  structs: 0.5,
  objects: 0.45,
  interfaces: 0.5,
  cycles: 0.2,
  pointers: 0.35,
  release: 0.6,
  closures: 0.35,
  references: 0.5,
  copies: 0.4,
  labels: 0.6,
  effects: 0.6,
  loops: 0.8,
  throws: 0.4,
  laws: 0.3,
  risks: 0.25,
  arithmetic: 0.5,
  bounds: 0.25,
  hot: 0.06,
}

export const HOT_ROUNDS = 6000

function scalarTypes(random, features) {
  const wanted = (feature, list) => (features.has(feature) ? list : [])
  return [
    types.INT,
    ...wanted(
      'widths',
      random.several(1, 4, () => random.pick(types.INTEGERS)),
    ),
    ...wanted(
      'floats',
      random.several(1, 2, () => random.pick([types.FLOAT, types.DOUBLE])),
    ),
    ...wanted('quad', [types.QUAD]),
    ...wanted('strings', random.chance(0.3) ? [types.STRING, types.CHAR] : [types.STRING]),
    ...(random.chance(0.3) ? [types.BOOL] : []),
  ]
}

function enumDeclaration(scope) {
  const name = freshName(scope, 'E')
  addType(scope, { kind: 'enum', name, members: ['A', 'B', 'C', 'D'], simplest: `${name}.A` })
  return `enum ${name} { A, B, C := ${scope.random.between(2, 300)}, D }`
}

/** A new type made of those there are, and a global of it, so that it gets used. */
function derivedType(scope) {
  const { random, features } = scope
  const small = (type) => type.name.length < 12
  const [part, key] = [pickType(scope, small), pickType(scope, types.isKey)]
  const inputs = random.several(0, 2, () => pickType(scope, (type) => small(type) && !types.holdsProcedure(type)))
  const type = random.oneOf([
    [features.has('arrays') && 4, () => types.arrayOf(part)],
    [
      features.has('arrays') && 1.5,
      () => types.fixedOf(part, types.isNumber(part) && random.chance(0.2) ? 20 : random.between(1, 4)),
    ],
    [features.has('maps') && 4, () => types.mapOf(key, part)],
    [features.has('maps') && 1, () => types.setOf(key)],
    [features.has('pointers') && 2, () => part.kind !== 'proc' && types.boxOf(part)],
    [features.has('variants') && 6, () => types.optionalOf(part)],
    [features.has('structs') && 0.7, () => types.TREE],
    [features.has('maps') && 1, () => (part.kind === 'object' || part.kind === 'box') && types.setOf(part)],
    [features.has('structs') && 0.5, () => types.cellOf(part)],
    [
      features.has('closures') && 3,
      () => !types.holdsProcedure(part) && types.procOf(part, inputs, features.has('throws') && random.chance(0.3)),
    ],
  ])
  return type && declaration(scope, addType(scope, type))
}

function topLevelDeclaration(scope) {
  const { random, features } = scope
  const withGlobal = (declare) => () => code`${declare(scope)}\n${line(declaration(scope, scope.types.at(-1)))}`
  const count = (kind) => scope.types.filter((type) => type.kind === kind).length
  return random.oneOf([
    [2, () => declaration(scope)],
    [4, () => derivedType(scope)],
    [4, () => procedureDeclaration(scope)],
    [features.has('enums') && count('enum') === 0 && 3, withGlobal(enumDeclaration)],
    [features.has('variants') && count('variant') < 2 && 4, withGlobal(variantDeclaration)],
    [features.has('structs') && count('struct') < 2 && 3, withGlobal(valueClass)],
    [features.has('objects') && count('object') === 0 && 4, withGlobal(hierarchy)],
    [features.has('release') && !scope.resources && 1, () => resourceClass(scope)],
  ])
}

/** A loop that runs long enough for `--jit=auto` to move it to the hot tier half way. */
function hotLoop(scope) {
  const name = freshName(scope, 'i')
  const inner = innerScope(scope, [{ name, type: types.INT }], { quiet: true, procedures: [], rounds: 30, nesting: 2 })
  return line(code`for ${name} : 1 .. ${HOT_ROUNDS} ${block(statements(inner, 2, 4))}`)
}

/** The program for a seed, as a tree. It is well typed, and it ends. */
export function generateProgram(seed) {
  const random = seededRandom(seed)
  const features = new Set(Object.keys(FEATURES).filter((feature) => random.chance(FEATURES[feature])))
  const scope = rootScope(random, features, scalarTypes(random, features))
  const size = random.pick([2, 3, 4, 7])
  const declarations = random.several(2, size + 1, () => line(topLevelDeclaration(scope)))

  const inMain = random.chance(0.5)
  const inner = innerScope(scope, [], { nesting: 0 })
  const body = [
    ...random.several(1, 2, () => line(declaration(inner))),
    ...statements(inner, 2, size),
    ...(features.has('arithmetic') ? [line(arithmeticSweep(inner))] : []),
    ...(features.has('bounds') ? [line(boundsSweep(inner))] : []),
    ...(features.has('hot') ? [hotLoop(inner)] : []),
    ...report(inner, 0),
    line('print(trace)'),
  ]
  const main = inMain ? code`int main() {\n${body}return ${expression(inner, types.INT, 0)} & 63\n}\n` : body
  return code`${declarations}${main}`
}
