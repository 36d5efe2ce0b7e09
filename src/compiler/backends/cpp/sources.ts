/** The C++ files of an executable, a library or a batch of programs, by relative name. */
import type { Module } from '../../ir/module.js'
import { newContext } from './emit/context.js'
import { emitExports } from './emit/exports.js'
import { identifierFor } from './emit/names.js'
import { emitProgram, restoreLineNumbers } from './emit/program.js'
import { commentText, GENERATED_MARK } from './emit/text.js'
import { RUNTIME_FILES } from './runtime.baked.js'

export interface Sources {
  files: Map<string, string>
  /** The one file to compile. */
  main: string
  /** A library's C header. */
  header?: string
}

export interface SourceOptions {
  name: string
  lib?: boolean
  debug?: boolean
}

const RUNTIME_FOLDER = 'xxvm-runtime'

/** What a program's files, its CMake target and its C functions are named after. */
export function projectName(name: string): string {
  return identifierFor(name).replace(/_$/, '')
}

function withRuntime(main: string, source: string, unused: string): Map<string, string> {
  const files = new Map([[main, restoreLineNumbers(source, main)]])
  for (const [name, text] of Object.entries(RUNTIME_FILES)) {
    if (name !== unused) files.set(`${RUNTIME_FOLDER}/${name}`, `// ${GENERATED_MARK}.\n${text}`)
  }
  return files
}

const include = (name: string) => `#include "${RUNTIME_FOLDER}/${name}"\n`

export function sourcesOf(module: Module, { name, lib, debug = false }: SourceOptions): Sources {
  const base = projectName(name)
  const main = `${base}.cpp`
  const context = newContext(module, debug)
  const heading = `// ${GENERATED_MARK} from ${commentText(module.entry.site.path)}\n`
  if (!lib) {
    const { text, description } = emitProgram(context, 'program', false)
    const start = `int main(int count, char** words) { return xx::runProgram(${description}, words + (count > 0)); }\n`
    const source = [heading + include('runtime.h'), text, include('executable.h'), start].join('\n')
    return { files: withRuntime(main, source, 'library.h'), main }
  }
  // Several libraries may be linked into one host, each with structs of the same names.
  const namespace = `${base}_program`
  const { header, bodies, entryPoints } = emitExports(context, namespace, base)
  const { text, description } = emitProgram(context, namespace, true, bodies)
  const parts = [`${heading}#define XX_LIBRARY\n${include('runtime.h')}`, text, include('library.h')]
  const files = withRuntime(main, [...parts, entryPoints(description)].join('\n'), 'executable.h')
  return { files: files.set(`${base}.h`, header), main, header: `${base}.h` }
}

/** One executable that runs the module whose number is its first argument. */
export function batchSources(modules: Module[]): Sources {
  const programs = modules.map((module, index) => emitProgram(newContext(module, false), `program${index}`, false))
  const start = `int main(int count, char** words) {
  static const xx::Program* const programs[] = {${programs.map(({ description }) => `&${description}`).join(', ')}};
  unsigned long index = count > 1 ? strtoul(words[1], nullptr, 10) : ~0ul;
  return index < ${modules.length} ? xx::runProgram(*programs[index], words + 2) : 64;
}
`
  const source = [include('runtime.h'), ...programs.map(({ text }) => text), include('executable.h'), start].join('\n')
  return { files: withRuntime('batch.cpp', source, 'library.h'), main: 'batch.cpp' }
}
