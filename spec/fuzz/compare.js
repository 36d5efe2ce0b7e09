// Runs one program on several engines and says how they went wrong, if they did. A fault is { kind, details }: the
// kind stays the same while the program is shrunk.
import vm from 'node:vm'
import { MEMORY_FAULT } from '../support/checked-heap/heap.js'
import { runNatively, runnerOnVm } from '../support/engines.js'
import { runBytecode, verifiedBytecode } from '../support/in-memory.js'
import { testOf } from '../support/programs.js'
import { HOT_ROUNDS } from './generator/program.js'

const PATIENCE_MILLISECONDS = 60_000
const MAX_MEMORY = 1 << 22

export const generatedTest = (source) => testOf(`${import.meta.dirname}/generated.xx`, Buffer.from(source))

const watched = vm.createContext()
const watchedCall = new vm.Script('work()')

/** Node can stop a script that takes too long, along with all that it calls. Then this gives { fault }. */
export function withWatchdog(work) {
  watched.work = work
  try {
    return watchedCall.runInContext(watched, { timeout: PATIENCE_MILLISECONDS })
  } catch (error) {
    if (error.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error
    return { fault: { kind: 'timed out', details: error.message } }
  }
}

const withoutDetails = (message) => message.replace(/'[^']*'|\S*\d\S*/g, '_').slice(0, 100)

function firstDifference(expected, actual) {
  const [wanted, got] = [expected.split('\n'), actual.split('\n')]
  const at = [...wanted, undefined].findIndex((line, index) => line !== got[index])
  return `line ${at + 1} is ${JSON.stringify(got[at])}, not ${JSON.stringify(wanted[at])}`
}

/** What is wrong with a result, whatever the program should have printed. */
function faultInItself(engine, { crash, stderr }) {
  if (crash) return { kind: `${engine} ${withoutDetails(crash.split('\n')[0])}`, details: crash }
  const misuse = new RegExp(`runtime error: (${MEMORY_FAULT}: (?:\\w+ ){1,2})`).exec(stderr)
  if (misuse) return { kind: `${engine} has a ${misuse[1]}…`, details: stderr }
  const law = /assertion failed: (law: .*)/.exec(stderr)
  return law ? { kind: `${engine} breaks a ${law[1]}`, details: stderr } : undefined
}

/** How a result is wrong, or differs from the `reference`. Both go through `comparable` first. */
export function faultIn(engine, result, reference, comparable = (of) => of) {
  const fault = faultInItself(engine, result)
  if (fault) return fault
  const [wanted, got] = [reference, result].map(comparable)
  const part = ['stdout', 'stderr', 'status'].find((name) => got[name] !== wanted[name])
  if (part) {
    const details = `${part}: ${firstDifference(String(wanted[part]), String(got[part]))}\n${result.stderr}`
    return { kind: `${engine} differs`, details }
  }
  const leaks = result.leaks?.length > 0 && (result === reference || reference.leaks?.length === 0)
  return leaks ? { kind: `${engine} leaks`, details: JSON.stringify(result.leaks) } : undefined
}

/** A program may name, in a comment, the run-time errors that it is written never to have. */
function forbiddenError(source, { stderr }) {
  const kinds = /^\/\/ never: (.*)$/m.exec(source)?.[1].split(', ') ?? []
  const kind = kinds.find((each) => stderr.includes(`runtime error: ${each}`))
  return kind && { kind: `a needless ${kind}`, details: stderr }
}

/** Gives { fault }, or { reference, moduleIn }: the result on which the `engines` agree, and the IR in any form. */
export function compareOnVm(source, engines) {
  // Without a long loop, `--jit=auto` is only the interpreter again.
  const isWorthRunning = (engine) =>
    engine !== 'bytecode' || engines.length === 1 || source.includes(`.. ${HOT_ROUNDS} {`)
  return withWatchdog(() => {
    const run = runnerOnVm(generatedTest(source))
    let reference
    for (const engine of engines.filter(isWorthRunning)) {
      const result = run(engine)
      if (result.status === 65 && !run.moduleIn) {
        const [, message] = /error: (.*)/.exec(result.stderr)
        return { fault: { kind: `refused: ${withoutDetails(message)}`, details: result.stderr } }
      }
      const fault = faultIn(engine, result, (reference ??= result)) ?? forbiddenError(source, result)
      if (fault) return { fault }
    }
    return { reference, moduleIn: run.moduleIn }
  })
}

/** Without the call stack and the compiler's warnings. */
export const withErrorLineOnly = ({ stdout, status, stderr }) => ({
  stdout,
  status,
  stderr: /^.*runtime error.*$/m.exec(stderr)?.[0] ?? '',
})

/** The fault, if any, that shows when `plant` has miscompiled an outcome of `compareOnVm`. The module is then put back. */
export function comparePlanted({ moduleIn, reference }, plant) {
  const module = moduleIn('thorough')
  const blocks = module.procedures.flatMap((procedure) => procedure.blocks)
  const originals = blocks.map(({ instructions }) => instructions)
  for (const block of blocks)
    block.instructions = block.instructions.flatMap((each) => (!each.site.library && plant(each)) || [each])
  const bytecode = verifiedBytecode(module)
  blocks.forEach((block, index) => (block.instructions = originals[index]))
  const result = runBytecode(bytecode, { jit: 'off', maxMemory: MAX_MEMORY, maxSteps: 1e7 })
  return faultIn('interpreter', result, reference, withErrorLineOnly)
}

/** Builds `{ source, reference }` cases into one sanitized binary, and gives a fault or nothing for each. */
export async function compareNatively(cases, options) {
  const results = await runNatively(
    cases.map(({ source }) => generatedTest(source)),
    { sanitize: true, ...options },
  )
  return results.map((result, index) => {
    const report = /ERROR: (\w+Sanitizer: [\w-]+)/.exec(result.stderr)
    if (report) return { kind: `native: ${report[1]}`, details: result.stderr.slice(report.index, report.index + 1500) }
    return faultIn('native', result, cases[index].reference, withErrorLineOnly)
  })
}
