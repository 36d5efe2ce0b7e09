/**
 * Calls from C into a `proc`. Nothing may unwind through C, so whatever ends the program during one is held back: that
 * call and all later ones give C a zero, and the program ends when C has returned.
 */
import type { Callback, CallbackValue } from '../bytecode/program.js'
import { free, newBuffer } from '../vm/heap.js'
import { hostFlush } from '../vm/io.js'
import type { Machine } from '../vm/machine.js'
import { nullPointer, stackOverflow, staleCallback } from '../vm/stop.js'
import type { Koffi } from './koffi.js'
import type { Pointer, SharedMemory } from './memory.js'
import { cTypeOf, POINTER } from './types.js'

/** What the C functions of one program share. */
export interface Bridge {
  koffi: Koffi
  memory: SharedMemory
  /** What was thrown in a callback, until C has returned. */
  ending?: { thrown: unknown }
}

/** The C function for one parameter of one extern. */
export interface Trampoline {
  pointer: bigint
  /** The `proc` that it calls, or 0 while no call of the extern is running. */
  closure: number
}

/** A recursion through C uses JavaScript's own stack, which may run out anywhere on the way. */
export const asStop = (thrown: unknown): unknown =>
  thrown instanceof RangeError && /call stack/.test(thrown.message) ? stackOverflow() : thrown

function passageOf({ koffi }: Bridge, { program }: Machine, value: CallbackValue) {
  const type = cTypeOf(koffi, program.hostTypes, value.hostType)
  const isString = program.hostTypes[value.hostType].kind === 'string'
  return { ...value, type, isString, size: koffi.sizeof(type), passed: value.isPointer ? POINTER : type }
}

export function createTrampoline(bridge: Bridge, machine: Machine, callback: Callback): Trampoline {
  const { koffi, memory } = bridge
  const parameters = callback.parameters.map((value) => passageOf(bridge, machine, value))
  const result = callback.result && passageOf(bridge, machine, callback.result)
  const zero = result && koffi.decode(new Uint8Array(result.size), result.type)

  function call(values: unknown[]): unknown {
    if (trampoline.closure === 0) throw staleCallback()
    memory.flushOutputOfC()
    const frame = newBuffer(machine, machine.program.bytesType, callback.frameSize)
    const start = memory.pointerTo(machine, frame)
    machine.bytes.fill(0, frame, frame + callback.frameSize)
    machine.words[frame >> 2] = trampoline.closure
    parameters.forEach(({ type, offset, size, isString, isPointer }, place) => {
      const value = values[place] as Pointer
      if (isString) machine.words[(frame + offset) >> 2] = memory.stringFromC(machine, value)
      else if (!isPointer) koffi.encode(start, offset, type, value)
      else if (value) memory.copy(start + BigInt(offset), value, size)
      else throw nullPointer()
    })
    machine.callInside(callback.enter, frame)
    parameters.forEach(({ offset, size, isWritable }, place) => {
      if (isWritable) memory.copy(values[place] as Pointer, start + BigInt(offset), size)
    })
    const given = result && koffi.decode(start, result.offset, result.type)
    free(machine, frame)
    hostFlush(machine)
    return given
  }

  function callSafely(...values: unknown[]): unknown {
    try {
      if (!bridge.ending) return call(values)
    } catch (thrown) {
      bridge.ending = { thrown: asStop(thrown) }
      flushQuietly(machine)
    }
    return zero
  }

  const signature = koffi.proto(
    result?.type ?? 'void',
    parameters.map(({ passed }) => passed),
  )
  const trampoline: Trampoline = { pointer: koffi.register(callSafely, koffi.pointer(signature)), closure: 0 }
  return trampoline
}

/** What the callback printed comes before what C still prints. */
function flushQuietly(machine: Machine): void {
  try {
    hostFlush(machine)
  } catch {
    // The program is ending already, for an earlier reason.
  }
}
