// Finds spec programs, and shares them out among worker processes.
import { fork } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { findFault, readMarkers } from './markers.js'
import { inParallel } from './parallel.js'
import { scratchFolder } from './scratch.js'

export const PROGRAMS = path.join(import.meta.dirname, '../programs')

export const VM_ENGINES = ['cautious', 'unoptimised', 'checked', 'interpreter', 'jit', 'bytecode']
/** They need the prebuilt library, which `npm run prepare` and `npm test` make. */
export const PREBUILT_ENGINES = ['trial', 'linked']
const NATIVE_ENGINES = ['native', 'sanitized']

const ON_VM = [...VM_ENGINES, ...PREBUILT_ENGINES]
const GROUPS = { vm: VM_ENGINES, prebuilt: PREBUILT_ENGINES, all: [...VM_ENGINES, ...NATIVE_ENGINES] }
const SECONDS = { vm: 60, native: 900 }

/** A compiler's time grows faster than its input, so a batch stays well below the whole suite. */
const BATCH_SIZE = 60

export function enginesNamed(names) {
  const unknown = names.find((name) => !GROUPS[name] && !GROUPS.all.includes(name) && !ON_VM.includes(name))
  if (unknown) throw new Error(`there is no engine named ${unknown}`)
  return names.flatMap((name) => GROUPS[name] ?? [name])
}

/** `file` need not exist: it gives the program's name, and the folder that its imports are in. */
export function testOf(file, bytes = fs.readFileSync(file), title = path.relative('.', file)) {
  // Latin-1 keeps every byte, so a program need not be UTF-8.
  const source = Buffer.from(readMarkers(bytes.toString('latin1')).source, 'latin1')
  return {
    ...readMarkers(bytes.toString()),
    source,
    title,
    name: path.basename(file),
    folder: path.resolve(file, '..'),
  }
}

export function findPrograms(place) {
  if (!fs.statSync(place).isDirectory()) return place.endsWith('.xx') ? [testOf(place)] : []
  const names = fs.readdirSync(place).filter((name) => name !== 'imports')
  return names.sort().flatMap((name) => findPrograms(path.join(place, name)))
}

const doesNotCompile = ({ messages }) => messages.some(({ severity }) => severity === 'error')

export const compilingPrograms = () => findPrograms(PROGRAMS).filter((test) => !doesNotCompile(test))

/** Compile errors come before the engines part ways, so one engine is enough for them. */
function enginesFor(test, engines) {
  const able = test.engines ? enginesNamed(test.engines) : test.options.length > 0 ? VM_ENGINES : GROUPS.all
  const chosen = engines.filter((engine) => able.includes(PREBUILT_ENGINES.includes(engine) ? 'bytecode' : engine))
  return doesNotCompile(test) ? chosen.slice(0, 1) : chosen
}

function startWorker() {
  const env = { ...process.env, XXVM_SPEC_SCRATCH: scratchFolder() }
  return fork(path.join(import.meta.dirname, 'worker.js'), {
    serialization: 'advanced',
    env,
    execArgv: ['--min-semi-space-size=32'],
  })
}

function ask(worker, job, seconds) {
  return new Promise((resolve) => {
    const timer = setTimeout(() => worker.kill('SIGKILL'), seconds * 1000)
    const finish = (results) => {
      clearTimeout(timer)
      worker.removeAllListeners('message').removeAllListeners('close')
      resolve(results)
    }
    worker.on('message', finish).on('close', (status, signal) => {
      const crash = worker.killed ? `no result within ${seconds} s` : `the process ended with ${signal ?? status}`
      finish(job.tests.map(() => ({ crash })))
    })
    worker.send(job, () => {})
  })
}

function batchesOf(tests) {
  const count = Math.max(Math.ceil(tests.length / BATCH_SIZE), tests.length > 8 ? os.availableParallelism() : 1)
  const batches = Array.from({ length: count }, (_, batch) => tests.filter((_, index) => index % count === batch))
  return batches.filter((batch) => batch.length > 0)
}

/**
 * Runs each test on each engine that suits it, and calls `report({ test, engine, fault, seconds })` for each run.
 * `native` holds further options for the C++ build: `cxx` and `optimization`.
 */
export async function runPrograms(tests, engines, report, native = {}) {
  const nativeWork = NATIVE_ENGINES.flatMap((engine) =>
    batchesOf(tests.filter((test) => enginesFor(test, engines).includes(engine))).map((batch) => [
      { tests: batch, engine, native: { ...native, sanitize: engine === 'sanitized' } },
    ]),
  )
  const vmWork = tests.map((test) =>
    enginesFor(test, engines).flatMap((engine) => (ON_VM.includes(engine) ? [{ tests: [test], engine }] : [])),
  )

  const idle = []
  await inParallel([...vmWork, ...nativeWork], async (jobs) => {
    let worker = idle.pop()
    for (const job of jobs) {
      if (!worker?.connected) worker = startWorker()
      const started = performance.now()
      const results = await ask(worker, job, job.native ? SECONDS.native : SECONDS.vm)
      const seconds = (performance.now() - started) / 1000 / job.tests.length
      job.tests.forEach((test, index) =>
        report({ test, engine: job.engine, fault: findFault(test, results[index]), seconds }),
      )
    }
    if (worker?.connected) idle.push(worker)
  })
  await Promise.all(idle.map((worker) => new Promise((resolve) => worker.on('exit', resolve).disconnect())))
}

/** Makes one tap assertion of each run. */
export function assertPrograms(t, tests, engines, native) {
  const report = ({ test, engine, fault }) => {
    const title = `${test.title} [${engine}]`
    return fault ? t.fail(`${title}: ${fault}`, { diagnostic: false }) : t.pass(title)
  }
  return runPrograms(tests, engines, report, native)
}
