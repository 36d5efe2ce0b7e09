/**
 * Has V8 compile a module. Left alone, V8 starts each function in its baseline compiler, and optimises the busy ones on
 * another thread. But a call that is running never leaves baseline code, so a long loop would stay two or three times
 * slower than it need be. Only V8's flags can change that.
 */
import type { Engine, V8Flags } from '../engine.js'
import type { Machine } from '../machine.js'

/**
 * - `optimized`: every function is optimised before any runs.
 * - `mixed`: only those that the module marks are. The rest are compiled when they are first called.
 * - `baseline`: as V8 sees fit.
 */
export type Effort = 'optimized' | 'mixed' | 'baseline'

/** Flags that a version does not expect can abort the process, so a later V8 than this is left to its defaults. */
const LAST_TESTED_VERSION = 14

/**
 * From this version on V8 inlines, and aborts if it has no baseline code's feedback to go by or if the flags change
 * under it. So inlining is turned off for good, and a host, which may have WebAssembly of its own, keeps the defaults.
 */
const FIRST_INLINING_VERSION = 13
const NO_INLINING = '--no-wasm-inlining-call-indirect --no-wasm-deopt --no-wasm-inlining'

/** Later versions need no flag for hints about branches, and have none for the marks of a `mixed` module. */
const LAST_VERSION_WITH_HINT_FLAGS = 13

/** The first two come before the third, which implies them, so that each change is seen and undone. */
const OPTIMIZING = ['no-wasm-tier-up', 'no-wasm-dynamic-tiering', 'no-liftoff', 'no-wasm-lazy-compilation']

const MIXED = ['experimental-wasm-compilation-hints', 'wasm-lazy-compilation', 'wasm-lazy-validation']

const opposite = (flag: string) => (flag.startsWith('no-') ? flag.slice('no-'.length) : `no-${flag}`)

/** V8 reads its flags whenever it compiles a function, so `mixed` sets them for good, and needs the process to itself. */
export const canMix = ({ ownsProcess, engine }: Machine): boolean =>
  ownsProcess && (engine.v8?.version ?? Infinity) <= LAST_VERSION_WITH_HINT_FLAGS

/** Sets the flags of a `mixed` module. */
export function beginMixing({ v8 }: Engine): void {
  const flags = [...MIXED, ...flagsForBetterCode(v8!.version, true)].map((flag) => `--${flag}`)
  if (v8!.version >= FIRST_INLINING_VERSION) flags.push(NO_INLINING)
  v8!.flags().setFlagsFromString(flags.join(' '))
}

function flagsForBetterCode(version: number, ownsProcess: boolean): string[] {
  const flags = version <= LAST_VERSION_WITH_HINT_FLAGS ? ['experimental-wasm-branch-hinting'] : []
  // Translated code watches its own depth. But V8's checks are also how a host interrupts a loop.
  return ownsProcess ? [...flags, 'no-wasm-stack-checks'] : flags
}

export type Compiler = (bytes: Uint8Array<ArrayBuffer>, effort: Effort) => WebAssembly.Module

export function createCompiler({ ownsProcess, engine }: Machine): Compiler {
  const version = engine.v8?.version ?? Infinity
  const inlines = version >= FIRST_INLINING_VERSION
  const v8 = version <= LAST_TESTED_VERSION && (ownsProcess || !inlines) ? engine.v8?.flags() : undefined
  if (inlines) v8?.setFlagsFromString(NO_INLINING)
  const optimizing = [...OPTIMIZING, ...flagsForBetterCode(version, ownsProcess)]

  return (bytes, effort) => {
    const compile = () => new WebAssembly.Module(bytes)
    try {
      if (effort === 'mixed') beginMixing(engine)
      return effort === 'optimized' && v8 ? withFlags(v8, optimizing, compile) : compile()
    } catch (error) {
      // A refusal leaves the program to the interpreter, and a fault of the translator must not pass for one.
      throw WebAssembly.validate(bytes) ? error : new Error(`the hot tier wrote an invalid module: ${String(error)}`)
    }
  }
}

export function withFlags<Result>(v8: V8Flags, flags: string[], action: () => Result): Result {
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
