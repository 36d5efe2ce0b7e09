/** V8's settings while the compiler runs in a process of its own. */
import { NODE_ENGINE } from '../vm/node-engine.js'

/** Node 20's V8. Later ones have other flags, and a quicker compiler that comes before the optimising one. */
const VERSION = '11.3.'

/** In bytes. Loading what sets the flags takes longer than they save on a tiny source, and a large one needs the room. */
const SOURCE = { tiny: 400, large: 100_000 }

const SETTINGS = [
  // Left alone, V8 starts optimising a hundred of the compiler's functions on other threads, which then compete with
  // this one for the cores, and has few of them ready before the compiler is done.
  { flag: 'interrupt-budget', usual: 67_584, wanted: 20 * 67_584 },
  // Touching fresh memory costs more than collecting a small young generation more often.
  { flag: 'semi-space-growth-factor', usual: 2, wanted: 1 },
]

export function withCompilerSettings<Result>(sourceSize: number, action: () => Result): Result {
  const applies = process.versions.v8.startsWith(VERSION) && sourceSize > SOURCE.tiny && sourceSize < SOURCE.large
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
