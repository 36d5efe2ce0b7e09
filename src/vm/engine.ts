/** What the VM asks of the JavaScript engine beyond the language itself. */

export interface Engine {
  /** Milliseconds on a steady clock. */
  now(): number
  /** Present where V8's flags can be set, which is in Node. */
  v8?: { version: number; flags(): V8Flags }
}

export interface V8Flags {
  setFlagsFromString(flags: string): void
  /** A hash of the flags. */
  cachedDataVersionTag(): number
}

export const ANY_ENGINE: Engine = { now: () => performance.now() }
