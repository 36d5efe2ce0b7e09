import { profileProgram, renderCpuProfile, renderFlameGraph, renderTable } from '../../vm/profile/index.js'
import { readInput } from '../input.js'
import { loadProgram } from '../loading.js'
import { checkOutput, writeAtomically } from '../output.js'
import type { RunLine } from '../run-options.js'
import { instanceOptionsOf, refuseForeigns, reportOutcome } from '../running.js'
import { writeOutput } from '../terminal.js'

export interface ProfileFlags {
  top?: number
  cpuprofile?: string
  flame?: string
}

export function profileFile(line: RunLine, { top, cpuprofile, flame }: ProfileFlags): number {
  const input = readInput(line.file)
  // Inlining would hide the very calls that are to be counted.
  const program = loadProgram(input, { inline: false })
  refuseForeigns(program)
  const sources = [input, ...[...new Set(program.sites.map(({ path }) => path))].map((path) => ({ path }))]
  for (const path of [cpuprofile, flame]) if (path !== undefined) checkOutput(path, sources)

  const { outcome, profile } = profileProgram(program, instanceOptionsOf(line))
  const status = reportOutcome(outcome, input.path)
  writeOutput(`\n${renderTable(profile, { top })}`)
  if (cpuprofile) writeAtomically(cpuprofile, renderCpuProfile(profile))
  if (flame) writeAtomically(flame, renderFlameGraph(profile))
  return status
}
