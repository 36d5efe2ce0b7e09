/** The hot tier translates bytecode to WebAssembly that works on the VM's memory. */
import type { HotTier, Machine, Tiers } from '../machine.js'
import { Policy, type PolicyOptions } from './policy.js'
import { createSurvey } from './code-facts.js'
import { hasWasmMemory, Translator } from './translator.js'

const MAX_BATCH_PROCEDURES = 10_000

export function createHotTier(
  machine: Machine,
  tiers: Tiers,
  mode: 'auto' | 'always',
  options: PolicyOptions,
): HotTier {
  const survey = createSurvey(machine)
  if (mode === 'auto' || !hasWasmMemory(machine)) return new Policy(machine, tiers, survey, options)

  const translator = new Translator(machine, tiers, survey, {
    hasRun: () => true,
    isWorthEntering: () => true,
    onColdCall() {},
  })
  const all = [...machine.program.procedures.keys()].filter((procedure) => survey.weightOf(procedure) < Infinity)
  while (all.length > 0) translator.translate({ procedures: all.splice(0, MAX_BATCH_PROCEDURES) })
  // What is too large to translate whole may still have loops that are not.
  return new Policy(machine, tiers, survey, {}, translator)
}
