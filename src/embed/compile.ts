import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { decodeProgram } from '../bytecode/file.js'
import { BytecodeError as DecodingError } from '../bytecode/program.js'
import * as pipeline from '../compiler/pipeline.js'
import { publishDiagnostic } from './diagnostics.js'
import { BytecodeError, CompileError } from './errors.js'
import { programOf } from './program.js'
import type { CompileOptions, Diagnostic, Program, SourceText } from './types.js'

type Job = [source: pipeline.Source, options: pipeline.CheckOptions]

function textJob(contents: SourceText, { path = 'script.xx', imports = {} }: CompileOptions): Job {
  if (typeof contents !== 'string' && !(contents instanceof Uint8Array)) {
    throw new TypeError('the source must be a string or a Uint8Array')
  }
  if (typeof imports === 'function') return [{ path, contents }, { readFile: imports }]
  const byPath = new Map(Object.entries(imports).map(([name, text]) => [resolve(name), text]))
  return [{ path, contents }, { readFile: (name) => byPath.get(resolve(name)) }]
}

const fileJob = (path: string): Job => [{ path, contents: readFileSync(path) }, {}]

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
export function checkFile(path: string): Diagnostic[] {
  return checkJob(fileJob(path))
}

/** Compiles a source text, or throws a `CompileError`. */
export function compile(source: SourceText, options: CompileOptions = {}): Program {
  return compileJob(textJob(source, options))
}

/** Compiles a file and what it imports from the disk, or throws a `CompileError`. */
export function compileFile(path: string): Program {
  return compileJob(fileJob(path))
}

/** Reads and verifies the contents of a `.xxb` file, or throws a `BytecodeError`. */
export function load(bytes: Uint8Array): Program {
  if (!(bytes instanceof Uint8Array)) throw new TypeError('the bytecode must be a Uint8Array')
  try {
    // The copy keeps later changes to the host's bytes from what has been verified.
    return programOf(decodeProgram(new Uint8Array(bytes)), [])
  } catch (error) {
    throw error instanceof DecodingError ? new BytecodeError(error.message) : error
  }
}
