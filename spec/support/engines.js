// Runs spec programs in this process. A result is { stdout, stderr, status, leaks? }, or { crash } for a fault of ours.
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { readRunLine } from '../../build/cli/run-options.js'
import { check, compileToIr } from '../../build/compiler/pipeline.js'
import { renderDiagnostic } from '../../build/source/render.js'
import { nodeHost } from '../../build/vm/node-host.js'
import { commandFor } from './emulators.js'
import { runBytecode, verified } from './in-memory.js'
import { compileWithPrebuilt } from './prebuilt.js'
import { scratchFolder } from './scratch.js'
import { enginesOf } from './vm-engines.js'

const MAX_OUTPUT = 1 << 24
const NATIVE_TIMEOUT_MILLISECONDS = 60_000

/** Reserving memory makes V8 collect garbage, so a program gets more only if it runs out of less. */
const MEMORIES = [1 << 17, 4 << 20, undefined]

/** The checked heap is many times slower, so a program that takes more steps starts again on the plain one. */
const CHECKED_STEPS = 300_000

const RAN_OUT = /out of memory|stack overflow/

const crashOf = (error) => ({ crash: `crashed: ${String(error.stack).split('\n').slice(0, 8).join('\n')}` })

/** `stage` gives `diagnostics` and an `output`. This gives { output, stderr }, or the result of a program that cannot run. */
function compile(test, stage) {
  try {
    process.chdir(test.folder)
    const { diagnostics, output } = stage({ path: test.name, contents: test.source })
    const stderr = diagnostics.map((diagnostic) => `${renderDiagnostic(diagnostic, false)}\n`).join('')
    return output ? { output, stderr } : { stdout: '', stderr, status: 65 }
  } catch (error) {
    return crashOf(error)
  }
}

let workingFolder

/** Few programs write files, so most leave the folder fit for the next. */
function enterEmptyFolder() {
  if (!workingFolder || fs.readdirSync(workingFolder).length > 0) workingFolder = scratchFolder()
  process.chdir(workingFolder)
}

function execute({ bytecode, jit }, test) {
  const {
    maxMemory,
    maxTime,
    maxSteps = bytecode.checkedTypes && CHECKED_STEPS,
  } = readRunLine([...test.options, test.name]).options
  let result
  for (const limit of maxMemory === undefined ? MEMORIES : [maxMemory]) {
    enterEmptyFolder()
    result = runBytecode(bytecode, {
      host: { ...nodeHost(test.args), terminal: undefined },
      stdin: test.stdin,
      jit,
      maxSteps,
      maxTime,
      maxMemory: limit,
    })
    if (result.status !== 70 || !RAN_OUT.test(result.stderr)) break
  }
  return result
}

function runPrebuilt(test, optimize) {
  const compiled = compile(test, (source) => compileWithPrebuilt(source, optimize))
  if (!compiled.output) return compiled
  const result = execute({ bytecode: compiled.output, jit: 'auto' }, test)
  return { ...result, stderr: compiled.stderr + result.stderr }
}

/**
 * Returns a function from the name of one of the VM's engines to its result. If the program compiles, the function
 * has the `moduleIn` of `enginesOf` too.
 */
export function runnerOnVm(test) {
  const checked = compile(test, (source) => {
    const { diagnostics, program } = check(source)
    return { diagnostics, output: program }
  })
  if (!checked.output) return () => checked
  // The checked heap takes more memory and steps, and keeps less on the stack.
  const plainHeap = test.options.length > 0 || test.messages?.some(({ words }) => RAN_OUT.test(words.join()))
  const { build, moduleIn } = enginesOf(checked.output)
  const run = (engine) => {
    try {
      if (engine === 'trial' || engine === 'linked') return runPrebuilt(test, engine === 'linked')
      const built = build(engine, { plainHeap })
      let result = execute(built, test)
      if (built.bytecode.checkedTypes && result.stderr.includes('runtime error: step limit')) {
        result = execute(build(engine, { plainHeap: true }), test)
      }
      return { ...result, stderr: checked.stderr + result.stderr }
    } catch (error) {
      return crashOf(error)
    }
  }
  return Object.assign(run, { moduleIn })
}

function runBinary(binary, index, { test, stderr }, options) {
  const ran = spawnSync(...commandFor(options, binary, [String(index), ...test.args]), {
    cwd: scratchFolder(),
    input: test.stdin,
    encoding: 'utf8',
    env: { ...process.env, ASAN_OPTIONS: `detect_leaks=${test.leaks.length > 0 ? 0 : 1}` },
    maxBuffer: MAX_OUTPUT,
    timeout: NATIVE_TIMEOUT_MILLISECONDS,
    killSignal: 'SIGKILL',
  })
  return { stdout: ran.stdout, stderr: stderr + ran.stderr, status: ran.signal ?? ran.status }
}

/** Sets each job's `result`. A batch that does not build is halved until the culprit stands alone. */
async function runBatch(jobs, options) {
  if (jobs.length === 0) return
  const { buildBatch } = await import('../../build/toolchain/index.js')
  const output = path.join(scratchFolder(), 'batch.exe')
  try {
    await buildBatch(
      jobs.map(({ module }) => module),
      { ...options, output },
    )
  } catch (error) {
    if (jobs.length === 1 || error.kind === 'noCompiler') return jobs.forEach((job) => (job.result = crashOf(error)))
    await runBatch(jobs.slice(0, jobs.length >> 1), options)
    return runBatch(jobs.slice(jobs.length >> 1), options)
  }
  jobs.forEach((job, index) => (job.result = runBinary(output, index, job, options)))
}

/** Builds the programs into one binary, and returns their results in order. `options` are those of `buildBatch`. */
export async function runNatively(tests, options) {
  const jobs = tests.map((test) => {
    const compiled = compile(test, (source) => {
      const { diagnostics, output } = compileToIr(source, 'native', { forBoard: options.board !== undefined })
      return { diagnostics, output: output && verified(output) }
    })
    return compiled.output ? { test, module: compiled.output, stderr: compiled.stderr } : { result: compiled }
  })
  await runBatch(
    jobs.filter(({ module }) => module),
    options,
  )
  return jobs.map(({ result }) => result)
}
