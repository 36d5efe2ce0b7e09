import { encodeProgram } from '../../bytecode/file.js'
import { compileToBytecode } from '../../compiler/pipeline.js'
import { writeAtomically } from '../../files/write.js'
import { outputOf, readSource } from '../compiling.js'
import { STATUS } from '../failure.js'
import { checkOutput, defaultStem } from '../output.js'

export function compileFile(file: string, options: { output?: string; exports?: boolean; optimize: boolean }): number {
  const output = options.output ?? `${defaultStem(file)}.xxb`
  const compiled = compileToBytecode(readSource(file), {
    optimize: options.optimize,
    exports: options.exports ? 'all' : undefined,
  })
  const program = outputOf(compiled)
  checkOutput(output, compiled.files)
  writeAtomically(output, encodeProgram(program))
  return STATUS.success
}
