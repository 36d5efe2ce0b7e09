/** A library's `#export` procedures: their C header, and the functions behind it. */
import { layoutAt, type ScalarLayout } from '../../../ir/layout.js'
import type { Export, ForeignType, HostType } from '../../../ir/module.js'
import { BuildError } from '../errors.js'
import type { Context } from './context.js'
import { C_TYPES, fromC, toC } from './foreign.js'
import { libraryHeader } from './headers.js'
import { claimName, newScope } from './names.js'
import { rootCall } from './program.js'
import { programSite, siteNumber } from './sites.js'
import { storeText } from './statements.js'
import { commentText } from './text.js'
import { pathText, typeName } from './types.js'
import { call, postfix } from './values.js'

const HEADER_TYPES: Record<ForeignType, string> = {
  ...C_TYPES,
  byte: 'int8_t',
  short: 'int16_t',
  int: 'int32_t',
  long: 'int64_t',
  ubyte: 'uint8_t',
  ushort: 'uint16_t',
  uint: 'uint32_t',
  ulong: 'uint64_t',
}

/** A host may have included any header first. Names in capitals and these are likely to be its macros or types. */
const HOST_NAMES = /^([A-Z][A-Z0-9_]*|errno|std(in|out|err)|complex|imaginary|noreturn|(st|si|sa|d|h)_.*|.*_t)$/

export interface LibraryText {
  header: string
  /** Goes in the program's namespace. */
  bodies: string
  /** Goes after the runtime, given the name of the `xx::Program`. */
  entryPoints: (description: string) => string
  /** The C name of each export. */
  symbols: Map<string, Export>
}

function crossingType(exported: Export, type: HostType): ForeignType {
  if (type.kind in HEADER_TYPES) return type.kind as ForeignType
  throw new BuildError('usage', `'${exported.name}' cannot be called from C: only numbers, booleans and strings cross`)
}

const resultPointer = (types: Record<ForeignType, string>, type: ForeignType) =>
  type === 'string' ? 'char**' : `${types[type]}*`

/** `prefix` is a C identifier. */
export function emitExports(context: Context, namespace: string, prefix: string): LibraryText {
  const exports = context.module.exports.filter(({ marked }) => marked)
  if (exports.length === 0) throw new BuildError('usage', 'a library needs at least one procedure marked #export')
  const symbols = newScope()
  const lastError = claimName(symbols, `${prefix}_last_error`)
  const useBoard = context.freestanding ? claimName(symbols, `${prefix}_use_board`) : undefined
  const functions = exports.map((exported) => {
    const symbol = claimName(symbols, `${prefix}_${exported.name}`)
    return { exported, symbol, prototype: prototypeOf(exported, symbol), ...bodyOf(context, exported) }
  })
  const entryPoints = (description: string) =>
    functions
      .map(
        ({ symbol, name, parameters, passed }) =>
          `extern "C" int ${symbol}(${parameters}) {\n` +
          `  return xx::callExport(${description}, [&] { ${namespace}::${name}(${passed}); });\n}\n\n`,
      )
      .join('') +
    `extern "C" const char* ${lastError}() { return xx::lastErrorText(); }\n` +
    (useBoard
      ? `\nextern "C" void ${useBoard}(const xxvm_board* board) { xx::moveToBoard(${description}, board); }\n`
      : '')
  return {
    header: libraryHeader({ prefix, lastError, useBoard }, functions.map(({ prototype }) => prototype).join('\n')),
    symbols: new Map(functions.map(({ symbol, exported }) => [symbol, exported])),
    bodies: functions.map(({ definition }) => definition).join('\n'),
    entryPoints,
  }
}

function prototypeOf(exported: Export, symbol: string): string {
  const scope = newScope((identifier) => identifier === 'result')
  const parameters = exported.parameters.map(({ labels: [label = 'value'], type }) => {
    const name = claimName(scope, label)
    return `${HEADER_TYPES[crossingType(exported, type)]} ${name}${HOST_NAMES.test(name) ? '_' : ''}`
  })
  if (exported.result)
    parameters.push(`${resultPointer(HEADER_TYPES, crossingType(exported, exported.result.type))} result`)
  const notes = exported.documentation?.split(/\r\n?|\n/) ?? []
  for (const { labels, defaultText } of exported.parameters) {
    if (defaultText !== undefined) notes.push(`In XieXie, ${labels[0]} defaults to ${defaultText}.`)
  }
  const comment = notes.length > 0 ? `/* ${notes.map(commentText).join('\n   ')} */\n` : ''
  return `${comment}int ${symbol}(${parameters.join(', ') || 'void'});\n`
}

function bodyOf(context: Context, exported: Export) {
  const { types, sites, names } = context
  const site = siteNumber(sites, programSite(exported.invoke.site) ?? sites.fallback)
  const fresh = (name: string) => claimName(names.generated, name)
  const frameType = typeName(types, exported.frame)
  const frame = { ...postfix(fresh('frame')), target: frameType }
  const place = (path: number[]) => postfix(`${frame.text}->${pathText(types, exported.frame, path).slice(1)}`)
  const store = (path: number[], text: string) =>
    storeText(context, layoutAt(exported.frame, path) as ScalarLayout, place(path), postfix(text))

  const [createCheck, create] = rootCall(context, exported.create, [], site)
  const statements = [`${createCheck}${frameType}* ${frame.text} = (${frameType}*)${create};`]
  const parameters = exported.parameters.map(({ labels, type: hostType, valuePath, givenPath }) => {
    const type = crossingType(exported, hostType)
    const name = fresh(`given_${labels[0] ?? 'value'}`)
    statements.push(store(valuePath, fromC(type, postfix(name), site).text), store(givenPath, '1'))
    return { type: C_TYPES[type], name }
  })
  statements.push(`${rootCall(context, exported.invoke, [frame], site).join('')};`)
  if (exported.result) {
    const type = crossingType(exported, exported.result.type)
    const stored = place(exported.result.path)
    const value = type === 'string' ? call('xx::stringForHost', stored, site) : toC(type, stored)
    const name = fresh('given_result')
    parameters.push({ type: resultPointer(C_TYPES, type), name })
    statements.push(`if (${name}) *${name} = ${value.text};`)
  }
  statements.push(`${rootCall(context, exported.dispose, [frame], site).join('')};`)

  const name = fresh(`exported_${exported.name}`)
  const declared = parameters.map((parameter) => `${parameter.type} ${parameter.name}`).join(', ')
  return {
    name,
    parameters: declared,
    passed: parameters.map((parameter) => parameter.name).join(', '),
    definition: `static void ${name}(${declared}) {\n${statements.map((text) => `  ${text}\n`).join('')}}\n`,
  }
}
