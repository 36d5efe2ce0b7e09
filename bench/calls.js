// The calls group: what each way of writing a call costs.
// Each program times its own loops, taking turns, and prints "form seconds total" for every turn.
// Noise only ever adds time, so a form's figure is its fastest turn in several processes.
import { enginesFor, findEngine, isOwn, sourceOf } from './engines.js'
import { execute, RunFailure } from './measure.js'
import { attempt, fixed, printTable, progress, verdict } from './report.js'

const FORMS = [
  'loop',
  'positional',
  'labelled',
  'reordered',
  'defaulted',
  'virtual',
  'interface',
  'proc',
  'wrapped',
  'forwarded',
  'rest',
]

/** Each form beside the plainer one that does the same work. */
const TWINS = [
  { form: 'labelled', twin: 'positional', most: 1.03 },
  { form: 'reordered', twin: 'positional', most: 1.03 },
  { form: 'forwarded', twin: 'wrapped', most: 1.03 },
  { form: 'interface', twin: 'virtual', most: 1.2 },
  { form: 'defaulted', twin: 'positional' },
  { form: 'control', twin: 'positional' },
]

/** Calls in one turn: well under a millisecond's worth, so that many turns go undisturbed. */
const CALLS = { run: 100_000, native: 100_000, cpp: 100_000, luajit: 100_000 }
const CALLS_ELSEWHERE = 10_000

/** Only xxvm's ratios have a target, so only they need the many turns that settle the last per cent. */
const TURNS = { own: 240, peer: 40 }

function measureEngine(engine, processes) {
  const calls = CALLS[engine.id] ?? CALLS_ELSEWHERE
  const turns = isOwn(engine.id) ? TURNS.own : TURNS.peer
  const command = [...engine.prepare(sourceOf(engine, 'calls/calls')), String(calls), String(turns)]
  const lines = Array.from({ length: processes }, () => execute(command).output.trimEnd().split('\n')).flat()
  // Every form adds 3 and the low bits of the counter to a total.
  let expected = 0
  for (let i = 0; i < calls; i++) expected += (i % 8) + 3
  const nanoseconds = {}
  for (const line of lines) {
    const [form, seconds, total] = line.split(' ')
    if (Number(total) !== expected) throw new RunFailure(`${engine.title}: ${form} gave ${total}, not ${expected}`)
    nanoseconds[form] = Math.min(nanoseconds[form] ?? Infinity, (Number(seconds) * 1e9) / calls)
  }
  return nanoseconds
}

export async function measureCalls({ engines, sampling }) {
  const results = {}
  for (const engine of enginesFor(engines, 'calls/calls').filter(({ id }) => id !== 'cached')) {
    progress(`calls: ${engine.title}`)
    const nanoseconds = await attempt(() => measureEngine(engine, sampling.samples))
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
  const own = ids.filter(isOwn)
  printTable(
    'The cost of labels (`control` is the positional call again, so it shows the noise)',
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
