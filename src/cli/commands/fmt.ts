import { formatSource } from '../../compiler/format/index.js'
import { writeAtomically } from '../../files/write.js'
import { decodeSource } from '../../source/decode.js'
import { printDiagnostics, readSource } from '../compiling.js'
import { STATUS } from '../failure.js'
import { STANDARD_INPUT } from '../input.js'
import { forEachSource } from '../source-files.js'
import { writeOutput } from '../terminal.js'

export function formatFiles(words: string[], { check }: { check?: boolean }): number {
  return forEachSource(words, (word) => {
    const { path, contents } = readSource(word)
    const { file, diagnostics } = decodeSource(path, contents)
    const isReadable = diagnostics.every(({ severity }) => severity !== 'error')
    const text = isReadable ? formatSource(file, diagnostics) : undefined
    printDiagnostics(diagnostics)
    if (text === undefined) return STATUS.badInput

    const isFormatted = Buffer.from(text).equals(contents)
    if (check) {
      if (!isFormatted) writeOutput(`${path}\n`)
      return isFormatted ? STATUS.success : STATUS.unformatted
    }
    if (word === STANDARD_INPUT) writeOutput(text)
    else if (!isFormatted) writeAtomically(path, text)
    return STATUS.success
  })
}
