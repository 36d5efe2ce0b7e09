/**
 * Asks V8 for optimised code. Left alone, it starts each function in its baseline compiler, and a call that is running
 * never leaves that code. Only its flags say otherwise, so they are changed for as long as one module takes to compile.
 */
import type { V8Flags } from '../engine.js'
import type { Machine } from '../machine.js'

/** Flags that a version does not expect can abort the process, so a later V8 than this is left to its defaults. */
const LAST_TESTED_VERSION = 14

/**
 * From this version on V8 inlines, and aborts if it has no baseline code's feedback to go by or if the flags change
 * under it. So inlining is turned off for good, and a host, which may have WebAssembly of its own, keeps the defaults.
 */
const FIRST_INLINING_VERSION = 13
const NO_INLINING = '--no-wasm-inlining-call-indirect --no-wasm-deopt --no-wasm-inlining'

const LAST_VERSION_WITHOUT_HINTS = 13

/** The first two come before the third, which implies them, so that each change is seen and undone. */
const OPTIMIZING = ['no-wasm-tier-up', 'no-wasm-dynamic-tiering', 'no-liftoff', 'no-wasm-lazy-compilation']

const opposite = (flag: string) => (flag.startsWith('no-') ? flag.slice('no-'.length) : `no-${flag}`)

export type Compiler = (bytes: Uint8Array<ArrayBuffer>, optimize: boolean) => WebAssembly.Module

export function createCompiler({ ownsProcess, engine }: Machine): Compiler {
  const version = engine.v8?.version ?? Infinity
  const inlines = version >= FIRST_INLINING_VERSION
  const v8 = version <= LAST_TESTED_VERSION && (ownsProcess || !inlines) ? engine.v8?.flags() : undefined
  if (inlines) v8?.setFlagsFromString(NO_INLINING)

  const flags = [...OPTIMIZING]
  if (version <= LAST_VERSION_WITHOUT_HINTS) flags.push('experimental-wasm-branch-hinting')
  // Translated code watches its own depth. But V8's checks are also how a host interrupts a loop.
  if (ownsProcess) flags.push('no-wasm-stack-checks')

  return (bytes, optimize) => {
    const compile = () => new WebAssembly.Module(bytes)
    try {
      return optimize && v8 ? withFlags(v8, flags, compile) : compile()
    } catch (error) {
      // A refusal leaves the program to the interpreter, and a fault of the translator must not pass for one.
      throw WebAssembly.validate(bytes) ? error : new Error(`the hot tier wrote an invalid module: ${String(error)}`)
    }
  }
}

function withFlags<Result>(v8: V8Flags, flags: string[], action: () => Result): Result {
  // The tag is a hash of the flags, which tells whether the host had set one already.
  const changed = flags.filter((flag) => {
    const before = v8.cachedDataVersionTag()
    v8.setFlagsFromString(`--${flag}`)
    return v8.cachedDataVersionTag() !== before
  })
  try {
    return action()
  } finally {
    for (const flag of changed.reverse()) v8.setFlagsFromString(`--${opposite(flag)}`)
  }
}
