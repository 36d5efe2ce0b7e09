/**
 * The time limit. Both tiers look at the clock after a number of steps. One step can take long, so they also look
 * before work on many bytes, and after each call of the host.
 */
import type { Machine } from './machine.js'
import { timeLimit } from './stop.js'

/** Work on up to this many bytes takes no longer than some hundred steps. */
export const FEW_BYTES = 4096

/** In milliseconds, or Infinity. A host call that blocks must not do so for longer. */
export function timeLeft({ deadline, engine }: Machine): number {
  return deadline === Infinity ? Infinity : Math.max(deadline - engine.now(), 0)
}

export function allowTime(machine: Machine, milliseconds: number): void {
  if (milliseconds !== Infinity) machine.deadline = machine.engine.now() + milliseconds
}

export function checkTime(machine: Machine): void {
  if (timeLeft(machine) === 0) throw timeLimit(machine)
}
