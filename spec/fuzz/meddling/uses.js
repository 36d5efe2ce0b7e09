// Statements that hold on to a place, or to a value from it, while something meddles.
import { block, code, joined, line } from '../generator/code.js'
import { call, relay, restCall, returnedLocal } from './calls.js'
import {
  change,
  isCopied,
  isWhole,
  meddledValue,
  meddling,
  meddlingStatement,
  pickPlace,
  placesIn,
  reading,
} from './changes.js'
import { classOf, sumOfThis } from './classes.js'
import { handing } from './handing.js'
import { fresh, INT, ownSum, see, STRING, sum } from './types.js'
import { bound } from './variants.js'

const withRoot = (scope, root) => ({ ...scope, roots: [root, ...scope.roots] })

/** `between` gives the statement during which the copy must stay as it is. */
export function localCopy(scope, between = () => line(meddlingStatement(scope))) {
  const { world } = scope
  const source = pickPlace(scope, isCopied)
  if (!source) return undefined
  const [copy, expected] = [{ type: source.type, text: world.name('copy') }, world.name('sum')]
  const mark = world.random.pick(['var', 'const', source.type.name])
  const law = code`assert(${ownSum(world, copy)} = ${expected}, "law: a copy is independent")`
  return code`int ${expected} := ${ownSum(world, source)}\n${mark} ${copy.text} := ${source.text}\n${between()}${law}\n${line(see(world, copy))}`
}

export function localReference(scope, between = () => line(meddlingStatement(scope))) {
  const { world } = scope
  const source = pickPlace(scope)
  const alias = { type: source.type, text: world.name('alias') }
  const isConst = world.random.chance(0.5)
  const write = isConst ? '' : line(change({ world, roots: [alias] }))
  return code`${isConst ? 'const' : 'var'}& ${alias.text} := ${source.text}\n${between()}${write}${see(world, alias)}`
}

function walk(scope) {
  const { world } = scope
  const source = pickPlace(scope, ({ kind, count = 2 }) => ['array', 'fixed', 'map'].includes(kind) && count < 9)
  if (!source) return undefined
  const item = { type: source.type.part, text: world.name('item') }
  const isMap = source.type.kind === 'map'
  const inPlace = !isMap && (!item.type.copies || world.random.chance(0.5))
  const rounds = world.name('rounds')
  const lines = [meddlingStatement(scope), ...(inPlace ? [change({ world, roots: [item] })] : []), see(world, item)]
  const isLazy = !inPlace && source.type.kind === 'array' && world.random.chance(0.4)
  const body = block([...lines.map(line), `${rounds}++\nif ${rounds} = 3 { break }\n`])
  return code`int ${rounds}\nforeach ${isMap ? 'key, ' : inPlace ? 'var& ' : ''}${item.text} : ${isLazy ? `walked(${source.text})` : source.text} ${body}`
}

const hasOperator = (type, symbol) =>
  type.kind === 'class' ? type.operators.includes(symbol) : type === INT || type === STRING

function operands(scope) {
  const { world } = scope
  const { random } = world
  const left = pickPlace(scope, isWhole)
  const { type, text } = left
  const right = () =>
    (random.chance(0.5) && pickPlace(scope, (other) => other === type)?.text) || meddledValue(scope, type)
  // `a > b` calls `b < a`, so `a` is the argument, and is a copy from before `b` ran.
  const swapped = () => {
    const expected = world.name('sum')
    const law = `assert(noted = ${expected}, "law: operands run left to right")`
    return code`int ${expected} := ${ownSum(world, left)}\nprint(${text} ${random.pick(['>', '<='])} ${right()})\n${law}`
  }
  return random.oneOf([
    [3, () => code`print(${text} ${random.pick(['=', '!='])} ${right()})`],
    [hasOperator(type, '<') && 2, () => code`print(${text} ${random.pick(['<', '>', '<=', '>='])} ${right()})`],
    [hasOperator(type, '<') && type.takesOperandsByValue && 3, swapped],
    [hasOperator(type, '+') && 2, () => see(world, { type, text: code`${text} + ${right()}` })],
    [hasOperator(type, '+') && 2, () => code`${text} += ${right()}`],
    [2, () => code`${text} := ${meddledValue(scope, type)}`],
    [type.copies && 1, () => see(world, { type, text: code`${meddling(scope)} = 0 ? ${text} : ${right()}` })],
    [type.copies && 1, () => see(world, { type, text: code`{${text}, ${right()}}[0]` })],
    [
      type.copies && type.kind === 'class' && 2,
      () => see(world, { type, text: code`${text} with (id: ${meddling(scope)})` }),
    ],
  ])
}

function asText(scope) {
  const { random } = scope.world
  const items = random.several(1, 3, () => (random.chance(0.7) ? pickPlace(scope, isWhole).text : meddling(scope)))
  return random.chance(0.5) ? code`print(${joined(items)})` : code`print("${items.map((item) => code`\\(${item})`)}")`
}

function indexed(scope) {
  const { world } = scope
  const row = pickPlace(scope, ({ kind }) => ['array', 'fixed', 'map'].includes(kind))
  if (!row) return undefined
  const element = { type: row.type.part, text: code`${row.text}[${meddling(scope)}]` }
  return world.random.chance(0.5) ? see(world, element) : code`${element.text} := ${fresh(world, element.type)}`
}

/** The library's methods call the hooks of the elements, and the lambdas that they are given. */
function libraryCall(scope) {
  const { world } = scope
  const array = pickPlace(scope, ({ kind }) => kind === 'array')
  if (!array) return undefined
  const { text, type } = array
  const element = () => world.random.pick([`${text}[1]`, meddledValue(scope, type.part)])
  const read = (name) => code`meddle() + ${sum(world, type.part, name)}`
  const popped = () =>
    world.random.pick(
      placesIn(world, { type: type.part, text: `${text}.${world.random.pick(['pop()', 'remove(0)', 'last()'])}` }),
    )
  return world.random.oneOf([
    [2, () => code`print(${text}.${world.random.pick(['contains', 'indexOf'])}(${element()}))`],
    [2, () => code`${text}.${world.random.pick(['append', 'fill'])}(${element()})`],
    [1, () => code`${text}.insert(0, ${element()})`],
    [1, () => `${text}.appendAll(${text})`],
    [1, () => `print(${text}.join())`],
    [1, () => code`print(${text}.count(each => (${read('each')}) % 2 = 0))`],
    [1, () => code`${text}.sort(by: (one, other) => ${read('one')} > ${read('other')})`],
    [hasOperator(type.part, '<') && 1, () => `${text}.sort()`],
    [3, () => code`${text}.append(${fresh(world, type.part)})\n${see(world, popped())}`],
  ])
}

function temporary(scope) {
  const { world } = scope
  const { type } = pickPlace(scope, isWhole)
  const part = world.random.pick(placesIn(world, { type, text: fresh(world, type) }))
  if (type.hasStatics && world.random.chance(0.5)) {
    const before = world.name('serials')
    return `int ${before} := serials\nnoted := ${fresh(world, type)}.counted()\nassert(serials > ${before}, "law: a receiver is evaluated")`
  }
  const held = { type: part.type, text: world.name('held') }
  if (!isCopied(part.type)) return see(world, part)
  return code`const ${held.text} := ${part.text}\n${line(meddlingStatement(scope))}${see(world, held)}`
}

/** A value that never arrives, at times of a class that the program has no other use for. */
function interrupted(scope) {
  const { world } = scope
  const type = world.random.chance(0.3) ? classOf(world, STRING) : pickPlace(scope, isWhole).type
  const name = world.need(`fail${type.tag}`, () => `${type.name} fail${type.tag}(int zero) { throw new Error() }`)
  const value = code`${name}(${meddling(scope)})`
  const target = pickPlace(scope, (other) => other === type)
  const attempt = world.random.oneOf([
    [1, () => code`var got := ${value}\n${see(world, { type, text: 'got' })}`],
    [target && 1, () => code`${target.text} := ${value}`],
    [target && 1, () => code`print(${target.text} = ${value})`],
  ])
  return code`try {\n${attempt}\n} catch Error { see(0) }`
}

/** An observer, or a lambda that observes `this`, is tested before each use. */
function observer(scope) {
  const { world } = scope
  const { random } = world
  const name = world.name('watch')
  const loop = (test, read) =>
    code`int total\nfor round : 1 .. ${random.pick([2, 20])} {\nif valid ${test} { total += ${read} }\n}\n`
  const object = random.chance(0.5) && pickPlace(scope, ({ kind }) => kind === 'class')
  if (object) {
    const read = random.pick([
      'id',
      sumOfThis(world, object.type),
      object.type.part.kind === 'array' ? 'part.size()' : 'id',
    ])
    object.type.members.push(
      line(code`proc<int()> ${name}er() {\nreturn () => {\n${loop('part', read)}return total\n}\n}`),
    )
    return code`var ${name} := ${object.text}.${name}er()\n${line(`see(${name}())`)}${line(meddlingStatement(scope))}see(${name}())`
  }
  const owner = pickPlace(scope, ({ kind }) => kind === 'owner')
  if (!owner) return undefined
  const { part } = owner.type
  return code`${part.name}* ${name} := ${owner.text}\n${line(meddlingStatement(scope))}${loop(name, sum(world, part, `*${name}`))}see(total)`
}

function identity(scope) {
  const { world } = scope
  const owner = pickPlace(scope, ({ kind, part }) => kind === 'owner' && part.kind === 'class' && isCopied(part))
  if (!owner) return undefined
  const [name, copy] = [world.name('isAt'), world.name('copy')]
  owner.type.part.members.push(line(`bool ${name}(${owner.type.name} pointer) { return this = pointer }`))
  const law = `assert(not ${copy}.${name}(pointer), "law: a copy is another object")`
  return `var pointer := ${owner.text}\n${world.random.pick(['var', 'const'])} ${copy} := *pointer\n${law}`
}

/** An object of an anonymous class owns what it captures, also when it is handled as a value. */
function anonymous(scope) {
  const { world } = scope
  const { random } = world
  const { type } = pickPlace(scope, isWhole)
  const captured = { type, text: world.name('captured') }
  const inner = withRoot(scope, captured)
  const read = () => reading({ world, roots: [captured] })
  const members = [
    code`int first${random.chance(0.5) ? code` := ${read()}` : ''}\n`,
    ...random.several(0, 1, () => line(code`init(int given := ${read()}) { first += given }`)),
    code`int act() ${block([line(change({ world, roots: [captured] })), code`return first + ${read()}\n`])}\n`,
  ]
  const handle = () =>
    random.pick([
      'see(actor.act())',
      'if true { var twin := *actor; see(twin.act()) }',
      `if true { var many := {*actor, *actor}; many := many.${random.pick(['reversed()', 'slice(1)'])}; see(many[0].act()) }`,
      meddlingStatement(inner),
    ])
  const lines = [...random.several(1, 3, handle), see(world, captured)].map(line)
  return code`${type.name} ${captured.text} := ${fresh(world, type)}\nvar actor := new class Actor() ${block(members)}\n${lines}`
}

/** A generator keeps a parameter, a local or a temporary across a `yield`, while its caller meddles. */
function suspended(scope) {
  const { world } = scope
  const { random } = world
  const source = pickPlace(scope, isCopied)
  if (!source) return undefined
  const { type } = source
  const [name, handle, expected] = [world.name('holding'), world.name('handle'), world.name('sum')]
  const sumOf = (text) => ownSum(world, { type, text })
  const body = random.oneOf([
    [1, () => code`yield ${sumOf('given')}\nyield ${sumOf('given')}`],
    [1, () => code`const local := given\nyield ${sumOf('local')}\nyield ${sumOf('local')}`],
    [1, () => code`foreach each : {given, given} { yield ${sumOf('each')} }`],
    [1, () => code`forever { yield ...walked({given}).map(each => ${sumOf('each')}) }`],
  ])
  world.need(name, () => code`Generator<int> ${name}(${type.name} given) {\n${body}\n}`)
  const step = () =>
    code`${line(meddlingStatement(scope))}assert(${handle}.next() = ${expected}, "law: a generator keeps its own copy")\n`
  return code`int ${expected} := ${ownSum(world, source)}\nvar ${handle} := ${name}(${source.text})\n${random.several(1, 2, step)}`
}

const USES = [
  [10, call],
  [6, handing],
  [2, localCopy],
  [3, localReference],
  [3, walk],
  [2, suspended],
  [8, bound],
  [6, operands],
  [3, asText],
  [1, indexed],
  [4, libraryCall],
  [1, restCall],
  [1, temporary],
  [0.5, interrupted],
  [1.5, returnedLocal],
  [2, observer],
  [0.7, identity],
  [0.7, anonymous],
  [0.3, relay],
]

export function use(scope) {
  const { world, roots } = scope
  const made = () => line(block([line(world.random.oneOf(USES.map(([weight, make]) => [weight, () => make(scope)])))]))
  // A copy shares its buffers with the original, so a change that forgets to separate them shows in the copy.
  return (world.random.chance(0.3) && localCopy({ world, roots: [roots[0]] }, made)) || made()
}
