/** The WebAssembly that carries a call from one tier to the other, with its arguments and result at `EXCHANGE`. */
import type { BytecodeProgram, Signature } from '../../bytecode/program.js'
import { CALLED_SLOT, contextOf, NO_CALLER, procedureName, SERVICES, withContext } from './convention.js'
import { fromExchange, storeInExchange } from './translation.js'
import { text, Writer, type Value } from './wasm/writer.js'

export type CallService = 'callSlot' | 'callAgain' | 'interpret'

/** Hands the function's own call to JavaScript, and returns what that gives. */
export function writeHandOver(out: Writer, service: CallService, which: Value): void {
  const { parameters, result } = out.signature
  parameters
    .slice(1)
    .forEach((type, place) => storeInExchange(out, place, type, { kind: 'register', index: place + 1 }))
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

/** Takes a place in `procedures`, an unused word, the top of the stack and the room, and calls that procedure for the interpreter. */
export function writeGate(program: BytecodeProgram, procedures: number[]): Writer {
  const out = new Writer({ parameters: ['i32', 'i32', 'i32', 'i32'] })
  for (const [index, name] of ['$place', '$unused', '$top', '$room'].entries()) out.name(name, index)
  out.local('$context', 'i64')
  out.write(`(store 0 $top ${NO_CALLER}) (set $context ${contextOf('$top', '$room')})`)
  for (const index of procedures.toReversed()) out.open('block', index)
  out.write('$place')
  out.branchByTable(procedures)
  for (const index of procedures) {
    const { parameters, result } = program.procedures[index]
    out.close()
    out.write('$context')
    parameters.forEach((type, place) => out.value(fromExchange(place, type)))
    out.call(procedureName(index))
    if (result) {
      out.set(out.local(`$${result}`, result))
      storeInExchange(out, 0, result, text(`$${result}`))
    }
    out.write('(return)')
  }
  return out
}
