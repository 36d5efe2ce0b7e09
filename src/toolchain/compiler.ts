/** Choosing the C++ compiler. */
import fs from 'node:fs'
import path from 'node:path'
import { BuildError } from '../compiler/backends/cpp/errors.js'
import { installAdvice, prefixesOf } from './advice.js'
import { findExecutable } from './executables.js'
import { processorFlags } from './flags.js'
import { runTool } from './processes.js'
import { isSameMachine, machineOf, namedCompiler, type Target } from './target.js'

export interface Compiler {
  /** The executable, and the words that go first on each of its command lines. */
  command: string[]
  /** As the user would call it. */
  name: string
  /** Changes when the compiler is replaced. */
  identity: string
  target: Target
}

/** `text` is a path, which may hold spaces, or else words such as `ccache g++`. */
function locate(text: string, target: Target): Compiler | undefined {
  const [first, ...rest] = findExecutable(text) ? [text] : text.trim().split(/\s+/)
  const file = findExecutable(first)
  if (!file) return undefined
  const command = [file, ...rest]
  const files = [file, ...rest.map((word) => findExecutable(word)).filter((found) => found !== undefined)]
  const identity = files.map((found) => `${fs.realpathSync(found)} ${fs.statSync(found).mtimeMs}`).join()
  const isClang = /clang/.test([path.basename(fs.realpathSync(file)), ...rest].join())
  if (target.triple && isClang) command.push(`--target=${target.triple}`)
  return { command, name: text, identity, target }
}

async function buildsForTarget({ command, target }: Compiler): Promise<boolean> {
  const { succeeded, output } = await runTool([...command, '-dumpmachine'])
  return succeeded && isSameMachine(machineOf(output), target)
}

async function choose(cxx: string | undefined, target: Target): Promise<Compiler> {
  const { triple } = target
  const failure = (problem: string) => new BuildError('noCompiler', `${problem}\n${installAdvice(target)}`)
  const named = namedCompiler(cxx)
  if (named !== undefined) {
    const compiler = locate(named, target)
    if (!compiler)
      throw failure(`cannot find the C++ compiler '${named}'${cxx === undefined ? ', which CXX names' : ''}`)
    if (!triple || (await buildsForTarget(compiler))) return compiler
    // CXX is often set once, for the host.
    if (cxx !== undefined) throw failure(`the C++ compiler '${cxx}' does not build for ${triple}`)
  }
  const candidates = triple ? prefixesOf(target).map((prefix) => `${prefix}-g++`) : ['g++', 'clang++', 'c++']
  for (const candidate of candidates) {
    const compiler = locate(candidate, target)
    if (compiler) return compiler
  }
  for (const candidate of triple ? ['g++', 'clang++'] : []) {
    const compiler = locate(candidate, target)
    if (compiler && (await buildsForTarget(compiler))) return compiler
  }
  throw failure(triple ? `cannot find a C++ compiler for ${triple}` : 'cannot find a C++ compiler')
}

export async function findCompiler(cxx: string | undefined, target: Target): Promise<Compiler> {
  const compiler = await choose(cxx, target)
  return { ...compiler, command: [...compiler.command, ...processorFlags(target, compiler.command)] }
}

export function findArchiver({ target }: Compiler): string {
  const names = [...prefixesOf(target).map((prefix) => `${prefix}-ar`), 'ar', 'llvm-ar']
  const file = names.map((name) => findExecutable(name)).find(Boolean)
  if (file) return file
  throw new BuildError('noCompiler', 'cannot find ar, which makes a static library\nhelp: install binutils')
}
