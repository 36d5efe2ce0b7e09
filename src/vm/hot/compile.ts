/**
 * Asks V8 for optimised code. Left alone, it starts each function in its baseline compiler, and a call that is running
 * never leaves that code. Only its flags say otherwise, so they are changed for as long as one module takes to compile.
 */
import { createRequire } from 'node:module'
import type * as V8 from 'node:v8'

/** Flags that a version does not expect can abort the process, so a later V8 than this is left to its defaults. */
const LAST_TESTED_VERSION = 14

const version = () => parseInt(process.versions.v8)

/** The first two come before the third, which implies them, so that each change is seen and undone. */
const OPTIMIZING = ['no-wasm-tier-up', 'no-wasm-dynamic-tiering', 'no-liftoff', 'no-wasm-lazy-compilation']

const opposite = (flag: string) => (flag.startsWith('no-') ? flag.slice('no-'.length) : `no-${flag}`)

let v8: typeof V8 | undefined

export function compile(bytes: Uint8Array<ArrayBuffer>, optimize: boolean, ownsProcess: boolean): WebAssembly.Module {
  try {
    return optimize && version() <= LAST_TESTED_VERSION
      ? compileOptimized(bytes, ownsProcess)
      : new WebAssembly.Module(bytes)
  } catch (error) {
    // A refusal leaves the program to the interpreter, and a fault of the translator must not pass for one.
    throw WebAssembly.validate(bytes) ? error : new Error(`the hot tier wrote an invalid module: ${String(error)}`)
  }
}

function compileOptimized(bytes: Uint8Array<ArrayBuffer>, ownsProcess: boolean): WebAssembly.Module {
  const { cachedDataVersionTag, setFlagsFromString } = (v8 ??= createRequire(process.execPath)('node:v8') as typeof V8)
  const flags = [...OPTIMIZING]
  if (version() <= 13) flags.push('experimental-wasm-branch-hinting')
  // Inlining needs the baseline code's feedback, and would make frames larger than their estimates.
  if (version() >= 13) flags.push('no-wasm-inlining')
  // Translated code watches its own depth. But V8's checks are also how a host interrupts a loop.
  if (ownsProcess) flags.push('no-wasm-stack-checks')

  // The tag is a hash of the flags, which tells whether the host had set one already.
  const changed = flags.filter((flag) => {
    const before = cachedDataVersionTag()
    setFlagsFromString(`--${flag}`)
    return cachedDataVersionTag() !== before
  })
  try {
    return new WebAssembly.Module(bytes)
  } finally {
    for (const flag of changed.reverse()) setFlagsFromString(`--${opposite(flag)}`)
  }
}
