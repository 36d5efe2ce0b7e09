/** The C++ files of an executable, a library or a batch of programs, by relative name. */
import type { Export, Module } from '../../ir/module.js'
import { newContext, type Context } from './emit/context.js'
import { emitExports } from './emit/exports.js'
import { programHeader } from './emit/headers.js'
import { identifierFor } from './emit/names.js'
import { emitProgram, restoreLineNumbers } from './emit/program.js'
import { commentText, GENERATED_MARK } from './emit/text.js'
import { RUNTIME_FILES } from './runtime.baked.js'
import { refuseSystemNeeds } from './system-needs.js'

export interface Sources {
  files: Map<string, string>
  /** The one file to compile. */
  main: string
  /** The C header of code that has no `main`: a library, or a program for a board that starts it itself. */
  header?: string
  /** The C name of each export of a library. */
  symbols?: Map<string, Export>
  linkerScript?: string
}

/** The runtime's files that make a whole image for a board. */
export interface BoardFiles {
  startup: string
  linkerScript: string
}

export interface Platform {
  /** There is no operating system. */
  freestanding?: boolean
  board?: BoardFiles
}

export interface SourceOptions extends Platform {
  name: string
  lib?: boolean
  debug?: boolean
  /** Makes an executable fail if it ends with blocks still allocated. */
  checksLeaks?: boolean
}

const RUNTIME_FOLDER = 'xxvm-runtime'

/** What a program's files, its CMake target and its C functions are named after. */
export function projectName(name: string): string {
  return identifierFor(name).replace(/_$/, '')
}

const include = (name: string) => `#include "${RUNTIME_FOLDER}/${name}"\n`

const opening = ({ freestanding }: Platform) => (freestanding ? '#define XX_FREESTANDING\n' : '') + include('runtime.h')

/** Code for an operating system has the runtime of every one, so the same project builds on each. */
function withRuntime(main: string, parts: string[], { freestanding, board }: Platform): Sources {
  const files = new Map([[main, restoreLineNumbers(parts.join('\n'), main)]])
  const isWanted = (name: string) =>
    name.startsWith('boards/')
      ? name === board?.startup || name === board?.linkerScript
      : !name.includes('/') || name.startsWith('freestanding/') === Boolean(freestanding)
  for (const name of Object.keys(RUNTIME_FILES).filter(isWanted)) {
    files.set(`${RUNTIME_FOLDER}/${name}`, `/* ${GENERATED_MARK}. */\n${RUNTIME_FILES[name]}`)
  }
  return { files, main, linkerScript: board && `${RUNTIME_FOLDER}/${board.linkerScript}` }
}

function contextFor(module: Module, { freestanding = false }: Platform, debug = false): Context {
  if (freestanding) refuseSystemNeeds(module)
  return newContext(module, { debug, freestanding })
}

/**
 * The code that the system or the board starts. `body` makes its statements from a way to run a program with the
 * arguments in `words`.
 */
function startText({ board }: Platform, contexts: Context[], body: (run: (program: string) => string) => string) {
  if (!board) {
    const statements = body((program) => `xx::runProgram(${program}, words)`)
    return `${include('hosted/executable.h')}\nint main(int, char** words) {\n  words = xx::startProcess(words);\n${statements}}\n`
  }
  const uses = (pattern: RegExp) =>
    contexts.some(({ primitives }) => [...primitives].some((name) => pattern.test(name)))
  return `#define XX_BOARD_READS_ARGUMENTS ${uses(/^hostText$/)}
#define XX_BOARD_READS_CLOCK ${uses(/^host(Clock|Service)$/)}
${include(board.startup)}
static int runOnBoard(const xxvm_board* board, char** words) {
${body((program) => `xx::runProgram(${program}, board, words)`)}}
`
}

export function sourcesOf(module: Module, options: SourceOptions): Sources {
  const base = projectName(options.name)
  const [main, header] = [`${base}.cpp`, `${base}.h`]
  const context = contextFor(module, options, options.debug)
  const heading = `// ${GENERATED_MARK} from ${commentText(module.entry.site.path)}\n`
  if (!options.lib && (!options.freestanding || options.board)) {
    const { text, description } = emitProgram(context, 'program', false)
    const start = startText(options, [context], (run) => `  return ${run(description)};\n`)
    const switches = options.checksLeaks ? '#define XX_CHECKS_LEAKS\n' : ''
    return withRuntime(main, [heading + switches + opening(options), text, start], options)
  }

  // Several may be linked into one host, each with structs of the same names.
  const namespace = `${base}_program`
  const platform = { freestanding: options.freestanding }
  if (!options.lib) {
    const { text, description } = emitProgram(context, namespace, true)
    const start = `extern "C" int ${base}_run(const xxvm_board* board, char** arguments) {
  return xx::runProgram(${description}, board, arguments);
}
`
    const sources = withRuntime(
      main,
      [heading + opening(options), text, include('freestanding/program.h'), start],
      platform,
    )
    return { ...sources, files: sources.files.set(header, programHeader(base)), header }
  }
  const library = emitExports(context, namespace, base)
  const { text, description } = emitProgram(context, namespace, true, library.bodies)
  const parts = [`${heading}#define XX_LIBRARY\n${opening(options)}`, text, include('library.h')]
  const sources = withRuntime(main, [...parts, library.entryPoints(description)], platform)
  return { ...sources, files: sources.files.set(header, library.header), header, symbols: library.symbols }
}

/** One executable that runs the module whose number is its first argument. */
export function batchSources(modules: Module[], platform: Platform): Sources {
  const contexts = modules.map((module) => contextFor(module, platform))
  const programs = contexts.map((context, index) => emitProgram(context, `program${index}`, false))
  // Even a batch of one reads its number from the command line.
  contexts[0].primitives.add('hostText')
  const start = startText(
    platform,
    contexts,
    (
      run,
    ) => `  static const xx::Program* const programs[] = {${programs.map(({ description }) => `&${description}`).join(', ')}};
  if (!*words) return 64;
  unsigned index = 0;
  for (const char* digit = *words++; *digit; digit++) index = 10 * index + unsigned(*digit - '0');
  return index < ${modules.length} ? ${run('*programs[index]')} : 64;
`,
  )
  return withRuntime('batch.cpp', [opening(platform), ...programs.map(({ text }) => text), start], platform)
}
