/** What a build is for: a processor and a system, and perhaps a board. */
import { BuildError } from '../compiler/backends/cpp/errors.js'
import type { BoardFiles, Platform } from '../compiler/backends/cpp/sources.js'

export interface Board extends BoardFiles {
  triple: string
  flags: string[]
}

const BOARDS = new Map<string, Board>([
  [
    'mps2-an385',
    {
      triple: 'arm-none-eabi',
      flags: ['-mcpu=cortex-m3', '-mthumb'],
      startup: 'boards/semihosted-cortex-m.h',
      linkerScript: 'boards/mps2-an385.ld',
    },
  ],
])

export interface Machine {
  /** One name for each family, such as `arm`. */
  processor: string
  /** `linux`, `windows`, `macos`, `none` for bare metal, or the word that the triple has. */
  system: string
}

export interface Target extends Machine {
  /** Absent if the build is for whatever the compiler builds for. */
  triple?: string
  board?: Board
}

export interface TargetChoice {
  cxx?: string
  target?: string
  board?: string
}

const SYSTEMS: [RegExp, string][] = [
  [/-android/, 'android'],
  [/-linux/, 'linux'],
  [/-(mingw|windows)/, 'windows'],
  [/-(darwin|macos)/, 'macos'],
  [/^[^-]+(-\w+)?(-unknown)?-(none|elf|eabi|eabihf)(-\w+)*$/, 'none'],
]

export function machineOf(triple: string): Machine {
  const [first, ...rest] = triple.trim().split('-')
  const processor = first
    .replace(/^arm64$/, 'aarch64')
    .replace(/^(amd64|x64)$/, 'x86_64')
    .replace(/^(i.86|ia32)$/, 'x86')
    .replace(/^(arm|thumb)v.*/, 'arm')
  const named = SYSTEMS.find(([pattern]) => pattern.test(triple.trim()))?.[1]
  return { processor, system: named ?? (rest[1] ?? rest[0] ?? '').replace(/[\d.]+$/, '') }
}

/** A cross compiler says what it is in its name or its arguments, and asking it would slow every build. */
function tripleOfCompiler(command: string): string | undefined {
  const pattern = /--target=(\S+)|(?:^|[\s/\\])(\w+(?:-[\w.]+){1,3}?)-(?:g\+\+|c\+\+|gcc|clang\+\+)(?=$|[-.\s])/
  const found = pattern.exec(command)
  const triple = found?.[1] ?? found?.[2]
  return triple && SYSTEMS.some(([system]) => system.test(triple)) ? triple : undefined
}

export const namedCompiler = (cxx: string | undefined) => cxx ?? (process.env.CXX?.trim() || undefined)

export function chooseTarget({ cxx, target, board: boardName }: TargetChoice): Target {
  if (target !== undefined && !/^\w[\w.]*(-[\w.]+){1,4}$/.test(target)) {
    throw new BuildError('usage', `'${target}' is not a target triple, such as aarch64-linux-gnu`)
  }
  if (boardName !== undefined) {
    const board = BOARDS.get(boardName)
    if (!board) {
      const help = 'help: for another board, --lib or --emit-cpp with --target gives code to link into its firmware'
      throw new BuildError(
        'usage',
        `there is no board '${boardName}'; xxvm knows ${[...BOARDS.keys()].join(', ')}\n${help}`,
      )
    }
    const machine = machineOf(board.triple)
    if (target !== undefined && !isSameMachine(machineOf(target), machine)) {
      throw new BuildError('usage', `the board ${boardName} needs --target ${board.triple}, not ${target}`)
    }
    return { ...machine, triple: board.triple, board }
  }
  if (target !== undefined) return { ...machineOf(target), triple: target }
  const host = `${process.arch}-${process.platform === 'win32' ? 'windows' : process.platform}`
  return machineOf(tripleOfCompiler(namedCompiler(cxx) ?? '') ?? host)
}

export const isSameMachine = (one: Machine, other: Machine) =>
  one.processor === other.processor && one.system === other.system

export const platformOf = ({ system, board }: Target): Platform => ({ freestanding: system === 'none', board })

/** Windows runs a file only if its name has this ending. */
export const executableEnding = ({ system }: Machine) => (system === 'windows' ? '.exe' : '')
