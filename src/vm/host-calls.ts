/** The `host…` opcodes, for both tiers. */
import * as io from './io.js'
import { checkTime, startClock } from './limits.js'
import type { Machine } from './machine.js'
import { hostService } from './services.js'

/** It ignores the operands that its opcode does not have. */
export type HostCall = (machine: Machine, a: number, b: number, c: number, d: number) => number | void

export const HOST_CALLS: Record<string, HostCall> = {
  hostWrite: io.hostWrite,
  hostRead: io.hostRead,
  hostFlush: io.hostFlush,
  hostOpen: io.hostOpen,
  hostClose: io.hostClose,
  hostFileKind: io.hostFileKind,
  hostRemove: io.hostRemove,
  hostMakeDirectory: io.hostMakeDirectory,
  hostText: io.hostText,
  hostService,
  hostClock: io.hostClock,
  hostExit: io.hostExit,
}

/** The host may take any time, so each call is held against the time limit. */
export function callHost(machine: Machine, call: HostCall, a: number, b: number, c: number, d: number): number {
  startClock(machine)
  const result = call(machine, a, b, c, d)
  checkTime(machine)
  return result ?? 0
}
