/** The hot tier translates bytecode to WebAssembly that works on the VM's memory. */
import type { HotTier, Machine, Tiers } from '../machine.js'
import { CodeFacts } from './code-facts.js'
import { Policy } from './policy.js'
import { hasWasmMemory, Translator } from './translator.js'
import { isWorthTranslatingWhole, WholeProgram } from './whole-program.js'

export interface HotTierOptions {
  /** The milliseconds that may go to compiling before the program has earned any. */
  credit?: number
  /** What `saveCode` gave after an earlier run of the same program, with the same build of xxvm and of its host. */
  savedCode?: Uint8Array
}

/** `long` is `auto` for a program that is known to run long. */
export type Mode = 'auto' | 'long' | 'always'

export function createHotTier(machine: Machine, tiers: Tiers, mode: Mode, options: HotTierOptions): HotTier {
  const facts = new CodeFacts(machine)
  const isWhole = mode === 'always' || (mode === 'long' && isWorthTranslatingWhole(machine))
  if (!isWhole || !hasWasmMemory(machine)) return new Policy(machine, tiers, facts, options.credit ?? 0)

  const translator = new Translator(machine, tiers, facts, {
    isRare: (procedure) => facts.alwaysFails(procedure),
    isWorthEntering: () => true,
    onColdCall() {},
  })
  const whole = new WholeProgram(machine, facts, translator)
  translator.unlessRefused(() => whole.load(options.savedCode))
  let policy: Policy | undefined
  return {
    // The interpreter still gets very deep calls, and procedures that are too large to translate. Their loops may not be.
    sample(procedure, position, inLoop) {
      if (!inLoop && translator.calls[procedure]) return undefined
      return (policy ??= new Policy(machine, tiers, facts, 0, translator)).sample(procedure, position, inLoop)
    },
    saveCode: () => whole.save(),
  }
}
