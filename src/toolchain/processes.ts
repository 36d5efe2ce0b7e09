/** Running the toolchain's programs. No shell is involved, so every argument stays one word. */
import { spawn } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { BuildError } from '../compiler/backends/cpp/errors.js'
import { causeOf } from '../files/causes.js'

export interface Outcome {
  succeeded: boolean
  /** Both streams, or why the program did not start or finish. */
  output: string
}

const MOST_OUTPUT = 1 << 16

export function runTool([file, ...words]: string[]): Promise<Outcome> {
  return new Promise((resolve) => {
    let output = ''
    // The linker's messages are searched for words, so they must not be translated.
    const child = spawn(file, words, {
      stdio: ['ignore', 'pipe', 'pipe'],
      env: { ...process.env, LC_ALL: 'C' },
      windowsHide: true,
    })
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        if (output.length < MOST_OUTPUT) output += text
      })
    }
    child.on('error', (error) => resolve({ succeeded: false, output: error.message }))
    child.on('close', (status, signal) => {
      resolve({ succeeded: status === 0, output: signal ? `${output}ended by ${signal}` : output.trimEnd() })
    })
  })
}

const INTERRUPTIONS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** The folder is removed afterwards, also when the user interrupts the build. */
export async function inTemporaryFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  let folder: string
  try {
    folder = fs.mkdtempSync(path.resolve(os.tmpdir(), 'xxvm-'))
  } catch (error) {
    throw new BuildError('output', `cannot make a temporary folder in ${os.tmpdir()}: ${causeOf(error)}`)
  }
  const finish = () => {
    for (const signal of INTERRUPTIONS) process.off(signal, interrupt)
    try {
      fs.rmSync(folder, { recursive: true, force: true })
    } catch {
      // Windows cannot remove a library that is loaded.
    }
  }
  const interrupt = (signal: NodeJS.Signals) => {
    finish()
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal)
  }
  for (const signal of INTERRUPTIONS) process.on(signal, interrupt)
  try {
    return await work(folder)
  } finally {
    finish()
  }
}
