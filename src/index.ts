/** The embedding API. docs/embedding.md is its manual. */
export { BytecodeError, CompileError, ExitError, LinkError, RuntimeError, XieXieError } from './embed/errors.js'
export { check, checkFile, compile, compileFile, load } from './embed/compile.js'
export type * from './embed/types.js'
