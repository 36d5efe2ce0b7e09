/**
 * The operations that each engine supplies to the library: bulk work on bytes, and the outside world.
 * Every `ptr` is a byte buffer unless stated, and the library keeps every range inside its buffer's capacity.
 */
import type { ValueType } from './layout.js'

export interface Primitive {
  parameters: readonly ValueType[]
  result?: ValueType
  /** `reads` only reads bytes; `writes` also writes the bytes of a buffer it is given; `host` may do both, and more. */
  effect: 'reads' | 'writes' | 'host'
}

/** A failed host operation gives one of these, negated. The library turns them into words. */
export const HOST_ERRORS = {
  other: 1,
  notFound: 2,
  denied: 3,
  isDirectory: 4,
  notDirectory: 5,
  noSpace: 6,
  notEmpty: 7,
  tooManyOpen: 8,
  badName: 9,
  readOnly: 10,
  exists: 11,
  /** An embedded script has not been granted this. */
  notGranted: 12,
  timedOut: 13,
  otherDevice: 14,
} as const

export const PRIMITIVES = {
  /** (a, aFrom, b, bFrom, count): -1, 0 or 1, comparing bytes as unsigned. */
  compareBytes: { parameters: ['ptr', 'i32', 'ptr', 'i32', 'i32'], result: 'i32', effect: 'reads' },
  /** (a, b): 1 if the two have the same length and bytes, else 0. */
  equalBytes: { parameters: ['ptr', 'ptr'], result: 'i32', effect: 'reads' },
  /** (bytes, from, to, byte): the first index of `byte` in the half-open range, or -1. */
  findByte: { parameters: ['ptr', 'i32', 'i32', 'i32'], result: 'i32', effect: 'reads' },
  /** (bytes, from, sought): the first index, from `from` on, at which all of `sought` stands, or -1. It is not empty. */
  findBytes: { parameters: ['ptr', 'i32', 'ptr'], result: 'i32', effect: 'reads' },
  /** (bytes): the index of the first byte above 127, or the length. */
  findNonAscii: { parameters: ['ptr'], result: 'i32', effect: 'reads' },
  /** (target, source, count, firstLetter): copies `count` bytes, with the 26 from `firstLetter` on in the other case. */
  copyOtherCase: { parameters: ['ptr', 'ptr', 'i32', 'i32'], effect: 'writes' },
  /**
   * (which, table, powers, x, y): NaN, or what the function of that number in lib/math/quick.xx is about to work out from
   * these buffers of doubles. Only an engine that has a quicker way than running that code gives anything but NaN.
   */
  shortcut: { parameters: ['i32', 'ptr', 'ptr', 'f64', 'f64'], result: 'f64', effect: 'reads' },
  /** (bytes): a well-mixed hash of the whole length. No output depends on it, so engines may differ. */
  hashBytes: { parameters: ['ptr'], result: 'i32', effect: 'reads' },
  /**
   * (heads, links, hash): the first slot that has this hash, or -1, in the table of lib/collections/hash-index.xx. It
   * reads those two arrays, which are no bytes.
   */
  findHash: { parameters: ['ptr', 'ptr', 'i32'], result: 'i32', effect: 'reads' },
  /** (bytes, at, value, signed): writes `value` in decimal, at most 20 bytes, and gives their number. */
  formatInteger: { parameters: ['ptr', 'i32', 'i64', 'i32'], result: 'i32', effect: 'writes' },
  /**
   * (buffer, second, count): gives the buffer that starts at element `count` of any array with one owner, which may lie
   * before its start. `second` is the address of element 1, a multiple of 4 further on. The header moves, with `count`
   * taken from the length and the capacity, and the old pointer is no buffer any more. If the new start would be fewer
   * than 24 bytes after the one that the block was allocated with, nothing changes, and it gives `buffer`.
   */
  slideBuffer: { parameters: ['ptr', 'ptr', 'i32'], result: 'ptr', effect: 'writes' },

  /**
   * (handle, bytes, from, count): writes all of it, and gives 0 or an error. Handle 1, standard output, is buffered
   * by the engine, which flushes it before handle 0 is read or handle 2 written, at each line end on a terminal, and
   * when the program ends. A closed pipe on it ends the program quietly with status 0; any other failure on it prints
   * `error: cannot write to standard output: <cause>` and ends the program with status 70.
   */
  hostWrite: { parameters: ['i32', 'ptr', 'i32', 'i32'], result: 'i32', effect: 'host' },
  /** (handle, bytes, at, count): reads what is there, up to `count`; gives the number, 0 at the end, or an error. */
  hostRead: { parameters: ['i32', 'ptr', 'i32', 'i32'], result: 'i32', effect: 'host' },
  /** (): flushes standard output. */
  hostFlush: { parameters: [], effect: 'host' },
  /**
   * (path, mode): mode 0 reads, 1 creates or empties, 2 creates or appends, 3 creates what must not exist yet.
   * Gives a handle above 2, or an error.
   */
  hostOpen: { parameters: ['ptr', 'i32'], result: 'i32', effect: 'host' },
  /** (handle): gives 0 or an error. */
  hostClose: { parameters: ['i32'], result: 'i32', effect: 'host' },
  /** (path): 1 for a file, 2 for a directory, or an error. */
  hostFileKind: { parameters: ['ptr'], result: 'i32', effect: 'host' },
  /** (path): removes a file or an empty directory; gives 0 or an error. */
  hostRemove: { parameters: ['ptr'], result: 'i32', effect: 'host' },
  /** (path): makes one directory; gives 0 or an error. */
  hostMakeDirectory: { parameters: ['ptr'], result: 'i32', effect: 'host' },
  /**
   * (what, key, bytes, room): gives the length of a text, or an error, and writes the text if it fits in `room`.
   * `what` is 0 for the program's arguments and 1 for the names in directory `key` (any order, no `.` or `..`), each
   * followed by a zero byte; 2 for environment variable `key`; 3 for the reply of the last `hostService`, which is
   * kept until it has been written.
   */
  hostText: { parameters: ['i32', 'ptr', 'ptr', 'i32'], result: 'i32', effect: 'host' },
  /**
   * (service, request): gives 0 and keeps a reply for `hostText`, or gives an error. docs/bytecode.md lists the services.
   * `service` is a literal at each call, so that a native binary holds only those that it uses.
   */
  hostService: { parameters: ['i32', 'ptr'], result: 'i32', effect: 'host' },
  /** (which): seconds on a steady clock for 0, since 1970 for 1. */
  hostClock: { parameters: ['i32'], result: 'f64', effect: 'host' },
  /** (status): flushes the output and ends the program. */
  hostExit: { parameters: ['i32'], effect: 'host' },
} as const satisfies Record<string, Primitive>

export type PrimitiveName = keyof typeof PRIMITIVES
