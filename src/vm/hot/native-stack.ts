/**
 * Rations the native stack, whose overflow could not be resumed from. Only V8 knows how large its frames are, so
 * translated code counts estimates against a modest room, and the stack itself is tried before more is granted.
 */
import type { Procedure } from '../../bytecode/program.js'
import { LEAST_NATIVE_FRAME } from './convention.js'
import type { Outline } from './outline.js'

/** Each grant is a quarter of what is known to be free, in case the estimates are low. V8 allows 984 KiB in all. */
export const firstGrant = (ownsProcess: boolean): number => (ownsProcess ? 200 << 10 : 64 << 10)
export const GRANT = 48 << 10
const NEEDED_FOR_GRANT = 256 << 10

/** When no more can be granted, what is left still serves this many small grants, for the calls that a deep recursion makes. */
export const RESERVES = 2
export const RESERVE = 8 << 10

/** What a call into the interpreter and back counts for. */
export const CROSSING = 1024

/** V8 may keep any value that it has computed, so the estimate grows with the code. */
export function estimateFrame({ registers }: Procedure, { instructions, mostArguments }: Outline): number {
  return LEAST_NATIVE_FRAME + 8 * (registers.length + mostArguments) + instructions.length
}

let padding: number[] | undefined

/** Arguments are pushed on the stack, so a call with enough of them tries it. */
export function canGrant(): boolean {
  try {
    Reflect.apply(Number.isNaN, undefined, (padding ??= new Array<number>(NEEDED_FOR_GRANT / 8).fill(0)))
    return true
  } catch {
    return false
  }
}
