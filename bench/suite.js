// The programs group: the same programs in four languages, compared by time and peak memory.
import { enginesFor, findEngine, sourceOf } from './engines.js'
import { execute, geometricMean, RunFailure, sample } from './measure.js'
import { attempt, fineProgress, fixed, megabytes, printTable, progress, verdict } from './report.js'

/** `size` is the program's argument. Those marked `objects` keep enough alive for their memory to be compared. */
export const PROGRAMS = [
  { name: 'recursion', size: 36 },
  { name: 'n-body', size: 600_000 },
  { name: 'fannkuch', size: 2_400_000 },
  { name: 'spectral-norm', size: 1100 },
  { name: 'sieve', size: 250 },
  { name: 'binary-trees', size: 8, objects: true },
  { name: 'dispatch', size: 50, objects: true },
  { name: 'closures', size: 8, objects: true },
  { name: 'ray-tracer', size: 450, objects: true },
  { name: 'word-count', size: 130 },
  { name: 'string-building', size: 1800 },
  { name: 'sorting', size: 350_000 },
  { name: 'json', size: 65 },
  { name: 'map-churn', size: 9_000_000 },
]

const COMPARISONS = [
  { engine: 'run', peer: 'luajit', of: 'seconds', most: 0.8, mostOfAny: 2 },
  { engine: 'cached', peer: 'luajit', of: 'seconds', most: 0.8, mostOfAny: 2 },
  { engine: 'interpreter', peer: 'lua', of: 'seconds', most: 1.25 },
  { engine: 'native', peer: 'cpp', of: 'seconds', most: 1.1 },
  { engine: 'run', peer: 'node', of: 'seconds' },
  { engine: 'run', peer: 'lua', of: 'memory', most: 0.5 },
  { engine: 'cached', peer: 'lua', of: 'memory', most: 0.5 },
]

// A tiny size can measure as faster or smaller than the empty program; these keep its ratios finite.
const LEAST_SECONDS = 0.0001
const LEAST_MEMORY = 4096

async function measureStartUp(engines, sampling) {
  progress('start-up')
  const startUp = {}
  for (const engine of engines) {
    const often = { ...sampling, samples: Math.max(5, sampling.samples) }
    const result = await attempt(() => sample(engine.prepare(sourceOf(engine, 'programs/empty')), often))
    if (result) startUp[engine.id] = result
  }
  return startUp
}

/** The first run of each engine that prints what most of them print. */
async function checkOutputs(name, size, engines) {
  const checked = []
  for (const engine of engines) {
    fineProgress(`${name}: checking ${engine.title}`)
    await attempt(() => {
      const command = [...engine.prepare(sourceOf(engine, `programs/${name}`)), String(size)]
      checked.push({ engine, command, run: execute(command) })
    })
  }
  const votes = ({ run }) => checked.filter((other) => other.run.output === run.output).length
  const agreed = checked.toSorted((a, b) => votes(a) - votes(b)).at(-1)
  for (const { engine, run } of checked.filter(({ run }) => run.output !== agreed.run.output)) {
    await attempt(() => {
      throw new RunFailure(
        `${name}: ${engine.title} printed\n${run.output}but ${agreed.engine.title} printed\n${agreed.run.output}`,
      )
    })
  }
  return checked.filter(({ run }) => run.output === agreed.run.output)
}

function compare(programs, comparison) {
  const { engine, peer, of } = comparison
  const ratios = programs
    .filter(({ objects }) => of === 'seconds' || objects)
    .map(({ name, engines }) => [name, engines[engine]?.[of] / engines[peer]?.[of]])
    .filter(([, ratio]) => Number.isFinite(ratio))
  const mean = geometricMean(ratios.map(([, ratio]) => ratio))
  const worst = Math.max(...ratios.map(([, ratio]) => ratio))
  return ratios.length > 0 ? [{ ...comparison, mean, worst, ratios: Object.fromEntries(ratios) }] : []
}

export async function measurePrograms({ programs, engines, sampling, size: chosenSize }) {
  const candidates = enginesFor(engines, 'programs/empty')
  const startUp = await measureStartUp(candidates, sampling)
  const working = candidates.filter(({ id }) => startUp[id])
  const results = []
  for (const [index, program] of programs.entries()) {
    const step = `[${index + 1}/${programs.length}] ${program.name}`
    const size = chosenSize ?? program.size
    const measured = {}
    progress(step)
    for (const { engine, command, run } of await checkOutputs(program.name, size, working)) {
      fineProgress(`${step}: timing ${engine.title}`)
      const whole = await attempt(() => sample(command, sampling, [run]))
      if (!whole) continue
      measured[engine.id] = {
        seconds: Math.max(LEAST_SECONDS, whole.seconds - startUp[engine.id].seconds),
        memory: Math.max(LEAST_MEMORY, whole.memory - startUp[engine.id].memory),
        samples: whole.samples,
      }
    }
    results.push({ ...program, size, engines: measured })
  }
  return { startUp, programs: results, comparisons: COMPARISONS.flatMap((comparison) => compare(results, comparison)) }
}

export function printPrograms({ startUp, programs, comparisons }) {
  const ids = Object.keys(startUp)
  const header = ['program', ...ids.map((id) => findEngine(id).title)]
  const rows = (show) => [
    ...programs.map(({ name, engines }) => [name, ...ids.map((id) => show(engines[id] ?? {}))]),
    ['(empty program)', ...ids.map((id) => show(startUp[id]))],
  ]
  printTable(
    "Milliseconds, above the empty program's",
    header,
    rows(({ seconds }) => fixed(seconds * 1000, 1)),
  )
  printTable(
    "Peak memory in MiB, above the empty program's",
    header,
    rows(({ memory }) => megabytes(memory)),
  )
  if (comparisons.length === 0) return
  const outcome = (value, most) => verdict(value, most).filter(Boolean).join(', ')
  const row = (title, show) => [title, ...comparisons.map(show)]
  printTable(
    'Ratios',
    row('program', ({ engine, peer, of }) => `${of === 'memory' ? 'memory: ' : ''}${engine} ÷ ${peer}`),
    [
      ...programs.map(({ name }) => row(name, ({ ratios }) => fixed(ratios[name], 2))),
      row('geometric mean', ({ mean }) => fixed(mean, 2)),
      row('target for the mean', ({ mean, most }) => outcome(mean, most)),
      row('target for each', ({ worst, mostOfAny }) => outcome(worst, mostOfAny)),
    ],
  )
}
