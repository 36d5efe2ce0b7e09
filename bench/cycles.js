// The cycles group: `System.collectCycles()` once a round must keep memory constant, in time linear in the live objects.
import { enginesFor, findEngine, sourceOf } from './engines.js'
import { execute, RunFailure } from './measure.js'
import { attempt, fixed, megabytes, printTable, progress, verdict } from './report.js'

const GARBAGE = 1000
const ROUNDS = [100, 2000]
const LIVE = [50_000, 400_000]
const ENGINES = ['run', 'native']

function measureEngine(engine) {
  const command = engine.prepare(sourceOf(engine, 'cycles/graphs'))
  const run = (live, rounds) => {
    const { output, memory } = execute([...command, String(live), String(rounds)])
    const [collected, seconds] = output.split(' ').map(Number)
    if (collected !== rounds * GARBAGE) throw new RunFailure(`cycles: ${engine.title} collected ${collected}`)
    return { memory, nanoseconds: (seconds * 1e9) / (live + GARBAGE) }
  }
  return {
    memory: ROUNDS.map((rounds) => run(GARBAGE, rounds).memory),
    nanoseconds: LIVE.map((live) => run(live, 8).nanoseconds),
  }
}

export async function measureCycles({ engines }) {
  const results = {}
  for (const engine of enginesFor(engines, 'cycles/graphs').filter(({ id }) => ENGINES.includes(id))) {
    progress(`cycles: ${engine.title}`)
    const measured = await attempt(() => measureEngine(engine))
    if (measured) results[engine.id] = measured
  }
  return results
}

export function printCycles(results) {
  const rowsOf = (figure, show, most) =>
    Object.entries(results).map(([id, { [figure]: values }]) => {
      const ratio = values[1] / values[0]
      return [findEngine(id).title, ...values.map(show), fixed(ratio, 2), ...verdict(ratio, most)]
    })
  printTable(
    `Peak MiB, with ${GARBAGE} objects dropped and collected in each round`,
    ['engine', ...ROUNDS.map((rounds) => `${rounds} rounds`), 'ratio', 'target', ''],
    rowsOf('memory', megabytes, 1.2),
  )
  printTable(
    'Nanoseconds of a collection for each object, with its array and its lambda',
    ['engine', ...LIVE.map((live) => `${live} live`), 'ratio', 'target', ''],
    rowsOf('nanoseconds', (value) => fixed(value, 0), 2),
  )
}
