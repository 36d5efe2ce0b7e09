/**
 * Rations the native stack, whose overflow could not be resumed from. Only V8 knows how large its frames are, so
 * translated code counts estimates against a modest room, and the stack itself is tried before more is granted.
 */
import type { Instruction } from '../../bytecode/instructions.js'
import type { Procedure } from '../../bytecode/program.js'
import { LEAST_NATIVE_FRAME } from './convention.js'

/** Every grant leaves the frames space to be four times their estimates. V8 allows 984 KiB, of which a host has some. */
export const firstGrant = (ownsProcess: boolean): number => (ownsProcess ? 200 << 10 : 64 << 10)
export const GRANT = 48 << 10
const NEEDED_FOR_GRANT = 256 << 10

/** What is left when no more is granted serves a few smaller ones. */
export const RESERVES = 2
export const RESERVE = 8 << 10

/** What a call into the interpreter and back counts for. */
export const CROSSING = 1024

/** V8 may keep any value that it has computed, so the estimate grows with the code. */
export function estimateFrame({ registers }: Procedure, instructions: Instruction[]): number {
  const mostArguments = instructions.reduce(
    (most, { opcode, list }) => Math.max(most, opcode.result ? list.length : 0),
    0,
  )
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
