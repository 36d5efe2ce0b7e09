// A small program in which values change while they are in use. It has two variables of one nested type, and a procedure
// `meddle` that changes them. Its statements hold on to parts of the variables in every way that the language has, while
// `meddle` is reached in every way that code can come to run. `fuel` bounds how often it acts.
import { seededRandom } from '../../support/random.js'
import { block, code, line } from '../generator/code.js'
import { change, reading } from './changes.js'
import { declareClass } from './classes.js'
import { fresh, randomTower, see } from './types.js'
import { localCopy, localReference, use } from './uses.js'
import { createWorld } from './world.js'

function changesTo(scope) {
  const { random } = scope.world
  const changes = random.several(1, 3, () => change(scope))
  const look = random.chance(0.4) ? [line(code`see(${reading(scope)})`)] : []
  return [...look, ...changes.map((each, index) => line(code`if fuel % ${changes.length} = ${index} {\n${each}\n}`))]
}

function play(scope) {
  const { world, roots } = scope
  const { random } = world
  const uses = random.several(3, 5, () => line(block([`fuel := ${random.between(1, 3)}\n`, use(scope)])))
  return [...uses, 'fuel := 0\n', ...roots.map((root) => line(see(world, root)))]
}

/**
 * Where the variables live. Each gives the program's statements, and sets `world.globals` to the scope in which any
 * procedure can name the variables, if there is one.
 */
function homesFor(world, type) {
  const { random } = world
  const scopeOf = (prefix = '') => ({ world, roots: ['a', 'b'].map((name) => ({ type, text: prefix + name })) })
  const declared = (mark = '') => ['a', 'b'].map((name) => `${mark}${type.name} ${name} := ${fresh(world, type)}\n`)
  const global = (prefix) => (world.globals = scopeOf(prefix))
  const inMainOrNot = (lines) => (random.chance(0.5) ? lines : code`void play() ${block(lines)}\nplay()\n`)

  // A global can be used before its declaration has run, which then changes it like an assignment.
  const declaredLate = () => {
    const scope = global()
    world.need('prepare', () => `void prepare() {\na := ${fresh(world, type)}\nb := ${fresh(world, type)}\n}`)
    const held = random.pick([localCopy, localReference])(scope, declared)
    return code`prepare()\n${held ?? declared()}\n${play(scope)}`
  }
  const inHost = () => {
    const onHeap = random.chance(0.5)
    global('host.')
    return code`class Host {\n${declared()}void play() ${block(play(scopeOf()))}\n}\nvar host := ${onHeap ? 'new ' : ''}Host()\nhost.play()\n`
  }
  const captured = () => {
    const changes = block(changesTo(scopeOf()))
    const meddler = random.chance(0.5)
      ? code`() => ${changes}`
      : code`new class Actor() {\nint act() {\n${changes}\nreturn 0\n}\n}`
    world.meddler = meddler.parts[0].startsWith('new') ? ['Actor@', 'meddler.act()'] : ['proc<void()>', 'meddler()']
    world.counters.push(`${world.meddler[0]} meddler\n`)
    return code`void play() {\n${declared()}meddler := ${meddler}\n${play(scopeOf())}meddler := null\n}\nplay()\n`
  }
  return [
    [5, () => code`${declared()}${inMainOrNot(play(global()))}`],
    [0.5, declaredLate],
    [1, () => code`class Home {\n${declared('static ')}}\n${inMainOrNot(play(global('Home.')))}`],
    [
      2,
      () =>
        code`${declared()}void play(${type.name}& a, ${type.name}& b) ${block(global() && play(scopeOf()))}\nplay(a, ${random.pick(['a', 'b'])})\n`,
    ],
    [2, inHost],
    [2, captured],
    [1.5, () => code`void play() {\n${declared()}${play(scopeOf())}}\nplay()\n`],
  ]
}

/** The program for a seed, as a tree. It ends, and breaks none of the laws that it asserts. */
export function generateMeddling(seed) {
  const random = seededRandom(seed)
  const world = createWorld(random)
  const [type] = randomTower(world)
  const statements = random.oneOf(homesFor(world, type))

  const changes = world.globals
    ? changesTo(world.globals)
    : world.meddler
      ? [`if valid meddler { ${world.meddler[1]} }\n`]
      : []
  const meddle = code`int meddle() {\nif fuel <= 0 { return 0 }\nfuel--\n${line('if valid later { later() }')}${changes}return 0\n}\n`

  // With fuel left, the `release` of one global meddles with others that have ended, and so hold nothing.
  const meddlesAtEnd = world.globals && random.chance(0.15)
  if (meddlesAtEnd) world.never.delete('null pointer')
  const [early, late] = [[], []]
  for (const each of world.classes) random.pick([early, late]).push(declareClass(world, each))
  const [first, last] = meddlesAtEnd ? [line('Ender lastToEnd'), line('fuel := 3')] : ['', '']
  const body = code`${world.counters}${first}${early}${statements}${world.audits}${last}${late}${meddle}${world.procedures}`
  // An ended global keeps its numbers, unless it has a `release`.
  const exemption = meddlesAtEnd ? '// without the edits: release\n' : ''
  return code`// never: ${[...world.never].join(', ')}\n${exemption}${body}`
}
