/** What is thrown to end a run early. It passes through both tiers on its way to the instance. */
import type { FaultKind } from '../bytecode/program.js'
import type { Machine } from './machine.js'

/** No instruction raises `time limit`, so the format has no number for it. */
export type StopKind = FaultKind | 'time limit'

export type Reason =
  /** A `trail` holds the sites that replace the call stack. */
  | { kind: 'fault'; fault: StopKind; details: string; trail?: number[] }
  | { kind: 'exit'; status: number }
  /** The bytecode passed the verifier, and then did what no compiled program does. */
  | { kind: 'damaged'; message: string }

/** It does not extend `Error`, because capturing JavaScript's own stack would take time and tell nothing. */
export class Stop {
  /**
   * Innermost first: the position of the instruction that stopped, then that of each call that led to it. Whatever
   * throws a Stop leaves this empty, and each tier adds the calls that it was running as the Stop passes.
   */
  readonly positions: number[] = []

  constructor(readonly reason: Reason) {}
}

const fault = (kind: StopKind, details: string) => new Stop({ kind: 'fault', fault: kind, details })

export const nullPointer = (): Stop => fault('null pointer', 'the pointer has no target')
export const danglingPointer = (): Stop => fault('dangling pointer', 'the target has ended')
export const staleCallback = (): Stop =>
  fault('dangling pointer', 'C called a callback after the call that it was given to had returned')
export const divisionByZero = (): Stop => fault('division by zero', 'the divisor is 0')
export const stackOverflow = (): Stop => fault('stack overflow', 'too many nested calls')
export const outOfMemory = (): Stop => fault('out of memory', 'the allocation failed')
export const outOfRange = (index: number, size: number): Stop =>
  fault('index out of range', `index ${index}, size ${size}`)
export const stepLimit = ({ maxSteps }: Machine): Stop => fault('step limit', `more than ${maxSteps} steps`)
export const timeLimit = ({ maxTime }: Machine): Stop => fault('time limit', `more than ${maxTime} ms`)
export const damaged = (problem: string): Stop =>
  new Stop({ kind: 'damaged', message: `the bytecode is damaged: ${problem}` })

export const isFault = (error: unknown): error is Stop => error instanceof Stop && error.reason.kind === 'fault'
