/** Turns a module's bytecode into the records of the prebuilt library. It runs when the package is built. */
import {
  CONSTANT,
  decodeProcedure,
  encodeValue,
  modeOf,
  NONE,
  payloadOf,
  placedArguments,
} from '../../bytecode/instructions.js'
import { isValueKind, type OperandKind } from '../../bytecode/opcodes.js'
import type { BytecodeProgram } from '../../bytecode/program.js'
import { generateBytecode } from '../backends/bytecode/index.js'
import { createPools, type Pools } from '../backends/bytecode/pools.js'
import type { HeapType } from '../ir/layout.js'
import type { Constant, Global, Module, Procedure, StaticBlock } from '../ir/module.js'
import { spell } from './externals.js'
import { BUCKETS, FIXES, type BlockRecord, type Code, type HeapTypeRecord, type TableRecord } from './library.js'

/** What running a procedure can come to. */
export interface Reach {
  globals: Set<Global>
  heapTypes: Set<HeapType>
  /** It has an operand that no kind of fix is for. */
  isUnlinkable: boolean
}

const PLAIN_OPERANDS: OperandKind[] = ['offset', 'size', 'number', 'faultKind']

export class Records {
  readonly lines = new Array<unknown>(BUCKETS)
  private readonly lineNumbers = new Map<unknown, number>()
  private readonly program: BytecodeProgram
  private readonly pools: Pools
  private readonly addresses: { root: Global | StaticBlock; offset: number }[] = []
  private readonly direct = new Map<number, Reach & { callees: number[] }>()

  constructor(
    module: Module,
    private readonly nameOf: (global: Global) => string,
  ) {
    this.pools = createPools(module)
    // An address would look like any number, so each becomes a constant with a negative index.
    this.pools.addressOf = (root, offset) => encodeValue(CONSTANT, -this.addresses.push({ root, offset }))
    for (const procedure of module.procedures) this.pools.procedures.indexOf(procedure)
    this.program = generateBytecode(module, { pools: this.pools })
  }

  add(record: unknown): number {
    return this.lines.push(record) - 1
  }

  /** The line of a procedure's code. It is written now, with all that it refers to. */
  lineOf(procedure: Procedure): number {
    return this.procedureLine(this.pools.procedures.indexOf(procedure))
  }

  /** Its size, and whether it has a loop. */
  shapeOf(procedure: Procedure): { instructions: number; hasLoop: boolean } {
    const code = decodeProcedure(this.program, this.program.procedures[this.pools.procedures.indexOf(procedure)])
    const hasLoop = code.some(({ position, opcode, operands }) => operands[opcode.targetIndex] <= position)
    return { instructions: code.length, hasLoop }
  }

  reachOf(procedure: Procedure): Reach {
    this.lineOf(procedure)
    const reach: Reach = { globals: new Set(), heapTypes: new Set(), isUnlinkable: false }
    const reached = new Set([this.pools.procedures.indexOf(procedure)])
    for (const index of reached) {
      const { globals, heapTypes, isUnlinkable, callees } = this.direct.get(index)!
      for (const global of globals) reach.globals.add(global)
      for (const heapType of heapTypes) reach.heapTypes.add(heapType)
      for (const callee of callees) reached.add(callee)
      reach.isUnlinkable ||= isUnlinkable
    }
    return reach
  }

  /** The line is known before `make` runs, since records can refer to each other in a circle. */
  once(key: unknown, make: () => unknown, lineNumbers = this.lineNumbers): number {
    let line = lineNumbers.get(key)
    if (line === undefined) {
      lineNumbers.set(key, (line = this.add(undefined)))
      this.lines[line] = make()
    }
    return line
  }

  private procedureLine(index: number): number {
    return this.once(this.program.procedures[index], () => this.codeOf(index))
  }

  private tableLine(index: number): number {
    const { name, entries } = this.program.tables[index]
    return this.once(entries, (): TableRecord => {
      return { name, entries: entries.map((entry) => (entry === NONE ? NONE : this.procedureLine(entry))) }
    })
  }

  blockLine(block: StaticBlock): number {
    const store = (value: Constant | StaticBlock) => (value.kind === 'static' ? this.blockLine(value) : spell(value))
    const { element, values } = block
    return this.once(block, (): BlockRecord => {
      const spelt = Array.isArray(values)
        ? values.map(store)
        : Array.from(values, (byte) => String.fromCharCode(byte)).join('')
      return { storage: element.storage, values: spelt }
    })
  }

  private codeOf(index: number): Code {
    const { program } = this
    const procedure = program.procedures[index]
    const { name, parameters, result, registers, memory, start } = procedure
    const code: Code = {
      name,
      parameterCount: parameters.length,
      result,
      registers,
      memory,
      words: [],
      jumps: [],
      fixes: [],
    }
    this.direct.set(index, { globals: new Set(), heapTypes: new Set(), isUnlinkable: false, callees: [] })
    const put = (kind: OperandKind, word: number): void => {
      const fix = this.fixFor(index, kind, word)
      if (fix) code.fixes.push(code.words.length, ...fix)
      if (kind === 'target') code.jumps.push(code.words.length)
      code.words.push(fix ? 0 : kind === 'target' ? word - start : kind === 'callMap' ? NONE : word)
    }
    for (const instruction of decodeProcedure(program, procedure)) {
      const { opcode, operands, list } = instruction
      code.words.push(opcode.number)
      if (opcode.result) code.words.push(instruction.result)
      opcode.operands.forEach((kind, place) => put(kind, operands[place]))
      if (opcode.list) code.words.push(list.length)
      if (opcode.list === 'targets') for (const target of list) put('target', target)
      if (opcode.list === 'arguments') for (const value of placedArguments(program, instruction)) put('i32', value)
    }
    return code
  }

  /** It also notes what the procedure reaches by this operand. */
  private fixFor(procedure: number, kind: OperandKind, word: number): [number, number, number] | undefined {
    const { program, pools } = this
    const reach = this.direct.get(procedure)!
    if (kind === 'procedure') {
      reach.callees.push(word)
      return [FIXES.procedure, this.procedureLine(word), 0]
    }
    if (kind === 'table') {
      reach.callees.push(...program.tables[word].entries.filter((entry) => entry !== NONE))
      return [FIXES.table, this.tableLine(word), 0]
    }
    if (kind === 'heapType') {
      const heapType = pools.heapTypes.keys[word]
      reach.heapTypes.add(heapType)
      const record: HeapTypeRecord = { kind: heapType.kind, ...program.heapTypes[word] }
      return [FIXES.heapType, this.once(heapType, () => record), 0]
    }
    if (!isValueKind(kind)) reach.isUnlinkable ||= !['target', 'callMap', ...PLAIN_OPERANDS].includes(kind)
    if (!isValueKind(kind) || modeOf(word) !== CONSTANT) return undefined
    const payload = payloadOf(word)
    if (payload >= 0) return [FIXES.constant, program.constants[2 * payload], program.constants[2 * payload + 1]]
    const { root, offset } = this.addresses[~payload]
    if (root.kind === 'static') return [FIXES.block, this.blockLine(root), 0]
    reach.globals.add(root)
    return [FIXES.global, this.once(root, () => this.nameOf(root)), offset]
  }
}
