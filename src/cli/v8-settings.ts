/** V8's settings while the compiler runs in a process of its own, and while a trial does, which is mostly linking. */
import { NODE_ENGINE } from '../vm/node-engine.js'

/** Node 20's V8. Later ones have other flags, and a quicker compiler that comes before the optimising one. */
const VERSION = '11.3.'

/** The settings apply below this size of source or code. A large program needs the memory and the optimiser that they withhold. */
const LARGE = 60_000

const SETTINGS = [
  // Left alone, V8 starts optimising a hundred of the compiler's functions on other threads, which then compete with
  // this one for the cores, and has few of them ready before the compiler is done.
  { flag: 'turbofan', usual: true, wanted: false },
  // This much bytecode runs before a function gets V8's quick machine code.
  { flag: 'interrupt-budget', usual: 67_584, wanted: 12_000 },
  // Touching fresh memory costs more than collecting a small young generation more often.
  { flag: 'semi-space-growth-factor', usual: 2, wanted: 1 },
  // A function that has no feedback yet looks up every property slowly, and most of the compiler's run only a few times.
  { flag: 'lazy-feedback-allocation', usual: true, wanted: false },
]

const spell = (flag: string, value: number | boolean): string =>
  typeof value === 'number' ? `--${flag}=${value}` : `--${value ? '' : 'no-'}${flag}`

export function withCompilerSettings<Result>(size: number, action: () => Result): Result {
  const applies = process.versions.v8.startsWith(VERSION) && size < LARGE
  const v8 = applies ? NODE_ENGINE.v8?.flags() : undefined
  const set = (which: 'usual' | 'wanted') =>
    v8?.setFlagsFromString(SETTINGS.map((setting) => spell(setting.flag, setting[which])).join(' '))
  set('wanted')
  try {
    return action()
  } finally {
    set('usual')
  }
}
