/**
 * The IR: typed, monomorphic procedures over a control-flow graph. Every language rule is spelt out in it, so a back
 * end only translates. Instructions are in `instructions.ts`, the shapes of memory in `layout.ts`.
 */
import type { Instruction, Terminator } from './instructions.js'
import type { HeapType, Layout, ScalarLayout, StructLayout, ValueType } from './layout.js'

/** A virtual register. It may be assigned many times. One that is read on a path that never set it holds any bits. */
export interface Register {
  kind: 'register'
  /** Unique within the procedure, and below its `registerCount`. */
  id: number
  type: ValueType
  /** The program's name for it, where it has one. */
  name?: string
  /** On a parameter: it points to readable memory of this layout for the whole call. */
  pointsTo?: Layout
  /** On a parameter that is never assigned: the caller owns the block that it points to until the call returns. */
  borrowed?: boolean
}

/** An `i64` is a signed bigint, an `i32` a signed number, an `f32` already rounded, and a `ptr` is 0: null. */
export interface Constant {
  kind: 'constant'
  type: ValueType
  value: number | bigint
}

/**
 * A buffer that exists from the start: a string literal, a constant array. As an operand it is the buffer's pointer.
 * Its header is writable and counted like any other, but `owners` starts at 2, so it is never changed or freed.
 * Its length and capacity are the number of values.
 */
export interface StaticBlock {
  kind: 'static'
  type: 'ptr'
  element: ScalarLayout
  values: Uint8Array | (Constant | StaticBlock)[]
}

export type Operand = Register | Constant | StaticBlock

/** Memory in a procedure's frame. It holds any bits until written. */
export interface Slot {
  kind: 'slot'
  layout: Layout
  name?: string
}

/** Memory that lasts for the whole run and starts as zero bits. */
export interface Global {
  kind: 'global'
  layout: Layout
  name: string
}

/** The memory that a pointer points to, seen as `layout`. */
export interface Pointee {
  kind: 'pointee'
  pointer: Operand
  layout: Layout
}

/** A place in memory. Each step of `path` is a struct's field number or an array's constant index. */
export interface Address {
  root: Slot | Global | Pointee
  path: readonly number[]
}

/**
 * Where an instruction comes from. A run-time error is reported at the innermost site that is not `library`, looking
 * through `inlinedAt` and then through the callers.
 */
export interface Site {
  path: string
  line: number
  /** The procedure's name as a call stack shows it. */
  procedure: string
  /** Library or generated code: left out of error locations and call stacks. */
  library: boolean
  inlinedAt?: Site
}

/** How a call's written arguments were bound. Slot `n` is the call's argument number `hidden + n`. */
export interface CallMap {
  /** Leading arguments that the program does not write: the result's address, `this`, a closure. */
  hidden: number
  /** In written order. `label` is absent for a positional argument. Several share a slot that is a rest parameter. */
  written: { label?: string; slot: number }[]
  /** The slots whose arguments come from defaults. */
  defaulted: { label: string; slot: number }[]
}

export interface Block {
  instructions: Instruction[]
  terminator: Terminator
}

/** A kind of change that a call can make, in the terms of `optimize/memory/access.ts`. */
export interface ExternalEffect {
  aspect: string
  /** A field or a family, or `bare` for a scalar that is no field. */
  cell?: { root: Layout; path: readonly number[] } | 'bare'
  onHeap: boolean
  /** The argument by which it is reached, or -1. */
  parameter: number
  global?: Global
}

/** What the optimiser knows of a procedure whose code is prebuilt. */
export interface External {
  /** With none, it may change anything. */
  effects?: ExternalEffect[]
  /** Its first allocation, if that is of a buffer. */
  allocates?: Extract<Instruction, { op: 'allocate' }>
}

export interface Procedure {
  /** The program's name for it, such as `Circle.area` or `max<int>`. Not unique, and any text. */
  name: string
  site: Site
  parameters: Register[]
  /** Absent for `void`, and for an aggregate result, which is written through the first parameter. */
  result?: ValueType
  slots: Slot[]
  /** The first is the entry, which nothing jumps to. */
  blocks: Block[]
  registerCount: number
  /** From `#inline` and `#noinline`. Calls of a `never` procedure are kept even where they have no effect. */
  inline?: 'always' | 'never'
  /** The program's own calls that inlining replaced, so that `dis` can still show their maps. */
  inlinedCalls?: { callee: string; site: Site; map: CallMap }[]
  /** Its code is prebuilt. Its blocks are there to be inlined, or if it is `never` inlined, only say whether it returns. */
  external?: External
}

/** The procedures that a dynamic call can reach, all of one signature. A selector never picks a hole. */
export interface Table {
  name: string
  entries: (Procedure | undefined)[]
}

export type ForeignType =
  'bool' | 'byte' | 'short' | 'int' | 'long' | 'ubyte' | 'ushort' | 'uint' | 'ulong' | 'float' | 'double' | 'string'

/** A parameter or the result of a callback, and its field in the frame. */
export interface CallbackValue {
  hostType: HostType
  field: number
  /** C passes a pointer to the value, which is copied into the frame, and back if it `isWritable`. */
  isPointer?: boolean
  isWritable?: boolean
}

/**
 * How C calls a `proc`. The back end fills a zeroed frame with the closure, in its first field, and the arguments,
 * handing over new buffers for strings. `enter(frame)` stores the result, or leaves it zero if the `proc` throws.
 */
export interface Callback {
  frame: StructLayout
  enter: Procedure
  parameters: CallbackValue[]
  result?: CallbackValue
}

export interface ForeignParameter {
  name: string
  /** An `address` is a `ptr` that `hostType` describes. */
  type: ForeignType | 'address'
  /** For a value that `type` does not describe. */
  hostType?: HostType
  /** Whether the argument is the address of that value, as it is for an object, a fixed array and a reference. */
  isIndirect?: boolean
  /** What C gets for an `address`: a copy of the object there, or the address, to read or to write through. */
  passing?: 'copy' | 'read' | 'write'
  /** For a `proc` that C can call. While it is lent, any extern may call it. */
  callback?: Callback
}

/** An `extern` procedure. Its arguments are borrowed, and its result is owned: a string is a new buffer of `bytesType`. */
export interface Foreign {
  name: string
  parameters: ForeignParameter[]
  result?: ForeignType | 'address'
  /** Of a result that `result` does not describe. With no `result`, it is written where the first parameter points. */
  resultHostType?: HostType
  /** Whether the host may call the program while this runs. */
  reentrant?: boolean
  /** Only exports with handles reach it, so the program can start without it. */
  isOptional?: boolean
  /** Why only a JavaScript host can supply it. */
  unfitForC?: string
  site: Site
}

/** How a value that crosses to or from a host is stored. */
export type HostType =
  | { kind: ForeignType | 'char' }
  /** A `T@` or a `proc`. The first of `identities` is its own, and the rest are those of the types that it converts to. */
  | { kind: 'handle'; name: string; isProc: boolean; identities: number[] }
  | { kind: 'enum'; name: string; members: { name: string; value: number }[] }
  /** An optional or an enum with data. It starts with its member's position: a byte for an optional, and else an `i32`. */
  | {
      kind: 'variants'
      name: string
      isOptional: boolean
      layout: StructLayout
      members: { name: string; fields: { name: string; type: HostType; path: number[] }[] }[]
      /** What the strings and arrays in unused fields point to. */
      empty: StaticBlock
    }
  | { kind: 'array'; element: HostType; heapType: HeapType }
  | { kind: 'fixed'; element: HostType; count: number; elementLayout: Layout }
  | {
      kind: 'object'
      name: string
      layout: StructLayout
      fields: { name: string; type: HostType; path: number[] }[]
      /** An `i32` that must stand at the object's first byte. Bytes that no field covers must be zero. */
      classNumber?: number
      /** An `extern class`, which C sees as a pointer. */
      isOpaque?: boolean
    }

export interface ExportedParameter {
  /** The label first, then its aliases and former labels. */
  labels: string[]
  kind: 'either' | 'named' | 'positional' | 'rest'
  /** For a rest parameter, the array's type. */
  type: HostType
  typeText: string
  defaultText?: string
  /** In the frame: where the value goes, and a `u8` to set to 1 when it is given. */
  valuePath: number[]
  givenPath: number[]
}

/**
 * A procedure that a host can call. `create()` returns a frame with nothing given; the host writes the arguments over
 * what is there, with new buffers that it hands over; `invoke(frame)` fills in defaults, calls, and stores the result;
 * `dispose(frame)` ends all that the frame holds, and the frame. An `invoke` with a result gives null, or an error that
 * the call threw and fully unwound, which the host passes to the export `#thrown` as its frame.
 */
export interface Export {
  name: string
  /** Whether it has `#export`. */
  marked: boolean
  documentation?: string
  parameters: ExportedParameter[]
  result?: { type: HostType; path: number[] }
  /** For a method of a handle: the handle's type, and where in the frame it goes. */
  receiver?: { type: HostType; path: number[] }
  frame: StructLayout
  create: Procedure
  invoke: Procedure
  dispose: Procedure
}

export interface Module {
  /** How many nodes the optimiser may work on, which bounds its memory. Code past that stays as it is. */
  allowance?: number
  /** Runs the program and returns its `i32` exit status. In a library for C, it leaves the globals alive for later calls. */
  entry: Procedure
  procedures: Procedure[]
  /** In the prebuilt library, the procedures that any program may call. */
  roots?: Procedure[]
  globals: Global[]
  /** The heap type of strings. Other heap types, static blocks, tables and layouts are found through instructions. */
  bytesType: HeapType
  /** The `ptr` that holds a thrown error on its way to a `catch`, and is null at all other times. */
  pendingError?: Global
  foreigns: Foreign[]
  exports: Export[]
  /** The sites that the numbers in a `fail` terminator's trail stand for. */
  trailSites: Site[]
}
