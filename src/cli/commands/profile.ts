import type { Site } from '../../bytecode/program.js'
import { lineStartsOf, type SourceFile } from '../../source/source.js'
import { writeAtomically } from '../../files/write.js'
import { renderCpuProfile } from '../../profile/cpu-profile.js'
import { renderFlameGraph } from '../../profile/flame-graph.js'
import { profileProgram } from '../../profile/record.js'
import { renderTables } from '../../profile/tables.js'
import { readInput } from '../input.js'
import { foreignsFor } from '../linking.js'
import { loadProgram } from '../loading.js'
import { checkOutput } from '../output.js'
import type { RunLine } from '../run-options.js'
import { instanceOptionsOf, refuseForeigns, reportOutcome } from '../running.js'
import { writeError, writeOutput } from '../terminal.js'

export interface ProfileFlags {
  top?: number
  cpuprofile?: string
  flame?: string
}

/** What a shell reports for a command that Ctrl-C has ended. */
const INTERRUPTED = 130

function lineAt(files: readonly SourceFile[], { path, line }: Site): string | undefined {
  const file = files.find((each) => each.path === path)
  return file?.text.slice(lineStartsOf(file)[line - 1], lineStartsOf(file)[line])
}

export async function profileFile(line: RunLine, { top, cpuprofile, flame }: ProfileFlags): Promise<number> {
  const input = readInput(line.file)
  // Inlining would hide the very calls that are to be counted.
  const { program, files } = loadProgram(input, { inline: false })
  const foreigns = await foreignsFor(program, line.options.link)
  refuseForeigns(program, foreigns)
  for (const path of [cpuprofile, flame]) if (path !== undefined) checkOutput(path, [input, ...files])

  const recording = profileProgram(program, { ...instanceOptionsOf(line), foreigns })
  const { outcome, profile } = recording
  const status = outcome ? reportOutcome(outcome, input.path) : INTERRUPTED
  if (cpuprofile) writeAtomically(cpuprofile, renderCpuProfile(profile))
  if (flame) writeAtomically(flame, renderFlameGraph(profile, input.path))
  writeOutput(`\n${renderTables(recording, { top, sourceLine: (site) => lineAt(files, site) })}`)
  const misplaced = line.words.find((word) => /^--(top|cpuprofile|flame)(=|$)/.test(word))
  if (misplaced) writeError(`note: '${misplaced}' went to the program; xxvm's own options go before the file\n`)
  return status
}
