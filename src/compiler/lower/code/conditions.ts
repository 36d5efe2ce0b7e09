/** Booleans, as values and as branches. */
import type { ClassType } from '../../check/model/classes.js'
import type { Expression, ExpressionOf } from '../../check/model/program.js'
import type { Address, Block, Operand } from '../../ir/module.js'
import { NO_EFFECTS } from '../analysis/effects.js'
import { int, NULL_POINTER } from '../builder.js'
import { isInstance } from '../memory/hierarchy.js'
import { familyOf } from '../memory/layouts.js'
import { skippable, unwindTo, within } from './cleanups.js'
import { borrowScalar, own } from './expressions.js'
import type { Frame } from './frame.js'
import { prepare, READ, resolve } from './places.js'
import { comparisonFor, operandsOf } from './scalars.js'
import { storageOf } from './variables.js'

function lowerIs(frame: Frame, { object, test }: ExpressionOf<'is'>): Operand {
  const address = resolve(frame, prepare(frame, object, NO_EFFECTS), READ) as Address
  return isInstance(frame, address, object.type as ClassType, test)
}

function lowerValid(frame: Frame, { operand }: ExpressionOf<'valid'>): Operand {
  const pointer = borrowScalar(frame, operand)
  const isValid = frame.compare('notEqual', pointer, NULL_POINTER)
  if (operand.type.kind !== 'observer') return isValid
  const family = familyOf(frame.lowering, operand.type)
  frame.when(isValid, () =>
    frame.store(isValid, frame.compare('greater', frame.readHeader(pointer, 'owners', family), int(0))),
  )
  return isValid
}

export function truthOf(
  frame: Frame,
  expression: ExpressionOf<'not' | 'compare' | 'logical' | 'valid' | 'stillGood' | 'is'>,
): Operand {
  switch (expression.kind) {
    case 'not':
      return frame.compare('equal', own(frame, expression.operand), int(0))
    case 'compare': {
      const { operator, left, right } = expression
      return within(frame, 'call', () =>
        frame.compare(comparisonFor(operator, left.type), ...operandsOf(frame, left, right)),
      )
    }
    case 'valid':
      return lowerValid(frame, expression)
    case 'stillGood': {
      const storage = storageOf(frame, expression.variable)
      if (storage.kind !== 'observed') return int(1)
      return frame.compare('greater', frame.readHeader(frame.load(storage.token), 'owners'), int(0))
    }
    case 'is':
      return lowerIs(frame, expression)
    case 'logical': {
      const result = frame.register('i32')
      const [ifTrue, ifFalse, after] = [frame.newBlock(), frame.newBlock(), frame.newBlock()]
      branchOn(frame, expression, ifTrue, ifFalse)
      for (const block of [ifTrue, ifFalse]) {
        frame.enter(block)
        frame.store(result, int(Number(block === ifTrue)))
        frame.jump(after)
      }
      frame.enter(after)
      return result
    }
  }
}

/** Temporaries whose end can be observed are left for the caller, on both paths. */
export function branchOn(
  frame: Frame,
  condition: Expression,
  ifTrue: Block,
  ifFalse: Block,
  before = frame.block,
  isSkippable = false,
) {
  if (condition.kind === 'not') {
    branchOn(frame, condition.operand, ifFalse, ifTrue, before, isSkippable)
  } else if (condition.kind === 'logical') {
    const [second, isAnd] = [frame.newBlock(), condition.operator === 'and']
    branchOn(frame, condition.left, isAnd ? second : ifTrue, isAnd ? ifFalse : second, before, isSkippable)
    frame.enter(second)
    branchOn(frame, condition.right, ifTrue, ifFalse, before, true)
  } else {
    const write = (): Operand => own(frame, condition)
    frame.branch(isSkippable ? skippable(frame, before, write) : within(frame, 'unseen', write), ifTrue, ifFalse)
  }
}

/** The condition of a statement, whose temporaries end before either branch is taken. */
export function decide(frame: Frame, condition: Expression, ifTrue: Block, ifFalse: Block): void {
  const depth = frame.cleanups.length
  const outcomes = [ifTrue, ifFalse].map((to) => ({ from: frame.newBlock(), to }))
  const start = frame.procedure.blocks.length - 1
  const first = frame.block
  frame.at(condition.span)
  branchOn(frame, condition, outcomes[0].from, outcomes[1].from)
  if (frame.cleanups.slice(depth).some(({ run }) => run)) {
    for (const { from, to } of outcomes) {
      frame.enter(from)
      unwindTo(frame, depth)
      frame.jump(to)
    }
  } else {
    const target = (block: Block): Block => outcomes.find(({ from }) => from === block)?.to ?? block
    for (const { terminator } of [first, ...frame.procedure.blocks.slice(start)]) {
      if (terminator.op === 'jump') terminator.to = target(terminator.to)
      if (terminator.op === 'branch')
        [terminator.ifTrue, terminator.ifFalse] = [target(terminator.ifTrue), target(terminator.ifFalse)]
    }
  }
  frame.cleanups.length = depth
}
