/**
 * How a script waits for an extern that has given a promise. JavaScript cannot block, so every running call returns to
 * the host at once, and on its way leaves a record from which the interpreter can later go on.
 *
 * The interpreter's calls are in its own stack already. Translated code tests `UNWINDING` after each call that can
 * reach an extern, and then hands over its live registers. Its frame's memory stays where it is, since there may be
 * pointers into it. So code is translated in the same way whether it will wait or not, and a loop that is resumed in
 * the interpreter is taken over again as any other is.
 */

export interface Wait {
  /** The extern's index. */
  foreign: number
  promise: PromiseLike<unknown>
  /** Its first argument, which says where an object that it gives is to go. */
  destination: number
  /** Innermost first. */
  activations: Activation[]
}

/** A run of calls that the interpreter is to go on with. The last of them may have been in the hot tier. */
export interface Activation {
  /** The interpreter's depth before the first of the calls, and after the last. */
  base: number
  depth: number
  /** The index of the first free word of the stack. */
  top: number
  /** Where the interpreter goes on, unless the last call was in the hot tier. */
  pc: number
  hot?: HotActivation
}

export interface HotActivation {
  /** Of the call instruction that has not yet returned. */
  position: number
  /** The address of the frame's memory. */
  frame: number
  /** The live registers, and two words for each. */
  registers: number[]
  words: number[]
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && typeof (value as PromiseLike<unknown> | null)?.then === 'function'
}
