/** Makes C sources, objects and static libraries into a shared library, which is the only form that the VM can load. */
import path from 'node:path'
import { BuildError } from '../compiler/backends/cpp/errors.js'
import { findCompiler } from './compiler.js'
import { checkCompiler, excerpt } from './failures.js'
import { compileInputs, readInputs } from './inputs.js'
import type { LinkInput } from './link.js'
import { inTemporaryFolder, runTool } from './processes.js'
import { chooseTarget } from './target.js'

function linkerWords(system: string, symbols: string[]): string[] {
  // Nothing in the library calls these, so the linker would take none of them from an archive.
  const wanted = symbols.map((symbol) => (system === 'macos' ? `-Wl,-u,_${symbol},-U,_${symbol}` : `-Wl,-u,${symbol}`))
  if (system === 'windows') return [...wanted, '-static', '-Wl,--export-all-symbols']
  // As in a native build, the program's own functions come before any of the same name in the process.
  return system === 'macos' ? wanted : [...wanted, '-Wl,-Bsymbolic', '-Wl,--no-undefined']
}

/** The file is there until `use` returns. */
export async function withSharedLibrary<Result>(
  inputs: LinkInput[],
  symbols: string[],
  use: (file: string) => Result,
): Promise<Result> {
  readInputs(inputs)
  const compiler = await findCompiler(undefined, chooseTarget({}))
  const { system } = compiler.target
  const command = [...compiler.command, '-O2', '-fPIC', '-pipe']
  return inTemporaryFolder(async (folder) => {
    const blameCompiler = () => checkCompiler(compiler, folder, { sanitize: false, lib: false })
    const words = await compileInputs(inputs, command, folder, system, blameCompiler)
    const file = path.join(folder, system === 'windows' ? 'linked.dll' : 'linked.so')
    const standard = system === 'linux' ? ['-Wl,--as-needed', '-lm', '-pthread'] : []
    const { succeeded, output } = await runTool([
      ...command,
      '-shared',
      ...linkerWords(system, symbols),
      ...words,
      ...standard,
      '-o',
      file,
    ])
    if (succeeded) return use(file)
    await blameCompiler()
    throw new BuildError('link', `cannot link${excerpt(output)}`)
  })
}
