/** The bundle that runs `xxvm run file.xx`: the VM alone. It asks for the compiler only if the cache cannot serve. */
import type { Host } from '../../vm/host.js'
import type { HotSpots } from '../../vm/hot/policy.js'
import { NODE_ENGINE } from '../../vm/node-engine.js'
import { STATUS, statusOf } from '../failure.js'
import type { Compile, Prepared } from '../prepared.js'
import type { ProgramCache } from '../program-cache.js'
import type { RunLine } from '../run-options.js'
import { runProgram } from '../running.js'
import { usesColour, writeError } from '../terminal.js'
import { allowsTrial, Trial } from '../trial.js'
import { withCompilerSettings } from '../v8-settings.js'

/** The hot tier may spend this part of the time that the process has taken before the program starts. */
const HEAD_START = 0.1

export function run(line: RunLine, cache: ProgramCache | undefined, compile: Compile): number {
  return statusOf(() => {
    const { prepared: kept, ranLong } = cache?.recall() ?? {}
    const mayTry = allowsTrial(line)
    const stage = line.options.optimize === false ? 'plain' : mayTry && !ranLong ? 'trial' : 'optimized'
    const first = kept ?? compile(stage)
    if (typeof first === 'number') return first
    const { program, sources, warnings, trialSteps } = first
    if (warnings) writeError(usesColour() ? warnings.coloured : warnings.plain)
    if (!kept) cache?.remember(first)
    if (warnings?.plain && line.options.denyWarnings) return STATUS.badInput
    if (trialSteps === undefined) return runToEnd(first, line, cache)

    // What an extern procedure does cannot be replayed.
    const trial = mayTry && program.foreigns.length === 0 ? new Trial(line) : undefined
    const status = trial && withCompilerSettings(program.code.length, () => trial.run(program, trialSteps))
    const second = status ?? compile('optimized', sources)
    if (typeof second === 'number') return second
    cache?.remember(second)
    return runToEnd(second, line, cache, trial?.successor())
  })
}

/** A program that was hot with these arguments has the same code translated early, and in one module. */
function runToEnd(prepared: Prepared, line: RunLine, cache: ProgramCache | undefined, host?: Host): number {
  const { program, hot } = prepared
  const { words } = line
  const isAlike = hot !== undefined && JSON.stringify(hot.words) === JSON.stringify(words)
  const hotSpots: HotSpots = isAlike ? hot.spots : { procedures: [], loops: [] }
  const countOf = ({ procedures, loops }: HotSpots) => procedures.length + loops.length
  const before = countOf(hotSpots)
  const status = runProgram(program, line, { ...(host && { host }), hotSpots, credit: HEAD_START * NODE_ENGINE.now() })
  if (countOf(hotSpots) > before) cache?.remember({ ...prepared, hot: { words, spots: hotSpots } })
  return status
}
