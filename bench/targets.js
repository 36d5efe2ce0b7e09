// The ratios that the programs group is judged by. First runs lead, since whoever edits and runs sees no others.
import { geometricMean } from './measure.js'
import { fixed, printTable, verdict } from './report.js'

/** Of an engine over the fastest of its peers. It is NaN unless all of them ran. */
const over =
  (engine, peers, of = 'seconds') =>
  ({ engines }) =>
    engines[engine]?.[of] / Math.min(...peers.map((peer) => engines[peer]?.[of]))

const FASTEST = ['luajit', 'node']
const scripts = ({ kind }) => kind === 'script'
const objects = ({ kind }) => kind === 'objects'
const kernels = ({ kind }) => kind === 'kernel'
const heldOut = (program) => program.heldOut
const keepers = (program) => program.keepsObjects

/** A title, which programs count, their ratio, and the targets for its geometric mean and for the worst. */
const TARGETS = [
  [
    'first run of a script that does little ÷ `node -e 0`',
    scripts,
    (each, all) => each.briefSeconds / all.nodeSeconds,
    3,
  ],
  ['first run ÷ the faster of LuaJIT and Node, scripts', scripts, over('run', FASTEST), 0.8, 1.5],
  ['first run ÷ the faster of LuaJIT and Node, object programs', objects, over('run', FASTEST)],
  ['first run ÷ the faster of LuaJIT and Node, later programs', heldOut, over('run', FASTEST)],
  ['first run ÷ LuaJIT, kernels', kernels, over('run', ['luajit']), 0.5, 1.2],
  ['cached ÷ the faster of LuaJIT and Node, scripts', scripts, over('cached', FASTEST), 0.55, 1.3],
  ['cached ÷ Node, whole process, object programs', objects, over('cached', ['node'], 'wholeSeconds'), 0.8, 1.3],
  ['cached ÷ LuaJIT, kernels', kernels, over('cached', ['luajit']), 0.8, 2],
  ['`--jit=off` ÷ Lua 5.4, scripts', scripts, over('interpreter', ['lua']), 0.8, 3],
  ['`--jit=off` ÷ Lua 5.4, object programs', objects, over('interpreter', ['lua'])],
  ['`--jit=off` ÷ Lua 5.4, kernels', kernels, over('interpreter', ['lua']), 1.25],
  ['native ÷ C++ at `-O2`, scripts', scripts, over('native', ['cpp']), 0.75, 1.3],
  ['native ÷ C++ at `-O2`, object programs', objects, over('native', ['cpp'])],
  ['native ÷ C++ at `-O2`, kernels', kernels, over('native', ['cpp']), 1.1],
  ['peak memory of a first run ÷ Lua 5.4', keepers, over('run', ['lua'], 'memory'), 0.5],
  ['peak memory, cached ÷ Lua 5.4', keepers, over('cached', ['lua'], 'memory'), 0.5],
]

function summarize(title, entries, most, mostOfAny) {
  const ratios = Object.fromEntries(entries.filter(([, ratio]) => Number.isFinite(ratio)))
  const values = Object.values(ratios)
  if (values.length === 0) return []
  return [{ title, mean: geometricMean(values), worst: Math.max(...values), most, mostOfAny, ratios }]
}

export function compareAll(suite) {
  const timed = TARGETS.flatMap(([title, counts, ratioOf, most, mostOfAny]) => {
    const entries = suite.programs.filter(counts).map((program) => [program.name, ratioOf(program, suite)])
    return summarize(title, entries, most, mostOfAny)
  })
  const sizes = suite.bytecode.map(({ name, bytes, version1 }) => [name, bytes / version1])
  return [...timed, ...summarize("size of a `.xxb` ÷ version 1's", sizes, 0.35)]
}

export function printComparisons(comparisons, programs) {
  const outcome = (value, most) => verdict(value, most).filter(Boolean).join(', ')
  printTable(
    'Targets',
    ['measure', 'geometric mean', 'at most', 'worst', 'at most', 'worst program'],
    comparisons.map(({ title, mean, worst, most, mostOfAny, ratios }) => {
      const name = Object.keys(ratios).find((each) => ratios[each] === worst)
      return [title, fixed(mean, 2), outcome(mean, most), fixed(worst, 2), outcome(worst, mostOfAny), name]
    }),
  )
  const columns = {
    'first run ÷ faster of LuaJIT and Node': over('run', FASTEST),
    'cached ÷ the same': over('cached', FASTEST),
    '`--jit=off` ÷ Lua 5.4': over('interpreter', ['lua']),
    'native ÷ C++': over('native', ['cpp']),
  }
  printTable(
    'Ratios',
    ['program', ...Object.keys(columns)],
    programs.map((program) => [program.name, ...Object.values(columns).map((ratioOf) => fixed(ratioOf(program), 2))]),
  )
}
