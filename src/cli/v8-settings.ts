/** V8's settings while the compiler runs in a process of its own, and while a trial does, which is mostly linking. */
import { NODE_ENGINE } from '../vm/node-engine.js'

/** Node 20's V8. Later ones have other flags, and a quicker compiler that comes before the optimising one. */
const VERSION = '11.3.'

/**
 * The settings apply between these sizes of source or code. For a tiny program, loading `node:v8` takes longer than
 * they save, and a large one needs the memory that they withhold.
 */
const SIZES = { tiny: 400, large: 100_000 }

const SETTINGS = [
  // Left alone, V8 starts optimising a hundred of the compiler's functions on other threads, which then compete with
  // this one for the cores, and has few of them ready before the compiler is done.
  { flag: 'interrupt-budget', usual: 67_584, wanted: 20 * 67_584 },
  // Touching fresh memory costs more than collecting a small young generation more often.
  { flag: 'semi-space-growth-factor', usual: 2, wanted: 1 },
]

export function withCompilerSettings<Result>(size: number, action: () => Result): Result {
  const applies = process.versions.v8.startsWith(VERSION) && size > SIZES.tiny && size < SIZES.large
  const v8 = applies ? NODE_ENGINE.v8?.flags() : undefined
  const set = (which: 'usual' | 'wanted') =>
    v8?.setFlagsFromString(SETTINGS.map((setting) => `--${setting.flag}=${setting[which]}`).join(' '))
  set('wanted')
  try {
    return action()
  } finally {
    set('usual')
  }
}
