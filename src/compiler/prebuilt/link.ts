/** Copies the prebuilt procedures that a program reaches into its bytecode, with all that they refer to. */
import type * as bytecode from '../../bytecode/program.js'
import type { Output } from '../backends/bytecode/emitter.js'
import { pooledValue, type Pools } from '../backends/bytecode/pools.js'
import { SCALARS, type HeapType } from '../ir/layout.js'
import type { Procedure, Table } from '../ir/module.js'
import { externalProcedure, SITE } from './externals.js'
import { FIXES, type Code, type HeapTypeRecord, type TableRecord } from './library.js'
import type { StandIns } from './stand-ins.js'

export class Linker {
  /** How much code it has added. */
  words = 0
  /** What the back end's pools know each record by. */
  private readonly made = new Map<number, Procedure | Table | HeapType>()
  private readonly codes = new Map<Procedure, Code>()

  constructor(private readonly standIns: StandIns) {
    standIns.records.forEach((record, procedure) => this.made.set(record, procedure))
  }

  readonly generate = (pools: Pools, output: Output, procedure: Procedure): bytecode.Procedure => {
    const { name, parameterCount, result, registers, memory, words, jumps, fixes } =
      this.codes.get(procedure) ?? this.standIns.library.record<Code>(this.standIns.records.get(procedure)!)
    const start = output.code.length
    for (let index = 0; index < jumps.length; index++) words[jumps[index]] += start
    for (let index = 0; index < fixes.length; index += 4) {
      words[fixes[index]] = this.wordFor(pools, fixes[index + 1], fixes[index + 2], fixes[index + 3])
    }
    output.code.push(...words)
    this.words += words.length
    const site = pools.sites.indexOf(SITE)
    output.positions.push(start, site)
    const parameters = registers.slice(0, parameterCount)
    return { name, site, parameters, result, start, end: output.code.length, registers, memory, inlinedCalls: [] }
  }

  private wordFor(pools: Pools, kind: number, first: number, second: number): number {
    switch (kind) {
      case FIXES.procedure:
        return pools.procedures.indexOf(this.once(first, this.procedureOf))
      case FIXES.table:
        return pools.tables.indexOf(this.once(first, this.tableOf))
      case FIXES.heapType:
        return pools.heapTypes.indexOf(this.once(first, heapTypeOf))
      case FIXES.block:
        return pools.addressOf(this.standIns.blocks.at(first), 0)
      case FIXES.global:
        return pools.addressOf(this.standIns.globals.get(this.standIns.library.record(first))!, second)
      default:
        return pooledValue(pools, first, second)
    }
  }

  private once<Record, Made extends Procedure | Table | HeapType>(line: number, make: (record: Record) => Made): Made {
    let made = this.made.get(line)
    if (!made) this.made.set(line, (made = make(this.standIns.library.record<Record>(line))))
    return made as Made
  }

  private readonly procedureOf = (code: Code): Procedure => {
    const { name, result, registers, parameterCount } = code
    const procedure = externalProcedure(name, registers.slice(0, parameterCount), result)
    this.codes.set(procedure, code)
    return procedure
  }

  private readonly tableOf = ({ name, entries }: TableRecord): Table => ({
    name,
    entries: entries.map((line) => (line < 0 ? undefined : this.once(line, this.procedureOf))),
  })
}

function heapTypeOf({ kind, name, size }: HeapTypeRecord): HeapType {
  return { kind, name, layout: { kind: 'array', element: SCALARS.u8, count: size } }
}
