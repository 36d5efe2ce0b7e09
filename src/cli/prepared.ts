/** What passes between the compiler's bundle, the program cache and the VM's bundle when a source file is run. */
import type { BytecodeProgram } from '../bytecode/program.js'
import type { Input } from './input.js'

/** A `trial` is compiled as quickly as can be, and `plain` is for `--no-optimize`. */
export type Stage = 'trial' | 'optimized' | 'plain'

/** What the compiler found on the disk. */
export interface Sources {
  imports: Input[]
  /** Where each path that it looked at led. Pointing a link elsewhere changes what a program imports. */
  links: { path: string; real?: string }[]
}

export interface Prepared {
  program: BytecodeProgram
  sources: Sources
  /** They are shown on every run. */
  warnings?: { plain: string; coloured: string }
  /** For a trial: the steps after which the program is worth optimising. */
  trialSteps?: number
  /** Whether its last run was long enough to be worth translating it all at the start. */
  ranLong?: boolean
  /** For a trial: whether it came to its end, but took longer than translating it would. */
  wasSlow?: boolean
  /** The hot tier's code from the last run. */
  savedCode?: Uint8Array
}

/** With `sources`, it reads no file. A number is the exit status of a failure that has been reported. */
export type Compile = (stage: Stage, sources?: Sources) => Prepared | number
