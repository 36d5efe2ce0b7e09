/**
 * The standard library's declarations. Each is parsed when it is first asked for, and a procedure's body when that is,
 * so a program pays only for what it uses.
 */
import { tokenize } from '../../lexer/lexer.js'
import type { SourceFile } from '../../source/source.js'
import { files, names } from './library.baked.js'
import { parseTokens } from './parser.js'
import type { Block, Declaration, Statement } from './tree.js'

const sources: SourceFile[] = []
const found = new Map<string, Declaration[]>()

let index: string | undefined

/** Gives the tree that starts at a place in a file. The prebuilt library has them ready, and need not call `parse`. */
export type TreeSource = (file: SourceFile, start: number, parse: () => Statement) => Statement

let treeSource: TreeSource = (_file, _start, parse) => parse()

export function useLibraryTrees(source: TreeSource): void {
  treeSource = source
}

function treeAt(file: SourceFile, ranges: number[], baseIsKeyword?: boolean): Statement {
  return treeSource(file, ranges[0], () => parseTokens(file, tokenize(file, ranges), [], baseIsKeyword).statements[0])
}

/** Its text may have to be read from the disk, and is often not needed. */
function sourceOf(number: number): SourceFile {
  let text: string | undefined
  return (sources[number] ??= {
    library: true,
    path: files[number].path,
    get text() {
      return (text ??= files[number].text)
    },
  })
}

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
  const declaration = treeAt(sourceOf(place[0]), place.slice(1)) as Declaration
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
    return treeAt(file, [start, end], baseIsKeyword) as Block
  }
  Object.defineProperty(declaration, 'body', { get: () => (body ??= parse()) })
}
