// The programs group: the same programs in four languages, compared by time and peak memory.
import fs from 'node:fs'
import path from 'node:path'
import { enginesFor, findEngine, ROOT, sourceOf, xxvm } from './engines.js'
import { execute, RunFailure, sample, scratchPath } from './measure.js'
import { attempt, fineProgress, fixed, megabytes, printTable, progress } from './report.js'
import { compareAll, printComparisons } from './targets.js'

/**
 * `size` is the program's argument, and `brief` one with which a script does next to nothing. Those that `keepObjects`
 * hold enough for their memory to be compared. Those that are `heldOut` were written after most of the tuning.
 */
export const PROGRAMS = [
  { kind: 'script', name: 'log-summary', size: 2000, brief: 1 },
  { kind: 'script', name: 'text-layout', size: 8000, brief: 1, heldOut: true },
  { kind: 'script', name: 'markov-chain', size: 400, brief: 4 },
  { kind: 'script', name: 'option-pricing', size: 500_000, brief: 10 },
  { kind: 'script', name: 'loan-table', size: 2000, brief: 1 },
  { kind: 'script', name: 'sales-pivot', size: 4000, brief: 1, heldOut: true },
  { kind: 'objects', name: 'tiny-language', size: 200 },
  { kind: 'objects', name: 'order-book', size: 15_000 },
  { kind: 'objects', name: 'harbour', size: 500, heldOut: true },
  { kind: 'kernel', name: 'recursion', size: 36 },
  { kind: 'kernel', name: 'n-body', size: 600_000 },
  { kind: 'kernel', name: 'fannkuch', size: 2_400_000 },
  { kind: 'kernel', name: 'spectral-norm', size: 1100 },
  { kind: 'kernel', name: 'sieve', size: 250 },
  { kind: 'kernel', name: 'binary-trees', size: 8, keepsObjects: true },
  { kind: 'kernel', name: 'dispatch', size: 50, keepsObjects: true },
  { kind: 'kernel', name: 'closures', size: 8, keepsObjects: true },
  { kind: 'kernel', name: 'ray-tracer', size: 450, keepsObjects: true },
  { kind: 'kernel', name: 'word-count', size: 130 },
  { kind: 'kernel', name: 'string-building', size: 1800 },
  { kind: 'kernel', name: 'sorting', size: 350_000 },
  { kind: 'kernel', name: 'json', size: 65 },
  { kind: 'kernel', name: 'map-churn', size: 9_000_000 },
]

// A tiny size can measure as faster or smaller than doing nothing; these keep its ratios finite.
const LEAST_SECONDS = 0.0001
const LEAST_MEMORY = 4096

/** A run that takes longer than this varies little, and is made only twice. */
const LONG_SECONDS = 0.6

const oftener = (sampling) => ({ ...sampling, samples: sampling.samples === 1 ? 1 : Math.max(5, sampling.samples) })

async function measureStartUp(engines, sampling) {
  progress('start-up')
  const startUp = {}
  for (const engine of engines) {
    const result = await attempt(() => sample(engine.prepare(sourceOf(engine, 'programs/empty')), oftener(sampling)))
    if (result) startUp[engine.id] = result
  }
  return startUp
}

const startOf = ({ output }) => output.slice(0, 1000)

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
        `${name}: ${engine.title} printed\n${startOf(run)}but ${agreed.engine.title} printed\n${startOf(agreed.run)}`,
      )
    })
  }
  return checked.filter(({ run }) => run.output === agreed.run.output)
}

async function measureBriefRun({ name, brief }, sampling) {
  const engine = findEngine('run')
  const command = [...engine.prepare(sourceOf(engine, `programs/${name}`)), String(brief)]
  return (await attempt(() => sample(command, oftener(sampling))))?.seconds
}

/** The tests keep some version 1 files beside their sources. */
function measureBytecodeSizes() {
  return ['library', 'tool'].map((name) => {
    const [old, made] = [path.join(ROOT, 'spec/vm/version-1', name), scratchPath(`${name}.xxb`)]
    execute(xxvm('compile', `${old}.xx`, '-o', made))
    return { name, bytes: fs.statSync(made).size, version1: fs.statSync(`${old}.xxb`).size }
  })
}

export async function measurePrograms({ programs, engines, sampling, size: chosenSize }) {
  const candidates = enginesFor(engines, 'programs/empty')
  const startUp = await measureStartUp(candidates, sampling)
  const nodeSeconds = (await sample([process.execPath, '-e', '0'], oftener(sampling))).seconds
  const working = candidates.filter(({ id }) => startUp[id])
  const results = []
  for (const [index, program] of programs.entries()) {
    const step = `[${index + 1}/${programs.length}] ${program.name}`
    const size = chosenSize ?? program.size
    const measured = {}
    progress(step)
    for (const { engine, command, run } of await checkOutputs(program.name, size, working)) {
      fineProgress(`${step}: timing ${engine.title}`)
      const samples = run.wall > LONG_SECONDS ? Math.max(sampling.samples - 1, 1) : sampling.samples
      const whole = await attempt(() => sample(command, { ...sampling, samples }, [run]))
      if (!whole) continue
      measured[engine.id] = {
        // Loading and running xxvm's compiler is xxvm's own cost, so only Node's start-up is taken off.
        seconds: Math.max(LEAST_SECONDS, whole.seconds - (engine.isOnNode ? nodeSeconds : 0)),
        wholeSeconds: whole.seconds,
        memory: Math.max(LEAST_MEMORY, whole.memory - startUp[engine.id].memory),
        samples: whole.samples,
      }
    }
    const briefSeconds = program.brief && measured.run && (await measureBriefRun(program, sampling))
    results.push({ ...program, size, briefSeconds, engines: measured })
  }
  const bytecode = programs.length === PROGRAMS.length ? ((await attempt(measureBytecodeSizes)) ?? []) : []
  const suite = { nodeSeconds, startUp, programs: results, bytecode }
  return { ...suite, comparisons: compareAll(suite) }
}

export function printPrograms({ nodeSeconds, startUp, programs, comparisons }) {
  printComparisons(comparisons, programs)
  const ids = Object.keys(startUp)
  const header = ['program', ...ids.map((id) => findEngine(id).title)]
  const rowsOf = (chosen, show) =>
    chosen.map(({ name, engines }) => [name, ...ids.map((id) => show(engines[id] ?? {}))])
  printTable(
    `Milliseconds, less Node's start-up (${fixed(nodeSeconds * 1000, 0)} ms) for the engines that run on Node`,
    header,
    rowsOf(programs, ({ seconds }) => fixed(seconds * 1000, 1)),
  )
  printTable(
    "Peak memory in MiB, above the empty program's",
    header,
    rowsOf([...programs, { name: '(empty program)', engines: startUp }], ({ memory }) => megabytes(memory)),
  )
}
