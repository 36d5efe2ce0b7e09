/**
 * The form that the passes work on: static single assignment, in which an instruction is its own value. All nodes have
 * one shape, which keeps the passes short and is much quicker in a JavaScript engine that has not warmed up.
 */
import type {
  BinaryOperator,
  Comparison,
  Conversion,
  Instruction,
  Terminator,
  UnaryOperator,
} from '../../ir/instructions.js'
import type { ValueType } from '../../ir/layout.js'
import type { CallMap, Global, Procedure, Register, Site, Slot, StaticBlock } from '../../ir/module.js'
import type { Place, Row } from './places.js'

/** An IR instruction that is kept for what it says besides its operands and its target. */
export type Source<Op> = Extract<Instruction | Terminator, { op: Op }>

/** What each kind of node holds. The comments give the inputs where they are not those of the IR, in its order. */
export interface Details {
  // These stand in no block and are available everywhere. A slot or a global is its address.
  constant: number | bigint
  static: StaticBlock
  slot: Slot
  global: Global
  parameter: Register
  /** Stands for its `variable` until `resolveVariables`. */
  variable: undefined

  /** One input for each predecessor of its block. */
  phi: undefined
  /** Only assigns to a variable or reads one, and is gone after `resolveVariables`. */
  move: undefined
  unary: UnaryOperator
  binary: BinaryOperator
  compare: Comparison
  convert: Conversion
  /** base */
  load: Place
  /** base, value */
  store: Place
  /** base */
  addressOf: Place
  /** to, from, count? */
  copyMemory: { to: Place; from: Place }
  /** base, count? */
  clearMemory: Place
  /** base, index, limit?: the limit is a constant or the buffer's present length, which is never computed for it. */
  element: Row
  checkDivisor: undefined
  /** Whether the box must be alive. */
  checkPointer: boolean
  allocate: Source<'allocate'>
  free: Source<'free'>
  readHeader: Header
  writeHeader: Header
  /** Whether a buffer's owners are at most 1. */
  isUnique: Pick<Header, 'family'>
  retain: Source<'retain'>
  release: Source<'release'>
  share: Source<'share'>
  /** block, capacity?, the base of `writeBack`? */
  unique: { source: Source<'unique'>; grows: boolean; writeBack: Place | undefined }
  pin: Source<'pin'>
  unpin: Source<'unpin'>
  call: Pick<Source<'call'>, 'callee' | 'map'>
  callTable: Source<'callTable'>
  callForeign: Source<'callForeign'>
  primitive: Source<'primitive'>

  jump: undefined
  /** Goes to the first successor if its input is 1. */
  branch: undefined
  /** The numbers are places in the block's successors. */
  switch: { cases: Map<number, number>; otherwise: number }
  return: undefined
  fail: Source<'fail'>['kind']
  unreachable: undefined
}

export type Header = Pick<Source<'readHeader'>, 'field' | 'family'>

export type Op = keyof Details

export interface NodeOf<O extends Op> {
  id: number
  op: O
  detail: Details[O]
  type: ValueType | undefined
  inputs: Node[]
  site: Site
  block: BasicBlock | undefined
  /** What takes its place. `tidy` rewrites its uses and drops it. */
  replacement: Node | undefined
  /** If not -1, the node assigns to this variable, and using the node reads the variable. See `variables.ts`. */
  variable: number
  /** Scratch space: a pass compares it with a number from `freshMark`. */
  mark: number
  name: string | undefined
  /** Bounds on an `i32`. `simplify` sets them as it goes, and they may rest on where the node stands. */
  low: number
  high: number
  /** For a slot or a global: whether a pointer of unknown origin may lead into it. */
  exposed: boolean
}

export type Of<O extends Op> = Extract<Node, { op: O }>

export type Node = { [O in Op]: NodeOf<O> }[Op]

/**
 * A block with several successors is the only predecessor of each, so there is a place for code on every edge.
 * The fields from `index` on are set by `orderBlocks`.
 */
export interface BasicBlock {
  phis: Node[]
  nodes: Node[]
  end: Node
  predecessors: BasicBlock[]
  successors: BasicBlock[]
  mark: number
  index: number
  /** The block dominates those whose `index` is at least its own and below this. */
  dominatesUntil: number
  dominator: BasicBlock | undefined
  loop: Loop | undefined
  /** Every path from here ends the program. */
  doomed: boolean
}

/** The header has two predecessors: first the preheader, then the latch. */
export interface Loop {
  header: BasicBlock
  /** In order, with those of inner loops. */
  blocks: BasicBlock[]
  parent: Loop | undefined
  depth: number
  innermost: boolean
}

export interface Graph {
  procedure: Procedure
  pool: Pool
  parameters: Node[]
  /** The entry first. Dominators come before the blocks they dominate, and only a loop's back edge leads backwards. */
  blocks: BasicBlock[]
  /** Outer loops first. */
  loops: Loop[]
  variableCount: number
  /** The length of the longest chain of calls that was inlined. */
  inlineDepth: number
  /** The program's own calls that were inlined, each once. */
  inlined: Map<CallMap, NonNullable<Procedure['inlinedCalls']>[number]>
}

/** The constants, static blocks and globals of a module, each as one node that all its graphs share. */
export interface Pool {
  constants: Record<ValueType, Map<number | bigint | string, Node>>
  objects: Map<StaticBlock | Global, Node>
}

export const LEAST = -0x80000000 | 0
export const GREATEST = 0x7fffffff
