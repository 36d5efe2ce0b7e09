import { spawnSync } from 'node:child_process'
import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { join } from 'node:path'
import type { Module } from '../compiler/ir/module.js'
import { build, chooseTarget, executableEnding } from '../toolchain/index.js'
import { inTemporaryFolder } from '../toolchain/processes.js'
import { CHOSEN_TEST_VARIABLE, failureOfStatus, MOST_OUTPUT, type Result, type RunTest } from './results.js'

interface Options {
  link?: string[]
  /** Milliseconds for each test. */
  maxTime?: number
}

/** What the runtime writes last, when it has a run-time error or a leak to report. */
const LAST_WORDS = /^(?:[^\n]*:\d+: runtime error: [^]*|leak: \d+ blocks?\n)$/m

function readPart(descriptor: number, from: number): string {
  const bytes = Buffer.alloc(MOST_OUTPUT)
  return bytes.toString('utf8', 0, readSync(descriptor, bytes, 0, MOST_OUTPUT, from))
}

/** Both streams go to one file, which keeps their order and takes any amount. */
function runTest(executable: string, number: number, maxTime: number | undefined): Result {
  const log = openSync(`${executable}.log`, 'w+')
  try {
    const { status, signal, error } = spawnSync(executable, {
      env: { ...process.env, [CHOSEN_TEST_VARIABLE]: String(number) },
      stdio: ['ignore', log, log],
      timeout: maxTime,
      killSignal: 'SIGKILL',
    })
    const output = readPart(log, 0)
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ETIMEDOUT') {
      return { failure: `time limit: more than ${maxTime} ms`, output }
    }
    if (status === null) return { failure: error?.message ?? `the program was ended by ${signal}`, output }
    const failure = failureOfStatus(status)
    const lastWords = failure && LAST_WORDS.exec(readPart(log, Math.max(fstatSync(log).size - MOST_OUTPUT, 0)))?.[0]
    if (!lastWords) return { failure, output }
    return { failure: lastWords, output: output.endsWith(lastWords) ? output.slice(0, -lastWords.length) : output }
  } finally {
    closeSync(log)
  }
}

/** Builds the module, and lets `use` run its tests, each as a process of its own. */
export function runNatively(module: Module, { link, maxTime }: Options, use: (run: RunTest) => void): Promise<void> {
  return inTemporaryFolder(async (folder) => {
    const output = join(folder, `tests${executableEnding(chooseTarget({}))}`)
    await build(module, { output, link, checksLeaks: true })
    use((number) => runTest(output, number, maxTime))
  })
}
