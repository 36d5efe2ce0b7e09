/** A program's data: its literals, its globals and the sites of its trails. */
import type { Storage } from '../../../ir/layout.js'
import type { Constant, Global, StaticBlock } from '../../../ir/module.js'
import type { Context } from './context.js'
import { claimName } from './names.js'
import { programSite, siteNumber } from './sites.js'
import { stringLiteral } from './text.js'
import { declaration, largestSize, typeName, VALUE_TYPES } from './types.js'
import { constantValue, postfix, prefix, type Code } from './values.js'

const NARROW_TYPES: Partial<Record<Storage, { name: string; wrap: (value: number) => number }>> = {
  i8: { name: 'signed char', wrap: (value) => (value << 24) >> 24 },
  u8: { name: 'unsigned char', wrap: (value) => value & 0xff },
  i16: { name: 'short', wrap: (value) => (value << 16) >> 16 },
  u16: { name: 'unsigned short', wrap: (value) => value & 0xffff },
}

export function listText(items: string[]): string {
  if (items.length <= 8) return `{${items.join(', ')}}`
  const rows: string[] = []
  for (let index = 0; index < items.length; index += 8) rows.push(`  ${items.slice(index, index + 8).join(', ')},\n`)
  return `{\n${rows.join('')}}`
}

/** The pointer to a literal's elements. */
export function literalText(context: Context, block: StaticBlock): string {
  let name = context.literals.get(block)
  if (!name) {
    const { values, element } = block
    let type: string
    let initializer: string
    if (values instanceof Uint8Array) {
      name = claimName(
        context.names.generated,
        `literal_${String.fromCharCode(...values.subarray(0, 24).filter(isAscii))}_text`,
      )
      type = `char, ${values.length + 1}`
      initializer = stringLiteral(values)
    } else {
      const narrow = NARROW_TYPES[element.storage]
      const itemText = (item: Constant | StaticBlock) => {
        if (item.kind === 'static') return literalText(context, item)
        return narrow ? `${narrow.wrap(Number(item.value))}` : constantValue(item).text
      }
      name = claimName(context.names.generated, 'literal_array')
      type = `${narrow?.name ?? VALUE_TYPES[element.storage as Constant['type']]}, ${Math.max(1, values.length)}`
      initializer = listText(values.map(itemText))
    }
    context.literals.set(block, name)
    context.literalDefinitions.push(
      `static ${context.freestanding ? 'const ' : ''}xx::Literal<${type}> ${name} = {xx::literalHeader(${values.length}), ${initializer}};\n`,
    )
  }
  return context.freestanding ? `xx::inFlash(${name}.values)` : `${name}.values`
}

const isAscii = (byte: number) => byte < 128

/** A larger global is allocated at the start, where a failure can be reported, and not by the system's loader. */
const LARGEST_STATIC_GLOBAL = 4 << 20

function isAllocated({ types }: Context, global: Global): boolean {
  return largestSize(global.layout, types.sizes) > LARGEST_STATIC_GLOBAL
}

export function globalPlace(context: Context, global: Global): Code {
  context.globals.add(global)
  const name = context.identifiers.get(global)!
  return isAllocated(context, global) ? prefix(`*${name}`) : postfix(name)
}

/** The globals' definitions, the statements that prepare them for a run, and those that undo a run. */
export function globalsText(context: Context): { definitions: string; prepare: string; clear: string } {
  const { types, sites } = context
  const text = { definitions: '', prepare: '', clear: '' }
  for (const global of context.module.globals) {
    if (!context.globals.has(global)) continue
    const name = context.identifiers.get(global)!
    if (isAllocated(context, global)) {
      const type = typeName(types, global.layout)
      const site = siteNumber(sites, sites.fallback)
      text.definitions += `static ${type}* ${name};\n`
      text.prepare += `  ${name} = (${type}*)xx::allocateZeroed(sizeof *${name}, ${site});\n`
    } else {
      text.definitions += `static ${declaration(types, global.layout, name)};\n`
      text.clear += `  __builtin_memset(&${name}, 0, sizeof ${name});\n`
    }
  }
  return text
}

export function trailTableName(context: Context): string {
  return (context.trailTable ??= claimName(context.names.generated, 'trailSites'))
}

export function trailTableDefinition({ module, sites, trailTable }: Context): string {
  if (!trailTable) return ''
  const numbers = module.trailSites.map(programSite).map((site) => (site ? siteNumber(sites, site) : '0'))
  return `static const xx::Site ${trailTable}[] = ${listText(numbers.length > 0 ? numbers : ['0'])};\n`
}
