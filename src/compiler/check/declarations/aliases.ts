/** `using Grid := int[][]`: another name for a type, and no new type. */
import type { TypeAlias } from '../../syntax/tree.js'
import { recordName, type Meaning } from '../editor/index.js'
import { ERROR, type Type } from '../model/types.js'
import { advice, error } from '../report.js'
import type { Context, NamedThing } from '../state.js'
import { oneLine } from './signatures.js'
import { resolveType } from './types.js'

export function aliasSymbol(context: Context, { name, type: node, documentation }: TypeAlias): NamedThing {
  const meaning: Meaning = {
    kind: 'name',
    declared: name,
    code: `using ${name.text} := ${oneLine(node)}`,
    documentation,
  }
  recordName(context, name, meaning)
  let type: Type | undefined
  let depth = 0
  const resolve = (): Type => {
    if (type) return type
    // Meeting the name once on the way is fine, since by then its class exists: `class Node : Ordered<Item>`.
    if (++depth > 2) {
      error(context, name, `'${name.text}' is defined in terms of itself`, advice('only a class can refer to itself'))
      return (type = ERROR)
    }
    const resolved = resolveType(context, node)
    return (type ??= resolved)
  }
  return { kind: 'type', span: name, resolve, meaning }
}
