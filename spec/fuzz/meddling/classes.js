// The classes of a meddling program, with hooks that the compiler calls where the source shows no call.
import { block, code, line } from '../generator/code.js'
import { fresh, largeArray, ownSum, STRING, sum } from './types.js'

/** Uses may add `members` until `declareClass` writes the class. */
export function classOf(world, part) {
  const { random } = world
  const name = world.name('K')
  const extra = random.oneOf([
    [3, () => []],
    [1, () => [STRING]],
    [2, () => [largeArray(world)]],
  ])
  const releases = random.chance(0.35)
  const type = {
    kind: 'class',
    name,
    tag: name,
    part,
    fields: [{ name: 'part', type: part }, ...extra.map((each) => ({ name: 'extra', type: each }))],
    copies: part.copies && !releases,
    shares: part.shares,
    releases,
    hasBase: random.chance(0.2),
    hasStatics: random.chance(0.25),
    operators: ['=', '<', '+'].filter(() => random.chance(0.4)),
    members: [],
  }
  type.takesOperandsByValue = type.copies && random.chance(0.6)
  world.classes.push(type)
  return type
}

/** A number that depends on the fields of `this`. */
export const sumOfThis = (world, { fields }) =>
  code`id${fields.map(({ name, type }) => code` + ${sum(world, type, name)}`)}`

/** A hook changes the program's variables or its own object, and then reads that object. */
function hookLines(world, type, mayChangeThis) {
  const { random } = world
  const change = random.oneOf([
    [5, () => 'meddle()'],
    [mayChangeThis && 4, () => random.pick(['id += 1000', `part := ${fresh(world, type.part)}`])],
    [1, () => 'see(id)'],
  ])
  return [line(change), line(code`see(${sumOfThis(world, type)})`)]
}

function operatorOf(world, type, symbol) {
  const other = { type, text: 'other' }
  const parameter = type.takesOperandsByValue ? `${type.name} other` : `const ${type.name}& other`
  const [result, value] = {
    '=': ['bool', world.random.pick(['true', '(id & 1) = (other.id & 1)'])],
    '<': ['bool', 'id > other.id'],
    '+': [type.name, `${type.name}(id: id + other.id)`],
  }[symbol]
  const lines = [
    ...hookLines(world, type, false),
    code`noted := ${ownSum(world, other)}\nsee(noted)\nreturn ${value}\n`,
  ]
  return code`${result} operator${symbol}(${parameter}) ${block(lines)}\n`
}

/** Statics that count the objects made, beside a global that does too. */
function staticsOf(world, type) {
  const { random } = world
  const twin = world.name('made')
  world.counters.push(`int ${twin}\n`)
  const [declaration, step, value] = random.pick([
    ['int count', 'count++', 'count'],
    ['int count := prefix.size()', 'count++', 'count - 2'],
    [`int[] count${random.pick(['', ' := {}'])}`, 'count.append(1)', 'count.size()'],
    ['string count := prefix + "s"', 'count += "s"', 'count.size() - 3'],
  ])
  world.audits.push(line(`assert(${type.name}.counted() = ${twin}, "law: a static is set once")`))
  const first = random.chance(0.3) ? [line(`static ${type.name}@ first := new ${type.name}()`)] : []
  return [
    ...random.shuffled([...first, `static ${declaration}\n`]),
    `static int counted() { return ${value} }\n`,
    `static int nextId() {\n${step}\n${twin}++\nreturn serial()\n}\n`,
  ]
}

export function declareClass(world, type) {
  const { random } = world
  const members = [
    `int id := ${type.hasStatics ? `${type.name}.nextId()` : 'serial()'}\n`,
    ...type.fields.map((field) => `${field.type.name} ${field.name} := ${fresh(world, field.type)}\n`),
    ...(type.hasStatics ? staticsOf(world, type) : []),
    ...type.operators.map((symbol) => line(operatorOf(world, type, symbol))),
    `${type.part.name}& thePart() { return part }\n`,
    ...type.members,
  ]
  if (type.releases) {
    members.push(
      'private int token := born()\n',
      line(code`release ${block(['died()\n', ...hookLines(world, type, true)])}`),
    )
  }
  if (random.chance(0.6)) {
    members.push(line(code`string toString() ${block([...hookLines(world, type, true), 'return "k\\(id)"\n'])}`))
  }
  if (type.hasBase || type.isBaseOnly) members.push(code`int peek() { return ${sumOfThis(world, type)} }\n`)
  const subclass = random.chance(0.25) ? line(`class ${type.name}Sub : ${type.name} {}`) : ''
  return line(code`class ${type.name}${type.hasBase ? ' : Peeked' : ''} ${block(members)}\n${subclass}`)
}
