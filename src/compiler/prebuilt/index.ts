/** The pipeline as `xxvm run` takes it: with the prebuilt library standing in for what it can. */
import type { BytecodeProgram } from '../../bytecode/program.js'
import { generateBytecode } from '../backends/bytecode/index.js'
import type { Module } from '../ir/module.js'
import type * as Optimizer from '../optimize/index.js'
import { checkAndLower, type CheckOptions, type Compiled, type Source } from '../pipeline.js'
import type { PrebuiltLibrary } from './library.js'
import { Linker } from './link.js'
import { Misfit, StandIns } from './stand-ins.js'
import { usePrebuiltTrees } from './trees.js'
import { describeToOptimizer } from './unpack.js'

/** A program that has been checked and lowered. It can be linked as it is, then optimised and linked again. */
export class Runnable {
  constructor(
    private readonly module: Module,
    private readonly standIns?: StandIns,
  ) {}

  /** The optimiser is given, so that a program that is never optimised need not load it. */
  optimizeWith(optimize: typeof Optimizer.optimize): void {
    if (this.standIns) describeToOptimizer(this.standIns)
    optimize(this.module, { target: 'vm' })
  }

  /** `ownWords` is the size of the code that is not prebuilt. */
  link(): { program: BytecodeProgram; ownWords: number } {
    const linker = this.standIns && new Linker(this.standIns)
    const program = generateBytecode(this.module, { link: linker?.generate })
    return { program, ownWords: program.code.length - (linker?.words ?? 0) }
  }
}

export function compileForRunning(
  source: Source,
  options: CheckOptions,
  library?: PrebuiltLibrary,
): Compiled<Runnable> {
  if (library) usePrebuiltTrees(library)
  const standIns = library && new StandIns(library)
  const hooks = { standIn: standIns?.bodyOf, prepare: standIns?.prepare }
  try {
    const { output, ...checked } = checkAndLower(source, { ...options, ...hooks })
    return { ...checked, output: output && new Runnable(output, standIns) }
  } catch (error) {
    if (error instanceof Misfit) return compileForRunning(source, options)
    throw error
  }
}
