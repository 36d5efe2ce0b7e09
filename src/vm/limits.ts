/**
 * The time limit. Both tiers look at the clock after a number of steps. One step can take long, so they also look
 * before work on many bytes, and after each call of the host.
 */
import type { Machine } from './machine.js'
import { timeLimit } from './stop.js'

/** Work on up to this many bytes takes no longer than some hundred steps. */
export const FEW_BYTES = 4096

/**
 * Reading the clock would be a quarter of a short call's cost, so the time runs from the first look at it. Until then
 * the deadline is the time allowed, negated.
 */
export function allowTime(machine: Machine, milliseconds: number): void {
  if (milliseconds !== Infinity) machine.deadline = -milliseconds
}

/** Comes before a call of the host, which may take any time. */
export function startClock(machine: Machine): void {
  if (machine.deadline <= 0) machine.deadline = machine.engine.now() - machine.deadline
}

/** In milliseconds, or Infinity. A host call that blocks must not do so for longer. */
export function timeLeft(machine: Machine): number {
  if (machine.deadline === Infinity) return Infinity
  startClock(machine)
  return Math.max(machine.deadline - machine.engine.now(), 0)
}

export function checkTime(machine: Machine): void {
  if (timeLeft(machine) === 0) throw timeLimit(machine)
}
