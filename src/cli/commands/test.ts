import { compileToBytecode, compileToIr, type Compiled } from '../../compiler/pipeline.js'
import { decodeSource } from '../../source/decode.js'
import { runNatively } from '../../testing/native.js'
import { plainReport, tapReport, type Report } from '../../testing/reports.js'
import type { RunTest } from '../../testing/results.js'
import { runOnVm } from '../../testing/vm.js'
import { renderDiagnostic } from '../../source/render.js'
import { outputOf, readSource } from '../compiling.js'
import { Failure, reportFailure, STATUS } from '../failure.js'
import type { RunOptions } from '../run-options.js'
import { refuseForeigns } from '../running.js'
import { findSources } from '../source-files.js'
import { writeError, writeOutput } from '../terminal.js'
import { withToolchain } from './build.js'

export interface TestFlags extends RunOptions {
  filter?: string
  native?: boolean
  link?: string[]
  tap?: boolean
}

/** Gives the exit status. */
async function testFile(word: string, flags: TestFlags, report: Report): Promise<number> {
  const source = readSource(word)
  const { file, diagnostics } = decodeSource(source.path, source.contents)
  // A folder's other programs are none of this command's business, even if they have mistakes.
  if (!file.text.includes('#test') && diagnostics.every(({ severity }) => severity !== 'error')) return STATUS.success

  const { filter = '', link } = flags
  const chosenIn = ({ tests = [] }: Compiled<unknown>) =>
    tests.flatMap((name, number) => (name.includes(filter) ? [{ name, number }] : []))
  const runAll = (compiled: Compiled<unknown>, run: RunTest): void => {
    for (const { name, number } of chosenIn(compiled)) report.add({ path: source.path, name, ...run(number) })
  }
  const outputOrReport = <Output>(compiled: Compiled<Output>): Output => {
    const errors = compiled.diagnostics.filter(({ severity }) => severity === 'error')
    if (errors.length > 0) report.addBroken(source.path, renderDiagnostic(errors[0], false).split('\n')[0])
    return outputOf(compiled)
  }

  if (flags.native) {
    const compiled = compileToIr(source, 'native', { tests: 'run' })
    const module = outputOrReport(compiled)
    if (chosenIn(compiled).length === 0) return STATUS.success
    await withToolchain(() => runNatively(module, { link, maxTime: flags.maxTime }, (run) => runAll(compiled, run)))
  } else {
    const compiled = compileToBytecode(source, { tests: 'run' })
    const program = outputOrReport(compiled)
    if (chosenIn(compiled).length > 0) refuseForeigns(program)
    runAll(compiled, (number) => runOnVm(program, number, flags))
  }
  return STATUS.success
}

export async function testFiles(words: string[], flags: TestFlags): Promise<number> {
  if (flags.native && (flags.jit || flags.maxMemory || flags.maxSteps)) {
    throw new Failure(STATUS.usage, '--jit, --max-memory and --max-steps are for the VM, not for --native')
  }
  if (flags.link && !flags.native) throw new Failure(STATUS.usage, '--link needs --native')
  const files = findSources(words.length > 0 ? words : ['.'])
  const report = (flags.tap ? tapReport : plainReport)(writeOutput)
  let worst: number = STATUS.success
  for (const file of files) worst = Math.max(worst, await testFile(file, flags, report).catch(reportFailure))
  const { passed, failed } = report.finish()
  if (worst !== STATUS.success) return worst
  if (passed + failed === 0)
    writeError(`xxvm: no test ${flags.filter ? `has '${flags.filter}' in its name` : 'was found'}\n`)
  return passed > 0 && failed === 0 ? STATUS.success : STATUS.testFailed
}
