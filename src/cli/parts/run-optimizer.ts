/** The bundle that `xxvm run file.xx` loads only for a program that runs long. */
export { optimize } from '../../compiler/optimize/index.js'
