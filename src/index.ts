/** The embedding API. docs/embedding.md is its manual. */
export { check, checkFile, compile, compileFile } from './embed/compile.js'
export * from './runtime.js'
