/** Goes on with calls that have waited for an extern's promise. Those that were in the hot tier go on in the interpreter. */
import { decodeAt, NONE } from '../../bytecode/instructions.js'
import { procedureAt } from '../../bytecode/program.js'
import { EXCHANGE } from '../layout.js'
import { isFault, stackOverflow } from '../stop.js'
import type { Activation, HotActivation } from '../waiting.js'
import { CELL } from './cells.js'
import { State } from './dispatch.js'
import { originOf, OUTSIDE, type Image } from './image.js'
import type { Loop } from './loop.js'

export interface Driver {
  link(procedure: number): void
  /** Runs until the call above the depth `base` has returned, or must wait. */
  drive(base: number): void
}

/** The activations are innermost first. `deliver` puts the result that the first one waits for at `EXCHANGE`. */
export function resumeCalls(
  image: Image,
  loop: Loop,
  driver: Driver,
  activations: Activation[],
  deliver: () => void,
): void {
  const { machine } = image
  const { state } = loop
  let next = 0
  try {
    for (; next < activations.length && !machine.wait; next++) {
      const { base, depth, top, pc, hot } = activations[next]
      state[State.depth] = depth
      state[State.top] = top
      if (next === 0) deliverTo(image, loop, activations[0], deliver)
      if (hot) driver.link(procedureAt(machine.program, hot.position))
      state[State.pc] = hot ? adoptCall(image, hot) : pc
      if (loop.isFull()) loop.makeRoom()
      if (base >= loop.calls.length) throw stackOverflow()
      loop.calls[base] = OUTSIDE
      driver.drive(base)
    }
    // One of them has had to wait again, and those outside it wait with it.
    for (; next < activations.length; next++) machine.wait!.activations.push(activations[next])
  } catch (error) {
    if (!isFault(error)) throw error
    for (const { base, depth, hot } of activations.slice(next + 1)) {
      if (hot) error.positions.push(hot.position)
      loop.addCallers(error.positions, base, depth)
    }
    throw error
  }
}

function deliverTo(image: Image, loop: Loop, { base, depth, pc, hot }: Activation, deliver: () => void): void {
  try {
    deliver()
  } catch (error) {
    if (!isFault(error)) throw error
    // The extern's op is the last before `pc`.
    error.positions.push(hot ? hot.position : originOf(image, pc - 1))
    loop.addCallers(error.positions, base, depth)
    throw error
  }
}

/** The word that holds the address of the procedure's frame. */
export function frameWordOf({ routines, machine }: Image, procedure: number): number {
  return (routines[procedure].registers + CELL * machine.program.procedures[procedure].registers.length) >> 2
}

/** Fills the registers of the linked procedure, with its callee's result from `EXCHANGE`, and gives where it goes on. */
function adoptCall(image: Image, { position, frame, registers, words: kept }: HotActivation): number {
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
