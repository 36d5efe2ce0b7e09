/** Selects the opcodes for each IR instruction. */
import { PRIMITIVES } from '../../ir/primitives.js'
import { encodeValue, NONE, placementOf, REGISTER } from '../../../bytecode/instructions.js'
import { HEADER } from '../../../bytecode/program.js'
import type { Comparison, Instruction } from '../../ir/instructions.js'
import type { ScalarLayout } from '../../ir/layout.js'
import type { Address, Procedure } from '../../ir/module.js'
import { layoutOf } from '../../ir/traverse.js'
import type { Emitter } from './emitter.js'
import { registerTypeOf } from './pools.js'
import { sizeOf } from './sizes.js'

type Of<Op extends Instruction['op']> = Extract<Instruction, { op: Op }>

export type Relation = 'equal' | 'notEqual' | 'less' | 'lessOrEqual'

const RELATIONS: Record<Comparison, [relation: Relation, swapped: boolean, unsigned: boolean]> = {
  equal: ['equal', false, false],
  notEqual: ['notEqual', false, false],
  less: ['less', false, false],
  lessOrEqual: ['lessOrEqual', false, false],
  greater: ['less', true, false],
  greaterOrEqual: ['lessOrEqual', true, false],
  lessUnsigned: ['less', false, true],
  lessOrEqualUnsigned: ['lessOrEqual', false, true],
  greaterUnsigned: ['less', true, true],
  greaterOrEqualUnsigned: ['lessOrEqual', true, true],
}

/** A comparison in the terms that the opcodes have. */
export interface Test {
  relation: Relation
  variant: string
  left: number
  right: number
}

export function testOf(out: Emitter, { operator, left, right }: Of<'compare'>): Test {
  const [relation, swapped, unsigned] = RELATIONS[operator]
  const type = registerTypeOf(left.type)
  return {
    relation,
    variant: unsigned ? type.replace('i', 'u') : type,
    left: out.value(swapped ? right : left),
    right: out.value(swapped ? left : right),
  }
}

/** `result` is the register for the instruction's target, or NONE. */
export function emitInstruction(out: Emitter, instruction: Instruction, result: number): void {
  switch (instruction.op) {
    case 'move':
      return emitMove(out, registerTypeOf(instruction.target.type), result, out.value(instruction.value))
    case 'unary':
      return out.emit(`${instruction.operator}.${instruction.target.type}`, result, out.value(instruction.value))
    case 'binary': {
      const { operator, target, left, right } = instruction
      return out.emit(`${operator}.${registerTypeOf(target.type)}`, result, out.value(left), out.value(right))
    }
    case 'compare': {
      const { relation, variant, left, right } = testOf(out, instruction)
      return out.emit(`${relation}.${variant}`, result, left, right)
    }
    case 'convert':
      return out.emit(conversionName(instruction), result, out.value(instruction.value))
    case 'load':
      return out.emit(`load.${storageAt(instruction.address)}`, result, ...out.address(instruction.address))
    case 'store': {
      const { address, value } = instruction
      return out.emit(`store.${storageAt(address).replace('u', 'i')}`, ...out.address(address), out.value(value))
    }
    case 'addressOf': {
      const [base, offset] = out.address(instruction.address)
      return offset === 0 ? emitMove(out, 'i32', result, base) : out.emit('add.i32', result, base, out.integer(offset))
    }
    case 'copyMemory': {
      const { to, from, count } = instruction
      const times = count ? out.value(count) : out.integer(1)
      return out.emit('copy', ...out.address(to), ...out.address(from), times, sizeOf(layoutOf(to)))
    }
    case 'clearMemory': {
      const { address, count } = instruction
      const times = count ? out.value(count) : out.integer(1)
      return out.emit('clear', ...out.address(address), times, sizeOf(layoutOf(address)))
    }
    case 'element': {
      const { base, index, layout, limit } = instruction
      const words = [result, out.value(base), out.value(index), sizeOf(layout)]
      if (limit === undefined && index.kind === 'constant' && index.value === 0)
        return emitMove(out, 'i32', result, words[1])
      if (typeof limit === 'number') return out.emit('arrayElement', ...words, limit)
      return out.emit(limit === 'length' ? 'bufferElement' : 'element', ...words)
    }
    case 'checkDivisor':
      return out.emit(`checkDivisor.${instruction.value.type}`, out.value(instruction.value))
    case 'checkPointer':
      return out.emit(instruction.alive ? 'checkAlive' : 'checkNull', out.value(instruction.pointer))
    case 'allocate': {
      const { heapType, capacity } = instruction
      const type = out.pools.heapTypes.indexOf(heapType)
      if (heapType.kind === 'box') return out.emit('newBox', result, type)
      return out.emit('newBuffer', result, type, capacity ? out.value(capacity) : out.integer(0))
    }
    case 'free':
      return out.emit('free', out.value(instruction.block))
    case 'readHeader':
      return out.emit('load.i32', result, out.value(instruction.block), HEADER[instruction.field])
    case 'writeHeader':
      return out.emit(
        'store.i32',
        out.value(instruction.block),
        HEADER[instruction.field],
        out.value(instruction.value),
      )
    case 'retain':
    case 'release':
      return emitCounting(out, instruction)
    case 'share':
    case 'unique':
      return emitCopyOnWrite(out, instruction, result)
    case 'pin':
    case 'unpin':
      return out.emit('count', out.value(instruction.block), HEADER.owners, instruction.op === 'pin' ? -1 : 1)
    case 'call':
    case 'callTable':
    case 'callForeign':
      return emitCall(out, instruction, result)
    case 'primitive':
      return emitPrimitive(out, instruction, result)
  }
}

function emitMove(out: Emitter, type: string, result: number, value: number): void {
  if (value !== encodeValue(REGISTER, result)) out.emit(`move.${type}`, result, value)
}

function storageAt(address: Address): string {
  const { storage } = layoutOf(address) as ScalarLayout
  return storage === 'ptr' ? 'i32' : storage
}

function conversionName({ conversion, target, value }: Of<'convert'>): string {
  let [to, from]: string[] = [target.type, value.type]
  if (from === 'ptr') return 'move.i32'
  if (conversion === 'bits') return `bitsTo${to.toUpperCase()}.${from}`
  if (conversion === 'unsigned') {
    if (from[0] === 'f') to = to.replace('i', 'u')
    else if (to !== 'i32') from = from.replace('i', 'u')
  }
  return `to${to.toUpperCase()}.${from}`
}

function emitHelperCall(out: Emitter, result: number, callee: Procedure, values: number[]): void {
  out.emit('call', result, NONE, out.pools.procedures.indexOf(callee), values.length, ...values)
}

function onlyFrees({ parameters, blocks: [{ instructions, terminator }] }: Procedure): boolean {
  const [first] = instructions
  return terminator.op === 'return' && instructions.length === 1 && first.op === 'free' && first.block === parameters[0]
}

function emitCounting(out: Emitter, instruction: Of<'retain' | 'release'>): void {
  const block = out.value(instruction.block)
  const offset = HEADER[instruction.counter]
  const count = () =>
    instruction.op === 'retain'
      ? out.emit('count', block, offset, 1)
      : out.emitSkip('release', [block, offset], () =>
          onlyFrees(instruction.end) ? out.emit('free', block) : emitHelperCall(out, NONE, instruction.end, [block]),
        )
  if (instruction.skip === 'null') out.emitSkip('jumpIfEqual.i32', [block, out.integer(0)], count)
  else if (instruction.skip === 'pinned') out.emitSkip('jumpIfPinned', [block], count)
  else count()
}

function emitCopyOnWrite(out: Emitter, instruction: Of<'share' | 'unique'>, result: number): void {
  const unique = instruction.op === 'unique' ? instruction : undefined
  const capacity = unique?.capacity ? [out.value(unique.capacity)] : []
  const writeBack = unique?.writeBack && out.address(unique.writeBack)
  // The result's register may be that of an operand that is still needed.
  const inResult = encodeValue(REGISTER, result)
  const holder = capacity[0] === inResult || writeBack?.[0] === inResult ? out.spareRegister() : result
  const held = encodeValue(REGISTER, holder)
  emitMove(out, 'i32', holder, out.value(instruction.block))
  const test = !unique ? 'jumpIfShares' : unique.capacity ? 'jumpIfRoom' : 'jumpIfUnique'
  out.emitSkip(test, [held, ...capacity], () => {
    emitHelperCall(out, holder, instruction.op === 'unique' ? instruction.separate : instruction.clone, [
      held,
      ...capacity,
    ])
    if (writeBack) out.emit('store.i32', ...writeBack, held)
  })
  emitMove(out, 'i32', result, held)
}

function emitCall(out: Emitter, call: Of<'call' | 'callTable' | 'callForeign'>, result: number): void {
  const { pools } = out
  const placement = call.map && placementOf(call.map, call.arguments.length)
  const map = placement ? pools.callMaps.indexOf(call.map!) : NONE
  if (call.op === 'call') out.emit('call', result, map, pools.procedures.indexOf(call.callee))
  else if (call.op === 'callForeign') out.emit('callForeign', result, map, pools.foreigns.indexOf(call.foreign))
  // No selector picks a hole, so a call through a table of holes is never reached.
  else if (call.table.entries.every((entry) => !entry)) return out.emit('unreachable')
  else out.emit('callTable', result, map, pools.tables.indexOf(call.table), out.value(call.selector))
  out.code.push(call.arguments.length)
  for (let index = 0; index < call.arguments.length; index++) {
    out.code.push(out.value(call.arguments[placement ? placement[index] : index]))
  }
}

function emitPrimitive(out: Emitter, { name, arguments: operands }: Of<'primitive'>, result: number): void {
  const values = operands.map((operand) => out.value(operand))
  if (!('result' in PRIMITIVES[name])) out.emit(name, ...values)
  else if (result !== NONE) out.emit(name, result, ...values)
  else if (name !== 'hostClock' && name !== 'shortcut') out.emit(name, out.spareRegister(), ...values)
}
