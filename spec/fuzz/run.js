// Compares the engines on generated programs, and on edited ones. spec/README.md lists the options.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { enginesNamed, findPrograms, PREBUILT_ENGINES, VM_ENGINES } from '../support/programs.js'
import { seededRandom } from '../support/random.js'
import { compareNatively, compareOnVm, generatedTest } from './compare.js'
import { compareEdit, compareEdits, referenceOf } from './compare-edited.js'
import { applyEdit, EDITS, outlineOf } from './edits/index.js'
import { FAMILIES, familyOf, sourceFor } from './families.js'
import { shrink } from './shrink.js'

const BATCH_SIZE = 20
const NATIVE_SHRINK_ATTEMPTS = 60

function refuse(message) {
  console.error(message)
  process.exit(64)
}

function readCommandLine() {
  const text = (fallback, short) => ({
    type: 'string',
    ...(fallback && { default: fallback }),
    ...(short && { short }),
  })
  const options = {
    from: text(String(Date.now() % 1e9)),
    count: text('2000'),
    native: text('100'),
    engines: text('vm'),
    family: text(),
    edits: text('1'),
    edit: text(Object.keys(EDITS).join()),
    cxx: text(),
    optimization: text('0', 'O'),
    out: text(path.join(os.tmpdir(), 'xxvm-fuzz')),
    shrink: text('1'),
    'no-shrink': { type: 'boolean' },
  }
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true })
    return {
      ...values,
      engines: enginesNamed(values.engines.split(',')),
      tests: positionals.flatMap(findPrograms),
      positionals,
    }
  } catch (error) {
    return refuse(error.message)
  }
}

const options = readCommandLine()
const [from, count, native, optimization, edits, shrinks] = [
  'from',
  'count',
  'native',
  'optimization',
  'edits',
  'shrink',
].map((name) =>
  /^\d+$/.test(options[name])
    ? Number(options[name])
    : refuse(`--${name} expects a whole number, not "${options[name]}"`),
)
const editNames = options.edit.split(',')
for (const [option, given, known] of [
  ['engines', options.engines, [...VM_ENGINES, ...PREBUILT_ENGINES]],
  ['edit', editNames, Object.keys(EDITS)],
  ['family', options.family ? [options.family] : [], Object.keys(FAMILIES)],
]) {
  const unknown = given.find((name) => !known.includes(name))
  if (unknown !== undefined) refuse(`--${option} takes ${known.join(', ')}, not "${unknown}"`)
}

const { engines } = options
// An edit is aimed at the checker and the lowering, so one engine is enough for it.
const editEngines = [['checked', 'unoptimised'].find((engine) => engines.includes(engine)) ?? engines[0]]
const folder = path.resolve(options.out)
const build = { cxx: options.cxx, optimization }
const tally = { vm: 0, native: 0, edited: 0, stopped: 0, faults: new Map() }

function record(name, source, { kind, details }, isInFull) {
  tally.faults.set(kind, (tally.faults.get(kind) ?? 0) + 1)
  const file = path.join(folder, `${name}.xx`)
  fs.mkdirSync(folder, { recursive: true })
  fs.writeFileSync(file, source)
  console.log(`${file}: ${kind}${isInFull ? `\n${details.trimEnd().replace(/^/gm, '    ')}` : ''}`)
}

async function recordGenerated(seed, found, faultOf, { edit, maxAttempts } = {}) {
  const { generate, sourceOf } = familyOf(seed, options.family)
  const tree = generate(seed)
  let fault = found
  const stillFails = async () => {
    const again = await faultOf(sourceOf(tree))
    return again?.kind === found.kind && (fault = again)
  }
  const isAmongFirst = (tally.faults.get(found.kind) ?? 0) < shrinks
  // Each attempt to shrink a hang would take as long as the watchdog waits.
  if (isAmongFirst && !found.kind.includes('timed out') && !options['no-shrink'])
    await shrink(tree, stillFails, maxAttempts)
  const source = sourceOf(tree)
  record(edit ? `${seed}-${edit.name}` : seed, edit ? applyEdit(outlineOf(source), edit) : source, fault, isAmongFirst)
  if (edit) fs.writeFileSync(path.join(folder, `${seed}-${edit.name}-original.xx`), source)
}

async function nativeFault(source) {
  const { reference } = compareOnVm(source, engines)
  return reference && (await compareNatively([{ source, reference }], build))[0]
}

async function runBatch(cases) {
  for (const [index, fault] of (await compareNatively(cases, build)).entries()) {
    tally.native++
    if (fault) await recordGenerated(cases[index].seed, fault, nativeFault, { maxAttempts: NATIVE_SHRINK_ATTEMPTS })
  }
}

function failingEdits(test, reference, seed, names) {
  const outcomes =
    edits > 0
      ? compareEdits(test, reference, { random: seededRandom(seed), count: edits, engines: editEngines, names })
      : []
  tally.edited += outcomes.length
  return outcomes.filter(({ fault }) => fault)
}

async function editGenerated(seed, source, reference) {
  const names = editNames.filter(familyOf(seed, options.family).allowsEdit)
  for (const { edit, fault } of failingEdits(generatedTest(source), reference, seed, names)) {
    const faultOf = (text) => {
      const original = compareOnVm(text, ['unoptimised'])
      return original.reference && compareEdit(generatedTest(text), original.reference, edit, editEngines)?.fault
    }
    await recordGenerated(seed, fault, faultOf, { edit })
  }
}

function summarise() {
  const faults = [...tally.faults.values()].reduce((sum, each) => sum + each, 0)
  const ran = `${tally.vm} on the VM, ${tally.native} natively, ${tally.stopped} ended in a run-time error`
  console.log(`from seed ${from}: ${ran}, ${tally.edited} edits ran, ${faults} failed`)
}

async function fuzzGenerated() {
  const waiting = []
  for (let seed = from; seed < from + count; seed++) {
    const source = sourceFor(seed, options.family)
    const { fault, reference } = compareOnVm(source, engines)
    tally.vm++
    if (fault) await recordGenerated(seed, fault, (text) => compareOnVm(text, engines).fault)
    else if (tally.native + waiting.length < native) waiting.push({ seed, source, reference })
    if (reference) await editGenerated(seed, source, reference)
    if (reference?.status === 70) tally.stopped++
    if (waiting.length === BATCH_SIZE || tally.native + waiting.length === native) await runBatch(waiting.splice(0))
    if (tally.vm % 200 === 0 && tally.vm < count) summarise()
  }
  await runBatch(waiting)
}

function editSpecPrograms() {
  for (const [index, test] of options.tests.entries()) {
    const reference = referenceOf(test)
    if (!reference) continue
    tally.vm++
    if (reference.status === 70) tally.stopped++
    for (const { edit, source, fault } of failingEdits(test, reference, from + index, editNames)) {
      record(`${path.basename(test.folder)}-${path.basename(test.name, '.xx')}-${edit.name}`, source, fault, true)
    }
  }
}

if (options.positionals.length > 0) editSpecPrograms()
else await fuzzGenerated()
summarise()
for (const [kind, times] of tally.faults) console.log(`  ${times} × ${kind}`)
process.exitCode = tally.faults.size > 0 ? 1 : 0
