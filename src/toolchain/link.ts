/** What `--link` names: the C side of a program's `extern` procedures. */
import fs from 'node:fs'
import path from 'node:path'
import { BuildError, causeOf } from '../compiler/backends/cpp/errors.js'

/** Paths are absolute, so that none can pass for an option. */
export type LinkInput =
  | { kind: 'source'; path: string; language: 'c' | 'c++' }
  | { kind: 'object' | 'library'; path: string }
  | { kind: 'directory'; path: string }
  | { kind: 'name'; name: string }

export function parseLinkInputs(words: string[]): LinkInput[] {
  return words.map((word) => {
    if (/^-L./.test(word)) return { kind: 'directory', path: path.resolve(word.slice(2)) }
    const file = path.resolve(word)
    if (/\.c$/.test(word)) return { kind: 'source', path: file, language: 'c' }
    if (/\.(cc|cpp|cxx|c\+\+|C)$/.test(word)) return { kind: 'source', path: file, language: 'c++' }
    if (/\.o$/.test(word)) return { kind: 'object', path: file }
    if (/\.(a|dylib|so(\.\d+)*)$/.test(word)) return { kind: 'library', path: file }
    const name = /^(?:-l)?(\w[\w+.-]*)$/.exec(word)?.[1]
    if (name) return { kind: 'name', name }
    throw new BuildError(
      'usage',
      `cannot link '${word}': give a .c, .cpp, .o, .a or .so file, a library's name such as m, or -LDIRECTORY`,
    )
  })
}

/** The contents of all that goes into the link, but the system's own libraries and headers. */
export function contentsOfInputs(inputs: LinkInput[]): Buffer[] {
  const contents: Buffer[] = []
  const others = new Set<string>()
  const addIncludes = (file: string, text: Buffer) => {
    for (const [, name] of text.toString().matchAll(/#\s*include\s*"([^"\n]+)"/g)) {
      others.add(path.resolve(path.dirname(file), name))
    }
  }
  for (const input of inputs) {
    if (input.kind === 'name') {
      for (const folder of inputs.filter((other) => other.kind === 'directory')) {
        for (const ending of ['a', 'so']) others.add(path.join(folder.path, `lib${input.name}.${ending}`))
      }
    } else if (input.kind !== 'directory') {
      try {
        contents.push(fs.readFileSync(input.path))
      } catch (error) {
        throw new BuildError('input', `cannot read ${input.path}: ${causeOf(error)}`)
      }
      if (input.kind === 'source') addIncludes(input.path, contents.at(-1)!)
    }
  }
  const seen = new Set<string>()
  for (const file of others) {
    try {
      const real = fs.realpathSync(file)
      if (seen.has(real) || !fs.statSync(real).isFile()) continue
      seen.add(real)
      contents.push(fs.readFileSync(real))
      addIncludes(file, contents.at(-1)!)
    } catch {
      // It is on the system's paths, or the compiler will say that it is missing.
    }
  }
  return contents
}
