// Runs one program on several engines and says how they went wrong, if they did. A fault is { kind, details }: the
// kind stays the same while the program is shrunk.
import vm from 'node:vm'
import { lower } from '../../build/compiler/lower/index.js'
import { optimize } from '../../build/compiler/optimize/index.js'
import { check, isError } from '../../build/compiler/pipeline.js'
import { renderDiagnostic } from '../../build/source/render.js'
import { runNatively } from '../support/engines.js'
import { runBytecode, verifiedBytecode } from '../support/in-memory.js'
import { testOf } from '../support/programs.js'
import { HOT_ROUNDS } from './generator/program.js'

const NAME = 'generated.xx'
const PATIENCE_MILLISECONDS = 60_000
const MAX_MEMORY = 1 << 21

const watched = vm.createContext()
const watchedCall = new vm.Script('work()')

/** Node can stop a script that takes too long, along with all that it calls. */
function withWatchdog(work) {
  watched.work = work
  return watchedCall.runInContext(watched, { timeout: PATIENCE_MILLISECONDS })
}

const withoutDetails = (message) => message.replace(/'[^']*'|\S*\d\S*/g, '_').slice(0, 100)

function crashIn(stage, error) {
  const kind = `${stage} crashes: ${withoutDetails(String(error.message).split('\n')[0])}`
  return { kind, details: String(error.stack).split('\n').slice(0, 8).join('\n') }
}

function firstDifference(expected, actual) {
  const [wanted, got] = [expected.split('\n'), actual.split('\n')]
  const at = [...wanted, undefined].findIndex((line, index) => line !== got[index])
  return `line ${at + 1} is ${JSON.stringify(got[at])}, not ${JSON.stringify(wanted[at])}`
}

function faultIn(engine, result, reference) {
  const law = /assertion failed: (law: .*)/.exec(result.stderr)
  if (law) return { kind: `${engine} breaks a ${law[1]}`, details: result.stderr }
  const part = ['stdout', 'stderr', 'status'].find((name) => result[name] !== reference[name])
  if (part) {
    const details = `${part}: ${firstDifference(String(reference[part]), String(result[part]))}\n${result.stderr}`
    return { kind: `${engine} differs`, details }
  }
  return result.leaks?.length > 0 ? { kind: `${engine} leaks`, details: JSON.stringify(result.leaks) } : undefined
}

/** Gives { fault }, or { reference, module }: the result on which the VM's engines agree, and the optimised IR. */
export function compareOnVm(source) {
  let stage = 'the front end'
  const compare = () => {
    const { diagnostics, program } = check({ path: NAME, contents: source })
    if (!program) {
      const refusal = diagnostics.find(isError)
      return {
        fault: { kind: `refused: ${withoutDetails(refusal.message)}`, details: renderDiagnostic(refusal, false) },
      }
    }
    const module = lower(program)
    const optimised = (lowered, everything) => {
      optimize(lowered, { target: 'vm', everything })
      return lowered
    }

    // Left to itself, the optimiser passes over code that runs once, which is most of a generated program.
    const engines = [
      ['unoptimised', 'off', () => module],
      ['interpreter', 'off', () => optimised(module, true)],
      ['jit', 'always'],
      ...(source.includes(`.. ${HOT_ROUNDS} {`) ? [['auto', 'auto', () => optimised(lower(program), false)]] : []),
    ]
    let bytecode, reference
    for (const [engine, jit, compile] of engines) {
      stage = engine
      if (compile) bytecode = verifiedBytecode(compile())
      const result = runBytecode(bytecode, { jit, maxMemory: MAX_MEMORY })
      const fault = faultIn(engine, result, (reference ??= result))
      if (fault) return { fault }
    }
    return { reference, module }
  }
  try {
    return withWatchdog(compare)
  } catch (error) {
    return { fault: crashIn(stage, error) }
  }
}

/** The fault, if any, that shows when `plant` has miscompiled an outcome of `compareOnVm`. The module is then put back. */
export function comparePlanted({ module, reference }, plant) {
  const blocks = module.procedures.flatMap((procedure) => procedure.blocks)
  const originals = blocks.map(({ instructions }) => instructions)
  for (const block of blocks)
    block.instructions = block.instructions.flatMap((each) => (!each.site.library && plant(each)) || [each])
  const bytecode = verifiedBytecode(module)
  blocks.forEach((block, index) => (block.instructions = originals[index]))
  return faultIn('interpreter', runBytecode(bytecode, { jit: 'off', maxMemory: MAX_MEMORY, maxSteps: 1e7 }), reference)
}

/** A binary prints no call stack, and the compiler's warnings come before what it does print. */
const errorLineOf = (stderr) => /^.*runtime error.*$/m.exec(stderr)?.[0] ?? ''

/** Builds `{ source, reference }` cases into one sanitized binary, and gives a fault or nothing for each. */
export async function compareNatively(cases, options) {
  const tests = cases.map(({ source }) => testOf(NAME, Buffer.from(source)))
  const results = await runNatively(tests, { sanitize: true, ...options })
  return results.map((result, index) => {
    if (result.crash) return { kind: 'native crashes', details: result.crash }
    const report = /ERROR: (\w+Sanitizer: [\w-]+)/.exec(result.stderr)
    if (report) return { kind: `native: ${report[1]}`, details: result.stderr.slice(report.index, report.index + 1500) }
    const comparable = (of) => ({ stdout: of.stdout, status: of.status, stderr: errorLineOf(of.stderr) })
    return faultIn('native', comparable(result), comparable(cases[index].reference))
  })
}
