/** Builds executables, board images and static libraries with the system's C++ compiler. */
import fs from 'node:fs'
import path from 'node:path'
import { BuildError } from '../compiler/backends/cpp/errors.js'
import { batchSources, projectName, sourcesOf, type Sources } from '../compiler/backends/cpp/sources.js'
import type { Foreign, Module } from '../compiler/ir/module.js'
import { readFromDisk } from '../files/disk.js'
import { findArchiver, findCompiler, type Compiler } from './compiler.js'
import { checkCompiler, excerpt, explainFailure } from './failures.js'
import {
  BOARD_LIBRARIES,
  BOARD_LINK_FLAGS,
  EXACTNESS_FLAGS,
  FREESTANDING_FLAGS,
  NO_EXCEPTIONS,
  SANITIZER_FLAGS,
  SPEED_FLAGS,
} from './flags.js'
import { compileInputs, contentsOfInputs } from './inputs.js'
import { isStaticLibrary, parseLinkInputs, type LinkInput } from './link.js'
import { refuseSources, writeIfChanged, writeWithFolder } from './outputs.js'
import { inTemporaryFolder, runTool } from './processes.js'
import { isSealed, seal, stampDefinition, stampOf } from './stamp.js'
import { chooseTarget, executableEnding, platformOf, type Target, type TargetChoice } from './target.js'

export interface BuildOptions extends TargetChoice {
  output: string
  sanitize?: boolean
  debug?: boolean
  lib?: boolean
  link?: string[]
  checksLeaks?: boolean
  /** The program's own files, which must not be written over. */
  sources?: string[]
}

export interface BatchOptions extends TargetChoice {
  output: string
  sanitize?: boolean
  optimization?: 0 | 1 | 2 | 's'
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

function refuseImpossible({ system, triple, board }: Target, { lib, sanitize, link }: BuildOptions): void {
  const refuse = (message: string) => {
    throw new BuildError('usage', message)
  }
  if (sanitize && triple && (system === 'none' || system === 'windows')) refuse(`there are no sanitizers for ${triple}`)
  if (system !== 'none') return
  if (link?.includes('-pthread')) refuse('a board has no threads, so -pthread cannot be linked')
  if (lib || board) return
  refuse(`an image for bare metal needs a board
help: name one, as in --board mps2-an385, or use --lib or --emit-cpp to get code for firmware of your own`)
}

export async function build(module: Module, options: BuildOptions): Promise<{ rebuilt: boolean; outputs: string[] }> {
  const { output, sanitize = false, debug = false, lib = false, link = [], checksLeaks } = options
  const outputs = outputsOf(options)
  const inputs = parseLinkInputs(link)
  const target = chooseTarget(options)
  const platform = platformOf(target)
  refuseSources(outputs, [...(options.sources ?? []), ...link])
  const sources = sourcesOf(module, {
    name: lib ? libraryName(output) : 'program',
    lib,
    debug,
    checksLeaks,
    ...platform,
  })
  refuseImpossible(target, options)
  const flags = debug ? ['-O0', '-g'] : sanitize ? ['-O1', '-g1'] : platform.freestanding ? ['-Os'] : ['-O2']
  if (lib && target.system !== 'none' && target.system !== 'windows') flags.push('-fPIC')
  const compiler = await findCompiler(options.cxx, target)
  const job = { compiler, sources, foreigns: module.foreigns, inputs, flags, sanitize, lib }
  const rebuilt = await buildUnlessCurrent(job, output)
  if (sources.header) writeIfChanged(outputs[1], sources.files.get(sources.header)!)
  return { rebuilt, outputs }
}

/** Builds many programs in one run of the compiler. `output 3 a b` runs the fourth with two arguments. */
export async function buildBatch(modules: Module[], options: BatchOptions): Promise<void> {
  const { output, sanitize = false, optimization = 0 } = options
  const target = chooseTarget(options)
  const sources = batchSources(modules, platformOf(target))
  const compiler = await findCompiler(options.cxx, target)
  const foreigns = modules.flatMap((module) => module.foreigns)
  const flags = [`-O${optimization}`]
  await buildUnlessCurrent({ compiler, sources, foreigns, inputs: [], flags, sanitize, lib: false }, output)
}

function commonCommand({ compiler, flags, sanitize }: Job): string[] {
  const forBoard = compiler.target.system === 'none' ? FREESTANDING_FLAGS : []
  return [...compiler.command, ...flags, ...forBoard, ...(sanitize ? SANITIZER_FLAGS : []), '-pipe']
}

function programFlags({ compiler: { target }, lib, foreigns }: Job): string[] {
  // A library cleans up when an extern's C++ exception passes through it. On other targets, that code would oblige even
  // a host in C to link the C++ library.
  const canCleanUp = target.system === 'linux' && ['x86_64', 'aarch64'].includes(target.processor)
  const exceptions = lib && foreigns.length > 0 && canCleanUp ? [] : [NO_EXCEPTIONS]
  return ['-std=c++17', '-w', ...EXACTNESS_FLAGS, ...SPEED_FLAGS, ...exceptions]
}

function buildUnlessCurrent(job: Job, output: string): Promise<boolean> {
  const { compiler, sources, inputs, lib } = job
  // Debugging information holds the working folder, against which the program's paths are read.
  const place = job.flags.includes('-g') ? process.cwd() : ''
  const settings = JSON.stringify([compiler, commonCommand(job), programFlags(job), inputs, place])
  const isRunnable = () => lib || process.platform === 'win32' || (fs.statSync(output).mode & 0o100) !== 0

  return inTemporaryFolder(async (folder) => {
    const linked = await contentsOfInputs(inputs, commonCommand(job), folder)
    const stamp = stampOf([settings, ...sources.files.values(), ...linked])
    if (isSealed(readFromDisk(output), stamp) && isRunnable()) return false
    for (const [name, text] of sources.files) {
      writeWithFolder(path.join(folder, name), name === sources.main ? text + stampDefinition(stamp) : text)
    }
    writeWithFolder(output, seal(await compile(job, folder), stamp), lib ? 0o666 : 0o777)
    return true
  })
}

function mayBeShared(input: LinkInput): boolean {
  return input.kind === 'library' ? !isStaticLibrary(input.path) : input.kind === 'name' && input.name !== 'm'
}

/** What follows the program's own code and its inputs on the linker's command line. */
function systemWords({ compiler: { target }, sources, inputs, flags, sanitize }: Job, folder: string): string[] {
  if (sources.linkerScript)
    return [...BOARD_LINK_FLAGS, '-T', path.join(folder, sources.linkerScript), ...BOARD_LIBRARIES]
  // A static executable runs on the target, or under an emulator, whatever libraries are there.
  if (target.system === 'windows') return sanitize ? [] : ['-static', ...(flags.includes('-g') ? [] : ['-s'])]
  const isStatic = target.triple !== undefined && target.system === 'linux' && !sanitize && !inputs.some(mayBeShared)
  return ['-lm', '-pthread', ...(isStatic ? ['-static'] : [])]
}

async function compile(job: Job, folder: string): Promise<Buffer> {
  const { compiler, sources, inputs, lib } = job
  const blameCompiler = () => checkCompiler(compiler, folder, job)
  const words = await compileInputs(
    inputs,
    commonCommand(job),
    folder,
    lib ? undefined : compiler.target.system,
    blameCompiler,
  )

  const product = path.join(folder, lib ? 'program.o' : `program${executableEnding(compiler.target)}`)
  const linking = lib ? ['-c'] : [...words, ...systemWords(job, folder)]
  const command = [
    ...commonCommand(job),
    ...programFlags(job),
    path.join(folder, sources.main),
    '-o',
    product,
    ...linking,
  ]
  let outcome = await runTool(command)
  // A compiler too old to know this flag does not make the assumption that it turns off.
  if (!outcome.succeeded && /(unrecognized|unknown).*-fno-finite-loops/.test(outcome.output)) {
    outcome = await runTool(command.filter((word) => word !== '-fno-finite-loops'))
  }
  // MinGW adds the ending itself, even where its name has not shown that it builds for Windows.
  const made = [product, `${product}.exe`].find((file) => fs.existsSync(file))
  if (!outcome.succeeded || !made) {
    await blameCompiler()
    throw explainFailure(outcome.output, job)
  }
  if (!lib) return fs.readFileSync(made)

  const archive = path.join(folder, 'library.a')
  outcome = await runTool([findArchiver(compiler), 'qcs', archive, product, ...words])
  if (!outcome.succeeded) throw new BuildError('link', `cannot make the library${excerpt(outcome.output)}`)
  return fs.readFileSync(archive)
}
