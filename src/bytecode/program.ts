/** A compiled program as plain data. Its parts refer to each other by index. docs/bytecode.md specifies all of it. */

/** A pointer is an `i32`: a byte address in the VM's memory. */
export const REGISTER_TYPES = ['i32', 'i64', 'f32', 'f64'] as const

export type RegisterType = (typeof REGISTER_TYPES)[number]

/** The address of the first global. The VM keeps everything below it for itself. */
export const GLOBALS_START = 8192

/** The bytes before a heap block's payload, and the offsets of its words from the payload. */
export const HEADER_SIZE = 16
export const HEADER = { owners: -16, observers: -12, length: -12, state: -8, capacity: -8 } as const

/** No size is larger. A type that would be is given this size, which no memory can hold. */
export const MAX_SIZE = 0x7ffffff8

/** The same for a frame's memory, which no call stack can hold. */
export const MAX_FRAME_MEMORY = 0x1ffffff8

export const FAULT_KINDS = [
  'null pointer',
  'dangling pointer',
  'bad delete',
  'index out of range',
  'missing key',
  'division by zero',
  'bad cast',
  'changed while in use',
  'assertion failed',
  'stack overflow',
  'out of memory',
  'step limit',
  'uncaught error',
] as const

export type FaultKind = (typeof FAULT_KINDS)[number]

/** A place in the source. */
export interface Site {
  path: string
  line: number
  procedure: string
  /** Library or generated code, which error locations and call stacks leave out. */
  library: boolean
  /** The site of the call that this code was inlined into. It has a lower index. */
  inlinedAt?: number
}

/** How a call's arguments were bound. Slot `n` is the callee's parameter number `hidden + n`. */
export interface CallMap {
  /** Leading arguments that the program does not write: the result's address, `this`, a closure. */
  hidden: number
  /** In written order. A positional argument has no label. Several share the slot of a rest parameter. */
  written: { label?: string; slot: number }[]
  defaulted: { label: string; slot: number }[]
}

export interface Signature {
  parameters: RegisterType[]
  result?: RegisterType
}

export interface Procedure extends Signature {
  name: string
  site: number
  /** Its instructions are the words of `code` from `start` up to `end`. */
  start: number
  end: number
  /** The type of each register. The parameters are the first. */
  registers: RegisterType[]
  /** The bytes that a frame holds besides its registers. */
  memory: number
  /** The calls that inlining replaced, for the disassembler. */
  inlinedCalls: { callee: string; site: number; map: number }[]
}

/** The procedures that a dynamic call can reach. A hole is -1. */
export interface Table extends Signature {
  name: string
  entries: number[]
}

export interface HeapType {
  name: string
  /** The bytes of a box's payload, or of one element of a buffer. */
  size: number
  /**
   * The owning pointers in those bytes that could close a cycle, for a report of leaks. `repeats` has a count and a
   * stride for each fixed array around one. One with `when` counts only while the word at that offset has one of
   * those values. `isBuffer` is there with them.
   */
  links?: { name: string; offset: number; repeats: number[]; when?: { offset: number; values: number[] } }[]
  isBuffer?: boolean
}

export const FOREIGN_TYPES = {
  bool: 'i32',
  byte: 'i32',
  short: 'i32',
  int: 'i32',
  long: 'i64',
  ubyte: 'i32',
  ushort: 'i32',
  uint: 'i32',
  ulong: 'i64',
  float: 'f32',
  double: 'f64',
  string: 'i32',
  /** What stands there is told by a host type. */
  address: 'i32',
} as const

export type ForeignType = keyof typeof FOREIGN_TYPES

/** A parameter or the result of a callback. `hostType` is an index into `hostTypes`. */
export interface CallbackValue {
  hostType: number
  offset: number
  /** C passes a pointer to the value, which is copied into the frame, and back if it `isWritable`. */
  isPointer?: boolean
  isWritable?: boolean
}

/** How C calls a `proc`: the procedure `enter` takes a zeroed frame that has the `proc` at 0, and the arguments. */
export interface Callback {
  enter: number
  frameSize: number
  parameters: CallbackValue[]
  result?: CallbackValue
}

export interface ForeignParameter {
  name: string
  type: ForeignType
  /** An index into `hostTypes`, for a value that `type` does not describe. */
  hostType?: number
  /** Whether the argument is the address of that value, and not the value itself. */
  isIndirect?: boolean
  /** What C gets for an `address`: a copy of the object there, or the address, to read or to write through. */
  passing?: 'copy' | 'read' | 'write'
  /** While it is lent to C, any extern may call it. */
  callback?: Callback
}

/** An `extern` procedure, which the host supplies. */
export interface Foreign {
  name: string
  parameters: ForeignParameter[]
  result?: ForeignType
  /** Of a result that `result` does not describe. With no `result`, it is written where the first parameter points. */
  resultHostType?: number
  site: number
  /** Whether the host may call the program while this runs. */
  reentrant?: boolean
  /** Only exports with handles reach it, so the program can start without it. */
  isOptional?: boolean
  /** Why only a JavaScript host can supply it. */
  unfitForC?: string
}

/** How a value that crosses to or from a host is stored. `element` and `type` are indices into `hostTypes`. */
export type HostType =
  | { kind: Exclude<ForeignType, 'address'> | 'char' }
  /** A `T@` or a `proc`. The first of `identities` is its own, and the rest are those of the types that it converts to. */
  | { kind: 'handle'; name: string; isProc: boolean; identities: number[] }
  | { kind: 'enum'; name: string; members: { name: string; value: number }[] }
  /** An optional or an enum with data. It starts with its member's position: a byte for an optional, and else an `i32`. */
  | {
      kind: 'variants'
      name: string
      isOptional: boolean
      size: number
      members: { name: string; fields: { name: string; type: number; offset: number }[] }[]
      /** The address of an empty block, which the strings and arrays in unused fields point to. */
      empty: number
    }
  | { kind: 'array'; element: number; elementSize: number; heapType: number }
  | { kind: 'fixed'; element: number; elementSize: number; count: number }
  | {
      kind: 'object'
      name: string
      size: number
      fields: { name: string; type: number; offset: number }[]
      /** An `i32` that must stand at the object's first byte. Bytes that no field covers must be zero. */
      classNumber?: number
      /** An `extern class`, which C sees as a pointer. */
      isOpaque?: boolean
    }

export interface ExportedParameter {
  /** The label first, then its aliases and former labels. */
  labels: string[]
  kind: 'either' | 'named' | 'positional' | 'rest'
  /** An index into `hostTypes`. For a rest parameter, the array's type. */
  type: number
  typeText: string
  defaultText?: string
  /** In the frame: where the value goes, and a byte to set to 1 when it is given. */
  valueOffset: number
  givenOffset: number
}

/**
 * A procedure that a host can call, through three others. `create()` returns a frame with nothing given; the host
 * writes the arguments into it; `invoke(frame)` fills in defaults, calls and stores the result; `dispose(frame)` ends it.
 */
export interface Export {
  name: string
  /** Whether it has `#export`. */
  marked: boolean
  documentation?: string
  parameters: ExportedParameter[]
  result?: { type: number; offset: number }
  /** For a method of a handle: the handle's type, and where in the frame it goes. */
  receiver?: { type: number; offset: number }
  create: number
  invoke: number
  dispose: number
}

export interface BytecodeProgram {
  /** The instructions of all procedures, one procedure after another. */
  code: Int32Array
  /** Eight bytes each: the low word, then the high one. */
  constants: Int32Array
  procedures: Procedure[]
  /** The procedure that runs the program and returns its exit status. */
  entry: number
  /** The bytes of zeroed memory at `GLOBALS_START`, a multiple of 8. */
  globalsSize: number
  /** The static blocks, which follow the globals in memory. */
  data: Uint8Array
  heapTypes: HeapType[]
  /** The heap type of strings. */
  bytesType: number
  tables: Table[]
  callMaps: CallMap[]
  sites: Site[]
  /** Pairs of a position in `code` and the site of the instructions from there on, in ascending order. */
  positions: Int32Array
  /** The sites that the numbers in a `fail` instruction's trail stand for. */
  trailSites: number[]
  foreigns: Foreign[]
  hostTypes: HostType[]
  exports: Export[]
  /** The global in which a thrown error waits. It only tells the hot tier what code is rare, and no file keeps it. */
  errorAddress?: number
}

/** A file or program that is no valid bytecode. The message gives the cause. */
export class BytecodeError extends Error {
  override name = 'BytecodeError'
}

/** The index of the procedure that holds the instruction at `position`. */
export function procedureAt({ procedures }: BytecodeProgram, position: number): number {
  return lastAtOrBefore(procedures.length, (index) => procedures[index].start, position)
}

/** The index of the site of the instruction at `position`. */
export function siteAt({ positions }: BytecodeProgram, position: number): number {
  return positions[2 * lastAtOrBefore(positions.length / 2, (index) => positions[2 * index], position) + 1]
}

export function lastAtOrBefore(count: number, startOf: (index: number) => number, position: number): number {
  let low = 0
  for (let high = count - 1; low < high;) {
    const middle = (low + high + 1) >> 1
    if (startOf(middle) <= position) low = middle
    else high = middle - 1
  }
  return low
}
