// Runs commands and measures them.
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import Benchmark from 'benchmark'

const TIMEOUT_MILLISECONDS = 180_000

let scratch
let launcher

/** A command that failed, or printed the wrong thing. The run reports it and goes on. */
export class RunFailure extends Error {}

/** A path in a folder that is removed when the run ends. */
export function scratchPath(name) {
  if (!scratch) {
    scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'xxvm-bench-'))
    process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }))
  }
  return path.join(scratch, name)
}

export function buildLauncher(compiler) {
  const binary = scratchPath('launcher')
  const source = fileURLToPath(new URL('launcher.cpp', import.meta.url))
  if (spawnSync(compiler, ['-O1', source, '-o', binary]).status === 0) launcher = binary
  return launcher !== undefined
}

/** xxvm starts with an empty cache, unless a command names another. So a first run also pays for filling it. */
export function childEnvironment() {
  const environment = { ...process.env, XDG_CACHE_HOME: scratchPath('empty-cache') }
  fs.rmSync(environment.XDG_CACHE_HOME, { recursive: true, force: true })
  delete environment.XXVM_NO_CACHE
  // Loading extra certificates can double Node's start-up time.
  delete environment.NODE_EXTRA_CA_CERTS
  return environment
}

/** One run: { output, wall, cpu, memory }, in seconds and bytes. The last two need the launcher. */
export function execute(command) {
  const [program, ...args] = launcher ? [launcher, ...command] : command
  const env = childEnvironment()
  const start = performance.now()
  const result = spawnSync(program, args, {
    encoding: 'utf8',
    env,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    timeout: TIMEOUT_MILLISECONDS,
    maxBuffer: Infinity,
  })
  const elapsed = (performance.now() - start) / 1000
  if (result.status !== 0) {
    const cause = result.error?.message ?? `exit status ${result.status ?? result.signal}\n${result.stderr}`
    throw new RunFailure(`${command.join(' ')}: ${cause.trimEnd()}`)
  }
  const [wall, cpu, memory] = launcher ? result.output[3].split(' ').map(Number) : [elapsed]
  return { output: result.stdout, wall, cpu, memory }
}

/**
 * Samples a command with benchmark.js: at least `samples` runs, and more while they fit in `seconds`.
 * Other work on the machine only ever adds time, so the fastest run is the one reported.
 * `command` is a list of words, or a function that makes one for each run.
 */
export async function sample(command, { samples, seconds, clock }, runs = []) {
  const runOnce = () => runs.push(execute(typeof command === 'function' ? command() : command))
  let failure
  if (runs.length < samples) {
    await new Promise((resolve) => {
      const benchmark = new Benchmark({
        defer: true,
        minSamples: samples - runs.length,
        maxTime: seconds,
        minTime: 1e-6,
        onComplete: resolve,
        fn(deferred) {
          try {
            runOnce()
            deferred.resolve()
          } catch (error) {
            failure = error
            benchmark.abort()
            resolve()
          }
        },
      })
      benchmark.run()
    })
  }
  if (failure) throw failure
  const times = runs.map((run) => run[clock] ?? run.wall)
  return { seconds: Math.min(...times), memory: median(runs.map((run) => run.memory)), samples: times }
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length)
