/**
 * Gets a module's optimised machine code out of V8, and puts it back in a later process. Browsers cache modules this
 * way, but Node offers it only through V8's own test functions, which abort the process if they are misused. So they
 * are called only in the versions that `compile.ts` has been tested with.
 */
import { attempt } from '../../portable/attempt.js'
import type { V8Flags } from '../engine.js'
import { withFlags } from './compile.js'

/** Gives nothing if the process may not make code from text. */
function nativeFunction<Call>(v8: V8Flags, body: string): Call | undefined {
  return attempt(() => withFlags(v8, ['allow-natives-syntax'], () => new Function('a', 'b', body) as Call))
}

/** V8 aborts if the module has no optimised code, as under a debugger, so `optimized` is a function that should have some. */
export function machineCodeOf(v8: V8Flags, module: WebAssembly.Module, optimized: unknown): Uint8Array | undefined {
  type Serialize = (module: WebAssembly.Module, optimized: unknown) => ArrayBuffer | undefined
  const serialize = nativeFunction<Serialize>(v8, 'if (%IsTurboFanFunction(b)) return %SerializeWasmModule(a)')
  const buffer = serialize?.(module, optimized)
  return buffer && new Uint8Array(buffer)
}

/** Gives nothing if the code was made by another version, under other flags or for another processor. */
export function moduleFrom(v8: V8Flags, machineCode: Uint8Array, bytes: Uint8Array): WebAssembly.Module | undefined {
  type Deserialize = (machineCode: ArrayBuffer, bytes: Uint8Array) => WebAssembly.Module | undefined
  const deserialize = nativeFunction<Deserialize>(v8, 'return %DeserializeWasmModule(a, b)')
  return deserialize?.(new Uint8Array(machineCode).buffer, bytes)
}
