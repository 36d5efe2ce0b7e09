// Optionals and enums with data in a meddling program's tower of types, and names that are bound to what they hold.
import { code, line } from '../generator/code.js'
import { isWhole, meddling, meddlingStatement, pickPlace } from './changes.js'
import { ownSum, see } from './types.js'

/** It is empty only while it is being replaced, but a `release` may look at it then. */
export function optionalOf(world, part) {
  world.never.delete('null pointer')
  return {
    kind: 'optional',
    name: `${part.name}?`,
    part,
    tag: world.name(''),
    copies: part.copies,
    shares: part.shares,
  }
}

/** What it holds is no place, so it has no `part`. Its members share the field that holds it. */
export function variantOf(world, held) {
  const name = world.name('V')
  world.need(
    name,
    () => `enum ${name} { None, One(${held.name} held), Two(string note, ${held.name} held), Other(string[] notes) }`,
  )
  return { kind: 'variant', name, held, tag: name, copies: held.copies, shares: held.shares }
}

export function bound(scope) {
  const { world } = scope
  const { random } = world
  const source = pickPlace(scope, (type) => ['optional', 'variant'].includes(type.kind) && isWhole(type))
  if (!source) return undefined
  const name = { type: source.type.part ?? source.type.held, text: world.name('bound') }
  const expected = world.name('sum')
  const law = code`assert(${ownSum(world, name)} = ${expected}, "law: a bound name is a copy")`
  const body = code`int ${expected} := ${ownSum(world, name)}\n${line(meddlingStatement(scope))}${law}\n${line(see(world, name))}`
  const guard = random.chance(0.4) ? code`${meddling(scope)} = 0` : undefined
  const more = guard ? code` and ${guard}` : ''
  if (source.type.kind === 'optional') return code`if const ${name.text} := ${source.text}${more} {\n${body}}`
  const labels = `One(${name.text})${name.type.copies ? `, Two(held: ${name.text})` : ''}`
  const refused = guard ? code`case One if ${guard} and false: see(-1)\n` : ''
  return random.pick([
    code`if ${source.text} is ${random.pick(['One', 'Two'])}(held: ${name.text})${more} {\n${body}}`,
    code`switch ${source.text} {\n${refused}case ${labels}:\n${body}default: see(0)\n}`,
    code`see(switch ${source.text} { case ${labels}: ${meddling(scope)} + ${ownSum(world, name)}; default: 0 })`,
  ])
}
