/**
 * The standard library's declarations. Each is parsed when it is first asked for, and a procedure's body when that is,
 * so a program pays only for what it uses.
 */
import { tokenize } from '../../lexer/lexer.js'
import type { SourceFile } from '../../source/source.js'
import { files, names } from './library.baked.js'
import { parseTokens } from './parser.js'
import type { Block, Declaration, ProcedureDeclaration, Statement } from './tree.js'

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

/** A body that is parsed when something looks inside it. That of a prebuilt procedure never is. */
class DeferredBody implements Block {
  readonly kind = 'block'
  private parsed: Block | undefined

  constructor(
    readonly file: SourceFile,
    readonly start: number,
    readonly end: number,
    private readonly method: ProcedureDeclaration | undefined,
  ) {}

  get statements(): Statement[] {
    return this.parse().statements
  }

  get yields(): boolean | undefined {
    return this.parse().yields
  }

  private parse(): Block {
    const isBaseKeyword = () =>
      this.method?.parameters.every(({ label, localName = label }) => localName.text !== 'base') ?? false
    return (this.parsed ??= treeAt(this.file, [this.start, this.end], isBaseKeyword()) as Block)
  }
}

function deferBody(declaration: Declaration, isMember: boolean): void {
  if (declaration.kind !== 'procedure' || !declaration.body) return
  const { file, start, end } = declaration.body
  declaration.body = new DeferredBody(file, start, end, isMember ? declaration : undefined)
}
