/** The native back end: the IR as a C++ project, and that project built with the system's compiler. */
export { BuildError, type BuildErrorKind } from './errors.js'
export { emitProject, writeProject, type ProjectOptions } from './project.js'
export { build, buildBatch, outputsOf, type BatchOptions, type BuildOptions } from './toolchain/build.js'
