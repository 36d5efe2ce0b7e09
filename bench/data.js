// The data group: optionals and enums with data, beside std::optional and std::variant.
import fs from 'node:fs'
import { allocationsUnder, modulesOf } from '../spec/optimizer/support.js'
import { enginesFor, findEngine, sourceOf } from './engines.js'
import { execute, RunFailure, sample } from './measure.js'
import { attempt, fixed, printTable, progress, verdict } from './report.js'

/** `most` is the target for the native build's time, over that of C++. */
const PROGRAMS = {
  machine: { size: 10_000_000, most: 1.1 },
  tree: { size: 200_000, most: 1.1 },
  lookup: { size: 200_000_000 },
}

/** The interpreter alone would take minutes at these sizes. */
const ENGINES = ['run', 'native', 'cpp']

async function measureProgram(name, { engines, sampling, size = PROGRAMS[name].size }) {
  const seconds = {}
  let agreed
  for (const engine of enginesFor(engines, `data/${name}`).filter(({ id }) => ENGINES.includes(id))) {
    progress(`${name}: ${engine.title}`)
    await attempt(async () => {
      const command = [...engine.prepare(sourceOf(engine, `data/${name}`)), String(size)]
      const first = execute(command)
      if (first.output !== (agreed ??= first.output))
        throw new RunFailure(`${name}: ${engine.title} gave ${first.output}, not ${agreed}`)
      seconds[engine.id] = (await sample(command, sampling, [first])).seconds
    })
  }
  return seconds
}

export async function measureData(options) {
  const programs = {}
  for (const name of Object.keys(PROGRAMS)) programs[name] = await measureProgram(name, options)
  const unoptimised = modulesOf(fs.readFileSync(sourceOf(findEngine('run'), 'data/lookup')))()
  return { programs, allocations: allocationsUnder(unoptimised, 'work') }
}

export function printData({ programs, allocations }) {
  const rows = Object.entries(programs).map(([name, seconds]) => {
    const ratio = seconds.native / seconds.cpp
    return [
      name,
      ...ENGINES.map((id) => fixed(seconds[id], 3)),
      fixed(ratio, 2),
      ...verdict(ratio, PROGRAMS[name].most),
    ]
  })
  const titles = ENGINES.map((id) => findEngine(id).title)
  printTable('Seconds on optionals and enums with data', ['program', ...titles, 'native ÷ C++', 'at most', ''], rows)
  console.log(`\nInstructions that allocate, in all that lookup's loop reaches, before optimising: ${allocations}`)
}
