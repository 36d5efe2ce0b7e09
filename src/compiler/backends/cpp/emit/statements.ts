/** Each IR instruction as C++. */
import type { Instruction } from '../../../ir/instructions.js'
import type { HeaderField, Layout, ScalarLayout, StructLayout } from '../../../ir/layout.js'
import type { Address, Operand, Procedure, Register, Table } from '../../../ir/module.js'
import { PRIMITIVES } from '../../../ir/primitives.js'
import { layoutOf } from '../../../ir/traverse.js'
import {
  addEffect,
  addLine,
  assignment,
  beginInstruction,
  define,
  siteText,
  stableValueOf,
  targetOfRegister,
  valueOf,
  variableName,
  type Body,
} from './body.js'
import { procedureName, type Context } from './context.js'
import { globalPlace } from './data.js'
import { foreignCall } from './foreign.js'
import { claimName } from './names.js'
import { binaryValue, comparisonValue, conversionValue, unaryValue } from './operators.js'
import { pathText, targetName, typeName } from './types.js'
import {
  addressOfPlace,
  asUnsigned,
  call,
  infix,
  Level,
  pointerTo,
  postfix,
  prefix,
  within,
  type Code,
  type Value,
} from './values.js'

type InstructionOf<Op extends Instruction['op']> = Extract<Instruction, { op: Op }>

const SETTERS: Record<HeaderField, string> = {
  owners: 'xx::setOwners',
  observers: 'xx::setObservers',
  state: 'xx::setState',
  length: 'xx::setLength',
  capacity: 'xx::setCapacity',
}

/** With `isSigned`, a sum or an index is left signed: see `counters.ts`. */
export function emitInstruction(body: Body, instruction: Instruction, isSigned: boolean): void {
  beginInstruction(body, instruction.site)
  const { context } = body
  const value = (operand: Operand) => valueOf(body, operand)
  const effect = (code: Code, target?: Register) =>
    addEffect(body, target && body.reads[target.id] > 0 ? assignment(body, target, code) : `${code.text};`, target)
  switch (instruction.op) {
    case 'move':
      return define(body, instruction.target, value(instruction.value))
    case 'unary': {
      const { target, operator } = instruction
      return define(body, target, unaryValue(operator, target.type, value(instruction.value)))
    }
    case 'binary': {
      const { target, operator, left, right } = instruction
      if (isSigned) return define(body, target, infix(value(left), '+', value(right)))
      return define(body, target, binaryValue(operator, target.type, value(left), value(right), right))
    }
    case 'compare': {
      const { target, operator, left, right } = instruction
      return define(body, target, comparisonValue(operator, left.type, value(left), value(right)))
    }
    case 'convert': {
      const { target, conversion, value: source } = instruction
      return define(body, target, conversionValue(conversion, source.type, target.type, value(source)))
    }
    case 'load': {
      const place = placeOf(body, instruction.address)
      body.inputs.memory = true
      return define(body, instruction.target, isNarrow(scalarAt(instruction.address)) ? call('int', place) : place)
    }
    case 'store': {
      const place = placeOf(body, instruction.address)
      return addEffect(body, storeText(context, scalarAt(instruction.address), place, value(instruction.value)))
    }
    case 'addressOf':
      return define(body, instruction.target, addressValue(body, instruction.address))
    case 'copyMemory':
    case 'clearMemory':
      return emitBulkMemory(body, instruction)
    case 'element':
      return emitElement(body, instruction, isSigned)
    case 'checkDivisor': {
      const isZero = infix(value(instruction.value), '==', postfix('0'))
      return void addLine(body, `${call('xx::checkDivisor', isZero, siteText(body)).text};`)
    }
    case 'checkPointer': {
      const check = instruction.alive ? 'xx::checkAlive' : 'xx::checkPointer'
      return void addLine(body, `${call(check, value(instruction.pointer), siteText(body)).text};`)
    }
    case 'allocate': {
      const { heapType, capacity } = instruction
      const target = typeName(context.types, heapType.layout)
      const block: Value =
        heapType.kind === 'box'
          ? call(`xx::newBox<${target}>`, siteText(body))
          : call(`xx::newBuffer<${target}>`, capacity ? value(capacity) : '0', siteText(body))
      block.target = target
      return effect(block, instruction.target)
    }
    case 'free': {
      const { heapType, block } = instruction
      const free =
        heapType?.kind === 'box' ? `xx::freeBox<${typeName(context.types, heapType.layout)}>` : 'xx::freeBlock'
      return effect(call(free, value(block)))
    }
    case 'readHeader':
      body.inputs.memory = true
      return define(body, instruction.target, call(`xx::${instruction.field}`, value(instruction.block)))
    case 'writeHeader':
      return effect(call(SETTERS[instruction.field], value(instruction.block), value(instruction.value)))
    case 'retain':
    case 'release':
      return emitCounting(body, instruction)
    case 'share':
    case 'unique':
      return emitCopyOnWrite(body, instruction)
    case 'pin':
    case 'unpin':
      return effect(call(`xx::${instruction.op}`, value(instruction.block)))
    case 'call':
    case 'callTable': {
      const values = instruction.arguments.map(value)
      const made =
        instruction.op === 'call'
          ? callText(body, instruction.callee, values)
          : tableCall(body, instruction.table, value(instruction.selector), values)
      const check = stackCheck(body, instruction)
      if (check) addLine(body, check)
      return effect(made, instruction.target)
    }
    case 'callForeign': {
      const values = instruction.arguments.map(value)
      effect(
        foreignCall(context, instruction.foreign, values, () => siteText(body)),
        instruction.target,
      )
      if (context.hasCallbacks) addEffect(body, `xx::returnFromC(${siteText(body)});`)
      return
    }
    case 'primitive': {
      context.primitives.add(instruction.name)
      const made = call(`xx::${instruction.name}`, ...instruction.arguments.map(value))
      if (PRIMITIVES[instruction.name].effect !== 'reads') return effect(made, instruction.target)
      body.inputs.memory = true
      return instruction.target && define(body, instruction.target, made)
    }
  }
}

const scalarAt = (address: Address) => layoutOf(address) as ScalarLayout

const isNarrow = ({ storage }: ScalarLayout) => /^[iu](8|16)$/.test(storage)

export function storeText({ types }: Context, layout: ScalarLayout, place: Code, value: Value): string {
  let stored: Code = value
  if (layout.storage === 'ptr') stored = pointerTo(targetName(types, layout), value)
  else if (isNarrow(layout)) stored = call(typeName(types, layout), value)
  return `${place.text} = ${stored.text};`
}

function placeOf(body: Body, { root, path }: Address, operandValue = valueOf): Code {
  const { context } = body
  const steps = pathText(context.types, root.layout, path)
  let whole: Code
  if (root.kind === 'pointee') {
    const target = typeName(context.types, root.layout)
    const pointer = operandValue(body, root.pointer)
    if (pointer.place && pointer.target === target) whole = pointer.place
    else if (steps.startsWith('.'))
      return postfix(`${within(typed(target, pointer), Level.postfix)}->${steps.slice(1)}`)
    else whole = prefix(`*${within(typed(target, pointer), Level.prefix)}`)
  } else {
    whole = root.kind === 'slot' ? postfix(variableName(body, root)) : globalPlace(context, root)
  }
  return steps ? postfix(`${within(whole, Level.postfix)}${steps}`) : whole
}

/** Unlike `pointerTo`, gives a type to `nullptr` too. */
function typed(target: string, pointer: Value): Code {
  return pointer.text === 'nullptr' ? prefix(`(${target}*)nullptr`) : pointerTo(target, pointer)
}

function addressValue(body: Body, address: Address): Value {
  const { root, path } = address
  // A first field, such as a base class, has its object's address. That may be null, and then `&p->base` is undefined.
  if (root.kind === 'pointee' && path.every((step) => step === 0)) return valueOf(body, root.pointer)
  return addressOfPlace(placeOf(body, address), typeName(body.context.types, layoutOf(address)))
}

/**
 * A small struct of unlike scalars, such as a tag and a value, is usually written field by field. A C++ compiler copies
 * it in wider pieces, and the processor then waits for those writes to reach its cache.
 */
function isCopiedByField(layout: Layout): layout is StructLayout {
  const storages =
    layout.kind === 'struct' ? layout.fields.map((field) => field.layout.kind === 'scalar' && field.layout.storage) : []
  return storages.length <= 6 && !storages.includes(false) && new Set(storages).size > 1
}

function emitBulkMemory(body: Body, instruction: InstructionOf<'copyMemory' | 'clearMemory'>): void {
  const addresses = instruction.op === 'copyMemory' ? [instruction.to, instruction.from] : [instruction.address]
  const layout = layoutOf(addresses[0])
  // An assignment keeps the compiler's knowledge of types, which memmove would wipe out.
  if (instruction.op === 'copyMemory' && !instruction.count && layout.kind !== 'array') {
    if (layoutOf(instruction.from) === layout) {
      const parts = isCopiedByField(layout) ? layout.fields.map((_, field) => [field]) : [[]]
      for (const { root } of parts.length > 1 ? addresses : [])
        if (root.kind === 'pointee') stableValueOf(body, root.pointer)
      for (const steps of parts) {
        const [to, from] = addresses.map(({ root, path }) => placeOf(body, { root, path: [...path, ...steps] }).text)
        if (to !== from) addEffect(body, `${to} = ${from};`)
      }
      return
    }
  }
  const helper = instruction.op === 'copyMemory' ? 'xx::copyElements' : 'xx::clearElements'
  const pointers = addresses.map((address) => addressValue(body, address))
  const count = instruction.count ? valueOf(body, instruction.count) : '1'
  addEffect(body, `${call(`${helper}<${typeName(body.context.types, layout)}>`, ...pointers, count).text};`)
}

function emitElement(
  body: Body,
  { target, base, index, layout, limit }: InstructionOf<'element'>,
  isSigned: boolean,
): void {
  const row = limit === 'length' ? stableValueOf(body, base) : valueOf(body, base)
  const position = limit === undefined ? valueOf(body, index) : stableValueOf(body, index)
  if (limit !== undefined) {
    const size = limit === 'length' ? call('xx::length', row) : `${limit}`
    addLine(body, `${call('xx::checkIndex', position, size, siteText(body)).text};`)
  }
  const element = typeName(body.context.types, layout)
  const isArray = row.place && row.target?.replace(/ \d+>$/, '') === `xx::Array<${element},`
  const subscript = isSigned || (index.kind === 'constant' && index.value >= 0) ? position : asUnsigned(position, 'i32')
  const place = postfix(`${within(isArray ? row.place! : typed(element, row), Level.postfix)}[${subscript.text}]`)
  define(body, target, addressOfPlace(place, element))
}

function stackCheck(body: Body, instruction: Instruction): string | undefined {
  const bytes = body.context.plan.stackChecks.get(instruction)
  return bytes === undefined ? undefined : stackCheckText(siteText(body), bytes)
}

export function stackCheckText(site: string, bytes: number): string {
  return `xx::checkStack(${site}${bytes > 0 ? `, ${bytes}` : ''});`
}

export function directCall(context: Context, callee: Procedure, values: Value[], site: () => string): Code {
  const passed: (Code | string)[] = callee.parameters.map((parameter, index) =>
    parameter.type === 'ptr' ? pointerTo(targetOfRegister(context, callee, parameter), values[index]) : values[index],
  )
  if (context.plan.takesSite.has(callee)) passed.push(site())
  return call(procedureName(context, callee), ...passed)
}

function callText(body: Body, callee: Procedure, values: Value[]): Code {
  return directCall(body.context, callee, values, () => siteText(body))
}

function tableCall(body: Body, table: Table, selector: Value, values: Value[]): Code {
  const { context } = body
  let name = context.tables.get(table)
  if (!name) {
    context.tables.set(table, (name = claimName(context.names.generated, `${table.name}_table`)))
    for (const entry of table.entries) if (entry) procedureName(context, entry)
  }
  const site = context.plan.takesSite.has(table) ? [siteText(body)] : []
  return call(`${name}[${asUnsigned(selector, 'i32').text}]`, ...values, ...site)
}

/** `if (condition)` with its statements, the first of which may be a stack check. */
function conditional(condition: string, statements: (string | undefined)[]): string {
  const present = statements.filter((statement) => statement !== undefined)
  return `if (${condition}) ${present.length === 1 ? present[0] : `{ ${present.join(' ')} }`}`
}

function emitCounting(body: Body, instruction: InstructionOf<'retain' | 'release'>): void {
  const { skip, counter, block: operand } = instruction
  const block = instruction.op === 'retain' && !skip ? valueOf(body, operand) : stableValueOf(body, operand)
  const conditions: string[] = []
  if (skip === 'pinned') conditions.push(`!xx::isPinned(${block.text})`)
  if (skip === 'null' && operand.kind === 'constant') return
  if (skip === 'null' && operand.kind === 'register') conditions.push(block.text)
  const noun = counter === 'owners' ? 'Owner' : 'Observer'
  if (instruction.op === 'retain') {
    const add = `xx::add${noun}(${block.text});`
    return addEffect(body, conditions.length > 0 ? conditional(conditions[0], [add]) : add)
  }
  conditions.push(`xx::drop${noun}(${block.text})`)
  const end = `${callText(body, instruction.end, [block]).text};`
  addEffect(body, conditional(conditions.join(' && '), [stackCheck(body, instruction), end]))
}

function emitCopyOnWrite(body: Body, instruction: InstructionOf<'share' | 'unique'>): void {
  const { target } = instruction
  const block = stableValueOf(body, instruction.block)
  const slowPath = [stackCheck(body, instruction)]
  const quickPath: string[] = []
  let condition: Code
  if (instruction.op === 'share') {
    condition = call('xx::isPinned', block)
    slowPath.push(assignment(body, target, callText(body, instruction.clone, [block])))
    quickPath.push(`xx::addOwner(${block.text});`)
  } else {
    const { capacity, separate, writeBack } = instruction
    const values = capacity ? [block, stableValueOf(body, capacity)] : [block]
    condition = call(capacity ? 'xx::cannotHold' : 'xx::isShared', ...values)
    let separated: Value = callText(body, separate, values)
    if (writeBack) {
      const store = storeText(body.context, scalarAt(writeBack), placeOf(body, writeBack, stableValueOf), separated)
      separated = { text: store.slice(0, -1), level: Level.loose }
    }
    slowPath.push(assignment(body, target, separated))
  }
  if (block.text !== variableName(body, target)) quickPath.push(assignment(body, target, block))
  addEffect(body, conditional(condition.text, slowPath), target)
  if (quickPath.length > 0)
    addLine(body, quickPath.length > 1 ? `else { ${quickPath.join(' ')} }` : `else ${quickPath[0]}`)
}
