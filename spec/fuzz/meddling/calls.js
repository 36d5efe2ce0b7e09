// Calls whose receiver and arguments are in use while something meddles: in an argument, a default or the body.
import { block, code, joined, line } from '../generator/code.js'
import { CARRIERS, change, isCopied, isWhole, meddling, meddlingStatement, pickPlace } from './changes.js'
import { sumOfThis } from './classes.js'
import { fresh, INT, ownSum, see } from './types.js'

// A piece of a call has `parameters`, the `given` arguments, and `lines` for the body, after the meddling. Its `places`
// are those that the body may change.

function byValue(scope) {
  const { world } = scope
  const source = pickPlace(scope, isWhole)
  const [name, expected] = [world.name('value'), world.name('sum')]
  const parameter = { type: source.type, text: name }
  const parameters = [`${source.type.name} ${name}`]
  if (!source.type.copies || world.random.chance(0.15)) {
    return { parameters, given: [[name, fresh(world, source.type)]], lines: [see(world, parameter)], held: parameter }
  }
  return {
    parameters: [`int ${expected}`, ...parameters],
    given: [
      [expected, ownSum(world, source)],
      [name, source.text],
    ],
    lines: [
      code`assert(${ownSum(world, parameter)} = ${expected}, "law: an argument is a copy")`,
      see(world, parameter),
    ],
    held: parameter,
  }
}

function byReference(scope, isConst) {
  const { world } = scope
  const { random } = world
  const isGlobal = world.globals && random.chance(0.25)
  const source = pickPlace(isGlobal ? world.globals : scope)
  // The place that a method gives cannot be the default of a changeable reference.
  const isDefault = isGlobal && (isConst || !source.text.includes('()'))
  const parameter = { type: source.type, text: world.name('reference') }
  const asBase = isConst && source.type.hasBase && random.chance(0.5)
  const declared = `${isConst ? 'const ' : ''}${asBase ? 'Peeked' : source.type.name}& ${parameter.text}`
  return {
    parameters: [isDefault ? `${declared} := ${source.text}` : declared],
    given: isDefault ? [] : [[parameter.text, source.text]],
    lines: [asBase ? `see(${parameter.text}.peek())` : see(world, parameter)],
    held: !asBase && parameter,
    places: isConst ? [] : [parameter],
  }
}

function bySpread(scope) {
  const { world } = scope
  const source = pickPlace(scope, (type) => type.kind === 'class' && type.fields.every((field) => field.type.copies))
  if (!source) return undefined
  const fields = [{ name: 'id', type: INT }, ...source.type.fields]
  return {
    parameters: fields.map(({ name, type }) => `${type.name} ${name} as ${name}Spread`),
    given: [[undefined, `...${source.text}`]],
    lines: fields.map(({ name, type }) => see(world, { type, text: `${name}Spread` })),
  }
}

function meddlingPiece(scope) {
  const { random } = scope.world
  const carried = ([type, argument, statements]) => ({
    parameters: [`${type} carrier`],
    given: [['carrier', argument]],
    first: random.pick(statements),
  })
  return random.oneOf([
    [3, () => ({ parameters: ['int zero'], given: [['zero', meddling(scope)]] })],
    [1, () => ({ parameters: [`int zero := ${random.pick(['meddle()', 'Ender().zero'])}`], given: [] })],
    [5, () => carried(random.pick(CARRIERS))],
    [3, () => ({ parameters: [], given: [], isInBody: true })],
    [2, () => ({ parameters: [], given: [] })],
  ])
}

/** A default that is a lambda, which reads an earlier parameter or `this`. */
function lambdaDefault(world, pieces, receiver) {
  const reads = pieces.flatMap(({ held }) => (held ? [ownSum(world, held)] : []))
  const read = world.random.pick(receiver ? [...reads, sumOfThis(world, receiver.type)] : reads) ?? '0'
  return { parameters: [code`proc<int()> peeker := () => ${read}`], given: [], lines: ['see(peeker())'] }
}

export function call(scope) {
  const { world } = scope
  const { random } = world
  const receiver = random.chance(0.4) && pickPlace(scope, ({ kind }) => kind === 'class')
  let spread
  const heldPiece = () =>
    random.oneOf([
      [4, () => byValue(scope)],
      [2, () => byReference(scope, true)],
      [3, () => byReference(scope, false)],
      [!spread && 3, () => (spread = bySpread(scope))],
    ])
  const pieces = random.shuffled([...random.several(receiver ? 0 : 1, 2, heldPiece), meddlingPiece(scope)])
  if (random.chance(0.15)) pieces.push(lambdaDefault(world, pieces, receiver))

  const changesThis = receiver && random.chance(0.6)
  const places = [
    ...pieces.flatMap((piece) => piece.places ?? []),
    ...(changesThis ? [{ type: receiver.type.part, text: 'part' }] : []),
  ]
  const inner = { world, roots: [...places, ...(world.globals?.roots ?? [])] }
  const inBody = () => (inner.roots.length > 0 ? meddlingStatement(inner) : 'meddle()')
  const lines = [
    ...pieces.flatMap(({ first, isInBody }) => first ?? (isInBody ? inBody() : [])),
    ...places.map((place) => change({ world, roots: [place] })),
    ...(receiver ? [code`see(${sumOfThis(world, receiver.type)})`] : []),
    ...pieces.flatMap((piece) => piece.lines ?? []),
  ]
  const name = world.name('use')
  const parameters = joined(pieces.flatMap((piece) => piece.parameters))
  const declaration = code`${random.pick(['', '', '#noinline '])}void ${name}(${parameters}) ${block(lines.map(line))}`
  if (receiver) receiver.type.members.push(line(declaration))
  else world.need(name, () => declaration)

  const given = (random.chance(0.5) ? pieces : random.shuffled(pieces)).flatMap((piece) => piece.given)
  const written = joined(given.map(([label, value]) => (label ? code`${label}: ${value}` : value)))
  return code`${receiver ? `${receiver.text}.` : ''}${name}(${written})`
}

export function restCall(scope) {
  const { world } = scope
  const array = pickPlace(scope, ({ kind }) => kind === 'array')
  if (!array) return undefined
  const { type } = array
  const name = world.need(
    `gather${type.tag}`,
    () =>
      code`void gather${type.tag}(${type.part.name}... all, named int zero) {\nmeddle()\n${see(world, { type, text: 'all' })}\n}`,
  )
  const item = () => world.random.pick([`...${array.text}`, `${array.text}[0]`, fresh(world, type.part)])
  return code`${name}(${joined(world.random.several(1, 3, item))}, zero: ${meddling(scope)})`
}

/** Forwarders that call each other in any order, and in the end pass a variable by reference. */
export function relay({ world }) {
  const { random } = world
  const names = random.several(1, 3, () => world.name('relay'))
  const [target, tally] = [world.name('bump'), world.name('tally')]
  world.need(target, () => `void ${target}(int& tally) {\ntally++\nnoted++\n}`)
  names.forEach((name, index) => {
    const onward = index + 1 < names.length ? `${names[index + 1]}(depth, ...)` : `${target}(...)`
    const back = random.several(0, 1, () => line(`if depth > 0 { ${random.pick(names)}(depth - 1, ...) }`))
    world.need(
      name,
      () => code`void ${name}(positional int depth, ...) ${block(random.shuffled([`${onward}\n`, ...back]))}`,
    )
  })
  return `int ${tally}\nnoted := 0\n${names[0]}(2, ${tally})\nassert(${tally} = noted, "law: a reference is passed on")`
}

/** A procedure that returns its local, or a part of it, while the ends of other locals change it. */
export function returnedLocal(scope) {
  const { world } = scope
  const { random } = world
  const { type } = pickPlace(scope, isWhole)
  const local = { type, text: 'local' }
  const viaAlias = random.chance(0.4)
  const changed = { world, roots: [{ type, text: viaAlias ? 'alias' : 'local' }] }
  const returned = (random.chance(0.4) && pickPlace({ world, roots: [local] }, isCopied)) || local
  const [name, expected, result] = [world.name('produce'), world.name('expected'), world.name('result')]
  world.counters.push(`int ${expected}\n`)
  const isNamed = random.chance(0.3)
  // A value with a `release` moves, so nothing may change it once it is being returned.
  const ending = returned.type.copies ? [line(code`later := () => {\n${change(changed)}\n}\nEnder ender`)] : []
  const named = [code`value: ${returned.text}`, code`sum: ${ownSum(world, returned)}`]
  const lines = [
    `${type.name} local := ${fresh(world, type)}\n${viaAlias ? 'var& alias := local\n' : ''}`,
    line(change(changed)),
    ...ending,
    code`${expected} := ${ownSum(world, returned)}\n`,
    code`return ${isNamed ? code`(${joined(random.shuffled(named))})` : returned.text}\n`,
  ]
  const head = isNamed ? `(${returned.type.name} value, int sum)` : returned.type.name
  world.need(name, () => code`${head} ${name}() ${block(lines)}`)
  // A lambda only observes a reference, and this one is left behind until the call has returned.
  if (viaAlias) world.never.delete('dangling pointer')
  const got = ownSum(world, { type: returned.type, text: isNamed ? `${result}.value` : result })
  const law = code`assert(${got} = ${expected}${isNamed ? ` and ${result}.sum = ${expected}` : ''}, "law: a result is what was returned")`
  return code`var ${result} := ${name}()\nlater := null\n${law}`
}
