import { decodeProgram } from '../bytecode/file.js'
import type { BytecodeProgram } from '../bytecode/program.js'
import { type CompileOptions, compileToBytecode } from '../compiler/pipeline.js'
import type { SourceFile } from '../source/source.js'
import { outputOf } from './compiling.js'
import { type Input, isBytecode } from './input.js'
import { refusingDamage } from './running.js'

/** The bytecode of a file of either kind, and the sources if it was compiled here. */
export function loadProgram(input: Input, options: CompileOptions): { program: BytecodeProgram; files: SourceFile[] } {
  if (isBytecode(input)) return { program: refusingDamage(input.path, () => decodeProgram(input.contents)), files: [] }
  const compiled = compileToBytecode(input, options)
  return { program: outputOf(compiled), files: compiled.files }
}
