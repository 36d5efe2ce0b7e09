/** Turns a failed run of the compiler into an error that says whose fault it is. */
import fs from 'node:fs'
import path from 'node:path'
import type { Foreign } from '../compiler/ir/module.js'
import { BuildError } from '../compiler/backends/cpp/errors.js'
import { installAdvice, type Compiler } from './compiler.js'
import { SANITIZER_FLAGS } from './flags.js'
import { runTool } from './processes.js'

const MOST_LINES = 20

export function excerpt(output: string): string {
  return output === '' ? '' : `\n${output.split('\n').slice(0, MOST_LINES).join('\n')}`
}

/** Throws if the compiler cannot build even an empty program. */
export async function checkCompiler(compiler: Compiler, folder: string, sanitize: boolean): Promise<void> {
  const [source, binary] = [path.join(folder, 'probe.cpp'), path.join(folder, 'probe')]
  fs.writeFileSync(source, '#include <unistd.h>\nint main() { return 0; }\n')
  const command = [...compiler.command, '-std=c++17', source, '-o', binary]
  const plain = await runTool(command)
  if (!plain.succeeded || !fs.existsSync(binary)) {
    const problem = `the C++ compiler '${compiler.name}' does not work${compiler.target ? ` for ${compiler.target}` : ''}`
    throw new BuildError('noCompiler', `${problem}${excerpt(plain.output)}\n${installAdvice(compiler.target)}`)
  }
  const sanitized = sanitize ? await runTool([...command, ...SANITIZER_FLAGS]) : plain
  if (!sanitized.succeeded) {
    const help = "help: install the sanitizers' libraries (libasan and libubsan for g++, libclang-rt-dev for clang++)"
    throw new BuildError(
      'noCompiler',
      `'${compiler.name}' cannot build with sanitizers${excerpt(sanitized.output)}\n${help}`,
    )
  }
}

export function explainFailure(output: string, foreigns: Foreign[], hasLinkInputs: boolean): BuildError {
  // GNU ld and gold, lld, and Apple's linker.
  const pattern = /undefined reference to [`']([^'\n]+)'|undefined symbol: (\S+)|"_([^"\n]+)", referenced from/g
  const symbols = new Set(Array.from(output.matchAll(pattern), (match) => match[1] ?? match[2] ?? match[3]))
  const missing = foreigns.filter(({ name }) => symbols.has(name))
  if (missing.length > 0) {
    const lines = missing.map(({ name, site }) => `extern '${name}' (${site.path}:${site.line}) has no definition`)
    return new BuildError('link', `${lines.join('\n')}\nhelp: name the C file or library that defines it with --link`)
  }
  if (hasLinkInputs && /\b(ld|collect2|linker)\b/.test(output))
    return new BuildError('link', `cannot link${excerpt(output)}`)
  return new BuildError('compiler', `the C++ compiler failed${excerpt(output)}`)
}
