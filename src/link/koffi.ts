/** koffi makes the calls into C. It is an optional dependency with native code, so only `--link` loads it. */
import type koffiModule from 'koffi'
import { BuildError } from '../compiler/backends/cpp/errors.js'

export type Koffi = typeof koffiModule

/** In a variable, the name stays out of the bundler's sight. */
const PACKAGE: string = 'koffi'

/** The most that koffi allows. A program's native stack is larger still. */
const STACK_FOR_C = 16 << 20

export async function loadKoffi(): Promise<Koffi> {
  let koffi: Koffi
  try {
    koffi = ((await import(PACKAGE)) as { default: Koffi }).default
  } catch (error) {
    const [cause] = (error as Error).message.split('\n')
    const help = "help: install it beside xxvm with 'npm install koffi', or use 'xxvm build --link'"
    throw new BuildError('noCompiler', `--link on the VM needs the optional package koffi (${cause})\n${help}`)
  }
  koffi.config({ ...koffi.config(), sync_stack_size: STACK_FOR_C })
  return koffi
}
