// Statements that make a place's next value from its present one, which lowering then wants to hand over, while
// something looks at the place, changes it, or leaves before the new value is stored.
import { block, code, line } from '../generator/code.js'
import { change, isCopied, meddling, meddlingStatement, pickPlace, reading } from './changes.js'
import { fresh, INT, see, STRING } from './types.js'

const holdsBuffers = (type) =>
  type === STRING ||
  ['array', 'map'].includes(type.kind) ||
  (type.kind !== 'owner' && type.part && holdsBuffers(type.part))

const canBeHanded = (type) => isCopied(type) && holdsBuffers(type)

/** Mostly harmless, since a value is handed over only where nothing meddles. */
function disturbance(scope, jumps = []) {
  const { random } = scope.world
  return random.oneOf([
    [6, () => ''],
    [scope.roots.length > 0 && 2, () => line(code`see(${reading(scope)})`)],
    [scope.roots.length > 0 && 1, () => line(meddlingStatement(scope))],
    [1, () => 'if serial() % 2 = 0 { throw new Error() }\n'],
    [jumps.length > 0 && 1, () => `if serial() % 2 = 0 { ${random.pick(jumps)} }\n`],
  ])
}

const elsewhere = (world) => world.globals ?? { world, roots: [] }

/** An expression for the value of `place`, changed. */
function grown(scope, place, depth = 0) {
  const { world } = scope
  const { random } = world
  const { type, text } = place
  const piece = () => random.pick(['"x"', '"y"', text, code`"\\(${reading(scope)})"`, code`"\\(${meddling(scope)})"`])
  const more = () => random.pick([text, fresh(world, type), code`(${meddling(scope)} > 0 ? ${text} : ${text})`])
  const changed = (name) =>
    code`${line(change({ world, roots: [{ type, text: name }] }))}${disturbance(elsewhere(world))}return ${name}\n`
  const byProcedure = () => {
    const name = world.name('grow')
    const other = random.chance(0.4) && pickPlace(scope, isCopied)
    const parameter = other ? `, ${random.pick([other.type.name, `const ${other.type.name}&`])} other` : ''
    const look = other ? line(see(world, { type: other.type, text: 'other' })) : ''
    const body = random.oneOf([
      [2, () => code`${line(change({ world, roots: [{ type, text: 'value' }] }))}${look}${changed('value')}`],
      [1, () => code`var result := value\n${look}${changed('result')}`],
      [
        depth < 2 && 1,
        () =>
          code`${look}return ${grown({ world, roots: [{ type, text: 'value' }] }, { type, text: 'value' }, depth + 1)}\n`,
      ],
    ])
    world.need(name, () => code`${type.name} ${name}(${type.name} value${parameter}) {\n${body}}`)
    const first = depth < 2 && random.chance(0.2) ? grown(scope, place, depth + 1) : text
    return code`${name}(${first}${other ? code`, ${other.text}` : ''})`
  }
  const byMethod = () => {
    const name = world.name('grown')
    type.members.push(line(code`${type.name} ${name}(int zero) {\nvar result := this\n${changed('result')}}`))
    return code`${text}.${name}(${random.chance(0.7) ? '0' : meddling(scope)})`
  }
  const part = { type: type.part, text: `${text}.part` }
  const isObject = type.kind === 'class'
  return random.oneOf([
    [3, byProcedure],
    [type === STRING && 2, () => code`${text} + ${piece()}${random.chance(0.5) ? code` + ${piece()}` : ''}`],
    [type === STRING && 1, () => code`"\\(${text})-\\(${piece()})"`],
    [type.kind === 'array' && 3, () => code`${text} + ${more()}${random.chance(0.3) ? code` + ${more()}` : ''}`],
    [isObject && 1, byMethod],
    [isObject && canBeHanded(type.part) && 2, () => code`${text} with (part: ${grown(scope, part, depth + 1)})`],
    [depth === 0 && 0.5, () => code`serial() % 2 = 0 ? ${grown(scope, place, 1)} : ${text}`],
  ])
}

function takeChangePut(scope, place) {
  const { world } = scope
  const taken = { type: place.type, text: world.name('taken') }
  const source = world.random.chance(0.5)
    ? place.text.replace(/\[(\d)\]$/, place.isEntry ? '.get($1)' : '$&')
    : place.text
  const between = [line(change({ world, roots: [taken] })), disturbance(scope, ['break', 'continue'])]
  if (place.isEntry && world.random.chance(0.3)) {
    const found = place.text.replace(/\[(\d)\]$/, '.find($1)')
    return code`if var ${taken.text} := ${found} {\n${between}${place.text} := ${taken.text}\n}`
  }
  return code`var ${taken.text} := ${source}\n${between}${place.text} := ${taken.text}\n${disturbance(scope)}${world.random.chance(0.5) ? see(world, taken) : ''}`
}

function lastUse(scope, { type }) {
  const { world } = scope
  const local = { type, text: world.name('local') }
  const inner = { world, roots: [local] }
  const part = pickPlace(inner)
  const held = { type: part.type, text: world.name('held') }
  const holds = isCopied(part.type) && world.random.chance(0.6)
  const hold = holds ? `${world.random.pick(['const', 'const&'])} ${held.text} := ${part.text}\n` : ''
  const result = { type, text: world.name('result') }
  return code`var ${local.text} := ${fresh(world, type)}\n${hold}const ${result.text} := ${grown(inner, local)}\n${disturbance(inner)}${line(see(world, result))}${holds ? see(world, held) : ''}`
}

/** A part of an object that then ends or is replaced, so that its `release` looks at that part. */
function endingObject({ world, roots }) {
  const type = pickPlace({ world, roots }, ({ releases, part }) => releases && canBeHanded(part))?.type
  if (!type || elsewhere(world).roots.length === 0) return undefined
  const local = world.name('local')
  const value = grown(elsewhere(world), { type: type.part, text: `${local}.part` })
  const use = world.random.pick([
    code`${local} := ${type.name}(part: ${value})`,
    code`${local}.part := ${value}`,
    see(world, { type: type.part, text: value }),
  ])
  return code`var ${local} := ${fresh(world, type)}\n${use}`
}

function leavingWalk(scope) {
  const { world } = scope
  const source = pickPlace(scope, ({ kind, copies }) => ['array', 'map'].includes(kind) && copies)
  if (!source) return undefined
  const item = { type: source.type.part, text: world.name('item') }
  const last = block([line(change(scope, source)), disturbance(scope, ['continue']), line(see(world, item)), 'break\n'])
  return code`foreach ${source.type.kind === 'map' ? 'key, ' : ''}${item.text} : ${source.text} {\nif serial() % 3 > 0 ${last}\n}`
}

export function handing(scope) {
  const { world } = scope
  const map = world.random.chance(0.5) && pickPlace(scope, ({ kind, part }) => kind === 'map' && canBeHanded(part))
  const place = map ? { type: map.type.part, text: `${map.text}[0]`, isEntry: true } : pickPlace(scope, canBeHanded)
  if (!place || place.type === INT) return undefined
  const statement = world.random.oneOf([
    [4, () => code`${place.text} := ${grown(scope, place)}`],
    [3, () => takeChangePut(scope, place)],
    [2, () => lastUse(scope, place)],
    [3, () => endingObject(scope)],
    [1, () => leavingWalk(scope)],
  ])
  const rounds = code`for round : 1 .. 2 {\n${statement}\n}`
  return code`try {\n${rounds}\n} catch Error { see(0) }\n${see(world, place)}`
}
