/** Selects the opcodes that end a block. */
import { FAULT_KINDS } from '../../../bytecode/program.js'
import type { Terminator } from '../../ir/instructions.js'
import type { Block } from '../../ir/module.js'
import type { Emitter } from './emitter.js'
import type { Relation, Test } from './operations.js'
import { registerTypeOf } from './pools.js'

type Cases = { value: number; to: Block }[]

const JUMPS: Record<Relation, string> = {
  equal: 'jumpIfEqual',
  notEqual: 'jumpIfNotEqual',
  less: 'jumpIfLess',
  lessOrEqual: 'jumpIfLessOrEqual',
}

const OPPOSITES: Record<Relation, Relation> = {
  equal: 'notEqual',
  notEqual: 'equal',
  less: 'lessOrEqual',
  lessOrEqual: 'less',
}

/** Fewer cases than this are tested one by one. */
const MIN_TABLE_CASES = 4
const MAX_WORDS_PER_CASE = 8

/** `test` is the comparison that gives a branch's condition, where the two are fused. `next` is the block that follows. */
export function emitTerminator(out: Emitter, terminator: Terminator, next: Block | undefined, test?: Test): void {
  switch (terminator.op) {
    case 'jump':
      return emitJump(out, terminator.to, next)
    case 'branch': {
      const { condition, ifTrue, ifFalse } = terminator
      test ??= { relation: 'notEqual', variant: 'i32', left: out.value(condition), right: out.integer(0) }
      const inverted = ifTrue === next || (ifFalse !== next && out.hasStarted(ifFalse))
      emitTest(out, test, inverted, inverted ? ifFalse : ifTrue)
      return emitJump(out, inverted ? ifTrue : ifFalse, next)
    }
    case 'switch': {
      const cases = terminator.cases.toSorted((a, b) => a.value - b.value)
      return emitSwitch(out, out.value(terminator.value), cases, terminator.otherwise, next)
    }
    case 'return': {
      const { value } = terminator
      return value ? out.emit(`return.${registerTypeOf(value.type)}`, out.value(value)) : out.emit('returnVoid')
    }
    case 'fail': {
      const { kind, details, trail } = terminator
      return out.emit('fail', FAULT_KINDS.indexOf(kind), out.value(details), trail ? out.value(trail) : out.integer(0))
    }
    case 'unreachable':
      return out.emit('unreachable')
  }
}

function emitJump(out: Emitter, to: Block, next: Block | undefined): void {
  if (to === next) return
  out.emit('jump')
  out.emitTarget(to)
}

function emitTest(out: Emitter, { relation, variant, left, right }: Test, inverted: boolean, to: Block): void {
  const ordered = relation === 'less' || relation === 'lessOrEqual'
  if (!inverted) out.emit(`${JUMPS[relation]}.${variant}`, left, right)
  // With a NaN, "not less" is not "greater or equal".
  else if (ordered && variant[0] === 'f') out.emit(`${JUMPS[relation].replace('If', 'Unless')}.${variant}`, left, right)
  else out.emit(`${JUMPS[OPPOSITES[relation]]}.${variant}`, ordered ? right : left, ordered ? left : right)
  out.emitTarget(to)
}

/** A table where the sorted cases are dense, and a binary search where they are not. */
function emitSwitch(out: Emitter, value: number, cases: Cases, otherwise: Block, next: Block | undefined): void {
  if (cases.length < MIN_TABLE_CASES) {
    // A case whose block comes next is tested last, and is reached by not jumping.
    const last = cases.find(({ to }) => to === next)
    const testOf = (entry: Cases[number]): Test => ({
      relation: 'equal',
      variant: 'i32',
      left: value,
      right: out.integer(entry.value),
    })
    for (const entry of cases) if (entry !== last) emitTest(out, testOf(entry), false, entry.to)
    return last ? emitTest(out, testOf(last), true, otherwise) : emitJump(out, otherwise, next)
  }
  const range = cases[cases.length - 1].value - cases[0].value + 1
  if (range <= cases.length * MAX_WORDS_PER_CASE) return emitTable(out, value, cases, otherwise, range)
  const half = cases.length >> 1
  out.emitSkip('jumpIfLessOrEqual.i32', [out.integer(cases[half].value), value], () =>
    emitSwitch(out, value, cases.slice(0, half), otherwise, undefined),
  )
  emitSwitch(out, value, cases.slice(half), otherwise, next)
}

function emitTable(out: Emitter, value: number, cases: Cases, otherwise: Block, range: number): void {
  // A table only jumps forward, so a case that continues a loop goes by way of a jump behind the table.
  const detours = new Map<Block, Block>()
  const forward = (to: Block) => {
    if (!out.hasStarted(to)) return to
    if (!detours.has(to)) detours.set(to, { ...to })
    return detours.get(to)!
  }
  const lowest = cases[0].value
  out.emit('switch', value, lowest)
  out.emitTarget(forward(otherwise))
  out.code.push(range)
  for (let offset = 0, index = 0; offset < range; offset++) {
    out.emitTarget(forward(cases[index].value === lowest + offset ? cases[index++].to : otherwise))
  }
  for (const [to, detour] of detours) {
    out.startBlock(detour)
    emitJump(out, to, undefined)
  }
}
