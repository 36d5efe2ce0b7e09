// The generators group: generators beside classes with a hand-written next(), Lua's coroutines and JavaScript's generators.
import { findEngine, isOwn } from './engines.js'
import { measureParts, sum } from './parts.js'
import { fixed, printTable, verdict } from './report.js'

const VALUES = 20_000_000
const PARTS = ['one loop', 'nested loops', 'one from another']

export async function measureGenerators(options) {
  const count = String(options.size ?? VALUES)
  const own = { ...options, engines: options.engines.filter(({ id }) => isOwn(id)) }
  return {
    generated: await measureParts('generators/walks', [count], options),
    byHand: await measureParts('generators/walks', [count, '--by-hand'], own),
  }
}

export function printGenerators({ generated, byHand }) {
  const titleOf = (id) => findEngine(id).title
  const rowsOf = (times, note) =>
    Object.entries(times).map(([id, parts]) => [titleOf(id) + note, ...parts.map((each) => fixed(each * 1000, 1))])
  printTable('Milliseconds', ['engine', ...PARTS], [...rowsOf(generated, ''), ...rowsOf(byHand, ', by hand')])

  const row = (title, times, base, most) => {
    const ratio = times && base && sum(times) / sum(base)
    return ratio ? [[title, fixed(ratio, 2), ...verdict(ratio, most)]] : []
  }
  const ratios = [
    ...Object.keys(byHand).flatMap((id) => row(`${titleOf(id)} ÷ by hand`, generated[id], byHand[id], 1.5)),
    ...['luajit', 'node'].flatMap((id) => row(`xxvm run ÷ ${titleOf(id)}`, generated.run, generated[id], 1)),
  ]
  printTable('Generators', ['measure', 'ratio', 'at most', ''], ratios)
}
