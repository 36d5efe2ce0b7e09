/** The standard library's declarations. Each is parsed when it is first asked for, so a program pays for what it uses. */
import { tokenize } from '../../lexer/lexer.js'
import type { SourceFile } from '../../lexer/source.js'
import { files, places } from './library.baked.js'
import { parseTokens } from './parser.js'
import type { Declaration } from './tree.js'

const sources: SourceFile[] = []
const found = new Map<string, Declaration[]>()

export function findInLibrary(name: string): Declaration[] {
  if (!Object.hasOwn(places, name)) return []
  let declarations = found.get(name)
  if (!declarations) {
    declarations = []
    const numbers = places[name]
    for (let at = 0; at < numbers.length; at += 3) {
      const index = numbers[at]
      const file = (sources[index] ??= { ...files[index], library: true })
      declarations.push(
        parseTokens(file, tokenize(file, numbers[at + 1], numbers[at + 2]), []).statements[0] as Declaration,
      )
    }
    found.set(name, declarations)
  }
  return declarations
}

export const libraryNames = (): string[] => Object.keys(places)
