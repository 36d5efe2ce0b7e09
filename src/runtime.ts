/** `xxvm/runtime`: the embedding API without the compiler, for a host that only loads bytecode. */
export { BytecodeError, CompileError, ExitError, LinkError, RuntimeError, XieXieError } from './embed/errors.js'
export { load } from './embed/load.js'
export type * from './embed/types.js'
