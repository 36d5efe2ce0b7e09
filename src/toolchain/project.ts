/** A program as a C++ project that builds with CMake, and needs nothing from xxvm. */
import path from 'node:path'
import type { Module } from '../compiler/ir/module.js'
import { GENERATED_MARK } from '../compiler/backends/cpp/emit/text.js'
import { projectName, sourcesOf, type Sources } from '../compiler/backends/cpp/sources.js'
import {
  BOARD_LIBRARIES,
  BOARD_LINK_FLAGS,
  EXACTNESS_FLAGS,
  FREESTANDING_FLAGS,
  NO_EXCEPTIONS,
  processorFlags,
  SANITIZER_FLAGS,
  SPEED_FLAGS,
  X86_FLAGS,
} from './flags.js'
import { parseLinkInputs, type LinkInput } from './link.js'
import { refuseSources, writeIfChanged } from './outputs.js'
import { chooseTarget, platformOf, type Target, type TargetChoice } from './target.js'

export interface ProjectOptions extends TargetChoice {
  name: string
  lib?: boolean
  debug?: boolean
  sanitize?: boolean
  link?: string[]
}

/** The project's files by relative name. */
export function emitProject(module: Module, options: ProjectOptions): Map<string, string> {
  const target = chooseTarget(options)
  const sources = sourcesOf(module, {
    name: options.name,
    lib: options.lib,
    debug: options.debug,
    ...platformOf(target),
  })
  return sources.files.set('CMakeLists.txt', cmakeLists(module, sources, target, options))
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
    case 'headers':
      return `target_include_directories(\${program} PRIVATE ${quoted(input.path)})`
    case 'definition':
      return `target_compile_definitions(\${program} PRIVATE ${quoted(input.text)})`
    case 'threads':
      return 'target_compile_options(${program} PRIVATE -pthread)\ntarget_link_libraries(${program} PUBLIC -pthread)'
  }
}

/** CMake keeps these names for targets of its own. */
const CMAKE_TARGETS =
  /^(all|clean|depend|edit_cache|help|install|package|preinstall|rebuild_cache|test|debug|optimized|general|m)$/

/** CMake must know before `project` that it cannot link a test program for a board. */
function boardPreamble({ triple }: Target): string {
  const compilers = `
  if(NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
    set(CMAKE_C_COMPILER ${triple}-gcc)
    set(CMAKE_CXX_COMPILER ${triple}-g++)
  endif()`
  return `
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR AND NOT CMAKE_TOOLCHAIN_FILE)
  set(CMAKE_SYSTEM_NAME Generic)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)${triple ? compilers : ''}
endif()
`
}

function systemCommands({ linkerScript }: Sources, target: Target): string {
  if (target.system !== 'none') {
    return `if(WIN32)
  target_link_options(\${program} PRIVATE -static)
else()
  target_link_libraries(\${program} PUBLIC m -pthread)
endif()
`
  }
  const processor = processorFlags(target, []).join(' ')
  const sections = `target_compile_options(\${program} PRIVATE ${FREESTANDING_FLAGS.join(' ')})\n`
  if (!linkerScript) {
    return `${sections}# Firmware that includes this project chooses the processor itself.
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR AND NOT CMAKE_CXX_FLAGS MATCHES "-m(cpu|arch)=")
  target_compile_options(\${program} PRIVATE ${processor})
endif()
target_link_libraries(\${program} PUBLIC m)
`
  }
  return `${sections}target_compile_options(\${program} PRIVATE ${processor})
target_link_options(\${program} PRIVATE ${processor} ${BOARD_LINK_FLAGS.join(' ')} "-T\${CMAKE_CURRENT_SOURCE_DIR}/${linkerScript}")
target_link_libraries(\${program} PRIVATE ${BOARD_LIBRARIES.join(' ')})
`
}

function cmakeLists(module: Module, sources: Sources, target: Target, options: ProjectOptions): string {
  const { name, lib, debug, sanitize, link = [] } = options
  const { main, header } = sources
  const base = projectName(name)
  const inputs = parseLinkInputs(link)
  const hasC = inputs.some((input) => input.kind === 'source' && input.language === 'c')
  const isBare = target.system === 'none'
  const cleansUp = lib && !isBare && module.foreigns.length > 0
  const product = header
    ? `add_library(\${program} STATIC ${main})
target_include_directories(\${program} INTERFACE \${CMAKE_CURRENT_SOURCE_DIR})`
    : `add_executable(\${program} ${main})`
  const properties = !header ? '' : ` OUTPUT_NAME ${base}${isBare ? '' : ' POSITION_INDEPENDENT_CODE ON'}`
  const sanitizers = `
target_compile_options(\${program} PRIVATE ${SANITIZER_FLAGS.join(' ')})
target_link_options(\${program} PUBLIC ${SANITIZER_FLAGS[0]})
`
  return `# ${GENERATED_MARK}.
cmake_minimum_required(VERSION 3.13)
${isBare ? boardPreamble(target) : ''}project(${base} LANGUAGES CXX${hasC ? ' C' : ''})

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE ${debug ? 'Debug' : 'Release'})
  set(CMAKE_CXX_FLAGS_RELEASE "${isBare ? '-Os' : '-O2'}")
endif()

set(program ${CMAKE_TARGETS.test(base) ? `${base}_program` : base})
${product}
set_target_properties(\${program} PROPERTIES${properties} CXX_STANDARD 17 CXX_STANDARD_REQUIRED ON CXX_EXTENSIONS OFF)

# The program's meaning depends on these: no fused multiply-add, and no endless loop or recursion optimised away.
set(flags ${EXACTNESS_FLAGS.join(' ')})
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^i.86$")
  list(APPEND flags ${X86_FLAGS.join(' ')})
endif()
list(APPEND flags ${[...SPEED_FLAGS, ...(cleansUp ? [] : [NO_EXCEPTIONS])].join(' ')} -Wall -Wextra)
set_source_files_properties(${main} PROPERTIES COMPILE_OPTIONS "\${flags}")
${sanitize ? sanitizers : ''}
${inputs.map((input) => `${linkCommand(input)}\n`).join('')}${systemCommands(sources, target)}`
}
