/** What `--link` names: the C side of a program's `extern` procedures. */
import path from 'node:path'
import { BuildError } from '../compiler/backends/cpp/errors.js'

/** Paths are absolute, so that none can pass for an option. */
export type LinkInput =
  | { kind: 'source'; path: string; language: 'c' | 'c++' }
  | { kind: 'object' | 'library'; path: string }
  | { kind: 'directory' | 'headers'; path: string }
  | { kind: 'name'; name: string }
  | { kind: 'definition'; text: string }
  | { kind: 'threads' }

export function parseLinkInputs(words: string[]): LinkInput[] {
  return words.map((word) => {
    if (/^-L./.test(word)) return { kind: 'directory', path: path.resolve(word.slice(2)) }
    if (/^-I./.test(word)) return { kind: 'headers', path: path.resolve(word.slice(2)) }
    if (/^-D[A-Za-z_]\w*(=[^\n\r]*)?$/.test(word)) return { kind: 'definition', text: word.slice(2) }
    if (word === '-pthread') return { kind: 'threads' }
    const file = path.resolve(word)
    if (/\.c$/.test(word)) return { kind: 'source', path: file, language: 'c' }
    if (/\.(cc|cpp|cxx|c\+\+|C)$/.test(word)) return { kind: 'source', path: file, language: 'c++' }
    if (/\.(o|obj)$/.test(word)) return { kind: 'object', path: file }
    if (/\.(a|lib|dll|dylib|so(\.\d+)*)$/.test(word)) return { kind: 'library', path: file }
    const name = /^(?:-l)?(\w[\w+.-]*)$/.exec(word)?.[1]
    if (name) return { kind: 'name', name }
    const choices =
      "a .c, .cpp, .o, .a or .so file, a library's name such as m, -LDIRECTORY, -IDIRECTORY, -DNAME or -pthread"
    throw new BuildError('usage', `cannot link '${word}': give ${choices}`)
  })
}

export const isStaticLibrary = (file: string) => /(?<!\.dll)\.a$/.test(file)

/** The words that compile one of the sources among `inputs`, but for what to make of it. */
export function sourceWords(source: LinkInput & { kind: 'source' }, inputs: LinkInput[]): string[] {
  const options = inputs.flatMap((input) => {
    if (input.kind === 'headers') return `-I${input.path}`
    if (input.kind === 'definition') return `-D${input.text}`
    return input.kind === 'threads' ? '-pthread' : []
  })
  return [...options, ...(source.language === 'c' ? ['-x', 'c'] : ['-x', 'c++', '-std=gnu++17']), source.path]
}

/** The words that name an input to the linker, unless it is a source or an object. */
export function libraryWords(input: LinkInput, system: string): string[] {
  switch (input.kind) {
    case 'name':
      return [`-l${input.name}`]
    case 'library':
      // Everything else in a Windows program is linked statically.
      return system === 'windows' && input.path.endsWith('.dll')
        ? ['-Wl,-Bdynamic', input.path, '-Wl,-Bstatic']
        : [input.path]
    case 'directory': {
      const atRunTime = system === 'windows' || system === 'none' ? [] : ['-Xlinker', '-rpath', '-Xlinker', input.path]
      return [`-L${input.path}`, ...atRunTime]
    }
    case 'threads':
      return ['-pthread']
    default:
      return []
  }
}
