/** The bundle for `xxvm run file.xx`: the compiler and the VM. */
import { compileToBytecode } from '../../compiler/pipeline.js'
import { outputOf } from '../compiling.js'
import { statusOf } from '../failure.js'
import { type Input, readRegularFile, realPathOf } from '../input.js'
import type { Links, ProgramCache } from '../program-cache.js'
import type { RunLine } from '../run-options.js'
import { runProgram, runSilently } from '../running.js'
import { SAMPLE } from './sample.js'

export function run(input: Input, line: RunLine, cache?: ProgramCache): number {
  const imports: Input[] = []
  const readFile = (path: string): Uint8Array | undefined => {
    const contents = readRegularFile(path)
    if (contents) imports.push({ path, contents })
    return contents
  }
  const links: Links = []
  const realPath = (path: string): string | undefined => {
    const real = realPathOf(path)
    links.push({ path, real })
    return real
  }
  return statusOf(() => {
    const compiled = compileToBytecode(input, { optimize: line.options.optimize, readFile, realPath })
    const program = outputOf(compiled)
    // A warning is to be seen on every run.
    if (compiled.diagnostics.length === 0) cache?.remember(program, imports, links)
    return runProgram(program, line)
  })
}

export function warmUp(): void {
  const { output } = compileToBytecode(SAMPLE)
  if (output) runSilently(output)
}
