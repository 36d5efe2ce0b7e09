/** A procedure's instructions, as the linker works on them. */
import { decodeProcedure, NONE, targetsOf, type Instruction } from '../../bytecode/instructions.js'
import type { Procedure } from '../../bytecode/program.js'
import type { Machine } from '../machine.js'
import { canReachForeign } from './call-graph.js'

export interface Step extends Instruction {
  /** Its place among the procedure's instructions, before any was removed. */
  index: number
  /** The position by which jumps reach it, or NONE. */
  label: number
}

/** Fills `targets` with the index of each position that is jumped to, or where a call goes on after waiting. */
export function stepsOf({ program, canWait }: Machine, procedure: Procedure, targets: Map<number, number>): Step[] {
  const instructions = decodeProcedure(program, procedure)
  for (const instruction of instructions) {
    for (const target of targetsOf(instruction)) targets.set(target, 0)
    if (canWait && canReachForeign(program, instruction)) targets.set(instruction.next, 0)
  }
  return instructions.map(({ position, next, opcode, result, operands, list }, index) => {
    const label = targets.has(position) ? position : NONE
    if (label !== NONE) targets.set(position, index)
    return { position, next, opcode, result, operands, list, index, label }
  })
}
