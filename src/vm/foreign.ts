/** Calls of `extern` procedures, which the host supplies in JavaScript. */
import { HEADER, type BytecodeProgram, type Foreign, type ForeignType } from '../bytecode/program.js'
import { decodeUtf8, encodeUtf8 } from '../portable/text.js'
import { bytesOf } from './bytes.js'
import { newBuffer } from './heap.js'
import type { ForeignValue } from './host.js'
import { hostFlush } from './io.js'
import { EXCHANGE, UNWINDING } from './layout.js'
import { checkTime, startClock } from './limits.js'
import type { Machine } from './machine.js'
import { damaged } from './stop.js'
import { isPromise } from './waiting.js'

/** The externs without which the program cannot start. */
export function missingForeigns({ foreigns }: BytecodeProgram, isSupplied: (name: string) => boolean): Foreign[] {
  return foreigns.filter(({ name, isOptional }) => !isOptional && !isSupplied(name))
}

/**
 * The arguments and the result are at `EXCHANGE`. What the host's procedure throws passes on as it is. If it
 * gives a promise, there is no result yet, and `machine.wait` is set.
 */
export function callForeign(machine: Machine, index: number): void {
  const foreign = machine.program.foreigns[index]
  const destination = machine.words[EXCHANGE >> 2]
  startClock(machine)
  // The host may print too.
  hostFlush(machine)
  const { foreigns } = machine
  if (foreign.isOptional && !Object.hasOwn(foreigns, foreign.name))
    throw damaged('it calls an extern that it does not ask for')
  const supplied = foreigns[foreign.name]
  const result =
    typeof supplied === 'function'
      ? supplied.apply(
          foreigns,
          foreign.parameters.map(({ type }, place) => readArgument(machine, type, EXCHANGE + 8 * place)),
        )
      : supplied.call(machine, foreign)
  if (!isPromise(result)) return finishForeign(machine, index, result, destination)
  if (!machine.mayWait) {
    complainOfPromise(foreign, result)
    return finishForeign(machine, index, undefined, destination)
  }
  machine.wait = { foreign: index, promise: result, destination, activations: [] }
  machine.words[UNWINDING >> 2] = 1
}

const warnedAbout = new WeakSet<Foreign>()

/** A host may supply an `async` function for an extern with no result, such as a logger, so that is only a warning. */
function complainOfPromise(foreign: Foreign, promise: PromiseLike<unknown>): void {
  const message =
    `the extern procedure '${foreign.name}' gave a promise, which a synchronous call cannot wait for; ` +
    'use callAsync, runAsync or instantiateAsync, or do not return the promise'
  if (foreign.result !== undefined || foreign.resultHostType !== undefined) {
    // Nobody is left to hear of a rejection, and one that is not handled would end the host.
    promise.then(undefined, () => {})
    throw new TypeError(message)
  }
  if (!warnedAbout.has(foreign)) console.warn(`xxvm: warning: ${message}`)
  warnedAbout.add(foreign)
}

/** Puts what the extern gave at `EXCHANGE`. */
export function finishForeign(machine: Machine, index: number, result: unknown, destination: number): void {
  const foreign = machine.program.foreigns[index]
  checkTime(machine)
  const supplied = machine.foreigns[foreign.name]
  if (typeof supplied === 'function') writeResult(machine, foreign, result)
  else supplied.finish(machine, foreign, result, destination)
}

export function readArgument(machine: Machine, type: ForeignType, at: number): ForeignValue {
  const { view } = machine
  switch (type) {
    case 'bool':
      return view.getInt32(at, true) !== 0
    case 'uint':
      return view.getUint32(at, true)
    case 'long':
      return view.getBigInt64(at, true)
    case 'ulong':
      return view.getBigUint64(at, true)
    case 'float':
      return view.getFloat32(at, true)
    case 'double':
      return view.getFloat64(at, true)
    case 'string':
      return decodeUtf8(bytesOf(machine, view.getInt32(at, true)))
    default:
      return view.getInt32(at, true)
  }
}

const INTEGERS = {
  byte: -8,
  short: -16,
  int: -32,
  long: -64,
  ubyte: 8,
  ushort: 16,
  uint: 32,
  ulong: 64,
  address: 32,
} as const

export function writeResult(machine: Machine, { name, result: type }: Foreign, result: unknown): void {
  if (!type) return
  const { view } = machine
  const misfit = () => {
    const given = typeof result === 'number' || typeof result === 'bigint' ? String(result) : typeof result
    return new TypeError(`the extern procedure '${name}' must return ${type}, but gave ${given}`)
  }
  if (type === 'bool') {
    if (typeof result !== 'boolean') throw misfit()
    view.setInt32(EXCHANGE, Number(result), true)
  } else if (type === 'string') {
    if (typeof result !== 'string') throw misfit()
    const bytes = encodeUtf8(result)
    const buffer = newBuffer(machine, machine.program.bytesType, bytes.length)
    machine.bytes.set(bytes, buffer)
    machine.words[(buffer + HEADER.length) >> 2] = bytes.length
    machine.words[EXCHANGE >> 2] = buffer
  } else if (type === 'float' || type === 'double') {
    if (typeof result !== 'number') throw misfit()
    view[type === 'float' ? 'setFloat32' : 'setFloat64'](EXCHANGE, result, true)
  } else {
    if (typeof result !== 'bigint' && !Number.isInteger(result)) throw misfit()
    const value = BigInt(result as number | bigint)
    // A negative width stands for a signed type.
    const width = INTEGERS[type]
    if (value !== (width < 0 ? BigInt.asIntN(-width, value) : BigInt.asUintN(width, value))) throw misfit()
    view.setBigInt64(EXCHANGE, value, true)
  }
}
