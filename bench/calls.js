// The calls group: what each way of writing a call costs.
// Each program times its own loops, taking turns, and prints "form seconds total" for every turn.
import { enginesFor, findEngine, sourceOf } from './engines.js'
import { execute, RunFailure } from './measure.js'
import { attempt, fixed, printTable, progress, verdict } from './report.js'

const FORMS = [
  'loop',
  'positional',
  'labelled',
  'reordered',
  'defaulted',
  'virtual',
  'proc',
  'wrapped',
  'forwarded',
  'rest',
]

/** Each form beside the positional one that does the same work. */
const TWINS = [
  { form: 'labelled', twin: 'positional', most: 1.03 },
  { form: 'reordered', twin: 'positional', most: 1.03 },
  { form: 'forwarded', twin: 'wrapped', most: 1.03 },
  { form: 'defaulted', twin: 'positional' },
]

/** Calls in one turn: a few milliseconds' worth, so that some turns go undisturbed. */
const CALLS = { run: 1_000_000, native: 1_000_000, luajit: 1_000_000, interpreter: 200_000 }
const CALLS_ELSEWHERE = 40_000

function measureEngine(engine, turns) {
  const calls = CALLS[engine.id] ?? CALLS_ELSEWHERE
  const { output } = execute([...engine.prepare(sourceOf(engine, 'calls/calls')), String(calls), String(turns)])
  // Every form adds 3 and the low bits of the counter to a total.
  let expected = 0
  for (let i = 0; i < calls; i++) expected += (i % 8) + 3
  const nanoseconds = {}
  for (const line of output.trimEnd().split('\n')) {
    const [form, seconds, total] = line.split(' ')
    if (Number(total) !== expected) throw new RunFailure(`${engine.title}: ${form} gave ${total}, not ${expected}`)
    nanoseconds[form] = Math.min(nanoseconds[form] ?? Infinity, (Number(seconds) * 1e9) / calls)
  }
  return nanoseconds
}

export async function measureCalls({ engines, quick }) {
  const results = {}
  for (const engine of enginesFor(engines, 'calls/calls')) {
    progress(`calls: ${engine.title}`)
    const nanoseconds = await attempt(() => measureEngine(engine, quick ? 15 : 60))
    if (nanoseconds) results[engine.id] = nanoseconds
  }
  return results
}

export function printCalls(results) {
  const ids = Object.keys(results)
  const titles = ids.map((id) => findEngine(id).title)
  printTable(
    'Nanoseconds per call, with the loop around it (`loop` makes no call; LuaJIT inlines every call)',
    ['form', ...titles],
    FORMS.map((form) => [form, ...ids.map((id) => fixed(results[id][form], 2))]),
  )
  const own = ids.filter((id) => findEngine(id).extension === 'xx')
  printTable(
    'The cost of labels',
    ['ratio', ...titles, "xxvm's target", ''],
    TWINS.map(({ form, twin, most }) => {
      const ratio = (id) => results[id][form] / results[id][twin]
      return [
        `${form} ÷ ${twin}`,
        ...ids.map((id) => fixed(ratio(id), 2)),
        ...verdict(Math.max(...own.map(ratio)), most),
      ]
    }),
  )
}
