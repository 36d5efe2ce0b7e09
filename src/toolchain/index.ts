/** Takes the C++ back end's text to the disk and to the system's compiler: projects, executables and libraries. */
export { BuildError, type BuildErrorKind } from '../compiler/backends/cpp/errors.js'
export { emitProject, writeProject, type ProjectOptions } from './project.js'
export { build, buildBatch, outputsOf, type BatchOptions, type BuildOptions } from './build.js'
export { chooseTarget, executableEnding } from './target.js'
