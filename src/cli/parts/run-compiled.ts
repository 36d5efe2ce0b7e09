/** The bundle for `xxvm run file.xx` when its bytecode is in the cache: the VM alone. */
import type { BytecodeProgram } from '../../bytecode/program.js'
import { statusOf } from '../failure.js'
import type { RunLine } from '../run-options.js'
import { runProgram } from '../running.js'

export function run(program: BytecodeProgram, line: RunLine): number {
  return statusOf(() => runProgram(program, line))
}
