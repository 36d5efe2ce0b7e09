/** Lets the interpreter go on with a call that was in the hot tier when it had to wait. */
import { decodeAt, NONE } from '../../bytecode/instructions.js'
import { procedureAt } from '../../bytecode/program.js'
import { EXCHANGE } from '../layout.js'
import type { HotActivation } from '../waiting.js'
import { CELL } from './cells.js'
import type { Image } from './image.js'

/** The word that holds the address of the procedure's frame. */
export function frameWordOf({ routines, machine }: Image, procedure: number): number {
  return (routines[procedure].registers + CELL * machine.program.procedures[procedure].registers.length) >> 2
}

/** Fills the registers of the linked procedure, with its callee's result from `EXCHANGE`, and gives where it goes on. */
export function adoptCall(image: Image, { position, frame, registers, words: kept }: HotActivation): number {
  const { words, program } = image.machine
  const procedure = procedureAt(program, position)
  const routine = image.routines[procedure]
  const { result, next } = decodeAt(program.code, position)
  const wordOf = (register: number) => (routine.registers + CELL * register) >> 2
  registers.forEach((register, index) => {
    words[wordOf(register)] = kept[2 * index]
    words[wordOf(register) + 1] = kept[2 * index + 1]
  })
  if (result !== NONE) words.copyWithin(wordOf(result), EXCHANGE >> 2, (EXCHANGE + CELL) >> 2)
  if (program.procedures[procedure].memory > 0) words[frameWordOf(image, procedure)] = frame
  return routine.labels!.get(next)!
}
