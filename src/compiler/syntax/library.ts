/**
 * The standard library's declarations. Each is parsed when it is first asked for, and a procedure's body when that is,
 * so a program pays only for what it uses.
 */
import { tokenize } from '../../lexer/lexer.js'
import type { SourceFile } from '../../source/source.js'
import { files, names } from './library.baked.js'
import { parseTokens } from './parser.js'
import type { Block, Declaration } from './tree.js'

const sources: SourceFile[] = []
const found = new Map<string, Declaration[]>()

let index: string | undefined

export function findInLibrary(name: string): Declaration[] {
  let declarations = found.get(name)
  if (declarations) return declarations
  const line = (index ??= names.text).indexOf(`\n${name} `)
  if (line < 0) return []
  const places = JSON.parse(index.slice(line + name.length + 2, index.indexOf('\n', line + 1))) as number[][]
  found.set(name, (declarations = places.map(parseOutline)))
  return declarations
}

export const libraryNames = (): string[] => (index ??= names.text).match(/^\S+/gm)!

function parseOutline(place: number[]): Declaration {
  const file = (sources[place[0]] ??= { library: true, ...files[place[0]] })
  const declaration = parseTokens(file, tokenize(file, place.slice(1)), []).statements[0] as Declaration
  if (declaration.kind === 'class') for (const member of declaration.members) deferBody(member, true)
  else deferBody(declaration, false)
  return declaration
}

function deferBody(declaration: Declaration, isMember: boolean): void {
  if (declaration.kind !== 'procedure' || !declaration.body) return
  const { file, start, end } = declaration.body
  let body: Block | undefined
  const parse = (): Block => {
    const baseIsKeyword =
      isMember && declaration.parameters.every(({ label, localName = label }) => localName.text !== 'base')
    return parseTokens(file, tokenize(file, [start, end]), [], baseIsKeyword).statements[0] as Block
  }
  Object.defineProperty(declaration, 'body', { get: () => (body ??= parse()) })
}
