/** The pipeline as `xxvm run` takes it: with the prebuilt library standing in for what it can. */
import type { BytecodeProgram } from '../../bytecode/program.js'
import { generateBytecode } from '../backends/bytecode/index.js'
import { compileToBytecode, compileToIr, type CheckOptions, type Compiled, type Source } from '../pipeline.js'
import type { PrebuiltLibrary } from './library.js'
import { Linker } from './link.js'
import { Misfit, StandIns } from './stand-ins.js'
import { usePrebuiltTrees } from './trees.js'

export interface RunningOptions extends CheckOptions {
  library: PrebuiltLibrary | undefined
  /** The optimiser needs the bodies of what it might inline, so with it only large procedures are prebuilt ones. */
  optimize: boolean
}

/** `ownWords` is the size of the code that was compiled here. */
export type CompiledForRunning = Compiled<BytecodeProgram> & { ownWords: number }

export function compileForRunning(source: Source, options: RunningOptions): CompiledForRunning {
  try {
    if (options.library) return compileWith(options.library, source, options)
  } catch (error) {
    if (!(error instanceof Misfit)) throw error
  }
  const compiled = compileToBytecode(source, options)
  return { ...compiled, ownWords: compiled.output?.code.length ?? 0 }
}

function compileWith(library: PrebuiltLibrary, source: Source, options: RunningOptions): CompiledForRunning {
  usePrebuiltTrees(library)
  const standIns = new StandIns(library, ({ isSmall }) => !(options.optimize && isSmall))
  const hooks = { standIn: standIns.bodyOf, prepare: standIns.prepare }
  const { diagnostics, files, output: module } = compileToIr(source, 'vm', { ...options, ...hooks })
  if (!module) return { diagnostics, files, ownWords: 0 }
  const linker = new Linker(standIns)
  const output = generateBytecode(module, { link: linker.generate })
  return { diagnostics, files, output, ownWords: output.code.length - linker.words }
}
