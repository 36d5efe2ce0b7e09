/**
 * All that a program can reach outside its own memory. Every operation is synchronous.
 * `journal.ts` relies on there being no other way out, and on the form that `read` has for filling a buffer.
 */
import type { Foreign } from '../bytecode/program.js'
import type { Engine } from './engine.js'
import type { Machine } from './machine.js'

/** A failed operation gives one of these. The library turns them into words. */
export const HOST_ERRORS = {
  other: -1,
  notFound: -2,
  denied: -3,
  isDirectory: -4,
  notDirectory: -5,
  noSpace: -6,
  notEmpty: -7,
  tooManyOpen: -8,
  badName: -9,
  readOnly: -10,
  exists: -11,
  notGranted: -12,
  timedOut: -13,
  otherDevice: -14,
  /** Nobody reads the other end. The program never sees this one. */
  closedPipe: -100,
} as const

/** The bytes that these are given belong to the VM: copy them to keep them. */
export interface Streams {
  /** Writes all of `bytes` to standard output (1) or standard error (2), and gives 0 or an error. */
  write(handle: 1 | 2, bytes: Uint8Array): number
  /** Reads what standard input has into `bytes`, and gives the count, 0 at its end, or an error. */
  read(bytes: Uint8Array): number
  /** Whether standard output is to be flushed at each line's end. */
  lineBuffered?: boolean
}

/** A path is bytes with no zero among them. The VM passes only descriptors that `open` gave and are still open. */
export interface Files {
  /** Gives a descriptor that is not negative, or an error. `create` is like `write`, but fails if the path exists. */
  open(path: Uint8Array, mode: 'read' | 'write' | 'append' | 'create'): number
  read(descriptor: number, bytes: Uint8Array): number
  write(descriptor: number, bytes: Uint8Array): number
  close(descriptor: number): number
  /** Gives 1 for a file, 2 for a directory, or an error. */
  kind(path: Uint8Array): number
  remove(path: Uint8Array): number
  makeDirectory(path: Uint8Array): number
  list(path: Uint8Array): Uint8Array[] | number
  status(path: Uint8Array, followLink: boolean): FileStatus | number
  rename(from: Uint8Array, to: Uint8Array): number
  setPermissions(path: Uint8Array, permissions: number): number
  /** The absolute path, with links followed. */
  realPath(path: Uint8Array): Uint8Array | number
  /** Makes a new, empty directory, and gives its path. */
  temporaryDirectory(): Uint8Array | number
}

export interface FileStatus {
  /** 1 for an ordinary file, 2 for a directory, 3 for a link, 4 for anything else. */
  kind: number
  size: number
  /** Whole microseconds since 1970. */
  modified: number
  permissions: number
}

export interface Command {
  /** The program, then its arguments. */
  words: string[]
  /** Each is `NAME=value`. */
  variables: string[]
  /** Empty for the current one. */
  directory: string
  input: Uint8Array
  /** Whether to collect the program's output, or else to let it share this process's streams. */
  capture: boolean
  /** Seconds, or Infinity. */
  timeout: number
}

export interface Ended {
  status: number
  output: Uint8Array
  errors: Uint8Array
}

export interface Terminal {
  isTerminal(handle: number): boolean
  /** Like `Streams.read`, but takes keys as they are pressed, with no echo, and gives `timedOut` after `timeout` seconds. */
  readKeys(bytes: Uint8Array, timeout: number): number
  /** Undoes what `readKeys` did to the terminal, if anything. */
  restore(): void
}

export interface Host {
  streams: Streams
  /** Without it, every operation on files is refused as not granted. */
  files?: Files
  /** Without it, no variable is set. */
  environment?: (name: string) => string | undefined
  arguments?: readonly string[]
  /** Runs a program to its end. Without it, that is refused as not granted. */
  run?: (command: Command) => Ended | number
  /** Without it, no stream is a terminal. */
  terminal?: Terminal
  /** Stands in for the engine's clocks: seconds on a steady one (0), or since 1970 (1). */
  clock?: (which: number) => number
  sleep?: (seconds: number) => void
  /** What `System.platform` gives. */
  platform?: string
  /** Past this many, opening a file fails as it does when the system has no more descriptors. */
  maxOpenFiles?: number
  /** Whether each microsecond of sleep is a step, so that a limit on steps alone still makes the program end. */
  sleepTakesSteps?: boolean
  engine?: Engine
}

/** A `long` or `ulong` is a bigint, a `bool` a boolean, a `string` a string, and the rest are numbers. */
export type ForeignValue = number | bigint | boolean | string

export type ForeignProcedure = (...values: ForeignValue[]) => unknown

/** Supplies an extern whose values the VM does not convert. */
export interface ForeignAdapter {
  /** Reads the arguments from `EXCHANGE`, and gives the result, or a promise of it. */
  call(machine: Machine, foreign: Foreign): unknown
  /** Puts the result at `EXCHANGE`, or an object at `destination`, which was the first argument. */
  finish(machine: Machine, foreign: Foreign, result: unknown, destination: number): void
}

export type Foreigns = Readonly<Record<string, ForeignProcedure | ForeignAdapter>>
