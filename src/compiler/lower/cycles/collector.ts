/**
 * `System.collectCycles()`, by trial deletion. It needs no list of roots: an owner that no traced block explains belongs
 * to a variable, a running call or something else outside, so its block is live, and so is all that the block owns.
 *
 * That is safe for what lowering borrows, too. The analysis takes the collector to read and change everything, so across
 * a call of it, whatever is in use is counted from outside the heap.
 */
import { SCALARS } from '../../ir/layout.js'
import type { Operand, Procedure } from '../../ir/module.js'
import { int, type Builder } from '../builder.js'
import { GENERATOR, VARIABLE } from '../memory/boxes.js'
import { globalNamed, push, runAction, runPostponed } from '../memory/worklist.js'
import { helper, type Lowering } from '../state.js'
import { candidateAt, candidates, sweeper } from './candidates.js'
import { makeCuts } from './cuts.js'
import { blockAt, blocks, enterPhase, isObject, isTracing, meet, reached, unmarkAll } from './tracing.js'

/** Also visits the blocks that are listed meanwhile. */
function forEachBlock(builder: Builder, visit: (block: ReturnType<typeof blockAt>) => void): void {
  const index = builder.copyOf(int(0))
  builder.repeatWhile(
    () => builder.compare('less', index, builder.load(blocks(builder.lowering).count)),
    () => {
      visit(blockAt(builder, index))
      builder.increase(index, 1)
    },
  )
}

function forEachCandidate(builder: Builder, visit: (candidate: ReturnType<typeof candidateAt>) => void): void {
  const count = builder.load(candidates(builder.lowering).count)
  builder.repeat(count, 'forwards', (index) => visit(candidateAt(builder, index)))
}

/** Afterwards the garbage is the blocks with no unexplained owner. */
function findGarbage(builder: Builder): void {
  const live = reached(builder.lowering)
  builder.call(sweeper(builder.lowering))
  enterPhase(builder, 'list')
  forEachCandidate(builder, ({ box, tracer }) => meet(builder, 'object', box, tracer))
  enterPhase(builder, 'count')
  forEachBlock(builder, ({ block, tracer }) => runAction(builder, live, builder.load(tracer), builder.load(block)))

  // A pinned buffer has fewer owners than are found, so it counts as live as well.
  forEachBlock(builder, ({ block, tracer, unexplained }) =>
    builder.when(builder.compare('notEqual', builder.load(unexplained), int(0)), () =>
      push(builder, live, builder.load(tracer), builder.load(block)),
    ),
  )
  enterPhase(builder, 'spread')
  runPostponed(builder, live, int(0))
}

/** Objects are cut first, and variables last, because lowering is free to give a captured variable a box or not. */
function planCuts(builder: Builder): void {
  const list = candidates(builder.lowering)
  enterPhase(builder, 'probe')
  for (const mark of [0, GENERATOR, VARIABLE]) {
    // The candidates were listed first, so each has the same place in both lists.
    builder.repeat(builder.load(list.count), 'forwards', (index) => {
      const { saved, unexplained } = blockAt(builder, index)
      const isItsTurn = builder.compare('equal', builder.binary('and', builder.load(saved), int(GENERATOR)), int(mark))
      builder.when(
        builder.binary('and', isItsTurn, builder.compare('equal', builder.load(unexplained), int(0))),
        () => {
          const { box, planner } = candidateAt(builder, index)
          runAction(builder, list, planner, box)
        },
      )
    })
  }
}

function countGarbage(builder: Builder): Operand {
  const total = builder.copyOf(int(0))
  forEachBlock(builder, (block) => {
    const isGarbage = builder.compare('equal', builder.load(block.unexplained), int(0))
    builder.store(total, builder.binary('add', total, builder.binary('and', isGarbage, isObject(builder, block))))
  })
  return total
}

export function collectorOf(lowering: Lowering): Procedure {
  return helper(lowering, {
    purpose: 'collect cycles',
    parameters: [],
    result: 'i32',
    cold: true,
    write(builder) {
      // If every `release` that a collection runs could start another, the time would be quadratic.
      const isRunning = globalNamed(lowering, 'isCollecting', SCALARS.i32)
      builder.when(builder.load(isRunning), () => builder.leave(int(0)))
      builder.store(isRunning, int(1))
      builder.store(isTracing(lowering), int(1))
      findGarbage(builder)
      const total = countGarbage(builder)
      planCuts(builder)
      unmarkAll(builder)
      builder.store(isTracing(lowering), int(0))
      makeCuts(builder)
      builder.call(sweeper(lowering))
      builder.store(isRunning, int(0))
      builder.leave(total)
    },
  })
}
