// Places, the statements that change them, and the many ways for code to come to run such a statement.
//
// A place is { type, text }. A scope is { world, roots }, where the roots are the places that others are reached from.
import { code } from '../generator/code.js'
import { fresh, INT, sum } from './types.js'

/** The place and those inside it. Index 0 is the likelier, so that two places often overlap. */
export function placesIn(world, place) {
  const { type, text } = place
  if (!type.part) return [place]
  const index = world.random.chance(0.75) ? 0 : 1
  // A method that gives a place must behave as the place written out.
  const method = world.random.chance(0.2) && { class: 'thePart()', array: index ? 'last()' : 'first()' }[type.kind]
  const written = { class: `${text}.part`, owner: `(*${text})`, optional: `(*${text})` }[type.kind]
  const inner = method ? `${text}.${method}` : (written ?? `${text}[${index}]`)
  return [place, ...placesIn(world, { type: type.part, text: inner })]
}

export function pickPlace({ world, roots }, test = () => true) {
  const root = world.random.chance(0.6) ? roots[0] : world.random.pick(roots)
  return world.random.pick(placesIn(world, root).filter(({ type }) => test(type)))
}

export const isWhole = (type) => !type.isBaseOnly
export const isCopied = (type) => type.copies && isWhole(type)

/** An expression that reads a place, and changes nothing. */
export function reading(scope) {
  const { type, text } = pickPlace(scope)
  return type.hasBase && scope.world.random.chance(0.5) ? `${text}.peek()` : sum(scope.world, type, text)
}

export function change(scope, { type, text } = pickPlace(scope)) {
  const { world } = scope
  const { kind } = type
  const element = () => fresh(world, type.part)
  const other = isCopied(type) && pickPlace(scope, (each) => each === type)?.text
  const isRow = (kind === 'array' || kind === 'fixed') && type.copies
  return world.random.oneOf([
    [isWhole(type) && 4, () => `${text} := ${fresh(world, type)}`],
    [other && 1, () => `${text} := ${other}`],
    [other && 1, () => `${text}, ${other} := ${other}, ${text}`],
    [kind === 'int' && 3, () => `${text} += 100`],
    [kind === 'string' && 3, () => code`${text} += "+\\(${reading(scope)})"`],
    [kind === 'optional' && 3, () => `${text} := null; ${text} := ${element()}`],
    [kind === 'variant' && 3, () => `${text} := ${type.name}.${world.random.pick(['None', 'Other({text()})'])}`],
    [kind === 'class' && 1, () => `${text}.id += 100`],
    [kind === 'array' && 3, () => `for more : 1 .. 7 { ${text}.append(${element()}) }`],
    [kind === 'array' && 1, () => `${text}.insert(0, ${element()})`],
    [kind === 'array' && 1, () => `${text}.append(${element()}); ${text}.remove(0)`],
    [kind === 'array' && 1, () => `${text}.clear(); ${text}.resize(2, fill: ${element()})`],
    [isRow && 1.5, () => `${text}.swap(0, 1)`],
    [isRow && 1, () => `${text}.reverse()`],
    [isRow && 0.5, () => `${text}.fill(${element()})`],
    [kind === 'map' && 3, () => `for more : 2 .. 9 { ${text}[more] := ${element()} }`],
    [kind === 'map' && 1, () => `for more : 1 .. 9 { ${text}.entry(more, initial: ${element()}) := ${element()} }`],
    [kind === 'map' && 2, () => `${text}.remove(0); ${text}[0] := ${element()}`],
  ])
}

const MEDDLING_EXPRESSIONS = [
  'lazily()',
  'Eager().zero',
  'nothing("\\(Talker())")',
  'nothing("\\({Cell<Talker>()})")',
  'nothing(Talker() != Talker())',
  'nothing(Cell<Talker>() = Cell<Talker>())',
  'nothing({Talker()}.contains(Talker()))',
  'nothing({Talker(), Talker()}.max())',
  'nothing({1}.map(each => meddle()))',
  '(new class Actor() { int act() { return meddle() } }).act()',
  'Ender().zero',
  'perform(Stagehand())',
  'perform(*new class Performer() { int play() { return meddle() } })',
  '(Stagehand().play)()',
  'swept()',
  '(*meddles().next())',
  '(*paused().next())',
]

const MEDDLING_STATEMENTS = [
  'if true { Ender ender }',
  'if true { var bag := Bag(); bag.enders.clear() }',
  'if true { Ender* ender := new Ender(); delete ender }',
  'if true { Ender ender; ender := Ender() }',
  'try { Ender ender; throw new Error() } catch Error {}',
  'kept.append(new Ender()); kept.pop()',
  'kept := {new Ender()}; kept[0] := null',
  'foreach step : Stepper() {}',
  'foreach step : meddles() {}',
  'foreach step : paused() { break }',
]

const emptying = (array) => ['.pop()', '.clear()', '.resize(0)', '.fill(null)', ' := {}'].map((how) => array + how)

/** A parameter's type, an argument, and uses of it that meddle, though the callee does not name `meddle`. */
export const CARRIERS = [
  ['Ender@', 'new Ender()', ['carrier := null']],
  ['Ender', 'Ender()', ['carrier := Ender()', '']],
  ['Bag', 'Bag()', emptying('carrier.enders')],
  ['Ender@[]', '{new Ender()}', emptying('carrier')],
  ['Talker[]', '{Talker()}', ['print(carrier)', 'carrier.join()', 'carrier.contains(carrier[0])']],
  ['Generator<int>', 'meddles()', ['carrier.next()', 'carrier.toArray()']],
  ['proc<int()>', '() => meddle()', ['carrier()']],
]

/** An expression that gives 0, and on the way changes the program's variables. */
export function meddling(scope) {
  const { world } = scope
  const byReference = () => {
    const { type, text } = pickPlace(scope)
    const name = world.name('alter')
    const inner = { world, roots: [{ type, text: 'place' }] }
    world.need(name, () => code`int ${name}(${type.name}& place) {\n${change(inner)}\nreturn 0\n}`)
    return `${name}(${text})`
  }
  const made = world.random.oneOf([
    [3, () => 'meddle()'],
    [4, () => world.random.pick(MEDDLING_EXPRESSIONS)],
    [2, byReference],
  ])
  return { parts: [made], type: INT.name, simplest: 'meddle()' }
}

export function meddlingStatement(scope) {
  const { random } = scope.world
  const made = random.oneOf([
    [3, () => code`noted := ${meddling(scope)}`],
    [3, () => random.pick(MEDDLING_STATEMENTS)],
    [4, () => change(scope)],
  ])
  return { parts: [made], type: 'statement', simplest: 'meddle()' }
}

/** An expression for a new value of the type, which meddles first. */
export function meddledValue(scope, type) {
  const { world } = scope
  const name = world.need(
    `after${type.tag}`,
    () => `${type.name} after${type.tag}(int zero) { return ${fresh(world, type)} }`,
  )
  return code`${name}(${meddling(scope)})`
}
