/** Translates the IR to register bytecode. */
import { NONE } from '../../../bytecode/instructions.js'
import type * as bytecode from '../../../bytecode/program.js'
import type { Block, Module, Operand, Procedure, Register } from '../../ir/module.js'
import { targetOf } from '../../ir/traverse.js'
import { encodeData } from './data.js'
import { Emitter, type Output } from './emitter.js'
import { resolveExports } from './exports.js'
import { emitInstruction, testOf } from './operations.js'
import { orderBlocks } from './order.js'
import { createPools, signatureOf, type Pools } from './pools.js'
import { allocateRegisters } from './registers.js'
import { alignUp } from './sizes.js'
import { emitTerminator } from './transfers.js'

export interface GenerateOptions {
  pools?: Pools
  /** Writes the code of an `external` procedure. */
  link?: typeof generateProcedure
}

export function generateBytecode(module: Module, options: GenerateOptions = {}): bytecode.BytecodeProgram {
  const { pools = createPools(module), link } = options
  const entry = pools.procedures.indexOf(module.entry)
  const bytesType = pools.heapTypes.indexOf(module.bytesType)
  for (const foreign of module.foreigns) pools.foreigns.indexOf(foreign)
  const exported = resolveExports(pools, module.exports)
  const trailSites = module.trailSites.map((site) => pools.sites.indexOf(site))

  // The loop also meets the procedures that it finds called.
  const output: Output = { code: [], positions: [] }
  const procedures: bytecode.Procedure[] = []
  for (const procedure of pools.procedures.entries) {
    procedures.push((procedure.external ? link! : generateProcedure)(pools, output, procedure))
  }

  return {
    code: new Int32Array(output.code),
    constants: new Int32Array(pools.constants),
    procedures,
    entry,
    globalsSize: pools.data.globalsSize,
    data: encodeData(pools.data),
    heapTypes: pools.heapTypes.entries,
    bytesType,
    tables: pools.tables.entries,
    callMaps: pools.callMaps.entries,
    sites: pools.sites.entries,
    positions: new Int32Array(output.positions),
    trailSites,
    foreigns: pools.foreigns.entries,
    ...exported,
    ...(module.pendingError && { errorAddress: pools.data.globals.get(module.pendingError) }),
  }
}

function generateProcedure(pools: Pools, output: Output, procedure: Procedure): bytecode.Procedure {
  const order = orderBlocks(procedure)
  const out = new Emitter(pools, output, allocateRegisters(procedure, order))
  const start = output.code.length
  order.blocks.forEach((block, place) => emitBlock(out, block, order.blocks[place + 1]))
  out.resolveJumps()
  return {
    name: procedure.name,
    site: pools.sites.indexOf(procedure.site),
    ...signatureOf(procedure),
    start,
    end: output.code.length,
    registers: out.allocation.registers,
    memory: alignUp(out.memory, 8),
    inlinedCalls: (procedure.inlinedCalls ?? []).map(({ callee, site, map }) => ({
      callee,
      site: pools.sites.indexOf(site),
      map: pools.callMaps.indexOf(map),
    })),
  }
}

function emitBlock(out: Emitter, block: Block, next: Block | undefined): void {
  const { instructions, terminator } = block
  const isOnlyRead = (operand: Operand, register: Register) =>
    operand === register && out.allocation.intervals[register.id].reads === 1
  const last = instructions[instructions.length - 1]
  const fused = terminator.op === 'branch' && last?.op === 'compare' && isOnlyRead(terminator.condition, last.target)

  out.startBlock(block)
  const count = instructions.length - (fused ? 1 : 0)
  for (let index = 0; index < count; index++) {
    const instruction = instructions[index]
    let target = targetOf(instruction)
    if (target && out.allocation.intervals[target.id].fixed) continue
    // A value that is only made to be moved is made where it goes.
    for (let move = instructions[index + 1]; target && move?.op === 'move'; move = instructions[++index + 1]) {
      if (!isOnlyRead(move.value, target)) break
      target = move.target
    }
    out.at(instruction.site)
    emitInstruction(out, instruction, target ? out.register(target) : NONE)
  }
  out.at(terminator.site)
  emitTerminator(out, terminator, next, fused ? testOf(out, last) : undefined)
}
