/** `import "csv.xx" as csv`, and the names that follow `csv.`. */
import type { Expression, Name, TypeNode } from '../syntax/tree.js'
import { recordName } from './editor/index.js'
import { advice, didYouMean, error } from './report.js'
import { lookUp, publicSymbolOf, reportUnknown, type Found } from './scope.js'
import type { Context, ModuleSymbol, NamedThing, Unit } from './state.js'

export const publicNamesOf = (unit: Unit): string[] =>
  [...unit.scope.symbols.keys()].filter((name) => publicSymbolOf(unit, name))

export function recordModule(context: Context, use: Name, { name, path }: ModuleSymbol): void {
  recordName(context, use, { kind: 'name', declared: name, code: `import ${JSON.stringify(path)} as ${name.text}` })
}

/** What `name` means after a module's name. Gives nothing once a mistake has been reported. */
export function lookUpInModule(context: Context, { unit }: ModuleSymbol, name: Name): NamedThing | undefined {
  if (!unit) return undefined
  context.checker.index?.qualified.push({ span: name, unit })
  const symbol = publicSymbolOf(unit, name.text)
  if (symbol || name.text === '' || unit.doubtfulNames.has(name.text)) return symbol
  const { path } = unit.parsed.file
  if (unit.scope.symbols.has(name.text)) return void error(context, name, `'${name.text}' is private to ${path}`)
  const details = didYouMean(context, name.text, name, () => publicNamesOf(unit))
  return void error(context, name, `${path} declares no '${name.text}'`, details)
}

/** The class or the type that `module.name` means. Gives nothing once a mistake has been reported. */
export function lookUpQualifiedType(context: Context, module: Name, name: Name): NamedThing | undefined {
  const found = lookUp(context, module, 'types')
  if (found?.kind !== 'module') return void reportUnknown(context, module, 'name')
  recordModule(context, module, found)
  const symbol = lookUpInModule(context, found, name)
  if (!symbol || symbol.kind === 'class' || symbol.kind === 'type') return symbol
  return void error(context, name, `'${module.text}.${name.text}' is not a type`)
}

export function refuseModule(context: Context, use: Name, wanted: 'type' | 'value') {
  const help = advice(`name something in it, as in '${use.text}.…'`)
  return error(context, use, `'${use.text}' is a module, not a ${wanted}`, help)
}

/** What `name` or `module.name` means, if the node is one of those. It reports and records nothing. */
export function meaningOfName(context: Context, node: Expression | TypeNode): Found | undefined {
  if (node.kind !== 'name' && node.kind !== 'named' && node.kind !== 'member') return undefined
  const module = moduleBefore(node)
  if (node.kind === 'member' && !module) return undefined
  const found = lookUp(context, module ?? node.name, node.kind === 'named' ? 'types' : undefined)
  if (!module) return found
  return found?.kind === 'module' && found.unit ? publicSymbolOf(found.unit, node.name.text) : undefined
}

/** The name before the `.`, which may be a module's. */
export function moduleBefore(node: Expression | TypeNode): Name | undefined {
  if (node.kind === 'member') return node.object.kind === 'name' ? node.object.name : undefined
  return node.kind === 'named' ? node.module : undefined
}

/** Records the module's name for a node that `meaningOfName` has answered. */
export function recordQualifier(context: Context, module: Name | undefined): void {
  const found = module && lookUp(context, module, 'types')
  if (found?.kind === 'module') recordModule(context, module!, found)
}
