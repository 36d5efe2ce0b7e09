import { basename, extname } from 'node:path'
import type { BuildError } from '../../toolchain/index.js'
import { compileToIr } from '../../compiler/pipeline.js'
import { outputOf, readSource } from '../compiling.js'
import { Failure, STATUS } from '../failure.js'
import { STANDARD_INPUT } from '../input.js'
import { checkOutput, defaultStem } from '../output.js'

export interface BuildFlags {
  output?: string
  emitCpp?: string
  target?: string
  board?: string
  cxx?: string
  lib?: boolean
  link?: string[]
  debug?: boolean
  sanitize?: boolean
}

const STATUSES: Record<BuildError['kind'], number> = {
  usage: STATUS.usage,
  link: STATUS.badInput,
  unsupported: STATUS.badInput,
  input: STATUS.noInput,
  noCompiler: STATUS.noCompiler,
  compiler: STATUS.runTime,
  output: STATUS.cannotWrite,
}

type Toolchain = typeof import('../../toolchain/index.js')

function outputFor(native: Toolchain, file: string, flags: BuildFlags): string | undefined {
  const { output, emitCpp, lib } = flags
  if (output !== undefined || emitCpp !== undefined) return output
  return lib ? `lib${defaultStem(file)}.a` : defaultStem(file) + native.executableEnding(native.chooseTarget(flags))
}

async function buildWith(native: Toolchain, file: string, flags: BuildFlags): Promise<void> {
  const { emitCpp, target, board, cxx, lib, link, debug, sanitize } = flags
  if (emitCpp === '') throw new Failure(STATUS.usage, 'the name of the --emit-cpp directory is empty')
  const output = outputFor(native, file, flags)
  const compiled = compileToIr(readSource(file), 'native', {
    optimize: !debug,
    // A project is for people too, so its procedures stay, and the C++ compiler inlines them.
    inline: emitCpp === undefined,
    forBoard: native.chooseTarget(flags).system === 'none',
    exports: lib ? 'marked' : undefined,
  })
  const module = outputOf(compiled)
  if (output !== undefined) checkOutput(output, compiled.files)

  const name = file === STANDARD_INPUT ? 'program' : basename(file, extname(file))
  const options = { target, board, cxx, lib, link, debug, sanitize, sources: compiled.files.map(({ path }) => path) }
  if (emitCpp !== undefined) native.writeProject(module, emitCpp, { ...options, name })
  if (output !== undefined) await native.build(module, { ...options, output })
}

/** Loads the toolchain for `work`, and turns what fails in it into the command's failure. */
export async function withToolchain<Result>(work: (native: Toolchain) => Promise<Result>): Promise<Result> {
  const native = await import('../../toolchain/index.js')
  try {
    return await work(native)
  } catch (error) {
    throw error instanceof native.BuildError ? new Failure(STATUSES[error.kind], error.message) : error
  }
}

export async function buildProgram(file: string, flags: BuildFlags): Promise<number> {
  await withToolchain((native) => buildWith(native, file, flags))
  return STATUS.success
}
