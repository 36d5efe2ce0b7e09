/**
 * A procedure's blocks as `if`, `else` and `for`, with `goto` for the rest. The blocks stay in their order, and all
 * variables are declared at the top, so a `goto` may enter any braces: the nesting only has to read well.
 */
import { flowOf } from '../../../ir/flow.js'
import type { Terminator } from '../../../ir/instructions.js'
import type { Block } from '../../../ir/module.js'
import { successorsOf } from '../../../ir/traverse.js'
import { addLine, beginInstruction, siteText, valueOf, writeOut, type Body, type Line } from './body.js'
import { signedInstructionsOf } from './counters.js'
import { trailTableName } from './data.js'
import { emitInstruction } from './statements.js'
import { call, conditionOf, constantValue } from './values.js'

/** Deeper than these, code is no easier to read, and compilers have limits of their own. */
const DEEPEST_ELSE = 10
const DEEPEST_NESTING = 40

interface Layout {
  body: Body
  blocks: Block[]
  positions: Map<Block, number>
  /** By position: the last block that jumps back to it. */
  lastLatches: Map<number, number>
  /** Blocks that end the program and are written inside the one `if` that leads to them. */
  deadEnds: Set<Block>
  labels: Map<Block, Line>
  targets: Set<Block>
}

/** The blocks from `start` up to `end`. Control that runs off their end arrives at `follow`. */
interface Region {
  start: number
  end: number
  follow?: Block
  loop?: { header: Block; exit?: Block }
}

export function emitBlocks(body: Body): void {
  const flow = flowOf(body.procedure)
  const deadEnds = new Set<Block>()
  const isDeadEnd = (block: Block) =>
    ['fail', 'unreachable'].includes(block.terminator.op) && flow.predecessors[flow.numbers.get(block)!].length === 1
  for (const { terminator } of flow.blocks) {
    if (terminator.op !== 'branch' || terminator.ifTrue === terminator.ifFalse) continue
    const deadEnd = [terminator.ifTrue, terminator.ifFalse].find(isDeadEnd)
    if (deadEnd) deadEnds.add(deadEnd)
  }
  const blocks = body.procedure.blocks.filter((block) => flow.numbers.has(block) && !deadEnds.has(block))
  const positions = new Map(blocks.map((block, position) => [block, position]))
  const lastLatches = new Map<number, number>()
  blocks.forEach((block, position) => {
    for (const successor of successorsOf(block.terminator)) {
      if (positions.get(successor)! <= position) lastLatches.set(positions.get(successor)!, position)
    }
  })
  const layout: Layout = { body, blocks, positions, lastLatches, deadEnds, labels: new Map(), targets: new Set() }
  emitRegion(layout, { start: 0, end: blocks.length })
  for (const block of layout.targets) layout.labels.get(block)!.text = `${labelOf(layout, block)}:;`
}

const labelOf = ({ positions }: Layout, block: Block) => `block${positions.get(block)}`

function nested(body: Body, opening: string, emitInside: () => void): void {
  addLine(body, opening)
  body.depth++
  emitInside()
  body.depth--
  body.lines.push({ text: '}', depth: body.depth })
}

function emitRegion(layout: Layout, region: Region): void {
  const { body, blocks } = layout
  for (let position = region.start; position < region.end;) {
    const block = blocks[position]
    const isFirstVisit = !layout.labels.has(block)
    if (isFirstVisit) {
      // It stays empty unless a `goto` needs it.
      const label = { text: '', depth: body.depth - 1 }
      layout.labels.set(block, label)
      body.lines.push(label)
    }
    const lastLatch = layout.lastLatches.get(position) ?? Infinity
    if (isFirstVisit && lastLatch < region.end && body.depth < DEEPEST_NESTING) {
      const loop = { header: block, exit: blockAt(layout, region, lastLatch + 1) }
      body.site = (block.instructions[0] ?? block.terminator).site
      nested(body, 'for (;;) {', () => emitRegion(layout, { start: position, end: lastLatch + 1, follow: block, loop }))
      position = lastLatch + 1
    } else {
      position = emitBlock(layout, region, block, position + 1)
    }
  }
}

function blockAt({ blocks }: Layout, region: Region, position: number): Block | undefined {
  return position < region.end ? blocks[position] : region.follow
}

/** Where `block` stands, if that is past `after` and within the region or just at its end. */
function positionAhead(layout: Layout, region: Region, block: Block, after: number): number | undefined {
  const position = layout.positions.get(block)!
  if (position > after && position < region.end) return position
  return block === region.follow && region.end > after ? region.end : undefined
}

function gotoText(layout: Layout, block: Block): string {
  layout.targets.add(block)
  return `goto ${labelOf(layout, block)};`
}

function transferText(layout: Layout, { loop }: Region, block: Block): string {
  if (block === loop?.header) return 'continue;'
  return block === loop?.exit ? 'break;' : gotoText(layout, block)
}

/** `next` is the position after the block. Gives the position to carry on from. */
function emitBlock(layout: Layout, region: Region, block: Block, next: number): number {
  const { body } = layout
  const signed = signedInstructionsOf(block)
  for (const instruction of block.instructions) emitInstruction(body, instruction, signed.has(instruction))
  const { terminator } = block
  beginInstruction(body, terminator.site)
  if (terminator.op === 'branch' && terminator.ifTrue !== terminator.ifFalse) {
    return emitBranch(layout, region, terminator, next)
  }
  if (terminator.op === 'jump' || terminator.op === 'branch') {
    writeOut(body)
    goOn(layout, region, terminator.op === 'jump' ? terminator.to : terminator.ifTrue, next)
  } else if (terminator.op === 'switch') {
    const { text } = valueOf(body, terminator.value)
    writeOut(body)
    nested(body, `switch (${text}) {`, () => {
      for (const { value, to } of terminator.cases) {
        addLine(body, `case ${constantValue({ kind: 'constant', type: 'i32', value }).text}: ${gotoText(layout, to)}`)
      }
      addLine(body, `default: ${gotoText(layout, terminator.otherwise)}`)
    })
  } else {
    addLine(body, exitText(body, terminator))
    body.waiting.clear()
  }
  return next
}

function exitText(body: Body, terminator: Extract<Terminator, { op: 'return' | 'fail' | 'unreachable' }>): string {
  switch (terminator.op) {
    case 'return':
      return terminator.value ? `return ${valueOf(body, terminator.value).text};` : 'return;'
    case 'fail': {
      const { kind, details, trail } = terminator
      const own = siteText(body)
      const site = trail ? call('xx::siteOfTrail', valueOf(body, trail), trailTableName(body.context), own) : own
      return `${call('xx::fail', site, `"${kind}"`, valueOf(body, details)).text};`
    }
    case 'unreachable':
      return '__builtin_unreachable();'
  }
}

function goOn(layout: Layout, region: Region, block: Block, next: number): void {
  if (block !== blockAt(layout, region, next)) addLine(layout.body, transferText(layout, region, block))
}

function emitBranch(layout: Layout, region: Region, branch: Extract<Terminator, { op: 'branch' }>, next: number) {
  const { body, blocks, deadEnds } = layout
  const { ifTrue, ifFalse } = branch
  const condition = valueOf(body, branch.condition)
  writeOut(body)
  const leadingTo = (block: Block) => `if (${conditionOf(condition, block === ifTrue).text})`
  const otherThan = (block: Block) => (block === ifTrue ? ifFalse : ifTrue)

  const deadEnd = [ifTrue, ifFalse].find((block) => deadEnds.has(block))
  if (deadEnd) {
    nested(body, `${leadingTo(deadEnd)} {`, () => emitBlock(layout, region, deadEnd, next))
    goOn(layout, region, otherThan(deadEnd), next)
    return next
  }

  const following = blockAt(layout, region, next)
  const near = following === ifTrue ? ifTrue : ifFalse
  const far = otherThan(near)
  const thenEnd = positionAhead(layout, region, far, next)
  if (near !== following || thenEnd === undefined || body.depth >= DEEPEST_NESTING) {
    addLine(body, `${leadingTo(far)} ${transferText(layout, region, far)}`)
    goOn(layout, region, near, next)
    return next
  }

  const last = blocks[thenEnd - 1].terminator
  const hasJoin = last.op === 'jump' && body.depth < DEEPEST_ELSE
  const end = (hasJoin ? positionAhead(layout, region, last.to, thenEnd) : undefined) ?? thenEnd
  const follow = blockAt(layout, region, end)
  nested(body, `${leadingTo(near)} {`, () => emitRegion(layout, { ...region, start: next, end: thenEnd, follow }))
  if (end > thenEnd) {
    body.lines.pop()
    nested(body, '} else {', () => emitRegion(layout, { ...region, start: thenEnd, end, follow }))
  }
  return end
}
