// Runs spec programs in this process. A result is { stdout, stderr, status, leaks? }, or { crash } for a fault of ours.
import { spawnSync } from 'node:child_process'
import path from 'node:path'
import { decodeProgram, encodeProgram } from '../../build/bytecode/file.js'
import { verifyProgram } from '../../build/bytecode/verify.js'
import { readRunLine } from '../../build/cli/run-options.js'
import { generateBytecode } from '../../build/compiler/backends/bytecode/index.js'
import { verifyModule } from '../../build/compiler/ir/verify.js'
import { compileToIr } from '../../build/compiler/pipeline.js'
import { renderDiagnostic } from '../../build/source/render.js'
import { createInstance, renderFault } from '../../build/vm/index.js'
import { nodeHost } from '../../build/vm/node-host.js'
import { scratchFolder } from './scratch.js'

const MAX_OUTPUT = 1 << 24
const SMALL_MEMORY = 4 << 20
const NATIVE_TIMEOUT_MILLISECONDS = 60_000

/** Left to itself, the optimiser would skip most of a small program. */
const THOROUGH = { everything: true }
const COMPILE_OPTIONS = { unoptimised: { optimize: false }, interpreter: THOROUGH, jit: THOROUGH, bytecode: {} }

const crashOf = (error) => ({ crash: `crashed: ${String(error.stack).split('\n').slice(0, 8).join('\n')}` })

/** Gives { module, stderr }, or the result of a program that cannot run. */
function compile(test, target, options) {
  try {
    process.chdir(test.folder)
    const { diagnostics, output } = compileToIr({ path: test.name, contents: test.source }, target, options)
    const stderr = diagnostics.map((diagnostic) => `${renderDiagnostic(diagnostic, false)}\n`).join('')
    if (!output) return { stdout: '', stderr, status: 65 }
    const problems = verifyModule(output)
    return problems.length > 0 ? { crash: `bad IR: ${problems.slice(0, 5).join('\n')}` } : { module: output, stderr }
  } catch (error) {
    return crashOf(error)
  }
}

function capturingStreams(stdin) {
  const written = { 1: [], 2: [] }
  let unread = Buffer.from(stdin)
  let size = 0
  return {
    write(handle, bytes) {
      if ((size += bytes.length) > MAX_OUTPUT) throw new Error('the program writes too much')
      written[handle].push(Buffer.from(bytes))
      return 0
    },
    read(bytes) {
      const count = unread.copy(bytes)
      unread = unread.subarray(count)
      return count
    },
    text: (handle) => Buffer.concat(written[handle]).toString(),
  }
}

/** Reserving all the memory there may be makes V8 collect garbage, so a program gets it only if it runs out of less. */
function execute(program, test, jit) {
  const { maxMemory, maxSteps } = readRunLine([...test.options, test.name]).options
  const result = executeWithin(program, test, { jit, maxSteps, maxMemory: maxMemory ?? SMALL_MEMORY })
  const ranOut = maxMemory === undefined && /runtime error: (out of memory|stack overflow)/.test(result.stderr)
  return ranOut ? executeWithin(program, test, { jit, maxSteps }) : result
}

function executeWithin(program, test, options) {
  const streams = capturingStreams(test.stdin)
  process.chdir(scratchFolder())
  const instance = createInstance(program, { host: { ...nodeHost(test.args), streams }, ...options })
  const outcome = instance.run()
  instance.close()
  if (outcome.kind === 'damaged') return { crash: `damaged bytecode: ${outcome.message}` }
  const output = { stdout: streams.text(1), stderr: streams.text(2) }
  if (outcome.kind === 'fault') return { ...output, stderr: output.stderr + renderFault(outcome.fault), status: 70 }
  if (outcome.kind === 'exit') return { ...output, status: outcome.status & 0xff }
  return { ...output, status: outcome.value & 0xff, leaks: instance.leaks() }
}

/** Returns a function from the name of one of the VM's engines to its result. Engines share what they can compile once. */
export function runnerOnVm(test) {
  const compiled = new Map()
  return (engine) => {
    const options = COMPILE_OPTIONS[engine]
    if (!compiled.has(options)) compiled.set(options, compile(test, 'vm', options))
    const shared = compiled.get(options)
    if (!shared.module) return shared
    try {
      shared.program ??= generateBytecode(shared.module)
      verifyProgram(shared.program)
      const program = engine === 'bytecode' ? decodeProgram(encodeProgram(shared.program)) : shared.program
      const result = execute(program, test, { jit: 'always', bytecode: 'auto' }[engine] ?? 'off')
      return { ...result, stderr: shared.stderr + result.stderr }
    } catch (error) {
      return crashOf(error)
    }
  }
}

function runBinary(binary, index, { test, stderr }) {
  const ran = spawnSync(binary, [String(index), ...test.args], {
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
  const output = path.join(scratchFolder(), 'batch')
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
  jobs.forEach((job, index) => (job.result = runBinary(output, index, job)))
}

/** Builds the programs into one binary, and returns their results in order. `options` are those of `buildBatch`. */
export async function runNatively(tests, options) {
  const jobs = tests.map((test) => {
    const compiled = compile(test, 'native', {})
    return compiled.module ? { test, ...compiled } : { result: compiled }
  })
  await runBatch(
    jobs.filter(({ module }) => module),
    options,
  )
  return jobs.map(({ result }) => result)
}
