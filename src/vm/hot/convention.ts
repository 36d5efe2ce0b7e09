/**
 * How translated code calls itself and JavaScript.
 *
 * A translated procedure takes a context before its own parameters. The low half of this `i64` is the address of its
 * frame on the VM's stack; the high half is the room, in bytes, that is left on the native stack. So one addition keeps
 * both, and the sign says when to ask for more. A frame holds the position of the call that made it, from
 * which a run-time error finds its call stack, and then the procedure's memory.
 */
import type { Procedure, Signature } from '../../bytecode/program.js'

export const FRAME_HEADER = 8

/** Stands for the caller's position in a frame that JavaScript has called. */
export const NO_CALLER = -1

/** Holds the table's slot during an indirect call, because all slots of one signature share a stub. */
export const CALLED_SLOT = 128

/** Translated code gathers standard output here, and JavaScript passes it on before it does anything else. */
export const STAGED_COUNT = 132
export const STAGED_OUTPUT = 2048
export const MAX_STAGED = 2048

/** The room that any call takes. */
export const LEAST_NATIVE_FRAME = 48

/**
 * No more room is granted than a sixteenth of what the VM's stack has left. A call with a small frame therefore runs
 * out of room before that stack is full, and needs no second check.
 */
export const STACK_PER_ROOM_SHIFT = 4
export const MAX_SMALL_FRAME = LEAST_NATIVE_FRAME << STACK_PER_ROOM_SHIFT

/** Room is checked only on entering a procedure that makes calls, so two small frames can be pushed after the last check. */
export const STACK_MARGIN = 2 * MAX_SMALL_FRAME + FRAME_HEADER

export const frameSizeOf = ({ memory }: Procedure): number => FRAME_HEADER + memory

export const withContext = ({ parameters, result }: Signature): Signature => ({
  parameters: ['i64', ...parameters],
  result,
})

/** What translated code asks of JavaScript, through `serve`. Those from `host` on may run more of the program. */
export const SERVICES = {
  outOfRange: 0,
  badPointer: 1,
  divisionByZero: 2,
  stepLimit: 3,
  fail: 4,
  refill: 5,
  newBox: 6,
  newBuffer: 7,
  free: 8,
  remainder: 9,
  /** Under a time limit, steps are handed out in portions, and this one is used up. */
  moreSteps: 10,
  checkTime: 11,
  /** The call is to wait, and `a` more of its live registers are at `EXCHANGE`. */
  keep: 12,
  /** The call has handed over all its live registers, and `a` is its frame's memory. */
  suspend: 13,
  /** An opcode that reaches the host. Its operands and result are at `EXCHANGE`. */
  host: 14,
  /** A call of a procedure that is not translated. */
  callSlot: 15,
  /** A call that has found the room used up. */
  callAgain: 16,
  /** A call whose frame may not fit on the VM's stack. */
  interpret: 17,
} as const

export type Service = keyof typeof SERVICES

/** The text that asks for a service, and gives an `i32`. `$next` is the context that a call would pass. */
export const serve = (service: Service, a = '0', b = '0'): string =>
  `(call service ${SERVICES[service]} p $next ${a} ${b})`

export const raise = (service: Service, a?: string, b?: string): string => `${serve(service, a, b)} (unreachable)`

/** The text of a context. */
export const contextOf = (frame: string, room: string): string =>
  `(i64.or (i64.extend_i32_u ${frame}) (i64.shl (i64.extend_i32_u ${room}) 32L))`
