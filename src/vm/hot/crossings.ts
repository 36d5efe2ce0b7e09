/** The WebAssembly that carries a call from one tier to the other, with its arguments and result at `EXCHANGE`. */
import type { Signature } from '../../bytecode/program.js'
import { CALLED_SLOT, contextOf, NO_CALLER, SERVICES, withContext } from './convention.js'
import { fromExchange, storeInExchange } from './translation.js'
import { localAt, text, Writer, type Value } from './wasm/writer.js'

export type CallService = 'callSlot' | 'callAgain' | 'interpret'

/** Hands the function's own call to JavaScript, and returns what that gives. */
export function writeHandOver(out: Writer, service: CallService, which: Value): void {
  const { parameters, result } = out.signature
  parameters.slice(1).forEach((type, place) => storeInExchange(out, place, type, localAt(place + 1)))
  out.write('(drop (call service a (load 0 (wrap_i64 $context)) $context b 0))', [SERVICES[service], which])
  if (result) out.value(fromExchange(0, result))
  out.write('(return)')
}

/** Stands in the table for the procedures of this signature that are not translated. */
export function writeStub(signature: Signature): Writer {
  const out = new Writer(withContext(signature))
  out.name('$context', 0)
  writeHandOver(out, 'callSlot', text(`(load ${CALLED_SLOT} 0)`))
  return out
}

/**
 * Lets JavaScript call the procedures of this signature. It takes the procedure's slot in the table, an unused word,
 * the top of the stack and the room.
 */
export function writeGate(signature: Signature): Writer {
  const out = new Writer({ parameters: ['i32', 'i32', 'i32', 'i32'] })
  out.name('$slot', 0)
  out.name('$top', 2)
  out.name('$room', 3)
  out.write(`(store 0 $top ${NO_CALLER}) ${contextOf('$top', '$room')}`)
  signature.parameters.forEach((type, place) => out.value(fromExchange(place, type)))
  out.write('$slot')
  out.callIndirect(withContext(signature))
  if (signature.result) {
    out.set(out.local('$result', signature.result))
    storeInExchange(out, 0, signature.result, text('$result'))
  }
  return out
}
