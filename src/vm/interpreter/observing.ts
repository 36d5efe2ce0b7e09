/** What a profiler is told, and the code that is linked into a procedure to tell it. */
import { NONE } from '../../bytecode/instructions.js'
import type { Assembler } from './assembler.js'
import { Op } from './dispatch.js'
import type { Step } from './steps.js'

/** Hears of each call. One that a fault or an exit cuts short has no `leave`. */
export interface Observer {
  /** `callPosition` is the call instruction's, and `map` its call map. Each is -1 where there is none. */
  enter(procedure: number, callPosition: number, map: number): void
  leave(): void
  /** Any number for the instruction at this position. It is asked once, when the procedure is linked. */
  markOf(position: number): number
  /** The `copy` at this position is about to copy a row of elements, or a large value. */
  copied(position: number, bytes: number): void
  /**
   * Given once, first: two words of shared memory. The first is 1 while time goes to `enter` and `leave`, and not to
   * the program. The second is the mark of the instruction that is running, which `enter` must clear and `leave` put back.
   */
  watch(words: Int32Array): void
}

/** A value smaller than this is copied as cheaply as a few fields are. */
const LARGE_VALUE = 256

/** Emits what comes before a step, and gives its mark. `before` is that of the step before it. */
export function observeStep(out: Assembler, observer: Observer, step: Step, before: number): number {
  const { position, opcode, operands, label } = step
  const mark = observer.markOf(position)
  // A jump may come from any mark, unless the procedure has only the one that all library code has.
  if (mark !== before || (label !== NONE && mark !== 0)) out.emit(Op.mark, mark)
  if (opcode.family !== 'copy') return mark
  const [count, size] = operands.slice(4)
  if (out.known(count) !== 1 || size >= LARGE_VALUE)
    out.emitSlow(({ words }, cell) => observer.copied(position, words[cell] * size), out.word(count))
  return mark
}
