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
import { PRIMITIVES } from '../../ir/primitives.js'
import type { Place, Row } from './places.js'

/** An IR instruction that is kept for what it says besides its operands and its target. */
export type Source<Op> = Extract<Instruction | Terminator, { op: Op }>

/** What each kind of node holds. The comments give the inputs where they are not those of the IR, in its order. */
interface Details {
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

const NOWHERE: Site = { path: '', line: 0, procedure: '', library: true }
let lastNumber = 0

/** A number that no `mark` holds yet, followed by `count - 1` more. */
export function freshMark(count = 1): number {
  lastNumber += count
  return lastNumber - count + 1
}

export function createPool(): Pool {
  // No graph outlives its module's optimisation, and small numbers are cheaper.
  lastNumber = 0
  const constants = { i32: new Map(), i64: new Map(), f32: new Map(), f64: new Map(), ptr: new Map() }
  return { constants, objects: new Map() }
}

export function createNode<O extends Op>(
  op: O,
  detail: Details[O],
  type: ValueType | undefined,
  inputs: Node[],
  site: Site = NOWHERE,
): Node {
  const node: NodeOf<O> = {
    id: ++lastNumber,
    op,
    detail,
    type,
    inputs,
    site,
    block: undefined,
    replacement: undefined,
    variable: -1,
    mark: 0,
    name: undefined,
    low: LEAST,
    high: GREATEST,
    exposed: false,
  }
  return node as Node
}

export function copyNode(node: Node): Node {
  const copy = createNode(node.op, node.detail, node.type, node.inputs.slice(), node.site)
  copy.name = node.name
  return copy
}

/** Turns a node into another kind in place, so that its uses need no change. */
export function morph<O extends Op>(node: Node, op: O, detail: Details[O], inputs: Node[]): Node {
  const changed = node as NodeOf<Op>
  changed.op = op
  changed.detail = detail
  changed.inputs = inputs
  return node
}

export function constant(pool: Pool, type: ValueType, value: number | bigint): Node {
  const key = Object.is(value, -0) ? '-0' : value
  let node = pool.constants[type].get(key)
  if (node) return node
  pool.constants[type].set(key, (node = createNode('constant', value, type, [])))
  if (type === 'i32') node.low = node.high = (value as number) | 0
  return node
}

/** A small whole number as any type. */
export function integer(pool: Pool, type: ValueType, value: number): Node {
  return constant(pool, type, type === 'i64' ? BigInt(value) : value)
}

export function objectNode(pool: Pool, object: StaticBlock | Global): Node {
  let node = pool.objects.get(object)
  if (!node) pool.objects.set(object, (node = createNode(object.kind, object, 'ptr', [])))
  return node
}

export function isConstant(node: Node, value: number): boolean {
  return node.op === 'constant' && (node.type === 'i64' ? node.detail === BigInt(value) : Object.is(node.detail, value))
}

export function resolve(node: Node): Node {
  if (!node.replacement) return node
  let last = node.replacement
  while (last.replacement) last = last.replacement
  node.replacement = last
  return last
}

export function resolveInputs({ inputs }: Node): void {
  for (let index = 0; index < inputs.length; index++) {
    if (inputs[index].replacement) inputs[index] = resolve(inputs[index])
  }
}

export function createBlock(end: Node): BasicBlock {
  const block: BasicBlock = {
    phis: [],
    nodes: [],
    end,
    predecessors: [],
    successors: [],

    mark: 0,
    index: -1,
    dominatesUntil: -1,
    dominator: undefined,
    loop: undefined,
    doomed: false,
  }
  end.block = block
  return block
}

export function createJump(site: Site): Node {
  return createNode('jump', undefined, undefined, [], site)
}

export function setEnd(block: BasicBlock, end: Node): void {
  block.end = end
  end.block = block
}

export function append(block: BasicBlock, node: Node): Node {
  node.block = block
  block.nodes.push(node)
  return node
}

/** Drops the nodes that have the mark. */
export function removeMarked({ blocks }: Graph, mark: number): void {
  for (const block of blocks) block.nodes = block.nodes.filter((node) => node.mark !== mark)
}

export function createBranch(condition: Node, site: Site): Node {
  return createNode('branch', undefined, undefined, [condition], site)
}

export function addPhi(block: BasicBlock, type: ValueType, inputs: Node[]): Node {
  const phi = createNode('phi', undefined, type, inputs, block.end.site)
  phi.block = block
  block.phis.push(phi)
  return phi
}

export function connect(from: BasicBlock, to: BasicBlock): void {
  from.successors.push(to)
  to.predecessors.push(from)
}

/** Forgets an edge at its end, with the inputs that phis have for it. */
export function removePredecessor(block: BasicBlock, predecessor: BasicBlock): void {
  const position = block.predecessors.indexOf(predecessor)
  block.predecessors.splice(position, 1)
  for (const phi of block.phis) phi.inputs.splice(position, 1)
}

/** Puts an empty block on an edge. */
export function splitEdge(from: BasicBlock, to: BasicBlock): BasicBlock {
  const middle = createBlock(createJump(from.end.site))
  middle.predecessors.push(from)
  middle.successors.push(to)
  from.successors[from.successors.indexOf(to)] = middle
  to.predecessors[to.predecessors.indexOf(from)] = middle
  return middle
}

/** Makes some of the edges into a block meet in a new block first. Gives the one predecessor that stands for them. */
export function gather(block: BasicBlock, sources: BasicBlock[]): BasicBlock {
  if (sources.length === 1) return sources[0]
  const { predecessors } = block
  const meeting = createBlock(createJump(block.end.site))
  const isMoved = new Set(sources)
  meeting.predecessors = predecessors.filter((predecessor) => isMoved.has(predecessor))
  for (const source of sources) source.successors = [meeting]
  for (const phi of block.phis) {
    const moved = phi.inputs.filter((_, edge) => isMoved.has(predecessors[edge]))
    phi.inputs = phi.inputs.filter((_, edge) => !isMoved.has(predecessors[edge]))
    phi.inputs.push(addPhi(meeting, phi.type!, moved))
  }
  block.predecessors = predecessors.filter((predecessor) => !isMoved.has(predecessor))
  connect(meeting, block)
  return meeting
}

/** Gives `heir` the terminator and the successors of `block`. */
export function handOverEnd(block: BasicBlock, heir: BasicBlock): void {
  setEnd(heir, block.end)
  heir.successors = block.successors
  block.successors = []
  for (const { predecessors } of heir.successors) predecessors[predecessors.indexOf(block)] = heir
}

/** Makes a block go to one of its successors only, or nowhere. */
export function keepOnlySuccessor(block: BasicBlock, kept: BasicBlock | undefined): void {
  for (const successor of block.successors) if (successor !== kept) removePredecessor(successor, block)
  block.successors = kept ? [kept] : []
  setEnd(block, createNode(kept ? 'jump' : 'unreachable', undefined, undefined, [], block.end.site))
}

export function dominates(dominator: BasicBlock, block: BasicBlock): boolean {
  return dominator.index <= block.index && block.index < dominator.dominatesUntil
}

export function isHeader(block: BasicBlock): boolean {
  return block.loop?.header === block
}

export function contains(loop: Loop, block: BasicBlock | undefined): boolean {
  let inner = block?.loop
  while (inner && inner.depth > loop.depth) inner = inner.parent
  return inner === loop
}

export function isInvariant(node: Node, loop: Loop): boolean {
  return !contains(loop, node.block)
}

/** Whether the node may be dropped when nothing uses its value. */
export function isRemovable(node: Node): boolean {
  switch (node.op) {
    case 'phi':
    case 'unary':
    case 'binary':
    case 'compare':
    case 'convert':
    case 'load':
    case 'addressOf':
    case 'readHeader':
    case 'isUnique':
      return true
    case 'primitive':
      return PRIMITIVES[node.detail.name].effect === 'reads'
    case 'element':
      return node.inputs.length === 2
    default:
      return false
  }
}

/** Roughly how many instructions the blocks become, leaving out those that only report an error. */
export function sizeOf(blocks: readonly BasicBlock[]): number {
  let size = 0
  for (const block of blocks) {
    if (block.doomed) size += block.nodes.length >> 2
    else size += block.nodes.length + (block.successors.length >> 1)
  }
  return size
}
