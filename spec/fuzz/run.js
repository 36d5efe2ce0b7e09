// Compares the engines on generated programs. Usage:
//   node spec/fuzz/run.js [--from SEED] [--count N] [--native N] [--cxx COMPILER] [-O LEVEL] [--out FOLDER] [--no-shrink]
// It runs `count` programs on the VM's engines, and the first `native` of them as sanitized binaries too. A program that
// fails is saved in the folder; the first of each kind is shrunk.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { compareNatively, compareOnVm } from './compare.js'
import { generateProgram, sourceOf } from './generator/program.js'
import { shrink } from './shrink.js'

const BATCH_SIZE = 20
const NATIVE_SHRINK_ATTEMPTS = 60

const { values: options } = parseArgs({
  options: {
    from: { type: 'string', default: String(Date.now() % 1e9) },
    count: { type: 'string', default: '2000' },
    native: { type: 'string', default: '100' },
    cxx: { type: 'string' },
    optimization: { type: 'string', short: 'O', default: '0' },
    out: { type: 'string', default: path.join(os.tmpdir(), 'xxvm-fuzz') },
    'no-shrink': { type: 'boolean' },
  },
})
const [from, count, native, optimization] = ['from', 'count', 'native', 'optimization'].map((name) => {
  if (/^\d+$/.test(options[name])) return Number(options[name])
  console.error(`--${name} expects a whole number, not "${options[name]}"`)
  return process.exit(64)
})
const folder = path.resolve(options.out)
const build = { cxx: options.cxx, optimization }
const tally = { vm: 0, native: 0, stopped: 0, faults: new Map() }

async function nativeFault(source) {
  const { reference } = compareOnVm(source)
  return reference && (await compareNatively([{ source, reference }], build))[0]
}

async function record(seed, found, faultOf, maxAttempts) {
  const tree = generateProgram(seed)
  const earlier = tally.faults.get(found.kind) ?? 0
  tally.faults.set(found.kind, earlier + 1)
  let fault = found
  const stillFails = async () => {
    const again = await faultOf(sourceOf(tree))
    return again?.kind === found.kind && (fault = again)
  }
  // Each attempt to shrink a hang would take as long as the watchdog waits.
  const isHang = found.kind.includes('timed out')
  if (earlier === 0 && !isHang && !options['no-shrink']) await shrink(tree, stillFails, maxAttempts)
  const file = path.join(folder, `${seed}.xx`)
  fs.mkdirSync(folder, { recursive: true })
  fs.writeFileSync(file, sourceOf(tree))
  console.log(`${file}: ${fault.kind}${earlier === 0 ? `\n${fault.details.trimEnd().replace(/^/gm, '    ')}` : ''}`)
}

async function runBatch(cases) {
  for (const [index, fault] of (await compareNatively(cases, build)).entries()) {
    tally.native++
    if (fault) await record(cases[index].seed, fault, nativeFault, NATIVE_SHRINK_ATTEMPTS)
  }
}

function summarise() {
  const faults = [...tally.faults.values()].reduce((sum, each) => sum + each, 0)
  const ran = `${tally.vm} on the VM, ${tally.native} natively, ${tally.stopped} ended in a run-time error`
  console.log(`from seed ${from}: ${ran}, ${faults} failed`)
}

const waiting = []
for (let seed = from; seed < from + count; seed++) {
  const source = sourceOf(generateProgram(seed))
  const { fault, reference } = compareOnVm(source)
  tally.vm++
  if (fault) await record(seed, fault, (text) => compareOnVm(text).fault)
  else if (tally.native + waiting.length < native) waiting.push({ seed, source, reference })
  if (reference?.status === 70) tally.stopped++
  if (waiting.length === BATCH_SIZE || tally.native + waiting.length === native) await runBatch(waiting.splice(0))
  if (tally.vm % 200 === 0 && tally.vm < count) summarise()
}
await runBatch(waiting)
summarise()
for (const [kind, times] of tally.faults) console.log(`  ${times} × ${kind}`)
process.exitCode = tally.faults.size > 0 ? 1 : 0
