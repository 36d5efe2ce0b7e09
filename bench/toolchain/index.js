// The toolchain group: start-up, build and compile times, the language server, and memory that must stay constant.
import fs from 'node:fs'
import { CXX, findEngine, sourceOf, xxvm } from '../engines.js'
import { execute, RunFailure, sample, scratchPath } from '../measure.js'
import { attempt, fixed, megabytes, printTable, progress, verdict } from '../report.js'
import { makeProgram, writeLines } from './generate.js'
import { measureLatency } from './language-server.js'

/** What a hundred times the work may add to peak memory, in MiB: the hot tier's compiler needs some. */
const MEMORY_ALLOWANCE = 32

const oneLine = (id) => sourceOf(findEngine(id), 'programs/empty')

const has = (engines, id) => engines.some((engine) => engine.id === id)

async function ratioOf(title, most, sampling, command, baseline) {
  const under = (await sample(baseline, sampling)).seconds
  const over = (await sample(command, sampling)).seconds
  return [{ title, value: over / under, most, from: `${fixed(over * 1000, 0)} ms ÷ ${fixed(under * 1000, 0)} ms` }]
}

async function startUp({ sampling }) {
  const often = { ...sampling, samples: sampling.samples * 8 }
  const ratio = (id) => {
    const { title, prepare } = findEngine(id)
    return ratioOf(`one line ÷ \`node -e 0\`, ${title}`, 2, often, prepare(oneLine(id)), [process.execPath, '-e', '0'])
  }
  return [...(await ratio('run')), ...(await ratio('cached'))]
}

function buildTime({ sampling, engines }) {
  if (!has(engines, 'native')) return []
  let builds = 0
  // Each build gets a program of its own, since an unchanged one is not built again.
  const build = () => {
    const source = scratchPath(`hello-${builds++}.xx`)
    fs.writeFileSync(source, `print("hello ${Date.now()}")\n`)
    return xxvm('build', source, '-o', scratchPath(`hello-${builds}`))
  }
  const often = { ...sampling, samples: sampling.samples * 2 }
  const hello = [CXX, '-O2', oneLine('cpp'), '-o', scratchPath('hello')]
  return ratioOf(`\`xxvm build\` of one line ÷ ${CXX} on a hello`, 6, often, build, hello)
}

function compileTime({ sampling }) {
  const compile = (lines) => {
    const source = scratchPath(`lines-${lines}.xx`)
    fs.writeFileSync(source, makeProgram(lines))
    return xxvm('compile', source, '-o', scratchPath('lines.xxb'))
  }
  const twice = { ...sampling, samples: Math.min(2, sampling.samples) }
  return ratioOf('compiling 100,000 lines ÷ 10,000', 12, twice, compile(100_000), compile(10_000))
}

async function languageServer({ quick }) {
  const seconds = await measureLatency({ lines: 5000, edits: quick ? 6 : 20 })
  return [{ title: 'ms from an edit to diagnostics, 5,000 lines', value: seconds * 1000, most: 200, from: 'median' }]
}

/** `small` and `large` are each { argument, prints }. */
function memoryGrowth(title, name, engines, small, large) {
  return engines
    .filter(({ id }) => id === 'run' || id === 'native')
    .map((engine) => {
      const command = engine.prepare(sourceOf(engine, `toolchain/${name}`))
      const [before, after] = [small, large].map(({ argument, prints }) => {
        const run = execute([...command, String(argument)])
        if (run.output !== `${prints}\n`) throw new RunFailure(`${name} on ${engine.title} printed ${run.output}`)
        return run
      })
      return {
        title: `MiB more for ${title}, ${engine.title}`,
        value: (after.memory - before.memory) / 2 ** 20,
        most: MEMORY_ALLOWANCE,
        from: `${megabytes(after.memory)} - ${megabytes(before.memory)} MiB, in ${fixed(after.wall, 1)} s`,
      }
    })
}

function manyObjects({ engines }) {
  const [small, large] = [1e6, 1e8].map((count) => ({ argument: count, prints: count }))
  return memoryGrowth('100 million objects than for 1 million', 'objects', engines, small, large)
}

function largeInput({ engines }) {
  const [small, large] = [1e7, 1e9].map((bytes) => {
    const argument = scratchPath(`input-${bytes}.txt`)
    return { argument, prints: writeLines(argument, bytes) }
  })
  return memoryGrowth('1 GB of lines than for 10 MB', 'lines', engines, small, large)
}

export const MEASURES = {
  'start-up': startUp,
  'build-time': buildTime,
  'compile-time': compileTime,
  'language-server': languageServer,
  'many-objects': manyObjects,
  'large-input': largeInput,
}

export async function measureToolchain(options) {
  const results = []
  for (const name of options.measures) {
    progress(`toolchain: ${name}`)
    results.push(...((await attempt(() => MEASURES[name](options))) ?? []))
  }
  return results
}

export function printToolchain(results) {
  printTable(
    'Toolchain',
    ['measure', 'value', 'from', 'target', ''],
    results.map(({ title, value, from, most }) => [title, fixed(value, 2), from, ...verdict(value, most)]),
  )
}
