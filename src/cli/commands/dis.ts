import { disassemble } from '../../bytecode/disassemble.js'
import { printModule } from '../../compiler/ir/print.js'
import { compileToIr } from '../../compiler/pipeline.js'
import { outputOf, readSource } from '../compiling.js'
import { STATUS } from '../failure.js'
import { readInput } from '../input.js'
import { loadProgram } from '../loading.js'
import { writeOutput } from '../terminal.js'

export function disassembleFile(file: string, { ir, optimize }: { ir?: boolean; optimize: boolean }): number {
  const text = ir
    ? printModule(outputOf(compileToIr(readSource(file), 'vm', { optimize })))
    : disassemble(loadProgram(readInput(file), { optimize }).program)
  writeOutput(`${text.trimEnd()}\n`)
  return STATUS.success
}
