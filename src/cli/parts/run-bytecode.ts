/** The bundle for `xxvm run file.xxb`: the VM, with the file's reader and verifier. */
import { decodeProgram } from '../../bytecode/file.js'
import { statusOf } from '../failure.js'
import type { Input } from '../input.js'
import type { RunLine } from '../run-options.js'
import { refusingDamage, runProgram } from '../running.js'
import { withCompilerSettings } from '../v8-settings.js'

export function run({ path, contents }: Input, line: RunLine): number {
  const decode = () => withCompilerSettings(contents.length, () => decodeProgram(contents))
  return statusOf(() => refusingDamage(path, () => runProgram(decode(), line)))
}
