/** Finishes the ops that the dispatch loop leaves, and raises its faults. */
import { copy, lengthOf } from '../bytes.js'
import { free, newBox, newBuffer } from '../heap.js'
import { TYPE_SHIFT } from '../layout.js'
import type { Machine } from '../machine.js'
import { damaged, danglingPointer, divisionByZero, nullPointer, outOfRange, stackOverflow, type Stop } from '../stop.js'
import { Exit, Op, State } from './dispatch.js'
import type { Image } from './image.js'

/** For the result of an allocation, which may have replaced the views. */
const store = (machine: Machine, word: number, value: number) => (machine.words[word] = value)

/** Gives the number of the op's words. */
export function finishOp({ machine, code }: Image, state: Int32Array, pc: number): number {
  const { words } = machine
  const a = code[pc + 1]
  const b = code[pc + 2]
  const c = code[pc + 3]
  const d = code[pc + 4]
  switch (code[pc] as Op) {
    case Op.copy:
      copy(machine, words[a] + b, words[c] + d, words[code[pc + 5]] * code[pc + 6])
      return 7
    case Op.newBox:
      store(machine, a, newBox(machine, c >>> TYPE_SHIFT))
      return 4
    case Op.newBuffer:
      store(machine, a, newBuffer(machine, b, words[c]))
      return 5
    case Op.free:
      free(machine, words[a])
      return 2
    case Op.saveAll:
      while (state[State.top] + b - a > machine.stackEnd >> 2) if (!machine.enlarge()) throw stackOverflow()
      machine.words.copyWithin(state[State.top], a, b)
      state[State.top] += b - a
      return 3
    case Op.restoreAll:
      state[State.top] -= b - a
      words.copyWithin(a, state[State.top], state[State.top] + b - a)
      return 3
    default:
      throw new Error(`the interpreter has no op ${code[pc]}`)
  }
}

export function faultOf({ machine, code }: Image, exit: Exit, pc: number): Stop {
  const { words } = machine
  switch (exit) {
    case Exit.divisionByZero:
      return divisionByZero()
    case Exit.nullPointer:
      return nullPointer()
    case Exit.danglingPointer:
      return danglingPointer()
    case Exit.outsideBuffer:
      return outOfRange(words[code[pc + 3]], lengthOf(machine, words[code[pc + 2]]))
    case Exit.outsideArray:
      return outOfRange(words[code[pc + 3]], code[pc + 5])
    case Exit.noEntry:
      return damaged('it calls an entry that its table does not have')
    default:
      return stackOverflow()
  }
}
