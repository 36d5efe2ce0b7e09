/**
 * Gives every loop one way in, which the passes require. Only generators have others: resuming this one jumps into the
 * middle of its loop.
 *
 *     for i : 1 .. n { if isPrime(i) { yield i } }
 */
import type { Block } from '../ir/module.js'
import { replaceSuccessors, successorsOf } from '../ir/traverse.js'
import { int, type Builder } from './builder.js'

/** Up to this many instructions are copied, which costs nothing at run time. Past it, each round pays for a test. */
const MOST_COPIED = 80

const nextOf = (block: Block): Block[] => successorsOf(block.terminator)

/** The blocks of the region that `starts` lead to, and that are not `seen` yet, each after all that it leads to. */
function search(
  starts: Block[],
  next: (block: Block) => Block[],
  region: Set<Block>,
  seen = new Set<Block>(),
): Block[] {
  const order: Block[] = []
  const stack: { block?: Block; rest: Block[] }[] = [{ rest: [...starts] }]
  while (stack.length > 0) {
    const block = stack.at(-1)!.rest.pop()
    if (!block) {
      const done = stack.pop()!.block
      if (done) order.push(done)
    } else if (region.has(block) && !seen.has(block)) {
      seen.add(block)
      stack.push({ block, rest: [...next(block)] })
    }
  }
  return order
}

/** The largest sets of two or more blocks in which each leads to all the others (Kosaraju's method). */
function cyclesIn(region: Set<Block>): Set<Block>[] {
  const sources = new Map([...region].map((block) => [block, [] as Block[]]))
  for (const block of region) for (const next of nextOf(block)) sources.get(next)?.push(block)
  const seen = new Set<Block>()
  return search([...region], nextOf, region)
    .reverse()
    .map((block) => new Set(search([block], (each) => sources.get(each)!, region, seen)))
    .filter(({ size }) => size > 1)
}

function redirect(blocks: Iterable<Block>, targets: Map<Block, Block>): void {
  for (const { terminator } of blocks) replaceSuccessors(terminator, (block) => targets.get(block) ?? block)
}

/** The other ways in get copies of what lies between them and the header. */
function copyApproaches(builder: Builder, approaches: Block[], outside: Block[]): Set<Block> {
  const copies = new Map<Block, Block>()
  for (const block of approaches) {
    const { instructions, terminator } = block
    const cases = terminator.op === 'switch' && { cases: terminator.cases.map((each) => ({ ...each })) }
    const copy = instructions.map((each) =>
      'arguments' in each ? { ...each, arguments: [...each.arguments] } : { ...each },
    )
    copies.set(block, { instructions: copy, terminator: { ...terminator, ...cases } })
    builder.procedure.blocks.push(copies.get(block)!)
  }
  redirect([...outside, ...copies.values()], copies)
  return new Set(copies.values())
}

/** Every way in, and every new round, goes through a new header, which is told where to go on. */
function addHeader(builder: Builder, cycle: Set<Block>, entries: Block[], header: Block, outside: Block[]): void {
  const way = builder.register('i32')
  const cases = entries.flatMap((to, value) => (to === header ? [] : [{ value, to }]))
  const choice = builder.aside(() => builder.terminate({ op: 'switch', value: way, cases, otherwise: header }))
  const sign = (value: number): Block =>
    builder.aside(() => {
      builder.store(way, int(value))
      builder.jump(choice)
    })
  redirect(outside, new Map(entries.map((entry, value) => [entry, sign(value)])))
  redirect(cycle, new Map([[header, sign(entries.indexOf(header))]]))
}

export function untangleLoops(builder: Builder): void {
  const regions = [new Set(builder.procedure.blocks)]
  for (const region of regions) {
    for (const cycle of cyclesIn(region)) {
      const outside = builder.procedure.blocks.filter((block) => !cycle.has(block))
      const entries = [...new Set(outside.flatMap(nextOf).filter((block) => cycle.has(block)))]
      const [{ header, approaches, size }] = entries
        .slice(0, 4)
        .map((header) => {
          const approaches = search(entries, nextOf, cycle, new Set([header]))
          return { header, approaches, size: approaches.reduce((sum, each) => sum + each.instructions.length + 1, 0) }
        })
        .sort((a, b) => a.size - b.size)
      if (size > MOST_COPIED) addHeader(builder, cycle, entries, header, outside)
      else regions.push(copyApproaches(builder, approaches, outside))
      cycle.delete(header)
      regions.push(cycle)
    }
  }
}
