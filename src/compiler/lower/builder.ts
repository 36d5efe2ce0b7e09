/** Writes one procedure's instructions and blocks. It knows the IR, and nothing of the language. */
import type { BinaryOperator, Comparison, Conversion, Operation, Transfer, UnaryOperator } from '../ir/instructions.js'
import {
  layoutAt,
  valueTypeOf,
  type HeaderField,
  type Layout,
  type ScalarLayout,
  type ValueType,
} from '../ir/layout.js'
import type { Address, Block, Constant, Operand, Procedure, Register, Site } from '../ir/module.js'
import { successorsOf } from '../ir/traverse.js'
import { TooMuchCode } from './budget.js'
import type { Lowering } from './state.js'

/** A value, or the memory that holds it. A register may stand for a variable, and then it can be stored to. */
export type Datum = Operand | Address

export const isAddress = (datum: Datum): datum is Address => 'root' in datum
export const int = (value: number): Constant => ({ kind: 'constant', type: 'i32', value })
export const zeroOf = (type: ValueType): Constant => ({ kind: 'constant', type, value: type === 'i64' ? 0n : 0 })
export const NULL_POINTER = zeroOf('ptr')

export const pointee = (pointer: Operand, layout: Layout): Address => ({
  root: { kind: 'pointee', pointer, layout },
  path: [],
})
export const inside = ({ root, path }: Address, ...steps: number[]): Address => ({ root, path: [...path, ...steps] })
export const layoutOfAddress = ({ root, path }: Address): Layout => layoutAt(root.layout, path)

export class Builder {
  site: Site
  block: Block

  constructor(
    readonly lowering: Lowering,
    readonly procedure: Procedure,
  ) {
    this.site = procedure.site
    this.block = this.newBlock()
    procedure.blocks.push(this.block)
  }

  register(type: ValueType, name?: string): Register {
    return { kind: 'register', id: this.procedure.registerCount++, type, name }
  }

  slot(layout: Layout, name?: string): Address {
    const root = { kind: 'slot' as const, layout, name }
    this.procedure.slots.push(root)
    return { root, path: [] }
  }

  emit(operation: Operation & { family?: Layout }): void {
    this.spend('arguments' in operation ? 1 + operation.arguments.length / 8 : 1)
    this.block.instructions.push(Object.assign(operation, { site: this.site }))
  }

  private spend(instructions: number): void {
    if ((this.lowering.room -= instructions) < 0) throw new TooMuchCode(this.lowering.program, this.site)
  }

  /** Emits an operation, and gives its target. */
  compute(operation: Operation & { target: Register; family?: Layout }): Register {
    this.emit(operation)
    return operation.target
  }

  newBlock(): Block {
    return { instructions: [], terminator: { op: 'unreachable', site: this.site } }
  }

  enter(block: Block): void {
    this.spend(2)
    this.procedure.blocks.push((this.block = block))
  }

  /** What is emitted before the next `enter` goes nowhere. */
  terminate(transfer: Transfer): void {
    this.block.terminator = Object.assign(transfer, { site: this.site })
    this.block = this.newBlock()
  }

  jump(to: Block): void {
    this.terminate({ op: 'jump', to })
  }

  /** Jumps to a block and goes on in it. */
  fallInto(block: Block): void {
    this.jump(block)
    this.enter(block)
  }

  branch(condition: Operand, ifTrue: Block, ifFalse: Block): void {
    if (condition.kind === 'constant') this.jump(condition.value ? ifTrue : ifFalse)
    else this.terminate({ op: 'branch', condition, ifTrue, ifFalse })
  }

  leave(value?: Operand): void {
    this.terminate({ op: 'return', value })
  }

  /** Writes a block off the current path, and gives it. */
  aside(write: () => void): Block {
    const [current, block] = [this.block, this.newBlock()]
    this.enter(block)
    write()
    this.block = current
    return block
  }

  when(condition: Operand, then: () => void, otherwise?: () => void): void {
    const [ifTrue, after] = [this.newBlock(), this.newBlock()]
    const ifFalse = otherwise ? this.newBlock() : after
    this.branch(condition, ifTrue, ifFalse)
    this.enter(ifTrue)
    then()
    if (otherwise) {
      this.jump(after)
      this.enter(ifFalse)
      otherwise()
    }
    this.fallInto(after)
  }

  /** Runs the case that `value` picks. It is known to pick one. */
  select(value: Operand, cases: [number, () => void][]): void {
    if (cases.length === 0) return this.terminate({ op: 'unreachable' })
    if (cases.length === 1) return cases[0][1]()
    const after = this.newBlock()
    const targets = cases.map(([value]) => ({ value, to: this.newBlock() }))
    this.terminate({ op: 'switch', value, cases: targets.slice(0, -1), otherwise: targets.at(-1)!.to })
    for (const [index, [, write]] of cases.entries()) {
      this.enter(targets[index].to)
      write()
      this.jump(after)
    }
    this.enter(after)
  }

  repeatWhile(condition: () => Operand, body: () => void): void {
    const [round, after] = [this.newBlock(), this.newBlock()]
    this.branch(condition(), round, after)
    this.enter(round)
    body()
    this.branch(condition(), round, after)
    this.enter(after)
  }

  /** Runs `body` for each index below `count`. */
  repeat(count: Operand, order: 'forwards' | 'backwards', body: (index: Register) => void): void {
    const forwards = order === 'forwards'
    const index = this.copyOf(forwards ? int(0) : count)
    this.repeatWhile(
      () => (forwards ? this.compare('less', index, count) : this.compare('greater', index, int(0))),
      () => {
        if (!forwards) this.increase(index, -1)
        body(index)
        if (forwards) this.increase(index, 1)
      },
    )
  }

  copyOf(value: Operand, name?: string): Register {
    return this.compute({ op: 'move', target: this.register(value.type, name), value })
  }

  unary(operator: UnaryOperator, value: Operand): Register {
    return this.compute({ op: 'unary', target: this.register(value.type), operator, value })
  }

  binary(operator: BinaryOperator, left: Operand, right: Operand): Register {
    return this.compute({ op: 'binary', target: this.register(left.type), operator, left, right })
  }

  compare(operator: Comparison, left: Operand, right: Operand): Register {
    return this.compute({ op: 'compare', target: this.register('i32'), operator, left, right })
  }

  convert(conversion: Conversion, value: Operand, type: ValueType): Register {
    return this.compute({ op: 'convert', target: this.register(type), conversion, value })
  }

  /** Adds to an `i32` where it is. */
  increase(location: Datum, amount: number): void {
    this.store(location, this.binary('add', this.load(location), int(amount)))
  }

  load(datum: Datum): Operand {
    if (!isAddress(datum)) return datum
    const target = this.register(valueTypeOf(layoutOfAddress(datum) as ScalarLayout))
    return this.compute({ op: 'load', target, address: datum })
  }

  store(location: Datum, value: Operand): void {
    if (isAddress(location)) this.emit({ op: 'store', address: location, value })
    else if (location !== value) this.emit({ op: 'move', target: location as Register, value })
  }

  /** Copies bits, whether they are a scalar's or an aggregate's. */
  transfer(to: Datum, from: Datum): void {
    if (isAddress(to) && isAddress(from) && layoutOfAddress(to).kind !== 'scalar')
      this.emit({ op: 'copyMemory', to, from })
    else this.store(to, this.load(from))
  }

  pointerTo(address: Address): Operand {
    if (address.root.kind === 'pointee' && address.path.length === 0) return address.root.pointer
    return this.compute({ op: 'addressOf', target: this.register('ptr'), address })
  }

  element(base: Operand, index: Operand, layout: Layout, inBuffer: boolean, limit?: number | 'length'): Address {
    const [target, family] = [this.register('ptr'), inBuffer ? layout : undefined]
    return pointee(this.compute({ op: 'element', target, base, index, layout, inBuffer, limit, family }), layout)
  }

  readHeader(block: Operand, field: HeaderField, family?: Layout): Register {
    return this.compute({ op: 'readHeader', target: this.register('i32'), block, field, family })
  }

  writeHeader(block: Operand, field: HeaderField, value: Operand, family?: Layout): void {
    this.emit({ op: 'writeHeader', block, field, value, family })
  }

  addToHeader(block: Operand, field: HeaderField, amount: number, family?: Layout): void {
    this.writeHeader(block, field, this.binary('add', this.readHeader(block, field, family), int(amount)), family)
  }

  /** Gives the result, or a filler if there is none. */
  call(callee: Procedure, ...values: Operand[]): Operand {
    const target = callee.result && this.register(callee.result)
    this.emit({ op: 'call', target, callee, arguments: values })
    return target ?? int(0)
  }

  /** Leaves out the blocks that nothing reaches. */
  finish(): void {
    const { procedure } = this
    const reached = new Set([procedure.blocks[0]])
    for (const block of reached) for (const next of successorsOf(block.terminator)) reached.add(next)
    procedure.blocks = procedure.blocks.filter((block) => reached.has(block))
  }
}
