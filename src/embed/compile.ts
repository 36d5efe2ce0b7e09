import * as pipeline from '../compiler/pipeline.js'
import { resolve } from '../files/disk.js'
import { publishDiagnostic } from './diagnostics.js'
import { CompileError } from './errors.js'
import { checkLimit } from './host.js'
import { defaultExpansion, readSource } from './platform.js'
import { programOf } from './program.js'
import type { CompileOptions, Diagnostic, Program, SourceText } from './types.js'

type Job = [source: pipeline.Source, options: pipeline.CheckOptions]

type FileOptions = Pick<CompileOptions, 'maxExpansion'>

const limitsOf = ({ maxExpansion = defaultExpansion() }: FileOptions) => ({
  maxExpansion: maxExpansion === Infinity ? Infinity : checkLimit('maxExpansion', maxExpansion),
})

function textJob(contents: SourceText, { path = 'script.xx', imports = {}, maxExpansion }: CompileOptions): Job {
  if (typeof contents !== 'string' && !(contents instanceof Uint8Array)) {
    throw new TypeError('the source must be a string or a Uint8Array')
  }
  const limits = limitsOf({ maxExpansion })
  if (typeof imports === 'function')
    return [
      { path, contents },
      { ...limits, readFile: imports },
    ]
  const byPath = new Map(Object.entries(imports).map(([name, text]) => [resolve(name), text]))
  return [
    { path, contents },
    { ...limits, readFile: (name) => byPath.get(resolve(name)) },
  ]
}

const fileJob = (path: string, options: FileOptions): Job => [{ path, contents: readSource(path) }, limitsOf(options)]

function checkJob([source, options]: Job): Diagnostic[] {
  return pipeline.check(source, options).diagnostics.map(publishDiagnostic)
}

function compileJob([source, options]: Job): Program {
  const { diagnostics, output } = pipeline.compileToBytecode(source, { ...options, exports: 'all' })
  const published = diagnostics.map(publishDiagnostic)
  if (!output) throw new CompileError(published)
  return programOf(output, published)
}

/** The errors and warnings of a source text. */
export function check(source: SourceText, options: CompileOptions = {}): Diagnostic[] {
  return checkJob(textJob(source, options))
}

/** The errors and warnings of a file and what it imports. */
export function checkFile(path: string, options: FileOptions = {}): Diagnostic[] {
  return checkJob(fileJob(path, options))
}

/** Compiles a source text, or throws a `CompileError`. */
export function compile(source: SourceText, options: CompileOptions = {}): Program {
  return compileJob(textJob(source, options))
}

/** Compiles a file and what it imports from the disk, or throws a `CompileError`. */
export function compileFile(path: string, options: FileOptions = {}): Program {
  return compileJob(fileJob(path, options))
}
