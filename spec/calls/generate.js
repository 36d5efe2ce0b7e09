// Random signatures and calls in the model's terms, and their spelling in XieXie.
import fc from 'fast-check'
import { argumentValue, defaultValue } from './model.js'

const NAMES = ['alpha', 'beta', 'gamma', 'delta', 'omega']
const STRANGERS = ['first', 'second']

const sometimes = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 2 }, { arbitrary, weight: 1 })

const traits = fc.record({
  kind: fc.constantFrom('either', 'either', 'named', 'positional'),
  fallback: fc.constantFrom(undefined, 'fresh', 'previous'),
  hasAlias: fc.boolean(),
  hasLocalName: fc.boolean(),
})

const signatures = fc
  .record({
    parameters: fc.array(traits, { maxLength: NAMES.length }),
    rest: sometimes(fc.nat(NAMES.length)),
    labelledRest: sometimes(fc.constant(true)),
  })
  .map(({ parameters, rest, labelledRest }) => ({
    parameters: parameters.map(({ kind: wanted, fallback, hasAlias, hasLocalName }, index) => {
      const name = NAMES[index]
      const kind = wanted === 'positional' && index >= rest ? 'either' : wanted
      return {
        name,
        kind,
        fallback: fallback === 'previous' && index === 0 ? 'fresh' : fallback,
        alias: hasAlias && kind !== 'positional' ? `${name}Too` : undefined,
        local: hasLocalName && kind !== 'positional' ? `${name}Inside` : name,
      }
    }),
    rest: rest === undefined ? undefined : Math.min(rest, parameters.length),
    labelledRest,
  }))

/** Mostly in a good order and with the signature's own labels, so that about a third of the calls are right. */
function callsOf({ parameters, rest, labelledRest }) {
  const labels = fc.tuple(...parameters.map(({ name, alias }) => fc.constantFrom(name, alias ?? name)))
  const anyArgument = fc.constantFrom(
    {},
    { spread: 'array' },
    { spread: 'map' },
    ...[...NAMES, ...STRANGERS].map((label) => ({ label })),
  )
  return fc.tuple(fc.nat(rest === undefined ? parameters.length : rest + 2), labels).chain(([count, chosen]) => {
    const labelled = [
      ...chosen.slice(Math.min(count, rest ?? count)).map((label) => ({ label })),
      ...(labelledRest ? [{ spread: 'map' }, ...STRANGERS.map((label) => ({ label }))] : []),
    ]
    const minLength = Math.max(0, labelled.length - 2)
    return fc
      .tuple(fc.shuffledSubarray(labelled, { minLength }), sometimes(fc.tuple(fc.nat(8), anyArgument)))
      .map(([shuffled, extra]) => {
        const written = [...Array(count).fill({}), ...shuffled]
        return extra ? written.toSpliced(extra[0], 0, extra[1]) : written
      })
  })
}

/** Each way to declare a callee with the parameters `list` and the body `body`, and how a call of it starts. */
const PATHS = {
  procedure: (id, list, body) => [`void f${id}(${list}) ${body}`, `f${id}`],
  pattern: (id, list, body) => [`void f${id}<pattern T>(${list.replaceAll('int', 'T')}) ${body}`, `f${id}<int>`],
  method: (id, list, body) => [`class C${id} { void m(${list}) ${body} }`, `C${id}().m`],
  init: (id, list, body) => [`class C${id} { init(${list}) ${body} }; class D${id} : C${id} {}`, `new D${id}`],
  override: (id, list, body) => [
    `class C${id} { void m(${list}) }; class D${id} : C${id} { void m(${list.replace(/ := note\(.*?\)/g, '')}) ${body} }`,
    `((C${id}@) new D${id}()).m`,
  ],
  forwarded: (id, list, body) => [
    `void f${id}(${list}) ${body}; void g${id}(...) { f${id}(...) }; void h${id}(...) { g${id}(...) }`,
    `h${id}`,
  ],
}

export const cases = signatures.chain((signature) =>
  fc.record({
    signature: fc.constant(signature),
    written: callsOf(signature),
    path: fc.constantFrom(...Object.keys(PATHS)),
  }),
)

function spellParameters({ parameters, rest, labelledRest }) {
  const spelt = parameters.map(({ name, kind, alias, local, fallback }, index) =>
    [
      alias && `#alias(${alias})`,
      kind !== 'either' && kind,
      `int ${name}`,
      local !== name && `as ${local}`,
      fallback === 'fresh' && `:= note(${defaultValue(index)})`,
      fallback === 'previous' && `:= note(${defaultValue(index)} + ${parameters[index - 1].local})`,
    ]
      .filter(Boolean)
      .join(' '),
  )
  if (rest !== undefined) spelt.splice(rest, 0, 'int... others')
  if (labelledRest) spelt.push('named int... attributes')
  return spelt.join(', ')
}

function spellArgument({ label, spread }, index) {
  const value = `note(${argumentValue(index)})`
  if (spread) return spread === 'array' ? `...listOf(${value})` : `...mapOf("key${index}", ${value})`
  return label === undefined ? value : `${label}: ${value}`
}

const HELPERS = `int note(int n) { print(n, end: " "); return n }
int[] listOf(int n) { return {n} }
Map<string, int> mapOf(string key, int n) { return {key: n} }`

/** A program whose line n + 1 is the nth call. Each prints its side effects, then what its callee receives. */
export function spellProgram(batch) {
  const parts = batch.map(({ signature, written, path }, id) => {
    const received = [
      '"="',
      ...signature.parameters.map(({ local }) => local),
      signature.rest === undefined ? '"{}"' : 'others',
      signature.labelledRest ? 'attributes' : '"{}"',
    ]
    const [declaration, callee] = PATHS[path](id, spellParameters(signature), `{ print(${received.join(', ')}) }`)
    return { declaration, call: `${callee}(${written.map(spellArgument).join(', ')})` }
  })
  return [...parts.map(({ call }) => call), ...parts.map(({ declaration }) => declaration), HELPERS].join('\n')
}
