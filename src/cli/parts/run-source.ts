/** The bundle that compiles for `xxvm run file.xx`. */
import { compileToBytecode } from '../../compiler/pipeline.js'
import { outputOf, renderDiagnostics } from '../compiling.js'
import { statusOf } from '../failure.js'
import { type Input, readRegularFile, realPathOf } from '../input.js'
import type { Prepared, Sources, Stage } from '../prepared.js'
import { withPatientOptimizer } from '../v8-settings.js'
import { SAMPLES } from './samples.baked.js'

/** Interpreting these steps takes about a fifth of the time that optimising the words would. */
const TRIAL_STEPS = { least: 10_000, perWord: 6, most: 150_000 }

/** Loading what sets V8's flags would take longer than V8 can waste on a source of fewer bytes. */
const TINY_SOURCE = 400

/** Reads the disk, and notes in `sources` what it finds. */
const reading = (sources: Sources) => ({
  readFile(path: string): Uint8Array | undefined {
    const contents = readRegularFile(path)
    if (contents) sources.imports.push({ path, contents })
    return contents
  },
  realPath(path: string): string | undefined {
    const real = realPathOf(path)
    sources.links.push({ path, real })
    return real
  },
})

/** The files may have changed since, even by the program's own doing. */
const rereading = ({ imports, links }: Sources) => ({
  readFile: (path: string) => imports.find((each) => each.path === path)?.contents,
  realPath: (path: string) => links.find((each) => each.path === path)?.real,
})

function prepare(input: Input, stage: Stage, known?: Sources): Prepared {
  const sources = known ?? { imports: [], links: [] }
  const files = known ? rereading(known) : reading(sources)
  const compiled = compileToBytecode(input, { ...files, optimize: stage === 'optimized' })
  const { least, perWord, most } = TRIAL_STEPS
  const trialSteps =
    stage === 'trial' ? Math.min(least + perWord * (compiled.output?.code.length ?? 0), most) : undefined
  return { ...preparedOf(compiled, sources), trialSteps }
}

function preparedOf(compiled: ReturnType<typeof compileToBytecode>, sources: Sources): Prepared {
  const { diagnostics, output: program = outputOf(compiled) } = compiled
  if (diagnostics.length === 0) return { program, sources }
  const warnings = { plain: renderDiagnostics(diagnostics, false), coloured: renderDiagnostics(diagnostics, true) }
  return { program, sources, warnings }
}

export function compile(input: Input, stage: Stage, sources?: Sources): Prepared | number {
  let prepared: Prepared | undefined
  const status = statusOf(() => {
    const action = () => prepare(input, stage, sources)
    prepared = input.contents.length < TINY_SOURCE ? action() : withPatientOptimizer(action)
    return 0
  })
  return prepared ?? status
}

export function warmUp(): void {
  for (const { path, text } of SAMPLES) prepare({ path, contents: Buffer.from(text) }, 'optimized')
}
