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
    // Decoding warns only of a guess. If that is wrong, writing the text back would garble it for good.
    const isGuessed = isReadable && diagnostics.length > 0
    if (isGuessed) diagnostics[0].notes = [{ message: 'that is a guess, so the file is left as it is' }]
    const text = isReadable ? formatSource(file, diagnostics) : undefined
    printDiagnostics(diagnostics)
    if (text === undefined) return STATUS.badInput

    const isFormatted = Buffer.from(text).equals(contents)
    if (check) {
      if (!isFormatted) writeOutput(`${path}\n`)
      return isFormatted ? STATUS.success : STATUS.unformatted
    }
    if (word === STANDARD_INPUT) writeOutput(isGuessed ? contents : text)
    else if (!isFormatted && !isGuessed) writeAtomically(path, text)
    return STATUS.success
  })
}
