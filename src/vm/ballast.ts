/**
 * Tells the garbage collector how much of the shared memories is really in use. It does not count them, so it would let
 * dropped instances pile up. Each time that all instances together have touched another lump's worth, the one that did
 * so takes an ordinary buffer of that size. Nothing writes to it, so it takes no pages, but it is counted.
 */
import type { Machine } from './machine.js'
import { isShared } from './memory.js'

/** From this size on, the C library always asks the system for fresh pages, and so has no need to clear them. */
const LUMP = 32 << 20

let uncounted = 0

export function countTouched(machine: Machine, bytes: number): void {
  if (!machine.startsSmall || !isShared(machine) || (uncounted += bytes) < LUMP) return
  try {
    machine.ballast.push(new ArrayBuffer(uncounted))
  } catch {
    // With no addresses to spare, the collector is at work already.
  }
  uncounted = 0
}
