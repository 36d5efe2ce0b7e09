/** Turns a failed run of the compiler into an error that says whose fault it is. */
import fs from 'node:fs'
import path from 'node:path'
import { BuildError } from '../compiler/backends/cpp/errors.js'
import type { Sources } from '../compiler/backends/cpp/sources.js'
import type { Foreign } from '../compiler/ir/module.js'
import { installAdvice } from './advice.js'
import type { Compiler } from './compiler.js'
import { BOARD_LIBRARIES, BOARD_LINK_FLAGS, SANITIZER_FLAGS } from './flags.js'
import type { LinkInput } from './link.js'
import { runTool } from './processes.js'

const MOST_LINES = 20

export function excerpt(output: string): string {
  return output === '' ? '' : `\n${output.split('\n').slice(0, MOST_LINES).join('\n')}`
}

/** Throws if the compiler cannot build even an empty program. */
export async function checkCompiler(compiler: Compiler, folder: string, job: { sanitize: boolean; lib: boolean }) {
  const { target } = compiler
  // MinGW would add this ending, and other compilers do not mind it.
  const [source, binary] = [path.join(folder, 'probe.cpp'), path.join(folder, 'probe.exe')]
  const isBare = target.system === 'none'
  fs.writeFileSync(source, `${isBare ? '' : '#include <unistd.h>\n'}int main() { return 0; }\n`)
  const linking = !isBare ? [] : job.lib ? ['-c'] : [...BOARD_LINK_FLAGS, '-Wl,--entry=main', ...BOARD_LIBRARIES]
  const command = [...compiler.command, '-std=c++17', source, '-o', binary, ...linking]
  const plain = await runTool(command)
  if (!plain.succeeded || !fs.existsSync(binary)) {
    const problem = `the C++ compiler '${compiler.name}' does not work${target.triple ? ` for ${target.triple}` : ''}`
    throw new BuildError('noCompiler', `${problem}${excerpt(plain.output)}\n${installAdvice(target)}`)
  }
  const sanitized = job.sanitize ? await runTool([...command, ...SANITIZER_FLAGS]) : plain
  if (!sanitized.succeeded) {
    const help = "help: install the sanitizers' libraries (libasan and libubsan for g++, libclang-rt-dev for clang++)"
    throw new BuildError(
      'noCompiler',
      `'${compiler.name}' cannot build with sanitizers${excerpt(sanitized.output)}\n${help}`,
    )
  }
}

function missingExterns(output: string, foreigns: Foreign[]): BuildError | undefined {
  // GNU ld and gold, lld, and Apple's linker.
  const pattern = /undefined reference to [`']([^'\n]+)'|undefined symbol: (\S+)|"_([^"\n]+)", referenced from/g
  const symbols = new Set(Array.from(output.matchAll(pattern), (match) => match[1] ?? match[2] ?? match[3]))
  const missing = foreigns.filter(({ name }) => symbols.has(name))
  if (missing.length === 0) return undefined
  const lines = missing.map(({ name, site }) => `extern '${name}' (${site.path}:${site.line}) has no definition`)
  return new BuildError('link', `${lines.join('\n')}\nhelp: name the C file or library that defines it with --link`)
}

/** Generated code that names an export can fail in only one way: the system's headers have that name already. */
function takenNames(output: string, { symbols = new Map() }: Sources): BuildError | undefined {
  const complaints = output.split('\n').filter((line) => /: (error|note): /.test(line))
  const words = new Set(complaints.flatMap((line) => line.match(/\w+/g) ?? []))
  const lines = [...symbols]
    .filter(([symbol]) => words.has(symbol))
    .map(([symbol, { name }]) => `the export '${name}' would be named ${symbol} in C, and the C library has that name`)
  if (lines.length === 0) return undefined
  return new BuildError(
    'link',
    `${lines.join('\n')}\nhelp: rename it, or give the library another prefix with -o libNAME.a`,
  )
}

export function explainFailure(output: string, job: { foreigns: Foreign[]; inputs: LinkInput[]; sources: Sources }) {
  const known = missingExterns(output, job.foreigns) ?? takenNames(output, job.sources)
  if (known) return known
  const full = /region [`']?(FLASH|RAM)'? overflowed/.exec(output)?.[1]
  if (full)
    return new BuildError('unsupported', `the program does not fit in the board's ${full === 'RAM' ? 'RAM' : 'flash'}`)
  const hasOwnC = job.inputs.length > 0 || job.foreigns.length > 0
  if (hasOwnC && /\b(ld|collect2|linker)\b/.test(output)) return new BuildError('link', `cannot link${excerpt(output)}`)
  return new BuildError('compiler', `the C++ compiler failed${excerpt(output)}`)
}
