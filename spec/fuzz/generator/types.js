// The types of a generated program. Each is made once, so they compare by identity. To keep run-time errors rare, the
// generator keeps arrays from being empty, a map's simplest key present, and `@` pointers from being null.

const integer = (name, bits, signed) => ({
  kind: 'integer',
  name,
  bits,
  signed,
  min: signed ? -(1n << BigInt(bits - 1)) : 0n,
  max: (1n << BigInt(signed ? bits - 1 : bits)) - 1n,
  simplest: name === 'int' ? '1' : `((${name}) 1)`,
})

export const INTEGERS = [8, 16, 32, 64].flatMap((bits, index) => {
  const name = ['byte', 'short', 'int', 'long'][index]
  return [integer(name, bits, true), integer(`u${name}`, bits, false)]
})
export const [, UBYTE, , , INT, , LONG] = INTEGERS

export const FLOAT = { kind: 'float', name: 'float', bits: 32, simplest: '((float) 1.0)' }
export const DOUBLE = { kind: 'float', name: 'double', bits: 64, simplest: '1.0' }
export const QUAD = { kind: 'float', name: 'quad', bits: 128, simplest: '((quad) 1.0)' }
export const BOOL = { kind: 'bool', name: 'bool', simplest: 'true' }
export const CHAR = { kind: 'char', name: 'char', simplest: "'a'" }
export const STRING = { kind: 'string', name: 'string', simplest: '"a"' }

export const isNumber = ({ kind }) => kind === 'integer' || kind === 'float'
export const isOrdered = (type) => isNumber(type) || type === STRING || type === CHAR
export const isNarrow = ({ kind, bits }) => kind === 'integer' && bits < 32

export function widensTo(from, to) {
  if (from.kind === 'integer' && to.kind === 'integer') return from.min >= to.min && from.max <= to.max
  return to.kind === 'float' && (from.kind === 'integer' || (from.kind === 'float' && from.bits <= to.bits))
}

const partsOf = (type) =>
  [type.element, type.key, ...(type.held ?? []), ...(type.fields ?? []).map((field) => field.type)].filter(Boolean)

/** Whether the type, or any that it holds, passes the test. */
export const holds = (type, test) => test(type) || partsOf(type).some((part) => holds(part, test))

export const holdsProcedure = (type) => holds(type, ({ kind }) => kind === 'proc')

/** Its text says all about it, and no other variable can change it. */
export const isData = (type) => !holds(type, ({ kind }) => ['proc', 'box', 'object', 'resource'].includes(kind))

/** `nan` is not equal to itself, so it could not be found again. */
export const isKey = (type) => isData(type) && !holds(type, ({ kind }) => ['float', 'map', 'set'].includes(kind))

const composite = (kind, name, literal, parts) => ({ kind, name, simplest: `same<${name}>(${literal})`, ...parts })

export const arrayOf = (element) => composite('array', `${element.name}[]`, `{${element.simplest}}`, { element })

export const fixedOf = (element, count) =>
  composite('fixed', `${element.name}[${count}]`, `{${Array(count).fill(element.simplest).join(', ')}}`, {
    element,
    count,
  })

export const mapOf = (key, element) =>
  composite('map', `Map<${key.name}, ${element.name}>`, `{${key.simplest}: ${element.simplest}}`, { key, element })

export const setOf = (key) => composite('set', `Set<${key.name}>`, `{${key.simplest}}`, { key })

export const boxOf = (element) =>
  composite('box', `${element.name}@`, `boxed<${element.name}>(${element.simplest})`, { element })

export const optionalOf = (held) => composite('optional', `${held.name}?`, held.simplest, { held: [held] })

export const cellOf = (element) => ({
  kind: 'struct',
  name: `Cell<${element.name}>`,
  simplest: `Cell<${element.name}>(${element.simplest})`,
  fields: [{ name: 'value', type: element }],
  parameters: [{ name: 'value', label: 'value', type: element, kind: 'either' }],
})

/** A value class that holds values of its own class. */
export const TREE = { ...cellOf(INT), name: 'Tree', simplest: 'Tree(1)' }

export function procOf(result, inputs, throws) {
  const name = `proc<${result.name}(${inputs.map((input) => input.name).join(', ')})>`
  const lambda = `(${inputs.map((_, index) => `x${index}`).join(', ')}) => ${result.simplest}`
  return composite('proc', name, lambda, { result, inputs, throws })
}
