import type { Instruction } from '../../bytecode/instructions.js'
import type { Assembler } from './assembler.js'

/** Gives the number of instructions that it translated as one. */
export function fuse(out: Assembler, { opcode, operands }: Instruction): number {
  return opcode.family === 'checkDivisor' && opcode.variant === 'i32' && out.known(operands[0]) ? 1 : 0
}
