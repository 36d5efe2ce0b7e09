/** A program as a C++ project that builds with CMake, and needs nothing from xxvm. */
import path from 'node:path'
import type { Module } from '../compiler/ir/module.js'
import { GENERATED_MARK } from '../compiler/backends/cpp/emit/text.js'
import { projectName, sourcesOf, type SourceOptions, type Sources } from '../compiler/backends/cpp/sources.js'
import { EXACTNESS_FLAGS, SANITIZER_FLAGS, SPEED_FLAGS, X86_FLAGS } from './flags.js'
import { parseLinkInputs, type LinkInput } from './link.js'
import { refuseSources, writeIfChanged } from './outputs.js'

export interface ProjectOptions extends SourceOptions {
  sanitize?: boolean
  link?: string[]
}

/** The project's files by relative name. */
export function emitProject(module: Module, options: ProjectOptions): Map<string, string> {
  const sources = sourcesOf(module, options)
  return sources.files.set('CMakeLists.txt', cmakeLists(sources, options))
}

/** Gives the paths of the project's files. `sources` are files that must not be written over. */
export function writeProject(
  module: Module,
  directory: string,
  options: ProjectOptions & { sources?: string[] },
): string[] {
  const files = Array.from(emitProject(module, options), ([name, text]) => ({ file: path.join(directory, name), text }))
  const paths = files.map(({ file }) => file)
  refuseSources(paths, [...(options.sources ?? []), ...(options.link ?? [])])
  for (const { file, text } of files) writeIfChanged(file, text)
  return paths
}

function quoted(text: string): string {
  return `"${text
    .replace(/[\\"$;]/g, '\\$&')
    .replace(/\r/g, '\\r')
    .replace(/\n/g, '\\n')}"`
}

function linkCommand(input: LinkInput): string {
  switch (input.kind) {
    case 'source':
      return `target_sources(\${program} PRIVATE ${quoted(input.path)})`
    case 'object':
    case 'library':
      return `target_link_libraries(\${program} PUBLIC ${quoted(input.path)})`
    case 'name':
      return `target_link_libraries(\${program} PUBLIC ${quoted(`-l${input.name}`)})`
    case 'directory':
      return `target_link_directories(\${program} PUBLIC ${quoted(input.path)})`
  }
}

/** CMake keeps these names for targets of its own. */
const CMAKE_TARGETS =
  /^(all|clean|depend|edit_cache|help|install|package|preinstall|rebuild_cache|test|debug|optimized|general|m)$/

function cmakeLists({ main }: Sources, { name, lib, debug, sanitize, link = [] }: ProjectOptions): string {
  const base = projectName(name)
  const inputs = parseLinkInputs(link)
  const hasC = inputs.some((input) => input.kind === 'source' && input.language === 'c')
  const target = lib
    ? `add_library(\${program} STATIC ${main})
target_include_directories(\${program} INTERFACE \${CMAKE_CURRENT_SOURCE_DIR})
set_target_properties(\${program} PROPERTIES POSITION_INDEPENDENT_CODE ON)`
    : `add_executable(\${program} ${main})`
  const sanitizers = `
target_compile_options(\${program} PRIVATE ${SANITIZER_FLAGS.join(' ')})
target_link_options(\${program} PUBLIC ${SANITIZER_FLAGS[0]})
`
  return `# ${GENERATED_MARK}.
cmake_minimum_required(VERSION 3.13)
project(${base} LANGUAGES CXX${hasC ? ' C' : ''})

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE ${debug ? 'Debug' : 'Release'})
  set(CMAKE_CXX_FLAGS_RELEASE "-O2")
endif()

set(program ${CMAKE_TARGETS.test(base) ? `${base}_program` : base})
${target}
set_target_properties(\${program} PROPERTIES${lib ? ` OUTPUT_NAME ${base}` : ''} CXX_STANDARD 17 CXX_STANDARD_REQUIRED ON CXX_EXTENSIONS OFF)

# The program's meaning depends on these: no fused multiply-add, and no endless loop or recursion optimised away.
set(flags ${EXACTNESS_FLAGS.join(' ')})
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^i.86$")
  list(APPEND flags ${X86_FLAGS.join(' ')})
endif()
list(APPEND flags ${SPEED_FLAGS.join(' ')} -Wall -Wextra)
set_source_files_properties(${main} PROPERTIES COMPILE_OPTIONS "\${flags}")
${sanitize ? sanitizers : ''}
${inputs.map((input) => `${linkCommand(input)}\n`).join('')}target_link_libraries(\${program} PUBLIC m -pthread)
`
}
