/** Calls of `extern` procedures, and the C types of values that cross the boundary. */
import type { Foreign, ForeignParameter, ForeignType, HostType } from '../../../ir/module.js'
import { functionPointerType, trampolineOf } from './callbacks.js'
import type { Context } from './context.js'
import { claimName } from './names.js'
import { stringLiteral } from './text.js'
import { typeName } from './types.js'
import { call, conditionOf, Level, pointerTo, postfix, prefix, within, type Code, type Value } from './values.js'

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

/** The C type of a value that lowering has found fit for C. */
export function cTypeOf(context: Context, type: HostType): string {
  switch (type.kind) {
    case 'object':
      return type.isOpaque ? 'void*' : typeName(context.types, type.layout)
    case 'fixed':
      return `xx::Array<${cTypeOf(context, type.element)}, ${type.count}>`
    case 'array':
    case 'handle':
    case 'variants':
      return 'void*'
    default:
      return C_TYPES[type.kind === 'enum' || type.kind === 'char' ? 'int' : type.kind]
  }
}

function parameterType(context: Context, { type, hostType, passing, callback }: ForeignParameter): string {
  if (callback) return functionPointerType(context, callback)
  if (type !== 'address') return C_TYPES[type]
  return passing === 'copy' ? cTypeOf(context, hostType!) : passing === 'read' ? 'const void*' : 'void*'
}

const objectAt = (type: string, address: Value): Code => prefix(`*${within(pointerTo(type, address), Level.prefix)}`)

function argumentFor(context: Context, parameter: ForeignParameter, value: Value, site: () => string): Code {
  const { type, hostType, passing, callback } = parameter
  if (callback) {
    const { name, state } = trampolineOf(context, parameter)
    return postfix(`xx::Lending(${state}, ${value.text}, ${site()}).as(${name})`)
  }
  if (type === 'string') return postfix(`xx::CString(${value.text}, ${site()}).text`)
  if (type !== 'address') return toC(type, value)
  if (passing !== 'copy') return value
  return hostType!.kind === 'object' && hostType!.isOpaque
    ? call('xx::pointerIn', value)
    : objectAt(cTypeOf(context, hostType!), value)
}

/** An object's result has a first argument of its own, which C does not see. */
const objectResultOf = ({ result, resultHostType }: Foreign) =>
  !result && resultHostType?.kind === 'object' ? resultHostType : undefined

function declare(context: Context, foreign: Foreign): string {
  const known = context.foreigns.get(foreign)
  if (known) return known.name
  const name = claimName(context.names.generated, `c_${foreign.name}`)
  const object = objectResultOf(foreign)
  const types = foreign.parameters.slice(object ? 1 : 0).map((parameter) => parameterType(context, parameter))
  const result = object ? cTypeOf(context, object) : foreign.result ? C_TYPES[foreign.result as ForeignType] : 'void'
  const declaration = `${result} ${name}(${types.join(', ')}) XX_C_SYMBOL(${stringLiteral(foreign.name)});\n`
  context.foreigns.set(foreign, { name, declaration })
  return name
}

export function foreignCall(context: Context, foreign: Foreign, values: Value[], site: () => string): Code {
  const object = objectResultOf(foreign)
  const passed = foreign.parameters.flatMap((parameter, index) =>
    object && index === 0 ? [] : argumentFor(context, parameter, values[index], site),
  )
  const made = call(declare(context, foreign), ...passed)
  if (object) {
    const type = typeName(context.types, object.layout)
    const value = object.isOpaque ? call(`xx::opaqueOf<${type}>`, made) : made
    return { text: `${objectAt(type, values[0]).text} = ${value.text}`, level: Level.loose }
  }
  return foreign.result ? fromC(foreign.result as ForeignType, made, foreign.result === 'string' ? site() : '') : made
}
