// The types of a meddling program. They form a tower: each holds the next as its `part`, down to a number or a string.
// Every collection starts with the indices or keys 0 and 1, and no owner is null.
import { code } from '../generator/code.js'
import { classOf } from './classes.js'
import { optionalOf, variantOf } from './variants.js'

export const INT = { kind: 'int', name: 'int', tag: 'Int', copies: true }
export const STRING = { kind: 'string', name: 'string', tag: 'Text', copies: true }

/** `copies` is false for a value that has a `release`, and `shares` is true for one that holds a pointer. */
function holderOf(world, kind, name, part, more) {
  return { kind, name, part, tag: world.name(''), copies: part.copies, shares: part.shares, ...more }
}

function ownerOf(world, part) {
  const { random } = world
  // An object of a derived class cannot be read or assigned whole through its base.
  if (part.kind === 'class' && random.chance(0.3)) part.isBaseOnly = true
  return holderOf(world, 'owner', `${part.name}@`, part, { copies: true, shares: true })
}

export const largeArray = (world) => {
  const count = world.random.pick([3, 20, 100, 300])
  return holderOf(world, 'fixed', `int[${count}]`, INT, { count })
}

/** The types from the outermost in. */
export function randomTower(world) {
  const { random } = world
  const tower = [random.pick([INT, STRING, STRING])]
  const add = (type) => tower.unshift(type)
  const element = () => (tower[0].copies || add(ownerOf(world, tower[0]))) && tower[0]
  for (let left = random.pick([0, 1, 1, 2, 2, 2, 2, 2, 3, 3]); left > 0; left--) {
    random.oneOf([
      [5, () => add(classOf(world, tower[0]))],
      [
        tower[0].kind === 'class' && tower[0].copies ? 15 : 5,
        () => add(holderOf(world, 'array', `${element().name}[]`, element())),
      ],
      [1, () => add(holderOf(world, 'fixed', `${tower[0].name}[2]`, tower[0], { count: 2 }))],
      [tower[0].kind !== 'optional' && 1.5, () => add(optionalOf(world, tower[0]))],
      [1, () => add(variantOf(world, tower[0]))],
      [0.7, () => add(holderOf(world, 'map', `Map<int, ${element().name}>`, element()))],
      [tower[0].kind === 'class' ? 3 : tower[0].kind !== 'owner' && 0.5, () => add(ownerOf(world, tower[0]))],
    ])
  }
  return tower
}

function newObject(world, { part }) {
  if (part.kind !== 'class') return `return new ${part.name}(${fresh(world, part)})`
  if (!part.isBaseOnly) return `return new ${part.name}()`
  const peek = 'int peek() { return base.peek() + label.size() }'
  if (world.random.chance(0.5)) return `string label := text()\nreturn new class ${part.name}() { ${peek} }`
  const derived = world.need(
    `${part.name}Derived`,
    () => `class ${part.name}Derived : ${part.name} {\nstring label := text()\n${peek}\n}`,
  )
  return `return new ${derived}()`
}

/** An expression for a new value, unlike any other. */
export function fresh(world, type) {
  if (type === INT) return 'serial()'
  if (type === STRING) return 'text()'
  if (type.kind === 'class' && world.random.chance(0.6)) return `${type.name}()`
  const part = () => fresh(world, type.part)
  const bodies = {
    class: () => `${type.name} made\nreturn made`,
    array: () => `return {${part()}, ${part()}}`,
    fixed: () => (type.count === 2 ? bodies.array() : `return ${type.name}(fill: serial())`),
    map: () => `return {0: ${part()}, 1: ${part()}}`,
    owner: () => newObject(world, type),
    optional: () => `return ${part()}`,
    variant: () => {
      const held = fresh(world, type.held)
      return `return serials % 2 = 0 ? ${type.name}.One(${held}) : ${type.name}.Two(text(), ${held})`
    },
  }
  return `${world.need(`make${type.tag}`, () => `${type.name} make${type.tag}() {\n${bodies[type.kind]()}\n}`)}()`
}

/**
 * A number that depends on all of a value, and that runs none of its hooks. With `own` it leaves out what the value
 * points to, so that only a change to the value itself can alter it.
 */
export function sum(world, type, value, own = false) {
  if (type === INT) return code`${value}`
  const name = `${own && type.shares ? 'own' : 'sum'}${type.tag}`
  const of = (inner, text) => sum(world, inner, text, own)
  const loop = (head, item) => code`int total\n${head} { total := total * 31 + ${item} }\nreturn total`
  const indexed = () => loop('for i : 0 ..< value.size()', of(type.part ?? INT, 'value[i]'))
  const bodies = {
    string: indexed,
    array: indexed,
    fixed: () => code`return ${of(type.part, 'value[0]')} * 31 + ${of(type.part, `value[${type.count - 1}]`)}`,
    map: () => loop('for key : 0 .. 1', code`(value.contains(key) ? ${of(type.part, 'value[key]')} : 0)`),
    owner: () => (own ? 'return 0' : code`return valid value ? ${of(type.part, '*value')} : 0`),
    optional: () => code`return valid value ? ${of(type.part, '*value')} : 0`,
    variant: () =>
      code`return value is One(held) ? ${of(type.held, 'held')} : value is Two(held:) ? ${of(type.held, 'held')} : 0`,
    class: () =>
      code`return value.id${type.fields.map((field) => code` * 31 + ${of(field.type, `value.${field.name}`)}`)}`,
  }
  world.need(name, () => code`int ${name}(const ${type.name}& value) {\n${bodies[type.kind]()}\n}`)
  return code`${name}(${value})`
}

export const see = (world, { type, text }) => code`see(${sum(world, type, text)})`

export const ownSum = (world, { type, text }) => sum(world, type, text, true)
