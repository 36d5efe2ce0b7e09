/** The bundle that runs `xxvm run file.xx`: the VM alone. It asks for the compiler only if the cache cannot serve. */
import type { Host } from '../../vm/host.js'
import { NODE_ENGINE } from '../../vm/node-engine.js'
import { STATUS, statusOf } from '../failure.js'
import type { Compile, Prepared } from '../prepared.js'
import type { ProgramCache } from '../program-cache.js'
import type { RunLine } from '../run-options.js'
import { finishRun, instanceFor } from '../running.js'
import { usesColour, writeError } from '../terminal.js'
import { allowsTrial, Trial } from '../trial.js'

/** The hot tier may spend this part of the time that the process has taken before the program starts. */
const HEAD_START = 0.1

/** A run of this many milliseconds is long, even if no trial has said so. */
const LONG_RUN = 40

export function run(line: RunLine, cache: ProgramCache | undefined, compile: Compile): number {
  return statusOf(() => {
    const { prepared: kept, ranLong } = cache?.recall() ?? {}
    const mayTry = allowsTrial(line)
    const stage = line.options.optimize === false ? 'plain' : mayTry && !ranLong ? 'trial' : 'optimized'
    const first = kept ?? compile(stage)
    if (typeof first === 'number') return first
    const { program, sources, warnings, trialSteps } = first
    if (warnings) writeError(usesColour() ? warnings.coloured : warnings.plain)
    // A trial's bytecode is worth keeping only if the trial reaches the end.
    if (!kept && trialSteps === undefined) cache?.remember(first)
    if (warnings?.plain && line.options.denyWarnings) return STATUS.badInput
    if (trialSteps === undefined) return runToEnd(first, line, cache, ranLong === true)

    // What an extern procedure does cannot be replayed.
    const trial = mayTry && program.foreigns.length === 0 ? new Trial(line) : undefined
    const ended = trial?.run(first)
    const next = cache && ended?.next()
    if (next && next !== kept) cache.remember(next)
    const second = ended?.status ?? compile('optimized', sources)
    if (typeof second === 'number') return second
    const optimized = { ...second, ranLong: trial !== undefined }
    cache?.remember(optimized)
    return runToEnd(optimized, line, cache, optimized.ranLong, trial?.successor())
  })
}

/** `isLong` may be a guess from before the source was edited. The next run starts from the code that this one ends with. */
function runToEnd(prepared: Prepared, line: RunLine, cache: ProgramCache | undefined, isLong: boolean, host?: Host) {
  const start = NODE_ENGINE.now()
  const options = { ...(host && { host }), isLong, savedCode: prepared.savedCode, credit: HEAD_START * start }
  const instance = instanceFor(prepared.program, line, options)
  const status = finishRun(instance, instance.run(), line)
  if (!cache || !(prepared.ranLong || NODE_ENGINE.now() - start > LONG_RUN)) return status
  const savedCode = instance.saveCode()
  if (savedCode || !prepared.ranLong) cache.remember({ ...prepared, ranLong: true, savedCode })
  return status
}
