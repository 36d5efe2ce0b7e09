/** From source to IR and bytecode: the one path that the command, the API and the tests all take. */
import type { BytecodeProgram } from '../bytecode/program.js'
import { encodeUtf8 } from '../portable/text.js'
import type { Diagnostic } from '../source/diagnostic.js'
import type { SourceFile } from '../source/source.js'
import { decodeSource } from '../source/decode.js'
import { analyze, type FileOptions } from './analyze.js'
import { generateBytecode } from './backends/bytecode/index.js'
import { TooMuchCode } from './lower/budget.js'
import { lower, type LowerOptions } from './lower/index.js'
import type { Module } from './ir/module.js'
import { optimize } from './optimize/index.js'

export interface Source {
  path: string
  contents: Uint8Array | string
}

export interface CheckOptions extends FileOptions {
  /** In place of the usual limit on how much code the program may expand to. */
  maxExpansion?: number
  exports?: 'marked' | 'all'
  /** Compiling skips `#test` procedures, unless the program is to run one in place of `main`. */
  tests?: 'skip' | 'run'
  /** Records names, types and calls for an editor or a debugger. */
  index?: boolean
}

export interface CompileOptions extends CheckOptions, LowerOptions {
  /** On unless it is `false`. */
  optimize?: boolean
  inline?: boolean
  /** Optimises even code that runs only once, which for the VM costs more than it saves. */
  everything?: boolean
}

export interface Checked {
  diagnostics: Diagnostic[]
  /** The program's own files, the root included. */
  files: SourceFile[]
}

export interface Compiled<Output> extends Checked {
  /** Absent if there are errors. */
  output?: Output
  /** With `tests: 'run'`, the root file's tests. */
  tests?: string[]
}

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error'

export function check({ path, contents }: Source, options: CheckOptions = {}) {
  const decoded = decodeSource(path, typeof contents === 'string' ? encodeUtf8(contents) : contents)
  if (decoded.diagnostics.some(isError)) return { diagnostics: decoded.diagnostics, files: [decoded.file] }
  const { diagnostics, files, program, index } = analyze(decoded.file, options)
  return {
    diagnostics: [...decoded.diagnostics, ...diagnostics],
    files: files.filter((file) => !file.library),
    program,
    index,
  }
}

export function checkAndLower(source: Source, options: CheckOptions & LowerOptions): Compiled<Module> {
  const { diagnostics, files, program } = check(source, { tests: 'skip', ...options })
  if (!program) return { diagnostics, files }
  try {
    return { diagnostics, files, output: lower(program, options), tests: program.tests }
  } catch (thrown) {
    if (!(thrown instanceof TooMuchCode)) throw thrown
    return { diagnostics: [...diagnostics, thrown.diagnosticIn(files)], files }
  }
}

export function compileToIr(source: Source, target: 'vm' | 'native', options: CompileOptions = {}): Compiled<Module> {
  const compiled = checkAndLower(source, options)
  const { inline, everything } = options
  if (compiled.output && options.optimize !== false) optimize(compiled.output, { target, inline, everything })
  return compiled
}

export function compileToBytecode(source: Source, options: CompileOptions = {}): Compiled<BytecodeProgram> {
  const { output, ...rest } = compileToIr(source, 'vm', options)
  return { ...rest, output: output && generateBytecode(output) }
}
