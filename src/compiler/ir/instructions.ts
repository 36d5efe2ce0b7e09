/** What each IR instruction does. An instruction reads all its operands before it writes its target. */
import type { HeaderField, HeapType, Layout } from './layout.js'
import type { Address, Block, CallMap, Foreign, Operand, Procedure, Register, Site, Table } from './module.js'
import type { PrimitiveName } from './primitives.js'

/**
 * Both operands and the target have one type, except that a shift count is always `i32` and is taken modulo the
 * width. Integers wrap. `divide` and `remainder` are signed for integers, the minimum divided by -1 wraps, and a
 * `checkDivisor` has ruled out zero. Floats have `add` to `remainder`, which is C's `fmod`, and are never fused.
 */
export type BinaryOperator =
  | 'add'
  | 'subtract'
  | 'multiply'
  | 'divide'
  | 'remainder'
  | 'divideUnsigned'
  | 'remainderUnsigned'
  | 'and'
  | 'or'
  | 'xor'
  | 'shiftLeft'
  | 'shiftRight'
  | 'shiftRightUnsigned'

/** Gives an `i32`, 0 or 1. With a NaN only `notEqual` holds. Pointers have `equal` and `notEqual`. */
export type Comparison =
  | 'equal'
  | 'notEqual'
  | 'less'
  | 'lessOrEqual'
  | 'greater'
  | 'greaterOrEqual'
  | 'lessUnsigned'
  | 'lessOrEqualUnsigned'
  | 'greaterUnsigned'
  | 'greaterOrEqualUnsigned'

/** The target has the operand's type. */
export type UnaryOperator =
  | 'negate'
  // Integers. The count of zeros in 0 is the width.
  | 'leadingZeros'
  // `i32`: sign-extends the low bits.
  | 'extend8'
  | 'extend16'
  // Floats.
  | 'squareRoot'
  | 'absolute'
  | 'floor'
  | 'ceiling'
  | 'truncate'

/**
 * `signed` and `unsigned` convert between any two different number types, and say how the integer is read: the
 * source if it is one, else the target. Narrowing an integer wraps; float to integer truncates and saturates, with
 * NaN giving 0; conversion to a float rounds once, to nearest. `bits` reinterprets between `i32` and `f32` or `i64`
 * and `f64`, and gives the low 32 bits of a `ptr` as an `i32`.
 */
export type Conversion = 'signed' | 'unsigned' | 'bits'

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

export type Operation =
  | { op: 'move'; target: Register; value: Operand }
  | { op: 'unary'; target: Register; operator: UnaryOperator; value: Operand }
  | { op: 'binary'; target: Register; operator: BinaryOperator; left: Operand; right: Operand }
  | { op: 'compare'; target: Register; operator: Comparison; left: Operand; right: Operand }
  | { op: 'convert'; target: Register; conversion: Conversion; value: Operand }

  /** The address leads to a scalar. A narrow load extends as the storage says; a narrow store truncates. */
  | { op: 'load'; target: Register; address: Address }
  | { op: 'store'; address: Address; value: Operand }
  | { op: 'addressOf'; target: Register; address: Address }
  /** Copies the layout at `to`, or `count` (an `i32`, at least 0) of them in a row. The two may overlap. */
  | { op: 'copyMemory'; to: Address; from: Address; count?: Operand }
  /** Fills the layout at `address`, or `count` of them in a row, with zero bits. */
  | { op: 'clearMemory'; address: Address; count?: Operand }
  /**
   * The pointer to element `index` (an `i32`) of the row of `layout`s at `base`, which is a buffer if `inBuffer` and
   * else a fixed array. With a `limit`, which is a number or the buffer's length, an index outside it is the fault
   * `index out of range: index 4, size 3`.
   */
  | {
      op: 'element'
      target: Register
      base: Operand
      index: Operand
      layout: Layout
      inBuffer: boolean
      limit?: number | 'length'
    }

  /** Zero is the fault `division by zero: the divisor is 0`. */
  | { op: 'checkDivisor'; value: Operand }
  /**
   * Null is the fault `null pointer: the pointer has no target`. With `alive`, a box that has ended is
   * `dangling pointer: the target has ended`.
   */
  | { op: 'checkPointer'; pointer: Operand; alive: boolean }

  /**
   * A new block with one owner and a payload of any bits. A box has 1 observer and state 0; a buffer has length 0
   * and at least the `capacity` asked for, an `i32` read as unsigned. Past 2³¹ - 1 elements or the memory there is,
   * it is the fault `out of memory: the allocation failed`.
   */
  | { op: 'allocate'; target: Register; heapType: HeapType; capacity?: Operand }
  /** Gives a block's memory back. `heapType` is there when it is known. */
  | { op: 'free'; block: Operand; heapType?: HeapType }
  | { op: 'readHeader'; target: Register; block: Operand; field: HeaderField }
  | { op: 'writeHeader'; block: Operand; field: HeaderField; value: Operand }

  /** Adds 1 to a counter, unless the block is what `skip` names. */
  | { op: 'retain'; block: Operand; counter: Counter; skip?: Skip }
  /** Takes 1 from a counter, unless the block is what `skip` names. At 0 or below, calls `end(block)`. */
  | { op: 'release'; block: Operand; counter: Counter; skip?: Skip; end: Procedure }
  /** Copies an array as a value: adds an owner and gives `block`, or, if it is pinned, gives `clone(block)`. */
  | { op: 'share'; target: Register; block: Operand; clone: Procedure }
  /**
   * Readies a buffer for writing, handing the ownership of `block` to `target`, which has the same length and
   * elements. With no `capacity`: gives `block` if its owners are at most 1, else `separate(block)`. With one: gives
   * `block` if its owners are exactly 1 and its capacity is at least that (unsigned), else
   * `separate(block, capacity)`. What `separate` returns is also stored at `writeBack`, where `block` was loaded from.
   */
  | { op: 'unique'; target: Register; block: Operand; capacity?: Operand; separate: Procedure; writeBack?: Address }
  /** Takes 1 from the owners of a buffer that `unique` has given; `unpin` adds it back. */
  | { op: 'pin'; block: Operand }
  | { op: 'unpin'; block: Operand }

  /** Too deep a call is the fault `stack overflow: too many nested calls`, at the call's site. */
  | { op: 'call'; target?: Register; callee: Procedure; arguments: Operand[]; map?: CallMap }
  | { op: 'callTable'; target?: Register; table: Table; selector: Operand; arguments: Operand[]; map?: CallMap }
  | { op: 'callForeign'; target?: Register; foreign: Foreign; arguments: Operand[]; map?: CallMap }
  | { op: 'primitive'; target?: Register; name: PrimitiveName; arguments: Operand[] }

export type Counter = 'owners' | 'observers'

/** `pinned` is a buffer whose owners are 0 or less. */
export type Skip = 'null' | 'pinned'

/**
 * `family` may stand on an instruction that uses a block's header. Blocks of different families are different blocks;
 * a block with no family may be any. A buffer's family is its element's layout.
 */
export type Instruction = Operation & { site: Site; family?: Layout }

export type Transfer =
  | { op: 'jump'; to: Block }
  /** `condition` is an `i32`, 0 or 1. */
  | { op: 'branch'; condition: Operand; ifTrue: Block; ifFalse: Block }
  /** `value` is an `i32`; the cases' values are distinct. */
  | { op: 'switch'; value: Operand; cases: { value: number; to: Block }[]; otherwise: Block }
  | { op: 'return'; value?: Operand }
  /**
   * Ends the program with `path:line: runtime error: kind: details`, where `details` is a string buffer. A `trail`
   * replaces the location and the call stack: it points to an `i32` count followed by that many `i32` indices into
   * the module's `trailSites`, innermost first. A count of 0 is no trail.
   */
  | { op: 'fail'; kind: FaultKind; details: Operand; trail?: Operand }
  /** Control never gets here. */
  | { op: 'unreachable' }

export type Terminator = Transfer & { site: Site }
