/** Calls of `extern` procedures, and the C types of values that cross the boundary. */
import type { Foreign, ForeignType } from '../../../ir/module.js'
import { BuildError } from '../errors.js'
import type { Context } from './context.js'
import { claimName } from './names.js'
import { stringLiteral } from './text.js'
import { call, conditionOf, postfix, type Code, type Value } from './values.js'

/** Spelt without a header's help. */
export const C_TYPES: Record<ForeignType, string> = {
  bool: 'bool',
  byte: 'xx::SignedChar',
  short: 'short',
  int: 'int',
  long: 'i64',
  ubyte: 'xx::UnsignedChar',
  ushort: 'xx::UShort',
  uint: 'u32',
  ulong: 'u64',
  float: 'float',
  double: 'double',
  string: 'const char*',
}

/** A number or a boolean from a register, as C takes it. */
export function toC(type: ForeignType, value: Value): Code {
  if (type === 'bool') return conditionOf(value, true)
  return ['int', 'long', 'float', 'double'].includes(type) ? value : call(C_TYPES[type], value)
}

/** A value from C, as a register holds it. */
export function fromC(type: ForeignType, value: Code, site: string): Code {
  if (type === 'string') return call('xx::stringFromC', value, site)
  if (['int', 'long', 'float', 'double'].includes(type)) return value
  return call(type === 'ulong' ? 'i64' : 'int', value)
}

function typeForC({ name }: Foreign, type: ForeignType | 'address'): ForeignType {
  if (type !== 'address') return type
  throw new BuildError(
    'unsupported',
    `the extern procedure '${name}' passes a value that only a JavaScript host can take`,
  )
}

export function foreignCall(context: Context, foreign: Foreign, values: Value[], site: () => string): Code {
  let name = context.foreigns.get(foreign)
  if (!name) context.foreigns.set(foreign, (name = claimName(context.names.generated, `c_${foreign.name}`)))
  const passed = foreign.parameters.map(({ type }, index) =>
    type === 'string'
      ? postfix(`xx::CString(${values[index].text}, ${site()}).text`)
      : toC(typeForC(foreign, type), values[index]),
  )
  const result = call(name, ...passed)
  return foreign.result
    ? fromC(typeForC(foreign, foreign.result), result, foreign.result === 'string' ? site() : '')
    : result
}

export function foreignDeclarations({ foreigns }: Context): string {
  return Array.from(foreigns, ([foreign, identifier]) => {
    const { name, parameters, result } = foreign
    const types = parameters.map(({ type }) => C_TYPES[typeForC(foreign, type)]).join(', ')
    return `${result ? C_TYPES[typeForC(foreign, result)] : 'void'} ${identifier}(${types}) XX_C_SYMBOL(${stringLiteral(name)});\n`
  }).join('')
}
