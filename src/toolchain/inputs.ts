/** Reading and compiling the C side of a program. */
import fs from 'node:fs'
import path from 'node:path'
import { BuildError, causeOf } from '../compiler/backends/cpp/errors.js'
import { excerpt } from './failures.js'
import { sourceWords, type LinkInput } from './link.js'
import { readIfPresent } from './outputs.js'
import { runTool } from './processes.js'

function read(file: string): Buffer {
  try {
    return fs.readFileSync(file)
  } catch (error) {
    throw new BuildError('input', `cannot read ${file}: ${causeOf(error)}`)
  }
}

/**
 * All that goes into the link, but the system's own libraries. Only the compiler knows which headers a source reaches,
 * so each source is given as the preprocessor leaves it.
 */
export async function contentsOfInputs(inputs: LinkInput[], command: string[], folder: string): Promise<Buffer[]> {
  const contents: (Buffer | undefined)[] = []
  const libraryFolders = [
    ...inputs.flatMap((input) => (input.kind === 'directory' ? input.path : [])),
    ...command.flatMap((word) => (word.startsWith('-L') ? word.slice(2) : [])),
  ]
  for (const [index, input] of inputs.entries()) {
    if (input.kind === 'name') {
      const files = libraryFolders.flatMap((place) =>
        ['a', 'so'].map((end) => path.join(place, `lib${input.name}.${end}`)),
      )
      contents.push(...files.map(readIfPresent))
    } else if (input.kind === 'source' || input.kind === 'object' || input.kind === 'library') {
      contents.push(read(input.path))
    }
    if (input.kind === 'source') {
      const text = path.join(folder, `linked${index}.i`)
      const { succeeded, output } = await runTool([...command, '-E', ...sourceWords(input, inputs), '-o', text])
      // No binary was built from a failure, so the build goes on, and reports it.
      contents.push(succeeded ? readIfPresent(text) : Buffer.from(output))
    }
  }
  return contents.filter((each) => each !== undefined)
}

/** Gives the object file of a source. `onFailure` may throw a better error. */
export async function compileSource(
  source: LinkInput & { kind: 'source' },
  inputs: LinkInput[],
  command: string[],
  folder: string,
  onFailure: () => Promise<void>,
): Promise<string> {
  const object = path.join(folder, `linked${inputs.indexOf(source)}.o`)
  const { succeeded, output } = await runTool([...command, '-c', ...sourceWords(source, inputs), '-o', object])
  if (succeeded) return object
  await onFailure()
  throw new BuildError('link', `cannot compile ${source.path}${excerpt(output)}`)
}
