/** Supplies a program's `extern` procedures from C libraries. Only the command does this, and only for `--link`. */
import type { BytecodeProgram } from '../bytecode/program.js'
import { unfitExterns } from '../compiler/backends/cpp/errors.js'
import type { Foreigns } from '../vm/host.js'
import { adapterFor } from './calls.js'
import { loadKoffi } from './koffi.js'
import { loadLibraries } from './libraries.js'
import { SharedMemory } from './memory.js'

/** An extern that no library defines is left out. */
export async function linkForeigns(program: BytecodeProgram, words: string[]): Promise<Foreigns> {
  const unfit = unfitExterns(program.foreigns.map((foreign) => ({ ...foreign, site: program.sites[foreign.site] })))
  if (unfit) throw unfit
  const koffi = await loadKoffi()
  const names = program.foreigns.map(({ name }) => name)
  const libraries = await loadLibraries(koffi, words, names)
  const bridge = { koffi, memory: new SharedMemory(koffi, libraries.at(-1)!) }
  const adapters = program.foreigns.map((foreign) => [foreign.name, adapterFor(bridge, libraries, program, foreign)])
  return Object.fromEntries(adapters.filter(([, adapter]) => adapter))
}
