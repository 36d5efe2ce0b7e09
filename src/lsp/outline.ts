/** A file's declarations, for the editor's outline. It needs only the syntax. */
import { SymbolKind, type DocumentSymbol, type SymbolInformation } from 'vscode-languageserver/node'
import { oneLine } from '../compiler/check/declarations/signatures.js'
import { parseFile } from '../compiler/syntax/parser.js'
import type { Name, Statement } from '../compiler/syntax/tree.js'
import type { SourceFile, Span } from '../source/source.js'
import { rangeOf } from './workspace.js'

const METHOD_KINDS = {
  plain: SymbolKind.Method,
  init: SymbolKind.Constructor,
  release: SymbolKind.Method,
  operator: SymbolKind.Operator,
}

function symbol(name: Name, whole: Span, kind: SymbolKind, rest: Partial<DocumentSymbol> = {}): DocumentSymbol {
  return { name: name.text, kind, range: rangeOf(whole), selectionRange: rangeOf(name), ...rest }
}

function symbolsOf(node: Statement, isMember: boolean): DocumentSymbol[] {
  switch (node.kind) {
    case 'class':
      return [
        symbol(node.name, node, node.isInterface ? SymbolKind.Interface : SymbolKind.Class, {
          children: node.members.flatMap((member) => symbolsOf(member, true)),
        }),
      ]
    case 'enum':
      return [
        symbol(node.name, node, SymbolKind.Enum, {
          children: [
            ...node.members.map((each) => symbol(each.name, each, SymbolKind.EnumMember)),
            ...node.methods.flatMap((member) => symbolsOf(member, true)),
          ],
        }),
      ]
    case 'procedure': {
      const parameters = [...node.parameters, node.forwards ?? []].flat().map(oneLine).join(', ')
      const detail = `${node.result ? oneLine(node.result) : ''}(${parameters})`
      return [
        symbol(node.name, node, isMember || node.role !== 'plain' ? METHOD_KINDS[node.role] : SymbolKind.Function, {
          detail,
        }),
      ]
    }
    case 'variables': {
      const kind = node.isConst ? SymbolKind.Constant : isMember ? SymbolKind.Field : SymbolKind.Variable
      const detail = node.type && oneLine(node.type)
      return node.declarators.map(({ name }) =>
        symbol(name, node.declarators.length > 1 ? name : node, kind, { detail }),
      )
    }
    case 'unwrap':
      return [symbol(node.name, node.name, node.isConst ? SymbolKind.Constant : SymbolKind.Variable)]
    case 'using':
      return [symbol(node.name, node, SymbolKind.Class, { detail: oneLine(node.type) })]
    case 'destructure':
      return node.bindings.map(({ name }) => symbol(name, name, SymbolKind.Variable))
    default:
      return []
  }
}

/** The protocol began with the kinds up to `Array`. A client that lists none knows only those. */
const OLDER_KINDS = new Map<SymbolKind, SymbolKind>([
  [SymbolKind.EnumMember, SymbolKind.Constant],
  [SymbolKind.Operator, SymbolKind.Method],
])

/** The protocol allows no symbol without a name, which an unfinished declaration would be. */
function fitted(symbols: DocumentSymbol[], knowsAllKinds: boolean): DocumentSymbol[] {
  return symbols
    .filter(({ name }) => name.trim() !== '')
    .map(({ kind, children, ...rest }) => ({
      ...rest,
      kind: knowsAllKinds ? kind : (OLDER_KINDS.get(kind) ?? kind),
      children: children && fitted(children, knowsAllKinds),
    }))
}

export function outline(file: SourceFile, knowsAllKinds: boolean): DocumentSymbol[] {
  const symbols = parseFile(file, []).statements.flatMap((statement) => symbolsOf(statement, false))
  return fitted(symbols, knowsAllKinds)
}

/** For an editor that cannot show a tree. */
export function flatten(symbols: DocumentSymbol[], uri: string, containerName?: string): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, location: { uri, range }, containerName },
    ...flatten(children, uri, name),
  ])
}
