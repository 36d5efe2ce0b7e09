/** Choosing the C++ compiler, and saying what to install when there is none. */
import fs from 'node:fs'
import path from 'node:path'
import { BuildError } from '../compiler/backends/cpp/errors.js'
import { X86_FLAGS } from './flags.js'
import { findExecutable, runTool } from './processes.js'

export interface Compiler {
  /** The executable, and the words that go first on each of its command lines. */
  command: string[]
  /** As the user would call it. */
  name: string
  /** Changes when the compiler is replaced. */
  identity: string
  target?: string
}

export interface CompilerChoice {
  cxx?: string
  target?: string
}

export function installAdvice(target?: string): string {
  const help = target
    ? `install the cross compiler (Debian and Ubuntu: apt install g++-${target.replaceAll('_', '-')})`
    : 'install g++ or clang++ (Debian and Ubuntu: apt install g++; Fedora: dnf install gcc-c++; macOS: xcode-select --install)'
  return `help: ${help}, or name a compiler with --cxx\nhelp: --emit-cpp writes the C++ without a compiler`
}

/** `text` is a path, which may hold spaces, or else words such as `ccache g++`. */
function locate(text: string, target?: string): Compiler | undefined {
  const [first, ...rest] = findExecutable(text) ? [text] : text.trim().split(/\s+/)
  const file = findExecutable(first)
  if (!file) return undefined
  const command = [file, ...rest]
  const files = [file, ...rest.map(findExecutable).filter((found) => found !== undefined)]
  const identity = files.map((found) => `${fs.realpathSync(found)} ${fs.statSync(found).mtimeMs}`).join()
  if (target && /clang/.test([path.basename(fs.realpathSync(file)), ...rest].join())) command.push(`--target=${target}`)
  if (target ? /^i.86-/.test(target) : process.arch === 'ia32') command.push(...X86_FLAGS)
  return { command, name: text, identity, target }
}

/** The processor, under one name for each family. */
const processorOf = (triple: string) =>
  triple
    .split('-')[0]
    .replace(/^arm64$/, 'aarch64')
    .replace(/^amd64$/, 'x86_64')
    .replace(/^(arm|thumb)v.*/, 'arm')

async function buildsFor(compiler: Compiler, target: string): Promise<boolean> {
  const { succeeded, output } = await runTool([...compiler.command, '-dumpmachine'])
  return succeeded && processorOf(output) === processorOf(target)
}

export async function findCompiler({ cxx, target }: CompilerChoice): Promise<Compiler> {
  if (target !== undefined && !/^\w[\w.]*(-[\w.]+){1,4}$/.test(target)) {
    throw new BuildError('usage', `'${target}' is not a target triple, such as aarch64-linux-gnu`)
  }
  const failure = (problem: string) => new BuildError('noCompiler', `${problem}\n${installAdvice(target)}`)
  const named = cxx ?? (process.env.CXX?.trim() || undefined)
  if (named !== undefined) {
    const compiler = locate(named, target)
    if (!compiler)
      throw failure(`cannot find the C++ compiler '${named}'${cxx === undefined ? ', which CXX names' : ''}`)
    if (!target || (await buildsFor(compiler, target))) return compiler
    // CXX is often set once, for the host.
    if (cxx !== undefined) throw failure(`the C++ compiler '${cxx}' does not build for ${target}`)
  }
  const withoutVendor = target?.replace(/-(unknown|pc)-/, '-')
  const candidates = target ? [`${target}-g++`, `${withoutVendor}-g++`, 'clang++'] : ['g++', 'clang++', 'c++']
  for (const candidate of candidates) {
    const compiler = locate(candidate, target)
    if (compiler) return compiler
  }
  throw failure(target ? `cannot find a C++ compiler for ${target}` : 'cannot find a C++ compiler')
}

export function findArchiver({ target }: Compiler): string {
  const file = [...(target ? [`${target}-ar`] : []), 'ar', 'llvm-ar'].map(findExecutable).find(Boolean)
  if (file) return file
  throw new BuildError('noCompiler', 'cannot find ar, which makes a static library\nhelp: install binutils')
}
