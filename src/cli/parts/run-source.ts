/** The bundle that compiles for `xxvm run file.xx`. */
import { join } from 'node:path'
import { compileForRunning, type Runnable } from '../../compiler/prebuilt/index.js'
import { PrebuiltLibrary } from '../../compiler/prebuilt/library.js'
import { readFromDisk, realPathOnDisk } from '../../files/disk.js'
import { attempt } from '../../portable/attempt.js'
import type { PartLoader } from '../code-cache.js'
import { outputOf, renderDiagnostics } from '../compiling.js'
import { statusOf } from '../failure.js'
import type { Input } from '../input.js'
import type { Prepared, Sources, Stage } from '../prepared.js'
import { rangeReader } from '../ranges.js'
import { withCompilerSettings } from '../v8-settings.js'
import * as lent from './lent.js'
import type * as RunOptimizer from './run-optimizer.js'
import { SAMPLE } from './sample.baked.js'

/** The name of the file that the build made with this very compiler. */
declare const PREBUILT_LIBRARY: string

/** These steps take a little less time than optimising and translating the program would. */
const TRIAL_STEPS = { least: 30_000, perWord: 10, most: 200_000 }

/** A trial's program as it was lowered, in case it has to be optimised. */
let tried: Lowered | undefined

type Lowered = Pick<Prepared, 'sources' | 'warnings'> & { runnable: Runnable }

/** Reads the disk, and notes in `sources` what it finds. */
const reading = (sources: Sources) => ({
  readFile(path: string): Uint8Array | undefined {
    const contents = readFromDisk(path)
    if (contents) sources.imports.push({ path, contents })
    return contents
  },
  realPath(path: string): string | undefined {
    const real = realPathOnDisk(path)
    sources.links.push({ path, real })
    return real
  },
})

/** The files may have changed since, even by the program's own doing. */
const rereading = ({ imports, links }: Sources) => ({
  readFile: (path: string) => imports.find((each) => each.path === path)?.contents,
  realPath: (path: string) => links.find((each) => each.path === path)?.real,
})

const openLibrary = () =>
  attempt(() => new PrebuiltLibrary(rangeReader(join(__dirname, PREBUILT_LIBRARY), Buffer.allocUnsafeSlow(1 << 16))))

function lower(input: Input, stage: Stage, known?: Sources): Lowered {
  const sources = known ?? { imports: [], links: [] }
  const files = known ? rereading(known) : reading(sources)
  const compiled = compileForRunning(input, files, stage === 'plain' ? undefined : openLibrary())
  const { diagnostics, output: runnable = outputOf(compiled) } = compiled
  if (diagnostics.length === 0) return { runnable, sources }
  const warnings = { plain: renderDiagnostics(diagnostics, false), coloured: renderDiagnostics(diagnostics, true) }
  return { runnable, sources, warnings }
}

function prepare(input: Input, stage: Stage, known?: Sources, optimizer?: typeof RunOptimizer): Prepared {
  const lowered = tried ?? lower(input, stage, known)
  tried = stage === 'trial' ? lowered : undefined
  const { runnable, ...rest } = lowered
  if (optimizer) runnable.optimizeWith(optimizer.optimize)
  const { program, ownWords } = runnable.link()
  const { least, perWord, most } = TRIAL_STEPS
  return { ...rest, program, trialSteps: stage === 'trial' ? Math.min(least + perWord * ownWords, most) : undefined }
}

export function compile(loadPart: PartLoader, input: Input, stage: Stage, sources?: Sources): Prepared | number {
  const optimizer =
    stage === 'optimized'
      ? loadPart<typeof RunOptimizer>('run-optimizer', sources !== undefined, { ...lent })
      : undefined
  let prepared: Prepared | undefined
  const status = statusOf(() => {
    prepared = withCompilerSettings(input.contents.length, () => prepare(input, stage, sources, optimizer))
    return 0
  })
  return prepared ?? status
}

export function warmUp(): void {
  compileForRunning(SAMPLE, {}, openLibrary()).output!.link()
}
