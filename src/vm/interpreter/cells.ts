/** How much memory the interpreter's registers take. */
import { decodeProcedure, FRAME_ADDRESS, modeOf, REGISTER } from '../../bytecode/instructions.js'
import { isValueKind } from '../../bytecode/opcodes.js'
import type { BytecodeProgram, Procedure } from '../../bytecode/program.js'

/** The bytes of a register or a constant. */
export const CELL = 8

/** A procedure that is not recursive keeps frame memory up to this size beside its registers. */
export const MAX_FIXED_FRAME = 1024

/** Its registers, then one for its frame's address, then room for a fixed frame. */
export function cellsOf({ registers, memory }: Procedure): number {
  return registers.length + 1 + (memory <= MAX_FIXED_FRAME ? memory / CELL : 0)
}

/** An argument may pass through two cells on its way to a parameter. */
export function scratchSize({ procedures, tables, foreigns }: BytecodeProgram): number {
  let most = 0
  for (const list of [procedures, tables, foreigns]) {
    for (const { parameters } of list) most = Math.max(most, parameters.length)
  }
  return 2 * most + 64
}

function cellsBesides(program: BytecodeProgram, constants: number): number {
  let count = scratchSize(program) + constants + 64
  for (const procedure of program.procedures) count += cellsOf(procedure)
  return count
}

/** At most: each word of the code may name a new constant. */
export const cellsOfProgram = (program: BytecodeProgram): number => cellsBesides(program, program.code.length)

const counted = new WeakMap<BytecodeProgram, number>()

/** A closer bound, which is worth reading all the code for where a program has many instances. */
export function fewestCellsOf(program: BytecodeProgram): number {
  if (!counted.has(program)) counted.set(program, cellsBesides(program, countConstants(program)))
  return counted.get(program)!
}

/** Of the values that the linker may give a cell. An address in a frame differs from one procedure to the next. */
function countConstants(program: BytecodeProgram): number {
  const [values, sizes] = [new Set<number>(), new Set<number>()]
  let addresses = 0
  for (const procedure of program.procedures) {
    const inFrame = new Set<number>()
    const note = (value: number) =>
      modeOf(value) !== REGISTER && (modeOf(value) === FRAME_ADDRESS ? inFrame : values).add(value)
    for (const { opcode, operands, list } of decodeProcedure(program, procedure)) {
      opcode.operands.forEach((kind, at) =>
        isValueKind(kind) ? note(operands[at]) : kind === 'size' && sizes.add(operands[at]),
      )
      if (opcode.list === 'arguments') list.forEach(note)
    }
    addresses += inFrame.size
  }
  return values.size + sizes.size + addresses
}
