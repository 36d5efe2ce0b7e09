/** The bundle for `xxvm run file.xx`: the compiler and the VM. */
import { compileToBytecode } from '../../compiler/pipeline.js'
import { outputOf } from '../compiling.js'
import { statusOf } from '../failure.js'
import type { Input } from '../input.js'
import type { RunLine } from '../run-options.js'
import { runProgram, runSilently } from '../running.js'
import { SAMPLE } from './sample.js'

export function run(input: Input, line: RunLine): number {
  return statusOf(() => runProgram(outputOf(compileToBytecode(input, { optimize: line.options.optimize })), line))
}

export function warmUp(): void {
  const { output } = compileToBytecode(SAMPLE)
  if (output) runSilently(output)
}
