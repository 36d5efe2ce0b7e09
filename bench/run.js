// `npm run bench`: see `npm run bench -- --help`.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { InvalidArgumentError, program } from 'commander'
import { measureCalls, printCalls } from './calls.js'
import { drawChart } from './chart.js'
import { measureData, printData } from './data.js'
import { measureCycles, printCycles } from './cycles.js'
import { measureEmbedding, printEmbedding } from './embedding/index.js'
import { CXX, ENGINES, findEngine, ROOT } from './engines.js'
import { measureGenerators, printGenerators } from './generators.js'
import { measureLibrary, printLibrary } from './library.js'
import { buildLauncher } from './measure.js'
import { notice } from './report.js'
import { measurePrograms, printPrograms, PROGRAMS } from './suite.js'
import { MEASURES, measureToolchain, printToolchain } from './toolchain/index.js'

const GROUPS = {
  programs: PROGRAMS.map(({ name }) => name),
  calls: [],
  data: [],
  cycles: [],
  embedding: [],
  generators: [],
  library: [],
  toolchain: Object.keys(MEASURES),
}

const WRONG_COMMAND_LINE = 64

function parseCount(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Expected a whole number above 0.')
  return Number(text)
}

function parseEngines(text) {
  const unknown = text.split(',').find((id) => !findEngine(id))
  if (unknown !== undefined) throw new InvalidArgumentError(`No engine is called '${unknown}'.`)
  return ENGINES.filter(({ id }) => text.split(',').includes(id))
}

function findInstalled(engines) {
  const versions = {}
  for (const { id, title, version, install } of engines) {
    versions[id] = version()
    if (!versions[id]) notice(`skipped: ${title} needs a tool that is not installed (on Debian or Ubuntu: ${install})`)
  }
  return versions
}

function save(folder, name, text) {
  fs.mkdirSync(folder, { recursive: true })
  fs.writeFileSync(path.join(folder, name), text)
  notice(`wrote ${path.relative('.', path.join(folder, name))}`)
}

async function run(names, { engines: wanted = ENGINES, quick = false, samples, size, output }) {
  const unknown = names.find((name) => !Object.entries(GROUPS).flat(2).includes(name))
  if (unknown !== undefined) program.error(`error: nothing is called '${unknown}'; --help lists the names`)
  const isChosen = (...aliases) => names.length === 0 || aliases.some((name) => names.includes(name))

  const versions = findInstalled(wanted)
  if (!buildLauncher(CXX)) notice('skipped: CPU time and peak memory need a C++ compiler (apt install g++)')
  const sampling = { samples: samples ?? (quick ? 1 : 3), seconds: quick ? 0.001 : 0.5, clock: quick ? 'cpu' : 'wall' }
  const options = {
    engines: wanted.filter(({ id }) => versions[id]),
    programs: PROGRAMS.filter(({ name }) => isChosen('programs', name)),
    measures: GROUPS.toolchain.filter((name) => isChosen('toolchain', name)),
    sampling,
    quick,
    size,
  }
  const machine = {
    processor: os.cpus()[0]?.model,
    cores: os.availableParallelism(),
    system: `${os.type()} ${os.machine()}`,
  }
  const results = { machine, versions, clock: sampling.clock }

  if (options.programs.length > 0) printPrograms((results.suite = await measurePrograms(options)))
  if (isChosen('calls')) printCalls((results.calls = await measureCalls(options)))
  if (isChosen('generators')) printGenerators((results.generators = await measureGenerators(options)))
  if (isChosen('cycles')) printCycles((results.cycles = await measureCycles(options)))
  if (isChosen('data')) printData((results.data = await measureData(options)))
  if (isChosen('library')) printLibrary((results.library = await measureLibrary(options)))
  if (isChosen('embedding')) printEmbedding((results.embedding = await measureEmbedding(options)))
  if (options.measures.length > 0) printToolchain((results.toolchain = await measureToolchain(options)))

  console.log()
  save(output, 'results.json', `${JSON.stringify(results, undefined, 2)}\n`)
  const chart = results.suite && drawChart(results.suite)
  if (chart) save(output, 'chart.svg', chart)
}

// Leaving through process.exit removes the scratch folder.
process.on('SIGINT', () => process.exit(130))

await program
  .name('npm run bench --')
  .description('Measures xxvm beside its peers. With no names it runs everything, which takes several minutes.')
  .argument('[names...]', 'groups, programs or measures to run')
  .option('-e, --engines <list>', `some of ${ENGINES.map(({ id }) => id).join(',')}`, parseEngines)
  .option('-q, --quick', 'one run of each, by CPU time: for a busy machine')
  .option('-n, --samples <count>', 'the least number of runs of each (default: 3)', parseCount)
  .option('-s, --size <size>', "the programs' argument, in place of their own", parseCount)
  .option('-o, --output <folder>', 'where results.json and chart.svg go', path.join(ROOT, 'bench', 'results'))
  .addHelpText(
    'after',
    `\nGroups:\n${Object.entries(GROUPS)
      .map(([group, members]) => `  ${group.padEnd(11)}${members.join(' ')}`.trimEnd())
      .join('\n')}`,
  )
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : WRONG_COMMAND_LINE))
  .action(run)
  .parseAsync()
