/** Reading and compiling the C side of a program. */
import fs from 'node:fs'
import path from 'node:path'
import { BuildError } from '../compiler/backends/cpp/errors.js'
import { causeOf } from '../files/causes.js'
import { readFromDisk } from '../files/disk.js'
import { excerpt } from './failures.js'
import { libraryWords, sourceWords, type LinkInput } from './link.js'
import { runTool } from './processes.js'

/** The contents of the files among `inputs`. */
export function readInputs(inputs: LinkInput[]): Buffer[] {
  return inputs.flatMap((input) => {
    if (input.kind !== 'source' && input.kind !== 'object' && input.kind !== 'library') return []
    try {
      return [fs.readFileSync(input.path)]
    } catch (error) {
      throw new BuildError('input', `cannot read ${input.path}: ${causeOf(error)}`)
    }
  })
}

/**
 * All that goes into the link, but the system's own libraries. Only the compiler knows which headers a source reaches,
 * so each source is given as the preprocessor leaves it.
 */
export async function contentsOfInputs(inputs: LinkInput[], command: string[], folder: string): Promise<Buffer[]> {
  const contents: (Buffer | undefined)[] = readInputs(inputs)
  const libraryFolders = [
    ...inputs.flatMap((input) => (input.kind === 'directory' ? input.path : [])),
    ...command.flatMap((word) => (word.startsWith('-L') ? word.slice(2) : [])),
  ]
  for (const [index, input] of inputs.entries()) {
    if (input.kind === 'name') {
      const files = libraryFolders.flatMap((place) =>
        ['a', 'so'].map((end) => path.join(place, `lib${input.name}.${end}`)),
      )
      contents.push(...files.map(readFromDisk))
    } else if (input.kind === 'source') {
      const text = path.join(folder, `linked${index}.i`)
      const { succeeded, output } = await runTool([...command, '-E', ...sourceWords(input, inputs), '-o', text])
      // The text of a failure matches no binary's stamp, so the build goes on, and compiling the source reports it.
      contents.push(succeeded ? readFromDisk(text) : Buffer.from(output))
    }
  }
  return contents.filter((each) => each !== undefined)
}

/**
 * Compiles the sources, and gives the words that add all the inputs to a link for `system`. With no system they are for
 * an archive, which cannot hold libraries: its host links them. `onFailure` may throw a better error.
 */
export async function compileInputs(
  inputs: LinkInput[],
  command: string[],
  folder: string,
  system: string | undefined,
  onFailure: () => Promise<void>,
): Promise<string[]> {
  const words: string[] = []
  for (const [index, input] of inputs.entries()) {
    if (input.kind === 'source') {
      const object = path.join(folder, `linked${index}.o`)
      const { succeeded, output } = await runTool([...command, '-c', ...sourceWords(input, inputs), '-o', object])
      if (!succeeded) {
        await onFailure()
        throw new BuildError('link', `cannot compile ${input.path}${excerpt(output)}`)
      }
      words.push(object)
    } else if (input.kind === 'object') words.push(input.path)
    else if (system !== undefined) words.push(...libraryWords(input, system))
  }
  return words
}
