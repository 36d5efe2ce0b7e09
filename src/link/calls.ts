/** Calls of C functions from the VM. Arrays and references are passed in place, with no copy. */
import type { LibraryHandle } from 'koffi'
import { hasDestination } from '../bytecode/host-types.js'
import type { BytecodeProgram, Foreign, ForeignParameter } from '../bytecode/program.js'
import { readArgument, writeResult } from '../vm/foreign.js'
import { free } from '../vm/heap.js'
import type { ForeignAdapter } from '../vm/host.js'
import { EXCHANGE } from '../vm/layout.js'
import type { Machine } from '../vm/machine.js'
import { asStop, createTrampoline, type Bridge, type Trampoline } from './callbacks.js'
import type { Pointer } from './memory.js'
import { C_TYPES, cTypeOf, POINTER, type CType } from './types.js'

/** How one argument gets to C. `read` takes it from the address `at`, and notes in `undo` what to do after the call. */
interface Passage {
  type: CType
  read(machine: Machine, at: number, undo: (() => void)[]): unknown
}

function passageOf(bridge: Bridge, { hostTypes }: BytecodeProgram, parameter: ForeignParameter): Passage {
  const { koffi, memory } = bridge
  const { type, hostType, callback, passing } = parameter
  const pointerAt = (machine: Machine, at: number) => memory.pointerTo(machine, machine.words[at >> 2])
  if (callback) {
    let made: Trampoline | undefined
    const read: Passage['read'] = (machine, at, undo) => {
      if (machine.words[at >> 2] === 0) return null
      const trampoline = (made ??= createTrampoline(bridge, machine, callback))
      const outer = trampoline.closure
      trampoline.closure = machine.words[at >> 2]
      undo.push(() => (trampoline.closure = outer))
      return trampoline.pointer
    }
    return { type: POINTER, read }
  }
  if (type === 'string') {
    const read: Passage['read'] = (machine, at, undo) => {
      const copy = memory.stringForC(machine, machine.words[at >> 2])
      undo.push(() => free(machine, copy))
      return memory.pointerTo(machine, copy)
    }
    return { type: POINTER, read }
  }
  if (type !== 'address') return { type: C_TYPES[type], read: (machine, at) => readArgument(machine, type, at) }
  if (passing !== 'copy') return { type: POINTER, read: pointerAt }
  const copied = cTypeOf(koffi, hostTypes, hostType!)
  return { type: copied, read: (machine, at) => koffi.decode(pointerAt(machine, at), copied) }
}

/** Gives nothing if no library has the function. */
export function adapterFor(
  bridge: Bridge,
  libraries: LibraryHandle[],
  program: BytecodeProgram,
  foreign: Foreign,
): ForeignAdapter | undefined {
  const { koffi, memory } = bridge
  const library = libraries.find((each) => defines(each, foreign.name))
  if (!library) return undefined
  const first = hasDestination(foreign) ? 1 : 0
  const passages = foreign.parameters.slice(first).map((parameter) => passageOf(bridge, program, parameter))
  const simpleResult = foreign.result ? C_TYPES[foreign.result] : 'void'
  const resultType = first > 0 ? cTypeOf(koffi, program.hostTypes, foreign.resultHostType!) : simpleResult
  const invoke = library.func(
    foreign.name,
    resultType,
    passages.map(({ type }) => type),
  )
  return {
    call(machine) {
      const undo: (() => void)[] = []
      let result: unknown
      try {
        result = invoke(...passages.map(({ read }, place) => read(machine, EXCHANGE + 8 * (first + place), undo)))
        memory.flushOutputOfC()
      } catch (thrown) {
        bridge.ending ??= { thrown: asStop(thrown) }
      }
      if (bridge.ending) throw bridge.ending.thrown
      // The result may point into the copy of an argument.
      if (foreign.result === 'string') result = memory.stringFromC(machine, result as Pointer)
      for (const step of undo) step()
      return result
    },
    finish(machine, _foreign, result, destination) {
      if (first > 0) koffi.encode(memory.pointerTo(machine, destination), resultType, result)
      else if (foreign.result === 'string') machine.words[EXCHANGE >> 2] = result as number
      else writeResult(machine, foreign, result)
    },
  }
}

function defines(library: LibraryHandle, name: string): boolean {
  try {
    library.symbol(name)
    return true
  } catch {
    return false
  }
}
