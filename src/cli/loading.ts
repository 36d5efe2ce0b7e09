import { decodeProgram } from '../bytecode/file.js'
import type { BytecodeProgram } from '../bytecode/program.js'
import { type CompileOptions, compileToBytecode } from '../compiler/pipeline.js'
import { outputOf } from './compiling.js'
import { type Input, isBytecode } from './input.js'
import { refusingDamage } from './running.js'

/** The bytecode of a file of either kind. */
export function loadProgram(input: Input, options: CompileOptions): BytecodeProgram {
  if (isBytecode(input)) return refusingDamage(input.path, () => decodeProgram(input.contents))
  return outputOf(compileToBytecode(input, options))
}
