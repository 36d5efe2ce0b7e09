/** Builds executables and static libraries with the system's C++ compiler. */
import fs from 'node:fs'
import path from 'node:path'
import type { Foreign, Module } from '../compiler/ir/module.js'
import { BuildError } from '../compiler/backends/cpp/errors.js'
import { batchSources, projectName, sourcesOf, type Sources } from '../compiler/backends/cpp/sources.js'
import { findArchiver, findCompiler, type Compiler, type CompilerChoice } from './compiler.js'
import { checkCompiler, excerpt, explainFailure } from './failures.js'
import { EXACTNESS_FLAGS, SANITIZER_FLAGS, SPEED_FLAGS } from './flags.js'
import { contentsOfInputs, parseLinkInputs, type LinkInput } from './link.js'
import { readIfPresent, refuseSources, writeIfChanged, writeWithFolder } from './outputs.js'
import { inTemporaryFolder, runTool } from './processes.js'
import { isSealed, seal, stampDefinition, stampOf } from './stamp.js'

export interface BuildOptions extends CompilerChoice {
  output: string
  sanitize?: boolean
  debug?: boolean
  lib?: boolean
  link?: string[]
  /** The program's own files, which must not be written over. */
  sources?: string[]
}

export interface BatchOptions extends CompilerChoice {
  output: string
  sanitize?: boolean
  optimization?: 0 | 1 | 2
}

interface Job {
  compiler: Compiler
  sources: Sources
  foreigns: Foreign[]
  inputs: LinkInput[]
  /** For all code, the program's and that of `inputs`. */
  flags: string[]
  sanitize: boolean
  lib: boolean
}

const libraryName = (output: string) =>
  projectName(
    path
      .basename(output)
      .replace(/\.a$/, '')
      .replace(/^lib(?=.)/, ''),
  )

/** The binary, and for a library its header: `libshapes.a` has `shapes.h` beside it. */
export function outputsOf({ output, lib }: Pick<BuildOptions, 'output' | 'lib'>): string[] {
  return lib ? [output, path.join(path.dirname(output), `${libraryName(output)}.h`)] : [output]
}

export async function build(module: Module, options: BuildOptions): Promise<{ rebuilt: boolean; outputs: string[] }> {
  const { output, sanitize = false, debug = false, lib = false, link = [] } = options
  const outputs = outputsOf(options)
  const inputs = parseLinkInputs(link)
  refuseSources(outputs, [...(options.sources ?? []), ...link])
  const sources = sourcesOf(module, { name: lib ? libraryName(output) : 'program', lib, debug })
  const flags = debug ? ['-O0', '-g'] : sanitize ? ['-O1', '-g1'] : ['-O2']
  if (lib) flags.push('-fPIC')
  const compiler = await findCompiler(options)
  const job = { compiler, sources, foreigns: module.foreigns, inputs, flags, sanitize, lib }
  const rebuilt = await buildUnlessCurrent(job, output)
  if (sources.header) writeIfChanged(outputs[1], sources.files.get(sources.header)!)
  return { rebuilt, outputs }
}

/** Builds many programs in one run of the compiler. `output 3 a b` runs the fourth with two arguments. */
export async function buildBatch(modules: Module[], options: BatchOptions): Promise<void> {
  const { output, sanitize = false, optimization = 0 } = options
  const compiler = await findCompiler(options)
  const foreigns = modules.flatMap((module) => module.foreigns)
  const flags = [`-O${optimization}`]
  const sources = batchSources(modules)
  await buildUnlessCurrent({ compiler, sources, foreigns, inputs: [], flags, sanitize, lib: false }, output)
}

function commonCommand({ compiler, flags, sanitize }: Job): string[] {
  return [...compiler.command, ...flags, ...(sanitize ? SANITIZER_FLAGS : []), '-pipe']
}

const PROGRAM_FLAGS = ['-std=c++17', '-w', ...EXACTNESS_FLAGS, ...SPEED_FLAGS]

async function buildUnlessCurrent(job: Job, output: string): Promise<boolean> {
  const { compiler, sources, inputs, lib } = job
  // Debugging information holds the working folder, against which the program's paths are read.
  const folder = job.flags.includes('-g') ? process.cwd() : ''
  const settings = JSON.stringify([compiler.identity, commonCommand(job), PROGRAM_FLAGS, inputs, folder])
  const stamp = stampOf([settings, ...sources.files.values(), ...contentsOfInputs(inputs)])
  const isRunnable = () => lib || (fs.statSync(output).mode & 0o100) !== 0
  if (isSealed(readIfPresent(output), stamp) && isRunnable()) return false

  const binary = await inTemporaryFolder(async (workFolder) => {
    for (const [name, text] of sources.files) {
      writeWithFolder(path.join(workFolder, name), name === sources.main ? text + stampDefinition(stamp) : text)
    }
    return compile(job, workFolder)
  })
  writeWithFolder(output, seal(binary, stamp), lib ? 0o666 : 0o777)
  return true
}

async function compile(job: Job, folder: string): Promise<Buffer> {
  const { compiler, inputs, lib } = job
  const words = await compileInputs(job, folder)
  const product = path.join(folder, lib ? 'program.o' : 'program')
  // A static executable runs on the target, or under an emulator, whatever libraries are there.
  const isStatic = /-linux/.test(compiler.target ?? '') && !job.sanitize && !inputs.some(mayBeShared)
  const linking = lib ? ['-c'] : [...words, '-lm', '-pthread', ...(isStatic ? ['-static'] : [])]
  const command = [
    ...commonCommand(job),
    ...PROGRAM_FLAGS,
    path.join(folder, job.sources.main),
    '-o',
    product,
    ...linking,
  ]
  let outcome = await runTool(command)
  // A compiler too old to know this flag does not make the assumption that it turns off.
  if (!outcome.succeeded && /(unrecognized|unknown).*-fno-finite-loops/.test(outcome.output)) {
    outcome = await runTool(command.filter((word) => word !== '-fno-finite-loops'))
  }
  if (!outcome.succeeded || !fs.existsSync(product)) {
    await checkCompiler(compiler, folder, job.sanitize)
    throw explainFailure(outcome.output, job.foreigns, inputs.length > 0)
  }
  if (!lib) return fs.readFileSync(product)

  const archive = path.join(folder, 'library.a')
  outcome = await runTool([findArchiver(compiler), 'qcs', archive, product, ...words])
  if (!outcome.succeeded) throw new BuildError('link', `cannot make the library${excerpt(outcome.output)}`)
  return fs.readFileSync(archive)
}

function mayBeShared(input: LinkInput): boolean {
  return input.kind === 'library' ? !input.path.endsWith('.a') : input.kind === 'name' && input.name !== 'm'
}

/** Compiles the C and C++ files to link, and gives the words that add all the inputs to the link or the archive. */
async function compileInputs(job: Job, folder: string): Promise<string[]> {
  const words: string[] = []
  for (const [index, input] of job.inputs.entries()) {
    if (input.kind === 'source') {
      const object = path.join(folder, `linked${index}.o`)
      const language = input.language === 'c' ? ['-x', 'c'] : ['-x', 'c++', '-std=gnu++17']
      const outcome = await runTool([...commonCommand(job), ...language, '-c', input.path, '-o', object])
      if (!outcome.succeeded) {
        await checkCompiler(job.compiler, folder, job.sanitize)
        throw new BuildError('link', `cannot compile ${input.path}${excerpt(outcome.output)}`)
      }
      words.push(object)
    } else if (input.kind === 'object') {
      words.push(input.path)
    } else if (!job.lib) {
      // A static library cannot hold other libraries: its host links them.
      words.push(
        input.kind === 'name' ? `-l${input.name}` : input.kind === 'directory' ? `-L${input.path}` : input.path,
      )
      if (input.kind === 'directory') words.push('-Xlinker', '-rpath', '-Xlinker', input.path)
    }
  }
  return words
}
